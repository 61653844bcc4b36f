package dev.saltus.engine.control;

import dev.saltus.engine.run.Termination;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The outcome of a {@link Planner}.
 *
 * @param assessment what the plan did when it was simulated again
 * @param prices null unless the solver converged on a smooth point
 */
public record Solution(
    Termination termination,
    Plan plan,
    Assessment assessment,
    int iterations,
    @Nullable Prices prices,
    List<PenaltyRound> rounds,
    List<String> warnings) {}
