package dev.saltus.service.message.data;

import java.util.Arrays;
import java.util.stream.DoubleStream;

/**
 * The quantiles of a column, from so few of its values that sorting them delays no cancellation.
 */
final class Quantiles {
  private static final int MOST_VALUES = 20_000;

  private final double[] sorted;

  Quantiles(DoubleStream column) {
    double[] all = column.toArray();
    sorted = new double[Math.min(all.length, MOST_VALUES)];
    Arrays.setAll(sorted, i -> all[(int) ((long) i * all.length / sorted.length)]);
    Arrays.sort(sorted);
  }

  /** The lower median, or 0 if there are no values. */
  double median() {
    return sorted.length == 0 ? 0 : sorted[(sorted.length - 1) / 2];
  }

  /** The range without the least and the greatest tenth, or at least without the extremes. */
  double innerRange() {
    int tail = Math.max(1, sorted.length / 10);
    return sorted.length < 3 ? 0 : sorted[sorted.length - 1 - tail] - sorted[tail];
  }
}
