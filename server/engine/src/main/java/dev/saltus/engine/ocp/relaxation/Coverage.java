package dev.saltus.engine.ocp.relaxation;

import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import dev.saltus.engine.hybrid.Flow;
import dev.saltus.engine.hybrid.FlowListener;
import dev.saltus.engine.model.Event;
import dev.saltus.engine.model.HybridSystem;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.model.Smoothing;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Words;
import java.util.BitSet;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Finds the events, modes and branches of a model that none of a search's plans reached. Nothing
 * that was found speaks for or against the plans that would reach them.
 */
public final class Coverage implements FlowListener {
  private static final int MOST_NAMED = 6;

  /** A state that comes this near to a switch, over its farthest distance, has reached it. */
  private static final double TOUCH = 1e-6;

  private final ControlProblem problem;
  private final Plant plant;
  private final List<Node> switches;
  private final Flow flow;
  private final double[] distances;
  private final double[] least;
  private final double[] greatest;
  private final BitSet fired = new BitSet();
  private final Set<String> entered = new HashSet<>();

  private Coverage(ControlProblem problem, List<Node> switches) {
    this.problem = problem;
    this.switches = switches;
    plant = problem.plant();
    List<Node> outputs =
        switches.stream()
            .map(node -> plant.graph().subtract(node.argument(0), other(node)))
            .toList();
    HybridSystem.Additions additions = new HybridSystem.Additions(List.of(), outputs, List.of());
    flow =
        Flow.of(
            problem.integrator().compile(plant, additions, problem.compiler),
            problem.integrator(),
            0);
    distances = new double[outputs.size()];
    least = switches.stream().mapToDouble(node -> Double.POSITIVE_INFINITY).toArray();
    greatest = switches.stream().mapToDouble(node -> Double.NEGATIVE_INFINITY).toArray();
  }

  /** The sentence that names them, if there are any. The plans are simulated in their order. */
  public static Optional<String> warning(
      ControlProblem problem, RuntimeParameters runtime, List<Plan> plans, Budget budget) {
    List<Node> switches = branches(problem);
    if (switches.isEmpty() && problem.plant().events().isEmpty()) {
      return Optional.empty();
    }
    Coverage coverage = new Coverage(problem, switches);
    List<String> unreached = List.of();
    for (Plan plan : plans) {
      coverage.simulate(runtime, plan, budget);
      unreached = coverage.unreached();
      if (unreached.isEmpty() || budget.isSpent()) {
        return Optional.empty();
      }
    }
    int unnamed = unreached.size() - MOST_NAMED;
    return unreached.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "No attempt reached "
                + String.join(", ", unreached.subList(0, Math.min(MOST_NAMED, unreached.size())))
                + (unnamed > 0 ? " and " + unnamed + " more" : "")
                + ". If a better plan may lie there, give a 'guess' that does.");
  }

  /** An {@code abs} hides nothing, and nor does a switch that keeps a function in its domain. */
  private static List<Node> branches(ControlProblem problem) {
    if (Node.inOrder(problem.plant().laws()).stream().noneMatch(node -> node.op().isSwitch())) {
      return List.of();
    }
    Set<Integer> decided =
        Set.copyOf(
            problem.controls().stream().map(control -> control.channel.valueSlot()).toList());
    return new Smoothing(problem.plant(), problem.plant().laws(), decided)
        .switches().stream()
            .filter(node -> node.op() != Op.ABS && isSteered(problem, node))
            .toList();
  }

  /** Whether more than the time decides it. */
  private static boolean isSteered(ControlProblem problem, Node node) {
    return node.slots().stream()
        .anyMatch(slot -> slot != Plant.TIME_SLOT && problem.isDecidedSlot(slot));
  }

  private Node other(Node choice) {
    return choice.arguments().size() > 1 ? choice.argument(1) : plant.graph().constant(0);
  }

  private void simulate(RuntimeParameters runtime, Plan plan, Budget budget) {
    flow.setBudget(budget);
    try {
      runtime.simulate(flow, plan, this);
    } catch (NumericalFailure undefined) {
      // What it reached until then counts.
    }
  }

  @Override
  public void stepped(double start, double end) {
    readDistances();
  }

  @Override
  public void settled() {
    plant.events().stream()
        .map(Event::transition)
        .forEach(change -> entered.add(change.nameOf((int) flow.get(change.slot()))));
    readDistances();
  }

  private void readDistances() {
    flow.outputs(distances);
    for (int s = 0; s < distances.length; s++) {
      least[s] = distances[s] < least[s] ? distances[s] : least[s];
      greatest[s] = distances[s] > greatest[s] ? distances[s] : greatest[s];
    }
  }

  @Override
  public void fired(int event) {
    fired.set(event);
    Event.Transition change = plant.events().get(event).transition();
    entered.add(change.nameOf(change.from()));
    entered.add(change.nameOf(change.to()));
  }

  /** An event out of a mode that was not reached, or into one, goes without saying. */
  private List<String> unreached() {
    Set<String> names = new LinkedHashSet<>();
    for (int e = 0; e < plant.events().size(); e++) {
      Event event = plant.events().get(e);
      Event.Transition change = event.transition();
      if (fired.get(e) || problem.mustNotFire(event) || event.clock() != null) {
        continue;
      }
      if (change.to() != Event.ANY_MODE && !entered.contains(change.nameOf(change.to()))) {
        names.add("the mode " + Words.quote(change.nameOf(change.to())));
      } else if ((change.from() == Event.ANY_MODE || entered.contains(change.nameOf(change.from())))
          && isSteered(problem, event.condition())) {
        names.add("the event " + Words.quote(event.name()));
      }
    }
    IntStream.range(0, distances.length)
        .filter(s -> least[s] <= greatest[s])
        .filter(s -> least[s] > TOUCH * greatest[s] || greatest[s] < TOUCH * least[s])
        .mapToObj(this::describeFarSide)
        .forEach(names::add);
    return List.copyOf(names);
  }

  private String describeFarSide(int s) {
    Node choice = switches.get(s);
    boolean isBelow = least[s] > 0;
    Node left = choice.argument(0);
    Node right = other(choice);
    boolean mirrored = !problem.isDecided(left);
    return "the branch where "
        + Words.brief(
            plant.print(mirrored ? right : left)
                + (isBelow != mirrored ? " < " : " > ")
                + plant.print(mirrored ? left : right));
  }
}
