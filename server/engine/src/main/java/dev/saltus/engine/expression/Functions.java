package dev.saltus.engine.expression;

import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The functions that an expression can call, and where they jump.
 *
 * <p>A new function is one row of the table, written in terms of other operations. Write its kinks
 * and jumps with comparisons, {@code abs}, {@code sign}, {@code min} or {@code max}, and they are
 * located, differentiated and smoothed. Each piece must stay smooth a little past its own edge,
 * since a step may end there. For many pieces, count them with {@link Op#FLOOR} or {@link Op#RANK},
 * whose steps are located at a cost that does not depend on their number.
 */
public final class Functions {
  private static final int ANY_NUMBER = Integer.MAX_VALUE;

  /**
   * One function.
   *
   * @param takes its arguments, for a message
   */
  private record Row(
      int fewest, int most, String takes, BiFunction<Graph, List<Node>, Node> body) {}

  private static final Map<String, Row> TABLE = new TreeMap<>();

  static {
    for (Op op : EnumSet.range(Op.SQRT, Op.SIGN)) {
      define(
          op.functionName(), op == Op.ATAN2 ? 2 : 1, (g, a) -> g.apply(op, a.toArray(Node[]::new)));
    }
    for (Op op : List.of(Op.MIN, Op.MAX)) {
      TABLE.put(
          op.functionName(),
          new Row(
              2,
              ANY_NUMBER,
              "2 or more arguments",
              (g, a) -> a.stream().reduce((x, y) -> g.apply(op, x, y)).orElseThrow()));
    }
    TABLE.put(
        "if",
        new Row(
            3,
            3,
            "3 arguments (a condition and two values)",
            (g, a) -> g.select(g.truth(a.get(0)), a.get(1), a.get(2))));
    define("log10", 1, (g, a) -> g.divide(g.apply(Op.LOG, a.get(0)), g.constant(Math.log(10))));
    define("floor", 1, (g, a) -> g.apply(Op.FLOOR, a.get(0)));
    define("ceil", 1, (g, a) -> g.negate(g.apply(Op.FLOOR, g.negate(a.get(0)))));
    define("round", 1, (g, a) -> g.apply(Op.FLOOR, g.add(a.get(0), g.constant(0.5))));
    define("mod", 2, (g, a) -> remainder(g, a.get(0), a.get(1)));
    define("hypot", 2, (g, a) -> g.apply(Op.SQRT, g.add(g.square(a.get(0)), g.square(a.get(1)))));
    TABLE.put(
        "clamp",
        new Row(
            3,
            3,
            "3 arguments (a value, its least and its greatest)",
            (g, a) -> g.apply(Op.MIN, g.apply(Op.MAX, a.get(0), a.get(1)), a.get(2))));
  }

  private Functions() {}

  private static void define(String name, int count, BiFunction<Graph, List<Node>, Node> body) {
    TABLE.put(name, new Row(count, count, count + (count == 1 ? " argument" : " arguments"), body));
  }

  private static Node remainder(Graph graph, Node a, Node b) {
    return graph.subtract(a, graph.multiply(b, graph.apply(Op.FLOOR, graph.divide(a, b))));
  }

  public static Set<String> names() {
    return Collections.unmodifiableSet(TABLE.keySet());
  }

  /** What is wrong with a call of one of the {@link #names}, or null if nothing is. */
  public static @Nullable String misuse(String name, int count) {
    Row row = Objects.requireNonNull(TABLE.get(name));
    return count >= row.fewest && count <= row.most
        ? null
        : "'" + name + "' takes " + row.takes + ", but has " + count;
  }

  /** A call that has no {@link #misuse}. */
  public static Node apply(Graph graph, String name, List<Node> arguments) {
    return Objects.requireNonNull(TABLE.get(name)).body.apply(graph, arguments);
  }

  /** Whether an operation has a jump or a kink that only {@link #inPieces} shows. */
  public static boolean hidesSwitch(Node node) {
    return node.op() == Op.ATAN2 || (node.op() == Op.SQRT && isSquare(node.argument(0)));
  }

  private static boolean isSquare(Node node) {
    return (node.op() == Op.POW && node.argument(1).is(2))
        || (node.op() == Op.MULTIPLY && node.argument(0).equals(node.argument(1)));
  }

  /**
   * The same value as smooth pieces joined by switches.
   *
   * @param seams is given the switches at which the pieces join smoothly
   */
  public static Node inPieces(Graph graph, Node node, Consumer<Node> seams) {
    return node.op() == Op.ATAN2
        ? angleInSectors(graph, node, seams)
        : graph.apply(Op.ABS, node.argument(0).argument(0));
  }

  /**
   * The diagonals cut the plane into four sectors, and the left one holds the wrap. In each, the
   * angle is taken up to half turns, nearest the sector's middle. That carries it smoothly over the
   * wrap and through the origin.
   */
  private static Node angleInSectors(Graph graph, Node angle, Consumer<Node> seams) {
    Node zero = graph.constant(0);
    Node y = angle.argument(0);
    Node x = angle.argument(1);
    Node upRight = graph.apply(Op.GREATER, graph.add(x, y), zero);
    Node downLeft = graph.apply(Op.GREATER, zero, graph.add(x, y));
    Node downRight = graph.apply(Op.GREATER, x, y);
    Node upLeft = graph.apply(Op.GREATER, y, x);
    List.of(upRight, downLeft, downRight, upLeft).forEach(seams);
    Node rising = graph.subtract(upRight, downLeft);
    Node falling = graph.subtract(downRight, upLeft);
    Node middle =
        graph.apply(Op.ATAN2, graph.subtract(rising, falling), graph.add(rising, falling));
    Node halfTurns =
        graph.apply(Op.RINT, graph.multiply(1 / Math.PI, graph.subtract(middle, angle)));
    Node wrap = graph.multiply(2, graph.apply(Op.GREATER, zero, y));
    Node wrapped = graph.select(graph.apply(Op.AND, downLeft, upLeft), wrap, zero);
    return graph.add(angle, graph.multiply(Math.PI, graph.subtract(halfTurns, wrapped)));
  }
}
