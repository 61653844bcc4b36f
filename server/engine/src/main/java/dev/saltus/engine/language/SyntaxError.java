package dev.saltus.engine.language;

/** A mistake at a column of an expression. */
final class SyntaxError extends RuntimeException {
  private static final long serialVersionUID = 1;

  final int column;

  SyntaxError(int column, String message) {
    super("column " + column + ": " + message, null, false, false);
    this.column = column;
  }

  String description() {
    return String.valueOf(getMessage());
  }
}
