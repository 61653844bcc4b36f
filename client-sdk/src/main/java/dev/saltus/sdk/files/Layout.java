package dev.saltus.sdk.files;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Where a table stands among a file's rows.
 *
 * @param names one for each column
 * @param units a row with a unit below each name, which may be empty
 * @param firstRow the number of the first row of data
 */
record Layout(List<String> names, Row units, int firstRow) {
  private static final Row NO_UNITS = new Row(0, List.of());
  private static final Pattern TIME = Pattern.compile("(t|(?i:time|timestamp))\\s*([(\\[].*)?");
  private static final Pattern UNIT =
      Pattern.compile(
          "[(\\[].*[)\\]]|.{0,8}[/%°µ²³^].{0,8}|[hms:]{5,8}|[kMcmnu]?(s|m|g|l|L|V|A|W|N|J|K|Pa|Hz|bar"
              + "|mol)|(?i:sec|secs|seconds|min|minutes|h|hr|hours|d|days|C|F|deg ?[CF]?|rad|rpm"
              + "|psi[ag]?|ppm|volts?|ft|in|Nm|units?)|[kM]?Wh");

  static Layout find(List<Row> rows, OptionalInt headerRow, char separator) {
    return new Finder(rows, separator).layout(headerRow);
  }

  /** Those of the rows that hold data. */
  List<Row> data(List<Row> rows) {
    return rows.stream().filter(row -> row.number() >= firstRow && !row.isComment()).toList();
  }

  static boolean isUnit(String text) {
    return UNIT.matcher(text).matches();
  }

  static boolean namesTime(Row row) {
    return row.cells().stream()
        .anyMatch(cell -> TIME.matcher(cell.replaceFirst("^[#%]\\s*+", "")).matches());
  }

  /** Finds the columns that hold values, and then the row that names them. */
  private static final class Finder {
    private final List<Row> rows;
    private final char separator;
    private final int[] valueColumns;

    Finder(List<Row> rows, char separator) {
      this.rows = rows;
      this.separator = separator;
      List<Row> valued = rows.stream().filter(Finder::hasValue).toList();
      // The later rows are the likelier to be data, rather than details above the header.
      List<Row> body = valued.subList(valued.size() < 4 ? 0 : valued.size() / 2, valued.size());
      this.valueColumns =
          IntStream.range(0, body.stream().mapToInt(Row::width).max().orElse(0))
              .filter(column -> holdsValues(body, column))
              .toArray();
    }

    private static boolean hasValue(Row row) {
      return !row.isComment() && row.cells().stream().anyMatch(Cells::isValue);
    }

    private static boolean holdsValues(List<Row> body, int column) {
      long values = body.stream().filter(row -> Cells.isValue(row.cell(column))).count();
      long texts = body.stream().filter(row -> Cells.isText(row.cell(column))).count();
      return values > 0 && values >= texts;
    }

    Layout layout(OptionalInt headerRow) {
      if (firstData(0) == rows.size() && rows.stream().noneMatch(this::isPartlyData)) {
        throw new BadRow(0, rows.isEmpty() ? "the file is empty" : "there are no rows of numbers");
      }
      int header = headerRow.isPresent() ? stated(headerRow.getAsInt()) : header();
      if (header < 0) {
        int first = firstData(0);
        int width =
            rows.stream()
                .filter(row -> isData(row) || isPartlyData(row))
                .mapToInt(Row::width)
                .max()
                .orElse(1);
        List<String> names = IntStream.rangeClosed(1, width).mapToObj(Integer::toString).toList();
        int start = first == rows.size() || isPartlyData(rows.get(0)) ? 0 : first;
        return new Layout(names, NO_UNITS, rows.get(start).number());
      }
      Row units = NO_UNITS;
      int first = header + 1;
      for (; first < rows.size() && isCaption(rows.get(first)); first++) {
        units = first == header + 1 && !rows.get(first).isComment() ? rows.get(first) : units;
      }
      if (first == rows.size()) {
        throw new BadRow(rows.get(header).number(), "no rows of numbers follow the header");
      }
      return new Layout(names(rows.get(header), first), units, rows.get(first).number());
    }

    private int stated(int number) {
      if (number == 0) {
        return -1;
      }
      return IntStream.range(0, rows.size())
          .filter(i -> rows.get(i).number() == number)
          .findFirst()
          .orElseThrow(() -> new BadRow(number, "header_row is blank, or too far down the file"));
    }

