package dev.saltus.engine.ocp.verify;

import dev.saltus.engine.nlp.Sqp;

/**
 * Why a plan is called a local optimum.
 *
 * @param descent a bound on the share of the objective that the linearised problem can still gain;
 *     NaN where the grounds do not rest on slopes
 */
public record Evidence(Grounds grounds, double descent) {
  /** What was shown, named and explained as in the schema. All but the first are weaker. */
  public enum Grounds {
    STATIONARY,
    NEARLY_STATIONARY,
    ON_A_SWITCH,
    PENALTY_ROUNDS
  }

  /** That of a solve which has converged. */
  public static Evidence of(Sqp sqp) {
    return new Evidence(
        sqp.endedInStall() ? Grounds.NEARLY_STATIONARY : Grounds.STATIONARY, sqp.descent());
  }

  /** A sentence to append that names weaker grounds, or nothing. */
  public String caveat() {
    String weaker = " The grounds are weaker than usual: ";
    return switch (grounds) {
      case STATIONARY -> "";
      case NEARLY_STATIONARY ->
          weaker + "no step improves the plan, but it is optimal only within ten tolerances.";
      case ON_A_SWITCH ->
          weaker + "the plan rests on a switch, and the other sides that were tried are no better.";
      case PENALTY_ROUNDS ->
          weaker
              + "the last round of the penalty did not converge, but agrees with an earlier one that did.";
    };
  }
}
