package dev.saltus.sdk.mpc;

import com.google.common.collect.Maps;
import dev.saltus.internal.DataHolders;
import dev.saltus.internal.Outlines;
import dev.saltus.sdk.Problem;
import dev.saltus.sdk.Result;
import dev.saltus.sdk.SaltusClient;
import dev.saltus.v1.LoopOptions;
import dev.saltus.v1.LoopReport;
import dev.saltus.v1.Observer;
import dev.saltus.v1.OptimalControl;
import dev.saltus.v1.PlantOptions;
import dev.saltus.v1.Series;
import dev.saltus.v1.State;
import dev.saltus.v1.StepResponse;
import dev.saltus.v1.Termination;
import dev.saltus.v1.Termination.Reason;
import dev.saltus.v1.Uncertain;
import dev.saltus.v1.Unknown;
import dev.saltus.v1.ValidateResponse;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;

/** The task {@code control}: a controller, and perhaps an estimator, around a simulated plant. */
public final class ClosedLoop {
  /** A rest of the run that is a smaller share of a period is rounding error. */
  private static final double NO_REST = 1e-6;

  private static final int MOST_WARNINGS = 20;
  private static final Pattern NUMBER = Pattern.compile("(?<= )-?\\d[\\d.eE+-]*+");

  private final OptimalControl task;
  private final Controller controller;
  private final SimulatedPlant plant;
  private final ControlLoop loop;
  private final List<Series> estimated = new ArrayList<>();
  private final Points estimates;

  private final SampledValues signals = new SampledValues();
  private final SampledValues disturbances = new SampledValues();
  private final SampledValues measurements = new SampledValues();

  /** The names of the plant's own signals that it can tell the values of. */
  private final Set<String> disturbed = new HashSet<>();

  /** The first warning of each kind, by its words without their numbers. */
  private final Map<String, String> warnings = new LinkedHashMap<>();

  private Reason firstFailure = Reason.REASON_UNSPECIFIED;
  private String firstLeastViolation = "";
  private double seconds;
  private int iterations;

  private ClosedLoop(
      SaltusClient client,
      Problem<?> problem,
      int seed,
      List<Uncertain> drawn,
      Consumer<Step> listener) {
    task = problem.toProto().getControl();
    controller = Controller.of(problem).unrehearsed().open(client);
    plant = SimulatedPlant.of(client, seeded(problem, seed), drawn);
    PlantOptions truth = task.getLoop().getPlant();
    disturbed.addAll(truth.getInputsMap().keySet());
    disturbed.addAll(truth.getDisturbancesMap().keySet());
    drawn.forEach(one -> disturbed.remove(one.getName()));
    boolean observed = task.getLoop().hasObserver();
    loop = ControlLoop.of(controller, sensors(observed));
    loop.onStep(listener.andThen(this::note));
    if (observed) {
      for (State state : controller.model().getStatesList()) {
        estimated.add(
            Series.newBuilder().setName(state.getName()).setUnit(state.getUnit()).build());
      }
      for (Unknown unknown : task.getLoop().getObserver().getUnknownsList()) {
        estimated.add(Series.newBuilder().setName(unknown.getName()).build());
      }
      loop.estimator(Estimator.fromProto(problem.model(), observer()).open(client))
          .onEstimate(this::note);
    }
    estimates = new Points(estimated);
  }

  /**
   * Runs a problem whose task is {@code control}. The result is usable only if every sample had a
   * usable answer, but the loop goes on for as long as it has something to apply.
   *
   * @throws dev.saltus.sdk.SaltusException if the problem has faults, or no server answers
   */
  public static Result run(SaltusClient client, Problem<?> problem) {
    return run(client, problem, step -> {}, () -> false);
  }

