package dev.saltus.cli.report;

import dev.saltus.cli.plot.Figure;
import dev.saltus.cli.plot.Panel;
import dev.saltus.cli.plot.TimeScale;
import dev.saltus.cli.text.Page;
import dev.saltus.cli.text.Sheet;
import dev.saltus.cli.text.Text;
import dev.saltus.v1.Comparison;
import dev.saltus.v1.Model;
import dev.saltus.v1.Series;
import dev.saltus.v1.Trajectory;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** What the reports of affine models share: the model, and its run beside the original's. */
abstract class AffineReport implements Report {
  private static final int MOST_PANELS = 6;

  private final Model model;
  private final TimeScale time;
  private final Comparison comparison;
  private final Trajectory original;
  private final Trajectory approximation;

  /** The model and the comparison are empty where the result has none. */
  AffineReport(Run run, Model model, Comparison comparison) {
    this.time = run.time();
    this.model = model;
    this.comparison = comparison;
    this.original = comparison.getOriginal();
    this.approximation = run.result().getTrajectory();
  }

  final void printErrors(Page page) {
    Page.Table table =
        page.table("Errors against the original", "state", "peak", "at t", "RMS", "");
    for (int i = 0; i < comparison.getErrorsCount(); i++) {
      Comparison.StateError error = comparison.getErrors(i);
      table.row(
          error.getName(),
          error.getPeak(),
          error.getPeakTime(),
          error.getRms(),
          original.getSeries(i).getUnit());
    }
    table.print();
  }

  @Override
  public final Figure figure(PlotChoices choices) {
    List<Panel> runs = new ArrayList<>();
    List<Panel> errors = new ArrayList<>();
    List<Double> times = original.getTimesList();
    for (int i = 0; i < comparison.getErrorsCount() && runs.size() < MOST_PANELS; i++) {
      Series exact = original.getSeries(i);
      if (!choices.wants(exact.getName())) {
        continue;
      }
      Series near = approximation.getSeries(i);
      String label = Text.withUnit(exact.getName(), exact.getUnit());
      runs.add(
          Panel.against(time, "", label)
              .curve("original", Panel.Style.LINE, times, exact.getValuesList())
              .curve("affine", Panel.Style.DASHED, times, near.getValuesList()));
      List<Double> differences =
          IntStream.range(0, times.size())
              .mapToObj(k -> near.getValues(k) - exact.getValues(k))
              .toList();
      errors.add(
          Panel.against(time, "", "error in " + label)
              .curve("", Panel.Style.LINE, times, differences));
    }
    return new Figure(runs, errors);
  }

  @Override
  public final Sheet sheet() {
    Sheet sheet = Sheets.of(approximation);
    original
        .getSeriesList()
        .forEach(series -> sheet.column("original " + series.getName(), series.getValuesList()));
    return sheet;
  }

  @Override
  public final Optional<Model> model() {
    return Optional.of(model).filter(Model::hasPiecewiseAffine);
  }
}
