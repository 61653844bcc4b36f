package dev.saltus.engine.fitting.leastsquares;

import java.util.Arrays;

/**
 * Symmetric Gaussian elimination on a quadratic {@code 2 g·d + d·A·d}, given as the upper triangle
 * of A with g as one more column. A variable without a positive pivot stays at zero.
 */
final class Elimination {
  private Elimination() {}

  /**
   * Minimises over the first variables, leaves the quadratic of the rest, and gives the decrease.
   */
  static double eliminate(double[][] rows, int count) {
    int last = rows.length;
    double decrease = 0;
    for (int p = 0; p < count; p++) {
      double[] pivot = rows[p];
      if (!(pivot[p] > 0)) {
        Arrays.fill(pivot, 0);
        pivot[p] = 1;
      }
      decrease += pivot[last] * pivot[last] / pivot[p];
      for (int i = p + 1; i < last; i++) {
        double factor = pivot[i] / pivot[p];
        for (int j = i; j <= last && factor != 0; j++) {
          rows[i][j] -= factor * pivot[j];
        }
      }
    }
    return decrease;
  }

  /** Writes the first variables of the minimiser, from their eliminated rows and the others. */
  static void substitute(double[][] rows, int count, double[] solution) {
    int last = solution.length;
    for (int p = count - 1; p >= 0; p--) {
      double sum = rows[p][last];
      for (int j = p + 1; j < last; j++) {
        sum += rows[p][j] * solution[j];
      }
      solution[p] = -sum / rows[p][p];
    }
  }
}
