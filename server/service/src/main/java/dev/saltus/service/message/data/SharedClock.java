package dev.saltus.service.message.data;

import dev.saltus.engine.run.Faults;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The clock of the tables that are used together.
 *
 * @param zero when {@code t} is 0, or null if no table has dates
 * @param unit the seconds in the model's unit of time, if it has one
 */
record SharedClock(@Nullable Moment zero, OptionalDouble unit) {
  private static final double DAY = 86_400;

  /** Whether a table's times say when they were. */
  static boolean isPlaced(TimeColumn column) {
    return column.origin() != null;
  }

  /**
   * Chooses the zero, and notes what keeps the tables from sharing it.
   *
   * @param logs those of experiments. Each must overlap each signal
   * @param signals without a log, these must overlap one another
   */
  static SharedClock of(
      List<TimeColumn> logs,
      List<TimeColumn> signals,
      OptionalDouble unit,
      Faults faults,
      Set<String> warnings) {
    List<TimeColumn> all = Stream.concat(logs.stream(), signals.stream()).toList();
    List<TimeColumn> placed = all.stream().filter(SharedClock::isPlaced).toList();
    if (unit.isEmpty()) {
      warnOfUnits(all, warnings);
    }
    if (placed.isEmpty()) {
      return new SharedClock(null, unit);
    }
    if (unit.isEmpty()) {
      warnings.add(
          "Dates and clock times are converted to seconds, which the model is assumed to count in; its time_unit can say otherwise.");
    }
    List<TimeColumn> placedLogs = logs.stream().filter(SharedClock::isPlaced).toList();
    List<TimeColumn> placedSignals = placed.subList(placedLogs.size(), placed.size());
    SharedClock first = new SharedClock(beginning(placed.get(0)), unit);
    TimeColumn latest =
        placedLogs.isEmpty()
            ? Collections.max(placed, Comparator.comparingDouble(first::begins))
            : placed.get(0);
    Moment stated = statedZero(placed, faults);
    SharedClock clock = new SharedClock(stated != null ? stated : beginning(latest), unit);
    placed.forEach(column -> clock.requireComparable(column, faults, warnings));
    if (faults.isEmpty()) {
      for (TimeColumn anchor : placedLogs.isEmpty() ? List.of(latest) : placedLogs) {
        placedSignals.stream()
            .filter(signal -> signal.actsOn(anchor))
            .forEach(signal -> clock.requireOverlap(anchor, signal, faults));
      }
      if (logs.isEmpty()) {
        placed.forEach(column -> clock.requireNotOver(column, faults));
      }
    }
    if (stated == null && placed.size() < all.size()) {
      TimeColumn plain = all.stream().filter(column -> !isPlaced(column)).findFirst().orElseThrow();
      warnings.add(
          "%s has dates or clock times and %s has not, so its time 0 is taken to be %s."
              .formatted(latest.name(), plain.name(), clock.zero));
    } else if (stated == null
        && logs.isEmpty()
        && placed.stream().anyMatch(c -> clock.begins(c) < 0)) {
      warnings.add(
          "The files begin at different times. t = 0 is %s, where the last of them, %s, begins; format.start_date sets another."
              .formatted(clock.zero, latest.name()));
    }
    return clock;
  }

  private static Moment beginning(TimeColumn column) {
    return Objects.requireNonNull(column.origin()).plus(column.first());
  }

  private static @Nullable Moment statedZero(List<TimeColumn> placed, Faults faults) {
    Moment stated = null;
    for (TimeColumn column : placed) {
      Moment own = column.startDate(faults);
      if (own != null && stated != null && own.since(stated) != 0) {
        faults.add(
            column.field(), "its start_date is " + own + ", but another table's is " + stated);
      }
      stated = stated == null ? own : stated;
    }
    return stated;
  }

  private static void warnOfUnits(List<TimeColumn> all, Set<String> warnings) {
    all.stream()
        .filter(column -> column.unit().orElse(1) != 1)
        .forEach(
            column ->
                warnings.add(
                    "The times of %s are not in seconds. They are used as they are, so the model must count in their unit; with a time_unit they are converted."
                        .formatted(column.name())));
  }

  /** Notes why a table with an origin cannot be put on this clock for certain. */
  void requireComparable(TimeColumn column, Faults faults, Set<String> warnings) {
    Moment origin = Objects.requireNonNull(column.origin());
    Moment start = Objects.requireNonNull(zero);
    if (origin.dated() && start.dated()) {
      if ((origin.offset() == null) != (start.offset() == null)) {
        faults.add(
            column.field(),
            "%s begins at %s and the task at %s, but only one of these has an offset; set format.time_zone for the table that has none"
                .formatted(column.name(), beginning(column), start));
      }
    } else if (begins(column) != 0 || origin.dated() != start.dated()) {
      warnings.add(
          "Not all dates are known, so %s is lined up by the time of day, with t = 0 at %s. If a date could have its day or its month first, set format.date_order."
              .formatted(column.name(), start));
    }
  }

  private void requireOverlap(TimeColumn anchor, TimeColumn signal, Faults faults) {
    if (ends(signal) < begins(anchor) || begins(signal) > ends(anchor)) {
      faults.add(
          signal.field(),
          "the files do not overlap in time: " + span(signal) + ", and " + span(anchor));
    }
  }

  private void requireNotOver(TimeColumn column, Faults faults) {
    if (faults.isEmpty() && ends(column) < 0) {
      faults.add(column.field(), "the task starts at " + zero + ", but " + span(column));
    }
  }

  private static String span(TimeColumn column) {
    Moment first = beginning(column);
    return column.name()
        + " runs from "
        + first
        + " to "
        + first.plus(column.last() - column.first());
  }

  /** The seconds from the zero to a table's first row. */
  private double begins(TimeColumn column) {
    Moment first = beginning(column);
    Moment start = Objects.requireNonNull(zero);
    double seconds = first.since(start);
    if (first.dated() && start.dated()) {
      return seconds;
    }
    // Without a date, the day is the one that brings the table nearest to the zero.
    double length = column.last() - column.first();
    return DoubleStream.of(seconds, seconds - DAY, seconds + DAY)
        .reduce((a, b) -> distance(a, length) <= distance(b, length) ? a : b)
        .orElseThrow();
  }

  private static double distance(double begins, double length) {
    return Math.max(0, Math.max(begins, -begins - length));
  }

  private double ends(TimeColumn column) {
    return begins(column) + column.last() - column.first();
  }

  /** A table's times as values of {@code t}. */
  double[] convert(TimeColumn column) {
    return Arrays.stream(column.times()).map(conversion(column)).toArray();
  }

  double firstTime(TimeColumn column) {
    return conversion(column).applyAsDouble(column.first());
  }

  private DoubleUnaryOperator conversion(TimeColumn column) {
    double own = column.unit().orElse(unit.orElse(1));
    double model = unit.orElse(own);
    if (zero == null || !isPlaced(column)) {
      return time -> own == model ? time : time * own / model;
    }
    double begins = begins(column);
    // Rounded to the microsecond, so that one instant in two files is one time.
    return time -> Math.rint((time - column.first() + begins) * 1e6) / 1e6 / model;
  }
}
