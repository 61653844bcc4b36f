package dev.saltus.sdk.files;

import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneOffsetTransition;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Settles what a wall clock leaves open, by the order of the rows: the day after midnight, and
 * which of the two hours is meant when the clocks go back. Times are in microseconds.
 */
final class LocalTimes {
  private LocalTimes() {}

  /** The rows that have a time, turned round if the log has its newest row first. */
  static int[] oldestFirst(double[] times, int[] series, boolean dated) {
    int[] rows = Arrays.stream(series).filter(row -> !Double.isNaN(times[row])).toArray();
    double rises = 0;
    for (int i = 1; i < rows.length; i++) {
      double step = times[rows[i]] - times[rows[i - 1]];
      boolean midnight = !dated && Math.abs(step) > Stamp.DAY / 2 && isTimeOfDay(times[rows[i]]);
      rises += Math.signum(midnight ? -step : step);
    }
    return rises >= 0
        ? rows
        : IntStream.range(0, rows.length).map(i -> rows[rows.length - 1 - i]).toArray();
  }

  /** A clock that falls by over half a day has passed midnight. */
  static void passMidnights(double[] times, int[] rows) {
    double days = 0;
    double previous = 0;
    for (int row : rows) {
      double time = times[row];
      days += isTimeOfDay(previous) && previous - time > Stamp.DAY / 2 ? Stamp.DAY : 0;
      times[row] = time + days;
      previous = time;
    }
  }

  private static boolean isTimeOfDay(double time) {
    return time < Stamp.DAY;
  }

  /**
   * Gives each row that has no offset that of the zone.
   *
   * @return a row whose time the clocks skipped, or -1
   */
  static int fillOffsets(double[] times, double[] offsets, int[] rows, ZoneId zone) {
    for (int i = 0; i < rows.length; i++) {
      if (!Double.isNaN(offsets[rows[i]])) {
        continue;
      }
      LocalDateTime time = Stamp.toDate(times[rows[i]]);
      ZoneOffsetTransition change = zone.getRules().getTransition(time);
      if (change == null) {
        offsets[rows[i]] = micros(zone.getRules().getOffset(time));
      } else if (change.isGap()) {
        return rows[i];
      } else {
        int end = i + 1;
        while (end < rows.length
            && change.equals(zone.getRules().getTransition(Stamp.toDate(times[rows[end]])))) {
          end++;
        }
        fillRepeatedHour(times, offsets, Arrays.copyOfRange(rows, i, end), change);
      }
    }
    return -1;
  }

  /** The second pass begins where the clock falls, or in an hourly log with the second row. */
  private static void fillRepeatedHour(
      double[] times, double[] offsets, int[] rows, ZoneOffsetTransition change) {
    boolean oneTime = times[rows[0]] == times[rows[rows.length - 1]];
    int second =
        IntStream.range(1, rows.length)
            .filter(i -> times[rows[i]] < times[rows[i - 1]])
            .findFirst()
            .orElse(oneTime ? (rows.length + 1) / 2 : rows.length);
    for (int i = 0; i < rows.length; i++) {
      if (Double.isNaN(offsets[rows[i]])) {
        offsets[rows[i]] = micros(i < second ? change.getOffsetBefore() : change.getOffsetAfter());
      }
    }
  }

  static double micros(ZoneOffset offset) {
    return offset.getTotalSeconds() * Stamp.SECOND;
  }
}
