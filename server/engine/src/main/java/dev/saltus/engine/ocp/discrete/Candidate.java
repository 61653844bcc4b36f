package dev.saltus.engine.ocp.discrete;

/**
 * Choices that have been evaluated.
 *
 * @param variables the optimiser's, by stage
 * @param violation 0 for a feasible plan
 * @param isSettled whether the continuous decisions, if there are any, were solved to a verdict
 */
@SuppressWarnings("ArrayRecordComponent")
record Candidate(
    int[] choices, double[][] variables, double objective, double violation, boolean isSettled) {

  /** Two numbers that differ by less than this share are the same. */
  private static final double SAME = 1e-12;

  boolean isFeasible() {
    return violation == 0;
  }

  boolean beats(Candidate other) {
    return isBetter(violation, objective, other.violation, other.objective);
  }

  /** Whether the first plan breaks the constraints less, or no more and at a lower cost. */
  static boolean isBetter(double violation, double cost, double otherViolation, double otherCost) {
    return violation < otherViolation * (1 - SAME)
        || (violation <= otherViolation && cost < otherCost - SAME * Math.abs(otherCost));
  }
}
