package dev.saltus.engine.expression;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * How far rounding can move the values of expressions, to first order: Wilkinson's running error
 * analysis. A difference of large terms has a large bound however small its value is.
 */
final class RoundingBounds {
  private static final double UNIT_ROUNDOFF = Math.ulp(1.0) / 2;

  private final Graph graph;

  /** For each node, its bound in units of the roundoff. */
  private final Map<Node, Node> bounds = new HashMap<>();

  private RoundingBounds(Graph graph) {
    this.graph = graph;
  }

  static List<Node> of(Graph graph, List<Node> outputs) {
    RoundingBounds analysis = new RoundingBounds(graph);
    for (Node node : Node.inOrder(outputs)) {
      analysis.bounds.put(node, analysis.bound(node));
    }
    return outputs.stream().map(node -> graph.multiply(UNIT_ROUNDOFF, analysis.of(node))).toList();
  }

  private Node of(Node node) {
    return bounds.getOrDefault(node, graph.constant(0));
  }

  private Node bound(Node node) {
    if (node.isConstant() || node.op().isLogical() || node.op().hasTable()) {
      return graph.constant(0);
    }
    if (node.op() == Op.ELEMENT) {
      return graph.apply(Op.ABS, node);
    }
    if (node.op() == Op.SELECT) {
      return graph.select(node.argument(0), of(node.argument(1)), of(node.argument(2)));
    }
    Node sum = graph.apply(Op.ABS, node);
    for (Map.Entry<Integer, Node> partial : partials(node).entrySet()) {
      Node gain = graph.apply(Op.ABS, partial.getValue());
      sum = graph.add(sum, graph.apply(Op.CHAIN, gain, of(node.argument(partial.getKey()))));
    }
    return sum;
  }

  /** The node's derivatives by its own arguments. */
  private Map<Integer, Node> partials(Node node) {
    if (node.arguments().isEmpty()) {
      return Map.of();
    }
    List<Node> standIns = new ArrayList<>();
    Map<Node, Node> arguments = new HashMap<>();
    int[] slots = new int[node.arguments().size()];
    for (int i = 0; i < slots.length; i++) {
      slots[i] = i;
      standIns.add(node.argument(i).isConstant() ? node.argument(i) : graph.variable(i));
      arguments.put(graph.variable(i), node.argument(i));
    }
    Map<Integer, Node> partials = new HashMap<>();
    Differentiator.gradients(graph, List.of(graph.rebuild(node, standIns)), slots)
        .get(0)
        .forEach((i, slope) -> partials.put(i, graph.substitute(List.of(slope), arguments).get(0)));
    return partials;
  }
}
