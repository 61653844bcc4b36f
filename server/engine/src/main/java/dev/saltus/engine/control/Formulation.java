package dev.saltus.engine.control;

import dev.saltus.engine.control.Constraint.Place;
import dev.saltus.engine.control.Row.Site;
import dev.saltus.engine.control.Terms.Term;
import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * A problem's costs and constraints in the form that a stage evaluates: outputs, integrals and
 * rows. A convex kink of a cost becomes a row with a price, or a slack above the pieces that it is
 * the greatest of, so that the optimum can rest on it exactly.
 */
final class Formulation {
  private static final double HARD = Double.POSITIVE_INFINITY;

  /** A term {@code weight * residual^2}, by its two outputs. */
  record Square(int weight, int residual) {}

  /** An input of the formulation's own. */
  record Slack(Node variable, double min, IntPredicate appliesTo) {}

  /** What is left of a cost without its kinks, and the squares in that. */
  record Cost(Node smooth, List<Square> squares) {}

  final List<Row> rows = new ArrayList<>();
  final List<Slack> slacks = new ArrayList<>();

  /** The integrands of the constraints on integrals. */
  final List<Node> integrands = new ArrayList<>();

  final Cost sum;
  final Cost integral;
  final Cost terminal;
  final int sumOutput;
  final int terminalOutput;

  /** Whether some row is read inside an interval or at its end. */
  final boolean readsEnds;

  /** The integrand of the smoothed penalty. */
  Node penalty;

  private final ControlProblem problem;
  private final Graph graph;
  private final Terms terms;
  private final Node zero;
  private final IntPredicate every;
  private final IntPredicate last;
  private final Map<Node, Integer> outputs = new LinkedHashMap<>();
  private final BitSet givenAtStart = new BitSet();
  private boolean onlySquaresBend = true;

  Formulation(ControlProblem problem, Variant variant) {
    this.problem = problem;
    graph = problem.graph();
    terms = new Terms(graph, problem::isDecidedSlot);
    zero = graph.constant(0);
    penalty = zero;
    every = interval -> true;
    last = interval -> interval == problem.grid().intervals() - 1;
    Node summed = problem.sumCost;
    for (Constraint constraint : problem.constraints) {
      if (variant.penalized() && isPenalized(constraint)) {
        penalize(constraint);
      } else {
        summed = graph.add(summed, lower(constraint));
      }
    }
    for (Control control : problem.controls()) {
      if (control.hasBlocks()) {
        rows.add(
            new Row(Site.START, control::isBlocked, output(control.move), true, HARD, 0, null, 0));
      }
    }
    sum = cost(summed, Site.START, every);
    terminal = cost(problem.terminalCost, Site.FINAL, last);
    integral = cost(problem.integralCost, Site.INSIDE, every);
    sumOutput = output(sum.smooth);
    terminalOutput = output(terminal.smooth);
    if (variant.pinned()) {
      for (Node distance : switchDistances()) {
        add(Site.PIN, every, distance);
        if (problem.moves(distance)) {
          add(Site.FINAL_PIN, last, distance);
        }
      }
    }
    readsEnds = rows.stream().anyMatch(row -> row.site() == Site.END || row.site() == Site.INSIDE);
    outputs.forEach(
        (node, index) ->
            givenAtStart.set(index, !problem.readsControl(node) && !readsOthers(node)));
  }

  private boolean readsOthers(Node node) {
    BitSet slots = node.slots();
    return !problem.unknowns().isEmpty()
        || slacks.stream().anyMatch(slack -> slots.get(slack.variable.slot()));
  }

  /** Whether no decision changes an output's value at the very start. */
  boolean isGivenAtStart(int output) {
    return givenAtStart.get(output);
  }

  List<Node> outputs() {
    return List.copyOf(outputs.keySet());
  }

  /** Whether the squares hold all the curvature of the costs, and there are some. */
  boolean isLeastSquares() {
    return onlySquaresBend
        && penalty.is(0)
        && !(sum.squares.isEmpty() && integral.squares.isEmpty() && terminal.squares.isEmpty());
  }

  /** Whether the cost of each interval but the last is linear in its variables. */
  boolean hasLinearCosts() {
    return onlySquaresBend
        && sum.squares.isEmpty()
        && integral.smooth.is(0)
        && penalty.is(0)
        && problem.plant().algebraicCount() == 0;
  }

