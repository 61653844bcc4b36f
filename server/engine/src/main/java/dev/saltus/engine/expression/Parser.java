package dev.saltus.engine.expression;

import dev.saltus.engine.expression.Lexer.Kind;
import dev.saltus.engine.expression.Lexer.Token;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.LimitExceededException;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads one expression into a graph, by recursive descent. Each fault gives its column. */
public final class Parser {
  private static final Set<String> KEYWORDS = Set.of("and", "or", "not");
  private static final Set<String> COMPARISONS = Set.of("<", "<=", ">", ">=", "==", "!=");

  private final Graph graph;
  private final Scope scope;
  private final Faults faults;
  private final String field;
  private final int maxDepth;
  private final Lexer lexer;
  private Token token;
  private int depth;
  private boolean sound = true;

  private Parser(String text, String field, Scope scope, Faults faults) {
    this.graph = scope.graph();
    this.scope = scope;
    this.faults = faults;
    this.field = field;
    this.maxDepth = scope.maxDepth();
    this.lexer = new Lexer(text);
    this.token = lexer.next();
  }

  /** The expression, or null after noting its faults under the field's path. */
  public static @Nullable Node parse(String text, String field, Scope scope, Faults faults) {
    return parse(text, field, scope, faults, Parser::disjunction);
  }

  /** As {@link #parse}, for a number or one relation, which gives its left side less its right. */
  public static @Nullable Node parseDifference(
      String text, String field, Scope scope, Faults faults) {
    return parse(text, field, scope, faults, Parser::difference);
  }

  private static @Nullable Node parse(
      String text, String field, Scope scope, Faults faults, Function<Parser, Node> rule) {
    if (text.isBlank()) {
      faults.add(field, "an expression is required");
      return null;
    }
    Parser parser = new Parser(text, field, scope, faults);
    try {
      Node node = rule.apply(parser);
      if (parser.token.kind() != Kind.END) {
        throw parser.expected("an operator");
      }
      return parser.sound ? node : null;
    } catch (SyntaxError error) {
      parser.fault(parser.token, String.valueOf(error.getMessage()));
      return null;
    }
  }

  /** The names that a text uses as values, whether or not it is well formed. */
  public static List<String> namesIn(String text) {
    List<String> names = new ArrayList<>();
    Lexer lexer = new Lexer(text);
    for (Token token = lexer.next(); token.kind() != Kind.END; ) {
      Token following = lexer.next();
      if (token.kind() == Kind.NAME && !following.text().equals("(")) {
        names.add(token.text());
      }
      token = following;
    }
    return names;
  }

  /** Whether a text can stand as a name in an expression. */
  public static boolean isName(String text) {
    Token token = new Lexer(text).next();
    return token.kind() == Kind.NAME && token.text().equals(text) && !KEYWORDS.contains(text);
  }

  private Node difference() {
    Node node = at("not") ? negation() : sum();
    boolean isCondition = node.op().isLogical();
    if (COMPARISONS.contains(token.text()) && !at("!=")) {
      advance();
      node = graph.subtract(node, sum());
      isCondition = false;
    }
    if (isCondition || COMPARISONS.contains(token.text()) || at("and") || at("or")) {
      throw new SyntaxError(
          "give a number, such as if(condition, 1, 0), or one relation with '<=', '>=' or '=='");
    }
    return node;
  }

  private Node disjunction() {
    Node node = conjunction();
    while (accept("or")) {
      node = graph.apply(Op.OR, graph.truth(node), graph.truth(conjunction()));
    }
    return node;
  }

  private Node conjunction() {
    Node node = negation();
    while (accept("and")) {
      node = graph.apply(Op.AND, graph.truth(node), graph.truth(negation()));
    }
    return node;
  }

  private Node negation() {
    int count = 0;
    while (accept("not")) {
      count++;
    }
    Node node = comparison();
    for (int i = 0; i < count; i++) {
      node = graph.apply(Op.NOT, graph.truth(node));
    }
    return node;
  }

