package dev.saltus.engine.language;

import dev.saltus.engine.expression.Functions;
import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import dev.saltus.engine.language.Scope.Misuse;
import dev.saltus.engine.language.Syntax.Call;
import dev.saltus.engine.language.Syntax.Chain;
import dev.saltus.engine.language.Syntax.Listing;
import dev.saltus.engine.language.Syntax.Literal;
import dev.saltus.engine.language.Syntax.Name;
import dev.saltus.engine.language.Syntax.Prefix;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Turns an expanded expression into a graph. It goes on after a mistake, to find the next. */
final class Translator {
  /** All that can be called, but for a model's own tables. */
  static final Set<String> FUNCTIONS =
      Stream.concat(Functions.names().stream(), Stream.of("der", "delay", "interp", "sum"))
          .collect(Collectors.toCollection(TreeSet::new));

  /** Hears of each mistake. */
  interface Mistakes {
    void note(int column, String message);
  }

  private final Graph graph;
  private final Scope scope;
  private final Origin origin;
  private final Mistakes mistakes;

  Translator(Scope scope, Origin origin, Mistakes mistakes) {
    this.graph = scope.graph();
    this.scope = scope;
    this.origin = origin;
    this.mistakes = mistakes;
  }

  Node translate(Syntax syntax) {
    try {
      if (syntax instanceof Literal literal) {
        return graph.constant(literal.value());
      }
      if (syntax instanceof Name name) {
        return named(name.text());
      }
      if (syntax instanceof Prefix prefix) {
        Node operand = translate(prefix.operand());
        return prefix.operator().equals("-")
            ? graph.negate(operand)
            : graph.apply(Op.NOT, graph.truth(operand));
      }
      if (syntax instanceof Chain chain) {
        return chain.isComparison() ? comparison(chain) : chain(chain);
      }
      if (syntax instanceof Call call) {
        return call(call);
      }
      throw new Misuse("a list can stand only in interp(); an array's values are 'parameters'");
    } catch (Misuse misuse) {
      mistakes.note(syntax.column(), String.valueOf(misuse.getMessage()));
      return graph.constant(1);
    }
  }

  /** A number as it is, and one relation as its left side less its right. */
  Node difference(Syntax syntax) {
    if (syntax instanceof Chain chain
        && chain.isComparison()
        && chain.operators().size() == 1
        && !chain.operators().get(0).equals("!=")) {
      return graph.subtract(translate(chain.operands().get(0)), translate(chain.operands().get(1)));
    }
    Node node = translate(syntax);
    if (node.op().isLogical()) {
      mistakes.note(
          syntax.column(),
          "give a number, such as if(condition, 1, 0), or one relation with '<=', '>=' or '=='");
    }
    return node;
  }

  private Node named(String name) {
    Node node = name.equals("pi") ? graph.constant(Math.PI) : scope.resolve(name);
    if (node == null) {
      String hint = Hints.forName(asWritten(name));
      throw new Misuse(hint != null ? hint : scope.whyUnresolved(name));
    }
    return node;
  }

  private String asWritten(String flatName) {
    String prefix = origin.qualify("");
    return flatName.startsWith(prefix) ? flatName.substring(prefix.length()) : flatName;
  }

  private Node chain(Chain chain) {
    Node node = translate(chain.operands().get(0));
    for (int i = 0; i < chain.operators().size(); i++) {
      String operator = chain.operators().get(i);
      boolean junction = operator.equals("and") || operator.equals("or");
      Node left = junction ? graph.truth(node) : node;
      Node right = translate(chain.operands().get(i + 1));
      node =
          switch (operator) {
            case "+" -> graph.add(left, right);
            case "-" -> graph.subtract(left, right);
            case "*" -> graph.multiply(left, right);
            case "/" -> graph.divide(left, right);
            case "^" -> graph.apply(Op.POW, left, right);
            case "%" -> function("mod", List.of(left, right));
            case "and" -> graph.apply(Op.AND, left, graph.truth(right));
            default -> graph.apply(Op.OR, left, graph.truth(right));
          };
    }
    return node;
  }

