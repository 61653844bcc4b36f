package dev.saltus.engine.ocp.transcription;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import dev.saltus.engine.model.Channel;
import dev.saltus.engine.model.Signal;
import dev.saltus.engine.ocp.convexity.ConvexPieces;
import dev.saltus.engine.ocp.convexity.Hinges;
import dev.saltus.engine.ocp.convexity.Piece;
import dev.saltus.engine.ocp.convexity.Signs;
import dev.saltus.engine.ocp.convexity.Terms;
import dev.saltus.engine.ocp.convexity.Terms.Term;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Grid;
import dev.saltus.engine.ocp.transcription.Row.Site;
import dev.saltus.engine.ocp.transcription.Rows.Place;
import dev.saltus.engine.ocp.transcription.Rows.Slack;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * Takes the convex kinks out of a cost and makes them rows, so that an optimum can rest on them
 * exactly. A hinge or a norm becomes a row with a price. Any other kink becomes a slack above its
 * pieces.
 *
 * <p>A kink of an integrand that changes within an interval gets a slack for each segment between
 * the steps of its signals. That slack is at least the integral of each piece, and that of the kink
 * itself, which is the larger only where the pieces cross within the segment.
 */
public final class CostKinks {
  /** Each segment is a variable of every stage. The last takes what is left of its interval. */
  private static final int MOST_SEGMENTS = 64;

  /**
   * What is left of a hinge can hold others, so nested ones could double the terms again and again.
   */
  private static final int MOST_GROWTH = 100;

  /**
   * A kink that is integrated segment by segment.
   *
   * @param first the first of its {@link #integrands}
   * @param whole the last of them, which is the kink itself
   * @param steppingSlots those of the signals whose steps end a segment
   */
  record Integrated(
      int first, int whole, int firstSlack, int segments, List<Integer> steppingSlots) {}

  /**
   * What is left of a cost.
   *
   * @param terms those of the smooth part that the cost had itself
   * @param smooth is taken where the cost was
   * @param perInterval is added once for each interval
   */
  record Rest(List<Term> terms, Node smooth, Node perInterval) {}

  final List<Integrated> integrated = new ArrayList<>();
  public final List<Node> integrands = new ArrayList<>();

  private final ControlProblem problem;
  private final Graph graph;
  private final Rows rows;
  private final Node zero;

  private Node smooth;
  private Node perInterval;

  CostKinks(ControlProblem problem, Rows rows) {
    this.problem = problem;
    this.rows = rows;
    graph = problem.graph();
    zero = graph.constant(0);
    smooth = zero;
    perInterval = zero;
  }

  /**
   * Splits a cost. The site of an integrand is {@link Site#INSIDE}.
   *
   * @param priced whether it is part of the objective, and not of a constraint
   */
  Rest split(Node cost, Place place, boolean priced) {
    smooth = zero;
    perInterval = zero;
    Terms terms = new Terms(graph, problem::isDecidedSlot);
    Hinges hinges = new Hinges(problem);
    List<Term> kept = new ArrayList<>();
    int rowsBefore = rows.all.size();
    List<Term> given = terms.of(cost);
    Deque<Term> pending = new ArrayDeque<>(given);
    for (int seen = 0; !pending.isEmpty(); seen++) {
      Term term = pending.remove();
      boolean liftable = seen < MOST_GROWTH * given.size() && isLiftable(term, place, priced);
      Node rest = liftable ? hinges.take(term) : null;
      if (rest != null) {
        pending.addAll(terms.of(rest));
      } else if (!liftable || !liftOther(term, place, priced)) {
        kept.add(term);
        smooth = graph.add(smooth, graph.multiply(term.weight(), term.core()));
      }
    }
    hinges.weights.forEach(
        (function, weight) -> {
          List<Piece> pieces = List.of(Piece.of(zero), Piece.of(function));
          lift(weight, graph.apply(Op.MAX, zero, function), pieces, place, priced);
        });
    return rows.all.size() > rowsBefore
        ? new Rest(kept, smooth, perInterval)
        : new Rest(given, cost, zero);
  }

  private boolean isLiftable(Term term, Place place, boolean priced) {
    if (!problem.isDecided(term.core())) {
      return false;
    }
    if (place.site() != Site.INSIDE || isHeld(graph.multiply(term.weight(), term.core()))) {
      return true;
    }
    // A relaxation of discrete inputs is tighter on the mean of the costs than on that of pieces.
    BitSet slots = term.core().slots();
    boolean discrete =
        problem.controls().stream()
            .anyMatch(c -> !c.values().isEmpty() && slots.get(c.channel.valueSlot()));
    boolean wholeIntervals = problem.grid().kind() == Grid.Kind.FIXED && !problem.canStop();
    return !discrete && (priced || wholeIntervals);
  }

