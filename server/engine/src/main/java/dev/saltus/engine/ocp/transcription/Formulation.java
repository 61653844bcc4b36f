package dev.saltus.engine.ocp.transcription;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.ocp.convexity.ConvexPieces;
import dev.saltus.engine.ocp.convexity.Piece;
import dev.saltus.engine.ocp.convexity.Signs;
import dev.saltus.engine.ocp.convexity.Terms;
import dev.saltus.engine.ocp.convexity.Terms.Term;
import dev.saltus.engine.ocp.problem.Constraint;
import dev.saltus.engine.ocp.problem.Constraint.Place;
import dev.saltus.engine.ocp.problem.Constraints;
import dev.saltus.engine.ocp.problem.Control;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.EventGuards;
import dev.saltus.engine.ocp.transcription.Row.Site;
import dev.saltus.engine.ocp.transcription.Rows.Slack;
import dev.saltus.engine.piecewise.Staircase;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * A problem's costs and constraints in the form that a stage evaluates: outputs, integrals and
 * rows. A constraint with convex kinks has a row for each of its {@link ConvexPieces}; for those of
 * a cost, see {@link CostKinks}.
 */
public final class Formulation {

  /** A term {@code weight * residual^2}, by its two outputs. */
  record Square(int weight, int residual) {}

  /** What is left of a cost without its kinks, and the squares in that. */
  public record Cost(Node smooth, List<Square> squares) {}

  final List<Row> rows;
  final List<Slack> slacks;
  public final CostKinks kinks;

  /** The integrands of the constraints on integrals. */
  public final List<Node> integrands = new ArrayList<>();

  /** By the plant's event: the output that is its guard's depth, if that is relaxed. */
  final List<Integer> guardOutputs;

  final Cost sum;
  public final Cost integral;
  final Cost terminal;
  final int sumOutput;
  final int terminalOutput;

  /** Whether some row is read inside an interval or at its end. */
  final boolean readsEnds;

  /** The integrand of the smoothed penalty. */
  Node penalty;

  private final ControlProblem problem;
  private final Graph graph;
  private final Rows collected;
  private final Node zero;
  private final boolean boundsAreRows;
  private final IntPredicate every;
  private final IntPredicate last;

  private final BitSet givenAtStart = new BitSet();
  private boolean onlySquaresBend = true;

