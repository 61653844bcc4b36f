package dev.saltus.engine.hybrid;

import dev.saltus.engine.dae.BoundFunction;
import dev.saltus.engine.dae.Evaluation;
import dev.saltus.engine.dae.EvaluationPoint;
import dev.saltus.engine.history.DelayLine;
import dev.saltus.engine.history.Past;
import dev.saltus.engine.model.Delay;
import dev.saltus.engine.model.HybridSystem;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.model.Signal;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination.Reason;
import dev.saltus.engine.run.Words;
import dev.saltus.engine.sensitivity.Tangents;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Serves a flow's delays from a record of its run: the method of steps. A step is no longer than a
 * delay of anything that moves, and ends where a jump or a kink of the past comes round.
 */
final class DelayedValues {
  /** Two times this many units in the last place apart are one. */
  private static final int ULPS = 32;

  private static final int MOST_ROUNDS = 50;
  private static final int MOST_HALVINGS = 8;

  /** Where in a piece its quartic is checked: between two nodes, where it errs most. */
  private static final double CHECKED_SHARE = 0.31;

  private final Flow flow;
  private final EvaluationPoint point;
  private final Tangents tangents;
  private final List<Delay.Tap> taps;
  private final BoundFunction sources;
  private final BoundFunction times;
  private final DelayLine[] lines;
  private final double[] lengths;
  private final double[] sizes;
  private final boolean[] constantBefore;
  private final boolean discrete;

  /** A kink that has come round this often is too smooth to stop at, or their number too great. */
  private final int highestOrder;

  /** By tap and node, and last the checked share: a value and its tangents. */
  private final double[][][] samples;

  private final double[] quartic = new double[DelayLine.NODES.size()];
  private final double[] shift;
  private final double[] otherShift;
  private Map<String, Past> recalled;
  private double keptLonger;
  private double stepStart;
  private boolean loaded;
  private boolean advanced;

  DelayedValues(Flow flow) {
    HybridSystem system = flow.field.system;
    this.flow = flow;
    this.point = flow.point;
    this.tangents = flow.tangents;
    this.taps = system.taps();
    this.sources = new BoundFunction(system.delayed(), point);
    this.times = new BoundFunction(system.delayTimes(), point);
    this.discrete = system.plant().isDiscrete();
    this.recalled = system.plant().scenario().past();
    this.highestOrder = taps.size() <= 3 ? 2 : taps.size() <= 10 ? 1 : 0;
    system.limits().checkDoubles("the delays", 40.0 * taps.size() * (1 + tangents.directions));
    this.lines = new DelayLine[taps.size()];
    Arrays.setAll(
        lines,
        k -> new DelayLine(taps.get(k).delay().describe(), tangents.directions, system.limits()));
    this.lengths = new double[taps.size()];
    this.sizes = new double[taps.size()];
    this.constantBefore = new boolean[taps.size()];
    this.samples = new double[taps.size()][quartic.length + 1][1 + tangents.directions];
    this.shift = new double[tangents.directions];
    this.otherShift = new double[tangents.directions];
    if (!taps.isEmpty()) {
      point.onMove = this::serve;
    }
  }

  void recall(Map<String, Past> past, double longer) {
    recalled = past;
    keptLonger = longer;
  }

  /** Begins a run at the point. What has no known past has always been as it is now. */
  void restart() {
    if (taps.isEmpty()) {
      return;
    }
    loaded = false;
    advanced = false;
    readLengths();
    double now = flow.time;
    double[] guesses = sources.evaluateAsIs().data;
    for (int k = 0; k < lines.length; k++) {
      Past past = knownPast(k, now);
      constantBefore[k] = past == null;
      lines[k].load(
          past != null ? past : Past.constant(now, Double.isFinite(guesses[k]) ? guesses[k] : 0));
      sizes[k] = 0;
      while (due(k) < now - slack(k, now)) {
        lines[k].passBreak();
      }
    }
    loaded = true;
    assumeConstantPast(false);
  }

  private void readLengths() {
    double[] values = times.evaluateAsIs().data;
    Plant plant = flow.field.system.plant();
    for (int k = 0; k < lines.length; k++) {
      double periods = values[k] / plant.samplePeriod();
      if (!(values[k] >= 0) || (discrete && Math.abs(periods - Math.rint(periods)) > 1e-6)) {
        throw new NumericalFailure(
            Reason.DOMAIN_ERROR,
            "The delay of "
                + taps.get(k).delay().name()
                + " is "
                + Words.number(values[k])
                + (values[k] >= 0
                    ? ", not a whole number of sample periods."
                    : ", which is negative."));
      }
      lengths[k] = values[k];
    }
  }

