package dev.saltus.engine.model;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Interpreter;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.language.ExpressionReader;
import dev.saltus.engine.language.Names;
import dev.saltus.engine.language.Origin;
import dev.saltus.engine.language.Scope;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Limits;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BinaryOperator;
import org.jspecify.annotations.Nullable;

/** A plant's names and slots, and the reading of expressions against them. */
final class Symbols {
  /** What a name can be. */
  enum Kind {
    TIME("the time"),
    PARAMETER("a parameter"),
    VALUE("a named value"),
    TABLE("a table"),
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

  final ExpressionReader reader;
  final LookupTables tables;

  /** What {@code delay(value, time)} stands for, once the plant's variables are placed. */
  BinaryOperator<Node> delays = (value, time) -> value;

  private final Faults faults;
  private final Map<String, Declaration> declarations = new LinkedHashMap<>();
  private final Map<String, List<String>> arrays = new HashMap<>();
  private final Map<String, Node> meanings = new HashMap<>();
  private final Map<String, Node> derivatives = new HashMap<>();
  private double[] slotValues = new double[16];
  private int slots;

  Symbols(Limits limits, Faults faults) {
    this.graph = new Graph(limits);
    this.reader = new ExpressionReader(limits, faults);
    this.tables = new LookupTables(this, faults);
    this.faults = faults;
    declarations.put("t", new Declaration(Kind.TIME, ""));
    define("t", newSlot("t", 0));
  }

  /** Claims a name, or notes why it cannot be had. */
  void declare(String name, Kind kind, String field) {
    Declaration earlier = declarations.get(name);
    if (name.equals("t") || name.equals("pi")) {
      faults.add(field, Words.quote(name) + " is built in and cannot be declared");
    } else if (!Names.isFlat(name)) {
      faults.add(field, Names.whyNot(name));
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
      if (name.indexOf('[') >= 0) {
        arrays.computeIfAbsent(Names.family(name), family -> new ArrayList<>()).add(name);
      }
    }
  }

  List<String> members(String array) {
    return arrays.getOrDefault(array, List.of());
  }

  boolean isDeclared(String name) {
    return declarations.containsKey(name) || name.equals("pi");
  }

  /** Notes each name that is both an array's and something else's. */
  void checkArrays() {
    arrays.forEach(
        (array, members) -> {
          Declaration plain = declarations.get(array);
          if (plain != null) {
            faults.add(
                Objects.requireNonNull(declarations.get(members.get(0))).field,
                Words.quote(array) + " cannot be an array: it is already " + plain.kind.phrase);
          }
        });
  }

  void define(String name, Node node) {
    meanings.putIfAbsent(name, node);
    if (!node.isConstant()) {
      labels.putIfAbsent(node, name);
    }
  }

  /** Makes {@code t} a number, for all that is read from now on. */
  void stopClock(double time) {
    meanings.put("t", graph.constant(time));
  }

  void defineDerivative(String state, Node rate) {
    derivatives.put(state, rate);
  }

  Node newSlot(String label, double value) {
    Node variable = graph.variable(newSlots(1));
    setSlot(variable.slot(), value);
    labels.put(variable, label);
    return variable;
  }

  /** Adds a run of slots that hold zero, and gives the first. */
  int newSlots(int count) {
    if (slots + count > slotValues.length) {
      slotValues = Arrays.copyOf(slotValues, 2 * (slots + count));
    }
    slots += count;
    return slots - count;
  }

  void setSlot(int slot, double value) {
    slotValues[slot] = value;
  }

  double slotValue(int slot) {
    return slotValues[slot];
  }

  double[] frame() {
    return Arrays.copyOf(slotValues, slots);
  }

  /** An expression's value with the slots as they stand. */
  double valueOf(Node node) {
    return Interpreter.evaluate(node, slotValues);
  }

  /** The expression; after a fault, a stand-in that lets checking go on. */
  Node parse(String text, String field, Origin origin, Place place) {
    Node node = reader.read(text, field, origin, scope(place));
    return node != null ? node : standIn();
  }

  /** One of the fields of a declaration in the model. */
  Node parse(String text, Origin origin, String field) {
    return parse(text, origin.field(field), origin, Place.MODEL);
  }

  Node parseDifference(String text, String field, Origin origin) {
    Node node = reader.readDifference(text, field, origin, scope(Place.TASK));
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
      if (declaration != null && declaration.kind == Kind.TABLE) {
        return Words.quote(name) + " is a table: call it, as in " + Words.brief(name) + "(x)";
      }
      if (declaration != null) {
        return Words.quote(name)
            + " is "
            + declaration.kind.phrase
            + ", which "
            + place.phrase
            + " cannot use";
      }
      return faults.isFull() ? "" : whyUnknown(name);
    }

    private String whyUnknown(String name) {
      String array = Names.family(name);
      List<String> members = members(array);
      if (!members.isEmpty()) {
        return Words.quote(name)
            + (name.equals(array)
                ? " is an array, which runs from "
                : " is outside its array, which runs from ")
            + Words.brief(members.get(0))
            + " to "
            + Words.brief(members.get(members.size() - 1));
      }
      if (declarations.containsKey(array)) {
        return Words.quote(array) + " is not an array, so it has no index";
      }
      Set<String> known = new LinkedHashSet<>();
      declarations.keySet().forEach(other -> known.add(Names.family(other)));
      return name.equals(array)
          ? Words.unknown("name", name, known)
          : "unknown array "
              + Words.quote(array)
              + ": give each variable a name of its own, or declare "
              + Words.brief(array)
              + "[i] with 'each: i in 1..n'";
    }

    @Override
    public List<String> members(String array) {
      return Symbols.this.members(array);
    }

    @Override
    public Set<String> tables() {
      return tables.names();
    }

    @Override
    public Node table(String name, List<Node> arguments) {
      return tables.call(name, arguments);
    }

    @Override
    public Node interpolate(Node argument, double[] breakpoints, List<Node> values) {
      return tables.inline(argument, breakpoints, values);
    }

    @Override
    public Node delay(Node value, Node time) {
      if (place == Place.SIGNAL) {
        throw new Misuse("a signal cannot use delay(); write its formula in 't - time'");
      }
      return delays.apply(value, time);
    }

    @Override
    public Node rate(String state) {
      Node rate = place == Place.SIGNAL ? null : derivatives.get(state);
      if (rate != null) {
        return rate;
      }
      Declaration declaration = declarations.get(state);
      if (declaration == null) {
        throw new Misuse(whyUnresolved(state));
      }
      throw new Misuse(
          declaration.kind == Kind.STATE
              ? "der() cannot stand in a signal, an initial value or a model in discrete time"
              : "der() takes a state, but "
                  + Words.quote(state)
                  + " is "
                  + declaration.kind.phrase);
    }
  }
}
