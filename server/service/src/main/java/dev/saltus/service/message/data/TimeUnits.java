package dev.saltus.service.message.data;

import dev.saltus.v1.Column;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The length in seconds of the units that headers count time in. */
final class TimeUnits {
  private static final Pattern LAST_WORD =
      Pattern.compile("(?s)(?:.*[\\s_/(\\[])?(\\p{L}+)[)\\] ]*");

  private TimeUnits() {}

  /** That of a header such as {@code time (min)} or {@code t_h}, or of a row of units. */
  static OptionalDouble of(Column column) {
    String title = column.getUnit().isEmpty() ? column.getName() : column.getUnit();
    Matcher word = LAST_WORD.matcher(title.length() > 200 ? "" : title.toLowerCase(Locale.ROOT));
    return word.matches() ? named(word.group(1)) : OptionalDouble.empty();
  }

  private static OptionalDouble named(String unit) {
    return switch (unit) {
      case "us", "\u00b5s", "\u03bcs", "microseconds" -> OptionalDouble.of(1e-6);
      case "ms", "msec", "millis", "milliseconds" -> OptionalDouble.of(1e-3);
      case "s", "sec", "secs", "second", "seconds" -> OptionalDouble.of(1);
      case "min", "mins", "minute", "minutes" -> OptionalDouble.of(60);
      case "h", "hr", "hrs", "hour", "hours" -> OptionalDouble.of(3_600);
      case "d", "day", "days" -> OptionalDouble.of(86_400);
      default -> OptionalDouble.empty();
    };
  }
}
