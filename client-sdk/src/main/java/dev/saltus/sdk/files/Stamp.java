package dev.saltus.sdk.files;

import dev.saltus.v1.TableFormat.DateOrder;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.Month;
import java.time.YearMonth;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A clock time, a date or both, as a cell spells it. Times are the wall clock's, in microseconds,
 * which a double holds exactly.
 *
 * @param dayFirst the instant if the day stands before the month, or NaN if there is no such date
 * @param monthFirst the instant if the month stands before the day, or NaN
 * @param offset from UTC, or NaN if the cell gives none
 * @param zoneIsNamed whether the offset comes from a short name, such as CET
 */
record Stamp(Form form, double dayFirst, double monthFirst, double offset, boolean zoneIsNamed) {
  static final double SECOND = 1e6;
  static final double DAY = 86_400 * SECOND;

  enum Form {
    DATED,
    /** A time without a date, which leaves no doubt about its parts. */
    TIME,
    /** Two whole numbers, such as 12:30, read as hours and minutes. */
    SHORT_TIME
  }

  private static final Pattern DATE =
      Pattern.compile(
          "(\\d{1,4}|[a-z]{3,9})([-/. ]) ?(\\d{1,2}|[a-z]{3,9})[-/., ] ?(\\d{4}|\\d{1,2})(?![\\d:])"
              + "(?:[t_]|,? +|$)");
  private static final Pattern TIME =
      Pattern.compile(
          "(\\d{1,5}):([0-5]\\d)(?::([0-5]\\d|60))?(?:[.,](\\d{1,12}))? ?(am|pm)?"
              + " ?(z|utc|gmt)?(?:([-+])(0?\\d|1[0-4]):?([0-5]\\d)?)?"
              + "(?: ?\\(?("
              + TimeZones.NAMES
              + ")\\)?)?(?:\\[[a-z/_]+])?");

  /** ISO 8601's basic form, and its like: 20250203T210000 or 20250203_2100. */
  private static final Pattern COMPACT =
      Pattern.compile(
          "((?:19[7-9]|20\\d)\\d)(\\d\\d)(\\d\\d)(?:[t_ -]?(\\d\\d):?(\\d\\d)(?::?(\\d\\d))?(.*))?");

  private static final Pattern COMPACT_TIME = Pattern.compile("([01]\\d|2[0-3])[0-5]\\d[0-5]\\d");

  static @Nullable Stamp parse(String cell) {
    if (cell.length() < 4 || cell.length() > 70) {
      return null;
    }
    String text = cell.toLowerCase(Locale.ROOT).replace('\u202f', ' ').replace('\u00a0', ' ');
    Matcher compact = COMPACT.matcher(text);
    if (compact.matches()) {
      text = withSeparators(compact);
    }
    Matcher date = DATE.matcher(text);
    boolean dated = date.lookingAt();
    Matcher time = TIME.matcher(text).region(dated ? date.end() : 0, text.length());
    if (!dated) {
      return time.matches() ? undated(time) : null;
    }
    if (date.end() == text.length()) {
      return dated(date, 0, Double.NaN, false);
    }
    return time.matches() && number(time, 1) <= 24
        ? dated(date, timeOfDay(time), offset(time), isNamed(time))
        : null;
  }

  /** Whether it is a date without a time. */
  static boolean isDate(String cell) {
    Stamp stamp = parse(cell);
    return stamp != null && stamp.form == Form.DATED && cell.length() <= 11;
  }

  static boolean isCompactTime(String cell) {
    return COMPACT_TIME.matcher(cell).matches();
  }

  static LocalDateTime toDate(double micros) {
    return LocalDate.EPOCH.atStartOfDay().plus((long) micros, ChronoUnit.MICROS);
  }

  /** The time with day and month in this order, or NaN if that leaves none or two. */
  double inOrder(DateOrder order) {
    if (order == DateOrder.DATE_ORDER_DAY_FIRST || Double.isNaN(monthFirst)) {
      return dayFirst;
    }
    boolean settled = order == DateOrder.DATE_ORDER_MONTH_FIRST || Double.isNaN(dayFirst);
    return settled || dayFirst == monthFirst ? monthFirst : Double.NaN;
  }

