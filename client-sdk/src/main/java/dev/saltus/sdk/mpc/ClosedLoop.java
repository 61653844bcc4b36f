package dev.saltus.sdk.mpc;

import com.google.common.collect.Maps;
import dev.saltus.internal.DataHolders;
import dev.saltus.sdk.Problem;
import dev.saltus.sdk.Result;
import dev.saltus.sdk.SaltusClient;
import dev.saltus.v1.LoopReport;
import dev.saltus.v1.Observer;
import dev.saltus.v1.OptimalControl;
import dev.saltus.v1.Series;
import dev.saltus.v1.State;
import dev.saltus.v1.Termination;
import dev.saltus.v1.Termination.Reason;
import dev.saltus.v1.Unknown;
import dev.saltus.v1.ValidateResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;

/** The task {@code control}: a controller, and perhaps an estimator, around a simulated plant. */
public final class ClosedLoop {
  /** A rest of the run that is a smaller share of a period is rounding error. */
  private static final double NO_REST = 1e-6;

  private final OptimalControl task;
  private final Controller controller;
  private final SimulatedPlant plant;
  private final ControlLoop loop;
  private final List<Series> estimated = new ArrayList<>();
  private final Points estimates;

  /** The estimator's first warning of each kind, by its opening words. */
  private final Map<String, String> warnings = new LinkedHashMap<>();

  private Reason firstFailure = Reason.REASON_UNSPECIFIED;
  private double seconds;
  private int iterations;

  private ClosedLoop(SaltusClient client, Problem<?> problem, Consumer<Step> listener) {
    task = problem.toProto().getControl();
    controller = Controller.of(problem).warmUp(Duration.ZERO).open(client);
    plant = SimulatedPlant.of(client, problem);
    boolean observed = task.getLoop().hasObserver();
    loop = ControlLoop.of(controller, observed ? withoutMode(plant) : plant);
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
   * @param listener hears each step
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
    ClosedLoop closed = new ClosedLoop(client, dated, listener);
    return closed.result(closed.runToEnd(stop), checked.getStartDate());
  }

  private static Plant withoutMode(Plant plant) {
    return new Plant() {
      @Override
      public Map<String, Double> measure(double time) {
        return plant.measure(time);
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
    while (true) {
      boolean over = loop.time() > end - NO_REST * controller.samplePeriod();
      Optional<Termination> ended = plant.advanceTo(over ? end : loop.time());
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
            });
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
    for (String warning : estimate.warnings()) {
      String kind = warning.substring(0, Math.min(warning.length(), 22));
      warnings.putIfAbsent(kind, "First at t = " + Loops.number(estimate.time()) + ": " + warning);
    }
  }

  private Result result(Termination termination, String startDate) {
    dev.saltus.v1.Result.Builder result = plant.history().toProto().toBuilder();
    result.setTermination(termination).setSeconds(seconds).setLoop(controller.report());
    result.setStartDate(startDate).addAllWarnings(controller.warnings());
    result.addAllWarnings(warnings.values()).getOptimizationBuilder().setIterations(iterations);
    if (!estimated.isEmpty()) {
      result.getLoopBuilder().setEstimates(estimates.toProto());
    }
    return Result.fromProto(result.build());
  }
}