  /** Whether an integrand keeps one value for the whole of every interval. */
  private boolean isHeld(Node integrand) {
    return !problem.moves(integrand) && !problem.canStop();
  }

  private boolean liftOther(Term term, Place place, boolean priced) {
    if (!ConvexPieces.canBeKink(term.core())) {
      return false;
    }
    double sign = term.core().op() == Op.MIN ? -1 : 1;
    Node kink = graph.multiply(sign, term.core());
    Node weight = graph.multiply(sign, term.weight());
    List<Piece> pieces = ConvexPieces.of(problem, kink);
    if (!ConvexPieces.haveKink(pieces) || Signs.of(weight) < 0) {
      return false;
    }
    lift(weight, kink, pieces, place, priced);
    return true;
  }

  private void lift(Node weight, Node kink, List<Piece> pieces, Place place, boolean priced) {
    smooth = graph.add(smooth, graph.multiply(Signs.negativePart(graph, weight), kink));
    Node convex = Signs.positivePart(graph, weight);
    if (convex.is(0)) {
      return;
    }
    boolean integral = place.site() == Site.INSIDE;
    if (integral && !isHeld(graph.multiply(convex, kink))) {
      integrate(convex, kink, pieces);
      return;
    }
    Place where = integral ? new Place(Site.START, place.appliesTo()) : place;
    Piece last = pieces.get(pieces.size() - 1);
    boolean positivePart = pieces.size() == 1 ? last.head().is(0) : isZeroAndOneMore(pieces);
    if (priced && positivePart) {
      Node factor = integral ? graph.multiply(convex, problem.length) : convex;
      rows.all.add(rows.row(where, last.times(graph, factor)).pricedAt(1));
    } else {
      smooth = graph.add(smooth, graph.multiply(convex, rows.above(pieces, where)));
    }
  }

  private boolean isZeroAndOneMore(List<Piece> pieces) {
    return pieces.size() == 2 && pieces.get(0).equals(Piece.of(zero));
  }

  private void integrate(Node weight, Node kink, List<Piece> pieces) {
    boolean aboveZero = isZeroAndOneMore(pieces);
    List<Piece> sides = new ArrayList<>(pieces.subList(aboveZero ? 1 : 0, pieces.size()));
    sides.add(Piece.of(kink));
    List<Channel> stepping = steppingIn(kink);
    int segments = segmentsOf(stepping);
    int first = integrands.size();
    int firstSlack = rows.slacks.size();
    for (int segment = 0; segment < segments; segment++) {
      Slack slack = rows.slack(aboveZero ? 0 : Double.NEGATIVE_INFINITY, true, interval -> true);
      perInterval = graph.add(perInterval, slack.variable());
      int integrand = first;
      for (Piece side : sides) {
        Piece blank = side.times(graph, zero);
        rows.all.add(rows.under(slack, Site.SEGMENT, blank, null).plusIntegral(integrand));
        integrand += 1 + side.tail().size();
      }
    }
    for (Piece side : sides) {
      integrands.add(graph.multiply(weight, side.head()));
      integrands.addAll(side.times(graph, weight).tail());
    }
    List<Integer> slots = stepping.stream().map(Channel::valueSlot).toList();
    integrated.add(new Integrated(first, integrands.size() - 1, firstSlack, segments, slots));
  }

  /** Only an integrator that stops at a signal's steps can tell the segments apart. */
  private List<Channel> steppingIn(Node kink) {
    if (problem.grid().kind() != Grid.Kind.FIXED
        || !problem.integrator().locates(problem.plant())) {
      return List.of();
    }
    BitSet slots = kink.slots();
    return problem.plant().channels().stream()
        .filter(c -> c.signal() instanceof Signal.Samples s && !s.isLinear())
        .filter(c -> slots.get(c.valueSlot()))
        .toList();
  }

  /** The most segments that the task's own signals cut an interval into. */
  private int segmentsOf(List<Channel> stepping) {
    Grid grid = problem.grid();
    double start = problem.plant().startTime();
    long most = 0;
    for (int k = 0; k < grid.intervals() && !stepping.isEmpty(); k++) {
      double from = start + grid.node(k) + 1e-9 * grid.length(k);
      double to = start + grid.node(k + 1) - 1e-9 * grid.length(k);
      long steps =
          stepping.stream()
              .map(channel -> (Signal.Samples) Objects.requireNonNull(channel.signal()))
              .flatMapToDouble(
                  s ->
                      IntStream.rangeClosed(s.indexAt(from) + 1, s.indexAt(to))
                          .mapToDouble(s::time))
              .distinct()
              .count();
      most = Math.max(most, steps);
    }
    return (int) Math.min(MOST_SEGMENTS, 1 + most);
  }
}
