package dev.saltus.service.message.data;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Limits;
import dev.saltus.engine.run.Words;
import dev.saltus.internal.DataHolders;
import dev.saltus.internal.ModelTime;
import dev.saltus.service.message.Headers;
import dev.saltus.service.message.LookupTableReader;
import dev.saltus.service.message.Tables;
import dev.saltus.v1.Column;
import dev.saltus.v1.Experiment;
import dev.saltus.v1.LookupTable;
import dev.saltus.v1.Model;
import dev.saltus.v1.Sample;
import dev.saltus.v1.Signal;
import dev.saltus.v1.Table;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Puts the tables of a task on one clock, in the model's unit of time. Each experiment has a clock
 * of its own, unless all share a dated signal.
 */
public final class TaskData {
  /** A start time this large shows that the user counts in Unix time. */
  private static final double UNIX_START = 1e9;

  private static final int MOST_WARNINGS = 20;

  /**
   * A message with its tables converted.
   *
   * @param startDate when {@code t} is 0; empty if there are no dates, or several clocks
   */
  public record Aligned<M extends Message>(M message, List<String> warnings, String startDate) {}

  private final Map<String, Message> holders;
  private final OptionalDouble unit;
  private final Map<String, TimeColumn> columns = new LinkedHashMap<>();
  private final Map<String, Table> converted = new HashMap<>();
  private final Set<String> startDates = new LinkedHashSet<>();
  private final Set<String> warnings = new LinkedHashSet<>();
  private final Faults faults = new Faults();

  private TaskData(Map<String, Message> holders, Model model, Limits limits) {
    this.holders = holders;
    this.unit = ModelTime.seconds(model);
    holders.forEach(
        (path, holder) -> {
          limits.checkDataRows(Tables.rows(tableOf(holder)));
          timesOf(path, holder).ifPresent(column -> columns.put(path, column));
        });
  }

  /** Aligns a problem or a request, and throws if its tables cannot share a clock. */
  public static <M extends Message> Aligned<M> align(M problem, Limits limits) {
    Map<String, Message> holders = DataHolders.of(problem, "");
    Model model = (Model) problem.getField(problem.getDescriptorForType().findFieldByName("model"));
    if (holders.isEmpty()) {
      return new Aligned<>(problem, aboutLookupTables(model).limit(MOST_WARNINGS).toList(), "");
    }
    TaskData data = new TaskData(holders, model, limits);
    aboutLookupTables(model).forEach(data.warnings::add);
    for (List<String> group : data.groups()) {
      data.align(group, startTime(problem));
    }
    return data.result(problem, "");
  }

  /**
   * Puts a sample's previews on the clock of its loop.
   *
   * @param startDate the loop's, or empty
   */
  public static Aligned<Sample> align(Sample sample, Model model, String startDate, Limits limits) {
    if (sample.getSignalsMap().values().stream().noneMatch(Signal::hasData)) {
      return new Aligned<>(sample, List.of(), startDate);
    }
    TaskData data = new TaskData(DataHolders.of(sample, "sample"), model, limits);
    List<String> all = List.copyOf(data.columns.keySet());
    Optional<Moment> zero = Moment.parse(startDate);
    if (zero.isPresent()) {
      data.readUnixTimes(all, true);
      SharedClock clock = new SharedClock(zero.get(), data.unit);
      data.placed(all)
          .forEach(column -> clock.requireComparable(column, data.faults, data.warnings));
      data.convert(all, clock, List.of());
    } else {
      if (data.placed(all).stream().anyMatch(column -> column.startDate(data.faults) == null)) {
        data.warnings.add(
            "A preview has dates but the loop has none, so t = 0 is where the preview begins; format.start_date sets another.");
      }
      data.align(all, sample.getTime());
    }
    return data.result(sample, "sample");
  }

  private static Stream<String> aboutLookupTables(Model model) {
    return Stream.concat(
        model.getTablesList().stream().filter(LookupTable::hasData).flatMap(TaskData::aboutColumns),
        model.getComponentTypesMap().values().stream().flatMap(TaskData::aboutLookupTables));
  }

