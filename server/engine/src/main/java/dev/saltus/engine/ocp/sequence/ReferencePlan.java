package dev.saltus.engine.ocp.sequence;

import dev.saltus.engine.ocp.problem.Plan;
import java.util.List;

/**
 * A plan for a simulation to keep to.
 *
 * @param events by node, how many have fired before the plan's state there; empty if not known
 */
public record ReferencePlan(Plan plan, List<Integer> events) {
  public static ReferencePlan of(Plan plan) {
    return new ReferencePlan(plan, List.of());
  }
}
