package dev.saltus.engine.expression;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What some expressions compute, without their names or their graph: the key of compiled code. */
final class KernelKey {
  private final long[] code;
  private final double[][] tables;
  private final int hash;

  /**
   * Describes expressions.
   *
   * @param request whatever else the compiled code depends on
   */
  @SuppressWarnings("EnumOrdinal") // A key never leaves this process.
  KernelKey(List<Node> outputs, int[] request) {
    List<Node> order = Node.inOrder(outputs);
    Map<Node, Integer> places = new HashMap<>();
    IdentityHashMap<double[], Integer> tablePlaces = new IdentityHashMap<>();
    List<double[]> tableList = new ArrayList<>();
    long[] words = new long[2 + request.length + 4 * order.size() + outputs.size()];
    int size = 0;
    words[size++] = request.length;
    words[size++] = order.size();
    for (int entry : request) {
      words[size++] = entry;
    }
    for (Node node : order) {
      places.put(node, places.size());
      words[size++] = node.op().ordinal();
      if (node.op().hasTable()) {
        if (tablePlaces.putIfAbsent(node.table(), tableList.size()) == null) {
          tableList.add(node.table());
        }
        words[size++] = tablePlaces.getOrDefault(node.table(), -1);
      } else if (node.arguments().isEmpty()) {
        words[size++] = Double.doubleToLongBits(node.value());
      }
      for (Node argument : node.arguments()) {
        words[size++] = places.getOrDefault(argument, -1);
      }
    }
    for (Node output : outputs) {
      words[size++] = places.getOrDefault(output, -1);
    }
    this.code = Arrays.copyOf(words, size);
    this.tables = tableList.toArray(double[][]::new);
    this.hash = 31 * Arrays.hashCode(code) + Arrays.deepHashCode(tables);
  }

  /** Its size, in units of about one node. */
  int weight() {
    return code.length / 3 + Arrays.stream(tables).mapToInt(table -> table.length / 4).sum();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof KernelKey that
        && Arrays.equals(code, that.code)
        && Arrays.deepEquals(tables, that.tables);
  }

  @Override
  public int hashCode() {
    return hash;
  }
}
