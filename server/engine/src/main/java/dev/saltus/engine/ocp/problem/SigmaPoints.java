package dev.saltus.engine.ocp.problem;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.hipparchus.linear.EigenDecompositionSymmetric;
import org.hipparchus.linear.MatrixUtils;

/** Scenarios that span a fit's uncertainty: its estimate, and both ends of each principal axis. */
public final class SigmaPoints {
  /** A correlation matrix whose eigenvalue is below minus this is no rounding of a true one. */
  private static final double ROUNDING = 1e-6;

  private SigmaPoints() {}

  /**
   * The 2n + 1 points, the estimate first and the longest axis next; none if no covariance has
   * these correlations. The axes are those of the correlations, so that units do not matter.
   *
   * @param deviations how many standard deviations the ends are away
   */
  public static List<double[]> of(
      double[] estimate, double[] errors, double[][] correlations, double deviations) {
    EigenDecompositionSymmetric axes =
        new EigenDecompositionSymmetric(MatrixUtils.createRealMatrix(correlations));
    List<double[]> points = new ArrayList<>();
    points.add(estimate.clone());
    for (int axis = 0; axis < estimate.length; axis++) {
      if (axes.getEigenvalue(axis) < -ROUNDING) {
        return List.of();
      }
      double length = deviations * Math.sqrt(Math.max(0, axes.getEigenvalue(axis)));
      double[] direction = axes.getEigenvector(axis).toArray();
      for (int side : new int[] {1, -1}) {
        points.add(
            IntStream.range(0, estimate.length)
                .mapToDouble(i -> estimate[i] + side * length * direction[i] * errors[i])
                .toArray());
      }
    }
    return points;
  }
}