  Formulation(ControlProblem problem, Variant variant) {
    this.problem = problem;
    graph = problem.graph();
    collected = new Rows(problem);
    rows = collected.all;
    slacks = collected.slacks;
    kinks = new CostKinks(problem, collected);
    zero = graph.constant(0);
    penalty = zero;
    boundsAreRows = variant.condensed();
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
        rows.add(row(Site.START, control::isBlocked, Piece.of(control.move)).asEquality());
      }
    }
    CostKinks.Rest running = split(problem.integralCost, Site.INSIDE, every);
    sum = cost(split(summed, Site.START, every), running.perInterval());
    terminal = cost(split(problem.terminalCost, Site.FINAL, last), zero);
    integral = cost(running, zero);
    onlySquaresBend &= kinks.integrands.stream().noneMatch(this::readsStates);
    sumOutput = output(sum.smooth);
    terminalOutput = output(terminal.smooth);
    if (variant.pinned()) {
      for (Node distance : switchDistances()) {
        rows.add(row(Site.PIN, every, Piece.of(distance)));
        if (problem.moves(distance)) {
          rows.add(row(Site.FINAL_PIN, last, Piece.of(distance)));
        }
      }
    }
    guardOutputs =
        new ArrayList<>(Collections.nCopies(problem.plant().events().size(), Columns.NONE));
    if (variant.form() == Variant.Form.RELAXED) {
      EventGuards.of(problem).forEach(this::relax);
    }
    readsEnds = rows.stream().anyMatch(row -> row.site() == Site.END || row.site() == Site.INSIDE);
    for (Node node : outputs()) {
      givenAtStart.set(output(node), !problem.readsControl(node) && !readsOthers(node));
    }
  }

  private void relax(EventGuards.Steerable guard) {
    guardOutputs.set(guard.event(), output(guard.depth()));
    if (guard.repels()) {
      rows.add(row(Site.PEAK, every, Piece.of(guard.depth())));
    }
  }

  private boolean readsStates(Node node) {
    int first = Plant.FIRST_STATE_SLOT;
    return !node.slots().get(first, first + problem.plant().stateCount()).isEmpty();
  }

  private boolean readsOthers(Node node) {
    BitSet slots = node.slots();
    return !problem.unknowns().isEmpty()
        || slacks.stream().anyMatch(slack -> slots.get(slack.variable().slot()));
  }

  /** Whether no decision changes an output's value at the very start. */
  public boolean isGivenAtStart(int output) {
    return givenAtStart.get(output);
  }

  public List<Node> outputs() {
    return collected.outputs();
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
  public List<Node> switchDistances() {
    List<Node> roots = new ArrayList<>(problem.plant().laws());
    roots.addAll(problem.plant().residuals());
    roots.addAll(List.of(sum.smooth, integral.smooth));
    roots.addAll(integrands);
    roots.addAll(outputs());
    problem.plant().events().forEach(event -> roots.add(event.condition()));
    return Node.inOrder(roots).stream()
        .flatMap(node -> distancesOf(node).stream())
        .filter(problem::isDecided)
        .distinct()
        .toList();
  }

  private List<Node> distancesOf(Node node) {
    if (node.op().isStaircase()) {
      return Staircase.distances(graph, node);
    }
    if (!node.op().isSwitch() || node.op() == Op.EQUAL) {
      return List.of();
    }
    return node.arguments().size() == 1
        ? node.arguments()
        : List.of(graph.subtract(node.argument(0), node.argument(1)));
  }

  public static boolean isPenalized(Constraint constraint) {
    return constraint.isOnPath()
        && !constraint.isSoft()
        && constraint.place() != Place.MODE
        && constraint.phase() == null;
  }

  /**
   * Both branches are the same function. The switch makes the integrator stop at its sharp bend.
   */
  private void penalize(Constraint constraint) {
    Node squared = graph.square(problem.epsilon);
    for (Piece side : sides(constraint)) {
      Node g = side.value(graph);
      Node root = graph.apply(Op.SQRT, graph.add(graph.square(g), graph.multiply(4, squared)));
      Node broken = graph.multiply(0.5, graph.add(g, root));
      // This form loses no digits where g is far below zero.
      Node angle = graph.apply(Op.ASINH, graph.divide(g, graph.multiply(2, problem.epsilon)));
      Node held = graph.multiply(problem.epsilon, graph.apply(Op.EXP, angle));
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
      case END -> add(Site.END, own, constraint);
      case TERMINAL -> add(Site.FINAL, last, constraint);
      case INTEGRAL -> lowerIntegral(constraint);
    }
    return zero;
  }

  private Node lowerPath(Constraint constraint) {
    Node g = difference(constraint);
    boolean between = problem.holdsBetweenNodes() && problem.moves(g);
    boolean steps = problem.readsControl(g);
    IntPredicate covered = constraint::covers;
    if (between && constraint.isSoft() && !problem.plant().isDiscrete()) {
      Slack slack = collected.slack(0, constraint.squarePrice() == 0, covered);
      for (Piece side : sides(constraint)) {
        for (Site site : List.of(Site.START, Site.BORDER, Site.PEAK, Site.END)) {
          rows.add(collected.under(slack, site, side, constraint));
        }
      }
      Node amount = slack.variable();
      Node linear = graph.multiply(constraint.price(), amount);
      return graph.add(linear, graph.multiply(constraint.squarePrice(), graph.square(amount)));
    }
    // A bound holds at the nodes as one of the state itself.
    if (constraint.place() != Place.BOUND || boundsAreRows) {
      boolean fromFirst = steps || (!constraint.isSoft() && !problem.unknowns().isEmpty());
      add(Site.START, covered.and(interval -> interval > 0 || fromFirst), constraint);
      if (!steps || (problem.moves(g) && !constraint.isSoft())) {
        add(Site.FINAL, covered.and(last), constraint);
        if (constraint.phase() != null) {
          int end = constraint.phase().end();
          add(Site.END, last.negate().and(interval -> interval + 1 == end), constraint);
        }
      }
    }
    if (between) {
      add(Site.BORDER, covered, constraint);
    }
    if (between && !problem.plant().isDiscrete()) {
      for (Piece side : sides(constraint)) {
        rows.add(row(Site.PEAK, covered, side).serving(constraint));
      }
      if (steps || problem.readsSamples(g)) {
        add(Site.END, covered.and(last.negate()), constraint);
      }
    }
    return zero;
  }

  private void lowerIntegral(Constraint constraint) {
    boolean below = Constraints.isConstant(problem.plant(), constraint.greater());
    Node integrand = below ? constraint.lesser() : graph.negate(constraint.greater());
    Node rest = below ? graph.negate(constraint.greater()) : constraint.lesser();
    if (!constraint.isEquality()) {
      CostKinks.Rest split = kinks.split(integrand, new Rows.Place(Site.INSIDE, every), false);
      Node slackRate =
          split.perInterval().is(0) ? zero : graph.divide(split.perInterval(), problem.length);
      integrand = graph.add(split.smooth(), slackRate);
    }
    Row row =
        row(Site.TOTAL, last, Piece.of(rest)).serving(constraint).plusIntegral(integrands.size());
    rows.add(constraint.isEquality() ? row.asEquality() : row);
    integrands.add(integrand);
  }

  private CostKinks.Rest split(Node cost, Site site, IntPredicate appliesTo) {
    return kinks.split(cost, new Rows.Place(site, appliesTo), true);
  }

  private Cost cost(CostKinks.Rest rest, Node added) {
    List<Square> squares = new ArrayList<>();
    for (Term term : rest.terms()) {
      Node core = term.core();
      if (Terms.isSquare(core) && problem.isDecided(core)) {
        squares.add(new Square(output(term.weight()), output(core.argument(0))));
        onlySquaresBend &= !(term.weight().isConstant() && term.weight().value() < 0);
      } else if (core.op() != Op.VARIABLE && problem.isDecided(core)) {
        onlySquaresBend = false;
      }
    }
    return new Cost(graph.add(rest.smooth(), added), squares);
  }

  private void add(Site site, IntPredicate appliesTo, Constraint constraint) {
    Node g = difference(constraint);
    if (isTrueEquality(constraint)) {
      rows.add(row(site, appliesTo, Piece.of(g)).serving(constraint).asEquality());
      return;
    }
    // A slack holds for a whole interval, so it serves only a row that is read once in it.
    Rows.Place place = new Rows.Place(site, appliesTo);
    boolean once = site == Site.START || site == Site.FINAL || site == Site.END;
    List<Piece> pieces =
        once && !constraint.isSoft()
            ? ConvexPieces.of(problem, g, some -> collected.above(some, place))
            : ConvexPieces.of(problem, g);
    if (constraint.isSoft() && pieces.size() > 1) {
      // It pays once, for the greatest piece. The kink of |x| <= limit is where it pays nothing.
      boolean harmless = constraint.lesser().op() == Op.ABS && !constraint.greater().is(0);
      pieces = List.of(Piece.of(once && !harmless ? collected.above(pieces, place) : g));
    }
    pieces.forEach(piece -> rows.add(row(site, appliesTo, piece).serving(constraint)));
  }

  /** A norm that is to be zero can only be too large. */
  private boolean isTrueEquality(Constraint constraint) {
    return constraint.isEquality()
        && !(constraint.greater().is(0) && Signs.of(constraint.lesser()) > 0);
  }

  /** Functions that are all at most zero where a constraint holds. */
  private List<Piece> sides(Constraint constraint) {
    Node g = difference(constraint);
    return isTrueEquality(constraint)
        ? List.of(Piece.of(g), Piece.of(graph.negate(g)))
        : ConvexPieces.of(problem, g);
  }

  private Row row(Site site, IntPredicate appliesTo, Piece piece) {
    return collected.row(new Rows.Place(site, appliesTo), piece);
  }

  private Node difference(Constraint constraint) {
    return graph.subtract(constraint.lesser(), constraint.greater());
  }

  private int output(Node node) {
    return collected.output(node);
  }
}
