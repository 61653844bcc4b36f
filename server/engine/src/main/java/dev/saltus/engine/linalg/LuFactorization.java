package dev.saltus.engine.linalg;

import dev.saltus.engine.run.Budget;

/** An LU factorisation with partial pivoting, in place and without allocation. */
public final class LuFactorization {
  /** After equilibration, a smaller pivot is rounding error. */
  private static final double SINGULAR_PIVOT = 1e-13;

  private static final int ROWS_BETWEEN_CHECKPOINTS = 16;

  /** The matrix by rows, {@code size} entries each. Fill it, then factor. */
  public final double[] matrix;

  private final int[] pivots;
  private final double[] rowScale;
  private final Runnable checkpoint;
  private int size;

  public LuFactorization(int capacity) {
    this(capacity, Budget::stopIfInterrupted);
  }

  /** The checkpoint runs now and then during a long factorisation, and may throw to end it. */
  public LuFactorization(int capacity, Runnable checkpoint) {
    this.matrix = new double[capacity * capacity];
    this.pivots = new int[capacity];
    this.rowScale = new double[capacity];
    this.checkpoint = checkpoint;
  }

  /** Factors, and says whether the matrix is regular beyond rounding error. */
  public boolean factor(int order) {
    size = order;
    for (int i = 0; i < size; i++) {
      double largest = 0;
      for (int j = 0; j < size; j++) {
        largest = Math.max(largest, Math.abs(matrix[i * size + j]));
      }
      rowScale[i] = 1 / largest;
      for (int j = 0; j < size; j++) {
        matrix[i * size + j] *= rowScale[i];
      }
    }
    boolean regular = true;
    for (int k = 0; k < size; k++) {
      if ((k + 1) % ROWS_BETWEEN_CHECKPOINTS == 0) {
        checkpoint.run();
      }
      regular &= eliminate(k);
    }
    return regular;
  }

  private boolean eliminate(int k) {
    int pivot = k;
    for (int i = k + 1; i < size; i++) {
      if (Math.abs(matrix[i * size + k]) > Math.abs(matrix[pivot * size + k])) {
        pivot = i;
      }
    }
    pivots[k] = pivot;
    for (int j = 0; j < size && pivot != k; j++) {
      swap(matrix, k * size + j, pivot * size + j);
    }
    double diagonal = matrix[k * size + k];
    for (int i = k + 1; i < size; i++) {
      if (matrix[i * size + k] != 0) {
        double factor = matrix[i * size + k] / diagonal;
        matrix[i * size + k] = factor;
        for (int j = k + 1; j < size; j++) {
          matrix[i * size + j] -= factor * matrix[k * size + j];
        }
      }
    }
    // What was subtracted from the pivot shows whether it is small by scale or by cancellation.
    double subtracted = 0;
    for (int j = 0; j < k; j++) {
      subtracted += Math.abs(matrix[k * size + j] * matrix[j * size + k]);
    }
    return Math.abs(diagonal) > SINGULAR_PIVOT * subtracted;
  }

  /** Solves in place for right-hand sides stored by rows, {@code columns} entries each. */
  public void solve(double[] values, int offset, int columns) {
    for (int i = 0; i < size; i++) {
      for (int c = 0; c < columns; c++) {
        values[offset + i * columns + c] *= rowScale[i];
      }
    }
    for (int i = 0; i < size; i++) {
      for (int c = 0; c < columns && pivots[i] != i; c++) {
        swap(values, offset + i * columns + c, offset + pivots[i] * columns + c);
      }
      subtractRows(i, 0, i, values, offset, columns);
    }
    for (int i = size - 1; i >= 0; i--) {
      subtractRows(i, i + 1, size, values, offset, columns);
      for (int c = 0; c < columns; c++) {
        values[offset + i * columns + c] /= matrix[i * size + i];
      }
    }
  }

  private void subtractRows(int row, int from, int to, double[] values, int offset, int columns) {
    for (int j = from; j < to; j++) {
      double factor = matrix[row * size + j];
      for (int c = 0; c < columns && factor != 0; c++) {
        values[offset + row * columns + c] -= factor * values[offset + j * columns + c];
      }
    }
  }

  private static void swap(double[] values, int a, int b) {
    double kept = values[a];
    values[a] = values[b];
    values[b] = kept;
  }
}
