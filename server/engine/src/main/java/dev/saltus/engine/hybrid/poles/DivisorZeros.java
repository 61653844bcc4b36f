package dev.saltus.engine.hybrid.poles;

import dev.saltus.engine.dae.BoundFunction;
import dev.saltus.engine.dae.EvaluationPoint;
import dev.saltus.engine.hybrid.field.VectorField;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.ode.DenseOutput;
import dev.saltus.engine.ode.StepSizeControl;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntPredicate;

/**
 * Finds where in a step a divisor passes zero, or comes down to it and turns back. The determinant
 * of the algebraic equations counts as one more divisor, after the others.
 */
final class DivisorZeros {
  private static final int ITERATIONS = 90;

  /** Below this share of its largest value, a divisor may be touching zero. */
  private static final double SMALL = 1e-6;

  /**
   * Where in a step a small divisor is looked at. Its least value may lie just before the start.
   */
  private static final double[] FRACTIONS = {-0.01, 0, 0.01, 0.2, 0.4, 0.6, 0.8, 0.99, 1};

  final BoundFunction divisors;
  final int count;

  private final EvaluationPoint point;
  private final StepSizeControl stepControl;
  private final double[] before;
  private final double[] after;
  private final double[] trial;
  private final double[] largest;
  private final boolean[] falling;
  private final double[] states;

  DivisorZeros(VectorField field, StepSizeControl stepControl) {
    this.point = field.point;
    this.stepControl = stepControl;
    this.divisors = new BoundFunction(field.system.divisors(), point);
    this.count = divisors.equations.size() + (point.algebraics == null ? 0 : 1);
    this.before = new double[count];
    this.after = new double[count];
    this.trial = new double[count];
    this.largest = new double[count];
    this.falling = new boolean[count];
    this.states = new double[point.states];
  }

  void forgetSizes() {
    Arrays.fill(largest, 0);
  }

  /** A smooth stretch begins at the point. */
  void restart() {
    read(after);
    Arrays.fill(falling, false);
  }

  private void read(double[] into) {
    int rows = divisors.equations.size();
    if (rows > 0) {
      System.arraycopy(divisors.evaluate(false).data, 0, into, 0, rows);
    }
    if (point.algebraics != null) {
      into[rows] = point.algebraics.signOfDeterminant();
    }
  }

  /** Notes the point as the end of a step, and says whether that step may hold a zero. */
  boolean noteEndOfStep() {
    System.arraycopy(after, 0, before, 0, count);
    read(after);
    boolean suspect = false;
    for (int d = 0; d < count; d++) {
      largest[d] = Math.abs(before[d]) > largest[d] ? Math.abs(before[d]) : largest[d];
      boolean small = isSmall(d);
      falling[d] &= small;
      suspect |= small || changesSign(d);
    }
    return suspect;
  }

  private boolean changesSign(int d) {
    return before[d] > 0 ? after[d] <= 0 : before[d] < 0 && after[d] >= 0;
  }

  private boolean isSmall(int d) {
    double small = SMALL * largest[d];
    return before[d] != 0 && (Math.abs(before[d]) < small || Math.abs(after[d]) < small);
  }

  /**
   * The fraction of the last step at which a divisor is zero or nearest to it, or else NaN.
   *
   * @param end the fraction at which the step was cut
   */
  double find(int d, double end) {
    if (changesSign(d)) {
      falling[d] = false;
      return bisect(d, end);
    }
    if (!isSmall(d)) {
      return Double.NaN;
    }
    double zero = Double.NaN;
    double last = Math.abs(before[d]);
    for (int i = 2; i < FRACTIONS.length; i++) {
      double value = Math.abs(valueAt(d, FRACTIONS[i] * end));
      if (falling[d] && value >= last && Double.isNaN(zero)) {
        zero = minimize(d, FRACTIONS[i - 2] * end, FRACTIONS[i] * end);
      }
      falling[d] = value < last;
      last = value;
    }
    return zero;
  }

  /** Says which states a divisor may depend on. */
  IntPredicate statesOf(int d) {
    if (point.algebraics != null) {
      return state -> true;
    }
    BitSet slots = divisors.equations.nodes().get(d).slots();
    return state -> slots.get(Plant.FIRST_STATE_SLOT + state);
  }

  private double bisect(int d, double end) {
    double low = 0;
    double high = end;
    for (int i = 0; i < ITERATIONS; i++) {
      double middle = (low + high) / 2;
      if (Math.signum(before[d]) * valueAt(d, middle) > 0) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return high;
  }

  /** Ternary search. */
  private double minimize(int d, double start, double end) {
    double low = start;
    double high = end;
    for (int i = 0; i < ITERATIONS; i++) {
      double third = (high - low) / 3;
      double first = Math.abs(valueAt(d, low + third));
      double second = Math.abs(valueAt(d, high - third));
      low += first >= second ? third : 0;
      high -= first <= second ? third : 0;
    }
    return (low + high) / 2;
  }

  private double valueAt(int d, double fraction) {
    double[] path = stepControl.polynomial(states.length).coefficients;
    DenseOutput.evaluate(path, 0, fraction, states, states.length);
    point.moveTo(stepControl.stepStart() + fraction * stepControl.stepSize(), states);
    read(trial);
    return trial[d];
  }
}
