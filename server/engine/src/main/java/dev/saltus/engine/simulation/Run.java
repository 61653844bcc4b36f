package dev.saltus.engine.simulation;

import dev.saltus.engine.history.Past;
import dev.saltus.engine.hybrid.Occurrence;
import java.util.List;
import java.util.Map;

/**
 * What a result says about one run of a plant.
 *
 * @param finalValues the states and algebraic variables
 * @param past what the delayed quantities have been before the end
 */
public record Run(
    Series trajectory,
    List<Occurrence> events,
    List<Epoch> epochs,
    double finalTime,
    Map<String, Double> finalValues,
    String finalMode,
    Map<String, Past> past,
    List<String> warnings) {

  /** A stretch of time in one mode. */
  public record Epoch(String mode, double start, double end) {}
}
