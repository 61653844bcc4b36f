package dev.saltus.engine.qp;

import static dev.saltus.engine.qp.Cone.tailNorm;
import static dev.saltus.engine.qp.Cone.tailProduct;
import static dev.saltus.engine.qp.StagedQp.COMPLIANCE;

import dev.saltus.engine.linalg.Dense;

/**
 * Where the active-set method takes a {@link Cone} to be. At the tip, each entry of the tail is
 * held at zero. Elsewhere the norm is smooth, and is followed by Newton's method.
 */
final class ConeFace {
  /** A tail's multiplier that is this close to its norm's slope, over its size, is that slope. */
  private static final double ALIGNED = 1e-9;

  private final Cone cone;
  private final double[] direction;
  private boolean atTip;

  ConeFace(Cone cone) {
    this.cone = cone;
    direction = new double[cone.size];
  }

  /** At the tip the tail's multiplier has room to spare, and the tail itself has none. */
  void guess(double multiplier) {
    atTip = multiplier - tailNorm(cone.multiplier) > tailNorm(cone.value);
  }

  /** The side's value on this face. */
  double value() {
    return cone.value[0] + (atTip ? 0 : tailNorm(cone.value));
  }

  /** Sets the cone's weight from that of its side, and from the curvature of the norm. */
  void weigh(double weight, double multiplier) {
    if (atTip) {
      cone.setWeights(weight, 1 / COMPLIANCE);
      return;
    }
    // A tail that has just left the tip has no direction but that of its multiplier.
    for (int i = 1; i < cone.size; i++) {
      direction[i] = cone.value[i] + COMPLIANCE * cone.multiplier[i];
    }
    double radius = tailNorm(direction);
    for (int i = 1; i < cone.size; i++) {
      direction[i] = radius > 0 ? direction[i] / radius : 0;
    }
    double curvature = multiplier > 0 ? Math.min(multiplier / radius, 1 / COMPLIANCE) : 0;
    cone.setWeights(0, curvature);
    cone.addWeight(-curvature, 0, direction);
    cone.addWeight(weight, 1, direction);
  }

  /** Sets the cone's pull where its side's multiplier is a base plus a weight times its value. */
  void pull(double base, double weight) {
    double pull =
        base + weight * (cone.value[0] + (atTip ? 0 : tailProduct(direction, cone.value)));
    cone.pull[0] = pull;
    for (int i = 1; i < cone.size; i++) {
      cone.pull[i] = atTip ? cone.multiplier[i] + cone.value[i] / COMPLIANCE : pull * direction[i];
    }
  }

  /** Takes the Newton step, and gives the side's new multiplier. */
  double advance() {
    Dense.addScaled(1, cone.change, 0, cone.value, cone.size);
    for (int i = 1; i < cone.size; i++) {
      cone.multiplier[i] = cone.pull[i] + cone.weighted(i, cone.change);
    }
    return cone.pull[0] + cone.weighted(0, cone.change);
  }

  /** Whether the tail and its multiplier agree, to a tolerance on the tail. */
  boolean isSettled(double multiplier, double tolerance) {
    double radius = tailNorm(cone.value);
    double error = 0;
    for (int i = 1; i < cone.size && radius > tolerance && multiplier > 0; i++) {
      double slope = atTip ? 0 : cone.multiplier[i] / multiplier;
      error = Math.max(error, Math.abs(cone.value[i] - radius * slope));
    }
    return error <= Math.max(tolerance, ALIGNED * radius);
  }

  /** Moves to the tip or away from it where the last step calls for that, and says if it did. */
  boolean correct(double multiplier, double tolerance) {
    boolean before = atTip;
    atTip =
        atTip
            ? tailNorm(cone.multiplier) <= multiplier * (1 + ALIGNED)
            : multiplier > 0 && tailProduct(direction, cone.value) < -tolerance;
    return atTip != before;
  }
}
