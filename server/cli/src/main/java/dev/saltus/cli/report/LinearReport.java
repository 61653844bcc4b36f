package dev.saltus.cli.report;

import dev.saltus.cli.text.Page;
import dev.saltus.cli.text.Text;
import dev.saltus.v1.AffineDynamics;
import dev.saltus.v1.AffineOutputs;
import dev.saltus.v1.Eigenvalue;
import dev.saltus.v1.LinearizationReport;
import dev.saltus.v1.Matrix;
import dev.saltus.v1.Stability;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A linearisation: its point and matrices, and how it follows the original. */
final class LinearReport extends AffineReport {
  private static final int MOST_COLUMNS = 12;

  private final LinearizationReport report;

  LinearReport(Run run) {
    super(
        run,
        run.result().getLinearization().getModel(),
        run.result().getLinearization().getComparison());
    this.report = run.result().getLinearization();
  }

  @Override
  public void print(Page page) {
    if (!report.hasModel()) {
      return;
    }
    Page.Table point = page.table("Point", "name", "value");
    variables().forEach(name -> point.row(name, report.getPointOrThrow(name)));
    point.print();
    if (report.hasContinuous()) {
      printDynamics(page, "Derivatives: A x + B u + c", report.getContinuous());
    }
    if (report.hasDiscrete()) {
      String period = Text.number(report.getModel().getSamplePeriod());
      printDynamics(page, "Next values, " + period + " later: A x + B u + c", report.getDiscrete());
    }
    AffineOutputs outputs = report.getOutputs();
    printRows(
        page,
        "Outputs: C x + D u + g",
        outputs.getNamesList(),
        outputs.getC(),
        outputs.getD(),
        outputs.getGList());
    AffineDynamics own = report.hasContinuous() ? report.getContinuous() : report.getDiscrete();
    printSpectrum(page, report.getStability(), own.getEigenvaluesList());
    printErrors(page);
  }

  private List<String> variables() {
    return Stream.concat(report.getStatesList().stream(), report.getInputsList().stream()).toList();
  }

  private void printDynamics(Page page, String title, AffineDynamics laws) {
    printRows(page, title, report.getStatesList(), laws.getA(), laws.getB(), laws.getCList());
  }

  private void printRows(
      Page page,
      String title,
      List<String> names,
      Matrix byState,
      Matrix byInput,
      List<Double> offsets) {
    if (variables().size() > MOST_COLUMNS) {
      page.heading(title);
      page.paragraph(Page.Tone.FAINT, "Too wide to show; --json has the matrices.");
      return;
    }
    List<String> headers = new ArrayList<>(List.of(""));
    headers.addAll(variables());
    headers.add("constant");
    Page.Table table = page.table(title, headers.toArray(String[]::new));
    for (int i = 0; i < names.size(); i++) {
      List<Object> row = new ArrayList<>(List.of(names.get(i)));
      row.addAll(byState.getRows(i).getValuesList());
      row.addAll(byInput.getRows(i).getValuesList());
      row.add(offsets.get(i));
      table.row(row.toArray());
    }
    table.print();
  }

  static void printSpectrum(Page page, Stability stability, List<Eigenvalue> eigenvalues) {
    Page.Table table = page.table("Eigenvalues: " + Text.words(stability), "real", "imaginary");
    for (Eigenvalue value : eigenvalues) {
      table.row(value.getReal(), value.getImaginary() == 0 ? "" : value.getImaginary());
    }
    table.print();
  }
}
