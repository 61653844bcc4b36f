package dev.saltus.cli.report;

import dev.saltus.cli.plot.Figure;
import dev.saltus.cli.text.Page;
import dev.saltus.cli.text.Sheet;
import dev.saltus.v1.Result;
import dev.saltus.v1.Sensitivity;
import dev.saltus.v1.SmoothingError;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A simulation: what switched, where it ended, and its derivatives. */
final class SimulationReport implements Report {
  private static final int MOST_COLUMNS = 6;

  private final Run run;
  private final Result result;

  SimulationReport(Run run) {
    this.run = run;
    this.result = run.result();
  }

  @Override
  public void print(Page page) {
    new Sections(run, page).events().modes().finalState();
    printSensitivities(page);
    printSmoothingError(page);
  }

  private void printSensitivities(Page page) {
    List<String> targets =
        result.getSensitivitiesList().stream().map(Sensitivity::getTo).distinct().toList();
    for (int from = 0; from < targets.size(); from += MOST_COLUMNS) {
      List<String> columns = targets.subList(from, Math.min(targets.size(), from + MOST_COLUMNS));
      Map<String, Object[]> rows = new LinkedHashMap<>();
      for (Sensitivity entry : result.getSensitivitiesList()) {
        int column = columns.indexOf(entry.getTo());
        if (column >= 0) {
          rows.computeIfAbsent(entry.getOf(), of -> emptyRow(of, columns))[column + 1] =
              entry.getValue();
        }
      }
      List<String> headers = new ArrayList<>(List.of(""));
      columns.forEach(name -> headers.add("by " + name));
      Page.Table table = page.table("Derivatives at the end", headers.toArray(String[]::new));
      rows.values().forEach(table::row);
      table.print();
    }
  }

  private static Object[] emptyRow(String name, List<String> columns) {
    Object[] row = new Object[columns.size() + 1];
    Arrays.fill(row, "");
    row[0] = name;
    return row;
  }

  private void printSmoothingError(Page page) {
    SmoothingError error = result.getSmoothingError();
    Page.Table table = page.table("Error of smoothing", "", "greatest", "at the end");
    new TreeMap<>(error.getPeakMap())
        .forEach((name, peak) -> table.row(name, peak, error.getAtEndOrDefault(name, Double.NaN)));
    table.print();
    if (error.getExactSwitchesCount() > 0) {
      page.paragraph(
          Page.Tone.PLAIN, "Left exact: " + String.join("; ", error.getExactSwitchesList()));
    }
  }

  @Override
  public Figure figure(PlotChoices choices) {
    return new Figure(new TimePanels(run, choices).all(), new PhasePlane(choices).panels(run));
  }

  @Override
  public Sheet sheet() {
    return Sheets.of(result.getTrajectory());
  }
}
