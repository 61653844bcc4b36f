package dev.saltus.engine.language;

import dev.saltus.engine.language.Syntax.Call;
import dev.saltus.engine.language.Syntax.Chain;
import dev.saltus.engine.language.Syntax.Literal;
import dev.saltus.engine.language.Syntax.Prefix;
import java.util.Arrays;

/** Evaluates expanded expressions that hold only numbers. Any other gives NaN. */
final class IndexArithmetic {
  private IndexArithmetic() {}

  static double valueOf(Syntax syntax) {
    if (syntax instanceof Literal literal) {
      return literal.value();
    }
    if (syntax instanceof Prefix prefix) {
      double operand = valueOf(prefix.operand());
      return prefix.operator().equals("-") ? -operand : apply("==", operand, 0);
    }
    if (syntax instanceof Chain chain) {
      return valueOf(chain);
    }
    return syntax instanceof Call call && !call.operands().isEmpty() ? valueOf(call) : Double.NaN;
  }

  private static double valueOf(Chain chain) {
    double left = valueOf(chain.operands().get(0));
    double result = chain.isComparison() ? 1 : left;
    for (int i = 0; i < chain.operators().size() && !Double.isNaN(result); i++) {
      String operator = chain.operators().get(i);
      double right = valueOf(chain.operands().get(i + 1));
      result =
          chain.isComparison()
              ? result * apply(operator, left, right)
              : apply(operator, result, right);
      left = right;
    }
    return result;
  }

  private static double valueOf(Call call) {
    double[] a = call.operands().stream().mapToDouble(IndexArithmetic::valueOf).toArray();
    String function = call.function().text();
    if (function.equals("min") || function.equals("max")) {
      return Arrays.stream(a).reduce(a[0], function.equals("min") ? Math::min : Math::max);
    }
    return switch (function + "/" + a.length) {
      case "abs/1" -> Math.abs(a[0]);
      case "floor/1" -> Math.floor(a[0]);
      case "ceil/1" -> Math.ceil(a[0]);
      case "round/1" -> Math.floor(a[0] + 0.5);
      case "mod/2" -> apply("%", a[0], a[1]);
      case "clamp/3" -> Math.min(Math.max(a[0], a[1]), a[2]);
      default -> Double.NaN;
    };
  }

  private static double apply(String operator, double a, double b) {
    if (Double.isNaN(a) || Double.isNaN(b)) {
      return Double.NaN;
    }
    return switch (operator) {
      case "+" -> a + b;
      case "-" -> a - b;
      case "*" -> a * b;
      case "/" -> a / b;
      case "%" -> a - b * Math.floor(a / b);
      case "^" -> Math.pow(a, b);
      default -> holds(operator, a, b) ? 1 : 0;
    };
  }

  private static boolean holds(String operator, double a, double b) {
    return switch (operator) {
      case "<" -> a < b;
      case "<=" -> a <= b;
      case ">" -> a > b;
      case ">=" -> a >= b;
      case "==" -> a == b;
      case "!=" -> a != b;
      case "and" -> a != 0 && b != 0;
      default -> a != 0 || b != 0;
    };
  }
}
