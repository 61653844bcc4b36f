package dev.saltus.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.saltus.cli.report.Report;
import dev.saltus.cli.report.Run;
import dev.saltus.cli.text.Page;
import dev.saltus.cli.text.StatusLine;
import dev.saltus.v1.Estimation;
import dev.saltus.v1.Iteration;
import dev.saltus.v1.Problem;
import dev.saltus.v1.Result;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import picocli.CommandLine.Help.Ansi;

/** What is left of a call to another server after Ctrl-C. */
class ProgressTest {
  @AutoClose final StatusLine status = new StatusLine(new PrintWriter(Writer.nullWriter()), false);

  private Result bestOf(boolean maximizes, double... objectives) {
    Progress progress = new Progress(null, status, maximizes);
    for (double objective : objectives) {
      progress.hear(
          Iteration.newBuilder().setObjective(objective).putParameters("k", objective / 8).build());
    }
    return progress.bestSoFar().orElseThrow();
  }

  @Test
  void theBestIterateFollowsTheSenseOfTheObjective() {
    assertThat(bestOf(false, 2, 1, 5, 3).getObjective()).isEqualTo(1);
    assertThat(bestOf(true, 2, 1, 5, 3).getObjective()).isEqualTo(5);
  }

  @Test
  void aFitShowsTheUnknownsThatItHadReached() {
    Problem fit = Problem.newBuilder().setEstimate(Estimation.getDefaultInstance()).build();
    StringWriter out = new StringWriter();
    Report.of(new Run(fit, fit.getModel(), bestOf(false, 4, 3), List.of()))
        .print(new Page(new PrintWriter(out), Ansi.OFF));

    assertThat(out.toString()).containsPattern("k +0.375").doesNotContain("iterations");
  }
}
