package dev.saltus.engine.ocp.discrete.problem;

import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import dev.saltus.engine.model.Channel;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Grid;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import java.nio.IntBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * What can be proved about a problem from its expressions, at the present values of its parameters.
 * It follows the composition rules of convex analysis, so it may miss convexity but never invents
 * it.
 */
public final class ConvexityAnalysis {
  private static final int CONVEX = 1;
  private static final int CONCAVE = 2;
  private static final int AFFINE = CONVEX | CONCAVE;

  /** Affine because no decision changes it. */
  private static final int GIVEN = AFFINE | 4;

  /** Whether a local optimum with the discrete inputs relaxed to their ranges is the global one. */
  public final boolean isConvex;

  /** Whether that holds once the discrete inputs are chosen. */
  public final boolean isConvexGivenChoices;

  private final ControlProblem problem;
  private final ExpressionRoles roles;
  private final DiscreteRules rules;
  private final Map<Integer, Interval> variables = new HashMap<>();
  private final Map<Node, Interval> ranges;

  /** By the choices of an interval: the least of its sum and of its integrand. */
  private final Map<IntBuffer, double[]> leastTerms = new HashMap<>();

  private final Map<Node, Integer> bends = new HashMap<>();
  private final boolean smoothed;

  public ConvexityAnalysis(DiscreteRules rules, RuntimeParameters runtime) {
    this.rules = rules;
    problem = rules.problem;
    roles = rules.roles;
    smoothed = problem.integrator().steepness() > 0;
    Plant plant = problem.plant();
    plant.parameterSlots().values().forEach(s -> variables.put(s, Interval.of(runtime.get(s))));
    BitSet decided = new BitSet();
    decided.set(
        Plant.FIRST_STATE_SLOT,
        Plant.FIRST_STATE_SLOT + plant.stateCount() + plant.algebraicCount());
    for (int i = 0; i < problem.unknowns().size(); i++) {
      decided.set(problem.unknownSlot(i));
      variables.remove(problem.unknownSlot(i));
    }
    List<Channel> free = plant.inputs().stream().filter(Channel::isFree).toList();
    for (int c = 0; c < free.size(); c++) {
      Channel channel = free.get(c);
      decided.set(channel.valueSlot(), channel.valueSlot() + (channel.isRamp() ? 2 : 1));
      variables.put(channel.valueSlot(), channel.isRamp() ? Interval.ALL : range(runtime, c));
    }
    ranges = rangesOf(roles.order, variables);
    isConvex = isConvexIn(decided);
    rules.inputs.forEach(input -> decided.clear(input.slot));
    isConvexGivenChoices = isConvex || isConvexIn(decided);
  }

  private static Map<Node, Interval> rangesOf(List<Node> order, Map<Integer, Interval> variables) {
    Map<Node, Interval> found = new HashMap<>();
    for (Node node : order) {
      found.put(
          node,
          switch (node.op()) {
            case CONSTANT -> Interval.of(node.value());
            case VARIABLE -> variables.getOrDefault(node.slot(), Interval.ALL);
            default -> Interval.of(node, argument -> found.getOrDefault(argument, Interval.ALL));
          });
    }
    return found;
  }

  private Interval range(RuntimeParameters runtime, int control) {
    Interval range = Interval.of(runtime.lowerBound(control, 0));
    for (int k = 0; k < problem.grid().intervals(); k++) {
      range =
          range.or(new Interval(runtime.lowerBound(control, k), runtime.upperBound(control, k)));
    }
    return range;
  }

  private Interval range(Node node) {
    return ranges.getOrDefault(node, Interval.ALL);
  }

  /** No plan costs less from a node on; minus infinity where nothing is known. */
  public double leastCostFrom(int node) {
    Grid grid = problem.grid();
    if (node == grid.intervals()) {
      return 0;
    }
    double rate = Math.min(0, range(roles.integral).min());
    if (smoothed || (rate < 0 && grid.kind() != Grid.Kind.FIXED)) {
      return Double.NEGATIVE_INFINITY;
    }
    return range(roles.terminal).min()
        + Math.min(0, range(roles.sum).min()) * (grid.intervals() - node)
        + rate * (grid.end() - grid.node(node));
  }

