package dev.saltus.engine.mpc;

import dev.saltus.engine.mpc.ObserverSpec.Method;
import dev.saltus.engine.mpc.Parcel.Unusable;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.InvalidProblemException;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination;
import dev.saltus.engine.run.Termination.Reason;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** One call of an estimator: it recalls its memory, takes in the readings, and packs up again. */
final class Tracking {
  private static final int FORMAT = 0x4f42_0001;

  /** Gaussian noise is this many standard deviations off once in five hundred million times. */
  private static final double IMPLAUSIBLE = 6;

  private final Motion motion;
  private final NoisyPlant model;
  private final Method method;
  private final int window;
  private final Budget budget;
  private final Gaussian initial;
  private final Set<String> warnings = new LinkedHashSet<>();

  /** The latest readings, at most a window of them. */
  private final List<Knot> knots = new ArrayList<>();

  private Gaussian belief;

  /** Whether the latest reading could not be taken in. */
  private boolean lost;

  private Termination termination = Termination.success(Reason.COMPLETED, "Estimated.");
  private Map<String, Double> innovations = Map.of();
  private String coldStart = "";

  Tracking(Motion motion, Method method, int window, Budget budget) {
    this.motion = motion;
    this.method = method;
    this.window = window;
    this.budget = budget;
    model = motion.model;
    try {
      initial = motion.initial();
    } catch (NumericalFailure undefined) {
      throw new InvalidProblemException("model.states", undefined.termination().detail());
    }
    belief = initial;
  }

  Estimate run(byte[] memory, List<Reading> readings) {
    if (memory.length > 0) {
      try {
        recall(memory);
      } catch (Unusable unusable) {
        coldStart = "The estimator began again, since its memory could not be used: ";
        coldStart += unusable.getMessage() + ".";
      }
    }
    for (Knot knot : check(readings)) {
      try {
        takeIn(knot);
        lost = false;
      } catch (NumericalFailure failure) {
        beginAgainAt(knot, failure.termination());
      }
    }
    return estimate();
  }

  private void recall(byte[] memory) throws Unusable {
    Parcel.Reader in = new Parcel.Reader(memory, FORMAT, model.fingerprint());
    boolean wasLost = in.count(0, 1) == 1;
    double[][] covariance = in.rows(model.size, model.size);
    double[] algebraics = in.numbers(model.plant.algebraicCount());
    List<Knot> recalled = new ArrayList<>();
    do {
      Knot knot = Knot.read(in, model);
      if (!recalled.isEmpty() && knot.time < lastOf(recalled).time) {
        throw Unusable.damaged();
      }
      slide(recalled, knot);
    } while (in.remaining() > 0);
    lost = wasLost;
    knots.addAll(recalled);
    belief = new Gaussian(lastOf(knots).state, covariance).mended();
    motion.guessAlgebraics(algebraics);
  }

  private List<Knot> check(List<Reading> readings) {
    Faults faults = new Faults();
    ReadingChecker checker = new ReadingChecker(motion, faults);
    List<Knot> checked = new ArrayList<>();
    Knot before = knots.isEmpty() ? null : lastOf(knots);
    for (int i = 0; i < readings.size() && !faults.isFull(); i++) {
      before = checker.check(readings.get(i), before, initial, "readings[" + i + "]");
      checked.add(before);
    }
    faults.throwIfAny();
    return checked;
  }

  private void takeIn(Knot knot) {
    budget.checkpoint();
    knot.mode = knot.modeAfter(mode());
    KalmanStep step = new KalmanStep(motion, knots.isEmpty() ? knot : lastOf(knots), knot);
    belief = method == Method.UNSCENTED ? unscented(step) : step.extended(belief);
    innovations = step.innovations;
    slide(knots, knot);
    if (method == Method.MOVING_HORIZON) {
      refine();
      belief = belief.withMean(knot.state);
    }
  }

  private Gaussian unscented(KalmanStep step) {
    try {
      return step.unscented(belief);
    } catch (NumericalFailure undefined) {
      warnings.add(
          "The extended filter took a reading, since the model fails at a sigma point. "
              + undefined.termination().detail());
      return step.extended(belief);
    }
  }