  /** A chain such as {@code 0 <= x <= 1} holds where each link does. */
  private Node comparison() {
    Node left = sum();
    Node chain = null;
    while (COMPARISONS.contains(token.text())) {
      String symbol = advance().text();
      Node right = sum();
      Node link =
          switch (symbol) {
            case "<" -> graph.apply(Op.GREATER, right, left);
            case "<=" -> graph.apply(Op.AT_LEAST, right, left);
            case ">" -> graph.apply(Op.GREATER, left, right);
            case ">=" -> graph.apply(Op.AT_LEAST, left, right);
            case "==" -> graph.apply(Op.EQUAL, left, right);
            default -> graph.apply(Op.NOT, graph.apply(Op.EQUAL, left, right));
          };
      chain = chain == null ? link : graph.apply(Op.AND, chain, link);
      left = right;
    }
    return chain == null ? left : chain;
  }

  private Node sum() {
    Node node = product();
    while (at("+") || at("-")) {
      node = graph.apply(advance().text().equals("+") ? Op.ADD : Op.SUBTRACT, node, product());
    }
    return node;
  }

  private Node product() {
    Node node = signed();
    while (at("*") || at("/")) {
      node = graph.apply(advance().text().equals("*") ? Op.MULTIPLY : Op.DIVIDE, node, signed());
    }
    return node;
  }

  /** Every cycle of the grammar passes through here, so this is where depth is counted. */
  private Node signed() {
    if (++depth > maxDepth) {
      throw new LimitExceededException(
          "max-expression-depth", field + ": nesting depth", depth, maxDepth);
    }
    Node node;
    if (accept("-")) {
      node = graph.negate(signed());
    } else if (accept("+")) {
      node = signed();
    } else {
      node = primary();
      if (accept("^") || accept("**")) {
        node = graph.apply(Op.POW, node, signed());
      }
    }
    depth--;
    return node;
  }

  private Node primary() {
    if (token.kind() == Kind.NUMBER) {
      Token number = advance();
      double value = Double.parseDouble(number.text());
      return Double.isFinite(value)
          ? graph.constant(value)
          : fault(number, Words.quote(number.text()) + " is too large");
    }
    if (token.kind() == Kind.NAME && !KEYWORDS.contains(token.text())) {
      Token name = advance();
      return accept("(") ? call(name) : named(name);
    }
    if (!accept("(")) {
      throw expected("a number, a name or '('");
    }
    Node inner = disjunction();
    require(")");
    return inner;
  }

  private Node named(Token name) {
    Node node = name.text().equals("pi") ? graph.constant(Math.PI) : scope.resolve(name.text());
    return node != null ? node : fault(name, scope.whyUnresolved(name.text()));
  }

  private Node call(Token function) {
    if (function.text().equals("der")) {
      return derivative();
    }
    List<Node> arguments = new ArrayList<>();
    if (!at(")")) {
      do {
        arguments.add(disjunction());
      } while (accept(","));
    }
    require(")");
    String misuse = Functions.misuse(function.text(), arguments.size());
    return misuse == null
        ? Functions.apply(graph, function.text(), arguments)
        : fault(function, misuse);
  }

  private Node derivative() {
    if (token.kind() != Kind.NAME) {
      throw expected("the name of a state");
    }
    Token state = advance();
    require(")");
    Node rate = scope.derivativeOf(state.text());
    return rate != null ? rate : fault(state, scope.whyNoDerivative(state.text()));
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
    token = lexer.next();
    return taken;
  }

  /** Notes a fault and gives a stand-in, so that parsing goes on to the next one. */
  private Node fault(Token where, String message) {
    sound = false;
    faults.add(field, "column " + where.column() + ": " + message);
    return graph.constant(1);
  }

  private SyntaxError expected(String what) {
    String hint =
        switch (token.text()) {
          case "=" -> "; write '==' to compare";
          case "&" -> "; write 'and'";
          case "|" -> "; write 'or'";
          case "!" -> "; write 'not'";
          case "," -> "; the decimal mark is '.'";
          default -> "";
        };
    String found =
        token.kind() == Kind.END ? "the expression ends" : "found " + Words.quote(token.text());
    return new SyntaxError("expected " + what + ", but " + found + hint);
  }

  private static final class SyntaxError extends RuntimeException {
    private static final long serialVersionUID = 1;

    SyntaxError(String message) {
      super(message, null, false, false);
    }
  }
}
