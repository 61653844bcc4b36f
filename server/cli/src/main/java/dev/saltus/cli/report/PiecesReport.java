package dev.saltus.cli.report;

import dev.saltus.cli.text.Page;
import dev.saltus.cli.text.Text;
import dev.saltus.v1.AffinePiece;
import dev.saltus.v1.ApproximationReport;
import dev.saltus.v1.Model;
import dev.saltus.v1.Range;
import java.util.List;
import java.util.TreeMap;
import java.util.TreeSet;

/** An approximation by affine pieces: its partition, and how it follows the original. */
final class PiecesReport extends AffineReport {
  private final ApproximationReport report;

  PiecesReport(Run run) {
    super(
        run,
        run.result().getApproximation().getModel(),
        run.result().getApproximation().getComparison());
    this.report = run.result().getApproximation();
  }

  @Override
  public void print(Page page) {
    if (!report.hasModel()) {
      return;
    }
    Model model = report.getModel();
    List<AffinePiece> pieces = model.getPiecewiseAffine().getPiecesList();
    Page.Table facts =
        page.table("Approximation").row("pieces", pieces.size()).row("cells", report.getCells());
    facts.row(
        "time",
        model.hasSamplePeriod()
            ? "discrete, every " + Text.number(model.getSamplePeriod())
            : "continuous");
    if (report.getUnpartitionedCount() > 0) {
      facts.row(
          "not linear in, but without an axis", String.join(", ", report.getUnpartitionedList()));
    }
    facts.printAll();

    Page.Table axes = page.table("Partition", "", "from", "to", "distinct ranges");
    for (String name : new TreeSet<>(pieces.get(0).getRangesMap().keySet())) {
      List<Range> ranges =
          pieces.stream().map(piece -> piece.getRangesOrThrow(name)).distinct().toList();
      axes.row(
          name,
          ranges.stream().mapToDouble(Range::getMin).min().orElseThrow(),
          ranges.stream().mapToDouble(Range::getMax).max().orElseThrow(),
          ranges.size());
    }
    axes.print();

    Page.Table rates = page.table("Errors of the pieces' right-hand sides", "state", "greatest");
    new TreeMap<>(report.getRateErrorsMap()).forEach(rates::row);
    rates.print();
    printErrors(page);
  }
}
