package dev.saltus.engine.mpc;

import dev.saltus.engine.mpc.Decision.Status;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.verify.Assessment;
import dev.saltus.engine.ocp.verify.Evidence;
import dev.saltus.engine.ocp.verify.Verdict;
import dev.saltus.engine.ocp.verify.Violation;
import dev.saltus.engine.run.Termination;
import dev.saltus.engine.run.Termination.Reason;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A plan that has been simulated.
 *
 * @param ending why the solver that made it stopped
 */
record SimulatedPlan(
    Plan plan, Assessment assessment, Reason ending, Status status, @Nullable Evidence evidence) {
  /** A plan that converged gives way only to one that is better by this share. */
  private static final double CLEARLY_BETTER = 1e-5;

  SimulatedPlan with(@Nullable Evidence found) {
    return new SimulatedPlan(plan, assessment, ending, status, found);
  }

  /** Whether a solver has had its last word on a plan that can be used. */
  boolean isSettled() {
    return status == Status.CONVERGED || (isUsableThoughBroken() && isVerdict(ending));
  }

  private boolean isUsableThoughBroken() {
    return status == Status.RECOVERING || status == Status.LEAST_VIOLATION;
  }

  static boolean isVerdict(Reason ending) {
    return ending == Reason.CONVERGED || ending == Reason.INFEASIBLE;
  }

  /** A solver's failure is no verdict if the time ran out before the others had their turn. */
  SimulatedPlan outOfTime() {
    boolean failed = ending == Reason.STALLED || (ending == Reason.INFEASIBLE && !isSettled());
    return failed ? new SimulatedPlan(plan, assessment, Reason.TIME_LIMIT, status, null) : this;
  }

  /** The better of the two; this one where they are as good. */
  SimulatedPlan or(SimulatedPlan other) {
    if (rank() != other.rank()) {
      return rank() < other.rank() ? this : other;
    }
    boolean feasible = assessment.isFeasible();
    double own = feasible ? assessment.objective() : assessment.infeasibility();
    double others = feasible ? other.assessment.objective() : other.assessment.infeasibility();
    if (isVerdict(ending) == isVerdict(other.ending)) {
      return others < own ? other : this;
    }
    double margin = (feasible ? CLEARLY_BETTER : 0.5) * Math.abs(Math.min(own, others)) + 1e-14;
    return others < own + (isVerdict(ending) ? -margin : margin) ? other : this;
  }

  private int rank() {
    return assessment.isFeasible() ? 0 : isUsableThoughBroken() ? 1 : 2;
  }

  /** Says how the sample ended, given the violations under their present names. */
  Termination termination(int iterations, List<Violation> violations) {
    String after = " after " + iterations + (iterations == 1 ? " iteration" : " iterations");
    List<Violation> hard = violations.stream().filter(violation -> !violation.soft()).toList();
    Termination failure = assessment.failure();
    return switch (status) {
      case CONVERGED ->
          Termination.success(
              ending, "Converged" + after + "." + (evidence == null ? "" : evidence.caveat()));
      case FEASIBLE, UNCHECKED ->
          Termination.success(
              shortOfVerdict(),
              stop() + after + ". The best plan so far is feasible, but may not be optimal.");
      case RECOVERING ->
          isCutShort(ending)
              ? Termination.success(
                  ending,
                  stop()
                      + after
                      + ". The state already breaks a constraint, and so does the best plan so far:  "
                      + Verdict.list(hard))
              : Termination.success(
                  Reason.INFEASIBLE,
                  "The state already breaks a constraint, and the plan does what it can to bring it"
                      + " back: "
                      + Verdict.list(hard));
      case LEAST_VIOLATION ->
          isCutShort(ending)
              ? Termination.success(
                  ending,
                  stop()
                      + after
                      + ", and no plan was found that holds the constraints. In the best so far, "
                      + Verdict.list(hard))
              : Termination.success(
                  Reason.INFEASIBLE,
                  "No plan was found that holds the constraints, so this one breaks them least: "
                      + Verdict.list(hard));
      case UNUSABLE -> {
        if (failure != null && failure.reason() == Reason.TIME_LIMIT) {
          yield Termination.failure(
              Reason.TIME_LIMIT, "The time ran out" + after + ", before a plan was checked.");
        }
        if (failure != null && isCutShort(ending)) {
          yield Termination.failure(
              ending,
              stop() + after + ". The best plan so far cannot be simulated. " + failure.detail());
        }
        if (failure != null) {
          yield Termination.failure(
              failure.reason(), "No plan was found that can be simulated. " + failure.detail());
        }
        if (ending == Reason.UNBOUNDED) {
          yield Termination.failure(
              ending, "The objective is unbounded: bound each input, or give it a cost.");
        }
        yield ending == Reason.INFEASIBLE
            ? Termination.failure(
                ending,
                "No plan was found that holds the constraints. In the one that breaks them least, "
                    + Verdict.list(hard))
            : Termination.failure(
                shortOfVerdict(),
                stop() + after + ". The best plan so far is not feasible: " + Verdict.list(hard));
      }
    };
  }

  private Reason shortOfVerdict() {
    return isCutShort(ending) || ending == Reason.COMPLETED ? ending : Reason.STALLED;
  }

  static boolean isCutShort(Reason ending) {
    return ending == Reason.TIME_LIMIT || ending == Reason.ITERATION_LIMIT;
  }

  private String stop() {
    return switch (ending) {
      case TIME_LIMIT -> "The time ran out";
      case ITERATION_LIMIT -> "Not converged";
      case COMPLETED -> "The search ended";
      default -> "The solver could make no more progress";
    };
  }
}
