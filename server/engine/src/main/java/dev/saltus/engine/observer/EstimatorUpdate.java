package dev.saltus.engine.observer;

import dev.saltus.engine.history.Past;
import dev.saltus.engine.loop.PastFormat;
import dev.saltus.engine.loop.PlantNames;
import dev.saltus.engine.loop.WarmStartFormat;
import dev.saltus.engine.loop.WarmStartFormat.Unusable;
import dev.saltus.engine.observer.ObserverSpec.Method;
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

/**
 * One call of an estimator: it decodes its memory, takes in the readings, and encodes the memory
 * again.
 */
final class EstimatorUpdate {
  private static final int FORMAT = 0x4f42_0001;

  /** The same, after what an {@link OutlierGate} remembers. */
  private static final int GATED_FORMAT = 0x4f42_0002;

  /** Gaussian noise is this many standard deviations off once in five hundred million times. */
  private static final double IMPLAUSIBLE = 6;

  private final ProcessModel process;
  private final NoisyPlant model;
  private final Method method;
  private final int window;
  private final OutlierGate gate;
  private final Budget budget;
  private final Gaussian initial;
  private final Set<String> warnings = new LinkedHashSet<>();

  /** The latest readings, at most a window of them. */
  private final List<FilteredReading> latest = new ArrayList<>();

  private Gaussian belief;

  /** What the delayed quantities have been, up to the latest reading. */
  private Map<String, Past> past;

  /** Whether the latest reading could not be taken in. */
  private boolean lost;

  private Termination termination = Termination.success(Reason.COMPLETED, "Estimated.");
  private Map<String, Double> innovations = Map.of();
  private String coldStart = "";

  EstimatorUpdate(
      ProcessModel process, Method method, int window, OutlierGate gate, Budget budget) {
    this.gate = gate;
    this.process = process;
    this.method = method;
    this.window = window;
    this.budget = budget;
    model = process.model;
    past = model.plant.scenario().past();
    process.recall(past, 0);
    try {
      initial = process.initial();
    } catch (NumericalFailure undefined) {
      throw new InvalidProblemException("model.states", undefined.termination().detail());
    }
    belief = initial;
  }

  Estimate run(byte[] memory, List<Reading> readings) {
    if (memory.length > 0) {
      try {
        decode(memory);
      } catch (Unusable unusable) {
        coldStart = "The estimator began again, since its memory could not be used: ";
        coldStart += unusable.getMessage() + ".";
      }
    }
    for (FilteredReading filtered : check(readings)) {
      try {
        takeIn(filtered);
        lost = false;
      } catch (NumericalFailure failure) {
        beginAgainAt(filtered, failure.termination());
      }
    }
    return estimate();
  }

  private void decode(byte[] memory) throws Unusable {
    boolean gated = WarmStartFormat.hasFormat(memory, GATED_FORMAT);
    WarmStartFormat.Reader in =
        new WarmStartFormat.Reader(memory, gated ? GATED_FORMAT : FORMAT, model.fingerprint());
    int[] streaks = gated ? gate.read(in) : new int[0];
    boolean wasLost = in.count(0, 1) == 1;
    double[][] covariance = in.rows(model.size, model.size);
    double[] algebraics = in.numbers(model.plant.algebraicCount());
    Map<String, Past> remembered = PastFormat.read(in, model.delayed);
    List<FilteredReading> decoded = new ArrayList<>();
    do {
      FilteredReading filtered = FilteredReading.read(in, model);
      if (!decoded.isEmpty() && filtered.time < lastOf(decoded).time) {
        throw Unusable.damaged();
      }
      slide(decoded, filtered);
    } while (in.remaining() > 0);
    lost = wasLost;
    gate.recall(streaks);
    past = remembered;
    process.recall(past, 0);
    latest.addAll(decoded);
    belief = new Gaussian(lastOf(latest).state, covariance).mended();
    process.guessAlgebraics(algebraics);
  }

  private List<FilteredReading> check(List<Reading> readings) {
    Faults faults = new Faults();
    ReadingChecker checker = new ReadingChecker(process, faults);
    List<FilteredReading> checked = new ArrayList<>();
    FilteredReading before = latest.isEmpty() ? null : lastOf(latest);
    for (int i = 0; i < readings.size() && !faults.isFull(); i++) {
      before = checker.check(readings.get(i), before, initial, "readings[" + i + "]");
      checked.add(before);
    }
    faults.throwIfAny();
    return checked;
  }

  private void takeIn(FilteredReading filtered) {
    budget.checkpoint();
    filtered.mode = filtered.modeAfter(mode());
    if (!model.delayed.isEmpty() && !latest.isEmpty()) {
      extendPast(filtered);
    }
    FilteredReading before = latest.isEmpty() ? filtered : lastOf(latest);
    KalmanStep step = new KalmanStep(process, before, filtered);
    Gaussian corrected = filter(step);
    innovations = step.innovations;
    belief =
        gate.reject(filtered, innovations, warnings)
            ? filter(new KalmanStep(process, before, filtered))
            : corrected;
    slide(latest, filtered);
    if (method == Method.MOVING_HORIZON) {
      refine();
      belief = belief.withMean(filtered.state);
    }
  }

