package dev.saltus.engine.ocp.sequence;

import dev.saltus.engine.ocp.problem.Plan;
import java.util.List;

/**
 * The arcs of a simulated plan, by interval. An interval after a stop has none.
 *
 * @param plan with the states that the simulation had at the nodes
 */
public record ArcSequence(Plan plan, List<List<Arc>> intervals) {
  /** The most junctions that one interval has. */
  public int mostJunctions() {
    return intervals.stream().mapToInt(arcs -> Math.max(0, arcs.size() - 1)).max().orElse(0);
  }

  /** How many events fire before a node. */
  public int eventsBefore(int node) {
    return intervals.stream()
        .limit(node)
        .flatMap(List::stream)
        .mapToInt(arc -> arc.events().size())
        .sum();
  }

  public int events() {
    return eventsBefore(intervals.size());
  }

  /** Equal for two sequences that differ only in the lengths of their arcs. */
  public Object shape() {
    return intervals.stream().map(arcs -> arcs.stream().map(Arc::shape).toList()).toList();
  }
}