  private void refine() {
    String why = "";
    try {
      if (new MovingHorizon(motion, knots).solve(budget)) {
        return;
      }
    } catch (NumericalFailure undefined) {
      why = " " + undefined.termination().detail();
    }
    warnings.add(
        "The moving horizon did not converge, so the extended filter's estimate stands." + why);
  }

  /** Holds the estimate, less sure of it. If that fails again, the estimate itself is at fault. */
  private void beginAgainAt(Knot knot, Termination why) {
    Gaussian held = belief.widenedBy(model.initialDeviations);
    boolean holds = !lost && held.isFinite();
    belief = holds ? held : initial;
    knot.mode = knot.modeAfter(holds ? mode() : model.plant.initialMode());
    knot.prior = belief;
    knot.state = belief.mean;
    knots.clear();
    knots.add(knot);
    lost = true;
    innovations = Map.of();
    termination =
        Termination.failure(
            why.reason(),
            "The reading at t = %s could not be taken in, so the estimator goes on from its %s estimate. %s"
                .formatted(Words.number(knot.time), holds ? "last" : "initial", why.detail()));
  }

  private void slide(List<Knot> latest, Knot knot) {
    latest.add(knot);
    if (latest.size() > window) {
      latest.remove(0);
    }
  }

  private static Knot lastOf(List<Knot> latest) {
    return latest.get(latest.size() - 1);
  }

  private int mode() {
    return knots.isEmpty() ? model.plant.initialMode() : lastOf(knots).mode;
  }

  private Estimate estimate() {
    int states = model.plant.stateCount();
    double[] algebraics = algebraics();
    Map<String, Double> variables = byName(0, states, belief.mean);
    for (int i = 0; i < algebraics.length; i++) {
      variables.put(Names.variables(model.plant).get(states + i), algebraics[i]);
    }
    double[] deviations = new double[model.size];
    Arrays.setAll(deviations, i -> Math.sqrt(belief.covariance[i][i]));
    innovations.forEach(this::warnIfImplausible);
    return new Estimate(
        termination,
        List.copyOf(warnings),
        knots.isEmpty() ? model.plant.startTime() : lastOf(knots).time,
        variables,
        model.plant.modeName(mode()),
        byName(states, model.size, belief.mean),
        byName(0, model.size, deviations),
        belief.covariance,
        innovations,
        missing(),
        pack(algebraics),
        coldStart);
  }

  private double[] algebraics() {
    try {
      return knots.isEmpty() ? new double[0] : motion.algebraics(lastOf(knots));
    } catch (NumericalFailure undefined) {
      termination = termination.usable() ? undefined.termination() : termination;
      return new double[model.plant.algebraicCount()];
    }
  }

  private void warnIfImplausible(String sensor, double innovation) {
    if (Math.abs(innovation) > IMPLAUSIBLE) {
      warnings.add(
          "The measurement of %s is %s standard deviations from its prediction: the sensor, the model or the noises are wrong."
              .formatted(sensor, Words.number(Math.rint(Math.abs(innovation)))));
    }
  }

  private List<String> missing() {
    return IntStream.range(0, knots.isEmpty() ? 0 : model.sensors.size())
        .filter(s -> Double.isNaN(lastOf(knots).measured[s]))
        .mapToObj(model.sensors::get)
        .toList();
  }

  private Map<String, Double> byName(int from, int to, double[] values) {
    Map<String, Double> named = new LinkedHashMap<>();
    for (int i = from; i < to; i++) {
      named.put(model.estimated.get(i), values[i]);
    }
    return named;
  }

  private byte[] pack(double[] algebraics) {
    if (knots.isEmpty()) {
      return new byte[0];
    }
    Parcel.Writer out =
        new Parcel.Writer().add(lost ? 1 : 0).addRows(belief.covariance).add(algebraics);
    knots.forEach(knot -> knot.write(out));
    return out.seal(FORMAT, model.fingerprint());
  }
}
