package dev.saltus.service.message;

import com.google.common.primitives.Doubles;
import dev.saltus.engine.language.Origin;
import dev.saltus.engine.language.TableSpec;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Limits;
import dev.saltus.v1.LookupTable;
import dev.saltus.v1.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/** Reads one of a model's tables, whose numbers are listed or stand in columns of data. */
final class LookupTableReader {
  private record Numbers(List<Double> x, List<Double> y, List<Double> values) {
    /** Lets checking go on after a fault. */
    static Numbers standIn(boolean twoVariables) {
      List<Double> axis = List.of(0.0, 1.0);
      return new Numbers(
          axis, twoVariables ? axis : List.of(), Collections.nCopies(twoVariables ? 4 : 2, 1.0));
    }
  }

  private final LookupTable table;
  private final Table data;
  private final String field;
  private final Faults faults;

  private LookupTableReader(LookupTable table, String field, Faults faults) {
    this.table = table;
    this.data = table.getData();
    this.field = field;
    this.faults = faults;
  }

  static TableSpec read(LookupTable table, Origin origin, Limits limits, Faults faults) {
    Numbers numbers = new Numbers(table.getXList(), table.getYList(), table.getValuesList());
    if (table.hasData()) {
      if (table.getXCount() + table.getYCount() + table.getValuesCount() > 0) {
        faults.add(origin.field("data"), "give either 'data', or 'x' and 'values'");
      }
      limits.checkExpansion(Tables.rows(table.getData()));
      numbers = new LookupTableReader(table, origin.field("data"), faults).fromData();
    } else if (!(table.getXColumn() + table.getYColumn() + table.getColumn()).isEmpty()) {
      faults.add(origin.field("data"), "'x_column', 'y_column' and 'column' need a table");
    }
    if (table.getInterpolation() == LookupTable.Interpolation.UNRECOGNIZED
        || table.getExtrapolation() == LookupTable.Extrapolation.UNRECOGNIZED) {
      faults.add(origin.path(), "unknown interpolation or extrapolation");
    }
    return new TableSpec(
        table.getName(),
        numbers.x,
        numbers.y,
        numbers.values,
        switch (table.getInterpolation()) {
          case INTERPOLATION_STEP -> TableSpec.Interpolation.STEP;
          case INTERPOLATION_CUBIC -> TableSpec.Interpolation.CUBIC;
          default -> TableSpec.Interpolation.LINEAR;
        },
        switch (table.getExtrapolation()) {
          case EXTRAPOLATION_HOLD -> TableSpec.Extrapolation.HOLD;
          case EXTRAPOLATION_LINEAR -> TableSpec.Extrapolation.LINEAR;
          default -> TableSpec.Extrapolation.HOLD_AND_WARN;
        },
        origin);
  }

  private Numbers fromData() {
    boolean pairs = !table.getYColumn().isEmpty();
    if (!Tables.requireShape(data, field, faults)) {
      return Numbers.standIn(pairs);
    }
    Headers headers = new Headers(data);
    List<Integer> others = new ArrayList<>();
    IntStream.range(0, data.getColumnsCount())
        .filter(c -> !Tables.isBlank(data, c))
        .forEach(others::add);
    OptionalInt x =
        table.getXColumn().isEmpty() && !others.isEmpty()
            ? OptionalInt.of(others.get(0))
            : Tables.find(data, headers, table.getXColumn(), field, faults);
    OptionalInt y = pairs ? Tables.find(data, headers, table.getYColumn(), field, faults) : x;
    if (x.isEmpty() || y.isEmpty()) {
      return Numbers.standIn(pairs);
    }
    others.removeAll(List.of(x.getAsInt(), y.getAsInt()));
    boolean named = !table.getColumn().isEmpty() || !headers.closest(table.getName()).isEmpty();
    if (!named && !pairs && others.size() > 1) {
      return grid(x.getAsInt(), others);
    }
    String header = table.getColumn().isEmpty() ? table.getName() : table.getColumn();
    OptionalInt values =
        table.getColumn().isEmpty() && others.size() == 1
            ? OptionalInt.of(others.get(0))
            : Tables.find(data, headers, header, field, faults);
    if (values.isEmpty()) {
      return Numbers.standIn(pairs);
    }
    return pairs
        ? pairs(cells(x.getAsInt()), cells(y.getAsInt()), cells(values.getAsInt()))
        : curve(cells(x.getAsInt()), cells(values.getAsInt()));
  }

  private List<Double> cells(int column) {
    return Doubles.asList(Tables.cells(data, column, field, faults));
  }

  /** Rows without a value are left out, since curves of several lengths may share a file. */
  private Numbers curve(List<Double> x, List<Double> values) {
    if (x.size() != values.size() || x.isEmpty()) {
      return Numbers.standIn(false);
    }
    int[] rows = IntStream.range(0, x.size()).filter(r -> !values.get(r).isNaN()).toArray();
    return new Numbers(
        Arrays.stream(rows).mapToObj(x::get).toList(),
        List.of(),
        Arrays.stream(rows).mapToObj(values::get).toList());
  }

  private Numbers pairs(List<Double> x, List<Double> y, List<Double> values) {
    if (x.size() != values.size() || y.size() != values.size() || x.isEmpty()) {
      return Numbers.standIn(true);
    }
    List<Double> xs = x.stream().distinct().sorted().toList();
    List<Double> ys = y.stream().distinct().sorted().toList();
    if ((long) xs.size() * ys.size() != values.size()) {
      faults.add(
          field,
          "there must be one row for each pair of breakpoints, but there are "
              + values.size()
              + " rows for "
              + xs.size()
              + " by "
              + ys.size());
      return Numbers.standIn(true);
    }
    // A pair that is given twice leaves another without a value, which the engine reports.
    List<Double> ordered = new ArrayList<>(Collections.nCopies(values.size(), Double.NaN));
    for (int row = 0; row < values.size(); row++) {
      int i = Collections.binarySearch(xs, x.get(row));
      ordered.set(i * ys.size() + Collections.binarySearch(ys, y.get(row)), values.get(row));
    }
    return new Numbers(xs, ys, ordered);
  }

  /** The top row was read as headers if its corner holds a word, and else as a row of numbers. */
  private Numbers grid(int side, List<Integer> columns) {
    List<Double> x = cells(side);
    List<List<Double>> cells = columns.stream().map(this::cells).toList();
    if (x.isEmpty() || cells.stream().anyMatch(column -> column.size() != x.size())) {
      return Numbers.standIn(true);
    }
    int first = x.get(0).isNaN() ? 1 : 0;
    List<Double> y =
        first == 1
            ? cells.stream().map(column -> column.get(0)).toList()
            : columns.stream().map(this::headerAsNumber).toList();
    if (first == 0 && (!headerAsNumber(side).isNaN() || y.contains(Double.NaN))) {
      faults.add(
          field,
          "name the 'column' that holds the values ("
              + Tables.listing(data)
              + "); or for a grid, put the breakpoints of y along the top, beside an empty corner");
      return Numbers.standIn(false);
    }
    List<Double> values = new ArrayList<>();
    for (int row = first; row < x.size(); row++) {
      for (List<Double> column : cells) {
        values.add(column.get(row));
      }
    }
    return new Numbers(x.subList(first, x.size()), y, values);
  }

  /** A header such as {@code 1,500} could be either of two numbers, so it is none. */
  private Double headerAsNumber(int column) {
    String header = data.getColumns(column).getName().strip();
    return Objects.requireNonNullElse(Doubles.tryParse(header), Double.NaN);
  }
}
