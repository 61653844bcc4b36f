package dev.saltus.engine.deadtime;

import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What a task's grid and decisions mean for its delays.
 *
 * @param nodes counted from the start; only a guess unless {@code fixed}
 * @param equal whether the intervals have one length
 * @param step the longest of fixed steps, or 0 under error control
 * @param unknowns the names of what is decided beside the inputs
 * @param previous the last value of each decided input that has one
 */
public record Horizon(
    List<Double> nodes,
    boolean fixed,
    boolean equal,
    double step,
    Set<String> unknowns,
    Map<String, Double> previous) {
  double[] nodeArray() {
    return nodes.stream().mapToDouble(Double::doubleValue).toArray();
  }
}
