package dev.saltus.sdk.files;

import static java.util.stream.Collectors.groupingBy;

import dev.saltus.v1.Column;
import dev.saltus.v1.Table;
import dev.saltus.v1.TableFormat;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;

/** Gathers a historian's rows of tag, time and value, and makes a column of each tag. */
final class TaggedRows {
  /** One tag's cells, and the rows of the long table that they stand in. */
  private record Tag(ColumnReader cells, List<Integer> rows) {}

  private final TagColumns roles;
  private final TableFormat format;
  private final Map<String, Tag> tags = new LinkedHashMap<>();
  private int count;

  TaggedRows(TagColumns roles, TableFormat format) {
    this.roles = roles;
    this.format = format;
  }

  void add(Row row) {
    String name = Normalizer.normalize(row.cell(roles.tag()), Normalizer.Form.NFKC);
    if (name.isEmpty() && !row.cell(roles.value()).isEmpty()) {
      throw new BadRow(row.number(), "the row has a value but no tag");
    }
    if (!tags.containsKey(name) && tags.size() == Grid.MOST_COLUMNS) {
      throw new BadRow(row.number(), "there are more than " + Grid.MOST_COLUMNS + " tags");
    }
    Tag tag =
        tags.computeIfAbsent(
            name,
            key -> new Tag(new ColumnReader(key, roles.unitOf(row), format), new ArrayList<>()));
    tag.cells.add(roles.isBad(row) ? "" : row.cell(roles.value()), row.number());
    tag.rows.add(count++);
  }

  /** It tells a row of totals from a tag that is named Total. */
  boolean lacksTime(Row row) {
    return !Cells.isValue(row.cell(roles.time()));
  }

  List<ColumnReader> columns() {
    return tags.values().stream().map(Tag::cells).toList();
  }

  /** The rows of each tag. */
  List<int[]> series() {
    return tags.values().stream()
        .map(tag -> tag.rows.stream().mapToInt(row -> row).toArray())
        .toList();
  }

  /** Turns the long table into one with a row for each time, oldest first. */
  Table.Builder widen(Table.Builder longTable, long mostCells) {
    if (tags.size() == 1) {
      return longTable.addColumns(columns().get(0).build());
    }
    Column time = longTable.getColumns(roles.time());
    if (!time.getDefect().isEmpty()) {
      throw new BadRow(0, "the tags cannot be put in order of time: " + time.getDefect());
    }
    List<Integer> leaders = new ArrayList<>();
    int[] places = placeByTime(time, longTable.getFileRowsList(), leaders);
    if ((long) leaders.size() * tags.size() > mostCells) {
      throw new BadRow(0, "with a column for each tag, the table is too large for this heap");
    }
    Table.Builder wide = Table.newBuilder();
    Column.Builder times = time.toBuilder().clearValues();
    for (int row : leaders) {
      wide.addFileRows(longTable.getFileRows(row));
      times.addValues(time.getValues(row));
    }
    wide.addColumns(times);
    Map<String, List<String>> alike = tags.keySet().stream().collect(groupingBy(TaggedRows::fold));
    tags.forEach(
        (name, tag) -> {
          Column.Builder column = spread(tag, places, leaders.size());
          alike.getOrDefault(fold(name), List.of()).stream()
              .filter(other -> !other.equals(name))
              .findFirst()
              .ifPresent(
                  other ->
                      column.setWarning(
                          "the rows of the tag " + Phrases.quote(other) + " are not included"));
          wide.addColumns(column);
        });
    String pooled = longTable.getColumns(roles.value()).getName();
    if (!tags.containsKey(pooled)) {
      wide.addColumnsBuilder()
          .setName(pooled)
          .setDefect(
              "it mixes the values of %d tags; name a tag, such as %s. If the rows have no tags, set the table's format.tag_column to ''"
                  .formatted(tags.size(), Phrases.quote(tags.keySet().iterator().next())));
    }
    return wide;
  }

  /**
   * Finds the row of the wide table for each row of the long one. A tag's second value at one time
   * is a step, and gets a second row.
   *
   * @param leaders takes the first long row of each wide row
   */
  private int[] placeByTime(Column time, List<Integer> fileRows, List<Integer> leaders) {
    double[] times = IntStream.range(0, count).mapToDouble(time::getValues).toArray();
    int[] repeats = new int[count];
    for (int[] series : series()) {
      int[] rows = LocalTimes.oldestFirst(times, series, true);
      requireOrder(times, series, rows, fileRows);
      for (int i = 1; i < rows.length; i++) {
        repeats[rows[i]] = times[rows[i]] == times[rows[i - 1]] ? repeats[rows[i - 1]] + 1 : 0;
      }
    }
    Comparator<Integer> order =
        Comparator.<Integer>comparingDouble(row -> times[row])
            .thenComparingInt(row -> repeats[row]);
    int[] places = new int[count];
    for (int row : IntStream.range(0, count).boxed().sorted(order).toList()) {
      if (leaders.isEmpty() || order.compare(leaders.get(leaders.size() - 1), row) != 0) {
        leaders.add(row);
      }
      places[row] = leaders.size() - 1;
    }
    return places;
  }

  /** Sorting would hide a clock that was set back. */
  private static void requireOrder(
      double[] times, int[] series, int[] oldestFirst, List<Integer> fileRows) {
    for (int row : series) {
      if (Double.isNaN(times[row])) {
        throw new BadRow(fileRows.get(row), "the time is missing");
      }
    }
    for (int i = 1; i < oldestFirst.length; i++) {
      if (times[oldestFirst[i]] < times[oldestFirst[i - 1]]) {
        throw new BadRow(
            fileRows.get(oldestFirst[i]),
            "this tag's time runs backwards. If summer time ends here, set the table's format.time_zone");
      }
    }
  }

  /** What two spellings of one tag would have in common. */
  private static String fold(String tag) {
    return tag.toLowerCase(Locale.ROOT).replaceAll("[\\s_]|[.]$", "");
  }

  private static Column.Builder spread(Tag tag, int[] places, int rows) {
    Column cells = tag.cells.build();
    if (!cells.getDefect().isEmpty()) {
      return cells.toBuilder();
    }
    Column.Builder column = cells.toBuilder().clearValues();
    column.addAllValues(Collections.nCopies(rows, Double.NaN));
    for (int i = 0; i < tag.rows.size(); i++) {
      column.setValues(places[tag.rows.get(i)], cells.getValues(i));
    }
    return column;
  }
}
