package dev.saltus.service.message.fitting;

import static java.util.stream.Collectors.joining;

import dev.saltus.engine.fitting.problem.Experiment;
import dev.saltus.engine.fitting.problem.Experiment.Measured;
import dev.saltus.engine.history.Past;
import dev.saltus.engine.language.Declaration;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.language.Names;
import dev.saltus.engine.model.Delay;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.model.ScenarioSpec;
import dev.saltus.engine.model.Signal;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.InvalidProblemException;
import dev.saltus.engine.run.Limits;
import dev.saltus.engine.run.Words;
import dev.saltus.internal.Scenario;
import dev.saltus.service.message.Headers;
import dev.saltus.service.message.ScenarioReader;
import dev.saltus.service.message.SignalReader;
import dev.saltus.service.message.Tables;
import dev.saltus.service.message.data.ColumnWarnings;
import dev.saltus.v1.Estimation;
import dev.saltus.v1.Signal.Interpolation;
import dev.saltus.v1.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads one experiment: the model in its scenario, driven by its columns, and its measurements. */
final class ExperimentReader {
  private static final String TASK = EstimationReader.PATH;

  private final ModelSpec model;
  private final Estimation task;
  private final dev.saltus.v1.Experiment message;
  private final Table table;
  private final String name;
  private final String field;
  private final Limits limits;
  private final Faults faults;
  private final List<String> warnings;

  ExperimentReader(
      ModelSpec model,
      Estimation task,
      int index,
      Limits limits,
      Faults faults,
      List<String> warnings) {
    this.message = task.getExperiments(index);
    this.model = withDrivenParameters(model, message);
    this.task = task;
    this.table = message.getData();
    this.name = nameOf(task, index);
    this.field = TASK + ".experiments[" + index + "]";
    this.limits = limits;
    this.faults = faults;
    this.warnings = warnings;
  }

  static String nameOf(Estimation task, int index) {
    String given = task.getExperiments(index).getName();
    return given.isEmpty() ? Integer.toString(index) : given;
  }

  /** The names that can be measured, in the order of {@link Plant#outputs}. */
  static List<String> outputsOf(ModelSpec model) {
    return Stream.of(model.states(), model.algebraics(), model.definitions())
        .flatMap(List::stream)
        .map(Declaration::name)
        .toList();
  }

  /** A parameter that is given a column is an input in this experiment. */
  private static ModelSpec withDrivenParameters(
      ModelSpec model, dev.saltus.v1.Experiment experiment) {
    ModelSpec.Builder changed = model.toBuilder();
    experiment.getColumnsMap().keySet().stream()
        .sorted()
        .filter(
            name ->
                model.parameters().containsKey(name)
                    && !experiment.getColumnsOrThrow(name).isEmpty())
        .forEach(changed::drive);
    return changed.build();
  }

  /** Nothing where the table is too faulty to go on. The model's faults are noted even then. */
  Optional<Experiment> read() {
    ScenarioSpec.Builder scenario = scenario();
    Optional<ExperimentLog> log = Optional.empty();
    List<Measured> measured = List.of();
    if (Tables.requireShape(table, field + ".data", faults)) {
      ColumnRoles roles = roles();
      log = log(roles, scenario);
      if (log.isPresent()) {
        driveInputs(roles, log.get(), scenario);
        measured = measurements(roles, log.get());
        warnOfUnusedColumns(roles);
      }
    }
    Plant plant = plant(scenario.build());
    Plant atRest = atRest(plant);
    plant = atRest == null ? plant : withSteadyPast(plant, scenario);
    Set<String> own =
        new HashSet<>(
            Names.spread(message.getParametersMap(), plant.parameterSlots().keySet()).keySet());
    own.addAll(Names.spread(message.getInitialStateMap(), plant.stateNames()).keySet());
    return log.isEmpty()
        ? Optional.empty()
        : Optional.of(
            new Experiment(
                name,
                plant,
                log.get().times(),
                measured,
                log.get().beforeStep(),
                own,
                message.getValidation(),
                atRest));
  }

