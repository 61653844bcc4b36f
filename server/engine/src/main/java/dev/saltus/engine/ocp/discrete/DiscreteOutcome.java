package dev.saltus.engine.ocp.discrete;

import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.run.Termination.Reason;

/**
 * The end of a {@link DiscreteSearch}, not yet checked by a replay.
 *
 * @param plan the best, or else the one that breaks the constraints least; its discrete inputs are
 *     at their values either way
 * @param objective as a minimisation; NaN if the plan could not be simulated
 * @param relaxedObjective NaN unless the relaxation of the whole problem was solved
 */
public record DiscreteOutcome(
    Plan plan,
    double objective,
    boolean isFeasible,
    Ending ending,
    boolean isProvenOptimal,
    SearchBounds bounds,
    double relaxedObjective,
    int iterations) {

  /** Why a search ended. */
  public enum Ending {
    FINISHED,
    NODE_LIMIT,
    ITERATION_LIMIT,
    TIME_LIMIT
  }

  public boolean isProvenInfeasible() {
    return !isFeasible && bounds.boundIsProven() && bounds.bound() == Double.POSITIVE_INFINITY;
  }

  /** The ending in a result's words, for a search that was asked to close a gap. */
  public Reason reason(double gap) {
    if (isProvenOptimal || bounds.gap() <= gap) {
      return Reason.CONVERGED;
    }
    return switch (ending) {
      case FINISHED -> isFeasible ? Reason.COMPLETED : Reason.INFEASIBLE;
      case TIME_LIMIT -> Reason.TIME_LIMIT;
      case NODE_LIMIT, ITERATION_LIMIT -> Reason.ITERATION_LIMIT;
    };
  }
}
