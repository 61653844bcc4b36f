package dev.saltus.cli.report;

import dev.saltus.cli.plot.Figure;
import dev.saltus.cli.text.Page;
import dev.saltus.cli.text.Sheet;
import dev.saltus.cli.text.Text;
import dev.saltus.v1.LoopReport;
import dev.saltus.v1.MissedSample;
import dev.saltus.v1.Result;
import dev.saltus.v1.Series;
import java.util.List;
import java.util.Map;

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
    return new PolicyReport(run).sheet();
  }
}
