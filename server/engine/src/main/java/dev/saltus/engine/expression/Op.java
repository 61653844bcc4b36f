package dev.saltus.engine.expression;

import java.util.Locale;

/** The operations of an expression graph. A truth value is 1, 0, or NaN where it is undefined. */
public enum Op {
  CONSTANT,
  VARIABLE,
  ADD,
  SUBTRACT,
  MULTIPLY,
  DIVIDE,
  NEGATE,
  POW,
  /** A product of the chain rule, in which zero times an infinite slope is zero. */
  CHAIN,
  SQRT,
  EXP,
  LOG,
  SIN,
  COS,
  TAN,
  ASIN,
  ACOS,
  ATAN,
  ATAN2,
  SINH,
  COSH,
  TANH,
  ASINH,
  ACOSH,
  ATANH,
  ABS,
  SIGN,
  MIN,
  MAX,
  /**
   * The nearest whole number, with no switch. It counts the pieces of a function in {@link
   * Functions}, and is kept away from its own jumps there.
   */
  RINT,
  GREATER,
  AT_LEAST,
  EQUAL,
  AND,
  OR,
  NOT,
  /** The second argument where the first is true, else the third. The other has no effect. */
  SELECT,
  /** The entry of a constant table at the index that the argument gives. */
  LOOKUP;

  /** Whether the result is a truth value. */
  public boolean isLogical() {
    return isComparison() || this == AND || this == OR || this == NOT;
  }

  public boolean isComparison() {
    return this == GREATER || this == AT_LEAST || this == EQUAL;
  }

  /** Whether the formula changes where the first argument passes the second, or zero. */
  public boolean isSwitch() {
    return isComparison() || this == ABS || this == SIGN || this == MIN || this == MAX;
  }

  /** Its name in expressions and in {@link Intrinsics}. */
  String functionName() {
    return this == AT_LEAST ? "atLeast" : name().toLowerCase(Locale.ROOT);
  }
}
