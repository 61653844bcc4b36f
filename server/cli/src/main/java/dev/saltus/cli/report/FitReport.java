package dev.saltus.cli.report;

import dev.saltus.cli.plot.Figure;
import dev.saltus.cli.plot.Panel;
import dev.saltus.cli.plot.Panel.Style;
import dev.saltus.cli.text.Page;
import dev.saltus.cli.text.Sheet;
import dev.saltus.cli.text.Text;
import dev.saltus.v1.Estimate;
import dev.saltus.v1.EstimationReport;
import dev.saltus.v1.Fit;
import dev.saltus.v1.FittedSeries;
import dev.saltus.v1.Input;
import dev.saltus.v1.Model;
import dev.saltus.v1.Result;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** A fit: the unknowns, how sure they are, and how well each experiment is matched. */
final class FitReport implements Report {
  private static final double STRONG_CORRELATION = 0.9;
  private static final int MOST_SERIES_DRAWN = 6;

  private final Run run;
  private final Result result;
  private final EstimationReport report;

  FitReport(Run run) {
    this.run = run;
    this.result = run.result();
    this.report = result.getEstimation();
  }

  @Override
  public void print(Page page) {
    if (!result.hasEstimation()) {
      new Sections(run, page).parameters();
    }
    printEstimates(page);
    printCorrelations(page);
    Page.Table noise = page.table("Noise", "measured", "standard deviation");
    new TreeMap<>(report.getNoiseMap())
        .forEach(
            (name, level) ->
                noise.row(
                    name,
                    Text.number(level, 4) + (hasDeviations(name) ? " times those stated" : "")));
    noise.printAll();
    Page.Table errors =
        page.table("Errors", "experiment", "measured", "rows", "RMSE", "autocorrelation");
    for (Fit fit : result.getFitsList()) {
      for (FittedSeries series : fit.getSeriesList()) {
        errors.row(
            result.getFitsCount() > 1 ? label(fit) : "",
            Text.withUnit(series.getName(), series.getUnit()),
            series.getCount(),
            fit.getRmseOrThrow(series.getName()),
            Math.rint(100 * series.getAutocorrelation()) / 100);
      }
    }
    errors.print();
    if (result.hasObjective()) {
      Page.Table facts = page.table("Solution");
      facts.row("objective", Text.number(result.getObjective(), 10));
      if (report.hasNegativeLogLikelihood()) {
        facts.row("negative log-likelihood", Text.number(report.getNegativeLogLikelihood(), 10));
      }
      if (result.hasEstimation()) {
        facts.row("iterations", report.getIterations());
      }
      if (report.getSegments() > 0) {
        facts.row("shooting", "multiple, " + Text.count(report.getSegments(), "segment"));
      }
      facts.printAll();
    }
  }

  private boolean hasDeviations(String name) {
    return run.problem().getEstimate().getExperimentsList().stream()
        .anyMatch(e -> e.containsDeviations(name));
  }

  private void printEstimates(Page page) {
    String level = Text.number(100 * report.getConfidence()) + "% interval";
    Page.Table table = page.table("Unknowns", "name", "value", "standard error", level, "note");
    for (Estimate estimate : report.getEstimatesList()) {
      boolean sure = estimate.hasStandardError();
      table.row(
          estimate.getName(),
          estimate.getValue(),
          sure ? Text.number(estimate.getStandardError(), 3) : "",
          sure ? interval(estimate) : "",
          note(estimate));
    }
    table.printAll();
  }

  /** With digits enough to tell the ends apart. */
  private static String interval(Estimate estimate) {
    double ratio = Math.abs(estimate.getValue()) / (estimate.getUpper() - estimate.getLower());
    int digits = (int) Math.min(12, 3 + Math.log10(ratio > 1 ? ratio : 1));
    return Text.number(estimate.getLower(), digits)
        + " to "
        + Text.number(estimate.getUpper(), digits);
  }

  private String note(Estimate estimate) {
    List<String> notes = new ArrayList<>();
    if (estimate.getOnBound() != Estimate.Bound.BOUND_UNSPECIFIED) {
      notes.add("at its " + Text.words(estimate.getOnBound()));
    }
    if (report.getAmbiguitiesList().stream()
        .anyMatch(a -> a.containsDirection(estimate.getName()))) {
      notes.add("not determined");
    }
    return String.join(", ", notes);
  }

