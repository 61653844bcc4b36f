package dev.saltus.engine.linalg;

import dev.saltus.engine.run.Limits;
import java.util.Arrays;

/**
 * The LU factorisation of a sparse matrix, with threshold pivoting. Only its <i>leading</i> rows
 * and columns are seen from outside: the other right-hand sides are zero, and their unknowns are
 * dropped. That solves with a Schur complement, which would be dense, without forming it.
 */
public final class SparseLu {
  /**
   * After equilibration, a pivot that is a smaller share of what was subtracted is rounding error.
   */
  private static final double SINGULAR_PIVOT = 1e-13;

  private final LuPattern pattern;
  private final int size;
  private final int leading;
  private final double[] work;

  /** In the order of the pattern, with the reciprocal in the place of each pivot. */
  private double[] values = {};

  private double[][] block = {};

  /** The checkpoint runs now and then during a long factorisation, and may throw to end it. */
  public SparseLu(
      SparseMatrix matrix, int leading, String purpose, Limits limits, Runnable checkpoint) {
    this.size = matrix.size;
    this.leading = leading;
    work = new double[size];
    pattern =
        new LuPattern(
            matrix,
            capacity -> {
              limits.checkDoubles(purpose, 4.0 * capacity);
              values = Arrays.copyOf(values, capacity);
            },
            checkpoint);
  }

  /** Factors the matrix, with a number added to the leading part of its diagonal. */
  public void factor(double shift) {
    pattern.begin(Math.max(Math.abs(shift), Double.MIN_NORMAL), leading);
    Arrays.fill(work, 0);
    for (int step = 0; step < size; step++) {
      pattern.open(step, work);
      int column = pattern.order[step];
      if (column < leading) {
        work[column] += shift * pattern.rowScales[column];
      }
      eliminate(step);
    }
  }

  private void eliminate(int step) {
    int[] rows = pattern.rows;
    double[] factors = values;
    double[] x = work;
    int pivot = pattern.pivots[step];
    for (int e = pattern.starts[step]; e < pivot; e++) {
      double upper = x[rows[e]];
      int earlier = pattern.steps[rows[e]];
      factors[e] = upper;
      x[rows[e]] = 0;
      for (int l = pattern.pivots[earlier] + 1, end = pattern.starts[earlier + 1]; l < end; l++) {
        x[rows[l]] -= factors[l] * upper;
      }
    }
    pattern.choosePivot(step, x);
    double reciprocal = 1 / x[rows[pivot]];
    for (int e = pivot, end = pattern.starts[step + 1]; e < end; e++) {
      factors[e] = x[rows[e]] * reciprocal;
      x[rows[e]] = 0;
    }
    factors[pivot] = reciprocal;
  }

  /** Whether the matrix is regular beyond rounding error. */
  public boolean isRegular() {
    for (int step = 0; step < size; step++) {
      double pivot = Math.abs(1 / values[pattern.pivots[step]]);
      // What was subtracted from a small pivot shows whether that is by scale or by cancellation.
      if (!(pivot > 1e-6 || pivot > SINGULAR_PIVOT * subtractedFromPivot(step))) {
        return false;
      }
    }
    return true;
  }

  private double subtractedFromPivot(int step) {
    int[] rows = pattern.rows;
    double sum = 0;
    for (int e = pattern.starts[step]; e < pattern.pivots[step]; e++) {
      int earlier = pattern.steps[rows[e]];
      for (int l = pattern.pivots[earlier] + 1; l < pattern.starts[earlier + 1]; l++) {
        sum += rows[l] == rows[pattern.pivots[step]] ? Math.abs(values[l] * values[e]) : 0;
      }
    }
    return sum;
  }

  public int signOfDeterminant() {
    int sign = pattern.sign();
    for (int pivot : pattern.pivots) {
      sign = values[pivot] < 0 ? -sign : sign;
    }
    return sign;
  }

  /** Solves in place. A singular matrix gives values that are not finite. */
  public void solve(double[] vector) {
    int[] rows = pattern.rows;
    int[] starts = pattern.starts;
    int[] pivots = pattern.pivots;
    int[] order = pattern.order;
    double[] scales = pattern.rowScales;
    double[] factors = values;
    double[] x = work;
    for (int row = 0; row < size; row++) {
      x[row] = row < leading ? vector[row] * scales[row] : 0;
    }
    for (int step = 0; step < size; step++) {
      double known = LuPattern.flushed(x[rows[pivots[step]]]);
      for (int e = pivots[step] + 1, end = starts[step + 1]; e < end; e++) {
        x[rows[e]] -= factors[e] * known;
      }
    }
    for (int step = size - 1; step >= 0; step--) {
      int pivot = pivots[step];
      double known = LuPattern.flushed(x[rows[pivot]] * factors[pivot]);
      for (int e = starts[step]; e < pivot; e++) {
        x[rows[e]] -= factors[e] * known;
      }
      if (order[step] < leading) {
        vector[order[step]] = known;
      }
    }
  }

  /** Solves in place with the transposed matrix. */
  public void solveTransposed(double[] vector) {
    int[] rows = pattern.rows;
    for (int step = 0; step < size; step++) {
      int pivot = pattern.pivots[step];
      double sum = pattern.order[step] < leading ? vector[pattern.order[step]] : 0;
      for (int e = pattern.starts[step]; e < pivot; e++) {
        sum -= values[e] * work[rows[e]];
      }
      work[rows[pivot]] = LuPattern.flushed(sum * values[pivot]);
    }
    for (int step = size - 1; step >= 0; step--) {
      int pivot = pattern.pivots[step];
      double sum = work[rows[pivot]];
      for (int e = pivot + 1; e < pattern.starts[step + 1]; e++) {
        sum -= values[e] * work[rows[e]];
      }
      work[rows[pivot]] = LuPattern.flushed(sum);
    }
    for (int row = 0; row < leading; row++) {
      vector[row] = work[row] * pattern.rowScales[row];
    }
  }

  /** Solves in place for right-hand sides stored by rows, {@code columns} entries each. */
  public void solve(double[] sides, int offset, int columns) {
    if (columns == 0) {
      return;
    }
    block = pattern.load(sides, offset, columns, leading, block);
    int[] rows = pattern.rows;
    for (int step = 0; step < size; step++) {
      double[] known = block[rows[pattern.pivots[step]]];
      for (int e = pattern.pivots[step] + 1; e < pattern.starts[step + 1]; e++) {
        subtract(values[e], known, block[rows[e]], columns);
      }
    }
    for (int step = size - 1; step >= 0; step--) {
      int pivot = pattern.pivots[step];
      double[] known = block[rows[pivot]];
      double reciprocal = values[pivot];
      for (int c = 0; c < columns; c++) {
        known[c] *= reciprocal;
      }
      for (int e = pattern.starts[step]; e < pivot; e++) {
        subtract(values[e], known, block[rows[e]], columns);
      }
    }
    pattern.store(block, sides, offset, columns, leading);
  }

  private static void subtract(double factor, double[] row, double[] from, int count) {
    for (int c = 0; c < count; c++) {
      from[c] -= factor * row[c];
    }
  }
}
