package dev.saltus.cli.report;

import dev.saltus.cli.plot.Figure;
import dev.saltus.cli.plot.Panel;
import dev.saltus.cli.text.Page;
import dev.saltus.cli.text.Sheet;
import dev.saltus.cli.text.Text;
import dev.saltus.v1.FunctionalGradient;
import dev.saltus.v1.Series;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;

/** A gradient: each functional's value and derivatives. */
final class GradientReport implements Report {
  private final Run run;
  private final List<FunctionalGradient> gradients;
  private final List<Double> nodes;

  GradientReport(Run run) {
    this.run = run;
    this.gradients = run.result().getGradientsList();
    this.nodes = run.problem().getGradient().getControls().getTimesList();
  }

  @Override
  public void print(Page page) {
    new Sections(run, page).events();
    for (FunctionalGradient gradient : gradients) {
      page.heading(gradient.getName() + " = " + Text.number(gradient.getValue(), 10));
      printByInterval(page, gradient);
      Page.Table table = page.table("", "by", "derivative");
      new TreeMap<>(gradient.getByParametersMap()).forEach(table::row);
      new TreeMap<>(gradient.getByInitialStateMap())
          .forEach((name, value) -> table.row("initial " + name, value));
      table.print();
    }
  }

  private void printByInterval(Page page, FunctionalGradient gradient) {
    List<String> headers = new ArrayList<>(List.of("from", "to", "by length"));
    gradient.getByControlsList().forEach(series -> headers.add("by " + series.getName()));
    Page.Table table = page.table("", headers.toArray(String[]::new));
    for (int k = 0; k < gradient.getByIntervalLengthsCount(); k++) {
      List<Object> row = new ArrayList<>(nodes.subList(k, k + 2));
      row.add(gradient.getByIntervalLengths(k));
      for (Series series : gradient.getByControlsList()) {
        row.add(series.getValues(k));
      }
      table.row(row.toArray());
    }
    table.print();
  }

  @Override
  public Figure figure(PlotChoices choices) {
    List<Panel> panels = new ArrayList<>();
    for (FunctionalGradient gradient : gradients) {
      Panel panel = new Panel("time from the start", "derivative");
      for (Series series : gradient.getByControlsList()) {
        String label = gradient.getName() + " by " + series.getName();
        panel.curve(label, Panel.Style.STEPS, nodes, series.getValuesList());
      }
      if (gradient.getByControlsCount() > 0) {
        panels.add(panel);
      }
    }
    return new Figure(panels, List.of());
  }

  @Override
  public Sheet sheet() {
    Sheet sheet = new Sheet();
    if (!gradients.isEmpty()) {
      sheet.column("t", nodes.subList(0, nodes.size() - 1));
    }
    for (FunctionalGradient gradient : gradients) {
      String prefix = "d " + gradient.getName() + " / d ";
      gradient
          .getByControlsList()
          .forEach(s -> sheet.column(prefix + s.getName(), s.getValuesList()));
      sheet.column(prefix + "length", gradient.getByIntervalLengthsList());
    }
    return sheet;
  }
}
