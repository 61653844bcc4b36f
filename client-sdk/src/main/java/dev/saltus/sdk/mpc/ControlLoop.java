package dev.saltus.sdk.mpc;

import dev.saltus.v1.LoopReport;
import dev.saltus.v1.Reading;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Runs a controller against a plant: at each sample it measures, estimates, solves and applies.
 *
 * <pre>{@code
 * ControlLoop.of(controller, plant).every(Duration.ofMillis(500)).run(1200);
 * }</pre>
 *
 * <p>Sample k is at the task's start time plus k sample periods, whatever the clock says. A later
 * {@link Controller#retask} changes neither.
 */
public final class ControlLoop {
  /** The shares of a period by which the estimate, and then the step, must have come. */
  private static final double ESTIMATE_BY = 0.3;

  private static final double STEP_BY = 0.9;

  private final Controller controller;
  private final Plant plant;
  private final Set<String> variables;
  private final double startTime;
  private final double timeStep;
  private @Nullable Estimator estimator;
  private @Nullable Duration period;
  private UnaryOperator<Sample> adjustment = sample -> sample;
  private Consumer<Step> stepListener = step -> {};
  private Consumer<Estimate> estimateListener = estimate -> {};
  private volatile boolean stopped;
  private long next;

  /** The inputs since the last sample: those applied, and those that the plant reported. */
  private final Map<String, Double> held = new HashMap<>();

  private ControlLoop(Controller controller, Plant plant) {
    this.controller = controller;
    this.plant = plant;
    variables = Loops.variables(controller.model());
    startTime = controller.startTime();
    timeStep = controller.samplePeriod();
    held.putAll(controller.inputs());
  }

  /** A loop that takes its samples as fast as it can, as suits a simulated plant. */
  public static ControlLoop of(Controller controller, Plant plant) {
    return new ControlLoop(controller, plant);
  }

  /**
   * Takes samples at a fixed rate. Each falls back if no answer has come after nine tenths of the
   * period, and any that the loop is too late for are skipped and counted. Under a {@linkplain
   * Controller.Builder#latency latency}, the inputs are applied just that long after the sample,
   * and the answer has nine tenths of that time.
   */
  public ControlLoop every(Duration samplePeriod) {
    period = Loops.positive(samplePeriod, "period");
    return this;
  }

  /** Gives the controller an estimate in place of the measurements. */
  public ControlLoop estimator(Estimator stateEstimator) {
    estimator = stateEstimator;
    return this;
  }

  /** Adds to each sample before it is solved: set points, previews, bounds. */
  public ControlLoop eachSample(UnaryOperator<Sample> change) {
    adjustment = change;
    return this;
  }

  /** Hears each step once it is applied. */
  public ControlLoop onStep(Consumer<Step> listener) {
    stepListener = listener;
    return this;
  }

  /** Hears each estimate before it is used. */
  public ControlLoop onEstimate(Consumer<Estimate> listener) {
    estimateListener = listener;
    return this;
  }

  /**
   * Runs on the calling thread for so many sample periods, or until {@link #stop}.
   *
   * @return the controller's {@linkplain Controller#report report}
   * @throws ControlLostException if there is nothing to apply, which safe inputs rule out
   * @throws CancellationException if the thread is interrupted
   */
  public LoopReport run(long samples) {
    long first = next;
    long origin = System.nanoTime();
    Duration rate = period;
    while (next - first < samples && !stopped) {
      long due = rate == null ? 0 : origin + (next - first) * rate.toNanos();
      long late = rate == null ? 0 : sleepUntil(due) / rate.toNanos();
      if (late > 0) {
        long skipped = Math.min(late, samples - (next - first));
        controller.tally().addSkipped(skipped);
        next += skipped;
      } else if (!stopped) {
        takeSample(due);
      }
    }
    return controller.report();
  }

  /** Ends the loop for good once the present sample is applied. Any thread may call it. */
  public void stop() {
    stopped = true;
  }

  /** Gives the nanoseconds by which it is late. */
  private static long sleepUntil(long due) {
    for (long wait; (wait = due - System.nanoTime()) > 0; LockSupport.parkNanos(wait)) {
      if (Thread.currentThread().isInterrupted()) {
        throw new CancellationException("The loop was interrupted.");
      }
    }
    return System.nanoTime() - due;
  }

  /** The time of the next sample. */
  double time() {
    return startTime + next * timeStep;
  }

  void takeSample(long due) {
    double time = time();
    next++;
    Map<String, Double> measured = plant.measure(time);
    Estimator filter = estimator;
    Step step;
    if (filter == null) {
      step = solve(sample(time, measured, plant.mode()), due);
    } else {
      Estimate estimate = estimate(filter, time, measured, due);
      step =
          estimate.isUsable()
              ? solve(sample(estimate), due)
              : controller.miss(time, estimate.failure().orElseThrow());
    }
    if (controller.latency() > 0) {
      awaitLatency(time, due);
    }
    plant.apply(step);
    step.inputs().forEach((name, value) -> held.put(name, (step.inputAtStart(name) + value) / 2));
    stepListener.accept(step);
  }

  /** Until the inputs take effect, those before them still drive the plant and its estimate. */
  private void awaitLatency(double time, long due) {
    Duration rate = period;
    if (rate != null) {
      sleepUntil(due + (long) (timeToAnswer() * rate.toNanos()));
    }
    Estimator filter = estimator;
    if (filter != null) {
      double until = Math.min(time + controller.latency(), time());
      filter.keep(
          Reading.newBuilder()
              .setTime(until)
              .putAllInputs(Loops.only(filter.inputs(), held))
              .build());
    }
  }

  /** As a share of the period. */
  private double timeToAnswer() {
    return controller.latency() > 0 ? controller.latency() / timeStep : 1;
  }

  private Estimate estimate(Estimator filter, double time, Map<String, Double> measured, long due) {
    Reading reading =
        Reading.newBuilder()
            .setTime(time)
            .putAllMeasurements(Loops.only(filter.sensors(), measured))
            .putAllInputs(Loops.only(filter.inputs(), held))
            .setMode(plant.mode())
            .build();
    Loops.only(filter.inputs(), measured).entrySet().stream()
        .filter(input -> Double.isFinite(input.getValue()))
        .forEach(input -> held.put(input.getKey(), input.getValue()));
    Duration rate = period;
    Estimate estimate =
        rate == null
            ? filter.update(reading)
            : filter.updateWithin(reading, left(rate, due, ESTIMATE_BY));
    estimateListener.accept(estimate);
    return estimate;
  }

  /** The estimator's model may have more than the controller's. */
  private Sample sample(Estimate estimate) {
    var snapshot = estimate.toProto().getEstimate();
    Set<String> parameters = controller.model().getParametersMap().keySet();
    return sample(estimate.time(), snapshot.getStatesMap(), snapshot.getMode())
        .set(Loops.only(parameters, estimate.toProto().getParametersMap()));
  }

  private Sample sample(double time, Map<String, Double> values, String mode) {
    return Sample.at(time)
        .state(Loops.only(variables, values))
        .mode(controller.model().getModesCount() == 0 ? "" : mode);
  }

  private Step solve(Sample measured, long due) {
    Sample sample = adjustment.apply(measured);
    Duration rate = period;
    return rate == null
        ? controller.step(sample)
        : controller.stepWithin(sample, left(rate, due, STEP_BY));
  }

  private Duration left(Duration rate, long due, double share) {
    return Duration.ofNanos(
        Math.max(1, due + (long) (share * timeToAnswer() * rate.toNanos()) - System.nanoTime()));
  }
}
