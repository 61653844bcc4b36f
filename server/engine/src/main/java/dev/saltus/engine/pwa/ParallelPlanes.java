package dev.saltus.engine.pwa;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import dev.saltus.engine.language.Scope;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;

/** Parallel planes, and as an expression a point's rank among them: how many it has passed. */
final class ParallelPlanes {
  /** So many are written out, so that events name them as users would. More are bisected. */
  private static final int MOST_WRITTEN = 24;

  /** The place of the planes that fill a search up to a power of two. */
  private static final double NEVER = 1e100;

  private final List<Double> normal;

  /** For each plane's place along the normal, whether a point on it counts as below. */
  private final TreeMap<Double, Boolean> places = new TreeMap<>();

  private double[] sorted = {};

  ParallelPlanes(List<Double> normal) {
    this.normal = normal;
  }

  /** The normal that a face shares with all that are parallel to it, whichever way they look. */
  static List<Double> normalOf(Face face) {
    double sign = looksUp(face) ? 1 : -1;
    return Arrays.stream(face.normal).mapToObj(weight -> sign * weight + 0.0).toList();
  }

  /** Whether a face's outside lies toward higher ranks. */
  static boolean looksUp(Face face) {
    return Arrays.stream(face.normal).filter(weight -> weight != 0).findFirst().orElseThrow() > 0;
  }

  private static double placeOf(Face face) {
    return looksUp(face) ? face.limit : 0 - face.limit;
  }

  void add(Face face) {
    places.putIfAbsent(placeOf(face), looksUp(face));
  }

  int size() {
    return places.size();
  }

  /** The greatest rank below a face's plane. */
  int rankBelow(Face face) {
    if (sorted.length < places.size()) {
      sorted = places.keySet().stream().mapToDouble(Double::doubleValue).toArray();
    }
    return Arrays.binarySearch(sorted, placeOf(face));
  }

  Node rank(List<Node> variables, Scope scope) {
    Graph graph = scope.graph();
    Node sum = graph.constant(0);
    for (int j = 0; j < variables.size(); j++) {
      sum = graph.add(sum, graph.multiply(normal.get(j), variables.get(j)));
    }
    if (places.size() > MOST_WRITTEN) {
      return bisected(sum, scope);
    }
    Node rank = graph.constant(0);
    for (Map.Entry<Double, Boolean> plane : places.entrySet()) {
      Op passes = plane.getValue() ? Op.GREATER : Op.AT_LEAST;
      rank = graph.add(rank, graph.apply(passes, sum, graph.constant(plane.getKey())));
    }
    return rank;
  }

  /** No path compares with one plane twice: two switches on one surface would have to agree. */
  private Node bisected(Node sum, Scope scope) {
    Graph graph = scope.graph();
    int padded = 2 * Integer.highestOneBit(places.size()) - 1;
    double[] limits =
        DoubleStream.concat(
                places.keySet().stream().mapToDouble(Double::doubleValue),
                DoubleStream.generate(() -> NEVER))
            .limit(padded)
            .toArray();
    double[] strict =
        DoubleStream.concat(
                places.values().stream().mapToDouble(below -> below ? 1 : 0),
                DoubleStream.generate(() -> 1))
            .limit(padded)
            .toArray();
    Node rank = graph.constant(0);
    for (int step = (padded + 1) / 2; step > 0; step /= 2) {
      Node index = graph.add(rank, graph.constant(step - 1));
      Node limit = graph.lookup(limits, index);
      scope.label(limit, "an edge of the pieces");
      Node passed =
          graph.select(
              PointLocation.entry(graph, strict, index),
              graph.apply(Op.GREATER, sum, limit),
              graph.apply(Op.AT_LEAST, sum, limit));
      rank = graph.add(rank, graph.multiply(step, passed));
    }
    return rank;
  }
}
