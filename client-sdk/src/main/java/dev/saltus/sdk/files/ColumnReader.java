package dev.saltus.sdk.files;

import dev.saltus.v1.Column;
import dev.saltus.v1.TableFormat;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Gathers one column's cells. A cell that could mean two things is settled at the end, by the other
 * cells. A cell that cannot be read spoils only its column.
 */
final class ColumnReader {
  private static final Pattern WITH_UNIT =
      Pattern.compile("(.{1,40}?)(?:\\h?(%|°[CF]?)|\\h([a-zA-Zµ][\\w/²³]{0,7}))");
  private static final Pattern GROUPED = Pattern.compile("\\d{2,3}(\\D\\d{3}){2,4}");
  private static final Pattern NAMES_A_DATE = Pattern.compile("(?is)t|.*(time|dat[eu]|day|zeit).*");

  private final Column.Builder column;
  private final TableFormat format;
  private final char statedMark;
  private final Set<String> missing;
  private final Words words;
  private final BitSet doubtfulPoints = new BitSet();
  private final BitSet doubtfulCommas = new BitSet();
  private boolean showsPoint;
  private boolean showsComma;
  private boolean hasNumbers;
  private boolean compactTimes;
  private String firstDoubt = "";
  private @Nullable String cellUnit;
  private @Nullable ClockReader clock;

  ColumnReader(String name, String unit, TableFormat format) {
    this.column = Column.newBuilder().setName(name).setUnit(unit.replaceAll("^[(\\[]|[)\\]]$", ""));
    this.format = format;
    this.missing = new HashSet<>(format.getMissingList());
    this.words = new Words(format);
    this.statedMark =
        switch (format.getDecimalMark()) {
          case DECIMAL_MARK_POINT -> '.';
          case DECIMAL_MARK_COMMA -> ',';
          default -> Numeral.NO_MARK;
        };
  }

  void expectCompactTimes() {
    compactTimes = true;
  }

  void warn(String assumption) {
    if (!column.getWarning().contains(assumption)) {
      column.setWarning(
          column.getWarning().isEmpty() ? assumption : column.getWarning() + "; " + assumption);
    }
  }

  void add(String cell, int row) {
    if (isSpoilt()) {
      return;
    }
    Numeral number = Numeral.parse(cell);
    Double stated = words.stated(cell);
    if (stated != null && clock == null) {
      hasNumbers = true;
      column.addValues(stated);
    } else if (isMissing(cell, number)) {
      column.addValues(Double.NaN);
    } else if (compactTimes && Stamp.isCompactTime(cell)) {
      addOther(cell.substring(0, 2) + ":" + cell.substring(2, 4) + ":" + cell.substring(4), row);
    } else if (number == null) {
      addOther(cell, row);
    } else if (clock != null || beginsCompactDates(cell)) {
      addOther(ungrouped(cell), row);
    } else {
      addNumber(number, "", cell, row);
    }
  }

  /** Fourteen digits that spell a date and a time are one. Fewer need a header that says so. */
  private boolean beginsCompactDates(String cell) {
    if (hasNumbers) {
      return false;
    }
    String digits = ungrouped(cell);
    return digits.matches("\\d{8}|\\d{12}|\\d{14}([.,]\\d+)?")
        && Stamp.parse(digits) != null
        && (digits.length() >= 14 || NAMES_A_DATE.matcher(column.getName()).matches());
  }

  /** A spreadsheet takes a compact date for a number, and may group its digits. */
  private static String ungrouped(String cell) {
    return GROUPED.matcher(cell).matches() ? cell.replaceAll("\\D", "") : cell;
  }

  private boolean isMissing(String cell, @Nullable Numeral number) {
    if (number == null) {
      return Cells.isMissing(cell) || missing.contains(cell);
    }
    for (String spelling : missing) {
      Numeral marker = Numeral.parse(spelling);
      if (marker != null && marker.value() == number.value()) {
        return true;
      }
    }
    return false;
  }

