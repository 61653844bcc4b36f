package dev.saltus.service.message;

import com.google.common.primitives.Doubles;
import dev.saltus.engine.language.Origin;
import dev.saltus.engine.language.TableSpec;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.InvalidProblemException;
import dev.saltus.engine.run.Limits;
import dev.saltus.v1.LookupTable;
import dev.saltus.v1.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Reads one of a model's tables, whose numbers are listed or stand in columns of data. */
public final class LookupTableReader {
  private record Numbers(List<Double> x, List<Double> y, List<Double> values) {}

  private static final int NONE = -1;

  private final LookupTable table;
  private final Table data;
  private final String field;
  private final Map<Integer, double[]> used = new TreeMap<>();

  /** Thrown as soon as there are any, since the table's shape is then unknown. */
  private final Faults faults = new Faults();

  private LookupTableReader(LookupTable table, String field) {
    this.table = table;
    this.data = table.getData();
    this.field = field;
  }

  static TableSpec read(LookupTable table, Origin origin, Limits limits, Faults faults) {
    Numbers numbers = new Numbers(table.getXList(), table.getYList(), table.getValuesList());
    if (table.hasData()) {
      if (table.getXCount() + table.getYCount() + table.getValuesCount() > 0) {
        faults.add(origin.field("data"), "give either 'data', or 'x' and 'values'");
      }
      limits.checkExpansion(Tables.rows(table.getData()));
      numbers = new LookupTableReader(table, origin.field("data")).fromData();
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

  /** The columns of its data that a table reads, by index; none if {@link #read} will refuse it. */
  public static Map<Integer, double[]> cellsUsed(LookupTable table) {
    LookupTableReader reader = new LookupTableReader(table, "");
    try {
      var unused = reader.fromData();
      return reader.used;
    } catch (InvalidProblemException reportedLater) {
      return Map.of();
    }
  }

  private Numbers fromData() {
    Tables.requireShape(data, field, faults);
    faults.throwIfAny();
    Headers headers = new Headers(data);
    List<Integer> unnamed =
        IntStream.range(0, data.getColumnsCount())
            .filter(column -> !Tables.isBlank(data, column))
            .boxed()
            .collect(Collectors.toCollection(ArrayList::new));
    boolean ownHeader = table.getColumn().isEmpty() && !headers.closest(table.getName()).isEmpty();
    int x = take(table.getXColumn(), headers, unnamed);
    int y = take(table.getYColumn(), headers, unnamed);
    int values = take(ownHeader ? table.getName() : table.getColumn(), headers, unnamed);
    if (unnamed.size() < (x == NONE ? 1 : 0) + (values == NONE ? 1 : 0)) {
      throw refusal(
          "a table needs a column of breakpoints and one of values (" + Tables.listing(data) + ")");
    }
    x = x == NONE ? unnamed.remove(0) : x;
    if (values == NONE && unnamed.size() > 1) {
      if (y != NONE) {
        throw refusal("name the 'column' that holds the values (" + Tables.listing(data) + ")");
      }
      return grid(x, unnamed);
    }
    values = values == NONE ? unnamed.get(0) : values;
    return y == NONE ? curve(cells(x), cells(values)) : pairs(cells(x), cells(y), cells(values));
  }

  /** The column with a header, which is then no longer unnamed; {@link #NONE} for no header. */
  private int take(String header, Headers headers, List<Integer> unnamed) {
    int column =
        header.isEmpty() ? NONE : Tables.find(data, headers, header, field, faults).orElse(NONE);
    faults.throwIfAny();
    unnamed.remove(Integer.valueOf(column));
    return column;
  }

  private InvalidProblemException refusal(String description) {
    return new InvalidProblemException(field, description);
  }

  private List<Double> cells(int column) {
    double[] cells = Tables.cells(data, column, field, faults);
    faults.throwIfAny();
    used.put(column, cells);
    return Doubles.asList(cells);
  }

  /** Rows without a value are left out, since curves of several lengths may share a file. */
  private static Numbers curve(List<Double> x, List<Double> values) {

    int[] rows = IntStream.range(0, x.size()).filter(r -> !values.get(r).isNaN()).toArray();
    return new Numbers(
        Arrays.stream(rows).mapToObj(x::get).toList(),
        List.of(),
        Arrays.stream(rows).mapToObj(values::get).toList());
  }

  private Numbers pairs(List<Double> x, List<Double> y, List<Double> values) {

    List<Double> xs = x.stream().distinct().sorted().toList();
    List<Double> ys = y.stream().distinct().sorted().toList();
    if ((long) xs.size() * ys.size() != values.size()) {
      throw refusal(
          "there must be one row for each pair of breakpoints, but there are "
              + values.size()
              + " rows for "
              + xs.size()
              + " by "
              + ys.size());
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

    int first = x.get(0).isNaN() ? 1 : 0;
    List<Double> y =
        first == 1
            ? cells.stream().map(column -> column.get(0)).toList()
            : columns.stream().map(this::headerAsNumber).toList();
    if (first == 0 && (!headerAsNumber(side).isNaN() || y.contains(Double.NaN))) {
      throw refusal(
          "name the 'column' that holds the values ("
              + Tables.listing(data)
              + "); or for a grid, put the breakpoints of y along the top, beside an empty corner");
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
