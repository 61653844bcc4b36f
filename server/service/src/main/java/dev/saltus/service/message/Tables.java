package dev.saltus.service.message;

import static java.util.stream.Collectors.joining;

import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import dev.saltus.service.message.Headers.Likeness;
import dev.saltus.v1.Column;
import dev.saltus.v1.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/**
 * Takes columns out of a table. Only the columns that are used are checked. After a fault, which
 * names the file's row and column, the arrays returned are empty.
 */
public final class Tables {
  private static final int MOST_HEADERS_LISTED = 12;
  private static final int MOST_COLUMNS = 16_384;

  /** A signal's samples: the rows in which it has a value. */
  @SuppressWarnings("ArrayRecordComponent")
  record Samples(double[] times, double[] values) {}

  private Tables() {}

  /** A column's cells, each finite or, where it is missing, NaN. */
  static double[] column(Table table, String header, String field, Faults faults) {
    OptionalInt index =
        requireShape(table, field, faults)
            ? find(table, new Headers(table), header, field, faults)
            : OptionalInt.empty();
    return index.isEmpty() ? new double[0] : cells(table, index.getAsInt(), field, faults);
  }

  /**
   * The times of the rows: finite, and never falling.
   *
   * @param header empty for the column named {@code t} or {@code time}
   */
  static double[] times(Table table, String header, String field, Faults faults) {
    if (!requireShape(table, field, faults)) {
      return new double[0];
    }
    Headers headers = new Headers(table);
    OptionalInt index =
        header.isEmpty()
            ? findTime(table, headers, field, faults)
            : find(table, headers, header, field, faults);
    return index.isEmpty() ? new double[0] : times(table, index.getAsInt(), field, faults);
  }

  /** A column against time, without the rows in which it is missing. */
  static Samples samples(
      Table table, String timeHeader, String header, String field, Faults faults) {
    double[] values = column(table, header, field, faults);
    boolean inCapitals =
        timeHeader.isEmpty() && values.length > 0 && leadsWithCapitalT(table, header);
    double[] times = times(table, inCapitals ? "T" : timeHeader, field, faults);
    if (times.length == 0 || values.length == 0) {
      return new Samples(new double[0], new double[0]);
    }
    return present(times, values);
  }

  /**
   * The column of times, if there is just one that it can be.
   *
   * @param header empty to look for it
   * @param others the headers of columns that are known to hold something else
   */
  public static OptionalInt timeIndex(Table table, String header, Collection<String> others) {
    Headers headers = new Headers(table);
    List<Integer> found =
        new ArrayList<>(header.isEmpty() ? headers.times() : headers.closest(header));
    if (header.isEmpty()) {
      found = found.isEmpty() ? new ArrayList<>(headers.leadingCapitalT()) : found;
      for (String other : others) {
        found.removeAll(
            other.equals("T")
                ? headers.matching(other, Likeness.BUT_FOR_UNIT)
                : headers.closest(other));
      }
    }
    return found.size() == 1 ? OptionalInt.of(found.get(0)) : OptionalInt.empty();
  }

  private static boolean leadsWithCapitalT(Table table, String otherHeader) {
    Headers headers = new Headers(table);
    List<Integer> leading = headers.leadingCapitalT();
    return headers.times().isEmpty()
        && !leading.isEmpty()
        && !leading.equals(headers.closest(otherHeader));
  }

  private static Samples present(double[] times, double[] values) {
    if (Arrays.stream(values).noneMatch(Double::isNaN)) {
      return new Samples(times, values);
    }
    int[] rows = IntStream.range(0, values.length).filter(i -> !Double.isNaN(values[i])).toArray();
    return new Samples(
        Arrays.stream(rows).mapToDouble(i -> times[i]).toArray(),
        Arrays.stream(rows).mapToDouble(i -> values[i]).toArray());
  }

  /** Notes a fault unless the table has rows, all of one length, and says whether it has. */
  public static boolean requireShape(Table table, String field, Faults faults) {
    if (table.hasFormat() || (table.getColumnsCount() == 0 && !table.getFile().isEmpty())) {
      faults.add(field, "the server reads no file: send the table's columns, and no format");
      return false;
    }
    if (table.getColumnsCount() > MOST_COLUMNS) {
      faults.add(field, "a table can have " + MOST_COLUMNS + " columns at most");
      return false;
    }
    int rows = rows(table);
    for (Column column : table.getColumnsList()) {
      if (column.getDefect().isEmpty() && column.getValuesCount() != rows) {
        faults.add(
            field,
            "the column %s has %d cells, but another has %d"
                .formatted(Words.quote(column.getName()), column.getValuesCount(), rows));
        return false;
      }
    }
    if (rows == 0) {
      faults.add(field, nameOf(table) + " has no rows");
    }
    return rows > 0;
  }

