package dev.saltus.engine.fitting.problem;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Sums over the weighted residuals of one quantity, which show whether the model follows it.
 *
 * @param variation the squares of the measurements about their mean in each experiment
 * @param pulls the squares of the residuals, each cut off as the loss does
 * @param neighbours the products of each of those with the next
 * @param chiSquare the squares of the residuals over their stated deviations; infinite without any
 */
public record Misfit(
    int count,
    double squares,
    double variation,
    double pulls,
    double neighbours,
    double chiSquare) {
  /** With this share unexplained, the model follows the data poorly. */
  public static final double POOR = 0.3;

  /** At this autocorrelation, intervals are too narrow by over a third. */
  private static final double AUTOCORRELATED = 0.3;

  /** Errors of up to this many stated deviations are no more than those may be off by. */
  public static final double AS_STATED = 2;

  /**
   * Each quantity over all experiments. Taken alone, a run in which nothing happens has no
   * variation to explain, and would always look missed.
   */
  public static Map<String, Misfit> byName(List<SeriesFit> series) {
    Map<String, Misfit> pooled = new LinkedHashMap<>();
    series.forEach(one -> pooled.merge(one.name(), one.misfit(), Misfit::plus));
    return pooled;
  }

  /** Whether a fit as a whole leaves more than a share of what the data do, and not as noise. */
  public static boolean missTogether(Collection<Misfit> all, double share) {
    double missed =
        all.stream()
            .mapToDouble(one -> one.misses(share) ? Math.min(1, one.unexplained()) : 0)
            .sum();
    // A pattern may be too fast or too short to show as autocorrelation.
    return missed > share * all.size() || all.stream().allMatch(one -> one.unexplained() > POOR);
  }

  private Misfit plus(Misfit other) {
    return new Misfit(
        count + other.count,
        squares + other.squares,
        variation + other.variation,
        pulls + other.pulls,
        neighbours + other.neighbours,
        chiSquare + other.chiSquare);
  }

  public double autocorrelation() {
    return pulls > 0 ? neighbours / pulls : 0;
  }

  /** So much that it matters, and over three of its own standard errors. */
  public boolean isAutocorrelated() {
    return autocorrelation() > Math.max(AUTOCORRELATED, 3 / Math.sqrt(count));
  }

  /** The root of the mean square of the residuals, in their stated deviations. */
  public double inDeviations() {
    return Math.sqrt(chiSquare / count);
  }

  /** Whether the residuals hold a pattern, and more than a share of the variation. */
  public boolean misses(double share) {
    return unexplained() > (isAutocorrelated() ? share : 2);
  }

  private double unexplained() {
    return variation > 0 && inDeviations() > AS_STATED ? squares / variation : 0;
  }
}
