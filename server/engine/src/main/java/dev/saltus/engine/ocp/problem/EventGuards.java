package dev.saltus.engine.ocp.problem;

import dev.saltus.engine.expression.Differentiator;
import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import dev.saltus.engine.model.Event;
import dev.saltus.engine.model.Plant;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/** The conditions of events as functions with slopes, which an optimiser can steer by. */
public final class EventGuards {
  /** A guard stays this share of its size away from firing: more than integration errs by. */
  private static final double MARGIN = 1e-7;

  /**
   * An event that the motion of the states sets off.
   *
   * @param event its index in the plant
   * @param depth zero where it fires, and negative before
   * @param repels whether firing takes the plant out of the condition, so that it is never inside
   */
  public record Steerable(int event, Node depth, boolean repels) {}

  private EventGuards() {}

  /** Those of a problem whose events are located, without the ones that must never fire. */
  public static List<Steerable> of(ControlProblem problem) {
    Plant plant = problem.plant();
    Graph graph = plant.graph();
    int[] moving =
        IntStream.range(0, plant.stateCount() + plant.algebraicCount())
            .filter(i -> i >= plant.stateCount() || !plant.laws().get(i).is(0))
            .map(i -> Plant.FIRST_STATE_SLOT + i)
            .toArray();
    // The nodes of a phase, or those that a dead time counts, cannot follow an event.
    boolean isSteerable =
        problem.integrator().locates(plant)
            && problem.finiteDelays().isEmpty()
            && (problem.grid().phases().isEmpty() || problem.grid().kind() == Grid.Kind.FIXED);
    List<Steerable> found = new ArrayList<>();
    for (int e = 0; e < plant.events().size() && isSteerable; e++) {
      Event event = plant.events().get(e);
      Node depth = depth(graph, event.condition(), true);
      Event.Transition change = event.transition();
      if (change.to() != change.from()
          && change.from() == Event.ANY_MODE
          && event.reset().isEmpty()) {
        Node isThere =
            graph.apply(Op.EQUAL, graph.variable(change.slot()), graph.constant(change.to()));
        depth = graph.select(isThere, graph.constant(-1), depth);
      }
      if (!problem.mustNotFire(event)
          && event.clock() == null
          && !Differentiator.gradients(graph, List.of(depth), moving).get(0).isEmpty()) {
        found.add(new Steerable(e, depth, repels(plant, event, depth)));
      }
    }
    return found;
  }

  /** It ends the run, leaves the mode, or resets what the guard or the guard's rate reads. */
  private static boolean repels(Plant plant, Event event, Node depth) {
    BitSet guarded = depth.slots();
    BitSet read = depth.slots();
    for (int i = 0; i < plant.stateCount(); i++) {
      if (guarded.get(Plant.FIRST_STATE_SLOT + i)) {
        read.or(plant.laws().get(i).slots());
      }
    }
    return event.effect() == Event.Effect.STOP
        || (event.transition().to() != Event.ANY_MODE
            && event.transition().to() != event.transition().from())
        || IntStream.range(0, event.reset().size())
            .map(i -> Plant.FIRST_STATE_SLOT + i)
            .filter(read::get)
            .anyMatch(
                slot ->
                    !event
                        .reset()
                        .get(slot - Plant.FIRST_STATE_SLOT)
                        .equals(plant.graph().variable(slot)));
  }

  /** A function that is positive wherever a condition has, or nearly has, a truth value. */
  static Node depth(Graph graph, Node condition, boolean truth) {
    return switch (condition.op()) {
      case NOT -> depth(graph, condition.argument(0), !truth);
      case AND, OR ->
          graph.apply(
              (condition.op() == Op.AND) == truth ? Op.MIN : Op.MAX,
              depth(graph, condition.argument(0), truth),
              depth(graph, condition.argument(1), truth));
      case GREATER, AT_LEAST -> {
        Node above = condition.argument(truth ? 0 : 1);
        Node below = condition.argument(truth ? 1 : 0);
        Node size = graph.apply(Op.SQRT, graph.add(graph.constant(1), graph.square(below)));
        yield graph.add(graph.subtract(above, below), graph.multiply(MARGIN, size));
      }
      case SELECT ->
          graph.select(
              condition.argument(0),
              depth(graph, condition.argument(1), truth),
              depth(graph, condition.argument(2), truth));
      default ->
          graph.select(condition, graph.constant(truth ? 1 : -1), graph.constant(truth ? -1 : 1));
    };
  }
}
