package dev.saltus.engine.ocp.strategy;

import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.verify.Assessment;
import dev.saltus.engine.ocp.verify.ConstraintMultipliers;
import dev.saltus.engine.ocp.verify.Evidence;
import dev.saltus.engine.run.Termination;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The outcome of a {@link Planner}.
 *
 * @param assessment what the plan did when it was simulated again
 * @param evidence null unless it converged
 * @param multipliers null unless the solver converged on a smooth point
 */
public record Solution(
    Termination termination,
    Plan plan,
    Assessment assessment,
    int iterations,
    @Nullable Evidence evidence,
    @Nullable ConstraintMultipliers multipliers,
    List<PenaltyRound> rounds,
    List<String> warnings) {
  public Solution warnedOf(String warning) {
    List<String> more = Stream.concat(warnings.stream(), Stream.of(warning)).toList();
    return new Solution(
        termination, plan, assessment, iterations, evidence, multipliers, rounds, more);
  }
}
