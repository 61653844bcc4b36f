package dev.saltus.cli.report;

import dev.saltus.cli.plot.Panel.Style;
import dev.saltus.internal.DataHolders;
import dev.saltus.internal.Outlines;
import dev.saltus.internal.Scenario;
import dev.saltus.sdk.SaltusClient;
import dev.saltus.sdk.SaltusException;
import dev.saltus.v1.Model;
import dev.saltus.v1.Problem;
import dev.saltus.v1.Result;
import dev.saltus.v1.Signal;
import dev.saltus.v1.Simulation;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What a task was given over the time of its run. A client cannot evaluate expressions or put files
 * on one clock, so for those the server simulates a model that only shows one signal.
 */
final class GivenSignals {
  /** A formula is drawn through at least so many points. */
  private static final int POINTS = 400;

  private final Run run;
  private final SaltusClient client;
  private final NamedNumbers named;
  private final Map<String, Signal> signals = new HashMap<>();

  GivenSignals(Run run, SaltusClient client) {
    this.run = run;
    this.client = client;
    named = new NamedNumbers(run);
    Scenario scenario = Scenario.of(run.problem());
    signals.putAll(scenario.signals);
    signals.putAll(scenario.inputs);
  }

  /** The signal of an input or of the task, if it has one. */
  Optional<Line> named(String name, String unit) {
    String key = signals.containsKey(name) ? name : Outlines.family(name);
    return Optional.ofNullable(signals.get(key))
        .map(
            signal ->
                signal.hasData() && signal.getColumn().isEmpty()
                    ? signal.toBuilder().setColumn(key).build()
                    : signal)
        .flatMap(signal -> line(name, unit, signal));
  }

  /** The name of a signal, or an expression of time and parameters. Anything else gives nothing. */
  Optional<Line> expression(String text) {
    return signals.containsKey(text)
        ? named(text, "")
        : line(text, "", Signal.newBuilder().setValue(text).build());
  }

  private Optional<Line> line(String name, String unit, Signal signal) {
    List<Double> times = run.result().getTrajectory().getTimesList();
    if (times.isEmpty()) {
      return Optional.empty();
    }
    double start = times.get(0);
    double end = times.get(times.size() - 1);
    if (signal.getTimesCount() > 0) {
      return Optional.of(Line.of(name, unit, signal, start, end));
    }
    List<Double> nodes = run.result().getControls().getTimesList();
    if (signal.getValuesCount() > 0) {
      boolean byInterval = signal.getValuesCount() == nodes.size() - 1;
      return Optional.of(new Line(name, unit, Style.STEPS, nodes, signal.getValuesList()))
          .filter(line -> byInterval);
    }
    return named
        .valueOf(signal.getValue())
        .map(value -> new Line(name, unit, Style.STEPS, List.of(start, end), List.of(value)))
        .or(
            () ->
                simulate(signal, start, end)
                    .map(
                        shown ->
                            new Line(
                                name,
                                unit,
                                Style.LINE,
                                shown.getTrajectory().getTimesList(),
                                shown.getTrajectory().getSeries(0).getValuesList())));
  }

  private Optional<Result> simulate(Signal signal, double start, double end) {
    Model given = run.problem().getModel();
    Model.Builder model =
        Model.newBuilder()
            .setTimeUnit(given.getTimeUnit())
            .putAllSizes(given.getSizesMap())
            .addAllTables(given.getTablesList());
    named.numbers().entrySet().stream()
        .filter(number -> !number.getKey().contains("."))
        .forEach(number -> model.putParameters(number.getKey(), number.getValue()));
    model.addInputsBuilder().setName("plot_signal");
    model.addDefinitionsBuilder().setName("plot_value").setExpression("plot_signal");
    Simulation.Builder task =
        Simulation.newBuilder()
            .setStartTime(start)
            .setEndTime(end)
            .putInputs("plot_signal", signal);
    task.getIntegratorBuilder().setMaxStep((end - start) / POINTS);
    Problem problem = Problem.newBuilder().setModel(model).setSimulate(task).build();
    try {
      return Optional.of(
              client
                  .run(
                      dev.saltus.sdk.Problem.fromProto(
                          DataHolders.startingAt(problem, run.result().getStartDate())))
                  .toProto())
          .filter(result -> result.getTermination().getUsable());
    } catch (SaltusException e) {
      // It reads a state, or the server is gone after Ctrl-C: the rest is still worth drawing.
      return Optional.empty();
    }
  }
}
