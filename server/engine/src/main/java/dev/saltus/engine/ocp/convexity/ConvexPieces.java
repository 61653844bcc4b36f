package dev.saltus.engine.ocp.convexity;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Kernel;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import dev.saltus.engine.ocp.convexity.Terms.Term;
import dev.saltus.engine.ocp.problem.Constraints;
import dev.saltus.engine.ocp.problem.ControlProblem;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;

/** Writes an expression with convex kinks as the greatest of some pieces that have none. */
public final class ConvexPieces {
  private static final int MOST_PIECES = 32;
  private static final int MOST_VISITS = 500;

  /** A constant under a root that is no larger than this was put there to round off a tip. */
  private static final double ROUNDING_OFF = 1e-6;

  private final ControlProblem problem;
  private final Graph graph;
  private final Function<List<Piece>, Node> epigraph;
  private final BitSet kinked = new BitSet();
  private int visits;

  private ConvexPieces(ControlProblem problem, Function<List<Piece>, Node> epigraph) {
    this.problem = problem;
    this.epigraph = epigraph;
    graph = problem.graph();
  }

  /** The pieces. Where kinks are added that are too many to multiply out, some stay in a piece. */
  public static List<Piece> of(ControlProblem problem, Node node) {
    return of(problem, node, pieces -> greatest(problem.graph(), pieces));
  }

  /**
   * The pieces.
   *
   * @param epigraph gives what stands for the greatest of some pieces in a sum
   */
  public static List<Piece> of(
      ControlProblem problem, Node node, Function<List<Piece>, Node> epigraph) {
    ConvexPieces analysis = new ConvexPieces(problem, epigraph);
    for (Node part : Node.inOrder(List.of(node))) {
      boolean below = part.arguments().stream().anyMatch(a -> analysis.kinked.get(a.id()));
      analysis.kinked.set(part.id(), below || canBeKink(part));
    }
    return analysis.pieces(node, 1);
  }

  public static boolean canBeKink(Node node) {
    return node.op() == Op.ABS
        || node.op() == Op.MAX
        || node.op() == Op.MIN
        || node.op() == Op.SQRT;
  }

  public static boolean haveKink(List<Piece> pieces) {
    return pieces.size() > 1 || pieces.get(0).hasNorm();
  }

  static Node greatest(Graph graph, List<Piece> pieces) {
    return pieces.stream()
        .map(piece -> piece.value(graph))
        .reduce((a, b) -> graph.apply(Op.MAX, a, b))
        .orElseThrow();
  }

  private List<Piece> pieces(Node node, double factor) {
    List<Piece> whole = List.of(Piece.of(graph.multiply(factor, node)));
    if (!kinked.get(node.id()) || ++visits > MOST_VISITS || !problem.isDecided(node)) {
      return whole;
    }
    Node a = node.argument(0);
    Node b = node.argument(node.arguments().size() - 1);
    List<Piece> found =
        switch (node.op()) {
          case NEGATE -> pieces(a, -factor);
          case ADD -> sums(pieces(a, factor), pieces(b, factor));
          case SUBTRACT -> sums(pieces(a, factor), pieces(b, -factor));
          case MULTIPLY -> problem.isDecided(a) ? weighted(b, a, factor) : weighted(a, b, factor);
          case DIVIDE -> weighted(graph.divide(graph.constant(1), b), a, factor);
          case ABS -> factor > 0 ? both(pieces(a, factor), pieces(a, -factor)) : whole;
          case MAX, MIN ->
              (factor > 0) == (node.op() == Op.MAX)
                  ? both(pieces(a, factor), pieces(b, factor))
                  : whole;
          case SQRT -> factor > 0 ? norm(a, factor) : whole;
          default -> whole;
        };
    return !found.isEmpty() && haveKink(found) && found.size() <= MOST_PIECES ? found : whole;
  }

  private List<Piece> weighted(Node weight, Node node, double factor) {
    if (weight.isConstant()) {
      return pieces(node, factor * weight.value());
    }
    if (problem.isDecided(weight)) {
      return List.of();
    }
    double sign = Signs.of(weight) < 0 ? -1 : 1;
    Node turned = graph.multiply(sign, weight);
    Node convex = Signs.positivePart(graph, turned);
    Node concave =
        graph.multiply(Signs.negativePart(graph, turned), graph.multiply(sign * factor, node));
    return pieces(node, sign * factor).stream()
        .map(piece -> piece.times(graph, convex).plus(graph, concave))
        .toList();
  }

  /** The root of a sum of squares as a norm, or nothing. */
  private List<Piece> norm(Node radicand, double factor) {
    List<Node> tail = new ArrayList<>();
    for (Term term : new Terms(graph, problem::isDecidedSlot).of(radicand)) {
      Node whole = graph.multiply(term.weight(), term.core());
      if (whole.isConstant() && whole.value() >= 0 && whole.value() <= ROUNDING_OFF) {
        tail.add(graph.constant(Math.sqrt(whole.value())));
      } else if (Terms.isSquare(term.core()) && isPositive(term.weight())) {
        tail.add(graph.multiply(graph.apply(Op.SQRT, term.weight()), term.core().argument(0)));
      } else {
        return List.of();
      }
    }
    return List.of(new Piece(graph.constant(0), tail).times(graph, graph.constant(factor)));
  }

  /** A weight of parameters goes by their present values. */
  private boolean isPositive(Node weight) {
    if (Signs.of(weight) != 0 || !Constraints.isConstant(problem.plant(), weight)) {
      return Signs.of(weight) > 0;
    }
    Kernel kernel = problem.compiler.values(List.of(weight));
    double[] value = kernel.newOutput();
    kernel.evaluate(problem.frame(), value);
    return value[0] > 0;
  }

  private List<Piece> sums(List<Piece> first, List<Piece> second) {
    boolean twoNorms =
        first.stream().anyMatch(Piece::hasNorm) && second.stream().anyMatch(Piece::hasNorm);
    List<Piece> addends =
        twoNorms || first.size() * second.size() > MOST_PIECES
            ? List.of(Piece.of(epigraph.apply(second)))
            : second;
    List<Piece> sums = new ArrayList<>();
    for (Piece a : first) {
      for (Piece b : addends) {
        sums.add(new Piece(graph.add(a.head(), b.head()), a.hasNorm() ? a.tail() : b.tail()));
      }
    }
    return sums;
  }

  private static List<Piece> both(List<Piece> first, List<Piece> second) {
    List<Piece> all = new ArrayList<>(first);
    all.addAll(second);
    return all;
  }
}
