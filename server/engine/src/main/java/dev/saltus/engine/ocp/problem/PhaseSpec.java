package dev.saltus.engine.ocp.problem;

import dev.saltus.engine.ocp.problem.ControlSpec.ConstraintSpec;
import dev.saltus.engine.ocp.problem.GridSpec.FreeLength;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;

/**
 * A stretch of equal intervals with a duration, constraints and bounds of its own, as the user
 * wrote it.
 *
 * @param duration fixed where its bounds are equal
 * @param constraints along its path, and at its end
 * @param inputs by name, the bounds that replace an input's own
 */
public record PhaseSpec(
    String name,
    long intervals,
    FreeLength duration,
    List<ConstraintSpec> constraints,
    Map<String, InputBounds> inputs) {

  /** An absent one stays as it is. */
  public record InputBounds(OptionalDouble min, OptionalDouble max) {}
}