  private static Stream<String> aboutColumns(LookupTable table) {
    return LookupTableReader.cellsUsed(table).entrySet().stream()
        .flatMap(
            used ->
                ColumnWarnings.of(table.getData(), used.getKey(), used.getValue(), false).stream());
  }

  /** That of the task, which every request has under another name. */
  private static double startTime(Message request) {
    for (Object part : request.getAllFields().values()) {
      if (part instanceof Message task) {
        FieldDescriptor start = task.getDescriptorForType().findFieldByName("start_time");
        if (start != null) {
          return (Double) task.getField(start);
        }
      }
    }
    return 0;
  }

  private static Table tableOf(Message holder) {
    return holder instanceof Signal signal ? signal.getData() : ((Experiment) holder).getData();
  }

  private Optional<TimeColumn> timesOf(String path, Message holder) {
    Table table = tableOf(holder);
    if (!Tables.requireShape(table, path, new Faults())) {
      return Optional.empty();
    }
    OptionalInt index =
        holder instanceof Signal signal
            ? Tables.timeIndex(table, signal.getTimeColumn(), List.of(headerOf(path, signal)))
            : timeIndex((Experiment) holder);
    return index.isEmpty()
        ? Optional.empty()
        : TimeColumn.read(path + ".data", table, index.getAsInt(), faults);
  }

  private static OptionalInt timeIndex(Experiment experiment) {
    Map<String, String> others = new HashMap<>(experiment.getColumnsMap());
    String header = others.containsKey("t") ? others.remove("t") : others.remove("time");
    return experiment.hasSamplePeriod()
        ? OptionalInt.empty()
        : Tables.timeIndex(
            experiment.getData(), Objects.requireNonNullElse(header, ""), others.values());
  }

  private static String headerOf(String path, Signal signal) {
    // A name may hold dots, as a component's input does.
    String name = path.replaceFirst("^.*?\\.(inputs|signals|guess|bounds)\\.", "");
    name = path.contains(".bounds.") ? name.replaceFirst("\\.(min|max)$", "") : name;
    return signal.getColumn().isEmpty() ? name : signal.getColumn();
  }

  /** The paths of the tables that share a clock. */
  private List<List<String>> groups() {
    Map<String, List<String>> byExperiment =
        columns.keySet().stream()
            .collect(
                Collectors.groupingBy(
                    path -> column(path).experiment(), LinkedHashMap::new, Collectors.toList()));
    boolean shared =
        byExperiment.getOrDefault("", List.of()).stream()
            .map(this::column)
            .anyMatch(
                column -> column.origin() != null || column.unixCountsPerSecond().isPresent());
    return shared || (byExperiment.size() <= 2 && byExperiment.containsKey(""))
        ? List.of(List.copyOf(columns.keySet()))
        : List.copyOf(byExperiment.values());
  }

  private void align(List<String> group, double taskStart) {
    List<String> logs =
        group.stream().filter(path -> holders.get(path) instanceof Experiment).toList();
    double[] starts =
        logs.stream()
            .map(path -> (Experiment) Objects.requireNonNull(holders.get(path)))
            .filter(Experiment::hasStartTime)
            .mapToDouble(Experiment::getStartTime)
            .toArray();
    if (taskStart < UNIX_START && Arrays.stream(starts).allMatch(start -> start < UNIX_START)) {
      boolean meetsDates =
          group.stream()
              .map(this::column)
              .anyMatch(
                  column ->
                      column.origin() != null
                          || column.startDate(faults) != null
                          || column.unixCountsPerSecond().orElse(0) > 1);
      readUnixTimes(group, meetsDates || unit.orElse(1) != 1);
    }
    SharedClock clock =
        SharedClock.of(
            logs.stream().map(this::column).toList(),
            group.stream().filter(path -> !logs.contains(path)).map(this::column).toList(),
            unit,
            faults,
            warnings);
    startDates.add(Objects.toString(clock.zero(), ""));
    convert(group, clock, logs.stream().map(this::column).toList());
  }

