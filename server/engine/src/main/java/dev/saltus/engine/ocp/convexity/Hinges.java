package dev.saltus.engine.ocp.convexity;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import dev.saltus.engine.ocp.convexity.Terms.Term;
import dev.saltus.engine.ocp.problem.ControlProblem;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Collects the terms of a cost that bend where one function passes zero, each as {@code weight *
 * max(0, function)}. Every spelling of a bend so gets one form, and what is bought at one price and
 * sold at a lower one is convex, though the sale alone is not.
 */
public final class Hinges {
  private static final int MOST_VISITS = 200;

  /** The total weight of each function. */
  public final Map<Node, Node> weights = new LinkedHashMap<>();

  private final ControlProblem problem;
  private final Graph graph;
  private int visits;

  public Hinges(ControlProblem problem) {
    this.problem = problem;
    graph = problem.graph();
  }

  /** Takes the hinge out of a term, and gives what is left; or null if it is not a hinge. */
  public @Nullable Node take(Term term) {
    Node core = term.core();
    Node weight = term.weight();
    Node rest =
        switch (core.op()) {
          case ABS, MAX, MIN -> takeExtreme(weight, core);
          case SELECT -> takeChoice(weight, core.argument(0), core.argument(1), core.argument(2));
          case MULTIPLY -> takeProduct(weight, core.argument(0), core.argument(1));
          default -> null;
        };
    return rest == null ? null : graph.multiply(weight, rest);
  }

  private @Nullable Node takeExtreme(Node weight, Node core) {
    double sign = core.op() == Op.MIN ? -1 : 1;
    List<Piece> pieces = ConvexPieces.of(problem, graph.multiply(sign, core));
    if (pieces.size() != 2 || pieces.stream().anyMatch(Piece::hasNorm)) {
      return null;
    }
    Node base = pieces.get(0).head();
    Term bend = factored(graph.subtract(pieces.get(1).head(), base));
    add(bend.core(), graph.multiply(sign, weight), Signs.magnitude(graph, bend.weight()));
    Node turned = graph.multiply(Signs.negativePart(graph, bend.weight()), bend.core());
    return graph.multiply(sign, graph.add(base, turned));
  }

  /** A product with a factor that steps, such as {@code net * if(net > 0, buy, sell)}. */
  private @Nullable Node takeProduct(Node weight, Node first, Node second) {
    boolean firstSteps = steps(first);
    Node step = firstSteps ? first : second;
    Node factor = firstSteps ? second : first;
    return switch (step.op()) {
      case SELECT ->
          takeChoice(
              weight,
              step.argument(0),
              graph.multiply(factor, step.argument(1)),
              graph.multiply(factor, step.argument(2)));
      case SIGN ->
          takeChoice(
              weight,
              graph.apply(Op.GREATER, step.argument(0), graph.constant(0)),
              factor,
              graph.negate(factor));
      default -> takeChoice(weight, step, factor, graph.constant(0));
    };
  }

  private static boolean steps(Node node) {
    return node.op() == Op.SELECT || node.op() == Op.SIGN || node.op().isLogical();
  }

  /** A choice is a hinge if its two values differ by a multiple of what its condition compares. */
  private @Nullable Node takeChoice(Node weight, Node condition, Node whenTrue, Node whenFalse) {
    if ((condition.op() != Op.GREATER && condition.op() != Op.AT_LEAST)
        || !problem.isDecided(condition)) {
      return null;
    }
    Term compared = factored(graph.subtract(condition.argument(0), condition.argument(1)));
    Term jump = factored(graph.subtract(whenTrue, whenFalse));
    int side = Signs.of(compared.weight());
    if (!jump.core().equals(compared.core()) || side == 0 || !compared.weight().isConstant()) {
      return null;
    }
    add(jump.core(), graph.multiply(side, weight), jump.weight());
    return side > 0 ? whenFalse : whenTrue;
  }

  private void add(Node function, Node weight, Node slope) {
    weights.merge(function, graph.multiply(weight, slope), graph::add);
  }

  /** An expression as a weight times a core that is the same for all its multiples. */
  private Term factored(Node node) {
    visits = 0;
    return factor(node);
  }

  private Term factor(Node node) {
    if (++visits > MOST_VISITS || node.arguments().isEmpty()) {
      return new Term(graph.constant(1), node);
    }
    Node a = node.argument(0);
    Node b = node.argument(node.arguments().size() - 1);
    boolean bothDecided = problem.isDecided(a) && problem.isDecided(b);
    if (node.op() == Op.NEGATE) {
      return scaled(graph.constant(-1), factor(a));
    } else if (node.op() == Op.MULTIPLY && !bothDecided) {
      return problem.isDecided(a) ? scaled(b, factor(a)) : scaled(a, factor(b));
    } else if (node.op() == Op.DIVIDE && !problem.isDecided(b)) {
      return scaled(graph.divide(graph.constant(1), b), factor(a));
    } else if ((node.op() == Op.ADD || node.op() == Op.SUBTRACT) && bothDecided) {
      Term first = factor(a);
      Term second = factor(b);
      if (first.core().equals(second.core())) {
        return new Term(graph.apply(node.op(), first.weight(), second.weight()), first.core());
      }
    }
    return normalized(node);
  }

  private Term scaled(Node weight, Term term) {
    return new Term(graph.multiply(weight, term.weight()), term.core());
  }

  /** A sum with its addends in a fixed order, and the first decided one with a factor of 1. */
  private Term normalized(Node sum) {
    SortedMap<Node, Double> addends = new TreeMap<>(Comparator.comparingInt(Node::id));
    for (Term term : new Terms(graph, slot -> true).of(sum)) {
      boolean number = term.core().isConstant();
      if (!term.weight().isConstant()) {
        return new Term(graph.constant(1), sum);
      }
      addends.merge(
          number ? graph.constant(1) : term.core(),
          term.weight().value() * (number ? term.core().value() : 1),
          Double::sum);
    }
    double lead =
        addends.entrySet().stream()
            .filter(addend -> addend.getValue() != 0 && problem.isDecided(addend.getKey()))
            .map(Map.Entry::getValue)
            .findFirst()
            .orElse(1.0);
    Node core = graph.constant(0);
    for (Map.Entry<Node, Double> addend : addends.entrySet()) {
      core = graph.add(core, graph.multiply(addend.getValue() / lead, addend.getKey()));
    }
    return new Term(graph.constant(lead), core);
  }
}
