package dev.saltus.service.message.fitting;

import dev.saltus.engine.model.Signal;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/** The rows of an experiment in time: it makes signals and measurements of their columns. */
final class ExperimentLog {
  private final double[] times;
  private final double start;

  /** The first row that is not before the start. */
  private final int first;

  /** The rows that are followed, at the same time, by another value of an input. */
  private final BitSet beforeStep = new BitSet();

  ExperimentLog(double[] times, double start) {
    this.times = times;
    this.start = start;
    this.first = (int) Arrays.stream(times).filter(time -> time < start).count();
  }

  /** Whether a column has no value yet at the start. */
  boolean beginsLate(double[] cells) {
    return IntStream.range(0, cells.length)
        .noneMatch(row -> times[row] <= start && !Double.isNaN(cells[row]));
  }

  /**
   * A column as an input. Missing cells are bridged, and the first value reaches back to the start.
   */
  Signal.Samples signal(double[] cells, boolean linear) {
    double[] at = new double[cells.length + 1];
    double[] values = new double[cells.length + 1];
    int count = 0;
    for (int row = 0; row < cells.length; row++) {
      if (Double.isNaN(cells[row])) {
        continue;
      }
      if (count == 0 && times[row] > start) {
        at[0] = start;
        values[count++] = cells[row];
      }
      boolean changes = count == 0 || cells[row] != values[count - 1];
      if (changes && count > 0 && row > 0 && times[row - 1] == times[row]) {
        markStep(row);
      }
      // A held value that stays is no reason for the integrator to stop.
      if (changes || linear) {
        at[count] = times[row];
        values[count++] = cells[row];
      }
    }
    return new Signal.Samples(Arrays.copyOf(at, count), Arrays.copyOf(values, count), linear);
  }

  private void markStep(int row) {
    for (int before = row - 1;
        before >= 0 && times[before] == times[row] && !beforeStep.get(before);
        before--) {
      beforeStep.set(before);
    }
  }

  /**
   * A column as measurements, from the start on. Call it after each {@link #signal}: a value that
   * is only written again at a step counts once.
   */
  double[] measurements(double[] cells) {
    beforeStep.stream()
        .filter(
            row ->
                cells[row] == cells[row + 1]
                    || (times[row] == start && !Double.isNaN(cells[row + 1])))
        .forEach(row -> cells[row] = Double.NaN);
    return fromStart(cells);
  }

  double[] times() {
    return fromStart(times);
  }

  BitSet beforeStep() {
    return beforeStep.get(first, times.length);
  }

  /** Whether the times look like days since 1900, a fraction of a day apart. */
  boolean hasDayNumbers() {
    double span = times[times.length - 1] - times[0];
    return times[0] > 36_526 && times[0] < 55_000 && span > 0 && span < 0.05 * times.length;
  }

  double[] fromStart(double[] column) {
    return first == 0 ? column : Arrays.copyOfRange(column, first, column.length);
  }
}
