package dev.saltus.sdk.files;

import dev.saltus.v1.Table;
import dev.saltus.v1.TableFormat;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Makes a table of a grid: finds its layout, reads its rows, then settles what was in doubt. */
final class TableReader {
  private static final Pattern SUMMARY = Pattern.compile("(?i)(totals?|sum|mean|average):?");

  /** So that a small file that is wide and long cannot fill the heap. */
  private static final long MOST_CELLS =
      Math.min(200_000_000, Runtime.getRuntime().maxMemory() / 40);

  private final char separator;
  private final Layout layout;
  private final List<ColumnReader> columns;
  private final @Nullable TaggedRows tagged;
  private final Table.Builder table = Table.newBuilder();

  private TableReader(
      char separator, Layout layout, @Nullable TaggedRows tagged, TableFormat format) {
    this.tagged = tagged;
    this.separator = separator;
    this.layout = layout;
    this.columns =
        IntStream.range(0, layout.names().size())
            .mapToObj(i -> new ColumnReader(layout.names().get(i), layout.units().cell(i), format))
            .toList();
  }

  static Table.Builder read(Grid grid, TableFormat format) throws IOException {
    OptionalInt headerRow =
        format.hasHeaderRow() ? OptionalInt.of(format.getHeaderRow()) : OptionalInt.empty();
    var unused = TimeZones.stated(format.getTimeZone());
    List<Row> preview = ForeignHeader.recut(grid.preview(), grid.separator());
    Layout layout = Layout.find(preview, headerRow, grid.separator());
    TaggedRows tagged =
        TagColumns.find(layout, preview, format)
            .map(roles -> new TaggedRows(roles, format))
            .orElse(null);
    TableReader reader = new TableReader(grid.separator(), layout, tagged, format);
    reader.findCompactTimes(layout.data(preview));
    if (tagged == null) {
      TagColumns.suspect(layout, preview, format).ifPresent(reader::warnOfPooling);
    }
    grid.visit(reader::add);
    reader.settleNumbers();
    reader.settleClocks(format);
    return tagged == null ? reader.build() : tagged.widen(reader.build(), MOST_CELLS);
  }

  /** Beside a column of dates, a time such as 213000 is on the clock. */
  private void findCompactTimes(List<Row> rows) {
    boolean dated =
        IntStream.range(0, columns.size())
            .anyMatch(i -> rows.stream().allMatch(row -> Stamp.isDate(row.cell(i))));
    for (int i = 0; dated && i < columns.size(); i++) {
      int column = i;
      if (layout.names().get(i).matches("(?i)time|zeit|uhrzeit|hhmmss")
          && rows.stream().allMatch(row -> Stamp.isCompactTime(row.cell(column)))) {
        columns.get(i).expectCompactTimes();
      }
    }
  }

  private void warnOfPooling(String tags) {
    String warning =
        "the rows of several %s are pooled; if those are tags, set format.tag_column and format.value_column"
            .formatted(Phrases.quote(tags));
    columns.forEach(column -> column.warn(warning));
  }

  private boolean add(Row row) {
    if (row.number() >= layout.firstRow() && !row.isComment() && !isHeaderOrSummary(row)) {
      checkWidth(row);
      if ((table.getFileRowsCount() + 1L) * columns.size() > MOST_CELLS) {
        throw new BadRow(row.number(), "the table has too many cells for this program's heap");
      }
      table.addFileRows(row.number());
      for (int i = 0; i < columns.size(); i++) {
        columns.get(i).add(row.cell(i), row.number());
      }
      if (tagged != null) {
        tagged.add(row);
      }
    }
    return true;
  }

  /** A logger writes its header again when it restarts, and a spreadsheet may end in totals. */
  private boolean isHeaderOrSummary(Row row) {
    String first = row.cell(0);
    if (!first.isEmpty() && !Character.isLetter(first.charAt(0))) {
      return false;
    }
    return row.cells().equals(layout.names())
        || ((tagged == null ? !columns.get(0).isSpoilt() : tagged.lacksTime(row))
            && SUMMARY.matcher(first).matches());
  }

  /** A cell too many or too few would put the values under the wrong names. */
  private void checkWidth(Row row) {
    int names = columns.size();
    boolean endsInRemark =
        row.width() > names
            && !Cells.isText(row.cell(names - 1))
            && row.cells().stream().skip(names).noneMatch(Cells::isValue);
    if ((row.width() > names && !endsInRemark) || (separator == ' ' && row.width() < names)) {
      String cause =
          switch (separator) {
            case ',' -> "A comma in a number or a remark must stand in quotes. ";
            case ' ' -> "Between spaces, write NA for an empty cell and quote names with spaces. ";
            default -> "";
          };
      throw new BadRow(
          row.number(),
          "the row has %d cells, but the header has %d. %sIf the header or the separator was"
                  .formatted(row.width(), names, cause)
              + " mistaken, set the table's format.header_row or format.separator");
    }
  }

  private void settleNumbers() {
    List<ColumnReader> all = new ArrayList<>(columns);
    all.addAll(tagged == null ? List.of() : tagged.columns());
    boolean points = all.stream().anyMatch(column -> column.shows('.'));
    boolean commas = all.stream().anyMatch(column -> column.shows(','));
    // Semicolons come from places where a point may part thousands.
    boolean unknown = points ? commas : !commas && separator == ';';
    char mark = unknown ? Numeral.NO_MARK : commas ? ',' : '.';
    all.forEach(column -> column.settleNumbers(mark, points && separator == ','));
  }

  private void settleClocks(TableFormat format) {
    List<ClockReader> clocks =
        columns.stream().map(ColumnReader::clock).filter(Objects::nonNull).toList();
    clocks.forEach(ClockReader::settle);
    List<ClockReader> dates = clocks.stream().filter(ClockReader::hasOnlyDates).toList();
    List<ClockReader> times = clocks.stream().filter(ClockReader::hasOnlyTimes).toList();
    boolean paired = dates.size() == 1 && times.size() == 1;
    List<Integer> fileRows = table.getFileRowsList();
    List<int[]> series =
        tagged == null ? List.of(IntStream.range(0, fileRows.size()).toArray()) : tagged.series();
    times.forEach(clock -> clock.finish(paired ? dates.get(0) : null, series, fileRows));
    clocks.stream()
        .filter(clock -> !clock.hasOnlyTimes())
        .forEach(clock -> clock.finish(null, series, fileRows));
    boolean readable = columns.stream().noneMatch(ColumnReader::isSpoiltClock);
    if (clocks.isEmpty() && readable && !format.getStartDate().isEmpty()) {
      throw new BadRow(0, "format.start_date needs a column of dates, and this table has none");
    }
  }

  private Table.Builder build() {
    columns.forEach(column -> table.addColumns(column.build()));
    for (int last = columns.size() - 1; last > 0 && isPadding(last); last--) {
      table.removeColumns(last);
    }
    return table;
  }

  private boolean isPadding(int index) {
    return table.getColumns(index).getName().isEmpty()
        && !columns.get(index).isSpoilt()
        && table.getColumns(index).getValuesList().stream().allMatch(cell -> cell.isNaN());
  }
}
