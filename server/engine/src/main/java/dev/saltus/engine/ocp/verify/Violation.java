package dev.saltus.engine.ocp.verify;

import dev.saltus.engine.run.Words;

/**
 * By how much a constraint is broken, at its worst.
 *
 * @param scaled the amount over the largest of 1 and the magnitudes of the two sides
 */
public record Violation(
    String constraint, double time, double amount, double scaled, boolean soft) {
  /** A constraint that is broken by less, over its scale, holds. */
  public static final double TOLERANCE = 1e-6;

  public boolean exceedsTolerance() {
    return scaled > TOLERANCE;
  }

  /** The worse of two under one name. */
  public Violation or(Violation other) {
    boolean bothBroken = exceedsTolerance() && other.exceedsTolerance();
    return (bothBroken ? other.amount > amount : other.scaled > scaled) ? other : this;
  }

  /** A clause for a message. */
  public String describe() {
    return Words.quote(constraint)
        + " is broken by "
        + Words.number(amount)
        + " at t = "
        + Words.number(time);
  }
}
