package dev.saltus.engine.expression;

import dev.saltus.engine.run.Budget;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;

/**
 * Symbolic derivatives, by sparse forward accumulation. Going forward lets the derivative of a
 * choice be a choice of derivatives, so that a branch not taken cannot spread its NaN.
 */
public final class Differentiator {
  private static final SortedMap<Integer, Node> ZERO = Collections.emptySortedMap();

  private final Graph graph;
  private final Node one;
  private final SortedMap<Integer, Integer> columnOfSlot = new TreeMap<>();
  private final Map<Node, SortedMap<Integer, Node>> gradients = new HashMap<>();

  /**
   * The nodes that can be infinite where the function itself is finite, as the slope of sqrt is.
   */
  private final BitSet steep = new BitSet();

  private Differentiator(Graph graph, int[] slots) {
    this.graph = graph;
    this.one = graph.constant(1);
    for (int column = 0; column < slots.length; column++) {
      columnOfSlot.put(slots[column], column);
    }
  }

  /** For each output, its derivatives that are not always zero, by the slot's place in the list. */
  public static List<SortedMap<Integer, Node>> gradients(
      Graph graph, List<Node> outputs, int[] slots) {
    Differentiator differentiator = new Differentiator(graph, slots);
    List<Node> order = Node.inOrder(outputs);
    Map<Node, Integer> readers = new HashMap<>();
    outputs.forEach(output -> readers.merge(output, 1, Integer::sum));
    order.forEach(node -> node.arguments().forEach(a -> readers.merge(a, 1, Integer::sum)));
    for (Node node : order) {
      Budget.stopIfInterrupted();
      differentiator.gradients.put(node, differentiator.differentiate(node));
      // Without this, a sum of n terms would hold n gradients of up to n entries.
      for (Node argument : node.arguments()) {
        if (readers.merge(argument, -1, Integer::sum) == 0) {
          differentiator.gradients.remove(argument);
        }
      }
    }
    List<SortedMap<Integer, Node>> rows = new ArrayList<>();
    outputs.forEach(output -> rows.add(differentiator.of(output)));
    return rows;
  }

  private SortedMap<Integer, Node> of(Node node) {
    return gradients.getOrDefault(node, ZERO);
  }

  private SortedMap<Integer, Node> differentiate(Node node) {
    if (node.op() == Op.VARIABLE) {
      Integer column = columnOfSlot.get(node.slot());
      return column == null ? ZERO : new TreeMap<>(Map.of(column, one));
    }
    if (node.op() == Op.ELEMENT) {
      return element(node);
    }
    if (node.op().isLogical() || node.arguments().stream().allMatch(a -> of(a).isEmpty())) {
      return ZERO;
    }
    Node a = node.argument(0);
    Node b = node.argument(Math.min(1, node.arguments().size() - 1));
    return switch (node.op()) {
      case SIGN, RINT, FLOOR, RANK, POSITIVE, LOOKUP -> ZERO;
      case ADD -> merge(of(a), of(b), graph::add);
      case SUBTRACT -> merge(of(a), of(b), graph::subtract);
      case NEGATE -> map(of(a), graph::negate);
      case MULTIPLY -> merge(scale(b, a), scale(a, b), graph::add);
      case CHAIN -> merge(scale(markSteep(b), a), scale(markSteep(a), b), graph::add);
      case DIVIDE -> quotient(node, a, b);
      case POW -> power(node, a, b);
      case ATAN2 -> angle(a, b);
      case SELECT -> choose(a, of(b), of(node.argument(2)));
      case MAX -> choose(graph.apply(Op.AT_LEAST, a, b), of(a), of(b));
      case MIN -> choose(graph.apply(Op.AT_LEAST, b, a), of(a), of(b));
      default -> scale(slope(node, a), a);
    };
  }

  /** Its slope by each slot of its run is 1 where the index picks that slot. */
  private SortedMap<Integer, Node> element(Node node) {
    SortedMap<Integer, Node> slopes = new TreeMap<>();
    int first = node.firstSlotRead();
    columnOfSlot
        .subMap(first, first + node.slotsRead())
        .forEach(
            (slot, column) ->
                slopes.put(
                    column, graph.apply(Op.EQUAL, node.argument(0), graph.constant(slot - first))));
    return slopes;
  }

