package dev.saltus.service.message.data;

import com.google.common.collect.Lists;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import dev.saltus.service.message.Tables;
import dev.saltus.v1.Column;
import dev.saltus.v1.Table;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The times of a table.
 *
 * @param table with its oldest row first
 * @param times seconds since the origin if there is one, and otherwise as they were written
 */
@SuppressWarnings("ArrayRecordComponent")
record TimeColumn(String field, Table table, int index, double[] times, @Nullable Moment origin) {
  /** Unix times of the years 2001 to 2100. */
  private static final double LEAST_UNIX_SECONDS = 1e9;

  private static final double MOST_UNIX_SECONDS = 4.1e9;

  /** Empty if the column has faults of its own, which the task's reader will report. */
  static Optional<TimeColumn> read(String field, Table given, int index, Faults faults) {
    double[] times = Tables.cells(given, index, field, new Faults());
    if (times.length == 0 || Arrays.stream(times).anyMatch(Double::isNaN)) {
      return Optional.empty();
    }
    Moment origin = moment(given.getColumns(index).getOrigin(), field, "origin", faults);
    if (isNewestFirst(times)) {
      double[] rising = new double[times.length];
      Arrays.setAll(rising, row -> times[times.length - 1 - row]);
      return Optional.of(new TimeColumn(field, reversed(given), index, rising, origin));
    }
    return Optional.of(new TimeColumn(field, given, index, times, origin));
  }

  /** Most steps decide, so that a log with one step the other way is blamed for that one. */
  private static boolean isNewestFirst(double[] times) {
    return times[0] > times[times.length - 1]
        && IntStream.range(1, times.length)
                .mapToDouble(i -> Math.signum(times[i] - times[i - 1]))
                .sum()
            < 0;
  }

  private static Table reversed(Table table) {
    Table.Builder turned = table.toBuilder().clearFileRows();
    int rows = Tables.rows(table);
    for (int row = rows - 1; row >= 0; row--) {
      turned.addFileRows(Tables.fileRow(table, row));
    }
    for (int i = 0; i < table.getColumnsCount(); i++) {
      Column column = table.getColumns(i);
      turned.setColumns(
          i, column.toBuilder().clearValues().addAllValues(Lists.reverse(column.getValuesList())));
    }
    return turned.build();
  }

  private static @Nullable Moment moment(String text, String field, String name, Faults faults) {
    Optional<Moment> moment = Moment.parse(text);
    if (moment.isEmpty() && !text.isEmpty()) {
      faults.add(
          field,
          "the column's " + name + ", " + Words.quote(text) + ", is not like 2025-01-14T18:00");
    }
    return moment.orElse(null);
  }

  @Nullable Moment startDate(Faults faults) {
    return moment(table.getColumns(index).getStartDate(), field, "start_date", faults);
  }

  /** If the times look like Unix times, their counts in a second: 1, or 1000 and so on. */
  OptionalDouble unixCountsPerSecond() {
    return DoubleStream.of(1, 1e3, 1e6, 1e9)
        .filter(counts -> origin == null)
        .filter(
            counts ->
                first() >= counts * LEAST_UNIX_SECONDS && last() <= counts * MOST_UNIX_SECONDS)
        .findFirst();
  }

  /** The same, with its Unix times as dates. */
  TimeColumn asUnixTime() {
    double counts = unixCountsPerSecond().orElseThrow();
    double[] seconds = Arrays.stream(times).map(time -> (time - first()) / counts).toArray();
    return new TimeColumn(field, table, index, seconds, Moment.UNIX_EPOCH.plus(first() / counts));
  }

  /** The seconds in one of its numbers, if the table says. */
  OptionalDouble unit() {
    Column column = table.getColumns(index);
    return origin != null || column.getClock() ? OptionalDouble.of(1) : TimeUnits.of(column);
  }

  /** The path of the experiment that the table belongs to, or empty if it is the whole task's. */
  String experiment() {
    return field.startsWith("estimate.experiments[")
        ? field.substring(0, field.indexOf(']') + 1)
        : "";
  }

  /** Whether this signal acts where the other table is used. */
  boolean actsOn(TimeColumn other) {
    return experiment().isEmpty() || experiment().equals(other.experiment());
  }

  double first() {
    return times[0];
  }

  double last() {
    return times[times.length - 1];
  }

  String name() {
    return Tables.nameOf(table);
  }

  /** The table with other times. */
  Table with(double[] converted) {
    Column.Builder column = table.getColumns(index).toBuilder().clearValues();
    Arrays.stream(converted).forEach(column::addValues);
    return table.toBuilder().setColumns(index, column).build();
  }
}
