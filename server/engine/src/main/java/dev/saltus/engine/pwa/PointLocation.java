package dev.saltus.engine.pwa;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import dev.saltus.engine.language.Scope;
import dev.saltus.engine.pwa.SearchTree.Branch;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * The walk down a search tree as an expression, whose comparisons an integrator locates like any
 * other switch. The tree itself stays in tables, so the code grows only with its depth.
 *
 * <p>Where the tests have few directions, as in a grid, the point is first ranked along each, and
 * the walk reads only the ranks. No direction's switches then depend on another's, which lets a
 * state slide along one face and across others. Otherwise each level makes one comparison.
 */
final class PointLocation {
  private static final int MOST_RANKED = 32;

  private final Scope scope;
  private final Graph graph;
  private final List<Branch> branches;
  private final List<Node> variables;
  private final Node leaf;

  PointLocation(SearchTree tree, List<Node> variables, Scope scope) {
    this.scope = scope;
    this.graph = scope.graph();
    this.branches = tree.branches;
    this.variables = variables;
    Map<Face, ParallelPlanes> families = families();
    boolean ranked = families.values().stream().distinct().count() <= MOST_RANKED;
    UnaryOperator<Node> goesUp = ranked ? byRanks(families) : byComparisons();
    double[] children = new double[2 * branches.size()];
    for (int b = 0; b < branches.size(); b++) {
      Branch branch = branches.get(b);
      int up = branch.test == null || !ranked || ParallelPlanes.looksUp(branch.test) ? 1 : 0;
      children[2 * b + 1 - up] = branch.test == null ? b : branch.inside;
      children[2 * b + up] = branch.test == null ? b : branch.outside;
    }
    Node at = graph.constant(0);
    for (int level = 0; level < tree.depth(); level++) {
      at = graph.lookup(children, graph.add(graph.multiply(2, at), goesUp.apply(at)));
    }
    this.leaf = at;
  }

  /** Something about the leaf that the walk ends at. */
  Node ofLeaf(ToDoubleFunction<Branch> property) {
    return entry(graph, branches.stream().mapToDouble(property).toArray(), leaf);
  }

  /** A table's entry, as a plain number where all are the same. */
  static Node entry(Graph graph, double[] table, Node index) {
    boolean same = Arrays.stream(table).allMatch(value -> value == table[0]);
    return same ? graph.constant(table[0]) : graph.lookup(table, index);
  }

  /** For each test, those that are parallel to it. */
  private Map<Face, ParallelPlanes> families() {
    Map<List<Double>, ParallelPlanes> byNormal = new HashMap<>();
    Map<Face, ParallelPlanes> families = new LinkedHashMap<>();
    for (Branch branch : branches) {
      if (branch.test != null && !families.containsKey(branch.test)) {
        ParallelPlanes family =
            byNormal.computeIfAbsent(ParallelPlanes.normalOf(branch.test), ParallelPlanes::new);
        family.add(branch.test);
        families.put(branch.test, family);
      }
    }
    return families;
  }

  /** It compares ranks through a table, since a comparison would be one more switch to locate. */
  private UnaryOperator<Node> byRanks(Map<Face, ParallelPlanes> families) {
    List<ParallelPlanes> distinct = families.values().stream().distinct().toList();
    List<Node> ranks = distinct.stream().map(family -> family.rank(variables, scope)).toList();
    int most = distinct.stream().mapToInt(ParallelPlanes::size).max().orElse(0);
    double[] isAboveMost =
        IntStream.rangeClosed(0, 2 * most).mapToDouble(k -> k > most ? 1 : 0).toArray();
    double[] shifts =
        table(test -> most - Objects.requireNonNull(families.get(test)).rankBelow(test), 0);
    double[] directions = table(test -> distinct.indexOf(families.get(test)), 0);
    double[][] isDirection = new double[distinct.size()][distinct.size()];
    IntStream.range(0, distinct.size()).forEach(d -> isDirection[d][d] = 1);
    return at -> {
      Node rank = ranks.get(0);
      for (int d = 1; d < ranks.size(); d++) {
        // A product, unlike a choice, keeps every rank's switches watched.
        Node chosen = graph.lookup(isDirection[d], graph.lookup(directions, at));
        rank = graph.add(rank, graph.multiply(chosen, graph.subtract(ranks.get(d), ranks.get(0))));
      }
      return graph.lookup(isAboveMost, graph.add(rank, graph.lookup(shifts, at)));
    };
  }

  /** At a leaf this compares 0 with 1. */
  private UnaryOperator<Node> byComparisons() {
    List<double[]> weights =
        IntStream.range(0, variables.size())
            .mapToObj(j -> table(test -> test.normal[j], 0))
            .toList();
    double[] limits = table(test -> test.limit, 1);
    return at -> {
      Node sum = graph.constant(0);
      for (int j = 0; j < variables.size(); j++) {
        sum = graph.add(sum, graph.multiply(entry(graph, weights.get(j), at), variables.get(j)));
      }
      Node limit = graph.lookup(limits, at);
      scope.label(sum, "a guard of the pieces");
      scope.label(limit, "its limit");
      return graph.apply(Op.GREATER, sum, limit);
    };
  }

  private double[] table(ToDoubleFunction<Face> entry, double atLeaf) {
    return branches.stream()
        .mapToDouble(b -> b.test == null ? atLeaf : entry.applyAsDouble(b.test))
        .toArray();
  }
}
