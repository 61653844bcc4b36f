package dev.saltus.sdk.files;

import dev.saltus.v1.Column;
import dev.saltus.v1.TableFormat;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Turns a column's wall-clock times into seconds since the first, and notes when that was. */
final class Timeline {
  /** A workbook puts a time without a date on one of its first days. */
  private static final int FIRST_REAL_YEAR = 1905;

  private final double[] times;
  private final double[] offsets;
  private final int[] present;
  private final @Nullable ZoneId zone;

  /**
   * Takes times and their offsets from UTC, in microseconds. NaN stands for none.
   *
   * @param zone for the times that have no offset
   */
  Timeline(double[] times, double[] offsets, @Nullable ZoneId zone) {
    this.times = times;
    this.offsets = offsets;
    this.present = IntStream.range(0, times.length).filter(i -> !Double.isNaN(times[i])).toArray();
    this.zone = zone;
  }

  /**
   * Settles times without dates.
   *
   * @param series the rows that follow one another in time: all, or those of each tag
   */
  void passMidnights(List<int[]> series) {
    boolean inBlocks =
        series.stream().allMatch(rows -> rows[rows.length - 1] - rows[0] == rows.length - 1);
    for (int[] rows : inBlocks ? series : List.of(present)) {
      LocalTimes.passMidnights(times, LocalTimes.oldestFirst(times, rows, false));
    }
  }

  /** Settles dates. Returns what is wrong with them, or an empty text. */
  String applyZone(List<int[]> series, List<Integer> fileRows) {
    if (zone == null) {
      return Arrays.stream(present)
          .filter(row -> Double.isNaN(offsets[row]) != Double.isNaN(offsets[present[0]]))
          .mapToObj(
              row ->
                  "row "
                      + fileRows.get(row)
                      + ": only some of the times have an offset; set the table's format.time_zone")
          .findFirst()
          .orElse("");
    }
    for (int[] rows : series) {
      int skipped =
          LocalTimes.fillOffsets(times, offsets, LocalTimes.oldestFirst(times, rows, true), zone);
      if (skipped >= 0) {
        return ("row %d: the clocks of %s skipped %s for summer time; if the logger's did not, set"
                + " format.time_zone to an offset, such as +01:00")
            .formatted(fileRows.get(skipped), zone, Stamp.toDate(times[skipped]));
      }
    }
    return "";
  }

  void writeSeconds(Column.Builder column) {
    column.clearValues().setClock(true);
    for (int row = 0; row < times.length; row++) {
      column.addValues(
          present.length == 0 ? Double.NaN : (instant(row) - instant(present[0])) / Stamp.SECOND);
    }
  }

  private double instant(int row) {
    return times[row] - (Double.isNaN(offsets[row]) ? 0 : offsets[row]);
  }

  /** The first time in ISO 8601, with its date if that is known. */
  String origin(boolean dated) {
    return present.length == 0 ? "" : spell(times[present[0]], offsets[present[0]], dated);
  }

  /** What {@code format.start_date} says, in ISO 8601 and in this column's zone. */
  String startDate(TableFormat format) {
    Stamp start = Stamp.parse(format.getStartDate().strip());
    double time = start == null ? Double.NaN : start.inOrder(format.getDateOrder());
    if (start == null || Double.isNaN(time)) {
      throw new BadRow(
          0,
          "format.start_date: write a date such as 2025-01-14 18:00, not "
              + Phrases.quote(format.getStartDate()));
    }
    double offset = start.offset();
    if (Double.isNaN(offset) && zone != null) {
      offset = LocalTimes.micros(zone.getRules().getOffset(Stamp.toDate(time)));
    } else if (Double.isNaN(offset) && present.length > 0) {
      int nearest =
          Arrays.stream(present)
              .reduce((a, b) -> Math.abs(times[a] - time) <= Math.abs(times[b] - time) ? a : b)
              .orElseThrow();
      offset = offsets[nearest];
    }
    return spell(time, offset, start.form() == Stamp.Form.DATED);
  }

  private static String spell(double time, double offset, boolean dated) {
    LocalDateTime date = Stamp.toDate(time);
    if (!dated || date.getYear() < FIRST_REAL_YEAR) {
      return date.toLocalTime().toString();
    }
    return Double.isNaN(offset)
        ? date.toString()
        : date.atOffset(ZoneOffset.ofTotalSeconds((int) (offset / Stamp.SECOND))).toString();
  }
}
