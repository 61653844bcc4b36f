package dev.saltus.service.message.data;

import dev.saltus.engine.run.Faults;
import dev.saltus.service.message.Tables;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneOffsetTransition;
import java.util.Collection;
import java.util.List;
import java.util.stream.IntStream;

/** Notices a change to or from summer time in dates that have no offset. */
final class SummerTime {
  private static final double HOUR = 3_600;

  /** One zone for each common rule of when the wall clock jumps. */
  private static final List<String> ZONES =
      List.of(
          "Europe/London",
          "Europe/Berlin",
          "Europe/Helsinki",
          "America/New_York",
          "America/Santiago",
          "Asia/Jerusalem",
          "Africa/Cairo",
          "Australia/Sydney",
          "Pacific/Auckland");

  private static final String REMEDY = "set the table's format.time_zone, such as CET or UTC";

  private SummerTime() {}

  /** A time that falls back is a fault. One that stands still or leaps may be real, so it warns. */
  static void check(TimeColumn column, Faults faults, Collection<String> warnings) {
    Moment origin = column.origin();
    double[] times = column.times();
    if (origin == null || !origin.dated() || origin.offset() != null || times.length < 3) {
      return;
    }
    double usual = medianStep(times);
    for (int row = 1; row < times.length && !faults.isFull(); row++) {
      double step = times[row] - times[row - 1];
      boolean back = step < 0 || (step < usual && Math.abs(step + HOUR - usual) < HOUR / 10);
      boolean forward = step > HOUR && step > usual + HOUR / 2 && step < 3 * usual + HOUR + 1;
      if ((back || forward)
          && clocksChange(
              origin.plus(times[row - 1]).local(), origin.plus(times[row]).local(), forward)) {
        String place = Tables.cell(column.table(), column.index(), row);
        if (step < 0) {
          faults.add(
              column.field(),
              place + ": the clock goes back, as at the end of summer time; " + REMEDY);
        } else {
          warnings.add(
              "In %s, the clock seems to change %s summer time. If so, the later rows are an hour off: %s."
                  .formatted(place, forward ? "to" : "from", REMEDY));
        }
      }
    }
  }

  private static double medianStep(double[] times) {
    return new Quantiles(
            IntStream.range(1, times.length)
                .mapToDouble(row -> times[row] - times[row - 1])
                .filter(step -> step > 0))
        .median();
  }

  private static boolean clocksChange(LocalDateTime before, LocalDateTime after, boolean forward) {
    for (String zone : ZONES) {
      ZoneOffsetTransition change =
          ZoneId.of(zone).getRules().nextTransition(before.minusDays(1).toInstant(ZoneOffset.UTC));
      if (change != null
          && change.isGap() == forward
          && !before.isAfter(change.getDateTimeBefore())
          && !after.isBefore(change.getDateTimeAfter())) {
        return true;
      }
    }
    return false;
  }
}
