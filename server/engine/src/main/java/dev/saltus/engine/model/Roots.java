package dev.saltus.engine.model;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The square roots and fractional powers of the state, whose slopes are infinite at zero. Each has
 * a slot for a width. Where that is positive, the regularised form of the root is an odd function:
 * within the width of zero, the cubic that joins the root with the same slope.
 */
final class Roots {
  private static final int MOST_TERMS = 1000;

  private final Graph graph;
  private final Map<Node, Integer> slots = new LinkedHashMap<>();

  /** Finds the roots among some nodes, as they are once frozen. Their widths start at a slot. */
  Roots(Plant plant, List<Node> nodes, Switches switches, int firstSlot) {
    this.graph = plant.graph();
    List<Node> frozen = switches.freeze(nodes.stream().filter(Roots::mayBeRoot).toList());
    BitSet moving =
        Node.continuousDependents(frozen, slot -> slot != Plant.TIME_SLOT && plant.moves(slot));
    for (Node node : frozen) {
      if (mayBeRoot(node) && moving.get(node.argument(0).id())) {
        slots.putIfAbsent(node, firstSlot + slots.size());
      }
    }
  }

  private static boolean mayBeRoot(Node node) {
    if (node.op() != Op.POW) {
      return node.op() == Op.SQRT && !isSumOfSquares(node.argument(0));
    }
    Node exponent = node.argument(1);
    return !exponent.isConstant() || (exponent.value() > 0 && exponent.value() < 1);
  }

  /** The root of such a sum is a norm, whose slope is bounded. */
  private static boolean isSumOfSquares(Node radicand) {
    Deque<Node> terms = new ArrayDeque<>(List.of(radicand));
    for (int visits = 0; visits < MOST_TERMS && !terms.isEmpty(); visits++) {
      Node term = terms.pop();
      boolean product = term.op() == Op.MULTIPLY || term.op() == Op.DIVIDE;
      boolean square =
          (term.op() == Op.POW && term.argument(1).is(2))
              || (term.op() == Op.MULTIPLY && term.argument(0).equals(term.argument(1)));
      if (!square && (product || term.op() == Op.ADD)) {
        term.arguments().forEach(terms::push);
      } else if (!square && !(term.isConstant() && term.value() >= 0)) {
        return false;
      }
    }
    return terms.isEmpty();
  }

  int count() {
    return slots.size();
  }

  List<Node> radicands() {
    return slots.keySet().stream().map(root -> root.argument(0)).toList();
  }

  List<Node> regularize(List<Node> frozen) {
    return Graph.rewrite(frozen, this::regularize);
  }

  private Node regularize(Node node, List<Node> arguments) {
    Integer slot = slots.get(node);
    if (slot == null) {
      return graph.rebuild(node, arguments);
    }
    Node zero = graph.constant(0);
    Node one = graph.constant(1);
    Node width = graph.variable(slot);
    Node radicand = arguments.get(0);
    Node size = graph.apply(Op.MAX, width, graph.apply(Op.ABS, radicand));
    Node applies = graph.apply(Op.GREATER, width, zero);
    Node exponent = node.op() == Op.POW ? arguments.get(1) : graph.constant(0.5);
    Node root = graph.apply(Op.POW, size, exponent);
    if (!exponent.isConstant()) {
      Node positive = graph.apply(Op.GREATER, exponent, zero);
      Node belowOne = graph.apply(Op.GREATER, one, exponent);
      applies = graph.apply(Op.AND, applies, graph.apply(Op.AND, positive, belowOne));
    }
    // With s from -1 to 1, this is s + (1 - exponent)/2 s (1 - s^2).
    Node share = graph.divide(radicand, size);
    Node bend = graph.multiply(share, graph.subtract(one, graph.square(share)));
    Node weight = graph.multiply(0.5, graph.subtract(one, exponent));
    Node cubic = graph.multiply(root, graph.add(share, graph.multiply(weight, bend)));
    return graph.select(applies, cubic, graph.rebuild(node, arguments));
  }
}
