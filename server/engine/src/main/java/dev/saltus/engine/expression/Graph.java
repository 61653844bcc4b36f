package dev.saltus.engine.expression;

import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Limits;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Makes nodes, simplified and shared. Safe to use from several threads. */
public final class Graph {
  private record Key(Op op, int first, int second, int third, long number) {
    // Written out, since a record's own methods are slow until the JIT has compiled them.
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Key key
          && op == key.op
          && first == key.first
          && second == key.second
          && third == key.third
          && number == key.number;
    }

    @Override
    public int hashCode() {
      return ((op.hashCode() * 8191 + first) * 8191 + second) * 8191
          + third
          + Long.hashCode(number * 0x9E3779B97F4A7C15L);
    }
  }

  private static final int NODES_BETWEEN_INTERRUPT_CHECKS = 1024;

  private final Limits limits;
  private final Map<Key, Node> nodes = new HashMap<>();
  private final IdentityHashMap<double[], Integer> tables = new IdentityHashMap<>();

  public Graph(Limits limits) {
    this.limits = limits;
  }

  public Node constant(double value) {
    return intern(Op.CONSTANT, List.of(), value + 0.0, null);
  }

  public Node variable(int slot) {
    return intern(Op.VARIABLE, List.of(), slot, null);
  }

  /** The table's entry at an index, or NaN outside it. The table must never change. */
  public Node lookup(double[] table, Node index) {
    return withTable(Op.LOOKUP, table, index);
  }

  /** How many entries of a rising table are not above a value. The table must never change. */
  public Node rank(double[] table, Node value) {
    return withTable(Op.RANK, table, value);
  }

  private synchronized Node withTable(Op op, double[] table, Node argument) {
    return intern(op, List.of(argument), tables.computeIfAbsent(table, t -> tables.size()), table);
  }

  /** The variable at an index into a run of slots. The index must stay within the run. */
  public Node element(int firstSlot, int count, Node index) {
    return apply(Op.ELEMENT, index, constant(firstSlot), constant(count));
  }

  public Node add(Node a, Node b) {
    return apply(Op.ADD, a, b);
  }

  public Node subtract(Node a, Node b) {
    return apply(Op.SUBTRACT, a, b);
  }

  public Node multiply(Node a, Node b) {
    return apply(Op.MULTIPLY, a, b);
  }

  public Node multiply(double a, Node b) {
    return apply(Op.MULTIPLY, constant(a), b);
  }

  public Node divide(Node a, Node b) {
    return apply(Op.DIVIDE, a, b);
  }

  public Node negate(Node a) {
    return apply(Op.NEGATE, a);
  }

  public Node square(Node a) {
    return apply(Op.POW, a, constant(2));
  }

  public Node select(Node condition, Node whenTrue, Node whenFalse) {
    return apply(Op.SELECT, condition, whenTrue, whenFalse);
  }

  /** A node as a condition: a number is true where it is not zero. */
  public Node truth(Node a) {
    return a.op().isLogical() ? a : apply(Op.NOT, apply(Op.EQUAL, a, constant(0)));
  }

  /** Any operation but a constant, a variable or one that holds a table. */
  public Node apply(Op op, Node... arguments) {
    Node simpler = Simplifier.simplify(this, op, arguments);
    return simpler != null ? simpler : intern(op, List.of(arguments), 0, null);
  }

  /** The same operation on other arguments. The node may come from another graph. */
  public Node rebuild(Node node, List<Node> arguments) {
    return switch (node.op()) {
      case CONSTANT -> constant(node.value());
      case VARIABLE -> variable(node.slot());
      case LOOKUP, RANK -> withTable(node.op(), node.table(), arguments.get(0));
      default -> apply(node.op(), arguments.toArray(Node[]::new));
    };
  }

  /**
   * Rewrites expressions from the leaves up.
   *
   * @param rule gives a node's replacement from the node and its arguments' replacements
   */
  public static List<Node> rewrite(List<Node> roots, BiFunction<Node, List<Node>, Node> rule) {
    Map<Node, Node> replacements = new HashMap<>();
    for (Node node : Node.inOrder(roots)) {
      replacements.put(node, rule.apply(node, replaced(node.arguments(), replacements)));
    }
    return replaced(roots, replacements);
  }

  /** The expressions with some nodes, usually variables, replaced all at once. */
  public List<Node> substitute(List<Node> roots, Map<Node, Node> replacements) {
    return rewrite(
        roots,
        (node, arguments) -> {
          Node replacement = replacements.get(node);
          return replacement != null ? replacement : rebuild(node, arguments);
        });
  }

  private static List<Node> replaced(List<Node> originals, Map<Node, Node> replacements) {
    List<Node> result = new ArrayList<>(originals.size());
    for (Node original : originals) {
      result.add(replacements.getOrDefault(original, original));
    }
    return result;
  }

  private synchronized Node intern(
      Op op, List<Node> arguments, double number, double @Nullable [] table) {
    int first = idOf(arguments, 0);
    int second = idOf(arguments, 1);
    boolean swap = second < first && (op == Op.ADD || op == Op.MULTIPLY || op == Op.CHAIN);
    Key key =
        new Key(
            op,
            swap ? second : first,
            swap ? first : second,
            idOf(arguments, 2),
            Double.doubleToLongBits(number));
    Node node = nodes.get(key);
    if (node == null) {
      int id = nodes.size();
      limits.checkGraphNodes(id + 1);
      if (id % NODES_BETWEEN_INTERRUPT_CHECKS == 0) {
        Budget.stopIfInterrupted();
      }
      node =
          table == null
              ? new Node(id, op, arguments, number)
              : new Node(id, op, arguments, number, table);
      nodes.put(key, node);
    }
    return node;
  }

  public synchronized int size() {
    return nodes.size();
  }

  private static int idOf(List<Node> arguments, int index) {
    return index < arguments.size() ? arguments.get(index).id() : -1;
  }
}
