package dev.saltus.engine.ocp.transcription;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.ocp.convexity.Piece;
import dev.saltus.engine.ocp.problem.Constraint;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Grid;
import dev.saltus.engine.ocp.transcription.Row.Site;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** The rows of a {@link Formulation} as they are collected, with their outputs and slacks. */
final class Rows {
  static final double HARD = Double.POSITIVE_INFINITY;

  /**
   * An input of the formulation's own, which stands above some pieces.
   *
   * @param isLinear whether it is never multiplied by itself or by a decision
   */
  record Slack(int index, Node variable, double min, boolean isLinear, IntPredicate appliesTo) {}

  /** Where a row is read, and in which intervals. */
  record Place(Site site, IntPredicate appliesTo) {}

  final List<Row> all = new ArrayList<>();
  final List<Slack> slacks = new ArrayList<>();
  private final Map<Node, Integer> outputs = new LinkedHashMap<>();
  private final ControlProblem problem;
  private final Graph graph;

  Rows(ControlProblem problem) {
    this.problem = problem;
    graph = problem.graph();
  }

  List<Node> outputs() {
    return List.copyOf(outputs.keySet());
  }

  int output(Node node) {
    return outputs.computeIfAbsent(node, added -> outputs.size());
  }

  Slack slack(double min, boolean isLinear, IntPredicate appliesTo) {
    slacks.add(new Slack(slacks.size(), problem.slack(slacks.size()), min, isLinear, appliesTo));
    return slacks.get(slacks.size() - 1);
  }

  /** A row that has to be at most zero. Only a peak is sought of the whole of a norm. */
  Row row(Place place, Piece piece) {
    List<Integer> parts = new ArrayList<>();
    if (piece.hasNorm() && place.site != Site.PEAK) {
      parts.add(output(piece.head()));
      piece.tail().forEach(entry -> parts.add(output(entry)));
    }
    int whole = output(piece.value(graph));
    return new Row(
        place.site,
        place.appliesTo,
        whole,
        parts.isEmpty() ? List.of(whole) : parts,
        false,
        HARD,
        0,
        null,
        Columns.NONE,
        Columns.NONE);
  }

  /** A row that holds a slack above a piece. */
  Row under(Slack slack, Site site, Piece piece, @Nullable Constraint source) {
    Place place = new Place(site, slack.appliesTo);
    return row(place, piece.plus(graph, graph.negate(slack.variable))).under(slack.index, source);
  }

  /** A new slack that is at least each of the pieces. */
  Node above(List<Piece> pieces, Place place) {
    Slack slack =
        slack(Double.NEGATIVE_INFINITY, problem.grid().kind() == Grid.Kind.FIXED, place.appliesTo);
    pieces.forEach(piece -> all.add(under(slack, place.site, piece, null)));
    return slack.variable;
  }
}
