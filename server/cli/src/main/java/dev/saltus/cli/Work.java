package dev.saltus.cli;

import dev.saltus.cli.report.Run;
import dev.saltus.cli.report.Sheets;
import dev.saltus.cli.text.CsvFile;
import dev.saltus.cli.text.Page;
import dev.saltus.cli.text.StatusLine;
import dev.saltus.cli.text.Text;
import dev.saltus.sdk.Batch;
import dev.saltus.sdk.Problem;
import dev.saltus.sdk.RunOptions;
import dev.saltus.sdk.ServerUnavailableException;
import dev.saltus.sdk.mpc.ClosedLoop;
import dev.saltus.v1.Result;
import java.io.PrintWriter;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** The time between sending a problem and having its result: progress, and stopping early. */
final class Work implements AutoCloseable {
  /** Set by the launcher, since Java cannot tell whether standard error is a terminal. */
  private static final boolean ON_TERMINAL = Boolean.getBoolean("saltus.terminal");

  private final Problem<?> problem;
  private final Session session;
  private final StatusLine status;
  private final Progress progress;
  private final @Nullable CsvFile csv;

  /**
   * Prepares to work.
   *
   * @param page where to print iterations, if anywhere
   * @param csv where to write a simulation's points as they come, if anywhere
   */
  Work(
      Problem<?> problem,
      Session session,
      PrintWriter terminal,
      @Nullable Page page,
      @Nullable CsvFile csv) {
    this.problem = problem;
    this.session = session;
    this.status = new StatusLine(terminal, ON_TERMINAL);
    this.progress = new Progress(page, status, problem.toProto().getOptimize().hasMaximize());
    this.csv = csv;
  }

  Run run(dev.saltus.v1.Model outline) {
    Result result = problem.toProto().hasControl() ? closeLoop() : call();
    progress.flush();
    return new Run(problem.toProto(), outline, result, progress.iterations());
  }

  /** A loop is many short calls, so it can simply end between two of them. */
  private Result closeLoop() {
    try (CtrlC ctrlC = new CtrlC(() -> {})) {
      return ClosedLoop.run(
              session.client(), problem, step -> showTime(step.time()), ctrlC::wasPressed)
          .toProto();
    }
  }

  private Result call() {
    RunOptions options = RunOptions.defaults().onIteration(progress::hear);
    if (session.embedded() == null) {
      options = options.withIterates();
    }
    if (csv != null || ON_TERMINAL) {
      options = options.onBatch(this::hear);
    }
    CtrlC ctrlC = new CtrlC(session::stopEarly);
    try (ctrlC) {
      return session.client().run(problem, options).toProto();
    } catch (CancellationException | ServerUnavailableException ended) {
      if (!ctrlC.wasPressed()) {
        throw ended;
      }
      return progress
          .bestSoFar()
          .orElseThrow(() -> new CancellationException("Stopped before there was a result."));
    }
  }

  private void hear(Batch batch) {
    List<Double> times = batch.toProto().getTrajectory().getTimesList();
    if (!times.isEmpty()) {
      showTime(times.get(times.size() - 1));
    }
    if (csv != null) {
      csv.append(Sheets.of(batch.toProto()));
    }
  }

  private void showTime(double time) {
    status.show("t = " + Text.number(time, 5));
  }

  @Override
  public void close() {
    status.close();
  }
}