  /** The functions whose signs choose among formulas, where a decision can change them. */
  List<Node> switchDistances() {
    List<Node> roots = new ArrayList<>(problem.plant().laws());
    roots.addAll(problem.plant().residuals());
    roots.addAll(List.of(sum.smooth, integral.smooth));
    roots.addAll(integrands);
    roots.addAll(outputs.keySet());
    problem.plant().events().forEach(event -> roots.add(event.condition()));
    return Node.inOrder(roots).stream()
        .filter(node -> node.op().isSwitch() && node.op() != Op.EQUAL)
        .map(
            n ->
                n.arguments().size() == 1
                    ? n.argument(0)
                    : graph.subtract(n.argument(0), n.argument(1)))
        .filter(problem::isDecided)
        .distinct()
        .toList();
  }

  static boolean isPenalized(Constraint constraint) {
    return constraint.isOnPath() && !constraint.isSoft() && constraint.place() != Place.MODE;
  }

  /**
   * Both branches are the same function. The switch makes the integrator stop at its sharp bend.
   */
  private void penalize(Constraint constraint) {
    Node squared = graph.square(problem.epsilon);
    for (Node g : sides(constraint)) {
      Node root = graph.apply(Op.SQRT, graph.add(graph.square(g), graph.multiply(4, squared)));
      Node broken = graph.multiply(0.5, graph.add(g, root));
      Node held = graph.divide(graph.multiply(2, squared), graph.subtract(root, g));
      penalty = graph.add(penalty, graph.select(graph.apply(Op.GREATER, g, zero), broken, held));
    }
  }

  /** Adds a constraint's rows, and gives what it adds to the cost of each interval. */
  private Node lower(Constraint constraint) {
    IntPredicate own = interval -> interval == constraint.index();
    switch (constraint.place()) {
      case PATH, GUARD, BOUND -> {
        return lowerPath(constraint);
      }
      case MODE -> {}
      case MOVE -> add(Site.START, every, constraint);
      case NODE -> add(Site.START, own, constraint);
      case INSIDE -> add(Site.INSIDE, own, constraint);
      case TERMINAL -> add(Site.FINAL, last, constraint);
      case INTEGRAL -> lowerIntegral(constraint);
    }
    return zero;
  }

  private Node lowerPath(Constraint constraint) {
    Node g = difference(constraint);
    boolean between = problem.holdsBetweenNodes() && problem.moves(g);
    boolean steps = problem.readsControl(g);
    if (between && constraint.isSoft() && !problem.plant().isDiscrete()) {
      Node slack = slack(0, every);
      for (Node side : sides(constraint)) {
        for (Site site : List.of(Site.START, Site.BORDER, Site.PEAK, Site.END)) {
          rows.add(
              new Row(
                  site, every, output(graph.subtract(side, slack)), false, HARD, 0, constraint, 0));
        }
      }
      Node linear = graph.multiply(constraint.price(), slack);
      return graph.add(linear, graph.multiply(constraint.squarePrice(), graph.square(slack)));
    }
    // A bound holds at the nodes as one of the state itself.
    if (constraint.place() != Place.BOUND) {
      boolean fromFirst = steps || (!constraint.isSoft() && !problem.unknowns().isEmpty());
      add(Site.START, interval -> interval > 0 || fromFirst, constraint);
      if (!steps || (problem.moves(g) && !constraint.isSoft())) {
        add(Site.FINAL, last, constraint);
      }
    }
    if (between) {
      add(Site.BORDER, every, constraint);
    }
    if (between && !problem.plant().isDiscrete()) {
      for (Node side : sides(constraint)) {
        rows.add(new Row(Site.PEAK, every, output(side), false, HARD, 0, constraint, 0));
      }
      if (steps || problem.readsSamples(g)) {
        add(Site.END, last.negate(), constraint);
      }
    }
    return zero;
  }

  private void lowerIntegral(Constraint constraint) {
    boolean below = Constraints.isConstant(problem.plant(), constraint.greater());
    Node integrand = below ? constraint.lesser() : graph.negate(constraint.greater());
    Node rest = below ? graph.negate(constraint.greater()) : constraint.lesser();
    if (!constraint.isEquality()
        && !problem.moves(integrand)
        && terms.pieces(integrand).size() > 1) {
      integrand = above(terms.pieces(integrand), Site.START, every);
    }
    rows.add(
        new Row(
            Site.TOTAL,
            last,
            output(rest),
            constraint.isEquality(),
            constraint.price(),
            constraint.squarePrice(),
            constraint,
            integrands.size()));
    integrands.add(integrand);
  }

