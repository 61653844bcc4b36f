package dev.saltus.engine.nlp;

/**
 * Tells a least violation from a start so far from feasible that its steps gain next to nothing, as
 * where the time is a thousandth of what is needed. There, undamped steps are long and gain ever
 * more.
 */
final class Plateau {
  /** A step is long if it moves some variable by this share of its scale. */
  private static final double LONG = 0.01;

  /** A gain can fall once or twice while the scales catch up. */
  private static final int MOST_SETBACKS = 2;

  private boolean entered;
  private double greatestGain;
  private int setbacks;

  void reset() {
    entered = false;
    greatestGain = 0;
    setbacks = 0;
  }

  /** Whether the solve has met a step that gains next to nothing. */
  boolean isEntered() {
    return entered;
  }

  void enter() {
    entered = true;
  }

  /** Whether such a step is worth taking all the same. */
  boolean leadsOn(double gain, double noise, double length) {
    setbacks += gain > greatestGain ? 0 : 1;
    greatestGain = Math.max(greatestGain, gain);
    return length >= LONG && gain > noise && setbacks <= MOST_SETBACKS;
  }
}