  /** It has to reach back over the window, and far enough for a delay that is estimated to grow. */
  private void extendPast(FilteredReading filtered) {
    double longer = filtered.time - latest.get(0).time + model.longestDelay;
    process.recall(past, longer);
    past = process.pastAt(lastOf(latest), filtered);
    process.recall(past, longer);
  }

  private Gaussian filter(KalmanStep step) {
    return method == Method.UNSCENTED ? unscented(step) : step.extended(belief);
  }

  private Gaussian unscented(KalmanStep step) {
    try {
      return step.unscented(belief);
    } catch (NumericalFailure undefined) {
      warnings.add(
          "The extended filter took a reading, since the unscented one could not. "
              + undefined.termination().detail());
      return step.extended(belief);
    }
  }

  private void refine() {
    String why = "";
    try {
      if (new MovingHorizon(process, latest).solve(budget)) {
        return;
      }
    } catch (NumericalFailure undefined) {
      why = " " + undefined.termination().detail();
    }
    warnings.add(
        "The moving horizon did not converge, so the extended filter's estimate stands." + why);
  }

  /** Holds the estimate, less sure of it. If that fails again, the estimate itself is at fault. */
  private void beginAgainAt(FilteredReading filtered, Termination why) {
    Gaussian held = belief.widenedBy(model.initialDeviations);
    boolean holds = !lost && held.isFinite();
    belief = holds ? held : initial;
    filtered.mode = filtered.modeAfter(holds ? mode() : model.plant.initialMode());
    filtered.prior = belief;
    filtered.state = belief.mean;
    latest.clear();
    latest.add(filtered);
    lost = true;
    gate.outliers.clear();
    innovations = Map.of();
    termination =
        Termination.failure(
            why.reason(),
            "The reading at t = %s could not be taken in, so the estimator goes on from its %s estimate. %s"
                .formatted(Words.number(filtered.time), holds ? "last" : "initial", why.detail()));
  }

  private void slide(List<FilteredReading> readings, FilteredReading filtered) {
    readings.add(filtered);
    if (readings.size() > window) {
      readings.remove(0);
    }
  }

  private static FilteredReading lastOf(List<FilteredReading> latest) {
    return latest.get(latest.size() - 1);
  }

  private int mode() {
    return latest.isEmpty() ? model.plant.initialMode() : lastOf(latest).mode;
  }

  private Estimate estimate() {
    int states = model.plant.stateCount();
    double[] algebraics = algebraics();
    Map<String, Double> variables = byName(0, states, belief.mean);
    for (int i = 0; i < algebraics.length; i++) {
      variables.put(PlantNames.variables(model.plant).get(states + i), algebraics[i]);
    }
    double[] deviations = new double[model.size];
    Arrays.setAll(deviations, i -> Math.sqrt(belief.covariance[i][i]));
    innovations.forEach(this::warnIfImplausible);
    if (latest.isEmpty()
        && model.plant.delays().stream().anyMatch(delay -> delay.channel() == null)) {
      warnings.add(
          "The estimator takes a delayed state from its earlier estimates, as if those were exact.");
    }
    return new Estimate(
        termination,
        List.copyOf(warnings),
        latest.isEmpty() ? model.plant.startTime() : lastOf(latest).time,
        variables,
        model.plant.modeName(mode()),
        byName(states, model.size, belief.mean),
        byName(0, model.size, deviations),
        belief.covariance,
        innovations,
        missing(),
        List.copyOf(gate.outliers),
        pack(algebraics),
        coldStart);
  }

  private double[] algebraics() {
    try {
      return latest.isEmpty() ? new double[0] : process.algebraics(lastOf(latest));
    } catch (NumericalFailure undefined) {
      termination = termination.usable() ? undefined.termination() : termination;
      return new double[model.plant.algebraicCount()];
    }
  }

  private void warnIfImplausible(String sensor, double innovation) {
    if (Math.abs(innovation) > IMPLAUSIBLE && !gate.outliers.contains(sensor)) {
      warnings.add(
          "The measurement of %s is %s standard deviations from its prediction: check the sensor, the model, the noises and the initial state."
              .formatted(sensor, Words.number(Math.rint(Math.abs(innovation)))));
    }
  }

  private List<String> missing() {
    return IntStream.range(0, latest.isEmpty() ? 0 : model.sensors.size())
        .filter(s -> Double.isNaN(lastOf(latest).measured[s]))
        .mapToObj(model.sensors::get)
        .filter(sensor -> !gate.outliers.contains(sensor))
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
    if (latest.isEmpty()) {
      return new byte[0];
    }
    WarmStartFormat.Writer out = new WarmStartFormat.Writer();
    if (gate.isOn()) {
      gate.write(out);
    }
    out.add(lost ? 1 : 0).addRows(belief.covariance).add(algebraics);
    PastFormat.write(out, model.delayed, past);
    latest.forEach(filtered -> filtered.write(out));
    return out.toBytes(gate.isOn() ? GATED_FORMAT : FORMAT, model.fingerprint());
  }
}
