package dev.saltus.service.message.data;

import static java.util.stream.Collectors.joining;

import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Words;
import dev.saltus.service.message.Tables;
import dev.saltus.v1.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** What looks wrong in a column that a task uses: gross outliers, and what its reader assumed. */
public final class ColumnWarnings {
  private static final int MOST_LISTED = 5;

  /** A spike is at most this many rows wide. */
  private static final int WIDEST_SPIKE = 3;

  /** A spike is this many usual steps high, and higher than the bulk of the values is wide. */
  private static final double STEPS_IN_A_SPIKE = 10;

  /** A stray value lies this many times the range of the others beyond them. */
  private static final double RANGES_IN_A_GAP = 5;

  private ColumnWarnings() {}

  /**
   * The warnings, one sentence each.
   *
   * @param cells the column's, with NaN where one is missing
   * @param measured false for an input, in which a short pulse is nothing odd
   */
  public static List<String> of(Table table, int index, double[] cells, boolean measured) {
    List<String> warnings = new ArrayList<>();
    String place = "In " + Tables.place(table, index) + ", ";
    String assumed = table.getColumns(index).getWarning();
    if (!assumed.isEmpty()) {
      warnings.add(place + Tables.oneLine(assumed) + ".");
    }
    int[] rows = IntStream.range(0, cells.length).filter(i -> !Double.isNaN(cells[i])).toArray();
    double[] values = Arrays.stream(rows).mapToDouble(row -> cells[row]).toArray();
    int[] outliers =
        IntStream.concat(
                markers(values),
                measured
                    ? IntStream.concat(spikes(values), strayExtremes(values))
                    : IntStream.empty())
            .distinct()
            .sorted()
            .toArray();
    if (outliers.length > 0) {
      String listed =
          Arrays.stream(outliers)
              .limit(MOST_LISTED)
              .mapToObj(i -> Words.number(values[i]) + " in row " + Tables.fileRow(table, rows[i]))
              .collect(joining(", "));
      int more = outliers.length - MOST_LISTED;
      warnings.add(
          place
              + (outliers.length == 1 ? "there is an outlier: " : "there are outliers: ")
              + listed
              + (more > 0 ? " and " + more + " more" : "")
              + ". A value that is no reading spoils the result: delete it, or list it in the table's format.missing.");
    }
    return warnings;
  }

  /** What loggers write for no reading, where it lies far from all the other values. */
  private static IntStream markers(double[] values) {
    DoubleSummaryStatistics others =
        Arrays.stream(values).filter(value -> !isMarker(value)).summaryStatistics();
    double margin = 2 * (others.getMax() - others.getMin());
    return IntStream.range(0, others.getCount() == 0 ? 0 : values.length)
        .filter(i -> values[i] < others.getMin() - margin || values[i] > others.getMax() + margin);
  }

  /**
   * The rows of the least or the greatest value, where it is rare and far from all others, as a
   * sensor's own error code is. A log may well begin far from where it settles.
   */
  private static IntStream strayExtremes(double[] values) {
    DoubleSummaryStatistics all = Arrays.stream(values).summaryStatistics();
    return DoubleStream.of(all.getMin(), all.getMax())
        .filter(extreme -> values.length > 0 && extreme != values[0] && isStray(extreme, values))
        .mapToObj(extreme -> IntStream.range(0, values.length).filter(i -> values[i] == extreme))
        .flatMapToInt(rows -> rows);
  }

  private static boolean isStray(double extreme, double[] values) {
    DoubleSummaryStatistics others =
        Arrays.stream(values).filter(value -> value != extreme).summaryStatistics();
    double range = others.getMax() - others.getMin();
    double gap = Math.max(others.getMin() - extreme, extreme - others.getMax());
    return others.getCount() > 0.75 * values.length && range > 0 && gap > RANGES_IN_A_GAP * range;
  }

  private static boolean isMarker(double value) {
    double size = Math.abs(value);
    if (size < 999) {
      return false;
    }
    double nines = Math.floor(size) + 1;
    boolean allNines = nines == Math.pow(10, Math.rint(Math.log10(nines)));
    return allNines || size == 32_767 || value == -32_768 || value == 65_535 || size >= 1e30;
  }

  /** A Hampel filter, with a threshold so high that noise and steps pass. */
  private static IntStream spikes(double[] values) {
    double usualStep =
        new Quantiles(
                IntStream.range(1, values.length)
                    .mapToDouble(i -> Math.abs(values[i] - values[i - 1]))
                    .filter(step -> step > 0))
            .median();
    double threshold =
        Math.max(new Quantiles(Arrays.stream(values)).innerRange(), STEPS_IN_A_SPIKE * usualStep);
    return IntStream.range(0, values.length)
        .filter(i -> Math.abs(values[i] - medianAround(values, i)) > threshold);
  }

  private static double medianAround(double[] values, int centre) {
    Budget.stopIfInterrupted();
    int reach = Math.min(WIDEST_SPIKE, Math.min(centre, values.length - 1 - centre));
    double[] window = Arrays.copyOfRange(values, centre - reach, centre + reach + 1);
    Arrays.sort(window);
    return window[reach];
  }
}
