package dev.saltus.engine.hybrid;

/** A quantity whose range says for how long a {@link Regime} holds. */
public record Indicator(Kind kind, int surface) {
  public static final Indicator TIME = new Indicator(Kind.TIME, 0);

  /** What is read. */
  public enum Kind {
    /** A surface's switching function. */
    DISTANCE,
    /** The rate of that function, which is zero where the state grazes the surface. */
    VELOCITY,
    /** The share of the upper side in a sliding mix. */
    WEIGHT,
    TIME
  }
}
