package dev.saltus.engine.model;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import dev.saltus.engine.expression.Printer;
import dev.saltus.engine.language.ExpressionReader;
import dev.saltus.engine.language.Scope.Misuse;
import dev.saltus.engine.language.TableSpec;
import dev.saltus.engine.language.TableSpec.Extrapolation;
import dev.saltus.engine.language.TableSpec.Interpolation;
import dev.saltus.engine.piecewise.TableAxis;
import dev.saltus.engine.piecewise.TableAxis.Position;
import dev.saltus.engine.piecewise.TableRead;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A plant's tables. The values of a declared one lie in the frame, as parameters do. */
final class LookupTables {
  private record Placed(TableSpec spec, int firstSlot, List<TableAxis> axes) {}

  private record AxisKey(DoubleBuffer points, Interpolation between, Extrapolation beyond) {}

  /** The calls to watch, each once. */
  final Set<TableRead> reads = new LinkedHashSet<>();

  private final Symbols symbols;
  private final Graph graph;
  private final Faults faults;
  private final Map<String, Placed> placed = new LinkedHashMap<>();

  // Equal numbers share one array, so that equal calls are one node with one set of surfaces.
  private final Map<AxisKey, TableAxis> axes = new HashMap<>();
  private final Map<List<Node>, double[]> inlineValues = new HashMap<>();

  LookupTables(Symbols symbols, Faults faults) {
    this.symbols = symbols;
    this.graph = symbols.graph;
    this.faults = faults;
  }

  /** Checks a table, and gives its values slots, which it adds to the parameters' by name. */
  void place(TableSpec table, Map<String, Integer> parameters) {
    int firstSlot = symbols.newSlots(table.values().size());
    for (int i = 0; i < table.values().size(); i++) {
      symbols.setSlot(firstSlot + i, table.values().get(i));
      parameters.put(table.nameOfValue(i), firstSlot + i);
    }
    List<TableAxis> own = new ArrayList<>();
    if (isSound(table)) {
      for (List<Double> points : breakpoints(table)) {
        own.add(axis(toArray(points), table.interpolation(), table.extrapolation()));
      }
    }
    placed.putIfAbsent(table.name(), new Placed(table, firstSlot, own));
  }

  private static List<List<Double>> breakpoints(TableSpec table) {
    return table.y().isEmpty() ? List.of(table.x()) : List.of(table.x(), table.y());
  }

  private static double[] toArray(List<Double> numbers) {
    return numbers.stream().mapToDouble(number -> number + 0.0).toArray();
  }

  private boolean isSound(TableSpec table) {
    Map<String, @Nullable String> found = new LinkedHashMap<>();
    if (ExpressionReader.isFunction(table.name()) || table.name().endsWith("]")) {
      found.put(
          "name",
          Words.quote(table.name()) + " cannot be a table's name: it is built in, or has an index");
    }
    found.put("x", TableSpec.faultOfAxis(toArray(table.x())));
    found.put("y", table.y().isEmpty() ? null : TableSpec.faultOfAxis(toArray(table.y())));
    found.put("values", faultOfValues(table));
    if (table.interpolation() == Interpolation.STEP
        && table.extrapolation() == Extrapolation.LINEAR) {
      found.put("extrapolation", "a stepped table has no slope to go on with");
    }
    found.values().removeIf(Objects::isNull);
    found.forEach((field, fault) -> faults.add(table.origin().field(field), String.valueOf(fault)));
    return found.isEmpty();
  }

  private static @Nullable String faultOfValues(TableSpec table) {
    if (table.values().size() != (long) table.x().size() * Math.max(1, table.y().size())) {
      return "there are "
          + table.values().size()
          + " values for "
          + table.x().size()
          + (table.y().isEmpty() ? "" : " by " + table.y().size())
          + " breakpoints";
    }
    return IntStream.range(0, table.values().size())
        .filter(i -> !Double.isFinite(table.values().get(i)))
        .mapToObj(i -> Words.brief(table.nameOfValue(i)) + " is missing or not a finite number")
        .findFirst()
        .orElse(null);
  }

  private TableAxis axis(double[] points, Interpolation between, Extrapolation beyond) {
    Extrapolation effect = beyond == Extrapolation.LINEAR ? beyond : Extrapolation.HOLD;
    return axes.computeIfAbsent(
        new AxisKey(DoubleBuffer.wrap(points), between, effect),
        key -> new TableAxis(graph, points, between, effect));
  }

