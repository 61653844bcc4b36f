package dev.saltus.engine.hybrid.field;

import dev.saltus.engine.dae.Evaluation;
import dev.saltus.engine.expression.Sparsity;
import java.util.Arrays;

/**
 * Keeps the default tolerance above the rounding error of the rates. A state that is itself only
 * rounding error, such as the speed of a body that is stuck, would otherwise be followed to a
 * billionth of that error, in steps to match.
 */
public final class RateNoise {
  /** A state's new tolerance leaves room for steps this many times longer. */
  private static final double HEADROOM = 1e3;

  private final VectorField field;

  /** By row: the error that noise puts into one step. */
  private final double[] perStep;

  RateNoise(VectorField field) {
    this.field = field;
    this.perStep = new double[field.core()];
  }

  public void restart() {
    Arrays.fill(perStep, 0);
  }

  /** Widens the tolerance of each row whose noise at the point fills it within a step. */
  void allowFor(double stepSize) {
    Evaluation laws = field.evaluate(field.laws, true);
    double[] rounding = field.laws.roundingBounds();
    Sparsity pattern = laws.pattern;
    int states = field.point.states;
    for (int row = 0; row < laws.rows; row++) {
      double noise = rounding[row];
      double memory = Double.POSITIVE_INFINITY;
      for (int e = pattern.start(row); e < pattern.start(row + 1); e++) {
        int state = pattern.column(e) - 1;
        if (state == row && row < states) {
          // A stiff state forgets its errors.
          memory = 1 / Math.abs(laws.entry(e));
        } else if (state >= 0 && state < states) {
          noise += Math.abs(laws.entry(e)) * perStep[state];
        }
      }
      double error = noise * Math.min(stepSize, memory);
      double value = row < states ? field.point.coordinate(1 + row) : 0;
      if (Double.isFinite(error) && error > field.scale.allowed(row, value)) {
        perStep[row] = error;
        field.scale.allowAtLeast(row, noise * Math.min(HEADROOM * stepSize, memory));
      }
    }
  }
}
