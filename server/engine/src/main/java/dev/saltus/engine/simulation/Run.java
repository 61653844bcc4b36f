package dev.saltus.engine.simulation;

import dev.saltus.engine.hybrid.Occurrence;
import java.util.List;
import java.util.Map;

/**
 * What a result says about one run of a plant.
 *
 * @param finalValues the states and algebraic variables
 */
public record Run(
    Series trajectory,
    List<Occurrence> events,
    List<Epoch> epochs,
    double finalTime,
    Map<String, Double> finalValues,
    String finalMode,
    List<String> warnings) {

  /** A stretch of time in one mode. */
  public record Epoch(String mode, double start, double end) {}
}
