package dev.saltus.engine.model;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Replaces each switch with Wang and Gatzke's step, {@code 1/2 + atan(steepness * g) / pi}.
 *
 * <p>A smoothed choice evaluates both branches everywhere, so a switch that keeps a function inside
 * its domain stays exact: a choice with a partial function of the compared variables in a branch,
 * and a switch inside a partial function's argument.
 */
public final class Smoothing {
  /**
   * A switch that was smoothed.
   *
   * @param sign what stands for the sign of its distance, from -1 to 1
   * @param isJump whether it can make a value jump, and not only a slope
   */
  public record Step(Node distance, Node sign, boolean isJump) {}

  private final Plant plant;
  private final Graph graph;
  private final BitSet moving;
  private final Set<Node> exact = new LinkedHashSet<>();

  /** For each condition, the degree from 0 to 1 to which it holds. */
  private final Map<Node, Node> degrees = new HashMap<>();

  private final Map<Node, Step> steps = new LinkedHashMap<>();
  private final List<Node> switches = new ArrayList<>();
  private final List<Node> smoothed;

  /**
   * Smooths the switches on time and states. The steepness is read from {@link
   * Plant#STEEPNESS_SLOT}.
   *
   * @param alsoAlong further slots whose switches are smoothed
   */
  public Smoothing(Plant plant, List<Node> roots, Set<Integer> alsoAlong) {
    this.plant = plant;
    this.graph = plant.graph();
    this.moving = Node.dependents(roots, slot -> plant.moves(slot) || alsoAlong.contains(slot));
    List<Node> order = Node.inOrder(roots);
    keepGuardsAround(order);
    keepGuardsInside(order);
    List<Node> rewritten = Graph.rewrite(roots, this::smooth);
    List<Node> values = new ArrayList<>();
    for (int i = 0; i < roots.size(); i++) {
      values.add(degrees.getOrDefault(roots.get(i), rewritten.get(i)));
    }
    this.smoothed = values;
  }

  public List<Node> expressions() {
    return smoothed;
  }

  /** The switches that were smoothed, as they were written. */
  public List<Node> switches() {
    Set<Node> kept = new HashSet<>();
    exact.forEach(node -> kept.add(node.op() == Op.SELECT ? node.argument(0) : node));
    return switches.stream().filter(node -> !kept.contains(node)).toList();
  }

  /** Those that the expressions read. */
  public List<Step> steps() {
    Set<Node> read = new HashSet<>(Node.inOrder(smoothed));
    return steps.values().stream().filter(step -> read.contains(step.sign)).toList();
  }

  /** The switches that stay exact, in the user's names. */
  public List<String> exactSwitches() {
    return exact.stream()
        .map(node -> plant.expand(node.op() == Op.SELECT ? node.argument(0) : node))
        .distinct()
        .toList();
  }

  /** Keeps the choices around a partial function. Inner ones go first, and shield the outer. */
  private void keepGuardsAround(List<Node> order) {
    Map<Node, BitSet> reads = new HashMap<>();
    Map<Node, BitSet> atRisk = new HashMap<>();
    BitSet none = new BitSet();
    for (Node node : order) {
      BitSet slots = new BitSet();
      BitSet risk = new BitSet();
      if (node.op() == Op.VARIABLE && moving.get(node.id())) {
        slots.set(node.slot());
      }
      for (Node argument : node.arguments()) {
        slots.or(reads.getOrDefault(argument, none));
        risk.or(atRisk.getOrDefault(argument, none));
      }
      int partial = partialArgument(node);
      if (partial >= 0 && (node.op() != Op.SQRT || !isNeverNegative(node.argument(0)))) {
        risk.or(reads.getOrDefault(node.argument(partial), none));
      }
      if (node.op() == Op.SELECT && risk.intersects(reads.getOrDefault(node.argument(0), none))) {
        exact.add(node);
        risk.clear();
      }
      reads.put(node, slots);
      atRisk.put(node, risk);
    }
  }

