package dev.saltus.cli.report;

import dev.saltus.cli.plot.Figure;
import dev.saltus.cli.text.Page;
import dev.saltus.cli.text.Sheet;
import dev.saltus.cli.text.Text;
import dev.saltus.v1.LoopReport;
import dev.saltus.v1.MissedSample;
import dev.saltus.v1.Result;
import dev.saltus.v1.Series;
import dev.saltus.v1.Study;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** A closed loop: the inputs that were applied, what the plant did, and how the samples went. */
final class LoopSummary implements Report {
  private final Run run;
  private final Result result;
  private final LoopReport loop;

  LoopSummary(Run run) {
    this.run = run;
    this.result = run.result();
    this.loop = result.getLoop();
  }

  @Override
  public void print(Page page) {
    new Sections(run, page).controls("Inputs").events().modes().finalState();
    printEstimates(page);
    Page.Table missed = page.table("Samples with no usable answer", "time", "why");
    for (MissedSample sample : loop.getMissedList()) {
      missed.row(sample.getTime(), sample.getDetail());
    }
    missed.print();
    printFacts(page);
    if (loop.hasStudy()) {
      printStudy(page, loop.getStudy());
    }
  }

  private static void printStudy(Page page, Study study) {
    Page.Table limits =
        page.table("Limits that runs broke", "constraint", "share of runs", "by at most");
    study
        .getLimitsList()
        .forEach(
            limit ->
                limits.row(
                    limit.getConstraint(), Text.percent(limit.getShare()), limit.getAmount()));
    limits.print();
    DoubleSummaryStatistics objectives =
        study.getRunsList().stream().mapToDouble(Study.Run::getObjective).summaryStatistics();
    Study.Run shown = study.getRuns(study.getShown());
    Page.Table facts = page.table("Study");
    facts.row("runs", study.getRunsCount());
    facts.row(
        "that broke a limit",
        study.getRunsList().stream().filter(one -> one.getViolationsCount() > 0).count());
    facts.row("that failed", study.getRunsList().stream().filter(one -> !one.getUsable()).count());
    facts.row(
        "objective",
        "mean %s, from %s to %s"
            .formatted(
                Text.number(objectives.getAverage()),
                Text.number(objectives.getMin()),
                Text.number(objectives.getMax())));
    facts.row(
        "shown above",
        "seed "
            + Integer.toUnsignedString(shown.getSeed())
            + new TreeMap<>(shown.getDrawnMap())
                .entrySet().stream()
                    .map(drawn -> ", " + drawn.getKey() + " " + Text.number(drawn.getValue()))
                    .collect(Collectors.joining()));
    facts.printAll();
  }

  private void printEstimates(Page page) {
    int last = loop.getEstimates().getTimesCount() - 1;
    if (last < 0) {
      return;
    }
    String first = "t = " + Text.number(loop.getEstimates().getTimes(0));
    Page.Table table =
        page.table(
            "Estimates", "", first, "t = " + Text.number(loop.getEstimates().getTimes(last)), "");
    for (Series series : loop.getEstimates().getSeriesList()) {
      table.row(series.getName(), series.getValues(0), series.getValues(last), series.getUnit());
    }
    table.print();
  }

  private void printFacts(Page page) {
    Page.Table facts = page.table("Closed loop");
    facts.row("objective", Text.number(result.getObjective(), 10));
    facts.row("samples", loop.getSamples());
    facts.row("converged", loop.getConverged());
    for (var count :
        List.of(
            Map.entry("recovering", loop.getRecovering()),
            Map.entry("least violation", loop.getLeastViolation()),
            Map.entry("cold starts", loop.getColdStarts()),
            Map.entry("from the last plan", loop.getFromLastPlan()),
            Map.entry("from the safe inputs", loop.getFromSafeInputs()))) {
      if (count.getValue() > 0) {
        facts.row(count.getKey(), count.getValue());
      }
    }
    facts.row("iterations", result.getOptimization().getIterations());
    facts.row(
        "time a sample",
        "median %s, 99th percentile %s, longest %s"
            .formatted(
                Text.seconds(loop.getMedianLatency()),
                Text.seconds(loop.getP99Latency()),
                Text.seconds(loop.getMaxLatency())));
    facts.printAll();
  }

  @Override
  public Figure figure(PlotChoices choices) {
    return new PolicyReport(run).figure(choices);
  }

  @Override
  public Sheet sheet() {
    Sheet sheet = new PolicyReport(run).sheet();
    Sheets.addSampled(sheet, loop.getSignals(), name -> name, true);
    Sheets.addSampled(sheet, loop.getDisturbances(), name -> name + Companions.TRUE, true);
    Sheets.addSampled(sheet, loop.getMeasurements(), name -> name + Companions.MEASURED, false);
    Sheets.addSampled(sheet, loop.getEstimates(), name -> name + Companions.ESTIMATED, false);
    return sheet;
  }
}
