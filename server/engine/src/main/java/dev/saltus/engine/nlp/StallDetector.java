package dev.saltus.engine.nlp;

/**
 * Watches how fast a solve gets on, to tell when it needs better curvature and when it is stuck.
 */
final class StallDetector {
  private static final int MOST_TINY_STEPS = 4;
  private static final int MOST_CREEPING_STEPS = 15;

  /** The last step's promised decrease over that of the one before; 1 after a short step. */
  double rate;

  /** The steps so far that gained less than a digit. */
  int slowSteps;

  private double lastDecrease;
  private double markResidual;
  private int tinySteps;
  private int creepingSteps;

  void reset() {
    rate = 1;
    slowSteps = 0;
    tinySteps = 0;
    creepingSteps = 0;
    lastDecrease = Double.POSITIVE_INFINITY;
    markResidual = Double.POSITIVE_INFINITY;
  }

  /**
   * Takes in a step.
   *
   * @param length how far it went, over the scales
   * @param lostInNoise whether its gain is too small to measure
   */
  void note(
      double fraction, double predicted, double length, double residual, boolean lostInNoise) {
    rate = fraction < 1 ? 1 : Math.abs(predicted) / lastDecrease;
    lastDecrease = Math.abs(predicted);
    slowSteps += rate > 0.1 ? 1 : 0;
    boolean noNearer = residual > markResidual / 2;
    tinySteps = length < 1e-9 || (lostInNoise && noNearer) ? tinySteps + 1 : 0;
    boolean creeps = noNearer && (length < 1e-3 || lostInNoise);
    creepingSteps = creeps ? creepingSteps + 1 : Math.max(0, creepingSteps - 2);
    markResidual = creeps ? markResidual : residual;
  }

  boolean isStuck() {
    return tinySteps > MOST_TINY_STEPS || creepingSteps > MOST_CREEPING_STEPS;
  }
}
