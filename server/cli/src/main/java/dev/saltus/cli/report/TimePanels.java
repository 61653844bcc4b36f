package dev.saltus.cli.report;

import dev.saltus.cli.plot.Panel;
import dev.saltus.cli.plot.Panel.Style;
import dev.saltus.internal.Scenario;
import dev.saltus.v1.ControlOptions;
import dev.saltus.v1.Definition;
import dev.saltus.v1.Input;
import dev.saltus.v1.Model;
import dev.saltus.v1.Occurrence;
import dev.saltus.v1.OptimalControl;
import dev.saltus.v1.Result;
import dev.saltus.v1.Series;
import dev.saltus.v1.State;
import dev.saltus.v1.Trajectory;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** States and inputs against time, with their limits and the switches. */
final class TimePanels {
  /** Each may take a call to the server. */
  private static final int MOST_SIGNALS = 24;

  private final Run run;
  private final Model model;
  private final OptimalControl task;
  private final Result result;
  private final PlotChoices choices;
  private final GivenSignals given;
  private final List<Relation> constraints;

  /**
   * Of the path constraints, those that bound one name by something that reads no state are drawn.
   */
  TimePanels(Run run, PlotChoices choices) {
    this.run = run;
    this.task = run.optimalControl();
    this.model = run.outline();
    this.result = run.result();
    this.choices = choices;
    this.given = new GivenSignals(run, choices.client());
    this.constraints =
        task.getPathConstraintsList().stream()
            .flatMap(
                c ->
                    Relation.parse(c.getExpression()).stream()
                        .map(one -> c.getEach().isEmpty() ? one : one.ofArrays()))
            .toList();
  }

  /** The user's panels; or else the states, the decided inputs and the given signals. */
  List<Panel> all() {
    List<Line> states = states();
    List<Line> inputs = inputs();
    Stream<List<Line>> groups =
        choices.panels().isEmpty()
            ? Stream.concat(Line.inPanels(states).stream(), Line.inPanels(inputs).stream())
            : choices.panels().stream()
                .map(
                    names ->
                        Stream.concat(states.stream(), inputs.stream())
                            .filter(line -> PlotChoices.names(names, line.name()))
                            .toList());
    return groups.filter(lines -> !lines.isEmpty()).map(this::panel).toList();
  }

  /**
   * A definition without a unit is taken to be an intermediate term of the states, and left out.
   */
  private List<Line> states() {
    Set<String> terms =
        model.getDefinitionsList().stream()
            .filter(definition -> definition.getUnit().isEmpty() && model.getStatesCount() > 0)
            .map(Definition::getName)
            .collect(Collectors.toSet());
    boolean discrete =
        model.hasSamplePeriod()
            || model.getStatesList().stream().anyMatch(s -> !s.getNext().isEmpty());
    Trajectory trajectory = result.getTrajectory();
    return trajectory.getSeriesList().stream()
        .filter(
            series ->
                !choices.panels().isEmpty()
                    || !terms.contains(series.getName())
                    || isConstrained(series.getName()))
        .map(series -> line(trajectory, series, discrete ? Style.STEPS : Style.LINE))
        .toList();
  }

  private List<Line> inputs() {
    List<Line> lines = new ArrayList<>();
    Trajectory controls = result.getControls();
    for (Series series : controls.getSeriesList()) {
      boolean held = series.getValuesCount() < controls.getTimesCount();
      lines.add(line(controls, series, held ? Style.STEPS : Style.LINE));
    }
    Map<String, String> units = new LinkedHashMap<>();
    model.getInputsList().forEach(input -> units.put(input.getName(), input.getUnit()));
    lines.forEach(decided -> units.remove(decided.name()));
    boolean chosen = !choices.panels().isEmpty();
    Scenario.of(run.problem()).signals.keySet().stream()
        .sorted()
        .filter(name -> chosen || !(isConstrained(name) || isSetPoint(name)))
        .forEach(name -> units.put(name, ""));
    List<Line> signals =
        units.entrySet().stream()
            .filter(signal -> choices.wants(signal.getKey()))
            .limit(MOST_SIGNALS)
            .flatMap(signal -> given.named(signal.getKey(), signal.getValue()).stream())
            .toList();
    // A constant is not worth a panel.
    Set<String> disturbed =
        result.getLoop().getDisturbances().getSeriesList().stream()
            .map(Series::getName)
            .collect(Collectors.toSet());
    signals.stream()
        .filter(line -> chosen || !line.isFlat() || disturbed.contains(line.name()))
        .forEach(lines::add);
    lines.addAll(
        Companions.alone(result, lines.stream().map(Line::name).collect(Collectors.toSet())));
    return lines;
  }

  private static Line line(Trajectory in, Series series, Style style) {
    return new Line(
        series.getName(), series.getUnit(), style, in.getTimesList(), series.getValuesList());
  }

  private Panel panel(List<Line> lines) {
    Panel panel = Panel.against(run.time(), "", Line.label(lines));
    panel.instants(result.getEventsList().stream().map(Occurrence::getTime).toList());
    Set<String> bounds = new LinkedHashSet<>();
    for (Line line : Members.thinned(lines, Line::name)) {
      panel.curve(line.name(), line.style(), line.x(), line.y());
      Companions.addTo(panel, line.name(), run);
      limits(line.name()).forEach(panel::limit);
      constraints.forEach(constraint -> constraint.opposite(line.name()).ifPresent(bounds::add));
    }
    for (Line bound :
        bounds.stream()
            .limit(MOST_SIGNALS)
            .flatMap(text -> given.expression(text).stream())
            .toList()) {
      if (bound.isFlat()) {
        panel.limit(bound.y().get(0));
      } else {
        panel.curve(bound.name(), Style.MOVING_LIMIT, bound.cornersX(), bound.cornersY());
      }
    }
    return panel;
  }

  /** In a closed loop, one is drawn beside the state that follows it. */
  private boolean isSetPoint(String signal) {
    return result.getLoop().hasSignals()
        && model.getStatesList().stream()
            .anyMatch(state -> Companions.isSetPoint(signal, state.getName(), task));
  }

  private boolean isConstrained(String name) {
    return constraints.stream().anyMatch(c -> c.opposite(name).isPresent());
  }

  private List<Double> limits(String name) {
    List<Double> limits = new ArrayList<>();
    for (State state : model.getStatesList()) {
      if (state.getName().equals(name)) {
        limits.add(state.hasMin() ? state.getMin() : Double.NaN);
        limits.add(state.hasMax() ? state.getMax() : Double.NaN);
      }
    }
    for (Input input : model.getInputsList()) {
      if (input.getName().equals(name)) {
        ControlOptions own = task.getControlsOrDefault(name, ControlOptions.getDefaultInstance());
        limits.add(own.hasMin() ? own.getMin() : input.hasMin() ? input.getMin() : Double.NaN);
        limits.add(own.hasMax() ? own.getMax() : input.hasMax() ? input.getMax() : Double.NaN);
      }
    }
    limits.removeIf(limit -> limit.isNaN());
    return limits;
  }
}
