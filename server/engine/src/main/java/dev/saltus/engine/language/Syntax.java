package dev.saltus.engine.language;

import java.util.List;
import java.util.Set;

/** An expression as it was written. Columns count from 1. */
sealed interface Syntax {
  int column();

  /** The expressions directly under this one, but for indices and ranges. */
  default List<Syntax> operands() {
    return List.of();
  }

  record Literal(double value, int column) implements Syntax {}

  /** A name such as {@code tank[2].level}. Once expanded, it is one part without indices. */
  record Name(List<Part> parts, int column) implements Syntax {
    Name(String text, int column) {
      this(List.of(new Part(text, List.of())), column);
    }

    /** Whether it is a single word. */
    boolean isPlain() {
      return parts.size() == 1 && parts.get(0).indices().isEmpty();
    }

    /** The first word, which is all of a plain or an expanded name. */
    String text() {
      return parts.get(0).word();
    }
  }

  /** What stands between the dots of a name. */
  record Part(String word, List<Syntax> indices) {}

  record Call(Name function, List<Syntax> operands) implements Syntax {
    @Override
    public int column() {
      return function.column();
    }
  }

  /** A minus sign or a {@code not}. */
  record Prefix(String operator, Syntax operand, int column) implements Syntax {
    @Override
    public List<Syntax> operands() {
      return List.of(operand);
    }
  }

  /**
   * Operands with operators of one precedence between them. It is a list and not a tree, so that a
   * long sum is not deep.
   */
  record Chain(List<Syntax> operands, List<String> operators) implements Syntax {
    static final Set<String> COMPARISONS = Set.of("<", "<=", ">", ">=", "==", "!=");

    @Override
    public int column() {
      return operands.get(0).column();
    }

    boolean isComparison() {
      return COMPARISONS.contains(operators.get(0));
    }
  }

  /** A list in brackets. */
  record Listing(List<Syntax> operands, int column) implements Syntax {}

  /** A {@code sum}, {@code min} or {@code max} over ranges. */
  record Reduction(String function, List<Range> ranges, Syntax term, int column)
      implements Syntax {}

  /** As in {@code i in 1..n}, with both ends included. */
  record Range(String variable, Syntax first, Syntax last) {}
}