  private @Nullable Past knownPast(int k, double now) {
    Delay delay = taps.get(k).delay();
    // A little more than is read, so that a jump which comes round just now is still in it.
    double from = now - 1.001 * lengths[k] - keptLonger;
    Past past = recalled.get(delay.name());
    if (past != null) {
      return past.between(from, now);
    }
    Signal.Samples given =
        delay.channel() == null ? null : flow.schedule.samplesOf(delay.channel());
    return given != null && given.time(0) < now ? given.between(from, now) : null;
  }

  /** One delayed value may read another, or itself through an algebraic variable. */
  private void assumeConstantPast(boolean onlyTangents) {
    for (int round = 0; round < MOST_ROUNDS; round++) {
      serve(flow.time);
      if (!onlyTangents && flow.field.surfaces.count > 0) {
        flow.field.surfaces.followSigns(null);
      }
      sample(sources.evaluate(onlyTangents), flow.state, onlyTangents, 0);
      boolean changed = false;
      for (int k = 0; k < lines.length; k++) {
        double[] now = samples[k][0];
        now[0] = onlyTangents || !Double.isFinite(now[0]) ? lines[k].latest(flow.time, 0) : now[0];
        if (constantBefore[k] && differs(k, now, 0)) {
          lines[k].loadConstant(flow.time, now);
          changed = true;
        }
      }
      if (!changed) {
        break;
      }
    }
    serve(flow.time);
  }

  /** The states are seeded after a start, so the tangents of a constant past have to wait. */
  void beginAdvance(FlowListener listener) {
    if (taps.isEmpty() || advanced) {
      return;
    }
    advanced = true;
    if (tangents.active) {
      assumeConstantPast(true);
    }
    if (flow.spec.hasFixedSteps() && !discrete) {
      listener.warned(
          "delay under rk4",
          "A model with delay() is integrated with error control, and not by "
              + flow.spec.method().name().toLowerCase(Locale.ROOT)
              + ".");
    }
    for (int k = 0; k < lines.length && tangents.active; k++) {
      if (!isRecorded(k) && !discrete) {
        listener.warned(
            "delay of 0",
            "The delay of "
                + taps.get(k).delay().name()
                + " is 0, where the derivative by it is not computed.");
      }
    }
  }

  /** Without a delay, the model reads the present value itself. */
  private boolean isRecorded(int k) {
    return lengths[k] > 0 || !(taps.get(k).moves() || discrete);
  }

  /** Puts the values for a time into the frame, and their tangents into the seeds. */
  private void serve(double time) {
    int firstSeed = flow.field.system.varying().size() - lines.length;
    for (int k = 0; k < lines.length && loaded; k++) {
      Delay.Tap tap = taps.get(k);
      double then = time - lengths[k];
      lines[k].seek(then);
      point.set(tap.slot(), lines[k].value(then, 0));
      if (tap.moves()) {
        point.set(tap.slot() + 1, lines[k].slope(then));
        point.set(tap.slot() + 2, then);
      }
      for (int j = 0; j < tangents.directions && tangents.active; j++) {
        tangents.seed(firstSeed + k, j, lines[k].value(then, 1 + j));
      }
    }
  }

  double longestStep() {
    double longest = Double.POSITIVE_INFINITY;
    for (int k = 0; k < lines.length; k++) {
      longest = taps.get(k).moves() && lengths[k] > 0 ? Math.min(longest, lengths[k]) : longest;
    }
    return longest;
  }

  /** When the next jump or kink comes round. */
  double nextBreak() {
    double next = Double.POSITIVE_INFINITY;
    for (int k = 0; k < lines.length; k++) {
      next = Math.min(next, due(k));
    }
    return next;
  }

  private double due(int k) {
    return lines[k].nextBreakTime() + lengths[k];
  }

  private double slack(int k, double time) {
    return discrete
        ? 1e-5 * flow.field.system.plant().samplePeriod()
        : ULPS * Math.ulp(Math.abs(time) + lengths[k]);
  }

  private boolean isDue(int k) {
    return due(k) <= flow.time + slack(k, flow.time);
  }

  /** In discrete time: takes the values that have come round. */
  void passDue() {
    for (int k = 0; k < lines.length; k++) {
      while (isDue(k)) {
        lines[k].passBreak();
      }
    }
    serve(flow.time);
  }

  /**
   * Passes the first break that is due, and those whose times move as its time does. The tangents
   * then follow that instant, which has to be settled.
   *
   * @return the order of the break that this makes in turn, or -1 if none is due
   */
  int passNext() {
    int order = Integer.MAX_VALUE;
    for (int k = 0; k < lines.length; k++) {
      if (!isDue(k)) {
        continue;
      }
      boolean first = order == Integer.MAX_VALUE;
      readShift(k, first ? shift : otherShift);
      if (first && tangents.active) {
        System.arraycopy(shift, 0, tangents.time, 0, shift.length);
        tangents.shift(flow.state, 1, flow.field.require(false).data, shift);
      }
      if (first || Arrays.equals(shift, otherShift)) {
        order = Math.min(order, lines[k].nextBreakOrder() + 1);
        lines[k].passBreak();
      }
    }
    serve(flow.time);
    return order == Integer.MAX_VALUE ? -1 : order;
  }