  private static String withSeparators(Matcher compact) {
    String time =
        compact.group(4) == null ? "" : compact.group(6) == null ? " $4:$5$7" : " $4:$5:$6$7";
    return compact.replaceFirst("$1-$2-$3" + time);
  }

  private static double offset(Matcher time) {
    if (isNamed(time)) {
      return 60 * SECOND * TimeZones.minutesOf(time.group(10));
    } else if (time.group(6) == null && time.group(7) == null) {
      return Double.NaN;
    }
    int sign = "-".equals(time.group(7)) ? -1 : 1;
    return 60 * SECOND * sign * (60 * number(time, 8) + number(time, 9));
  }

  private static boolean isNamed(Matcher time) {
    return time.group(10) != null && time.group(7) == null;
  }

  private static Stamp undated(Matcher time) {
    boolean twoParts = time.group(3) == null && time.group(5) == null;
    if (twoParts && time.group(4) != null) {
      double instant = (60 * number(time, 1) + number(time, 2)) * SECOND + fraction(time);
      return new Stamp(Form.TIME, instant, instant, Double.NaN, false);
    }
    return new Stamp(
        twoParts ? Form.SHORT_TIME : Form.TIME,
        timeOfDay(time),
        timeOfDay(time),
        offset(time),
        isNamed(time));
  }

  private static double timeOfDay(Matcher time) {
    int hour = number(time, 1);
    if (time.group(5) != null) {
      hour = hour % 12 + (time.group(5).equals("pm") ? 12 : 0);
    }
    return ((60.0 * hour + number(time, 2)) * 60 + number(time, 3)) * SECOND + fraction(time);
  }

  private static double fraction(Matcher time) {
    return time.group(4) == null ? 0 : Math.rint(Double.parseDouble("." + time.group(4)) * SECOND);
  }

  private static @Nullable Stamp dated(
      Matcher date, double timeOfDay, double offset, boolean named) {
    String first = date.group(1);
    String second = date.group(3);
    String third = date.group(4);
    double dayFirst = midnight(third, second, first);
    double monthFirst = midnight(third, first, second);
    if (first.length() == 4 && Character.isDigit(first.charAt(0))) {
      dayFirst = midnight(first, second, third);
      monthFirst = dayFirst;
    } else if (Character.isLetter(first.charAt(0))) {
      dayFirst = monthFirst;
    } else if (Character.isLetter(second.charAt(0))) {
      monthFirst = dayFirst;
    } else if (date.group(2).equals(" ")) {
      return null;
    } else if (date.group(2).equals(".") && !Double.isNaN(dayFirst)) {
      // Those who write dots write the day first.
      monthFirst = dayFirst;
    }
    return Double.isNaN(dayFirst) && Double.isNaN(monthFirst)
        ? null
        : new Stamp(Form.DATED, dayFirst + timeOfDay, monthFirst + timeOfDay, offset, named);
  }

  private static double midnight(String yearText, String monthText, String dayText) {
    if (yearText.length() < 2 || !Character.isDigit(dayText.charAt(0))) {
      return Double.NaN;
    }
    int year = Integer.parseInt(yearText);
    year += yearText.length() > 2 ? 0 : year < 70 ? 2000 : 1900;
    int month = month(monthText);
    int day = Integer.parseInt(dayText);
    boolean exists = month >= 1 && month <= 12 && YearMonth.of(year, month).isValidDay(day);
    return exists ? LocalDate.of(year, month, day).toEpochDay() * DAY : Double.NaN;
  }

  private static int month(String text) {
    if (Character.isDigit(text.charAt(0))) {
      return Integer.parseInt(text);
    }
    for (Month month : Month.values()) {
      if (month.name().regionMatches(true, 0, text, 0, text.length())) {
        return month.getValue();
      }
    }
    return 0;
  }

  private static int number(Matcher matcher, int group) {
    return matcher.group(group) == null ? 0 : Integer.parseInt(matcher.group(group));
  }
}