  /** No plan with these choices costs less, whatever its states and its other decisions. */
  public double leastCostOf(int[] choices) {
    Grid grid = problem.grid();
    if (smoothed || grid.kind() != Grid.Kind.FIXED || problem.canStop()) {
      return leastCostFrom(0);
    }
    double least = range(roles.terminal).min();
    for (int k = 0; k < grid.intervals(); k++) {
      int[] own = Arrays.copyOfRange(choices, rules.cell(k, 0), rules.cell(k + 1, 0));
      double[] terms = leastTerms.computeIfAbsent(IntBuffer.wrap(own), this::leastTermsOf);
      least += terms[0] + terms[1] * grid.length(k);
    }
    return least;
  }

  private double[] leastTermsOf(IntBuffer choices) {
    Map<Integer, Interval> fixed = new HashMap<>(variables);
    for (int i = 0; i < rules.inputs.size(); i++) {
      DiscreteInput input = rules.inputs.get(i);
      fixed.put(input.slot, Interval.of(input.values[choices.get(i)]));
    }
    List<Node> terms = List.of(roles.sum, roles.integral);
    Map<Node, Interval> found = rangesOf(Node.inOrder(terms), fixed);
    return terms.stream()
        .mapToDouble(term -> found.getOrDefault(term, Interval.ALL).min())
        .toArray();
  }

  private boolean isConvexIn(BitSet decided) {
    if (smoothed
        || problem.grid().kind() != Grid.Kind.FIXED
        || !problem.plant().events().isEmpty()) {
      return false;
    }
    for (Node node : roles.order) {
      boolean given =
          decided.get(node.firstSlotRead(), node.firstSlotRead() + node.slotsRead()).isEmpty()
              && node.arguments().stream().allMatch(argument -> is(argument, GIVEN));
      bends.put(node, given ? GIVEN : bend(node) & AFFINE);
    }
    return roles.dynamics.stream().allMatch(node -> is(node, AFFINE))
        && roles.costs().stream().allMatch(node -> is(node, CONVEX))
        && roles.excesses.stream().allMatch(node -> is(node, CONVEX));
  }

  private int bend(Node node) {
    if (node.op() == Op.VARIABLE) {
      return AFFINE;
    }
    Node a = node.argument(0);
    Node b = node.argument(node.arguments().size() - 1);
    return switch (node.op()) {
      case ADD -> of(a) & of(b);
      case SUBTRACT -> of(a) & flipped(of(b));
      case NEGATE -> flipped(of(a));
      case MULTIPLY -> product(a, b) | product(b, a);
      case DIVIDE -> is(b, GIVEN) ? scaled(of(a), b) : 0;
      case POW -> isConvexPower(a, b) ? CONVEX : 0;
      case ABS -> is(a, AFFINE) ? CONVEX : 0;
      case EXP -> of(a) & CONVEX;
      case MAX -> of(a) & of(b) & CONVEX;
      case MIN -> of(a) & of(b) & CONCAVE;
      case SELECT -> is(a, GIVEN) ? of(node.argument(1)) & of(b) : 0;
      default -> 0;
    };
  }

  /** Knows {@code q*x}, {@code x*x} and {@code (q*x)*x}. */
  private int product(Node factor, Node other) {
    if (is(factor, GIVEN)) {
      return scaled(of(other), factor);
    }
    for (int side = 0; side < 2 && factor.op() == Op.MULTIPLY && is(other, AFFINE); side++) {
      if (factor.argument(side) == other && is(factor.argument(1 - side), GIVEN)) {
        return scaled(CONVEX, factor.argument(1 - side));
      }
    }
    return factor == other && is(other, AFFINE) ? CONVEX : 0;
  }

  private boolean isConvexPower(Node base, Node exponent) {
    Interval power = range(exponent);
    return is(exponent, GIVEN)
        && power.min() >= 1
        && ((is(base, AFFINE) && power.min() == power.max() && power.min() % 2 == 0)
            || (is(base, CONVEX) && range(base).min() >= 0));
  }

  private int scaled(int bend, Node factor) {
    return range(factor).min() >= 0
        ? bend
        : range(factor).max() <= 0 ? flipped(bend) : bend & flipped(bend);
  }

  private static int flipped(int bend) {
    return (bend & CONVEX) << 1 | (bend & CONCAVE) >> 1;
  }

  private int of(Node node) {
    return bends.getOrDefault(node, 0);
  }

  private boolean is(Node node, int bend) {
    return (of(node) & bend) == bend;
  }
}