  /** Unix seconds are right as they are for a model in seconds, until they meet a date. */
  private void readUnixTimes(List<String> group, boolean secondsToo) {
    for (String path : group) {
      double counts = column(path).unixCountsPerSecond().orElse(0);
      if (counts > 1 || (counts == 1 && secondsToo)) {
        TimeColumn dated = column(path).asUnixTime();
        columns.put(path, dated);
        warnings.add(
            "The times of %s are read as Unix times, from %s."
                .formatted(dated.name(), dated.origin()));
      }
    }
  }

  private void convert(List<String> group, SharedClock clock, List<TimeColumn> logs) {
    for (String path : group) {
      TimeColumn column = column(path);
      SummerTime.check(column, faults, warnings);
      double[] times = clock.convert(column);
      // Where time runs backwards, the task's reader names the row, in the file's own unit.
      boolean rises =
          IntStream.range(1, times.length).allMatch(row -> times[row] >= times[row - 1]);
      Table table = rises ? column.with(times) : column.table();
      if (holders.get(path) instanceof Signal signal) {
        // Only an experiment's start is fixed by a file. Any other task's signals must cover its
        // start.
        double start =
            logs.stream()
                .filter(log -> rises && SharedClock.isPlaced(column) && column.actsOn(log))
                .mapToDouble(clock::firstTime)
                .min()
                .orElse(Double.POSITIVE_INFINITY);
        table = checkSignal(path, signal, table, start);
      }
      converted.put(path, table);
    }
  }

  /** Warns of a signal's values, and takes the first back to the start of an experiment. */
  private Table checkSignal(String path, Signal signal, Table table, double start) {
    Faults reportedLater = new Faults();
    OptionalInt index =
        Tables.find(table, new Headers(table), headerOf(path, signal), path, reportedLater);
    double[] cells =
        index.isEmpty()
            ? new double[0]
            : Tables.cells(table, index.getAsInt(), path, reportedLater);
    if (cells.length == 0) {
      return table;
    }
    warnings.addAll(ColumnWarnings.of(table, index.getAsInt(), cells, false));
    int time = column(path).index();
    int first =
        IntStream.range(0, cells.length)
            .filter(row -> !Double.isNaN(cells[row]))
            .findFirst()
            .orElseThrow();
    double late = table.getColumns(time).getValues(first) - start;
    if (late <= 0) {
      return table;
    }
    warnings.add(
        "In %s, the first value comes %s after the experiment's first row, so it is taken back to there."
            .formatted(
                Tables.place(table, index.getAsInt()),
                Words.number(late) + (unit.orElse(1) == 1 ? " s" : " units of time")));
    Table.Builder longer = Table.newBuilder().setFile(table.getFile());
    longer.addColumns(startingWith(start, table.getColumns(time), first));
    return longer
        .addColumns(startingWith(cells[first], table.getColumns(index.getAsInt()), first))
        .build();
  }

  private static Column startingWith(double value, Column column, int fromRow) {
    List<Double> rest = column.getValuesList().subList(fromRow, column.getValuesCount());
    return column.toBuilder().clearValues().addValues(value).addAllValues(rest).build();
  }

  private TimeColumn column(String path) {
    return Objects.requireNonNull(columns.get(path));
  }

  private List<TimeColumn> placed(List<String> group) {
    return group.stream().map(this::column).filter(SharedClock::isPlaced).toList();
  }

  private <M extends Message> Aligned<M> result(M message, String path) {
    faults.throwIfAny();
    return new Aligned<>(
        converted.isEmpty() ? message : DataHolders.replace(message, path, this::withItsTable),
        warnings.stream().limit(MOST_WARNINGS).toList(),
        startDates.size() == 1 ? startDates.iterator().next() : "");
  }

  private Message withItsTable(String path, Message holder) {
    Table table = converted.getOrDefault(path, tableOf(holder));
    return holder instanceof Signal signal
        ? signal.toBuilder().setData(table).build()
        : ((Experiment) holder).toBuilder().setData(table).build();
  }
}
