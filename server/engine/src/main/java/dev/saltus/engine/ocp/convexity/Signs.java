package dev.saltus.engine.ocp.convexity;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;

/**
 * Splits a weight by its sign. A kink is convex only while its weight is positive, and a parameter
 * or a signal can change between two solves. Where the sign is plain, one part is zero.
 */
public final class Signs {
  private static final int DEEPEST = 8;

  private Signs() {}

  public static Node positivePart(Graph graph, Node weight) {
    int sign = of(weight);
    return sign == 0
        ? graph.apply(Op.MAX, weight, graph.constant(0))
        : sign > 0 ? weight : graph.constant(0);
  }

  public static Node negativePart(Graph graph, Node weight) {
    int sign = of(weight);
    return sign == 0
        ? graph.apply(Op.MIN, weight, graph.constant(0))
        : sign < 0 ? weight : graph.constant(0);
  }

  static Node magnitude(Graph graph, Node weight) {
    int sign = of(weight);
    return sign == 0 ? graph.apply(Op.ABS, weight) : sign > 0 ? weight : graph.negate(weight);
  }

  /** 1 for an expression that is never negative, -1 for one that is never positive, or else 0. */
  public static int of(Node node) {
    return of(node, DEEPEST);
  }

  private static int of(Node node, int depth) {
    if (node.isConstant()) {
      return node.value() >= 0 ? 1 : -1;
    }
    if (Terms.isSquare(node)) {
      return 1;
    }
    if (node.arguments().isEmpty() || depth == 0) {
      return 0;
    }
    int first = of(node.argument(0), depth - 1);
    int second = node.arguments().size() == 2 ? of(node.argument(1), depth - 1) : 0;
    return switch (node.op()) {
      case ABS, EXP, SQRT -> 1;
      case NEGATE -> -first;
      case MULTIPLY, DIVIDE -> first * second;
      case ADD -> first == second ? first : 0;
      case SUBTRACT -> first == -second ? first : 0;
      case MAX -> Math.max(first, second);
      case MIN -> Math.min(first, second);
      default -> 0;
    };
  }
}