  /** The plant that settles before a steady start, if there is one. */
  private @Nullable Plant atRest(Plant plant) {
    if (!message.getSteadyStart()) {
      if (message.getSteadyInputsCount() > 0) {
        faults.add(field + ".steady_inputs", "needs steady_start");
      }
      return null;
    }
    if (task.getResumeFrom().getPastCount() > 0) {
      faults.add(field + ".steady_start", "a plant at rest cannot have the past of resume_from");
    }
    Map<String, Signal> signals = new TreeMap<>(Names.ORDER);
    signals.putAll(plant.scenario().inputs());
    steadyInputs()
        .forEach(
            (input, value) -> {
              String at = field + ".steady_inputs." + input;
              if (!inputs().contains(input)) {
                faults.add(at, Words.unknown("input", input, inputs()));
              } else if (faults.requireFinite(at, value)) {
                signals.put(
                    input,
                    new Signal.Samples(
                        new double[] {plant.startTime()}, new double[] {value}, false));
              }
            });
    return faults.isEmpty()
        ? Plant.beforeStart(model, plant.scenario().withInputs(signals), limits, faults)
        : null;
  }

  private Map<String, Double> steadyInputs() {
    return Names.spread(message.getSteadyInputsMap(), inputs());
  }

  /** A delayed input has had the value under which the plant settled. */
  private Plant withSteadyPast(Plant plant, ScenarioSpec.Builder scenario) {
    Map<String, Double> delayed = new HashMap<>(steadyInputs());
    delayed.keySet().retainAll(plant.delays().stream().map(Delay::name).toList());
    delayed.forEach(
        (input, value) -> scenario.past(input, Past.constant(plant.startTime(), value)));
    return delayed.isEmpty() ? plant : plant(scenario.build());
  }

  private ScenarioSpec.Builder scenario() {
    Scenario common = Scenario.of(task);
    inputs().forEach(common.parameters::remove);
    ScenarioSpec.Builder scenario = new ScenarioReader(common, TASK, limits, faults).scenario();
    message.getParametersMap().forEach((key, value) -> set(scenario, key, value));
    message.getInitialStateMap().forEach(scenario::initial);
    if (!message.getInitialMode().isEmpty()) {
      scenario.initialMode(message.getInitialMode());
    }
    message
        .getInputsMap()
        .forEach(
            (input, signal) ->
                scenario.input(
                    input,
                    SignalReader.read(signal, input, field + ".inputs." + input, limits, faults)));
    return scenario;
  }

  private void set(ScenarioSpec.Builder scenario, String key, double value) {
    if (task.containsConstants(key)) {
      scenario.constant(key, value);
    } else {
      scenario.parameter(key, value);
    }
  }

  private List<String> inputs() {
    return model.inputNames();
  }

  private boolean hasSignal(String input) {
    return Stream.of(input, Names.family(input))
        .anyMatch(key -> message.containsInputs(key) || task.containsInputs(key));
  }

  private ColumnRoles roles() {
    List<String> sought = new ArrayList<>(outputsOf(model));
    Set<String> allowed = new LinkedHashSet<>(sought);
    allowed.addAll(inputs());
    allowed.addAll(model.parameters().keySet());
    inputs().stream().filter(input -> !hasSignal(input)).forEach(sought::add);
    return new ColumnRoles(message, sought, allowed, field, faults);
  }