  private void printCorrelations(Page page) {
    Page.Table table = page.table("Strong correlations", "of", "with", "correlation");
    List<Estimate> estimates = report.getEstimatesList();
    for (int i = 0; i < estimates.size(); i++) {
      for (Estimate other : estimates.subList(i + 1, estimates.size())) {
        double correlation = estimates.get(i).getCorrelationsOrDefault(other.getName(), 0);
        if (Math.abs(correlation) >= STRONG_CORRELATION) {
          table.row(estimates.get(i).getName(), other.getName(), Text.number(correlation, 4));
        }
      }
    }
    table.print();
  }

  private static String label(Fit fit) {
    return fit.getName() + (fit.getValidation() ? " (validation)" : "");
  }

  @Override
  public Figure figure(PlotChoices choices) {
    List<Panel> panels = new ArrayList<>();
    int drawn = 0;
    for (Fit fit : result.getFitsList()) {
      List<FittedSeries> wanted =
          fit.getSeriesList().stream()
              .filter(series -> choices.wants(series.getName()))
              .limit(MOST_SERIES_DRAWN - drawn)
              .toList();
      String remark = result.getFitsCount() > 1 ? ", in experiment " + label(fit) : "";
      for (FittedSeries series : wanted) {
        panels.add(
            Panel.against(run.time(), remark, Text.withUnit(series.getName(), series.getUnit()))
                .curve("measured", Style.POINTS, series.getTimesList(), series.getMeasuredList())
                .curve("model", Style.LINE, series.getTimesList(), series.getFittedList()));
        panels.add(
            Panel.against(run.time(), remark, "residual")
                .curve("", Style.POINTS, series.getTimesList(), series.getResidualsList())
                .height(0.6));
      }
      if (drawn < MOST_SERIES_DRAWN) {
        panels.addAll(inputPanels(fit, remark, choices));
      }
      drawn += wanted.size();
    }
    return Convergence.addedTo(panels, List.of(), run, choices);
  }

  private List<Panel> inputPanels(Fit fit, String remark, PlotChoices choices) {
    DoubleSummaryStatistics span =
        fit.getSeriesList().stream()
            .flatMap(series -> series.getTimesList().stream())
            .mapToDouble(Double::doubleValue)
            .summaryStatistics();
    Map<String, String> units =
        run.outline().getInputsList().stream()
            .collect(Collectors.toMap(Input::getName, Input::getUnit));
    List<Line> lines =
        new TreeMap<>(fit.getInputsMap())
            .entrySet().stream()
                .filter(input -> span.getCount() > 0 && choices.wants(input.getKey()))
                .map(
                    input ->
                        Line.of(
                            input.getKey(),
                            units.getOrDefault(input.getKey(), ""),
                            input.getValue(),
                            span.getMin(),
                            span.getMax()))
                .toList();
    List<Panel> panels = new ArrayList<>();
    for (List<Line> group : Line.inPanels(lines)) {
      Panel panel = Panel.against(run.time(), remark, Line.label(group)).height(0.7);
      Members.thinned(group, Line::name)
          .forEach(line -> panel.curve(line.name(), line.style(), line.x(), line.y()));
      panels.add(panel);
    }
    return panels;
  }

  /** Series share a column of times for as long as they have the same. */
  @Override
  public Sheet sheet() {
    Sheet sheet = new Sheet();
    for (Fit fit : result.getFitsList()) {
      String suffix = result.getFitsCount() > 1 ? " in " + fit.getName() : "";
      List<Double> times = List.of();
      for (FittedSeries series : fit.getSeriesList()) {
        if (!series.getTimesList().equals(times)) {
          sheet.column(
              (times.isEmpty() ? "t" : "t of " + series.getName()) + suffix, series.getTimesList());
          times = series.getTimesList();
        }
        sheet.column(series.getName() + " measured" + suffix, series.getMeasuredList());
        sheet.column(series.getName() + " fitted" + suffix, series.getFittedList());
        sheet.column(series.getName() + " residual" + suffix, series.getResidualsList());
      }
    }
    return sheet;
  }

  @Override
  public Optional<Model> model() {
    return report.hasFittedModel() ? Optional.of(report.getFittedModel()) : Optional.empty();
  }
}
