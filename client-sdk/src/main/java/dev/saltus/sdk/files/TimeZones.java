package dev.saltus.sdk.files;

import static java.util.Map.entry;

import java.time.DateTimeException;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Time zones as logs and their users name them. */
final class TimeZones {
  /** What a short name means after a time, and as the name of a whole log's zone. */
  private record Abbreviation(int hours, String region) {}

  private static final Map<String, Abbreviation> ABBREVIATIONS =
      Map.ofEntries(
          entry("wet", new Abbreviation(0, "Europe/Lisbon")),
          entry("west", new Abbreviation(1, "Europe/Lisbon")),
          entry("bst", new Abbreviation(1, "Europe/London")),
          entry("cet", new Abbreviation(1, "Europe/Berlin")),
          entry("cest", new Abbreviation(2, "Europe/Berlin")),
          entry("mez", new Abbreviation(1, "Europe/Berlin")),
          entry("mesz", new Abbreviation(2, "Europe/Berlin")),
          entry("eet", new Abbreviation(2, "Europe/Helsinki")),
          entry("eest", new Abbreviation(3, "Europe/Helsinki")),
          entry("jst", new Abbreviation(9, "Asia/Tokyo")),
          entry("aest", new Abbreviation(10, "Australia/Sydney")),
          entry("aedt", new Abbreviation(11, "Australia/Sydney")),
          entry("est", new Abbreviation(-5, "America/New_York")),
          entry("edt", new Abbreviation(-4, "America/New_York")),
          entry("cst", new Abbreviation(-6, "America/Chicago")),
          entry("cdt", new Abbreviation(-5, "America/Chicago")),
          entry("mst", new Abbreviation(-7, "America/Denver")),
          entry("mdt", new Abbreviation(-6, "America/Denver")),
          entry("pst", new Abbreviation(-8, "America/Los_Angeles")),
          entry("pdt", new Abbreviation(-7, "America/Los_Angeles")));

  /** The short names, in lower case, as alternatives for a pattern. */
  static final String NAMES = String.join("|", ABBREVIATIONS.keySet());

  private static final Pattern IN_HEADER =
      Pattern.compile(
          "(?<![a-z])(?:(?:utc|gmt)(?:([-+]\\d\\d?)(?::?(\\d\\d))?)?|(" + NAMES + "))(?![a-z])");

  private TimeZones() {}

  /** The offset from UTC, in minutes, of one of {@link #NAMES}. */
  static int minutesOf(String name) {
    return 60 * ABBREVIATIONS.getOrDefault(name, new Abbreviation(0, "")).hours;
  }

  /** The zone that {@code format.time_zone} names, or null if it is empty. */
  static @Nullable ZoneId stated(String name) {
    Abbreviation known = ABBREVIATIONS.get(name.toLowerCase(Locale.ROOT));
    try {
      return name.isEmpty() ? null : ZoneId.of(known == null ? name : known.region);
    } catch (DateTimeException e) {
      throw new BadRow(
          0,
          "format.time_zone: unknown zone "
              + Phrases.quote(name)
              + "; write a name such as Europe/Berlin, CET or UTC, or an offset such as +01:00");
    }
  }

  /** The zone in a header such as {@code Time (UTC+1)}, or null. */
  static @Nullable ZoneId inHeader(String header) {
    Matcher match = IN_HEADER.matcher(header.toLowerCase(Locale.ROOT));
    if (!match.find()) {
      return null;
    } else if (match.group(3) != null) {
      return stated(match.group(3));
    }
    int hours = match.group(1) == null ? 0 : Integer.parseInt(match.group(1));
    int minutes = match.group(2) == null ? 0 : Integer.parseInt(match.group(2));
    return Math.abs(hours) > 14 || minutes > 59
        ? null
        : ZoneOffset.ofHoursMinutes(hours, hours < 0 ? -minutes : minutes);
  }
}
