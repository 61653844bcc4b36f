package dev.saltus.cli.plot;

import dev.saltus.cli.text.Text;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the values of {@code t} mean: their unit, and the date or the time of day at which it is 0.
 */
public final class TimeScale {
  private static final int DAY = 86_400;
  private static final int MONTH = 30 * DAY;

  /** The seconds between ticks. */
  private static final int[] STEPS = {
    1,
    2,
    5,
    10,
    15,
    30,
    60,
    120,
    300,
    600,
    900,
    1800,
    3600,
    7200,
    10_800,
    21_600,
    43_200,
    DAY,
    2 * DAY,
    7 * DAY,
    14 * DAY,
    MONTH,
    3 * MONTH,
    6 * MONTH,
    12 * MONTH
  };

  /** Three thousand years, beyond which no date is shown. */
  private static final double LONGEST_SECONDS = 1e11;

  private final String unit;
  private final double unitSeconds;
  private final @Nullable LocalDateTime zero;
  private final @Nullable ZoneOffset offset;
  private final boolean dated;

  /** With a start in ISO 8601, which like the unit may be empty. */
  public TimeScale(String start, String unit, double unitSeconds) {
    this.unit = unit;
    this.unitSeconds = unitSeconds;
    dated = start.contains("T");
    TemporalAccessor parts = parse(start);
    zero =
        parts == null
            ? null
            : dated ? LocalDateTime.from(parts) : LocalDate.EPOCH.atTime(LocalTime.from(parts));
    offset = parts == null ? null : parts.query(TemporalQueries.offset());
  }

  private static @Nullable TemporalAccessor parse(String start) {
    try {
      return (start.contains("T") ? DateTimeFormatter.ISO_DATE_TIME : DateTimeFormatter.ISO_TIME)
          .parse(start);
    } catch (DateTimeException none) {
      return null;
    }
  }

  /** A time as a date, to the second; empty if there are no dates. */
  public String date(double time) {
    LocalDateTime at = at(time + 0.5 / unitSeconds);
    return at == null
        ? ""
        : format(at, (dated ? "uuuu-MM-dd " : "") + (at.getSecond() == 0 ? "HH:mm" : "HH:mm:ss"));
  }

  private @Nullable LocalDateTime at(double time) {
    double seconds = time * unitSeconds;
    return zero == null || !(Math.abs(seconds) < LONGEST_SECONDS)
        ? null
        : zero.plus(Math.round(seconds * 1e6), ChronoUnit.MICROS);
  }

  /** For an axis over a range. */
  String label(Panel.Range range) {
    if (ticks(range, 2).isEmpty()) {
      return Text.withUnit("time", unit) + (date(0).isEmpty() ? "" : " since " + date(0));
    }
    String zone =
        offset == null ? "" : ", UTC" + (offset.getTotalSeconds() == 0 ? "" : offset.getId());
    return dated ? "time, with t = 0 at " + date(0) + zone : "time of day";
  }

  /** At most about so many round dates with their labels; none if numbers suit the range better. */
  List<Map.Entry<Double, String>> ticks(Panel.Range range, double count) {
    LocalDateTime low = at(range.low());
    LocalDateTime high = at(range.high());
    double seconds = range.width() * unitSeconds;
    if (zero == null
        || low == null
        || high == null
        || seconds < 10
        || seconds > (dated ? 96.0 * MONTH : 2.0 * DAY)) {
      return List.of();
    }
    int step = STEPS[STEPS.length - 1];
    for (int i = STEPS.length - 1; i >= 0 && STEPS[i] * count >= seconds; i--) {
      step = STEPS[i];
    }
    List<Map.Entry<Double, String>> ticks = new ArrayList<>();
    for (LocalDateTime at = roundedDown(low, step);
        !at.isAfter(high);
        at = step >= MONTH ? at.plusMonths(step / MONTH) : at.plusSeconds(step)) {
      if (!at.isBefore(low)) {
        Duration since = Duration.between(zero, at);
        ticks.add(
            Map.entry(
                (since.getSeconds() + since.getNano() / 1e9) / unitSeconds, tickLabel(at, step)));
      }
    }
    return ticks;
  }

  private static LocalDateTime roundedDown(LocalDateTime time, int step) {
    LocalDateTime midnight = time.truncatedTo(ChronoUnit.DAYS);
    return step >= MONTH
        ? midnight.withDayOfYear(1)
        : midnight.plusSeconds(time.toLocalTime().toSecondOfDay() / step * (long) step);
  }

  private String tickLabel(LocalDateTime at, int step) {
    if (dated && at.toLocalTime().equals(LocalTime.MIDNIGHT)) {
      return format(at, step >= MONTH ? "MMM uuuu" : "d MMM");
    }
    return format(at, step < 60 ? "HH:mm:ss" : "HH:mm");
  }

  private static String format(LocalDateTime at, String pattern) {
    return DateTimeFormatter.ofPattern(pattern, Locale.ENGLISH).format(at);
  }
}