  private Optional<ExperimentLog> log(ColumnRoles roles, ScenarioSpec.Builder scenario) {
    double stated = message.hasStartTime() ? message.getStartTime() : Scenario.of(task).firstTime();
    boolean isStated = message.hasStartTime() || task.hasStartTime() || task.hasResumeFrom();
    String startField = (message.hasStartTime() ? field : TASK) + ".start_time";
    double[] times =
        faults.requireFinite(startField, stated) ? times(roles, stated) : new double[0];
    if (times.length == 0) {
      return Optional.empty();
    }
    double start = isStated ? stated : times[0];
    if (start > times[times.length - 1]) {
      faults.add(
          startField,
          "the start at "
              + Words.number(start)
              + " is after the last row, at "
              + Words.number(times[times.length - 1]));
      return Optional.empty();
    }
    scenario.startTime(start);
    ExperimentLog log = new ExperimentLog(times, start);
    if (log.hasDayNumbers()) {
      warn(
          "the times look like a spreadsheet's day numbers, and are used as they are: the model's unit of time is then a day.");
    }
    return Optional.of(log);
  }

  private double[] times(ColumnRoles roles, double start) {
    if (!message.hasSamplePeriod()) {
      return roles.time().isEmpty()
          ? new double[0]
          : Tables.times(table, roles.time().getAsInt(), field + ".data", faults);
    }
    double period = message.getSamplePeriod();
    int rows = Tables.rows(table);
    boolean sound =
        faults.requirePositive(field + ".sample_period", period)
            && faults.requireFinite(field + ".sample_period", start + rows * period);
    if (!new Headers(table).times().isEmpty() && !message.containsColumns("t")) {
      warn("sample_period is used in place of the column of times.");
    }
    return IntStream.range(0, sound ? rows : 0).mapToDouble(row -> start + row * period).toArray();
  }

  private void driveInputs(ColumnRoles roles, ExperimentLog log, ScenarioSpec.Builder scenario) {
    for (String input : inputs()) {
      if (roles.of(input).isEmpty()) {
        if (!hasSignal(input) && message.getColumnsOrDefault(input, "").isEmpty()) {
          faults.add(
              field + ".columns",
              "the input "
                  + Words.quote(input)
                  + " needs a column, or a signal in 'inputs' ("
                  + Tables.listing(table)
                  + ")");
        }
        continue;
      }
      if (message.containsInputs(input)) {
        faults.add(field + ".inputs." + input, "the input has a column too: give only one");
      }
      double[] cells = Tables.cells(table, roles.of(input).getAsInt(), field + ".data", faults);
      if (cells.length > 0) {
        warnings.addAll(ColumnWarnings.of(table, roles.of(input).getAsInt(), cells, false));
        Interpolation between =
            message.getInterpolationOrDefault(input, Interpolation.INTERPOLATION_HOLD);
        scenario.input(input, log.signal(cells, between == Interpolation.INTERPOLATION_LINEAR));
        if (log.beginsLate(cells)) {
          warn(input + " has no value at the start, so its first is taken back to there.");
        }
      }
    }
    message
        .getInterpolationMap()
        .forEach(
            (input, between) -> {
              if (between == Interpolation.UNRECOGNIZED) {
                faults.add(field + ".interpolation." + input, "unknown interpolation");
              } else if (!inputs().contains(input) || roles.of(input).isEmpty()) {
                faults.add(
                    field + ".interpolation." + input,
                    Words.quote(input) + " is not an input that a column drives");
              }
            });
  }