  /** Splits a cost at a site. An integrand's kink stays where the integrator can locate it. */
  private Cost cost(Node whole, Site site, IntPredicate appliesTo) {
    List<Square> squares = new ArrayList<>();
    Node smooth = zero;
    boolean changed = false;
    for (Term term : terms.of(whole)) {
      Node core = term.core();
      Node kept = graph.multiply(term.weight(), core);
      Node lifted = site == Site.INSIDE && problem.moves(kept) ? null : lift(term, site, appliesTo);
      changed |= lifted != null;
      smooth = graph.add(smooth, lifted != null ? lifted : kept);
      if (Terms.isSquare(core) && problem.isDecided(core)) {
        squares.add(new Square(output(term.weight()), output(core.argument(0))));
        onlySquaresBend &= !(term.weight().isConstant() && term.weight().value() < 0);
      } else if (lifted == null && core.op() != Op.VARIABLE && problem.isDecided(core)) {
        onlySquaresBend = false;
      }
    }
    return new Cost(changed ? smooth : whole, squares);
  }

  /** Takes the kink out of a term, and gives what is left; or null if it has none to take. */
  private @Nullable Node lift(Term term, Site site, IntPredicate appliesTo) {
    Node core = term.core();
    if (core.op() != Op.ABS && core.op() != Op.MAX && core.op() != Op.MIN) {
      return null;
    }
    // The kink is convex only while its weight has the right sign, and a weight may change.
    double sign = core.op() == Op.MIN ? -1 : 1;
    Node weight = graph.multiply(sign, term.weight());
    Node convex = graph.apply(Op.MAX, weight, zero);
    List<Node> pieces = terms.pieces(graph.multiply(sign, core));
    if (convex.is(0) || pieces.size() < 2) {
      return null;
    }
    Node concave = graph.multiply(graph.apply(Op.MIN, weight, zero), graph.multiply(sign, core));
    Site where = site == Site.INSIDE ? Site.START : site;
    if (pieces.size() > 2) {
      return graph.add(concave, graph.multiply(convex, above(pieces, where, appliesTo)));
    }
    boolean absolute = core.op() == Op.ABS;
    Node kink = absolute ? core.argument(0) : graph.subtract(pieces.get(1), pieces.get(0));
    Node factor = site == Site.INSIDE ? graph.multiply(convex, problem.length) : convex;
    rows.add(
        new Row(where, appliesTo, output(graph.multiply(factor, kink)), absolute, 1, 0, null, 0));
    return absolute ? concave : graph.add(concave, graph.multiply(convex, pieces.get(0)));
  }

  /** A new slack that is at least each of the pieces. */
  private Node above(List<Node> pieces, Site site, IntPredicate appliesTo) {
    Node slack = slack(Double.NEGATIVE_INFINITY, appliesTo);
    pieces.forEach(piece -> add(site, appliesTo, graph.subtract(piece, slack)));
    return slack;
  }

  private Node slack(double min, IntPredicate appliesTo) {
    Node variable = problem.slack(slacks.size());
    slacks.add(new Slack(variable, min, appliesTo));
    return variable;
  }

  private void add(Site site, IntPredicate appliesTo, Node value) {
    rows.add(new Row(site, appliesTo, output(value), false, HARD, 0, null, 0));
  }

  private void add(Site site, IntPredicate appliesTo, Constraint constraint) {
    Node g = difference(constraint);
    boolean whole = constraint.isEquality() || constraint.isSoft();
    for (Node piece : whole ? List.of(g) : terms.pieces(g)) {
      rows.add(
          new Row(
              site,
              appliesTo,
              output(piece),
              constraint.isEquality(),
              constraint.price(),
              constraint.squarePrice(),
              constraint,
              0));
    }
  }

  /** Functions that are all at most zero where a constraint holds. */
  private List<Node> sides(Constraint constraint) {
    Node g = difference(constraint);
    return constraint.isEquality() ? List.of(g, graph.negate(g)) : terms.pieces(g);
  }

  private Node difference(Constraint constraint) {
    return graph.subtract(constraint.lesser(), constraint.greater());
  }

  private int output(Node node) {
    return outputs.computeIfAbsent(node, added -> outputs.size());
  }
}
