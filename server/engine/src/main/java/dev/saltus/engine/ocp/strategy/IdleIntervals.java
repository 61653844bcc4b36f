package dev.saltus.engine.ocp.strategy;

import static java.util.Comparator.comparingDouble;
import static java.util.stream.Collectors.toCollection;

import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Grid;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Finds a use for an interval of free length that has shrunk to its least. No slope leads there.
 */
final class IdleIntervals {

  private IdleIntervals() {}

  /**
   * A plan that drops an idle interval and halves the longest instead. Inputs that are linear, or
   * bounded interval by interval, give each interval a role of its own, so those stay.
   */
  static Optional<Plan> moved(ControlProblem problem, RuntimeParameters runtime, Plan plan) {
    Grid grid = problem.grid();
    if (grid.kind() != Grid.Kind.FREE_LENGTHS
        || !grid.phases().isEmpty()
        || !areIntervalsAlike(problem, runtime)) {
      return Optional.empty();
    }
    IntToDoubleFunction length = k -> plan.nodes[k + 1] - plan.nodes[k];
    List<Integer> order =
        IntStream.range(0, grid.intervals()).boxed().collect(toCollection(ArrayList::new));
    Integer idle = Collections.min(order, comparingDouble(length::applyAsDouble));
    Integer longest = Collections.max(order, comparingDouble(length::applyAsDouble));
    double least = grid.min(0) + Thresholds.IDLE_LENGTH * length.applyAsDouble(longest);
    if (length.applyAsDouble(idle) > least || length.applyAsDouble(longest) < 2 * least) {
      return Optional.empty();
    }
    order.remove(idle);
    order.add(order.indexOf(longest), longest);
    Plan moved = plan.withoutStates();
    for (int k = 0; k < order.size(); k++) {
      int source = order.get(k);
      moved.nodes[k + 1] =
          moved.nodes[k] + length.applyAsDouble(source) / (source == longest ? 2 : 1);
      for (int c = 0; c < moved.inputs.length; c++) {
        moved.inputs[c][k] = plan.inputs[c][source];
      }
    }
    return Optional.of(moved);
  }

  private static boolean areIntervalsAlike(ControlProblem problem, RuntimeParameters runtime) {
    for (int c = 0; c < problem.controls().size(); c++) {
      for (int k = 0; k < problem.grid().intervals(); k++) {
        if (problem.controls().get(c).isLinear()
            || runtime.lowerBound(c, k) != runtime.lowerBound(c, 0)
            || runtime.upperBound(c, k) != runtime.upperBound(c, 0)) {
          return false;
        }
      }
    }
    return true;
  }
}