  private List<Measured> measurements(ColumnRoles roles, ExperimentLog log) {
    double weight = message.hasWeight() ? message.getWeight() : 1;
    if (faults.requirePositive(field + ".weight", weight)
        && message.hasWeight()
        && message.getValidation()) {
      faults.add(field + ".weight", "a validation experiment is not fitted, so it has no weight");
    }
    List<String> outputs = outputsOf(model);
    List<Measured> measured = new ArrayList<>();
    boolean named = false;
    for (int output = 0; output < outputs.size(); output++) {
      String quantity = outputs.get(output);
      named |= !message.getColumnsOrDefault(quantity, "").isEmpty();
      if (roles.of(quantity).isPresent()) {
        int column = roles.of(quantity).getAsInt();
        double[] cells =
            Tables.isBlank(table, column)
                ? new double[0]
                : Tables.cells(table, column, field + ".data", faults);
        warnings.addAll(ColumnWarnings.of(table, column, cells, true));
        double[] values = cells.length == 0 ? cells : log.measurements(cells);
        if (Arrays.stream(values).allMatch(Double::isNaN)) {
          warn(quantity + " has a column, but no measurement from the start on.");
        } else {
          measured.add(
              new Measured(
                  output,
                  values,
                  weight * task.getWeightsOrDefault(quantity, 1),
                  deviations(roles, quantity, log, values)));
        }
      }
    }
    List<String> names = outputs.stream().filter(name -> roles.of(name).isPresent()).toList();
    for (String name : message.getDeviationsMap().keySet()) {
      if (!names.contains(name) && !faults.isFull()) {
        faults.add(field + ".deviations." + name, Words.unknown("measurement", name, names));
      }
    }
    if (measured.isEmpty()
        && (faults.isEmpty()
            || !(named || outputs.stream().anyMatch(o -> roles.of(o).isPresent())))) {
      faults.add(
          field + ".columns",
          "nothing is measured: no column with values is named like a state or a definition ("
              + Tables.listing(table)
              + ")");
    }
    return measured;
  }

  /** One for each row from the start on, or none if they are not stated. */
  private double[] deviations(
      ColumnRoles roles, String quantity, ExperimentLog log, double[] values) {
    OptionalInt column = roles.deviationsOf(quantity);
    String at = field + ".deviations." + quantity;
    double[] cells =
        column.isEmpty() ? new double[0] : Tables.cells(table, column.getAsInt(), at, faults);
    if (cells.length == 0) {
      return cells;
    }
    warnings.addAll(ColumnWarnings.of(table, column.getAsInt(), cells, false));
    double[] deviations = log.fromStart(cells);
    IntStream.range(0, values.length)
        .filter(row -> !Double.isNaN(values[row]) && !(deviations[row] > 0))
        .findFirst()
        .ifPresent(
            row ->
                faults.add(
                    at,
                    "%s, row %d: each measurement needs a positive deviation, but this one is %s"
                        .formatted(
                            Tables.place(table, column.getAsInt()),
                            Tables.fileRow(table, row + cells.length - values.length),
                            Double.isNaN(deviations[row])
                                ? "missing"
                                : Words.number(deviations[row]))));
    return deviations;
  }

  /** A misspelt header would otherwise leave a measurement out without a word. */
  private void warnOfUnusedColumns(ColumnRoles roles) {
    if (message.getColumnsCount() == 0 && !roles.unused().isEmpty()) {
      warn(
          "these columns are not used: "
              + roles.unused().stream().limit(8).map(Words::quote).collect(joining(", "))
              + ".");
    }
  }

  /** The plant knows one scenario, so its faults are moved to the experiment where they lie. */
  private Plant plant(ScenarioSpec scenario) {

    Faults found = new Faults();
    Plant plant = new Plant(model, scenario, limits, found);
    try {
      found.throwIfAny();
    } catch (InvalidProblemException e) {
      e.faults().forEach(fault -> faults.add(relocate(fault.field()), fault.description()));
    }
    return plant;
  }

  private String relocate(String path) {
    Stream<String> own =
        Stream.of(
                message.getParametersMap().keySet().stream().map(key -> ".parameters." + key),
                message.getInitialStateMap().keySet().stream().map(key -> ".initial_state." + key),
                message.getInputsMap().keySet().stream().map(key -> ".inputs." + key),
                Stream.of(".initial_mode").filter(key -> !message.getInitialMode().isEmpty()))
            .flatMap(keys -> keys);
    return own.anyMatch(key -> (path + ".").startsWith(TASK + key + "."))
        ? field + path.substring(TASK.length())
        : path;
  }

  private void warn(String sentence) {
    String where = task.getExperimentsCount() > 1 ? "experiment " + Words.brief(name) : "the data";
    warnings.add("In " + where + ", " + sentence);
  }
}
