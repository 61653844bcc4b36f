package dev.saltus.engine.expression;

import org.jspecify.annotations.Nullable;

/** The identities that a graph applies as each node is made. None changes how a value rounds. */
final class Simplifier {
  private Simplifier() {}

  /** A simpler node with the same value, or null if there is none. */
  static @Nullable Node simplify(Graph graph, Op op, Node[] arguments) {
    Node a = arguments[0];
    Node b = arguments[Math.min(1, arguments.length - 1)];
    if (a.isConstant() && b.isConstant()) {
      double folded = fold(op, a.value(), b.value());
      // What is not a number stays an expression, so that a message can name it.
      if (Double.isFinite(folded)) {
        return graph.constant(folded);
      }
    }
    return switch (op) {
      case ADD -> sum(graph, a, b);
      case SUBTRACT -> difference(graph, a, b);
      case MULTIPLY, CHAIN -> product(graph, a, b);
      case DIVIDE -> b.is(1) ? a : null;
      case NEGATE -> a.op() == Op.NEGATE ? a.argument(0) : null;
      case POW -> power(graph, a, b);
      case NOT -> a.op() == Op.NOT ? a.argument(0) : null;
      case AND -> junction(a, b, 0);
      case OR -> junction(a, b, 1);
      case SELECT -> choice(a, b, arguments[2]);
      default -> null;
    };
  }

  private static double fold(Op op, double a, double b) {
    return switch (op) {
      case ADD -> a + b;
      case SUBTRACT -> a - b;
      case MULTIPLY, CHAIN -> a * b;
      case DIVIDE -> a / b;
      case NEGATE -> -a;
      case POW -> Intrinsics.pow(a, b);
      case SQRT -> Intrinsics.sqrt(a);
      case EXP -> Intrinsics.exp(a);
      case LOG -> Intrinsics.log(a);
      case FLOOR -> Intrinsics.floor(a);
      default -> Double.NaN;
    };
  }

  private static @Nullable Node sum(Graph graph, Node a, Node b) {
    if (a.is(0) || b.is(0)) {
      return a.is(0) ? b : a;
    }
    return b.op() == Op.NEGATE ? graph.subtract(a, b.argument(0)) : null;
  }

  private static @Nullable Node difference(Graph graph, Node a, Node b) {
    if (a.is(0) || b.is(0)) {
      return b.is(0) ? a : graph.negate(b);
    }
    return b.op() == Op.NEGATE ? graph.add(a, b.argument(0)) : null;
  }

  private static @Nullable Node product(Graph graph, Node a, Node b) {
    if (a.is(0) || b.is(1)) {
      return a;
    }
    if (b.is(0) || a.is(1)) {
      return b;
    }
    return a.is(-1) || b.is(-1) ? graph.negate(a.is(-1) ? b : a) : null;
  }

  private static @Nullable Node power(Graph graph, Node base, Node exponent) {
    if (exponent.is(0) || exponent.is(1)) {
      return exponent.is(1) ? base : graph.constant(1);
    }
    return exponent.is(0.5) ? graph.apply(Op.SQRT, base) : null;
  }

  private static @Nullable Node junction(Node a, Node b, double decisive) {
    if (a.equals(b) || a.is(decisive) || b.is(1 - decisive)) {
      return a;
    }
    return b.is(decisive) || a.is(1 - decisive) ? b : null;
  }

  private static @Nullable Node choice(Node condition, Node whenTrue, Node whenFalse) {
    if (condition.is(1) || whenTrue.equals(whenFalse)) {
      return whenTrue;
    }
    return condition.is(0) ? whenFalse : null;
  }
}
