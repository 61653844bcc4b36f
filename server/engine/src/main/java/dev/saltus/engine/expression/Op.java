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
  /** The greatest whole number that is not above the argument. */
  FLOOR,
  /** How many entries of a constant rising table are not above the argument. */
  RANK,
  /** 1 above zero and else 0, with no switch: for what does not move between two switches. */
  POSITIVE,
  GREATER,
  AT_LEAST,
  EQUAL,
  AND,
  OR,
  NOT,
  /** The second argument where the first is true, else the third. The other has no effect. */
  SELECT,
  /** The entry of a constant table at the index that the argument gives. */
  LOOKUP,
  /**
   * The variable that the first argument picks from a run of slots, counting from 0. The other two
   * are constants: the first of those slots, and their number.
   */
  ELEMENT;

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

  /** Whether the result is a whole number that steps as the argument passes each of many points. */
  public boolean isStaircase() {
    return this == FLOOR || this == RANK;
  }

  /** Whether the result can jump while the arguments move smoothly. */
  public boolean jumps() {
    return isComparison() || this == SIGN || isStaircase();
  }

  /** Whether its nodes hold a constant table. */
  boolean hasTable() {
    return this == LOOKUP || this == RANK;
  }

  /** Its name in expressions and in {@link Intrinsics}. */
  String functionName() {
    return this == AT_LEAST ? "atLeast" : name().toLowerCase(Locale.ROOT);
  }
}
