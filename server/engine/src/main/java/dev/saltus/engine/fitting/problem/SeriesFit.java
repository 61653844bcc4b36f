package dev.saltus.engine.fitting.problem;

import java.util.List;

/**
 * A measured quantity beside the model's. The lists are thinned.
 *
 * @param unexplained the squared errors as a share of the measurements' own variation
 */
public record SeriesFit(
    String name,
    String unit,
    int count,
    double weight,
    double rmse,
    double autocorrelation,
    double unexplained,
    List<Double> times,
    List<Double> measured,
    List<Double> fitted) {
  /** With this share unexplained, the model follows the data poorly. */
  public static final double POOR = 0.3;

  /** At this autocorrelation, intervals are too narrow by over a third. */
  private static final double AUTOCORRELATED = 0.3;

  /** So much that it matters, and over three of its own standard errors. */
  public boolean isAutocorrelated() {
    return autocorrelation > Math.max(AUTOCORRELATED, 3 / Math.sqrt(count));
  }

  /** Whether the residuals hold a pattern, and more than a share of the variation. */
  public boolean misses(double share) {
    return unexplained > (isAutocorrelated() ? share : 2);
  }
}
