package dev.saltus.sdk.mpc;

import dev.saltus.sdk.Integrator;
import dev.saltus.sdk.InvalidProblemException;
import dev.saltus.sdk.Model;
import dev.saltus.sdk.SaltusClient;
import dev.saltus.sdk.SaltusException;
import dev.saltus.sdk.Signal;
import dev.saltus.sdk.Unknown;
import dev.saltus.v1.ObserveRequest;
import dev.saltus.v1.ObserveResponse;
import dev.saltus.v1.Observer;
import dev.saltus.v1.Reading;
import dev.saltus.v1.Termination;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.Set;

/**
 * Estimates a plant's state from noisy or missing measurements. Noises are standard deviations.
 *
 * <pre>{@code
 * Estimator filter =
 *     Estimator.extended(tanks).measures("h1", 0.1).processNoise("h2", 0.01).open(client);
 * Estimate estimate = filter.update(now, Map.of("h1", level), lastStep.inputs());
 * }</pre>
 *
 * <p>A reading that no server answered is sent again with the next, up to the latest 1,000. An
 * estimator serves one loop on one thread. It holds nothing on the server, and needs no closing.
 */
public final class Estimator {
  private static final int MOST_PENDING = 1_000;

  private final KeyedLine<ObserveRequest, ObserveResponse> line;
  private final Duration timeout;
  private final Deque<Reading> pending = new ArrayDeque<>();
  private final dev.saltus.v1.Model outline;
  private long dropped;
  private ObserveResponse last;

  private Estimator(SaltusClient client, Builder settings) {
    line = KeyedLine.of(client.loopChannel(), settings.problem.build());
    outline = Loops.outline(client, line.problem().getModel());
    timeout = settings.timeout;
    last = line.call(ObserveRequest.getDefaultInstance(), Loops.PATIENCE);
    rehearse();
  }

  /** Loads the code of an update, which would otherwise make the first one slow. */
  private void rehearse() {
    Reading.Builder reading = Reading.newBuilder().setTime(last.getEstimate().getTime());
    sensors()
        .forEach(
            name -> reading.putMeasurements(name, last.getEstimate().getStatesOrDefault(name, 0)));
    line.call(ObserveRequest.newBuilder().addReadings(reading).build(), Loops.PATIENCE);
  }

  /** Begins an extended Kalman filter. */
  public static Builder extended(Model model) {
    return new Builder(model, Observer.newBuilder().setMethod(Observer.Method.METHOD_EXTENDED));
  }

  /** Begins an unscented Kalman filter. */
  public static Builder unscented(Model model) {
    return new Builder(model, Observer.newBuilder().setMethod(Observer.Method.METHOD_UNSCENTED));
  }

  /** Begins a moving-horizon estimator over so many readings, which keeps the states' bounds. */
  public static Builder movingHorizon(Model model, int window) {
    if (window < 1) {
      throw new IllegalArgumentException("window is " + window + "; it must be at least 1");
    }
    return new Builder(
        model,
        Observer.newBuilder().setMethod(Observer.Method.METHOD_MOVING_HORIZON).setWindow(window));
  }

  /** Begins an estimator from a message, such as a problem file's {@code loop.observer}. */
  public static Builder fromProto(Model model, Observer observer) {
    return new Builder(model, observer.toBuilder());
  }

  /**
   * Takes in a reading.
   *
   * @param measurements one that is absent or NaN is missing
   * @param inputs those without a signal, as they were held since the last reading; the first
   *     reading needs none
   */
  public Estimate update(
      double time, Map<String, Double> measurements, Map<String, Double> inputs) {
    return update(
        Reading.newBuilder()
            .setTime(time)
            .putAllMeasurements(measurements)
            .putAllInputs(inputs)
            .build());
  }

  /** Takes in a reading that may also give the mode and parameters. */
  public Estimate update(Reading reading) {
    return updateWithin(reading, timeout);
  }

  Estimate updateWithin(Reading reading, Duration time) {
    Duration within = time.compareTo(timeout) < 0 ? time : timeout;
    keep(reading);
    ObserveRequest request =
        ObserveRequest.newBuilder().addAllReadings(pending).setMemory(last.getMemory()).build();
    try {
      last = line.callTwice(left -> request, within.dividedBy(2), within);
      pending.clear();
      if (dropped > 0) {
        last =
            last.toBuilder()
                .addWarnings(
                    "No server answered for so long that the oldest readings were left out: "
                        + dropped
                        + " of them.")
                .build();
        dropped = 0;
      }
      return new Estimate(last);
    } catch (SaltusException refusal) {
      if (refusal instanceof InvalidProblemException invalid) {
        dropFaulty(request, invalid);
      }
      Termination.Builder why =
          Termination.newBuilder().setDetail(String.valueOf(refusal.getMessage()));
      return new Estimate(
          last.toBuilder().setTermination(why).clearWarnings().clearColdStart().build());
    }
  }

