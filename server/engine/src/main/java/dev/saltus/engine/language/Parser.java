package dev.saltus.engine.language;

import dev.saltus.engine.language.Lexer.Kind;
import dev.saltus.engine.language.Lexer.Token;
import dev.saltus.engine.language.Syntax.Call;
import dev.saltus.engine.language.Syntax.Chain;
import dev.saltus.engine.language.Syntax.Listing;
import dev.saltus.engine.language.Syntax.Literal;
import dev.saltus.engine.language.Syntax.Name;
import dev.saltus.engine.language.Syntax.Part;
import dev.saltus.engine.language.Syntax.Prefix;
import dev.saltus.engine.language.Syntax.Range;
import dev.saltus.engine.language.Syntax.Reduction;
import dev.saltus.engine.run.LimitExceededException;
import dev.saltus.engine.run.Limits;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/** Reads text into a syntax tree, by recursive descent. It throws a {@link SyntaxError}. */
final class Parser {
  static final Set<String> KEYWORDS = Set.of("and", "or", "not");

  private static final Set<String> REDUCTIONS = Set.of("sum", "min", "max");
  private static final Set<String> OR = Set.of("or");
  private static final Set<String> AND = Set.of("and");
  private static final Set<String> ADDITIVE = Set.of("+", "-");
  private static final Set<String> MULTIPLICATIVE = Set.of("*", "/", "%");

  private final String field;
  private final Limits limits;
  private final Lexer lexer;
  private Token token;
  private Token following;
  private int depth;
  private int leaves;

  private Parser(String text, String field, Limits limits) {
    this.field = field;
    this.limits = limits;
    this.lexer = new Lexer(text);
    this.token = lexer.next();
    this.following = lexer.next();
  }

  static Syntax expression(String text, String field, Limits limits) {
    Parser parser = new Parser(text, field, limits);
    return parser.ended(parser.disjunction(), "an operator");
  }

  /** Ranges such as {@code i in 1..n, j in 1..m}. */
  static List<Range> ranges(String text, String field, Limits limits) {
    Parser parser = new Parser(text, field, limits);
    List<Range> ranges = new ArrayList<>();
    do {
      ranges.add(parser.range());
    } while (parser.accept(","));
    return parser.ended(ranges, "',' and another range");
  }

  private <T> T ended(T result, String otherwise) {
    if (token.kind() != Kind.END) {
      throw expected(otherwise);
    }
    return result;
  }

  private Syntax disjunction() {
    return chain(OR, this::conjunction);
  }

  private Syntax conjunction() {
    return chain(AND, this::negation);
  }

  private Syntax negation() {
    int column = token.column();
    int count = 0;
    while (accept("not")) {
      count++;
    }
    Syntax operand = chain(Chain.COMPARISONS, this::sum);
    if (count == 0) {
      return operand;
    }
    Syntax negated = new Prefix("not", operand, column);
    return count % 2 == 1 ? negated : new Prefix("not", negated, column);
  }

  private Syntax sum() {
    return chain(ADDITIVE, this::product);
  }

  private Syntax product() {
    return chain(MULTIPLICATIVE, this::signed);
  }

  private Syntax chain(Set<String> symbols, Supplier<Syntax> operand) {
    Syntax first = operand.get();
    if (!symbols.contains(token.text())) {
      return first;
    }
    List<Syntax> operands = new ArrayList<>(List.of(first));
    List<String> operators = new ArrayList<>();
    while (symbols.contains(token.text())) {
      operators.add(advance().text());
      operands.add(operand.get());
    }
    return new Chain(operands, operators);
  }

  /** Every cycle of the grammar passes through here, so this is where depth is counted. */
  private Syntax signed() {
    requireDepth(++depth);
    int column = token.column();
    Syntax result;
    if (accept("-")) {
      result = new Prefix("-", signed(), column);
    } else if (accept("+")) {
      result = signed();
    } else {
      result = primary();
      if (accept("^") || accept("**")) {
        result = new Chain(List.of(result, signed()), List.of("^"));
      }
    }
    depth--;
    return result;
  }

  private void requireDepth(int needed) {
    if (needed > limits.expressionDepth()) {
      throw new LimitExceededException(
          "max-expression-depth", field + ": nesting depth", needed, limits.expressionDepth());
    }
  }

  private Syntax primary() {
    limits.checkGraphNodes(++leaves);
    int column = token.column();
    if (token.kind() == Kind.NUMBER) {
      String digits = advance().text();
      double value = Double.parseDouble(digits);
      if (!Double.isFinite(value)) {
        throw new SyntaxError(column, Words.quote(digits) + " is too large");
      }
      return new Literal(value, column);
    }
    if (atWord()) {
      Name name = name();
      return accept("(") ? call(name) : name;
    }
    if (accept("[")) {
      return new Listing(listUpTo("]"), column);
    }
    if (!accept("(")) {
      throw expected("a number, a name or '('");
    }
    Syntax inner = disjunction();
    require(")");
    return inner;
  }

  private Name name() {
    int column = token.column();
    List<Part> parts = new ArrayList<>();
    do {
      if (!atWord()) {
        throw expected("a name");
      }
      String word = advance().text();
      List<Syntax> indices = new ArrayList<>();
      while (accept("[")) {
        if (at("]")) {
          throw expected("an index");
        }
        indices.addAll(listUpTo("]"));
      }
      parts.add(new Part(word, indices));
    } while (accept("."));
    return new Name(parts, column);
  }

  private Syntax call(Name function) {
    if (!(function.isPlain() && REDUCTIONS.contains(function.text()) && atRange())) {
      return new Call(function, listUpTo(")"));
    }
    List<Range> ranges = new ArrayList<>();
    while (atRange()) {
      ranges.add(range());
      require(",");
    }
    Syntax term = disjunction();
    require(")");
    return new Reduction(function.text(), ranges, term, function.column());
  }

  private List<Syntax> listUpTo(String closing) {
    List<Syntax> items = new ArrayList<>();
    if (!at(closing)) {
      do {
        items.add(disjunction());
      } while (accept(","));
    }
    require(closing);
    return items;
  }

  private Range range() {
    if (!atRange()) {
      throw expected("a range such as 'i in 1..n'");
    }
    String variable = advance().text();
    advance();
    Syntax first = sum();
    if (!accept("..")) {
      throw new SyntaxError(token.column(), "a range is written 'i in 1..n', with both its ends");
    }
    return new Range(variable, first, sum());
  }

  private boolean atRange() {
    return atWord() && following.text().equals("in");
  }

  private boolean atWord() {
    return token.kind() == Kind.NAME && !KEYWORDS.contains(token.text());
  }

  private boolean at(String text) {
    return token.text().equals(text);
  }

  private boolean accept(String text) {
    boolean found = at(text);
    if (found) {
      advance();
    }
    return found;
  }

  private void require(String text) {
    if (!accept(text)) {
      throw expected("'" + text + "'");
    }
  }

  private Token advance() {
    Token taken = token;
    token = following;
    following = lexer.next();
    return taken;
  }

  private SyntaxError expected(String what) {
    String found =
        token.kind() == Kind.END ? "the expression ends" : "found " + Words.quote(token.text());
    return new SyntaxError(
        token.column(),
        "expected " + what + ", but " + found + Hints.forToken(token.text(), lexer.text()));
  }
}
