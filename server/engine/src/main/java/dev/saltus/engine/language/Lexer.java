package dev.saltus.engine.language;

import dev.saltus.engine.run.Budget;
import java.util.Set;
import java.util.function.IntPredicate;

/** Cuts an expression into tokens. It never fails: what it does not know is a symbol. */
final class Lexer {
  enum Kind {
    NUMBER,
    NAME,
    SYMBOL,
    END
  }

  /** A token, whose column counts from 1. */
  record Token(Kind kind, String text, int column) {}

  private static final Set<String> PAIRS =
      Set.of("**", "<=", ">=", "==", "!=", "..", "&&", "||", "~=", "<>", ".*", "./", ".^", "//");

  private final String text;
  private int position;

  Lexer(String text) {
    this.text = text;
  }

  String text() {
    return text;
  }

  Token next() {
    Budget.stopIfInterrupted();
    skip(c -> Character.isWhitespace(c) || Character.isSpaceChar(c));
    int start = position;
    Kind kind = scan();
    return new Token(kind, text.substring(start, position), start + 1);
  }

  private Kind scan() {
    if (position == text.length()) {
      return Kind.END;
    }
    if (isDigit(peek(0)) || (peek(0) == '.' && isDigit(peek(1)))) {
      scanNumber();
      return Kind.NUMBER;
    }
    if (Character.isLetter(peek(0)) || peek(0) == '_') {
      skip(c -> Character.isLetterOrDigit(c) || c == '_');
      return Kind.NAME;
    }
    boolean pair =
        position + 1 < text.length() && PAIRS.contains(text.substring(position, position + 2));
    position += pair ? 2 : Character.charCount(text.codePointAt(position));
    return Kind.SYMBOL;
  }

  private void scanNumber() {
    skip(Lexer::isDigit);
    if (peek(0) == '.' && peek(1) != '.') {
      position++;
      skip(Lexer::isDigit);
    }
    int firstDigit = peek(1) == '+' || peek(1) == '-' ? 2 : 1;
    if ((peek(0) == 'e' || peek(0) == 'E') && isDigit(peek(firstDigit))) {
      position += firstDigit;
      skip(Lexer::isDigit);
    }
  }

  private void skip(IntPredicate wanted) {
    while (position < text.length() && wanted.test(peek(0))) {
      position++;
    }
  }

  private char peek(int ahead) {
    return position + ahead < text.length() ? text.charAt(position + ahead) : '\0';
  }

  private static boolean isDigit(int c) {
    return c >= '0' && c <= '9';
  }
}
