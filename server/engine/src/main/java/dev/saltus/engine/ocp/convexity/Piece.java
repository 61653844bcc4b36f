package dev.saltus.engine.ocp.convexity;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import java.util.List;

/** An expression, plus the Euclidean norm of some others if it has a tail. */
public record Piece(Node head, List<Node> tail) {
  public static Piece of(Node value) {
    return new Piece(value, List.of());
  }

  public boolean hasNorm() {
    return !tail.isEmpty();
  }

  public Node value(Graph graph) {
    return tail.stream()
        .map(graph::square)
        .reduce(graph::add)
        .map(squares -> graph.add(head, graph.apply(Op.SQRT, squares)))
        .orElse(head);
  }

  public Piece plus(Graph graph, Node addend) {
    return new Piece(graph.add(head, addend), tail);
  }

  /** Its multiple by a weight that is not negative. */
  public Piece times(Graph graph, Node weight) {
    return new Piece(
        graph.multiply(weight, head),
        tail.stream().map(entry -> graph.multiply(weight, entry)).toList());
  }
}
