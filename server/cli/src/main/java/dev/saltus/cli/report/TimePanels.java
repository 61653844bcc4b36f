package dev.saltus.cli.report;

import dev.saltus.cli.plot.Panel;
import dev.saltus.cli.plot.Panel.Style;
import dev.saltus.cli.text.Text;
import dev.saltus.internal.Outlines;
import dev.saltus.v1.ControlOptions;
import dev.saltus.v1.Definition;
import dev.saltus.v1.Input;
import dev.saltus.v1.Model;
import dev.saltus.v1.Occurrence;
import dev.saltus.v1.OptimalControl;
import dev.saltus.v1.Result;
import dev.saltus.v1.Series;
import dev.saltus.v1.Signal;
import dev.saltus.v1.State;
import dev.saltus.v1.Trajectory;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** States and inputs against time, with their limits and the switches. Like units share a panel. */
final class TimePanels {
  private static final int MOST_PANELS = 5;

  private record Line(String name, String unit, Style style, List<Double> x, List<Double> y) {}

  private final Model model;
  private final OptimalControl task;
  private final Result result;
  private final NamedNumbers named;
  private final List<Relation> constraints;

  /** Of the path constraints, those that bound one name by a number are drawn. */
  TimePanels(Run run) {
    this.task = run.optimalControl();
    this.model = run.outline();
    this.result = run.result();
    this.named = new NamedNumbers(run);
    this.constraints =
        task.getPathConstraintsList().stream()
            .flatMap(c -> Relation.parse(c.getExpression()).stream())
            .toList();
  }

  /** The states, then the decided inputs and those given as numbers or samples. */
  List<Panel> all(Map<String, Signal> signals) {
    List<Panel> panels = new ArrayList<>(panels(states()));
    panels.addAll(panels(inputs(signals)));
    return panels;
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
        .filter(series -> !terms.contains(series.getName()) || isConstrained(series.getName()))
        .map(series -> line(trajectory, series, discrete ? Style.STEPS : Style.LINE))
        .toList();
  }

  private List<Line> inputs(Map<String, Signal> signals) {
    List<Line> lines = new ArrayList<>();
    Trajectory controls = result.getControls();
    for (Series series : controls.getSeriesList()) {
      boolean held = series.getValuesCount() < controls.getTimesCount();
      lines.add(line(controls, series, held ? Style.STEPS : Style.LINE));
    }
    for (Input input : model.getInputsList()) {
      Signal signal = signals.get(input.getName());
      if (signal != null && result.getTrajectory().getTimesCount() > 0) {
        given(input, signal).ifPresent(lines::add);
      }
    }
    if (lines.size() > MOST_PANELS) {
      // They would share panels, where a flat line hides the others.
      lines.removeIf(line -> signals.containsKey(line.name()) && Set.copyOf(line.y()).size() == 1);
    }
    return lines;
  }

  private static Line line(Trajectory in, Series series, Style style) {
    return new Line(
        series.getName(), series.getUnit(), style, in.getTimesList(), series.getValuesList());
  }

  /** The part of a signal that the run covered. */
  private Optional<Line> given(Input input, Signal signal) {
    List<Double> times = result.getTrajectory().getTimesList();
    double start = times.get(0);
    double end = times.get(times.size() - 1);
    if (signal.getTimesCount() == 0) {
      return named
          .valueOf(signal.getValue())
          .map(
              v ->
                  new Line(
                      input.getName(),
                      input.getUnit(),
                      Style.STEPS,
                      List.of(start, end),
                      List.of(v)));
    }
    boolean linear = signal.getInterpolation() == Signal.Interpolation.INTERPOLATION_LINEAR;
    List<Double> x = new ArrayList<>(List.of(start));
    List<Double> y = new ArrayList<>(List.of(valueAt(signal, start, linear)));
    for (int i = 0; i < signal.getTimesCount(); i++) {
      if (signal.getTimes(i) > start && signal.getTimes(i) < end) {
        x.add(signal.getTimes(i));
        y.add(signal.getValues(i));
      }
    }
    x.add(end);
    y.add(linear ? valueAt(signal, end, true) : y.get(y.size() - 1));
    return Optional.of(
        new Line(input.getName(), input.getUnit(), linear ? Style.LINE : Style.STEPS, x, y));
  }

  private static double valueAt(Signal signal, double time, boolean linear) {
    int i = 0;
    while (i + 1 < signal.getTimesCount() && signal.getTimes(i + 1) <= time) {
      i++;
    }
    if (!linear || i + 1 == signal.getTimesCount()) {
      return signal.getValues(i);
    }
    double share = (time - signal.getTimes(i)) / (signal.getTimes(i + 1) - signal.getTimes(i));
    return signal.getValues(i) + share * (signal.getValues(i + 1) - signal.getValues(i));
  }

  private List<Panel> panels(List<Line> lines) {
    List<List<Line>> groups = grouped(lines, false);
    if (groups.size() > MOST_PANELS) {
      groups = grouped(lines, true);
    }
    return groups.stream().map(this::panel).toList();
  }

  private static List<List<Line>> grouped(List<Line> lines, boolean joinUnitless) {
    Map<String, List<Line>> groups = new LinkedHashMap<>();
    for (Line line : lines) {
      boolean alone = line.unit().isEmpty() && !joinUnitless;
      String key = alone ? "name " + Outlines.family(line.name()) : "unit " + line.unit();
      groups.computeIfAbsent(key, k -> new ArrayList<>()).add(line);
    }
    return List.copyOf(groups.values());
  }

  private Panel panel(List<Line> lines) {
    Line first = lines.get(0);
    String array = Outlines.family(first.name());
    boolean oneName = lines.stream().allMatch(line -> Outlines.family(line.name()).equals(array));
    String label =
        oneName
            ? Text.withUnit(lines.size() == 1 ? first.name() : array, first.unit())
            : first.unit();
    Panel panel = new Panel("time", label);
    panel.instants(result.getEventsList().stream().map(Occurrence::getTime).toList());
    for (Line line : Members.thinned(lines, Line::name)) {
      panel.curve(line.name(), line.style(), line.x(), line.y());
      Companions.addTo(panel, line.name(), result);
      limits(line.name()).forEach(panel::limit);
    }
    return panel;
  }

  private boolean isConstrained(String name) {
    return constraints.stream().anyMatch(c -> c.left().equals(name) || c.right().equals(name));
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
    for (Relation constraint : constraints) {
      if (constraint.left().equals(name)) {
        named.valueOf(constraint.right()).ifPresent(limits::add);
      } else if (constraint.right().equals(name)) {
        named.valueOf(constraint.left()).ifPresent(limits::add);
      }
    }
    limits.removeIf(limit -> limit.isNaN());
    return limits;
  }
}
