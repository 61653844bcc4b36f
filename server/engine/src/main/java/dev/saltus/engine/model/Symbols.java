package dev.saltus.engine.model;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Parser;
import dev.saltus.engine.expression.Scope;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Limits;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A plant's names and slots, and the reading of expressions against them. */
final class Symbols {
  /** What a name can be. */
  enum Kind {
    TIME("the time"),
    PARAMETER("a parameter"),
    STATE("a state"),
    ALGEBRAIC("an algebraic variable"),
    INPUT("an input"),
    DEFINITION("a definition"),
    CONSTANT("a constant of the task"),
    SIGNAL("a signal of the task");

    final String phrase;

    Kind(String phrase) {
      this.phrase = phrase;
    }
  }

  /** Where an expression stands, which decides the names that it can use. */
  enum Place {
    MODEL("the model", Kind.CONSTANT, Kind.SIGNAL),
    SIGNAL("a signal", Kind.STATE, Kind.ALGEBRAIC, Kind.INPUT, Kind.DEFINITION),
    TASK("the task");

    private final String phrase;

    @SuppressWarnings("ImmutableEnumChecker") // Set.of is immutable.
    private final Set<Kind> barred;

    Place(String phrase, Kind... barred) {
      this.phrase = phrase;
      this.barred = Set.of(barred);
    }
  }

  private record Declaration(Kind kind, String field) {}

  final Graph graph;

  /** What to call each node in a message. */
  final Map<Node, String> labels = new HashMap<>();

  private final Faults faults;
  private final int maxDepth;
  private final Map<String, Declaration> declarations = new LinkedHashMap<>();
  private final Map<String, Node> meanings = new HashMap<>();
  private final Map<String, Node> derivatives = new HashMap<>();
  private final List<Double> slotValues = new ArrayList<>();

  Symbols(Limits limits, Faults faults) {
    this.graph = new Graph(limits);
    this.maxDepth = limits.expressionDepth();
    this.faults = faults;
    declarations.put("t", new Declaration(Kind.TIME, ""));
    define("t", newSlot("t", 0));
  }

  /** Claims a name, or notes why it cannot be had. */
  void declare(String name, Kind kind, String field) {
    Declaration earlier = declarations.get(name);
    if (name.isEmpty()) {
      faults.add(field, "a name is required");
    } else if (name.equals("t") || name.equals("pi")) {
      faults.add(field, Words.quote(name) + " is built in and cannot be declared");
    } else if (!Parser.isName(name)) {
      faults.add(
          field,
          Words.quote(name)
              + " cannot be a name: use letters, digits and '_', start with a letter, and avoid 'and', 'or' and 'not'");
    } else if (earlier != null) {
      faults.add(
          field,
          "duplicate name "
              + Words.quote(name)
              + ": it is already "
              + earlier.kind.phrase
              + ", at "
              + earlier.field);
    } else {
      declarations.put(name, new Declaration(kind, field));
    }
  }

  void define(String name, Node node) {
    meanings.putIfAbsent(name, node);
    if (!node.isConstant()) {
      labels.putIfAbsent(node, name);
    }
  }

  void defineDerivative(String state, Node rate) {
    derivatives.put(state, rate);
  }

  Node newSlot(String label, double value) {
    Node variable = graph.variable(slotValues.size());
    slotValues.add(value);
    labels.put(variable, label);
    return variable;
  }

  void setSlot(int slot, double value) {
    slotValues.set(slot, value);
  }

  double slotValue(int slot) {
    return slotValues.get(slot);
  }

  double[] frame() {
    return slotValues.stream().mapToDouble(Double::doubleValue).toArray();
  }

  /** The expression; after a fault, a stand-in that lets checking go on. */
  Node parse(String text, String field, Place place) {
    Node node = Parser.parse(text, field, scope(place), faults);
    return node != null ? node : standIn();
  }

  Node parseDifference(String text, String field) {
    Node node = Parser.parseDifference(text, field, scope(Place.TASK), faults);
    return node != null ? node : standIn();
  }

  Node standIn() {
    return graph.constant(Double.NaN);
  }

  static boolean isStandIn(Node node) {
    return node.isConstant() && Double.isNaN(node.value());
  }

  Scope scope(Place place) {
    return new View(place);
  }

  private final class View implements Scope {
    private final Place place;

    View(Place place) {
      this.place = place;
    }

    @Override
    public Graph graph() {
      return graph;
    }

    @Override
    public int maxDepth() {
      return maxDepth;
    }

    @Override
    public @Nullable Node resolve(String name) {
      Declaration declaration = declarations.get(name);
      return declaration == null || place.barred.contains(declaration.kind)
          ? null
          : meanings.get(name);
    }

    @Override
    public void label(Node node, String label) {
      labels.putIfAbsent(node, label);
    }

    @Override
    public String whyUnresolved(String name) {
      Declaration declaration = declarations.get(name);
      if (declaration != null) {
        return Words.quote(name)
            + " is "
            + declaration.kind.phrase
            + ", which "
            + place.phrase
            + " cannot use";
      }
      return faults.isFull() ? "" : Words.unknown("name", name, declarations.keySet());
    }

    @Override
    public @Nullable Node derivativeOf(String state) {
      return derivatives.get(state);
    }

    @Override
    public String whyNoDerivative(String state) {
      return derivatives.isEmpty()
          ? "der() can stand only in objectives, constraints and events of a model in continuous time"
          : Words.unknown("state", state, derivatives.keySet());
    }
  }
}
