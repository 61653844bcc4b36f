package dev.saltus.engine.fitting.leastsquares;

import dev.saltus.engine.fitting.problem.Unknowns;
import dev.saltus.engine.linalg.Dense;
import java.util.Arrays;

/**
 * The curvature that Gauss-Newton leaves out, learnt from how the gradient changes. Where residuals
 * are large, steps without it zigzag across a valley, and the trust region shrinks to a crawl.
 *
 * <p>As in Dennis, Gay and Welsch's NL2SOL, it is sized down before each update, and used only
 * while it predicts the objective better. Its updates have rank one and keep it positive
 * semidefinite. It is held by the logarithms of the unknowns that are sought so.
 */
final class SecantCorrection {
  private final Unknowns unknowns;
  private final double[][] matrix;
  private final double[][] gaussNewton;
  private boolean inUse;

  SecantCorrection(Unknowns unknowns) {
    this.unknowns = unknowns;
    matrix = new double[unknowns.count()][unknowns.count()];
    gaussNewton = new double[unknowns.count()][unknowns.count()];
  }

  /** Adds it to the curvature at a point, if it is in use. */
  void addTo(double[][] curvature, double[] values) {
    for (int i = 0; i < values.length && inUse; i++) {
      for (int j = 0; j < values.length; j++) {
        curvature[i][j] += matrix[i][j] / (scale(i, values) * scale(j, values));
      }
    }
  }

  /** Learns from a step under single shooting. */
  void update(FitPoint from, FitPoint to) {
    int count = matrix.length;
    double[] step = new double[count];
    Arrays.setAll(
        step,
        j -> unknowns.values.get(j).changeTo(to.values[j], from.values[j]) / scale(j, from.values));
    double[] gradient = linearize(from);
    double plain = 2 * dot(gradient, step) + dot(times(gaussNewton, step), step);
    double[] known = times(matrix, step);
    double added = dot(known, step);

    double[] missing = linearize(to);
    double[] explained = times(gaussNewton, step);
    Arrays.setAll(missing, j -> missing[j] - gradient[j] - explained[j]);
    double wanted = dot(missing, step);
    double error = to.loss - from.loss - plain;
    // Gauss-Newton is left alone while it is good enough for the trust region to grow.
    inUse = Math.abs(error - added) <= error && (inUse || error > -0.25 * plain);

    double sizing = added > 0 ? Math.max(0, Math.min(1, wanted / added)) : 1;
    Arrays.setAll(missing, j -> missing[j] - sizing * known[j]);
    // Only a clear lack of curvature is added: a small divisor would blow up the rest of the
    // change.
    double lack = wanted - sizing * added;
    double factor = lack > 0.05 * (dot(explained, step) + added) ? 1 / lack : 0;
    for (int i = 0; i < count; i++) {
      for (int j = 0; j < count; j++) {
        matrix[i][j] = sizing * matrix[i][j] + factor * missing[i] * missing[j];
      }
    }
  }

  /** Fills {@link #gaussNewton}, and gives the gradient. */
  private double[] linearize(FitPoint point) {
    Arrays.stream(gaussNewton).forEach(row -> Arrays.fill(row, 0));
    double[] gradient = point.addCurvature(1, gaussNewton);
    for (int i = 0; i < gradient.length; i++) {
      gradient[i] *= scale(i, point.values);
      for (int j = 0; j < gradient.length; j++) {
        gaussNewton[i][j] *= scale(i, point.values) * scale(j, point.values);
      }
    }
    return gradient;
  }

  private double scale(int unknown, double[] values) {
    return unknowns.values.get(unknown).logarithmic() ? values[unknown] : 1;
  }

  private static double[] times(double[][] square, double[] vector) {
    return Arrays.stream(square).mapToDouble(row -> dot(row, vector)).toArray();
  }

  private static double dot(double[] a, double[] b) {
    return Dense.dot(a, 0, b, b.length);
  }
}
