package dev.saltus.sdk.files;

import dev.saltus.v1.TableFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The columns of a table that has one row for each tag and time.
 *
 * @param unit -1 if there is none, and so is {@code quality}
 */
record TagColumns(int tag, int time, int value, int unit, int quality) {
  private static final Pattern TAG =
      Pattern.compile(
          "(tag|point|item|variable|signal|sensor|channel|metric|parameter|entity)(name|id|path)?|name|field|topic");
  private static final Pattern VALUE =
      Pattern.compile("(var|tag|point|item)?value|val|reading|state");
  private static final Pattern TIME = Pattern.compile("t|ts|.*(time|timestamp|epoch)(ms|s)?|zeit");
  private static final Pattern UNIT = Pattern.compile("(eng)?units?|uom");
  private static final Pattern QUALITY = Pattern.compile("quality|status");

  /** Finds them by the format, by their headers, or by tags that take turns. */
  static Optional<TagColumns> find(Layout layout, List<Row> preview, TableFormat format) {
    return finder(layout, preview, format).flatMap(finder -> finder.find(format));
  }

  /** The header of what looks like tags, for a table in which {@link #find} found no roles. */
  static Optional<String> suspect(Layout layout, List<Row> preview, TableFormat format) {
    return finder(layout, preview, format)
        .map(finder -> finder.alternating(finder.time()))
        .filter(column -> column >= 0)
        .map(layout.names()::get);
  }

  private static Optional<Finder> finder(Layout layout, List<Row> preview, TableFormat format) {
    List<Row> rows = layout.data(preview);
    boolean off = format.hasTagColumn() && format.getTagColumn().isEmpty();
    return off || rows.isEmpty() ? Optional.empty() : Optional.of(new Finder(layout.names(), rows));
  }

  String unitOf(Row row) {
    return unit < 0 ? "" : row.cell(unit);
  }

  boolean isBad(Row row) {
    return quality >= 0 && row.cell(quality).regionMatches(true, 0, "bad", 0, 3);
  }

  private record Finder(List<String> names, List<Row> rows) {
    Optional<TagColumns> find(TableFormat format) {
      int time = time();
      int quality = named(QUALITY);
      int[] numeric =
          columns(c -> c != time && c != quality && mostly(c, cell -> Numeral.parse(cell) != null));
      int tag = format.hasTagColumn() ? stated("tag_column", format.getTagColumn()) : named(TAG);
      int value =
          format.getValueColumn().isEmpty()
              ? named(VALUE)
              : stated("value_column", format.getValueColumn());
      boolean demanded = format.hasTagColumn() || !format.getValueColumn().isEmpty();
      if (!demanded && !headersSuffice(tag, time, value, numeric)) {
        value = -1;
        tag = numeric.length == 1 ? alternating(time) : -1;
      } else if (tag < 0) {
        tag = alternating(time);
      }
      value = value >= 0 ? value : soleOther(numeric, tag);
      if (time >= 0 && tag >= 0 && value >= 0 && tag != value) {
        return Optional.of(new TagColumns(tag, time, value, named(UNIT), quality));
      } else if (demanded) {
        throw new BadRow(
            0,
            "a table of tags needs a column of times, format.tag_column and format.value_column");
      }
      return Optional.empty();
    }

    /** Beside other columns of numbers, a name and a state may just describe an ordinary row. */
    private boolean headersSuffice(int tag, int time, int value, int[] numeric) {
      if (tag < 0 || time < 0 || value < 0) {
        return false;
      }
      boolean alone = IntStream.of(numeric).allMatch(column -> column == tag || column == value);
      return alone || takesTurns(tag) || startsAgain(tag, time);
    }

    private static int soleOther(int[] columns, int taken) {
      int[] others = IntStream.of(columns).filter(column -> column != taken).toArray();
      return others.length == 1 ? others[0] : -1;
    }

    /** Beside a column of dates, that of the times of day comes to hold both. */
    private int time() {
      int[] clocks = columns(c -> mostly(c, cell -> Stamp.parse(cell) != null));
      IntPredicate undated = c -> mostly(c, cell -> cell.matches("\\d+:.*"));
      IntPredicate withTime = c -> !mostly(c, Stamp::isDate);
      return Stream.of(
              IntStream.of(clocks).filter(undated),
              IntStream.of(clocks).filter(withTime),
              IntStream.of(named(TIME)).filter(c -> c >= 0),
              IntStream.of(clocks))
          .flatMapToInt(candidates -> candidates)
          .findFirst()
          .orElse(-1);
    }

    /**
     * The column of text whose entries each have times of their own. A remark or a phase has not.
     */
    private int alternating(int time) {
      int[] found =
          columns(
              c ->
                  c != named(UNIT)
                      && c != named(QUALITY)
                      && rows.stream().allMatch(row -> isName(row.cell(c)))
                      && (takesTurns(c) || (time >= 0 && startsAgain(c, time))));
      return found.length == 1 ? found[0] : -1;
    }

    private static boolean isName(String cell) {
      return Cells.isText(cell) && Words.usual(cell) == null;
    }

    private boolean takesTurns(int column) {
      long distinct = rows.stream().map(row -> row.cell(column)).distinct().count();
      return rows.size() >= 3 * distinct && 2 * changes(column).count() > rows.size();
    }

    /** Whether a new entry comes with the first time again, as in an export tag by tag. */
    private boolean startsAgain(int column, int time) {
      return changes(column)
          .anyMatch(i -> rows.get(i).cell(time).equals(rows.get(0).cell(time)) && i > 1);
    }

    private IntStream changes(int column) {
      return IntStream.range(1, rows.size())
          .filter(i -> !rows.get(i).cell(column).equals(rows.get(i - 1).cell(column)));
    }

    private int stated(String option, String header) {
      return IntStream.of(columns(c -> names.get(c).equalsIgnoreCase(header)))
          .findFirst()
          .orElseThrow(
              () ->
                  new BadRow(
                      0,
                      "format.%s: there is no column %s%s"
                          .formatted(
                              option, Phrases.quote(header), Phrases.suggestion(header, names))));
    }

    private int named(Pattern header) {
      return IntStream.of(columns(c -> header.matcher(letters(names.get(c))).matches()))
          .findFirst()
          .orElse(-1);
    }

    private static String letters(String header) {
      return header.toLowerCase(Locale.ROOT).replaceAll("(?s)[(\\[].*|[\\s_]", "");
    }

    private boolean mostly(int column, Predicate<String> kind) {
      return 2 * rows.stream().filter(row -> kind.test(row.cell(column))).count() >= rows.size();
    }

    private int[] columns(IntPredicate kind) {
      return IntStream.range(0, names.size()).filter(kind).toArray();
    }
  }
}
