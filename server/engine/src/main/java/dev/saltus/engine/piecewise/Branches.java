package dev.saltus.engine.piecewise;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Finds the conditions under which the parts of expressions have an effect. */
public final class Branches {
  private Branches() {}

  /**
   * For each operation under the roots, outer ones first: when it lies in a branch that is taken.
   */
  public static Map<Node, Node> reached(Graph graph, List<Node> roots) {
    Map<Node, Node> pending = new HashMap<>();
    roots.forEach(root -> pending.put(root, graph.constant(1)));
    Map<Node, Node> reached = new LinkedHashMap<>();
    List<Node> order = Node.inOrder(roots);
    for (int i = order.size() - 1; i >= 0; i--) {
      Node node = order.get(i);
      Node when = pending.getOrDefault(node, graph.constant(0));
      reached.put(node, when);
      for (int a = 0; a < node.arguments().size(); a++) {
        if (!node.argument(a).arguments().isEmpty()) {
          pending.merge(
              node.argument(a), whenRead(graph, node, a, when), (x, y) -> graph.apply(Op.OR, x, y));
        }
      }
    }
    return reached;
  }

  private static Node whenRead(Graph graph, Node node, int argument, Node when) {
    if (node.op() != Op.SELECT || argument == 0) {
      return when;
    }
    Node condition = node.argument(0);
    return graph.apply(Op.AND, when, argument == 1 ? condition : graph.apply(Op.NOT, condition));
  }
}
