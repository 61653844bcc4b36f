package dev.saltus.engine.ode;

/**
 * Notices steps that pass only because they are too short to move a state. Beside a pole, such as
 * that of a root's slope, one unit in the state's last place can change the derivatives by more
 * than their tolerance. Every step that moves it is then rejected, and the run would never end.
 */
final class RoundoffDetector {
  /** Only a step below this share of the run's time can be lost in rounding for long. */
  private static final double TINY = 1e-9;

  private static final int REPEATS = 3;

  /** A step this many times longer has left the pole behind. */
  private static final double CLEAR = 1e3;

  private final boolean[] moved;
  private double rejected;
  private double lastLost;
  private int lost;
  private double floor;

  RoundoffDetector(int states) {
    moved = new boolean[states];
  }

  /** The size below which derivatives must not shorten a step; usually 0. */
  double floor() {
    return floor;
  }

  /** Whether a step is one of those at the floor, which rounding makes a little longer. */
  boolean covers(double size) {
    return size <= 1.5 * floor;
  }

  void reset() {
    rejected = 0;
    lost = 0;
    floor = 0;
  }

  /** An attempt was rejected for its derivatives alone. */
  void noteRejected(double size, double span, double[] from, double[] to) {
    rejected = size < TINY * span ? size : 0;
    for (int i = 0; i < moved.length && rejected > 0; i++) {
      moved[i] = to[i] != from[i];
    }
  }

  void noteAccepted(double size, double[] from, double[] to) {
    if (rejected > 0 && isFrozen(from, to)) {
      lastLost = rejected;
      floor = ++lost < REPEATS ? floor : rejected;
    } else if (size > CLEAR * lastLost) {
      reset();
    }
    rejected = 0;
  }

  private boolean isFrozen(double[] from, double[] to) {
    for (int i = 0; i < moved.length; i++) {
      if (moved[i] && to[i] == from[i]) {
        return true;
      }
    }
    return false;
  }
}
