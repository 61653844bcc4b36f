package dev.saltus.engine.expression;

import java.util.Arrays;
import org.hipparchus.util.FastMath;

/** What generated code calls: one method for each {@link Op} that is not a JVM instruction. */
final class Intrinsics {
  private Intrinsics() {}

  static double chain(double a, double b) {
    double product = a * b;
    return Double.isNaN(product) && (a == 0 || b == 0) ? 0 : product;
  }

  static double tanh(double a) {
    // Math.tanh is a native call, four times as slow as either of these.
    double size = Math.abs(a);
    if (size >= 0.4) {
      return Math.copySign(1 - 2 / (Math.exp(2 * size) + 1), a);
    }
    double s = a * a; // Lambert's continued fraction, exact to rounding on this range.
    return a
        * (135135 + s * (17325 + s * (378 + s)))
        / (135135 + s * (62370 + s * (3150 + s * 28)));
  }

  static double greater(double a, double b) {
    return a > b ? 1 : a <= b ? 0 : Double.NaN;
  }

  static double atLeast(double a, double b) {
    return a >= b ? 1 : a < b ? 0 : Double.NaN;
  }

  static double equal(double a, double b) {
    return a == b ? 1 : a < b || a > b ? 0 : Double.NaN;
  }

  static double and(double a, double b) {
    return a == 0 || b == 0 ? 0 : a * b;
  }

  static double or(double a, double b) {
    return a == 1 || b == 1 ? 1 : a + b;
  }

  static double not(double a) {
    return 1 - a;
  }

  static double select(double condition, double whenTrue, double whenFalse) {
    return condition == 1 ? whenTrue : condition == 0 ? whenFalse : Double.NaN;
  }

  static double lookup(double[] table, double index) {
    return index >= 0 && index < table.length ? table[(int) index] : Double.NaN;
  }

  static double rank(double[] table, double value) {
    int found = Arrays.binarySearch(table, value + 0.0);
    return Double.isNaN(value) ? value : found >= 0 ? found + 1 : -found - 1;
  }

  static double element(double[] frame, double index, double first, double count) {
    return index >= 0 && index < count ? frame[(int) (first + index)] : Double.NaN;
  }

  static double floor(double a) {
    return Math.floor(a) + 0.0;
  }

  static double positive(double a) {
    return greater(a, 0);
  }

  static double sqrt(double a) {
    return Math.sqrt(a);
  }

  static double exp(double a) {
    return Math.exp(a);
  }

  static double log(double a) {
    return Math.log(a);
  }

  static double sin(double a) {
    return Math.sin(a);
  }

  static double cos(double a) {
    return Math.cos(a);
  }

  static double tan(double a) {
    return Math.tan(a);
  }

  static double asin(double a) {
    return Math.asin(a);
  }

  static double acos(double a) {
    return Math.acos(a);
  }

  static double atan(double a) {
    return Math.atan(a);
  }

  static double sinh(double a) {
    return Math.sinh(a);
  }

  static double cosh(double a) {
    return Math.cosh(a);
  }

  static double asinh(double a) {
    return FastMath.asinh(a);
  }

  static double acosh(double a) {
    return FastMath.acosh(a);
  }

  static double atanh(double a) {
    return FastMath.atanh(a);
  }

  static double abs(double a) {
    return Math.abs(a);
  }

  static double sign(double a) {
    return Math.signum(a);
  }

  static double rint(double a) {
    return Math.rint(a);
  }

  static double pow(double a, double b) {
    return Math.pow(a, b);
  }

  static double atan2(double a, double b) {
    return Math.atan2(a, b);
  }

  static double min(double a, double b) {
    return Math.min(a, b);
  }

  static double max(double a, double b) {
    return Math.max(a, b);
  }
}
