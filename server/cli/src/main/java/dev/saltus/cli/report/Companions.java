package dev.saltus.cli.report;

import dev.saltus.cli.plot.Panel;
import dev.saltus.cli.plot.Panel.Style;
import dev.saltus.v1.LoopReport;
import dev.saltus.v1.Objective;
import dev.saltus.v1.OptimalControl;
import dev.saltus.v1.Result;
import dev.saltus.v1.ScenarioPlan;
import dev.saltus.v1.Series;
import dev.saltus.v1.Trajectory;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What is drawn beside a quantity's own curve: its course in the other scenarios; and in a closed
 * loop its measurements, its estimates and its set point.
 */
final class Companions {
  /** More would paint the panel over. */
  private static final int MOST_SCENARIOS = 50;

  static final String MEASURED = " measured";
  static final String ESTIMATED = " estimated";
  static final String TRUE = " true";

  private Companions() {}

  /** The lines of a closed loop that have no curve to stand beside: disturbances and unknowns. */
  static List<Line> alone(Result result, Set<String> drawn) {
    LoopReport loop = result.getLoop();
    List<Line> lines = new ArrayList<>();
    Set<String> names = new HashSet<>(drawn);
    for (Series series : loop.getDisturbances().getSeriesList()) {
      if (names.add(series.getName())) {
        lines.add(
            new Line(
                series.getName(),
                "",
                Style.STEPS,
                loop.getDisturbances().getTimesList(),
                series.getValuesList()));
      }
    }
    result.getTrajectory().getSeriesList().forEach(series -> names.add(series.getName()));
    for (Series series : loop.getEstimates().getSeriesList()) {
      if (names.add(series.getName())) {
        lines.add(
            new Line(
                series.getName() + ESTIMATED,
                "",
                Style.LINE,
                loop.getEstimates().getTimesList(),
                series.getValuesList()));
      }
    }
    return lines;
  }

  /** Whether a cost has the difference of a quantity and a signal, which is then its set point. */
  static boolean isSetPoint(String signal, String name, OptimalControl task) {
    Objective objective = task.hasMaximize() ? task.getMaximize() : task.getMinimize();
    String costs =
        Stream.of(objective.getSum(), objective.getIntegral(), objective.getTerminal())
            .map(term -> term.getExpression().replace(" ", ""))
            .collect(Collectors.joining(","));
    return costs.contains("(" + name + "-" + signal + ")")
        || costs.contains("(" + signal + "-" + name + ")");
  }

  static void addTo(Panel panel, String name, Run run) {
    Result result = run.result();
    addScenarios(panel, name, result);
    LoopReport loop = result.getLoop();
    add(panel, name, loop.getMeasurements(), MEASURED, Style.POINTS);
    add(panel, name, loop.getEstimates(), ESTIMATED, Style.DASHED);
    if (find(name, loop.getSignals()).isPresent()) {
      add(panel, name, loop.getDisturbances(), TRUE, Style.STEPS);
    }
    for (Series signal : loop.getSignals().getSeriesList()) {
      if (isSetPoint(signal.getName(), name, run.optimalControl())) {
        add(panel, signal.getName(), loop.getSignals(), "", Style.STEPS);
      }
    }
  }

  private static void add(Panel panel, String name, Trajectory in, String suffix, Style style) {
    find(name, in)
        .ifPresent(
            series -> panel.curve(name + suffix, style, in.getTimesList(), series.getValuesList()));
  }

  private static void addScenarios(Panel panel, String name, Result result) {
    int count = result.getScenariosCount();
    int drawn = Math.min(count, MOST_SCENARIOS);
    for (int i = 1; i < drawn; i++) {
      ScenarioPlan scenario = result.getScenarios(i * (count - 1) / (drawn - 1));
      addVariant(panel, name, scenario.getTrajectory());
      addVariant(panel, name, scenario.getControls());
    }
  }

  private static void addVariant(Panel panel, String name, Trajectory in) {
    find(name, in)
        .ifPresent(
            series -> {
              boolean held = series.getValuesCount() < in.getTimesCount();
              List<Double> x = new ArrayList<>();
              List<Double> y = new ArrayList<>();
              for (int k = 0; k < series.getValuesCount(); k++) {
                for (int end = 0; end <= (held ? 1 : 0); end++) {
                  x.add(in.getTimes(k + end));
                  y.add(series.getValues(k));
                }
              }
              panel.curve("", Style.VARIANT, x, y);
            });
  }

  private static Optional<Series> find(String name, Trajectory in) {
    return in.getSeriesList().stream().filter(series -> series.getName().equals(name)).findFirst();
  }
}
