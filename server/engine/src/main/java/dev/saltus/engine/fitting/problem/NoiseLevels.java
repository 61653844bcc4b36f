package dev.saltus.engine.fitting.problem;

import dev.saltus.engine.fitting.problem.Experiment.Measured;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The noise of each measured quantity, by which its errors are divided. Where the levels are
 * unknown, solving and setting them to the residuals' in turn raises the likelihood each time.
 *
 * <p>Only their ratios act, so they are kept at a geometric mean of one. Just after {@link #match},
 * the objective is then the count of measurements times the geometric mean of their variances,
 * which ranks any two fits as the likelihood does.
 */
public final class NoiseLevels {
  public final boolean areUnknown;

  private final List<Experiment> experiments;
  private final double precision;

  // By output.
  private final int[] counts;
  private final double[] signals;
  private final double[] levels;
  private final double[] factors;

  /** The sum of the logarithms of the measurements' own scales. */
  private double logScales;

  NoiseLevels(List<Experiment> fitted, boolean areUnknown, double precision) {
    this.experiments = fitted;
    this.areUnknown = areUnknown;
    this.precision = precision;
    counts = new int[fitted.get(0).plant().outputs().size()];
    signals = new double[counts.length];
    levels = new double[counts.length];
    factors = new double[counts.length];
    Arrays.fill(factors, 1);
    fitted.forEach(experiment -> experiment.measured().forEach(this::add));
  }

  private void add(Measured column) {
    for (int row = 0; row < column.values().length; row++) {
      double scaled = column.values()[row] * column.scale(row);
      if (!Double.isNaN(scaled)) {
        counts[column.output()]++;
        signals[column.output()] += scaled * scaled;
        logScales += areUnknown ? Math.log(column.scale(row)) : 0;
      }
    }
  }

  /** What an output's errors are multiplied by. */
  double factor(int output) {
    return factors[output];
  }

  /** The length of the vector of the measurements, each scaled as its error is. */
  double signal() {
    double squares = 0;
    for (int i = 0; i < counts.length; i++) {
      squares += signals[i] * factors[i] * factors[i];
    }
    return Math.sqrt(squares);
  }

  /**
   * Takes the levels that some residuals show, and gives the greatest relative change of a factor.
   */
  double match(List<Residuals> residuals) {
    double[] squares = new double[counts.length];
    residuals.forEach(own -> own.addSquares(squares));
    double logMean = 0;
    for (int i = 0; i < counts.length; i++) {
      // Errors below the integrator's say nothing, and a level of zero would divide by it.
      double least = precision * precision * (signals[i] > 0 ? signals[i] : 1);
      levels[i] = Math.sqrt(Math.min(1e200, Math.max(least, squares[i])) / Math.max(1, counts[i]));
      logMean += counts[i] * Math.log(levels[i]) / total();
    }
    double change = 0;
    for (int i = 0; i < counts.length; i++) {
      double factor = counts[i] == 0 ? 1 : Math.exp(logMean) / levels[i];
      change = Math.max(change, Math.abs(Math.log(factor / factors[i])));
      factors[i] = factor;
    }
    return change;
  }

  private int total() {
    return Arrays.stream(counts).sum();
  }

  /** The standard deviations that were matched last, by name. */
  public Map<String, Double> byName() {
    Map<String, Double> named = new LinkedHashMap<>();
    for (int i = 0; i < counts.length; i++) {
      if (counts[i] > 0) {
        named.put(experiments.get(0).plant().outputs().get(i).name(), levels[i]);
      }
    }
    return named;
  }

  /** At the levels that were matched last, under normal noise. */
  public double negativeLogLikelihood() {
    double sum = total() * (Math.log(2 * Math.PI) + 1) / 2 - logScales;
    for (int i = 0; i < counts.length; i++) {
      sum += counts[i] * Math.log(levels[i]);
    }
    return sum;
  }
}
