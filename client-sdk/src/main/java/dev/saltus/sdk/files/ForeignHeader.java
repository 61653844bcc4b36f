package dev.saltus.sdk.files;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Cuts a header whose separator is not that of the rows below it. */
final class ForeignHeader {
  /** No title is written with these. */
  private static final List<Pattern> SURE = patterns("\\|++", ";", "\t", ",(?! )");

  /** A title may be, so these count only in a row that names the time. */
  private static final List<Pattern> POSSIBLE = patterns(",", " {2,}+", " ++(?![(\\[])");

  private ForeignHeader() {}

  private static List<Pattern> patterns(String... separators) {
    return Stream.of(separators).map(Pattern::compile).toList();
  }

  /** The rows, with those above the first values cut to the width of the data where they can be. */
  static List<Row> recut(List<Row> preview, char separator) {
    int width = preview.stream().skip(preview.size() / 2).mapToInt(Row::width).max().orElse(0);
    List<Row> rows = new ArrayList<>(preview);
    for (int i = 0; i < rows.size() / 2 + 1 && width > 1; i++) {
      Row row = rows.get(i);
      boolean uncut = row.width() == 1 || separator == ' ';
      if (uncut && row.cells().stream().noneMatch(Cells::isValue)) {
        rows.set(i, cut(row, width));
      }
    }
    return rows;
  }

  private static Row cut(Row row, int width) {
    return Stream.concat(
            SURE.stream().map(separator -> cut(row, separator)),
            POSSIBLE.stream()
                .limit(row.width() == 1 ? POSSIBLE.size() : 1)
                .map(separator -> cut(row, separator))
                .filter(Layout::namesTime))
        .filter(candidate -> candidate.width() == width)
        .findFirst()
        .orElse(row);
  }

  private static Row cut(Row row, Pattern separator) {
    String text = String.join(" ", row.cells()).replaceFirst("^\\|++", "");
    return new Row(
        row.number(),
        Arrays.stream(separator.split(text, Grid.MOST_COLUMNS))
            .map(cell -> Cells.trim(cell.replace("\"", "")))
            .toList());
  }
}
