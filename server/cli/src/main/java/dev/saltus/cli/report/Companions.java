package dev.saltus.cli.report;

import dev.saltus.cli.plot.Panel;
import dev.saltus.cli.plot.Panel.Style;
import dev.saltus.v1.Result;
import dev.saltus.v1.ScenarioPlan;
import dev.saltus.v1.Series;
import dev.saltus.v1.Trajectory;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** What is drawn beside a quantity's own curve: its course in the other scenarios. */
final class Companions {
  /** More would paint the panel over. */
  private static final int MOST_SCENARIOS = 50;

  private Companions() {}

  static void addTo(Panel panel, String name, Result result) {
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
