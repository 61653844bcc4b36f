package dev.saltus.cli;

import dev.saltus.cli.text.Page;
import dev.saltus.cli.text.Page.Tone;
import dev.saltus.cli.text.StatusLine;
import dev.saltus.cli.text.Text;
import dev.saltus.v1.Iteration;
import dev.saltus.v1.PenaltyRound;
import dev.saltus.v1.Result;
import dev.saltus.v1.SearchProgress;
import dev.saltus.v1.Termination;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Prints an optimiser's iterations as they arrive, and remembers them. */
final class Progress {
  private static final int ALWAYS_PRINTED = 30;
  private static final long PAUSE_NANOS = 1_000_000_000;
  private static final int MOST_KEPT = 100_000;
  private static final double FEASIBLE = 1e-6;
  private static final String ROW = "  %9s %16s %11s %11s %9s   %s";

  private final @Nullable Page page;
  private final StatusLine status;
  private final boolean maximizes;
  private final List<Iteration> iterations = new ArrayList<>();
  private @Nullable Iteration best;
  private @Nullable Iteration unprinted;
  private long printedAt;
  private boolean headed;
  private int printedAttempt;

  /** Without a page, only the status line shows them. */
  Progress(@Nullable Page page, StatusLine status, boolean maximizes) {
    this.page = page;
    this.status = status;
    this.maximizes = maximizes;
  }

  void hear(Iteration iteration) {
    // A search reports its best plan so far, if it has one.
    if (iteration.hasSearch()
        ? iteration.getSearch().hasIncumbent()
        : best == null || isBetter(iteration, best)) {
      best = iteration;
    }
    if (iterations.size() < MOST_KEPT) {
      iterations.add(iteration.toBuilder().clearControls().clearParameters().build());
    }
    status.show(
        iteration.hasSearch()
            ? describe(iteration.getSearch())
            : "iteration "
                + iteration.getNumber()
                + ", objective "
                + Text.number(iteration.getObjective()));
    unprinted = iteration;
    if (iterations.size() <= ALWAYS_PRINTED
        || iteration.hasPenaltyRound()
        || System.nanoTime() - printedAt > PAUSE_NANOS) {
      flush();
    }
  }

  /** Prints the latest iteration, if it was passed over. */
  void flush() {
    Iteration latest = unprinted;
    Page out = page;
    if (latest != null && out != null) {
      status.above(() -> print(out, latest));
      printedAt = System.nanoTime();
    }
    unprinted = null;
  }

  private void print(Page out, Iteration iteration) {
    if (iteration.hasSearch()) {
      if (iterations.size() == 1) {
        out.line(Tone.PLAIN, "");
      }
      out.line(Tone.PLAIN, "  " + describe(iteration.getSearch()));
      return;
    }
    if (!headed) {
      headed = true;
      out.heading(
          Tone.FAINT,
          ROW.formatted("iteration", "objective", "violation", "optimality", "step", ""));
    }
    if (iteration.getAttempt() != printedAttempt) {
      printedAttempt = iteration.getAttempt();
      out.line(Tone.FAINT, "  attempt " + printedAttempt + ": " + iteration.getStrategy());
    }
    out.line(
        Tone.PLAIN,
        ROW.formatted(
            iteration.getNumber(),
            Text.number(iteration.getObjective(), 9),
            Text.magnitude(iteration.getViolation()),
            Text.magnitude(iteration.getOptimality()),
            Text.magnitude(iteration.getStep()),
            note(iteration)));
  }

  private static String describe(SearchProgress search) {
    List<String> parts = new ArrayList<>();
    parts.add(
        search.getStarts() > 0 ? "start " + search.getStarts() : "nodes " + search.getNodes());
    if (search.hasIncumbent()) {
      parts.add("best " + Text.number(search.getIncumbent()));
    }
    if (search.hasBound()) {
      parts.add("bound " + (search.getBoundProven() ? "" : "~") + Text.number(search.getBound()));
    }
    if (search.hasGap()) {
      parts.add("gap " + Text.percent(search.getGap()));
    }
    return String.join("   ", parts);
  }

  private static String note(Iteration iteration) {
    if (iteration.hasPenaltyRound()) {
      PenaltyRound round = iteration.getPenaltyRound();
      return "round ends: rho %s, epsilon %s, violation %s"
          .formatted(
              Text.number(round.getRho()),
              Text.magnitude(round.getEpsilon()),
              Text.magnitude(round.getViolation()));
    }
    return iteration.hasSmoothing() ? "smoothing " + Text.number(iteration.getSmoothing(), 3) : "";
  }

  List<Iteration> iterations() {
    return iterations;
  }

  /** What is left of a call that was cancelled: its best iterate, which nothing has checked. */
  Optional<Result> bestSoFar() {
    if (best == null) {
      return Optional.empty();
    }
    String detail =
        "Stopped by the user. This is the best point received"
            + (best.hasSearch()
                ? ""
                : ", with a scaled violation of " + Text.magnitude(best.getViolation()))
            + "; the server has not checked it.";
    return Optional.of(
        Result.newBuilder()
            .setTermination(
                Termination.newBuilder()
                    .setReason(Termination.Reason.REASON_TIME_LIMIT)
                    .setDetail(detail))
            .setObjective(best.getObjective())
            .setControls(best.getControls())
            .putAllParameters(best.getParametersMap())
            .build());
  }

  private boolean isBetter(Iteration next, Iteration than) {
    if (Math.max(next.getViolation(), than.getViolation()) > FEASIBLE) {
      return next.getViolation() <= than.getViolation();
    }
    return maximizes
        ? next.getObjective() >= than.getObjective()
        : next.getObjective() <= than.getObjective();
  }
}
