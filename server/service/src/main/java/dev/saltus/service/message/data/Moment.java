package dev.saltus.service.message.data;

import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A reading of a clock, with as much as a log says about it.
 *
 * @param offset from UTC, or null if it is not known
 * @param dated false if only the time of day is known
 */
record Moment(LocalDateTime local, @Nullable ZoneOffset offset, boolean dated) {
  static final Moment UNIX_EPOCH = new Moment(LocalDate.EPOCH.atStartOfDay(), ZoneOffset.UTC, true);

  /** Ten thousand years, beyond which no date is shown. */
  private static final double LONGEST_SECONDS = 3e11;

  /** Reads ISO 8601. */
  static Optional<Moment> parse(String text) {
    try {
      if (!text.contains("T")) {
        return Optional.of(new Moment(LocalDate.EPOCH.atTime(LocalTime.parse(text)), null, false));
      }
      TemporalAccessor parts = DateTimeFormatter.ISO_DATE_TIME.parse(text);
      return Optional.of(
              new Moment(LocalDateTime.from(parts), parts.query(TemporalQueries.offset()), true))
          .filter(moment -> Math.abs(moment.local.getYear()) < 10_000);
    } catch (DateTimeParseException e) {
      return Optional.empty();
    }
  }

  Moment plus(double seconds) {
    double bounded = Math.max(-LONGEST_SECONDS, Math.min(seconds, LONGEST_SECONDS));
    return new Moment(local.plus(Math.round(bounded * 1e6), ChronoUnit.MICROS), offset, dated);
  }

  /** The seconds since another. If either has no date, both are taken to be on one day. */
  double since(Moment other) {
    if (!dated || !other.dated) {
      return seconds(Duration.between(other.local.toLocalTime(), local.toLocalTime()));
    }
    boolean zoned = offset != null && other.offset != null;
    return seconds(
        zoned
            ? Duration.between(other.local.atOffset(other.offset), local.atOffset(offset))
            : Duration.between(other.local, local));
  }

  private static double seconds(Duration time) {
    return time.getSeconds() + time.getNano() / 1e9;
  }

  /** In ISO 8601. */
  @Override
  public String toString() {
    return !dated ? local.toLocalTime().toString() : local + (offset == null ? "" : offset.getId());
  }
}