  /** How many rows a table has. */
  public static int rows(Table table) {
    return table.getColumnsList().stream()
        .mapToInt(column -> column.getDefect().isEmpty() ? column.getValuesCount() : 0)
        .filter(count -> count > 0)
        .max()
        .orElse(table.getFileRowsCount());
  }

  public static OptionalInt find(
      Table table, Headers headers, String header, String field, Faults faults) {
    List<Integer> found = headers.closest(header);
    if (header.equals("T") && !found.isEmpty() && headers.times().containsAll(found)) {
      // The time is not a temperature typed in lower case.
      found = List.of();
    }
    if (found.isEmpty() && !faults.isFull()) {
      List<String> names = table.getColumnsList().stream().map(Column::getName).toList();
      faults.add(field, Words.unknown("column", header, names) + " (" + listing(table) + ")");
    }
    return only(table, found, Words.quote(header), field, faults);
  }

  private static OptionalInt findTime(Table table, Headers headers, String field, Faults faults) {
    List<Integer> found = headers.times();
    if (found.isEmpty()) {
      faults.add(
          field,
          "no column is named 't' or 'time' (" + listing(table) + "); name one as time_column");
    }
    return only(table, found, "the time", field, faults);
  }

  public static OptionalInt only(
      Table table, List<Integer> found, String what, String field, Faults faults) {
    if (found.size() > 1) {
      faults.add(
          field,
          "both %s and %s of %s could be %s; give the exact header of one"
              .formatted(
                  label(table, found.get(0)), label(table, found.get(1)), nameOf(table), what));
    }
    return found.size() == 1 ? OptionalInt.of(found.get(0)) : OptionalInt.empty();
  }

  public static double[] cells(Table table, int index, String field, Faults faults) {
    Budget.stopIfInterrupted();
    Column column = table.getColumns(index);
    String place = place(table, index);
    if (!column.getDefect().isEmpty()) {
      faults.add(field, place + ", " + oneLine(column.getDefect()));
      return new double[0];
    }
    double[] cells = new double[column.getValuesCount()];
    Arrays.setAll(cells, column::getValues);
    for (int row = 0; row < cells.length; row++) {
      if (Double.isInfinite(cells[row])) {
        faults.add(field, cell(table, index, row) + ": the value is infinite");
        return new double[0];
      }
    }
    if (Arrays.stream(cells).allMatch(Double::isNaN)) {
      faults.add(field, place + ": every cell is empty");
      return new double[0];
    }
    return cells;
  }

  public static boolean isBlank(Table table, int index) {
    Column column = table.getColumns(index);
    return column.getDefect().isEmpty()
        && IntStream.range(0, column.getValuesCount())
            .allMatch(row -> Double.isNaN(column.getValues(row)));
  }

  /** A client's text, fit for a message. */
  public static String oneLine(String text) {
    return text.substring(0, Math.min(text.length(), 300)).replaceAll("\\p{Cc}", " ");
  }

  public static double[] times(Table table, int index, String field, Faults faults) {
    double[] times = cells(table, index, field, faults);
    for (int row = 0; row < times.length; row++) {
      if (Double.isNaN(times[row])) {
        faults.add(field, cell(table, index, row) + ": the time is missing");
        return new double[0];
      }
      if (row > 0 && times[row] < times[row - 1]) {
        String unit = table.getColumns(index).getClock() ? " s" : "";
        String back = Words.number(times[row - 1] - times[row]) + unit;
        faults.add(field, cell(table, index, row) + ": time runs backwards, by " + back);
        return new double[0];
      }
    }
    return times;
  }

  /** Where a cell is, for a message. */
  public static String cell(Table table, int index, int row) {
    return place(table, index) + ", row " + fileRow(table, row);
  }

  /** Where a column is, for a message. */
  public static String place(Table table, int index) {
    return nameOf(table) + ", " + label(table, index);
  }

  public static int fileRow(Table table, int row) {
    return row < table.getFileRowsCount() ? table.getFileRows(row) : row + 1;
  }

  public static String listing(Table table) {
    List<String> names =
        table.getColumnsList().stream().map(Column::getName).filter(n -> !n.isEmpty()).toList();
    return names.stream()
        .limit(MOST_HEADERS_LISTED)
        .map(Words::quote)
        .collect(
            joining(
                ", ", nameOf(table) + " has ", names.size() > MOST_HEADERS_LISTED ? ", ..." : ""));
  }

  private static String label(Table table, int index) {
    return "column " + (index + 1) + " " + Words.quote(table.getColumns(index).getName());
  }

  public static String nameOf(Table table) {
    return table.getFile().isEmpty() ? "the table" : Words.brief(table.getFile());
  }
}
