package dev.saltus.engine.mpc;

import dev.saltus.engine.history.Past;
import dev.saltus.engine.ocp.discrete.DiscreteOutcome;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.verify.Assessment;
import dev.saltus.engine.ocp.verify.Evidence;
import dev.saltus.engine.ocp.verify.Violation;
import dev.saltus.engine.run.Termination;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The answer to a sample.
 *
 * @param evidence null unless a solve of continuous decisions converged
 * @param plan with the states that it expects, if they are known
 * @param assessment null for a plan that was not simulated
 * @param violations those beyond their tolerance, the worst first
 * @param inputs what to apply: the plan's first, or else a fallback, or else none
 * @param warmStart empty where the last one is to stay
 * @param past what the delayed quantities have been, for the next sample
 * @param coldStart why the warm start that came with the sample was not used, or nothing
 */
@SuppressWarnings("ArrayRecordComponent") // Made once, and only handed on.
public record Decision(
    Status status,
    Termination termination,
    @Nullable Evidence evidence,
    double time,
    Plan plan,
    @Nullable Assessment assessment,
    List<Violation> violations,
    int iterations,
    @Nullable DiscreteOutcome search,
    Map<String, Double> inputs,
    byte[] warmStart,
    String coldStart,
    Map<String, Past> past) {

  /** How good a plan is, named and explained as in the schema. */
  public enum Status {
    CONVERGED,
    FEASIBLE,
    UNCHECKED,
    RECOVERING,
    LEAST_VIOLATION,
    UNUSABLE
  }
}