    /** The best of the rows of names that stand right above the first data, or -1. */
    private int header() {
      int data = startOfData();
      List<Integer> block = new ArrayList<>();
      for (int i = data - 1; i >= 0 && (block.isEmpty() || !hasValue(rows.get(i))); i--) {
        if (couldBeNames(rows.get(i))) {
          block.add(i);
        }
      }
      if (block.isEmpty()) {
        // Names may be numbers, as in "time, 1, 2".
        return data > 0 && isFull(rows.get(data - 1)) && namesTime(rows.get(data - 1))
            ? data - 1
            : -1;
      }
      if (block.stream().anyMatch(i -> !rows.get(i).isComment())) {
        block.removeIf(i -> rows.get(i).isComment() && !namesTime(rows.get(i)));
      }
      Optional<Integer> timed = block.stream().filter(i -> namesTime(rows.get(i))).findFirst();
      int lowest = block.get(0);
      boolean unitsBelowNames =
          block.contains(lowest - 1)
              && rows.get(lowest - 1).number() == rows.get(lowest).number() - 1
              && couldBeUnits(rows.get(lowest));
      return timed.orElse(unitsBelowNames ? lowest - 1 : lowest);
    }

    /** Numbers above the names, such as a date or a count of samples, are not data. */
    private int startOfData() {
      int start = 0;
      boolean full = false;
      for (int i = 0; i < rows.size(); i++) {
        Row row = rows.get(i);
        if (!row.isComment() && couldBeNames(row)) {
          if (namesTime(row)) {
            return firstData(i);
          }
          start = full ? start : i;
        }
        full |= isData(row) && isFull(row);
      }
      return firstData(full ? start : 0);
    }

    private int firstData(int from) {
      return IntStream.range(from, rows.size())
          .filter(i -> isData(rows.get(i)))
          .findFirst()
          .orElse(rows.size());
    }

    private List<String> names(Row header, int first) {
      List<String> names = new ArrayList<>(header.cells());
      if (header.isComment()) {
        names.set(0, names.get(0).replaceFirst("^(#++|%++|//)\\s*+", ""));
      }
      List<Row> data = rows.stream().skip(first).filter(this::isData).toList();
      if (startsWithUnnamedIndex(data, names.size())) {
        names.add(0, "");
      }
      return names;
    }

    /** R and pandas may write a count of the rows with no cell above it. */
    private boolean startsWithUnnamedIndex(List<Row> data, int names) {
      if (data.size() < 2 || !data.stream().allMatch(row -> row.width() == names + 1)) {
        return false;
      }
      int origin = data.get(0).cell(0).equals("0") ? 0 : 1;
      boolean counts =
          IntStream.range(0, data.size())
              .allMatch(i -> data.get(i).cell(0).equals("" + (origin + i)));
      boolean timeFollows =
          IntStream.range(1, data.size()).allMatch(i -> isInOrder(data.get(i - 1), data.get(i)));
      boolean couldBeDecimalCommas =
          separator == ',' && data.stream().noneMatch(row -> row.cells().toString().contains("."));
      return counts && (separator == ' ' || timeFollows) && !couldBeDecimalCommas;
    }

    private static boolean isInOrder(Row earlier, Row later) {
      Numeral before = Numeral.parse(earlier.cell(1));
      Numeral after = Numeral.parse(later.cell(1));
      return (before != null && after != null)
          ? before.value() <= after.value()
          : Stamp.parse(later.cell(1)) != null;
    }

    private boolean isData(Row row) {
      return !row.isComment() && count(row, Cells::isValue) > 0 && count(row, Cells::isText) == 0;
    }

    private boolean isPartlyData(Row row) {
      return hasValue(row) && isFull(row) && 2 * count(row, Cells::isValue) >= valueColumns.length;
    }

    private boolean isFull(Row row) {
      return 2 * count(row, cell -> !cell.isEmpty()) > valueColumns.length;
    }

    private boolean couldBeNames(Row row) {
      return isFull(row) && count(row, Cells::isValue) == 0 && count(row, Cells::isText) > 0;
    }

    /** Units or remarks between the names and the data. A unit may be 1. */
    private boolean isCaption(Row row) {
      boolean worded = count(row, Cells::isText) > 0;
      return row.isComment()
          || row.cells().stream().allMatch(cell -> cell.isEmpty() || cell.equals("-"))
          || (worded && count(row, Cells::isValue) == 0)
          || (worded
              && count(row, cell -> Cells.isValue(cell) && !cell.equals("1")) == 0
              && couldBeUnits(row));
    }

    private boolean couldBeUnits(Row row) {
      return 2 * count(row, cell -> cell.length() < 40 && UNIT.matcher(cell).matches())
          >= count(row, Cells::isText);
    }

    private int count(Row row, Predicate<String> kind) {
      return (int) IntStream.of(valueColumns).filter(column -> kind.test(row.cell(column))).count();
    }
  }
}
