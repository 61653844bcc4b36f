package dev.saltus.engine.expression;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Evaluates an expression without compiling it, for a value that is needed once. */
public final class Interpreter {
  private Interpreter() {}

  /** The value, given those of the variables by slot. */
  public static double evaluate(Node root, double[] frame) {
    Map<Node, Double> values = new HashMap<>();
    double value = Double.NaN;
    for (Node node : Node.inOrder(List.of(root))) {
      double[] arguments = new double[3];
      for (int i = 0; i < node.arguments().size(); i++) {
        arguments[i] = values.getOrDefault(node.argument(i), Double.NaN);
      }
      value = apply(node, arguments[0], arguments[1], arguments[2], frame);
      values.put(node, value);
    }
    return value;
  }

  private static double apply(Node node, double a, double b, double c, double[] frame) {
    return switch (node.op()) {
      case CONSTANT -> node.value();
      case VARIABLE -> frame[node.slot()];
      case ADD -> a + b;
      case SUBTRACT -> a - b;
      case MULTIPLY -> a * b;
      case DIVIDE -> a / b;
      case NEGATE -> -a;
      case SQRT -> Intrinsics.sqrt(a);
      case EXP -> Intrinsics.exp(a);
      case LOG -> Intrinsics.log(a);
      case SIN -> Intrinsics.sin(a);
      case COS -> Intrinsics.cos(a);
      case TAN -> Intrinsics.tan(a);
      case ASIN -> Intrinsics.asin(a);
      case ACOS -> Intrinsics.acos(a);
      case ATAN -> Intrinsics.atan(a);
      case SINH -> Intrinsics.sinh(a);
      case COSH -> Intrinsics.cosh(a);
      case TANH -> Intrinsics.tanh(a);
      case ASINH -> Intrinsics.asinh(a);
      case ACOSH -> Intrinsics.acosh(a);
      case ATANH -> Intrinsics.atanh(a);
      case ABS -> Intrinsics.abs(a);
      case SIGN -> Intrinsics.sign(a);
      case RINT -> Intrinsics.rint(a);
      case FLOOR -> Intrinsics.floor(a);
      case POSITIVE -> Intrinsics.positive(a);
      case NOT -> Intrinsics.not(a);
      case POW -> Intrinsics.pow(a, b);
      case CHAIN -> Intrinsics.chain(a, b);
      case ATAN2 -> Intrinsics.atan2(a, b);
      case MIN -> Intrinsics.min(a, b);
      case MAX -> Intrinsics.max(a, b);
      case GREATER -> Intrinsics.greater(a, b);
      case EQUAL -> Intrinsics.equal(a, b);
      case AND -> Intrinsics.and(a, b);
      case OR -> Intrinsics.or(a, b);
      case AT_LEAST -> Intrinsics.atLeast(a, b);
      case SELECT -> Intrinsics.select(a, b, c);
      case RANK -> Intrinsics.rank(node.table(), a);
      case LOOKUP -> Intrinsics.lookup(node.table(), a);
      case ELEMENT -> Intrinsics.element(frame, a, b, c);
    };
  }
}
