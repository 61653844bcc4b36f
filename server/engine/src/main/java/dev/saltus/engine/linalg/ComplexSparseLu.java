package dev.saltus.engine.linalg;

import dev.saltus.engine.run.Limits;
import java.util.Arrays;

/** As {@link SparseLu}, for a real matrix with a complex number added to its leading diagonal. */
public final class ComplexSparseLu {
  private final LuPattern pattern;
  private final int size;
  private final int leading;
  private final double[] workRe;
  private final double[] workIm;
  private final double[] sizes;

  // In the order of the pattern, with the reciprocal in the place of each pivot.
  private double[] re = {};
  private double[] im = {};

  private double[][] blockRe = {};
  private double[][] blockIm = {};

  public ComplexSparseLu(
      SparseMatrix matrix, int leading, String purpose, Limits limits, Runnable checkpoint) {
    this.size = matrix.size;
    this.leading = leading;
    workRe = new double[size];
    workIm = new double[size];
    sizes = new double[size];
    pattern =
        new LuPattern(
            matrix,
            capacity -> {
              limits.checkDoubles(purpose, 6.0 * capacity);
              re = Arrays.copyOf(re, capacity);
              im = Arrays.copyOf(im, capacity);
            },
            checkpoint);
  }

  public void factor(double shiftRe, double shiftIm) {
    pattern.begin(Math.abs(shiftRe) + Math.abs(shiftIm), leading);
    Arrays.fill(workRe, 0);
    Arrays.fill(workIm, 0);
    for (int step = 0; step < size; step++) {
      pattern.open(step, workRe);
      int column = pattern.order[step];
      if (column < leading) {
        workRe[column] += shiftRe * pattern.rowScales[column];
        workIm[column] = shiftIm * pattern.rowScales[column];
      }
      eliminate(step);
      divideByPivot(step);
    }
  }

  private void eliminate(int step) {
    for (int e = pattern.starts[step]; e < pattern.pivots[step]; e++) {
      int row = pattern.rows[e];
      int earlier = pattern.steps[row];
      re[e] = workRe[row];
      im[e] = workIm[row];
      workRe[row] = 0;
      workIm[row] = 0;
      subtract(re[e], im[e], pattern.pivots[earlier] + 1, pattern.starts[earlier + 1]);
    }
  }

  /** Subtracts a multiple of some entries of one column from the work vector. */
  private void subtract(double a, double b, int from, int to) {
    int[] rows = pattern.rows;
    double[] factorsRe = re;
    double[] factorsIm = im;
    double[] x = workRe;
    double[] y = workIm;
    for (int e = from; e < to; e++) {
      int row = rows[e];
      double c = factorsRe[e];
      double d = factorsIm[e];
      x[row] -= c * a - d * b;
      y[row] -= c * b + d * a;
    }
  }

  private void divideByPivot(int step) {
    int[] rows = pattern.rows;
    int pivot = pattern.pivots[step];
    int end = pattern.starts[step + 1];
    for (int e = pivot; e < end; e++) {
      sizes[rows[e]] = Math.abs(workRe[rows[e]]) + Math.abs(workIm[rows[e]]);
    }
    pattern.choosePivot(step, sizes);
    // Scaled first, since the square of a tiny pivot would vanish.
    double scale = 1 / sizes[rows[pivot]];
    double x = workRe[rows[pivot]] * scale;
    double y = workIm[rows[pivot]] * scale;
    double factor = scale / (x * x + y * y);
    double a = x * factor;
    double b = -y * factor;
    for (int e = pivot; e < end; e++) {
      int row = rows[e];
      re[e] = workRe[row] * a - workIm[row] * b;
      im[e] = workRe[row] * b + workIm[row] * a;
      workRe[row] = 0;
      workIm[row] = 0;
    }
    re[pivot] = a;
    im[pivot] = b;
  }

  /** Solves in place, for a vector that is given by its two parts. */
  public void solve(double[] vectorRe, double[] vectorIm) {
    int[] rows = pattern.rows;
    int[] starts = pattern.starts;
    int[] pivots = pattern.pivots;
    double[] x = workRe;
    double[] y = workIm;
    for (int row = 0; row < size; row++) {
      x[row] = row < leading ? vectorRe[row] * pattern.rowScales[row] : 0;
      y[row] = row < leading ? vectorIm[row] * pattern.rowScales[row] : 0;
    }
    for (int step = 0; step < size; step++) {
      int row = rows[pivots[step]];
      subtract(
          LuPattern.flushed(x[row]), LuPattern.flushed(y[row]), pivots[step] + 1, starts[step + 1]);
    }
    for (int step = size - 1; step >= 0; step--) {
      int pivot = pivots[step];
      int row = rows[pivot];
      double a = LuPattern.flushed(x[row] * re[pivot] - y[row] * im[pivot]);
      double b = LuPattern.flushed(x[row] * im[pivot] + y[row] * re[pivot]);
      subtract(a, b, starts[step], pivot);
      int column = pattern.order[step];
      if (column < leading) {
        vectorRe[column] = a;
        vectorIm[column] = b;
      }
    }
  }

  /** Solves in place for right-hand sides stored by rows, {@code columns} entries each. */
  public void solve(double[] sidesRe, double[] sidesIm, int offset, int columns) {
    if (columns == 0) {
      return;
    }
    blockRe = pattern.load(sidesRe, offset, columns, leading, blockRe);
    blockIm = pattern.load(sidesIm, offset, columns, leading, blockIm);
    for (int step = 0; step < size; step++) {
      int pivot = pattern.pivots[step];
      subtractRow(pattern.rows[pivot], pivot + 1, pattern.starts[step + 1], columns);
    }
    for (int step = size - 1; step >= 0; step--) {
      int pivot = pattern.pivots[step];
      double[] x = blockRe[pattern.rows[pivot]];
      double[] y = blockIm[pattern.rows[pivot]];
      double a = re[pivot];
      double b = im[pivot];
      for (int c = 0; c < columns; c++) {
        double real = x[c];
        x[c] = real * a - y[c] * b;
        y[c] = real * b + y[c] * a;
      }
      subtractRow(pattern.rows[pivot], pattern.starts[step], pivot, columns);
    }
    pattern.store(blockRe, sidesRe, offset, columns, leading);
    pattern.store(blockIm, sidesIm, offset, columns, leading);
  }

  private void subtractRow(int row, int from, int to, int columns) {
    double[] x = blockRe[row];
    double[] y = blockIm[row];
    for (int e = from; e < to; e++) {
      double[] intoRe = blockRe[pattern.rows[e]];
      double[] intoIm = blockIm[pattern.rows[e]];
      double a = re[e];
      double b = im[e];
      for (int c = 0; c < columns; c++) {
        double p = x[c];
        double q = y[c];
        intoRe[c] -= a * p - b * q;
        intoIm[c] -= a * q + b * p;
      }
    }
  }
}
