package dev.saltus.engine.model;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Set;

/**
 * Finds the functions that are zero where an expression may have a pole. Products and powers are
 * taken apart, since the zero of a factor shows as a change of sign even where it is squared.
 */
final class Divisors {
  private static final Set<Op> ZERO_WITH_FIRST_ARGUMENT =
      Set.of(Op.DIVIDE, Op.NEGATE, Op.ABS, Op.SQRT, Op.POW);

  private Divisors() {}

  static List<Node> among(Plant plant, List<Node> nodes) {
    Deque<Node> pending = new ArrayDeque<>();
    for (Node node : nodes) {
      of(plant.graph(), node).forEach(pending::add);
    }
    if (pending.isEmpty()) {
      return List.of();
    }
    BitSet unseen = Node.continuousDependents(List.copyOf(pending), plant::moves);
    List<Node> found = new ArrayList<>();
    while (!pending.isEmpty()) {
      Node node = pending.pop();
      if (!unseen.get(node.id())) {
        continue;
      }
      unseen.clear(node.id());
      if (node.op() == Op.MULTIPLY) {
        pending.addAll(node.arguments());
      } else if (ZERO_WITH_FIRST_ARGUMENT.contains(node.op())) {
        pending.add(node.argument(0));
      } else if (!isPositive(node)) {
        found.add(node);
      }
    }
    return found;
  }

  /** What is zero at the poles of one operation. */
  private static List<Node> of(Graph graph, Node node) {
    return switch (node.op()) {
      case DIVIDE -> List.of(node.argument(1));
      case LOG -> node.arguments();
      case POW ->
          node.argument(1).isConstant() && node.argument(1).value() > 0
              ? List.of()
              : List.of(node.argument(0));
      case TAN -> List.of(graph.apply(Op.COS, node.argument(0)));
      case ATANH -> List.of(graph.subtract(graph.constant(1), graph.square(node.argument(0))));
      default -> List.of();
    };
  }

  /** Whether it is plainly positive, as {@code 1 + x^2} is. */
  private static boolean isPositive(Node node) {
    if (node.op() == Op.ADD) {
      Node a = node.argument(0);
      Node b = node.argument(1);
      return (isPositiveTerm(a) && isNotNegativeTerm(b))
          || (isPositiveTerm(b) && isNotNegativeTerm(a));
    }
    return isPositiveTerm(node);
  }

  private static boolean isPositiveTerm(Node node) {
    return node.op() == Op.EXP || node.op() == Op.COSH || (node.isConstant() && node.value() > 0);
  }

  private static boolean isNotNegativeTerm(Node node) {
    return isPositiveTerm(node)
        || node.op() == Op.ABS
        || node.op() == Op.SQRT
        || (node.isWholePower() && node.argument(1).value() % 2 == 0);
  }
}
