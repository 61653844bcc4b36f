package dev.saltus.engine.ocp.discrete.problem;

import dev.saltus.engine.expression.Node;
import java.util.function.Function;

/** An interval that holds every value of an expression. It may be wider than need be. */
record Interval(double min, double max) {
  static final Interval ALL = new Interval(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);

  Interval {
    min = Double.isNaN(min) ? Double.NEGATIVE_INFINITY : min;
    max = Double.isNaN(max) ? Double.POSITIVE_INFINITY : max;
  }

  static Interval of(double value) {
    return new Interval(value, value);
  }

  /** The range of an operation, from those of its arguments. */
  static Interval of(Node node, Function<Node, Interval> known) {
    if (node.op().isLogical()) {
      return new Interval(0, 1);
    }
    Interval a = known.apply(node.argument(0));
    Interval b = known.apply(node.argument(node.arguments().size() - 1));
    return switch (node.op()) {
      case ADD -> new Interval(a.min + b.min, a.max + b.max);
      case SUBTRACT -> new Interval(a.min - b.max, a.max - b.min);
      case NEGATE -> new Interval(-a.max, -a.min);
      case MULTIPLY -> node.argument(0) == node.argument(1) ? a.power(2) : a.times(b);
      case DIVIDE -> b.min > 0 || b.max < 0 ? a.times(new Interval(1 / b.max, 1 / b.min)) : ALL;
      case POW -> b.min == b.max && b.min > 0 ? a.power(b.min) : ALL;
      case ABS -> a.size();
      case MIN -> new Interval(Math.min(a.min, b.min), Math.min(a.max, b.max));
      case MAX -> new Interval(Math.max(a.min, b.min), Math.max(a.max, b.max));
      case SQRT -> new Interval(Math.sqrt(Math.max(0, a.min)), Math.sqrt(a.max));
      case EXP -> new Interval(Math.exp(a.min), Math.exp(a.max));
      case SIN, COS, TANH, SIGN -> new Interval(-1, 1);
      case SELECT -> known.apply(node.argument(1)).or(b);
      default -> ALL;
    };
  }

  Interval or(Interval other) {
    return new Interval(Math.min(min, other.min), Math.max(max, other.max));
  }

  private Interval size() {
    return new Interval(Math.max(0, Math.max(min, -max)), Math.max(-min, max));
  }

  private Interval power(double exponent) {
    Interval base = exponent % 2 == 0 ? size() : this;
    return new Interval(Math.pow(base.min, exponent), Math.pow(base.max, exponent));
  }

  private Interval times(Interval other) {
    return product(min, other.min)
        .or(product(min, other.max))
        .or(product(max, other.min))
        .or(product(max, other.max));
  }

  private static Interval product(double a, double b) {
    return of(a == 0 || b == 0 ? 0 : a * b);
  }
}