  Set<String> names() {
    return placed.keySet();
  }

  Node call(String name, List<Node> arguments) {
    Placed table = Objects.requireNonNull(placed.get(name));
    TableSpec spec = table.spec;
    List<List<Double>> points = breakpoints(spec);
    if (arguments.size() != points.size()) {
      throw new Misuse(
          "the table "
              + Words.quote(name)
              + (points.size() == 1 ? " takes 1 argument" : " takes 2 arguments")
              + ", but has "
              + arguments.size());
    }
    if (table.axes.isEmpty()) {
      return symbols.standIn();
    }
    UnaryOperator<Node> valueAt = i -> graph.element(table.firstSlot, spec.values().size(), i);
    Node result =
        points.size() == 1
            ? curve(table.axes.get(0), spec.interpolation(), arguments.get(0), valueAt)
            : surface(table, arguments, valueAt);
    label(result, name, arguments, ")");
    for (int a = 0; a < points.size() && spec.extrapolation() == Extrapolation.HOLD_AND_WARN; a++) {
      List<Double> own = points.get(a);
      // The last step of a stepped table begins at its last breakpoint.
      boolean open = spec.interpolation() == Interpolation.STEP;
      double max = open ? Double.POSITIVE_INFINITY : own.get(own.size() - 1);
      reads.add(new TableRead("the table " + name, result, arguments.get(a), own.get(0), max));
    }
    return result;
  }

  /** A linear table that is written in place. Its values may be any expressions. */
  Node inline(Node argument, double[] points, List<Node> values) {
    TableAxis axis = axis(points, Interpolation.LINEAR, Extrapolation.HOLD);
    Node result = curve(axis, Interpolation.LINEAR, argument, index -> pick(values, index));
    label(result, "interp", List.of(argument), ", ...)");
    reads.add(new TableRead("a table", result, argument, points[0], points[points.length - 1]));
    return result;
  }

  private Node pick(List<Node> values, Node index) {
    if (values.stream().allMatch(Node::isConstant)) {
      return graph.lookup(
          inlineValues.computeIfAbsent(
              values, own -> own.stream().mapToDouble(Node::value).toArray()),
          index);
    }
    Node picked = values.get(0);
    for (int i = 1; i < values.size(); i++) {
      Node reached = graph.apply(Op.POSITIVE, graph.subtract(index, graph.constant(i - 0.5)));
      picked = graph.select(reached, values.get(i), picked);
    }
    return picked;
  }

  private void label(Node call, String function, List<Node> arguments, String ending) {
    if (!call.isConstant()) {
      symbols.labels.putIfAbsent(
          call,
          arguments.stream()
              .map(argument -> Printer.print(argument, symbols.labels))
              .collect(Collectors.joining(", ", function + "(", ending)));
    }
  }

  private static Node curve(
      TableAxis axis, Interpolation between, Node argument, UnaryOperator<Node> valueAt) {
    Position at = axis.locate(argument);
    return switch (between) {
      case STEP -> valueAt.apply(at.cell());
      case LINEAR -> axis.linear(at, valueAt);
      case CUBIC -> axis.cubic(at, valueAt, k -> axis.monotoneSlope(k, valueAt));
    };
  }

  /** The cubic is Hermite's, with the monotone slopes along each line of the grid and no twist. */
  private Node surface(Placed table, List<Node> arguments, UnaryOperator<Node> valueAt) {
    TableAxis x = table.axes.get(0);
    TableAxis y = table.axes.get(1);
    Interpolation between = table.spec.interpolation();
    BinaryOperator<Node> corner =
        (i, j) -> valueAt.apply(graph.add(graph.multiply(table.spec.y().size(), i), j));
    UnaryOperator<Node> alongY = i -> curve(y, between, arguments.get(1), j -> corner.apply(i, j));
    if (between != Interpolation.CUBIC) {
      return curve(x, between, arguments.get(0), alongY);
    }
    Position atY = y.locate(arguments.get(1));
    return x.cubic(
        x.locate(arguments.get(0)),
        alongY,
        i ->
            y.cubic(atY, j -> x.monotoneSlope(i, k -> corner.apply(k, j)), j -> graph.constant(0)));
  }
}
