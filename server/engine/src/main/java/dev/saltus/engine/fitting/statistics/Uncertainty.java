package dev.saltus.engine.fitting.statistics;

import dev.saltus.engine.fitting.problem.Unknowns;
import dev.saltus.engine.fitting.statistics.PrincipalAxes.Axis;
import dev.saltus.engine.fitting.statistics.Statistics.Ambiguity;
import dev.saltus.engine.fitting.statistics.Statistics.Estimate;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.hipparchus.distribution.continuous.TDistribution;

/** Standard errors, intervals and correlations, from the model linearised at the fit. */
public final class Uncertainty {
  /** A value within this share of its size from a bound lies on it. */
  private static final double ON_BOUND = 1e-9;

  private final Unknowns unknowns;
  private final double[] values;
  private final List<Axis> determinedAxes;
  private final int measurements;
  private final int freedom;
  private final double noise;
  private final List<Ambiguity> ambiguities;

  public Uncertainty(
      Unknowns unknowns, double[] values, FisherInformation information, List<Axis> axes) {
    this.unknowns = unknowns;
    this.values = values;
    determinedAxes = axes.stream().filter(axis -> !axis.isFlat()).toList();
    measurements = information.measurements;
    freedom = measurements - determinedAxes.size();
    noise = noise(information, determinedAxes.size());
    ambiguities = Identifiability.find(unknowns, values, axes, noise);
  }

  /** Huber's estimate, which for plain squares is the root of their sum over the freedom. */
  private static double noise(FisherInformation information, int rank) {
    double count = information.measurements;
    double share = information.squaredMeasurements / count;
    double correction = 1 + rank / count * (1 - share) / share;
    return count > rank && share > 0
        ? correction / share * Math.sqrt(information.pulls / (count - rank))
        : Double.NaN;
  }

  /** The values alone, for a fit that did not converge. */
  public static Statistics unknown(Unknowns unknowns, double[] values, int measurements) {
    List<Estimate> estimates =
        IntStream.range(0, values.length)
            .mapToObj(j -> bare(unknowns.values.get(j), values[j]))
            .toList();
    return new Statistics(
        measurements, Math.max(0, measurements - values.length), Double.NaN, estimates, List.of());
  }

  private static Estimate bare(Unknowns.Value unknown, double value) {
    return new Estimate(
        unknown.name(),
        value,
        Double.NaN,
        Double.NaN,
        Double.NaN,
        onBound(unknown, value),
        Map.of());
  }

  private static int onBound(Unknowns.Value unknown, double value) {
    double near =
        ON_BOUND * Math.max(Math.abs(value), unknown.logarithmic() ? 0 : Math.abs(unknown.guess()));
    return unknown.isFixed()
        ? 0
        : value - unknown.min() <= near ? -1 : unknown.max() - value <= near ? 1 : 0;
  }

  public Statistics statistics(double confidence) {
    double quantile =
        freedom > 0
            ? new TDistribution(freedom).inverseCumulativeProbability((1 + confidence) / 2)
            : 0;
    double[] spreads =
        IntStream.range(0, values.length)
            .mapToDouble(j -> isDetermined(j) ? Math.sqrt(covariance(j, j)) : 0)
            .toArray();
    List<Estimate> estimates = new ArrayList<>();
    for (int j = 0; j < values.length; j++) {
      Unknowns.Value unknown = unknowns.values.get(j);
      double error = noise * spreads[j];
      estimates.add(
          spreads[j] > 0 && Double.isFinite(error)
              ? new Estimate(
                  unknown.name(),
                  values[j],
                  error,
                  unknown.move(values[j], -quantile * error),
                  unknown.move(values[j], quantile * error),
                  onBound(unknown, values[j]),
                  correlations(j, spreads))
              : bare(unknown, values[j]));
    }
    return new Statistics(measurements, Math.max(0, freedom), noise, estimates, ambiguities);
  }

  private boolean isDetermined(int unknown) {
    String name = unknowns.values.get(unknown).name();
    return ambiguities.stream().noneMatch(ambiguity -> ambiguity.direction().containsKey(name));
  }

  private Map<String, Double> correlations(int unknown, double[] spreads) {
    Map<String, Double> correlations = new LinkedHashMap<>();
    for (int other = 0; other < values.length; other++) {
      if (other != unknown && spreads[other] > 0) {
        double correlation = covariance(unknown, other) / (spreads[unknown] * spreads[other]);
        correlations.put(unknowns.values.get(other).name(), Math.max(-1, Math.min(1, correlation)));
      }
    }
    return correlations;
  }

  /** Under noise of variance one. */
  private double covariance(int first, int second) {
    double sum = 0;
    for (Axis axis : determinedAxes) {
      sum += axis.reach(first) * axis.reach(second);
    }
    return sum;
  }
}
