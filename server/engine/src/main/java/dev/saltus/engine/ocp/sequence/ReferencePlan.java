package dev.saltus.engine.ocp.sequence;

import dev.saltus.engine.ocp.problem.Plan;
import org.jspecify.annotations.Nullable;

/**
 * A plan for a simulation to keep to.
 *
 * @param expected the arcs that lead to the plan's states, where they are known
 */
public record ReferencePlan(Plan plan, @Nullable ArcSequence expected) {
  public static ReferencePlan of(Plan plan) {
    return new ReferencePlan(plan, null);
  }

  public static ReferencePlan of(ArcSequence sequence) {
    return new ReferencePlan(sequence.plan(), sequence);
  }
}
