package dev.saltus.engine.ocp.convexity;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.function.IntPredicate;

/** Takes a sum apart into weighted terms, among which squares and kinks can be told. */
public final class Terms {
  /** Shared subexpressions can make a small graph a huge sum. */
  private static final int MOST_TERMS = 20_000;

  /** {@code weight * core}, where no decision changes the weight. */
  public record Term(Node weight, Node core) {}

  private final Graph graph;
  private final IntPredicate decidedSlot;

  /** Within the expression that is being taken apart, the nodes that a decision can change. */
  private BitSet decided = new BitSet();

  public Terms(Graph graph, IntPredicate decidedSlot) {
    this.graph = graph;
    this.decidedSlot = decidedSlot;
  }

  /** The terms of a sum, with the factors that no decision changes multiplied out. */
  public List<Term> of(Node sum) {
    decided = Node.dependents(List.of(sum), decidedSlot);
    List<Term> terms = new ArrayList<>();
    Deque<Term> pending = new ArrayDeque<>(List.of(new Term(graph.constant(1), sum)));
    while (!pending.isEmpty()) {
      Term term = pending.pop();
      if (terms.size() >= MOST_TERMS || !isDecided(term.core) || !split(term, pending)) {
        terms.add(term);
      }
    }
    return terms;
  }

  private boolean split(Term term, Deque<Term> into) {
    Node weight = term.weight;
    List<Node> parts = term.core.arguments();
    switch (term.core.op()) {
      case NEGATE -> into.push(new Term(graph.negate(weight), parts.get(0)));
      case ADD, SUBTRACT -> {
        into.push(new Term(term.core.op() == Op.ADD ? weight : graph.negate(weight), parts.get(1)));
        into.push(new Term(weight, parts.get(0)));
      }
      case DIVIDE -> {
        if (isDecided(parts.get(1))) {
          return false;
        }
        into.push(new Term(graph.divide(weight, parts.get(1)), parts.get(0)));
      }
      case MULTIPLY -> {
        return splitProduct(term, into);
      }
      default -> {
        return false;
      }
    }
    return true;
  }

  /** Also turns {@code (q*x)*x} into {@code q*(x*x)}. */
  private boolean splitProduct(Term term, Deque<Term> into) {
    for (int side = 0; side < 2; side++) {
      Node factor = term.core.argument(side);
      Node other = term.core.argument(1 - side);
      if (!isDecided(factor)) {
        into.push(new Term(graph.multiply(term.weight, factor), other));
        return true;
      }
      for (int inner = 0; inner < 2 && factor.op() == Op.MULTIPLY; inner++) {
        if (factor.argument(inner).equals(other) && !isDecided(factor.argument(1 - inner))) {
          into.push(
              new Term(
                  graph.multiply(term.weight, factor.argument(1 - inner)), graph.square(other)));
          return true;
        }
      }
    }
    return false;
  }

  private boolean isDecided(Node node) {
    return decided.get(node.id());
  }

  public static boolean isSquare(Node node) {
    return (node.op() == Op.POW && node.argument(1).is(2))
        || (node.op() == Op.MULTIPLY && node.argument(0).equals(node.argument(1)));
  }
}
