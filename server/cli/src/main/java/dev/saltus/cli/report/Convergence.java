package dev.saltus.cli.report;

import dev.saltus.cli.plot.Figure;
import dev.saltus.cli.plot.Panel;
import dev.saltus.cli.plot.Panel.Style;
import dev.saltus.v1.Iteration;
import dev.saltus.v1.SearchProgress;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** How an optimiser's errors fell, or how a search closed in. */
final class Convergence {
  private static final double ROUNDING = 1e-16;

  private Convergence() {}

  /**
   * It goes below a side column, or else below the rest, since it is not worth a column of its own.
   */
  static Figure addedTo(List<Panel> main, List<Panel> side, Run run, PlotChoices choices) {
    List<Panel> longer = new ArrayList<>(side.isEmpty() ? main : side);
    if (choices.panels().isEmpty()) {
      panels(run.iterations()).forEach(panel -> longer.add(panel.height(side.isEmpty() ? 0.8 : 1)));
    }
    return side.isEmpty() ? new Figure(longer, side) : new Figure(main, longer);
  }

  /** One panel, or none if there were hardly any iterations. */
  private static List<Panel> panels(List<Iteration> all) {
    List<SearchProgress> search =
        all.stream()
            .filter(Iteration::hasSearch)
            .map(Iteration::getSearch)
            .filter(SearchProgress::hasIncumbent)
            .toList();
    return search.size() > 1
        ? List.of(search(search))
        : errors(all.stream().filter(iteration -> !iteration.hasSearch()).toList());
  }

  private static Panel search(List<SearchProgress> reports) {
    List<Double> count = IntStream.range(0, reports.size()).asDoubleStream().boxed().toList();
    Panel panel = new Panel("report of the search", "objective");
    panel.curve(
        "best", Style.STEPS, count, reports.stream().map(SearchProgress::getIncumbent).toList());
    if (reports.stream().anyMatch(SearchProgress::hasBound)) {
      boolean proven = reports.stream().allMatch(r -> r.getBoundProven() || !r.hasBound());
      panel.curve(
          proven ? "bound" : "estimated bound",
          Style.STEPS,
          count,
          reports.stream().map(r -> r.hasBound() ? r.getBound() : Double.NaN).toList());
    }
    return panel;
  }

  private static List<Panel> errors(List<Iteration> iterations) {
    if (iterations.size() < 4) {
      return List.of();
    }
    // Numbers begin again with each start and each round, so count them as they came.
    List<Double> count = IntStream.range(0, iterations.size()).asDoubleStream().boxed().toList();
    Panel panel = new Panel("iteration", "scaled error").logarithmic();
    add(panel, "optimality", count, iterations.stream().map(Iteration::getOptimality).toList());
    add(panel, "violation", count, iterations.stream().map(Iteration::getViolation).toList());
    return List.of(panel);
  }

  private static void add(Panel panel, String label, List<Double> count, List<Double> errors) {
    if (errors.stream().anyMatch(error -> error > 0)) {
      panel.curve(
          label, Style.LINE, count, errors.stream().map(e -> Math.max(e, ROUNDING)).toList());
    }
  }
}
