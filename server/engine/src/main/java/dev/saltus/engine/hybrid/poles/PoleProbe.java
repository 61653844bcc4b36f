package dev.saltus.engine.hybrid.poles;

import dev.saltus.engine.dae.BoundFunction;
import dev.saltus.engine.dae.Evaluation;
import dev.saltus.engine.dae.EvaluationPoint;
import dev.saltus.engine.expression.Sparsity;
import dev.saltus.engine.hybrid.field.VectorField;
import dev.saltus.engine.ode.DenseOutput;
import dev.saltus.engine.ode.StepSizeControl;
import java.util.function.IntPredicate;

/**
 * Tells a pole from a jump and from a removable singularity, such as that of sin(x)/x. It evaluates
 * a function on the path's tangent, at distances from a divisor's zero that fall tenfold each time.
 * Toward a finite limit the changes between those values shrink. Toward a pole they do not.
 */
final class PoleProbe {
  static final int NONE = -1;

  /** A change counts if it is this many times the error that the states and rounding can cause. */
  private static final double SIGNIFICANT = 30;

  /** It must also be this share of the value, since not every error is known. */
  private static final double NOTICEABLE = 1e-4;

  /** The search starts at most this share of a state's size, or of the run, from the zero. */
  private static final double REACH = 1e-4;

  /** A looser tolerance would hide a pole within that reach. */
  private static final double LOOSEST_TOLERANCE = 1e-7;

  private static final int MOST_DECADES = 16;

  /** The time and the states at the zero, and their rates along the path. */
  final double[] origin;

  private final double[] direction;
  private final VectorField field;
  private final EvaluationPoint point;
  private final double[] savedSides;

  /** By side, lower first, and by decade: each row's value, and its error. */
  private final double[][][] values;

  private final double[][][] errors;
  private int decades;
  private double nearest;

  PoleProbe(VectorField field, int mostRows) {
    this.field = field;
    this.point = field.point;
    this.origin = new double[1 + point.states];
    this.direction = new double[1 + point.states];
    this.savedSides = field.surfaces.newSides();
    this.values = new double[2][MOST_DECADES][mostRows];
    this.errors = new double[2][MOST_DECADES][mostRows];
  }

  /**
   * Lays the tangent at a fraction of the last step. Distances along it are fractions too.
   *
   * @param span the length of the run, as a scale of time
   * @param inDivisor the states that set the distances
   */
  void aim(StepSizeControl stepControl, double fraction, double span, IntPredicate inDivisor) {
    double[] path = stepControl.polynomial(point.states).coefficients;
    DenseOutput.evaluate(path, 0, fraction, origin, point.states);
    System.arraycopy(origin, 0, origin, 1, point.states);
    origin[0] = stepControl.stepStart() + fraction * stepControl.stepSize();
    direction[0] = stepControl.stepSize();
    for (int i = 0; i < point.states; i++) {
      direction[1 + i] = DenseOutput.slope(path, i, fraction);
    }
    chooseDistances(span, inDivisor);
  }

  private void chooseDistances(double span, IntPredicate inDivisor) {
    double resolved = Double.POSITIVE_INFINITY;
    double farthest = REACH * span / direction[0];
    for (int i = 0; i < point.states; i++) {
      double speed = inDivisor.test(i) ? Math.abs(direction[1 + i]) : 0;
      resolved =
          Math.min(resolved, Math.ulp(Math.max(Math.abs(origin[1 + i]), toleranceOf(i))) / speed);
      farthest = Math.min(farthest, REACH * field.scale.size(i) / speed);
    }
    double instant = Math.ulp(Math.max(Math.abs(origin[0]), REACH * span)) / direction[0];
    nearest = 1e3 * Math.max(Math.min(instant, 1e3 * resolved), farthest * 1e-12);
    decades = 4 + (int) Math.max(0, Math.min(MOST_DECADES - 4, Math.log10(farthest / nearest)));
  }

  /** A distance along the tangent at which rounding no longer hides the zero's side. */
  double nearest() {
    return nearest;
  }

  double distance(int decade) {
    return nearest * Math.pow(10, decade);
  }

  void moveTo(double distance) {
    for (int c = 0; c < origin.length; c++) {
      point.setCoordinate(c, origin[c] + distance * direction[c]);
    }
  }

  /** Evaluates a function at each distance, on the branches that hold there. */
  void sample(BoundFunction function) {
    field.surfaces.saveSides(savedSides);
    for (int side = 0; side < 2; side++) {
      for (int d = 0; d < decades; d++) {
        moveTo((2 * side - 1) * distance(d));
        point.isConsistent();
        field.surfaces.followSigns(null);
        Evaluation result = field.evaluate(function, true);
        double[] rounding = function.roundingBounds();
        for (int row = 0; row < result.rows; row++) {
          values[side][d][row] = result.data[row];
          errors[side][d][row] = rounding[row] + effectOfTolerance(result, row);
        }
      }
    }
    field.surfaces.restoreSides(savedSides);
  }

  private double effectOfTolerance(Evaluation result, int row) {
    Sparsity pattern = result.pattern;
    double sum = 0;
    for (int e = pattern.start(row); e < pattern.start(row + 1); e++) {
      int state = pattern.column(e) - 1;
      if (state >= 0 && state < point.states) {
        sum += Math.abs(result.entry(e)) * toleranceOf(state);
      }
    }
    return sum;
  }

  private double toleranceOf(int state) {
    return Math.min(
        field.scale.allowed(state, origin[1 + state]), LOOSEST_TOLERANCE * field.scale.size(state));
  }

  /** The first of the sampled rows that grows without limit, or {@link #NONE}. */
  int firstUnbounded(int rows) {
    for (int row = 0; row < rows; row++) {
      if (isUnbounded(row, 0) || isUnbounded(row, 1)) {
        return row;
      }
    }
    return NONE;
  }

  private boolean isUnbounded(int row, int side) {
    if (Double.isInfinite(values[side][0][row])
        && Double.isInfinite(values[side][decades - 1][row])) {
      return true;
    }
    for (int d = 0; d + 3 < decades; d++) {
      double inner = change(row, side, d);
      if (inner != 0) {
        double middle = change(row, side, d + 1);
        double outer = values[side][d + 2][row] - values[side][d + 3][row];
        return middle != 0 && inner / middle > 0.9 && Math.abs(middle) > 0.9 * Math.abs(outer);
      }
    }
    return false;
  }

  /** How a row changes on coming in to a distance, or 0 if that is not significant. */
  private double change(int row, int side, int decade) {
    double value = values[side][decade][row];
    double change = value - values[side][decade + 1][row];
    double least = Math.max(SIGNIFICANT * errors[side][decade][row], NOTICEABLE * Math.abs(value));
    return Math.abs(change) > least ? change : 0;
  }

  /** The nearest decade at which a sampled row shows different limits on the two sides, if any. */
  int firstDecadeOfJump(int rows) {
    for (int row = 0; row < rows; row++) {
      for (int d = 0; d + 1 < decades; d++) {
        double gap = Math.abs(values[1][d][row] - values[0][d][row]);
        if (gap > SIGNIFICANT * (errors[0][d][row] + errors[1][d][row])) {
          double wider = Math.abs(values[1][d + 1][row] - values[0][d + 1][row]);
          if (Math.abs(wider - gap) < 0.1 * gap) {
            return d;
          }
          break;
        }
      }
    }
    return NONE;
  }

  /** The sampled values before the zero, on side -1, or after it. */
  double[] values(int side, int decade) {
    return values[(side + 1) / 2][decade];
  }
}
