package dev.saltus.engine.qp;

import static dev.saltus.engine.qp.Cone.tailNorm;
import static dev.saltus.engine.qp.Cone.tailProduct;
import static dev.saltus.engine.qp.StagedQp.COMPLIANCE;

import dev.saltus.engine.linalg.Dense;
import java.util.Arrays;

/**
 * The slack and the multiplier of a {@link Cone} in the interior-point method. Both are vectors
 * inside the cone, and their complementarity is linearised in the scaling of Nesterov and Todd.
 */
final class ConeBarrier {
  private final Cone cone;
  private final int size;
  private final double[] slack;
  private final double[] dual;
  private final double[] slackChange;
  private final double[] dualChange;

  /** The scaling stretches by {@code mean} times or over {@code boost} along (1, ±axis). */
  private final double[] axis;

  private double mean;
  private double boost;
  private final double[] scaled;
  private final double[] first;
  private final double[] second;

  ConeBarrier(Cone cone) {
    this.cone = cone;
    size = cone.size;
    slack = new double[size];
    dual = new double[size];
    slackChange = new double[size];
    dualChange = new double[size];
    axis = new double[size];
    scaled = new double[size];
    first = new double[size];
    second = new double[size];
  }

  /** Starts on the cone's axis. */
  void start(double headSlack, double multiplier) {
    System.arraycopy(cone.start, 0, cone.value, 0, size);
    Arrays.fill(slack, 0);
    Arrays.fill(dual, 0);
    Arrays.fill(slackChange, 0);
    Arrays.fill(dualChange, 0);
    Arrays.fill(cone.multiplier, 0);
    slack[0] = headSlack;
    dual[0] = multiplier;
  }

  /** By how much the slack and an excess fail to balance the cone's value. */
  double residual(double excess) {
    double largest = 0;
    for (int i = 0; i < size; i++) {
      largest = Math.max(largest, Math.abs(residual(i, excess)));
    }
    return largest;
  }

  private double residual(int i, double excess) {
    return cone.value[i] + slack[i] - (i == 0 ? excess : 0);
  }

  /**
   * Finds the scaling, and from it the cone's weight.
   *
   * @param headCompliance how far the excess gives way for each unit of the head's multiplier
   */
  void weigh(double headCompliance) {
    double slackSize = Math.sqrt(determinant(slack));
    double dualSize = Math.sqrt(determinant(dual));
    for (int i = 1; i < size; i++) {
      axis[i] = slack[i] / slackSize - dual[i] / dualSize;
    }
    double length = tailNorm(axis);
    double normalizer =
        Math.sqrt(2 + 2 * Math.max(1, Dense.dot(slack, 0, dual, size) / (slackSize * dualSize)));
    for (int i = 1; i < size; i++) {
      axis[i] = length > 0 ? axis[i] / length : i == 1 ? 1 : 0;
    }
    mean = Math.sqrt(slackSize / dualSize);
    boost = (slack[0] / slackSize + dual[0] / dualSize + length) / normalizer;
    scale(dual, true, scaled);

    double along = mean * mean * boost * boost + COMPLIANCE;
    double against = mean * mean / (boost * boost) + COMPLIANCE;
    double across = 1 / (mean * mean + COMPLIANCE);
    double determinant = along * against + headCompliance * (along + against) / 2;
    cone.setWeights(0, across);
    cone.addWeight(against / (2 * determinant), 1, axis);
    cone.addWeight(along / (2 * determinant), -1, axis);
    cone.addWeight(headCompliance / determinant - across, 0, axis);
  }

  /**
   * Sets the pull that brings the product of slack and multiplier to a target.
   *
   * @param correction how much of the second-order term of the last changes to allow for
   * @param excessChange the change of the excess if the multiplier does not change
   */
  void aim(double target, double correction, double excess, double excessChange) {
    scale(slackChange, false, first);
    scale(dualChange, true, second);
    double head = target - correction * Dense.dot(first, 0, second, size);
    for (int i = 1; i < size; i++) {
      slackChange[i] = -correction * (first[0] * second[i] + second[0] * first[i]);
    }
    // Divides by the scaled point, in the cone's Jordan algebra.
    first[0] = (scaled[0] * head - tailProduct(scaled, slackChange)) / determinant(scaled);
    for (int i = 1; i < size; i++) {
      first[i] = (slackChange[i] - first[0] * scaled[i]) / scaled[0];
    }
    scale(first, true, slackChange);
    for (int i = 0; i < size; i++) {
      slackChange[i] -= slack[i];
      first[i] = residual(i, excess) + slackChange[i] - (i == 0 ? excessChange : 0);
    }
    for (int i = 0; i < size; i++) {
      dualChange[i] = cone.weighted(i, first);
      cone.pull[i] = dual[i] + dualChange[i];
    }
  }

  /** Completes the changes once the step's is known, and gives that of the head's multiplier. */
  double follow() {
    for (int i = 0; i < size; i++) {
      dualChange[i] += cone.weighted(i, cone.change);
    }
    scale(dualChange, true, first);
    scale(first, true, second);
    Dense.addScaled(-1, second, 0, slackChange, size);
    return dualChange[0];
  }

  /** One over the longest step that keeps the slack and the multiplier inside the cone. */
  double rateOfApproach() {
    return Math.max(rateOfApproach(slack, slackChange), rateOfApproach(dual, dualChange));
  }

  /** Minus the least eigenvalue of the change, seen from the point. */
  private double rateOfApproach(double[] point, double[] change) {
    double root = Math.sqrt(determinant(point));
    double head = (point[0] * change[0] - tailProduct(point, change)) / root;
    double shift = (head + change[0]) / (point[0] + root);
    for (int i = 1; i < size; i++) {
      first[i] = change[i] - shift * point[i];
    }
    return (tailNorm(first) - head) / root;
  }

  /** On the cone's surface the terms of the gap cancel, so it cannot be brought below this. */
  double leastGap() {
    return 1e-13 * slack[0] * dual[0];
  }

  double gapAfter(double length) {
    double gap = 0;
    for (int i = 0; i < size; i++) {
      gap += (slack[i] + length * slackChange[i]) * (dual[i] + length * dualChange[i]);
    }
    return gap;
  }

  void advance(double length) {
    Dense.addScaled(length, cone.change, 0, cone.value, size);
    Dense.addScaled(length, slackChange, 0, slack, size);
    Dense.addScaled(length, dualChange, 0, dual, size);
    System.arraycopy(dual, 1, cone.multiplier, 1, size - 1);
  }

  /** Applies the scaling, or its inverse. */
  private void scale(double[] vector, boolean forward, double[] result) {
    double stretch = forward ? boost : 1 / boost;
    double factor = forward ? mean : 1 / mean;
    double radial = tailProduct(axis, vector);
    double along = (vector[0] + radial) / 2 * stretch;
    double against = (vector[0] - radial) / 2 / stretch;
    result[0] = factor * (along + against);
    for (int i = 1; i < size; i++) {
      result[i] = factor * (vector[i] + (along - against - radial) * axis[i]);
    }
  }

  /** Rounding can put a vector on the cone's surface, where the scaling does not exist. */
  private static double determinant(double[] vector) {
    double norm = tailNorm(vector);
    return Math.max(vector[0] - norm, 1e-16 * vector[0]) * (vector[0] + norm);
  }
}