  /** A chain such as {@code 0 <= x <= 1} holds where each link does. */
  private Node comparison(Chain chain) {
    Node left = translate(chain.operands().get(0));
    Node all = left;
    for (int i = 0; i < chain.operators().size(); i++) {
      Node right = translate(chain.operands().get(i + 1));
      Node link =
          switch (chain.operators().get(i)) {
            case "<" -> graph.apply(Op.GREATER, right, left);
            case "<=" -> graph.apply(Op.AT_LEAST, right, left);
            case ">" -> graph.apply(Op.GREATER, left, right);
            case ">=" -> graph.apply(Op.AT_LEAST, left, right);
            case "==" -> graph.apply(Op.EQUAL, left, right);
            default -> graph.apply(Op.NOT, graph.apply(Op.EQUAL, left, right));
          };
      all = i == 0 ? link : graph.apply(Op.AND, all, link);
      left = right;
    }
    return all;
  }

  private Node call(Call call) {
    String name = call.function().text();
    List<Syntax> operands = call.operands();
    return switch (name) {
      case "der" -> rate(operands);
      case "interp" -> interpolation(operands);
      case "delay" -> delay(operands);
      case "sum" -> throw new Misuse("'sum' takes a range and a term: sum(i in 1..n, x[i])");
      default -> {
        if (Functions.names().contains(name)) {
          yield function(name, translateAll(operands));
        }
        if (scope.tables().contains(name)) {
          yield scope.table(name, translateAll(operands));
        }
        throw new Misuse(whyNotCallable(call));
      }
    };
  }

  private List<Node> translateAll(List<Syntax> operands) {
    List<Node> nodes = new ArrayList<>(operands.size());
    for (Syntax operand : operands) {
      nodes.add(translate(operand));
    }
    return nodes;
  }

  private Node function(String name, List<Node> arguments) {
    String misuse = Functions.misuse(name, arguments.size());
    if (misuse != null) {
      throw new Misuse(misuse);
    }
    return Functions.apply(graph, name, arguments);
  }

  private String whyNotCallable(Call call) {
    String name = call.function().text();
    boolean isArray = !scope.members(name).isEmpty();
    if (isArray || scope.resolve(name) != null) {
      Name written = new Name(asWritten(name), call.column());
      return Hints.forCalledVariable(new Call(written, call.operands()), isArray);
    }
    List<String> known = new ArrayList<>(FUNCTIONS);
    scope.tables().forEach(table -> known.add(asWritten(table)));
    return Hints.forFunction(asWritten(name), known);
  }

  private Node rate(List<Syntax> operands) {
    if (operands.size() == 1 && operands.get(0) instanceof Name state) {
      return scope.rate(state.text());
    }
    throw new Misuse("'der' takes the name of a state");
  }

  private Node delay(List<Syntax> operands) {
    if (operands.size() != 2) {
      throw new Misuse(
          "'delay' takes 2 arguments (a value and a time), but has " + operands.size());
    }
    return scope.delay(translate(operands.get(0)), translate(operands.get(1)));
  }

  private Node interpolation(List<Syntax> operands) {
    if (operands.size() != 3) {
      throw new Misuse("'interp' takes a value and two lists: interp(x, [0, 1], [3, 4])");
    }
    if (!(operands.get(1) instanceof Listing listed)) {
      throw new Misuse("the breakpoints of 'interp' are a list of numbers, such as [0, 1]");
    }
    double[] breakpoints =
        listed.operands().stream().map(this::translate).mapToDouble(this::number).toArray();
    List<Node> values = values(operands.get(2));
    String fault = TableSpec.faultOfAxis(breakpoints);
    if (fault != null) {
      throw new Misuse(fault);
    }
    if (values.size() != breakpoints.length) {
      throw new Misuse(
          "there are " + values.size() + " values for " + breakpoints.length + " breakpoints");
    }
    return scope.interpolate(translate(operands.get(0)), breakpoints, values);
  }

  private double number(Node breakpoint) {
    if (!breakpoint.isConstant()) {
      throw new Misuse("the breakpoints of 'interp' must be numbers; only its values can vary");
    }
    return breakpoint.value() + 0.0;
  }

  private List<Node> values(Syntax list) {
    if (list instanceof Listing listed) {
      return translateAll(listed.operands());
    }
    if (list instanceof Name array && !scope.members(array.text()).isEmpty()) {
      return scope.members(array.text()).stream().map(this::named).toList();
    }
    throw new Misuse("the values of 'interp' are a list, such as [3, 4], or the name of an array");
  }
}
