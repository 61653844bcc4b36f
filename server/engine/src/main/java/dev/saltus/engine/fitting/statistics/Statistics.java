package dev.saltus.engine.fitting.statistics;

import java.util.List;
import java.util.Map;

/** How well the data determine the unknowns. */
public record Statistics(
    int measurements,
    int degreesOfFreedom,
    double residualDeviation,
    List<Estimate> estimates,
    List<Ambiguity> ambiguities) {

  /**
   * One fitted value.
   *
   * @param name the unknown's, with the experiment's in brackets if it is not shared
   * @param onBound -1 at its least value, 1 at its greatest, or else 0
   */
  public record Estimate(
      String name,
      double value,
      double standardError,
      double lower,
      double upper,
      int onBound,
      Map<String, Double> correlations) {}

  /** Proportions in which unknowns can move without the data noticing. */
  public record Ambiguity(String description, Map<String, Double> direction) {}
}
