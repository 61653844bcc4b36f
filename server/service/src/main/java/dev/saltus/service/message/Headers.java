package dev.saltus.service.message;

import dev.saltus.v1.Column;
import dev.saltus.v1.Table;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds columns by header, forgiving what differs between two people's typing of one name. */
public final class Headers {
  private static final Pattern BLANKS = Pattern.compile("[\\s_]+");
  private static final List<String> OTHER_NAMES_OF_TIME =
      Stream.concat(
              Stream.of("timestamp", "datetime", "date/time", "elapsedtime", "seconds"),
              Stream.of("ms", "s", "sec", "min", "h")
                  .flatMap(unit -> Stream.of("time/" + unit, "t/" + unit, "time_" + unit)))
          .toList();

  /** How closely a header matches a name, the closest first. */
  public enum Likeness {
    EXACT,
    BUT_FOR_UNIT,
    BUT_FOR_SPELLING,
    BUT_FOR_SPELLING_AND_UNIT
  }

  private record Spelling(Likeness likeness, String text) {}

  private final List<Column> columns;
  private final Map<Spelling, List<Integer>> bySpelling = new HashMap<>();

  public Headers(Table table) {
    columns = table.getColumnsList();
    for (int i = 0; i < columns.size(); i++) {
      String name = tidy(columns.get(i).getName());
      String unit = tidy(columns.get(i).getUnit());
      note(Likeness.EXACT, name, i);
      note(Likeness.BUT_FOR_UNIT, withoutUnit(name), i);
      note(Likeness.BUT_FOR_SPELLING, unit.isEmpty() ? name : name + "(" + unit + ")", i);
      note(Likeness.BUT_FOR_SPELLING_AND_UNIT, withoutUnit(name), i);
    }
  }

  private void note(Likeness likeness, String header, int column) {
    bySpelling.computeIfAbsent(spelling(likeness, header), key -> new ArrayList<>()).add(column);
  }

  private static Spelling spelling(Likeness likeness, String text) {
    boolean strict = likeness == Likeness.EXACT || likeness == Likeness.BUT_FOR_UNIT;
    return new Spelling(likeness, strict ? text : lettersAndDigits(text));
  }

  /** The columns that match most closely: one, unless the name is absent or ambiguous. */
  List<Integer> closest(String name) {
    for (Likeness likeness : Likeness.values()) {
      List<Integer> found = matching(name, likeness);
      if (!found.isEmpty()) {
        return found;
      }
    }
    return List.of();
  }

  public List<Integer> matching(String name, Likeness likeness) {
    return List.copyOf(bySpelling.getOrDefault(spelling(likeness, tidy(name)), List.of()));
  }

  /** The columns that are the time by their header, or else by holding clock times. */
  public List<Integer> times() {
    List<Integer> named =
        Stream.concat(closest("time").stream(), matching("t", Likeness.BUT_FOR_UNIT).stream())
            .toList();
    if (!named.isEmpty()) {
      return named;
    }
    Stream<Integer> otherwiseNamed =
        OTHER_NAMES_OF_TIME.stream()
            .flatMap(name -> matching(name, Likeness.BUT_FOR_SPELLING_AND_UNIT).stream());
    Stream<Integer> clocks = indices().filter(i -> columns.get(i).getClock()).boxed();
    return Stream.concat(otherwiseNamed, clocks).distinct().toList();
  }

  /** A {@code T} that leads the table is the time in capitals, if nothing else is or claims it. */
  public List<Integer> leadingCapitalT() {
    return indices()
        .filter(i -> !columns.get(i).getName().isEmpty())
        .limit(1)
        .boxed()
        .filter(matching("T", Likeness.BUT_FOR_UNIT)::contains)
        .toList();
  }

  private IntStream indices() {
    return IntStream.range(0, columns.size());
  }

  private static String tidy(String header) {
    return Normalizer.normalize(header, Normalizer.Form.NFKC).strip();
  }

  private static String lettersAndDigits(String header) {
    String joined = BLANKS.matcher(header).replaceAll("");
    return joined.toLowerCase(Locale.ROOT).replace('[', '(').replace(']', ')');
  }

  /**
   * Of {@code h (m)}, {@code h [m]} or {@code h / m}. With a digit, as in {@code h1 / h2}, it is a
   * ratio.
   */
  private static String withoutUnit(String header) {
    int slash = header.indexOf(" / ");
    if (slash > 0
        && header.chars().skip(slash).noneMatch(Character::isDigit)
        && header.lastIndexOf('(', slash) < 0) {
      return header.substring(0, slash).strip();
    }
    int open =
        header.endsWith(")")
            ? header.indexOf('(')
            : header.endsWith("]") ? header.indexOf('[') : -1;
    return open > 0 ? header.substring(0, open).strip() : header;
  }
}
