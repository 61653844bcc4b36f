package dev.saltus.engine.linalg;

import java.util.Arrays;

/**
 * Computes J'PJ as sums of whole rows. Each row has an array of its own, since HotSpot vectorises a
 * loop only where all its arrays have the same index. It is a workspace for one thread.
 */
public final class Congruence {
  private final int rows;
  private final int columns;
  private final double[][] jacobianRows;
  private final double[][] productRows;
  private final double[] sum;

  /** For a J of this shape. */
  public Congruence(int rows, int columns) {
    this.rows = rows;
    this.columns = columns;
    jacobianRows = new double[rows][columns];
    productRows = new double[rows][columns];
    sum = new double[columns];
  }

  /** Adds J'PJ to the lower triangle of a matrix. */
  public void addTo(double[] matrix, double[] jacobian, double[] p) {
    for (int k = 0; k < rows; k++) {
      System.arraycopy(jacobian, k * columns, jacobianRows[k], 0, columns);
    }
    for (int i = 0; i < rows; i++) {
      Arrays.fill(productRows[i], 0);
      addRows(p, i * rows, 1, jacobianRows, productRows[i], columns);
    }
    for (int i = 0; i < columns; i++) {
      System.arraycopy(matrix, i * columns, sum, 0, i + 1);
      addRows(jacobian, i, columns, productRows, sum, i + 1);
      System.arraycopy(sum, 0, matrix, i * columns, i + 1);
    }
  }

  /** Adds each row times its weight, four rows a pass. */
  private void addRows(
      double[] weights, int first, int stride, double[][] terms, double[] into, int length) {
    int k = 0;
    for (int at = first; k + 4 <= rows; k += 4, at += 4 * stride) {
      double a = weights[at];
      double b = weights[at + stride];
      double c = weights[at + 2 * stride];
      double d = weights[at + 3 * stride];
      if (a != 0 || b != 0 || c != 0 || d != 0) {
        addFour(a, terms[k], b, terms[k + 1], c, terms[k + 2], d, terms[k + 3], into, length);
      }
    }
    for (; k < rows; k++) {
      double weight = weights[first + k * stride];
      double[] term = terms[k];
      for (int j = 0; j < length; j++) {
        into[j] += weight * term[j];
      }
    }
  }

  private static void addFour(
      double a,
      double[] w,
      double b,
      double[] x,
      double c,
      double[] y,
      double d,
      double[] z,
      double[] into,
      int length) {
    for (int j = 0; j < length; j++) {
      into[j] += a * w[j] + b * x[j] + c * y[j] + d * z[j];
    }
  }
}