  /**
   * As {@link #run(SaltusClient, Problem)}.
   *
   * @param listener hears each step. With many runs, it hears those of all, from several threads in
   *     turn
   * @param stop is asked before each sample, and ends the loop with what has run
   */
  public static Result run(
      SaltusClient client, Problem<?> problem, Consumer<Step> listener, BooleanSupplier stop) {
    if (!problem.toProto().hasControl()) {
      throw new IllegalArgumentException(
          "The problem's task is " + problem.toProto().getTaskCase() + ", not CONTROL.");
    }
    // The controller, the plant and the observer each get some of the signals, but need one clock.
    ValidateResponse checked = client.validate(problem);
    var dated =
        Problem.fromProto(DataHolders.startingAt(problem.toProto(), checked.getStartDate()));
    if (!dated.toProto().getControl().getLoop().hasRuns()) {
      return new ClosedLoop(
              client,
              dated,
              dated.toProto().getControl().getLoop().getPlant().getSeed(),
              List.of(),
              listener)
          .run(stop, checked.getStartDate());
    }
    Object turn = new Object();
    Consumer<Step> inTurn =
        step -> {
          synchronized (turn) {
            listener.accept(step);
          }
        };
    ManyRuns.Runner runner =
        (seed, draw, stopped) ->
            new ClosedLoop(client, dated, seed, draw.outcomes, inTurn)
                .run(stopped, checked.getStartDate())
                .toProto();
    return Result.fromProto(
        new ManyRuns(dated.toProto().getControl(), runner, stop)
            .run(client.loopChannel().replicas()));
  }

  private Result run(BooleanSupplier stop, String startDate) {
    return result(runToEnd(stop), startDate);
  }

  /** Only the plant gets the seed, so that all runs share one prepared controller. */
  private static Problem<?> seeded(Problem<?> problem, int seed) {
    var changed = problem.toProto().toBuilder();
    changed.getControlBuilder().getLoopBuilder().getPlantBuilder().setSeed(seed);
    return Problem.fromProto(changed.build());
  }

  /** The plant as the loop sees it. An observer has to find the mode for itself. */
  private Plant sensors(boolean observed) {
    LoopOptions options = task.getLoop();
    Set<String> recorded =
        (observed
                ? options.getObserver().getMeasurementNoiseMap()
                : options.getPlant().getMeasurementNoiseMap())
            .keySet();
    return new Plant() {
      @Override
      public Map<String, Double> measure(double time) {
        Map<String, Double> measured = plant.measure(time);
        measurements.add(time, Loops.only(recorded, measured));
        return measured;
      }

      @Override
      public String mode() {
        return observed ? "" : plant.mode();
      }

      @Override
      public void apply(Step step) {
        plant.apply(step);
      }
    };
  }

  /** The observer knows what the controller knows. */
  private Observer observer() {
    Observer own = task.getLoop().getObserver();
    return Observer.newBuilder()
        .putAllParameters(task.getParametersMap())
        .putAllConstants(task.getConstantsMap())
        .putAllInputs(
            Maps.transformValues(task.getInputsMap(), signal -> Loops.timed(signal, task)))
        .putAllInitialState(own.hasResumeFrom() ? Map.of() : task.getInitialStateMap())
        .setInitialMode(own.hasResumeFrom() ? "" : task.getInitialMode())
        .setResumeFrom(task.getResumeFrom())
        .setStartTime(Loops.startTime(task))
        .mergeFrom(own)
        .setIntegrator(own.hasIntegrator() ? own.getIntegrator() : task.getIntegrator())
        .build();
  }

