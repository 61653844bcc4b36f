package dev.saltus.cli.report;

import dev.saltus.cli.text.Page;
import dev.saltus.cli.text.Page.Numeral;
import dev.saltus.v1.Result;
import dev.saltus.v1.Trace;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;

/** What {@code --explain} prints: the attempts of a solve, and where its time went. */
public final class Explanation {
  private Explanation() {}

  public static void print(Result result, Page page) {
    if (!result.hasTrace()) {
      page.heading(
          Page.Tone.FAINT, "Only a finished 'optimize' or 'estimate' has attempts to explain.");
      return;
    }
    printAttempts(result.getTrace(), page);
    printPhases(result.getTrace().getPhases(), result.getSeconds(), page);
  }

  private static void printAttempts(Trace trace, Page page) {
    Page.Table table =
        page.table("Attempts", "attempt", "strategy", "iterations", "ms", "objective", "ending");
    for (int i = 0; i < trace.getAttemptsCount(); i++) {
      Trace.Attempt attempt = trace.getAttempts(i);
      table.row(
          i,
          attempt.getStrategy(),
          attempt.getIterations(),
          milliseconds(attempt.getSeconds()),
          attempt.hasObjective() ? new Numeral(attempt.getObjective(), 10) : "",
          attempt
              .getEnding()
              .name()
              .replace("REASON_", "")
              .replace('_', ' ')
              .toLowerCase(Locale.ROOT));
    }
    table.printAll();
    int unlisted = trace.getAttemptCount() - trace.getAttemptsCount();
    if (unlisted > 0) {
      page.paragraph(Page.Tone.FAINT, "... and " + unlisted + " more");
    }
  }

  private static void printPhases(Trace.Phases phases, double total, Page page) {
    Map<String, Double> seconds = new LinkedHashMap<>();
    seconds.put("reading", phases.getReading());
    seconds.put("compiling", phases.getCompiling());
    seconds.put("integrating", phases.getIntegrating());
    seconds.put("Hessians", phases.getHessians());
    seconds.put("subproblems", phases.getSubproblems());
    seconds.put("checking", phases.getChecking());
    // Several threads together can spend more than the whole call took.
    double rest = total - seconds.values().stream().mapToDouble(Double::doubleValue).sum();
    if (rest > 0) {
      seconds.put("the rest", rest);
    }
    Page.Table table = page.table("Time", "phase", "ms");
    seconds.forEach((phase, spent) -> table.row(phase, milliseconds(spent)));
    table.printAll();
  }

  private static Numeral milliseconds(double seconds) {
    return new Numeral(Math.rint(1e4 * seconds) / 10, 9);
  }
}