  private Node slope(Node node, Node a) {
    return switch (node.op()) {
      case SQRT -> markSteep(graph.divide(graph.constant(0.5), node));
      case EXP -> node;
      case LOG -> graph.divide(one, a);
      case SIN -> graph.apply(Op.COS, a);
      case COS -> graph.negate(graph.apply(Op.SIN, a));
      case TAN -> graph.add(one, graph.square(node));
      case ASIN -> inverseRoot(graph.subtract(one, graph.square(a)));
      case ACOS -> markSteep(graph.negate(inverseRoot(graph.subtract(one, graph.square(a)))));
      case ATAN -> graph.divide(one, graph.add(one, graph.square(a)));
      case SINH -> graph.apply(Op.COSH, a);
      case COSH -> graph.apply(Op.SINH, a);
      case TANH -> graph.subtract(one, graph.square(node));
      case ASINH -> inverseRoot(graph.add(graph.square(a), one));
      case ACOSH -> inverseRoot(graph.subtract(graph.square(a), one));
      case ATANH -> graph.divide(one, graph.subtract(one, graph.square(a)));
      case ABS ->
          graph.select(graph.apply(Op.AT_LEAST, a, graph.constant(0)), one, graph.constant(-1));
      default -> throw new IllegalArgumentException("not a function of one argument: " + node.op());
    };
  }

  private Node inverseRoot(Node a) {
    return markSteep(graph.divide(one, graph.apply(Op.SQRT, a)));
  }

  private SortedMap<Integer, Node> quotient(Node node, Node a, Node b) {
    Node reciprocal = graph.divide(one, b);
    return map(merge(of(a), scale(node, b), graph::subtract), entry -> times(reciprocal, entry));
  }

  private SortedMap<Integer, Node> power(Node node, Node base, Node exponent) {
    Node lowered = graph.apply(Op.POW, base, graph.subtract(exponent, one));
    if (node.isWholePower()) {
      return scale(graph.multiply(exponent, lowered), base);
    }
    Node byBase = markSteep(graph.apply(Op.CHAIN, exponent, lowered));
    Node byExponent = graph.apply(Op.CHAIN, node, graph.apply(Op.LOG, base));
    return merge(scale(byBase, base), scale(byExponent, exponent), graph::add);
  }

  private SortedMap<Integer, Node> angle(Node y, Node x) {
    Node radiusSquared = graph.add(graph.square(x), graph.square(y));
    return merge(
        scale(graph.divide(x, radiusSquared), y),
        scale(graph.divide(y, radiusSquared), x),
        graph::subtract);
  }

  private SortedMap<Integer, Node> choose(
      Node condition, SortedMap<Integer, Node> a, SortedMap<Integer, Node> b) {
    return merge(a, b, (whenTrue, whenFalse) -> graph.select(condition, whenTrue, whenFalse));
  }

  private SortedMap<Integer, Node> scale(Node factor, Node argument) {
    return map(of(argument), entry -> times(factor, entry));
  }

  private Node times(Node a, Node b) {
    boolean mayBeInfinite = steep.get(a.id()) || steep.get(b.id());
    return mayBeInfinite ? markSteep(graph.apply(Op.CHAIN, a, b)) : graph.multiply(a, b);
  }

  private Node markSteep(Node node) {
    if (!node.isConstant()) {
      steep.set(node.id());
    }
    return node;
  }

  private SortedMap<Integer, Node> map(SortedMap<Integer, Node> a, UnaryOperator<Node> rule) {
    return merge(a, ZERO, (entry, zero) -> rule.apply(entry));
  }

  private SortedMap<Integer, Node> merge(
      SortedMap<Integer, Node> a, SortedMap<Integer, Node> b, BinaryOperator<Node> rule) {
    Node zero = graph.constant(0);
    SortedMap<Integer, Node> merged = new TreeMap<>(a);
    merged.putAll(b);
    merged.replaceAll(
        (column, unused) -> {
          Node left = a.getOrDefault(column, zero);
          Node right = b.getOrDefault(column, zero);
          Node entry = rule.apply(left, right);
          return steep.get(left.id()) || steep.get(right.id()) ? markSteep(entry) : entry;
        });
    merged.values().removeIf(zero::equals);
    return merged;
  }
}