  private void addNumber(Numeral number, String unit, String cell, int row) {
    if (number.value() != 0 || !unit.isEmpty()) {
      if (cellUnit != null && !cellUnit.equals(unit)) {
        spoil(at(cell, row) + " is not a number in the unit of those above it");
        return;
      }
      cellUnit = unit;
    }
    hasNumbers = true;
    if (number.doubtful()) {
      (number.mark() == '.' ? doubtfulPoints : doubtfulCommas).set(column.getValuesCount());
      firstDoubt = firstDoubt.isEmpty() ? at(cell, row) : firstDoubt;
    } else if (number.mark() != Numeral.NO_MARK) {
      showsPoint |= number.mark() == '.';
      showsComma |= number.mark() == ',';
    }
    column.addValues(number.value());
  }

  private void addOther(String cell, int row) {
    Stamp stamp = hasNumbers ? null : Stamp.parse(cell);
    Double position = clock == null ? Words.usual(cell) : null;
    if (stamp != null) {
      clock = clock == null ? new ClockReader(column, format) : clock;
      clock.add(stamp, () -> at(cell, row));
    } else if (position != null) {
      hasNumbers = true;
      column.addValues(position);
      if (Words.isDoubtful(cell)) {
        warn("open is read as 1 and closed as 0; format.words can say otherwise");
      }
    } else if (clock != null) {
      spoil(
          at(cell, row)
              + " is not a time like those above it; if it marks a missing value, list it in the"
              + " table's format.missing");
    } else {
      addWithUnit(cell, row);
    }
  }

  private void addWithUnit(String cell, int row) {
    Matcher parts = WITH_UNIT.matcher(cell);
    Numeral number = parts.matches() ? Numeral.parse(parts.group(1)) : null;
    if (number != null && (parts.group(2) != null || Layout.isUnit(parts.group(3)))) {
      addNumber(number, Objects.requireNonNullElse(parts.group(2), parts.group(3)), cell, row);
    } else {
      spoil(
          at(cell, row)
              + " is not a number; list it in the table's format.missing, or give it a value in"
              + " format.words");
    }
  }

  private static String at(String cell, int row) {
    return "row " + row + ": " + Phrases.quote(cell);
  }

  private void spoil(String defect) {
    column.clearValues().setDefect(defect);
  }

  boolean isSpoilt() {
    return !column.getDefect().isEmpty();
  }

  boolean isSpoiltClock() {
    return isSpoilt() && clock != null;
  }

  /** Whether a cell leaves no doubt that this character is a decimal mark. */
  boolean shows(char mark) {
    return !isSpoilt() && (mark == '.' ? showsPoint : showsComma);
  }

  /** The clock times or dates, if that is what the column holds. */
  @Nullable ClockReader clock() {
    return isSpoilt() ? null : clock;
  }

  /**
   * Settles the cells like 1,234.
   *
   * @param fileMark the decimal mark that the rest of the file suggests, if any
   * @param commasPartCells whether the separator is a comma
   */
  void settleNumbers(char fileMark, boolean commasPartCells) {
    if (isSpoilt() || firstDoubt.isEmpty()) {
      return;
    }
    char mark = statedMark;
    if (mark == Numeral.NO_MARK && showsPoint != showsComma) {
      mark = showsPoint ? '.' : ',';
    } else if (mark == Numeral.NO_MARK && !showsPoint) {
      // Other columns may come from another program: they do not make this one 1000 times larger.
      boolean agrees = (fileMark == '.' ? doubtfulCommas : doubtfulPoints).isEmpty();
      mark = agrees || (commasPartCells && fileMark == '.') ? fileMark : Numeral.NO_MARK;
    }
    if (mark == Numeral.NO_MARK) {
      spoil(
          firstDoubt
              + " could have a decimal mark or a thousands mark; set the table's"
              + " format.decimal_mark to point or comma");
      return;
    }
    (mark == '.' ? doubtfulCommas : doubtfulPoints)
        .stream().forEach(i -> column.setValues(i, Numeral.asThousands(column.getValues(i))));
  }

  /** Call it once, at the end. */
  Column build() {
    String unit = isSpoilt() ? "" : Objects.requireNonNullElse(cellUnit, "");
    if (unit.equals("%") && !(column.getName() + column.getUnit()).contains("%")) {
      // As a spreadsheet stores them, so that its export gives the same numbers.
      IntStream.range(0, column.getValuesCount())
          .forEach(i -> column.setValues(i, column.getValues(i) / 100));
      warn("percentages are read as fractions, so 100% is 1");
    } else if (column.getUnit().isEmpty()) {
      column.setUnit(unit);
    }
    return column.build();
  }
}