  /** Keeps the outermost switches inside a partial function's argument. */
  private void keepGuardsInside(List<Node> order) {
    // An index between two entries of a table, or two pieces of a function, means nothing.
    List<Node> indices =
        order.stream().filter(node -> node.op() == Op.LOOKUP || node.op() == Op.RINT).toList();
    Node.inOrder(indices).stream()
        .filter(node -> (node.op().isSwitch() || node.op() == Op.SELECT) && moving.get(node.id()))
        .forEach(exact::add);
    Set<Node> inRadicand = new HashSet<>();
    Set<Node> inDivisor = new HashSet<>();
    for (int i = order.size() - 1; i >= 0; i--) {
      Node node = order.get(i);
      boolean clamp = node.op() == Op.ABS || node.op() == Op.MIN || node.op() == Op.MAX;
      boolean choice = node.op() == Op.SELECT || node.op() == Op.SIGN || node.op().isLogical();
      if (moving.get(node.id())
          && ((clamp && inDivisor.contains(node))
              || (inRadicand.contains(node) && (clamp || choice)))) {
        if (node.op() != Op.SELECT || moving.get(node.argument(0).id())) {
          exact.add(node);
        }
        if (node.op() == Op.ABS) {
          continue;
        }
      }
      if (inRadicand.contains(node)) {
        inRadicand.addAll(
            node.op() == Op.SELECT ? node.arguments().subList(1, 3) : node.arguments());
      }
      if (inDivisor.contains(node) && !clamp && !choice) {
        inDivisor.addAll(node.arguments());
      }
      int partial = partialArgument(node);
      if (partial >= 0) {
        (node.op() == Op.DIVIDE ? inDivisor : inRadicand).add(node.argument(partial));
      }
    }
  }

  /** The argument for some values of which the node is undefined, or -1. */
  private static int partialArgument(Node node) {
    return switch (node.op()) {
      case SQRT, LOG, ASIN, ACOS, ACOSH, ATANH -> 0;
      case POW -> node.isWholePower() && node.argument(1).value() > 0 ? -1 : 0;
      case DIVIDE -> 1;
      default -> -1;
    };
  }

  /** Whether the part that moves is plainly not negative, as in {@code 2*g*abs(h)}. */
  private boolean isNeverNegative(Node radicand) {
    Node node = radicand;
    while (node.op() == Op.MULTIPLY
        && !(moving.get(node.argument(0).id()) && moving.get(node.argument(1).id()))) {
      node = node.argument(moving.get(node.argument(0).id()) ? 0 : 1);
    }
    return node.op() == Op.ABS
        || node.op() == Op.EXP
        || (node.op() == Op.MAX
            && node.arguments().stream().anyMatch(a -> a.isConstant() && a.value() >= 0));
  }

  /** A condition rewrites to its exact self, and its degree is kept aside for those who want it. */
  private Node smooth(Node node, List<Node> arguments) {
    if (!moving.get(node.id()) || exact.contains(node)) {
      return graph.rebuild(node, arguments);
    }
    if (node.op().isSwitch() && node.op() != Op.EQUAL) {
      switches.add(node);
    }
    List<Node> soft = new ArrayList<>();
    for (int i = 0; i < arguments.size(); i++) {
      soft.add(degrees.getOrDefault(node.argument(i), arguments.get(i)));
    }
    if (soft.isEmpty()) {
      return node;
    }
    Node a = soft.get(0);
    Node b = soft.get(Math.min(1, soft.size() - 1));
    if (node.op().isLogical()) {
      if (node.op() == Op.GREATER || node.op() == Op.AT_LEAST) {
        degrees.put(node, step(graph.subtract(a, b), true));
      } else if (node.op() != Op.EQUAL && !soft.equals(arguments)) {
        degrees.put(node, connect(node.op(), a, b));
      }
      return graph.rebuild(node, arguments);
    }
    return switch (node.op()) {
      case SIGN -> softSign(a, true);
      case ABS -> graph.multiply(a, softSign(a, false));
      case MAX -> blend(step(graph.subtract(a, b), false), a, b);
      case MIN -> blend(step(graph.subtract(a, b), false), b, a);
      case SELECT ->
          degrees.containsKey(node.argument(0))
              ? blend(a, b, soft.get(2))
              : graph.rebuild(node, soft);
      default -> graph.rebuild(node, soft);
    };
  }

  private Node connect(Op op, Node a, Node b) {
    return switch (op) {
      case AND -> graph.multiply(a, b);
      case OR -> graph.subtract(graph.add(a, b), graph.multiply(a, b));
      default -> graph.subtract(graph.constant(1), a);
    };
  }

  private Node softSign(Node distance, boolean isJump) {
    Node steep = graph.multiply(graph.variable(Plant.STEEPNESS_SLOT), distance);
    Node sign = graph.multiply(2 / Math.PI, graph.apply(Op.ATAN, steep));
    steps.merge(
        distance, new Step(distance, sign, isJump), (old, fresh) -> old.isJump ? old : fresh);
    return sign;
  }

  private Node step(Node distance, boolean isJump) {
    return graph.add(graph.constant(0.5), graph.multiply(0.5, softSign(distance, isJump)));
  }

  private Node blend(Node weight, Node whenOne, Node whenZero) {
    return graph.add(whenZero, graph.multiply(weight, graph.subtract(whenOne, whenZero)));
  }
}