  /** Keeps a reading to be sent with the next update. */
  void keep(Reading reading) {
    if (pending.size() == MOST_PENDING) {
      pending.removeFirst();
      dropped++;
    }
    pending.addLast(reading);
  }

  private void dropFaulty(ObserveRequest request, InvalidProblemException invalid) {
    pending.clear();
    for (int i = 0; i < request.getReadingsCount(); i++) {
      String field = "readings[" + i + "]";
      if (invalid.faults().stream().noneMatch(fault -> fault.field().startsWith(field))) {
        pending.addLast(request.getReadings(i));
      }
    }
  }

  Set<String> sensors() {
    return line.problem().getObserver().getMeasurementNoiseMap().keySet();
  }

  /** The inputs that readings give. */
  Set<String> inputs() {
    Set<String> names = Loops.inputs(outline);
    names.removeIf(name -> Loops.entry(line.problem().getObserver().getInputsMap(), name) != null);
    return names;
  }

  /** The settings of an estimator. */
  public static final class Builder {
    private final ObserveRequest.Builder problem;
    private final Observer.Builder observer;
    private Duration timeout = Loops.PATIENCE;

    private Builder(Model model, Observer.Builder given) {
      problem = ObserveRequest.newBuilder().setModel(model.toProto()).setObserver(given);
      observer = problem.getObserverBuilder();
    }

    /** Adds a sensor for a state, an algebraic variable or a definition. */
    public Builder measures(String name, double noise) {
      observer.putMeasurementNoise(name, noise);
      return this;
    }

    /** Says how far a state or an unknown drifts at random over one unit of time. */
    public Builder processNoise(String name, double noise) {
      observer.putProcessNoise(name, noise);
      return this;
    }

    /** Says how far the first estimate of a state or an unknown may be off. */
    public Builder initialUncertainty(String name, double deviation) {
      observer.putInitialUncertainty(name, deviation);
      return this;
    }

    /** Replaces the model's initial value of a state as its first estimate. */
    public Builder initialState(String name, double value) {
      observer.putInitialState(name, value);
      return this;
    }

    /** Starts in this mode, not in the model's first. */
    public Builder initialMode(String mode) {
      observer.setInitialMode(mode);
      return this;
    }

    /** Estimates a parameter too, such as a disturbance, from the model's value on. */
    public Builder unknown(String parameter) {
      return unknown(Unknown.named(parameter));
    }

    /** Estimates a parameter too, which may have bounds. */
    public Builder unknown(Unknown unknown) {
      observer.addUnknowns(unknown.toProto());
      return this;
    }

    /** Drives an input that is known beforehand, so that readings need not give it. */
    public Builder input(String name, Signal signal) {
      observer.putInputs(name, signal.toProto());
      if (signal.toProto().getTimesCount() > 0) {
        observer.setStartTime(Math.max(observer.getStartTime(), signal.toProto().getTimes(0)));
      }
      return this;
    }

    /**
     * Leaves out a measurement that is too far from its prediction.
     *
     * @param threshold in standard deviations of that distance
     * @param mostInARow after so many of one sensor, it is believed
     */
    public Builder rejectOutliers(double threshold, int mostInARow) {
      if (mostInARow < 1) {
        throw new IllegalArgumentException(
            "mostInARow is " + mostInARow + "; it must be at least 1");
      }
      observer.setOutlierThreshold(threshold).setMaxOutliers(mostInARow);
      return this;
    }

    /** Chooses how the equations are integrated. */
    public Builder integrator(Integrator integrator) {
      observer.setIntegrator(integrator.toProto());
      return this;
    }

    /** How long an update may take, with its retries and failover. */
    public Builder timeout(Duration longest) {
      timeout = Loops.positive(longest, "timeout");
      return this;
    }

    /**
     * Compiles the estimator.
     *
     * @throws SaltusException if it has faults, or no server answers
     */
    public Estimator open(SaltusClient client) {
      return new Estimator(client, this);
    }
  }
}
