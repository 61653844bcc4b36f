package dev.saltus.engine.nlp;

/**
 * The Levenberg-Marquardt term: it rises where steps fail, and fades where they keep their promise.
 */
final class Damping {
  private static final double LEAST = 1e-10;
  private static final double MOST = 1e8;

  /** For a start without multipliers, whose Hessian says little. */
  private static final double CAUTIOUS = 0.1;

  /** Where the first linearisation cannot hold its bounds, a bold step towards them is a trap. */
  private static final double WARY = 100;

  private double value;
  private boolean recentlyShort;

  double value() {
    return value;
  }

  void reset(boolean cautious) {
    value = cautious ? CAUTIOUS : LEAST;
    recentlyShort = false;
  }

  /** Says whether that changed anything. */
  boolean beWary() {
    boolean bold = value < WARY;
    value = Math.max(value, WARY);
    return bold;
  }

  /** After a step that was of no use. Says whether more damping could still help. */
  boolean afterFailure(double used, boolean ledDownhill) {
    value = ledDownhill ? Math.max(100 * used, 1e-2) : Math.max(10 * used, 1e-6);
    return used < MOST;
  }

  /**
   * After a step of which only a fraction was good.
   *
   * @param curvature that which the model had along the step, in the damping's units
   */
  void afterShortStep(double used, double fraction, double curvature) {
    // With this much, the model would have stopped where the search did.
    double matching = curvature * (1 / fraction - 1);
    value =
        Math.max(
            Math.min(2 * used, 2 * value / fraction), Math.min(matching, 1e3 * used + CAUTIOUS));
    recentlyShort = true;
  }

  /** After a whole step that gave a share of what it promised to first order. */
  void afterWholeStep(double achieved, boolean convergesFast) {
    if (achieved > 0.2) {
      value = Math.max(LEAST, value / (convergesFast ? 100 : recentlyShort ? 3 : 10));
    }
    recentlyShort &= achieved < 0.45;
  }
}