  private Termination runToEnd(BooleanSupplier stop) {
    double end = controller.startTime() + task.getRunFor();
    for (double last = Double.NaN; ; ) {
      boolean over = loop.time() > end - NO_REST * controller.samplePeriod();
      Optional<Termination> ended = plant.advanceTo(over ? end : loop.time());
      if (!Double.isNaN(last)) {
        disturbances.add(
            last,
            Maps.filterKeys(
                plant.signals(),
                name -> disturbed.contains(name) || disturbed.contains(Outlines.family(name))));
      }
      last = loop.time();
      if (ended.isPresent() || over) {
        return withMisses(ended.orElseGet(() -> plant.history().termination()));
      }
      if (stop.getAsBoolean()) {
        return failure(
            Reason.REASON_TIME_LIMIT,
            "Stopped by the user at t = " + Loops.number(loop.time()) + ".");
      }
      try {
        loop.takeSample(0);
      } catch (ControlLostException lost) {
        return failure(reasonOf(lost.step()), String.valueOf(lost.getMessage()));
      }
    }
  }

  private Termination withMisses(Termination ending) {
    LoopReport report = controller.report();
    if (report.getMissedCount() == 0) {
      return ending;
    }
    return failure(
        ending.getUsable() ? firstFailure : ending.getReason(),
        "%s But %d of %d samples had no usable answer. The first, at t = %s: %s"
            .formatted(
                ending.getDetail(),
                report.getFromLastPlan() + report.getFromSafeInputs(),
                report.getSamples(),
                Loops.number(report.getMissed(0).getTime()),
                report.getMissed(0).getDetail()));
  }

  private static Termination failure(Reason reason, String detail) {
    return Termination.newBuilder().setReason(reason).setDetail(detail).build();
  }

  private static Reason reasonOf(Step failed) {
    return failed.plan().map(plan -> plan.termination().getReason()).orElse(Reason.REASON_STALLED);
  }

  private void note(Step step) {
    step.plan()
        .ifPresent(
            plan -> {
              seconds += plan.seconds();
              iterations += plan.toProto().getOptimization().getIterations();
              plan.warnings().forEach(warning -> warn(step.time(), warning));
              if (step.status() == StepResponse.Status.STATUS_LEAST_VIOLATION
                  && firstLeastViolation.isEmpty()) {
                firstLeastViolation =
                    "The first was at t = "
                        + Loops.number(step.time())
                        + ". "
                        + plan.termination().getDetail();
              }
            });
    signals.add(step.time(), step.signals());
    if (step.isFallback() && firstFailure == Reason.REASON_UNSPECIFIED) {
      firstFailure = reasonOf(step);
    }
  }

  private void note(Estimate estimate) {
    if (estimate.isUsable()) {
      DoubleStream values =
          estimated.stream().mapToDouble(series -> estimate.value(series.getName()));
      estimates.add(DoubleStream.concat(DoubleStream.of(estimate.time()), values).toArray());
    }
    estimate.warnings().forEach(warning -> warn(estimate.time(), warning));
  }

  private void warn(double time, String warning) {
    if (warnings.size() < MOST_WARNINGS && !controller.warnings().contains(warning)) {
      warnings.putIfAbsent(
          NUMBER.matcher(warning).replaceAll(""),
          "First at t = " + Loops.number(time) + ": " + warning);
    }
  }

  private Result result(Termination termination, String startDate) {
    dev.saltus.v1.Result.Builder result = plant.history().toProto().toBuilder();
    result.setTermination(termination).setSeconds(seconds).setLoop(controller.report());
    result.setStartDate(startDate).addAllWarnings(controller.warnings());
    result.addAllWarnings(warnings.values()).getOptimizationBuilder().setIterations(iterations);
    LoopReport.Builder report = result.getLoopBuilder();
    if (report.getLeastViolation() > 0) {
      result.addWarnings(
          "At %d of %d samples the constraints could not all hold. %s"
              .formatted(report.getLeastViolation(), report.getSamples(), firstLeastViolation));
    }
    signals.toProto().ifPresent(report::setSignals);
    disturbances.toProto().ifPresent(report::setDisturbances);
    measurements.toProto().ifPresent(report::setMeasurements);
    if (!estimated.isEmpty()) {
      result.getLoopBuilder().setEstimates(estimates.toProto());
    }
    return Result.fromProto(result.build());
  }
}
