package dev.saltus.cli.report;

import dev.saltus.cli.plot.Figure;
import dev.saltus.cli.text.Page;
import dev.saltus.cli.text.Sheet;
import dev.saltus.v1.Model;
import dev.saltus.v1.Problem.TaskCase;
import java.util.Optional;

/**
 * How one kind of result is shown. A result may be partial: a run can end at any point. The
 * termination and the warnings are printed for every kind, after the report.
 */
public interface Report {
  /** The report for a run's task. */
  static Report of(Run run) {
    return switch (run.problem().getTaskCase()) {
      case SIMULATE -> new SimulationReport(run);
      case OPTIMIZE -> new PolicyReport(run);
      case CONTROL -> new LoopSummary(run);
      case GRADIENT -> new GradientReport(run);
      case ESTIMATE -> new FitReport(run);
      case STEADY_STATE -> new RestReport(run);
      case LINEARIZE -> new LinearReport(run);
      case APPROXIMATE -> new PiecesReport(run);
      case TASK_NOT_SET -> throw new IllegalArgumentException("A run has a task.");
    };
  }

  /** Whether a task's report has a {@link #model}. */
  static boolean givesModel(TaskCase task) {
    return task == TaskCase.ESTIMATE || task == TaskCase.LINEARIZE || task == TaskCase.APPROXIMATE;
  }

  void print(Page page);

  /** What {@code --plot} draws. */
  default Figure figure(PlotChoices choices) {
    return Figure.EMPTY;
  }

  /** What {@code --csv} writes. */
  default Sheet sheet() {
    return new Sheet();
  }

  /** What {@code --save-model} writes: the model that the task produced. */
  default Optional<Model> model() {
    return Optional.empty();
  }
}