  private void readShift(int k, double[] into) {
    Arrays.fill(into, 0);
    if (tangents.active) {
      tangents.pushRow(times.linearizeAsIs(), k, flow.state, false, into, 0);
      for (int j = 0; j < into.length; j++) {
        into[j] += lines[k].nextBreakShift(j);
      }
    }
  }

  /** Notes what an instant that has just been settled did to the delayed quantities. */
  void noteInstant(int order, double[] instantShift) {
    if (taps.isEmpty()) {
      return;
    }
    sampleHere(0);
    for (int k = 0; k < lines.length; k++) {
      boolean moves = taps.get(k).moves();
      boolean bends = moves && order <= highestOrder && !lines[k].endsWithBreakAt(flow.time);
      if (isRecorded(k) && (bends || differs(k, samples[k][0], moves ? allowedError(k) : 0))) {
        lines[k].addBreak(flow.time, order, instantShift, samples[k][0]);
      }
      lines[k].forgetBefore(flow.time - 1.001 * lengths[k] - keptLonger);
    }
  }

  /** Whether a sample is off the end of a record. Where it moves, only the value can tell. */
  private boolean differs(int k, double[] sample, double allowed) {
    boolean differs = !(Math.abs(sample[0] - lines[k].latest(flow.time, 0)) <= allowed);
    for (int entry = 1; entry < sample.length && allowed == 0; entry++) {
      differs |= sample[entry] != lines[k].latest(flow.time, entry);
    }
    return differs;
  }

  private double allowedError(int k) {
    return 10 * flow.spec.relativeTolerance() * sizes[k];
  }

  /** Records the step that has just been taken. */
  void noteStep(double start, double end) {
    if (Double.isFinite(longestStep())) {
      stepStart = start;
      record(start, end, 0);
      flow.returnToPresent();
    }
  }

  /**
   * The states alone set the step, so a quantity that is rougher than they are needs shorter
   * pieces.
   */
  private void record(double start, double end, int halvings) {
    if (end - start <= 1e4 * Math.ulp(end)) {
      // Its slope would be rounding error; the piece before covers it.
      return;
    }
    for (int node = 0; node <= quartic.length; node++) {
      double share = node < quartic.length ? DelayLine.NODES.get(node) : CHECKED_SHARE;
      flow.peek(share == 1 ? end : start + share * (end - start));
      sampleHere(node);
    }
    if (halvings < MOST_HALVINGS && isRough()) {
      record(start, (start + end) / 2, halvings + 1);
      record((start + end) / 2, end, halvings + 1);
      return;
    }
    for (int k = 0; k < lines.length; k++) {
      if (taps.get(k).moves() && isRecorded(k)) {
        lines[k].record(start, end, samples[k]);
        lines[k].forgetBefore(stepStart - 1.001 * lengths[k] - keptLonger);
      }
    }
  }

  private boolean isRough() {
    for (int k = 0; k < lines.length; k++) {
      DelayLine.interpolate(samples[k], 0, quartic, 0);
      double error =
          DelayLine.polynomial(quartic, 0, CHECKED_SHARE) - samples[k][quartic.length][0];
      if (Math.abs(error) > allowedError(k) / 10 + 1e-14 * sizes[k]) {
        return true;
      }
    }
    return false;
  }

  private void sampleHere(int node) {
    Evaluation result = flow.field.evaluate(sources, tangents.active);
    int undefined = Evaluation.firstNotFinite(result.data, result.rows);
    if (undefined >= 0) {
      point.requireConsistent();
      throw new NumericalFailure(
          Reason.DOMAIN_ERROR, sources.equations.explain(undefined, point.frame) + ".");
    }
    sample(result, flow.visible(), tangents.active, node);
    for (int k = 0; k < lines.length; k++) {
      sizes[k] = Math.max(sizes[k], Math.abs(result.data[k]));
    }
  }

  private void sample(Evaluation result, double[] state, boolean withTangents, int node) {
    for (int k = 0; k < lines.length; k++) {
      double[] sample = samples[k][node];
      Arrays.fill(sample, 0);
      sample[0] = result.data[k];
      if (withTangents) {
        tangents.pushRow(result, k, state, false, sample, 1);
      }
    }
  }

  /** As much of each quantity's past as a run that goes on from here will read. */
  Map<String, Past> past() {
    Map<String, Past> past = new LinkedHashMap<>();
    for (int k = 0; k < lines.length && loaded; k++) {
      if (isRecorded(k)) {
        double from = flow.time - 1.001 * lengths[k] - keptLonger;
        past.merge(
            taps.get(k).delay().name(),
            lines[k].upTo(flow.time).between(from, flow.time),
            (one, other) -> one.start() <= other.start() ? one : other);
      }
    }
    return past;
  }
}
