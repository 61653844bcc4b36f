package dev.saltus.service.message.control;

import static dev.saltus.service.message.Fields.count;

import dev.saltus.engine.ocp.discrete.DiscreteOutcome;
import dev.saltus.engine.ocp.discrete.SearchBounds;
import dev.saltus.engine.ocp.discrete.SearchListener;
import dev.saltus.engine.ocp.multistart.SearchResult;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.v1.Iteration;
import dev.saltus.v1.IterationFilter;
import dev.saltus.v1.Optimum;
import dev.saltus.v1.SearchProgress;
import dev.saltus.v1.SearchReport;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Writes the progress and the report of a search, with objectives in the sense the user gave. */
public final class SearchWriter {
  private SearchWriter() {}

  /** The report of a checked search. */
  public static SearchReport report(ControlProblem problem, SearchResult answer) {
    SolutionWriter plans = new SolutionWriter(problem, problem.plant().startTime());
    SearchReport.Builder report =
        report(problem, answer.bounds(), answer.relaxedObjective())
            .setProvenOptimal(answer.isProvenOptimal())
            .setProvenInfeasible(answer.isProvenInfeasible())
            .setFailedStarts(answer.failedStarts());
    answer
        .optima()
        .forEach(
            optimum ->
                report.addOptima(
                    Optimum.newBuilder()
                        .setObjective(problem.asWritten(optimum.objective()))
                        .setStarts(optimum.starts())
                        .setControls(plans.controls(optimum.plan()))
                        .putAllParameters(plans.unknowns(optimum.plan()))));
    return report.build();
  }

  /** The report of a discrete search that no replay has checked. */
  public static SearchReport report(ControlProblem problem, DiscreteOutcome outcome) {
    return report(problem, outcome.bounds(), outcome.relaxedObjective())
        .setProvenOptimal(outcome.isProvenOptimal())
        .setProvenInfeasible(outcome.isProvenInfeasible())
        .build();
  }

  private static SearchReport.Builder report(
      ControlProblem problem, SearchBounds bounds, double relaxed) {
    SearchReport.Builder report = SearchReport.newBuilder().setProgress(progress(problem, bounds));
    return Double.isFinite(relaxed)
        ? report.setRelaxedObjective(problem.asWritten(relaxed))
        : report;
  }

  private static SearchProgress progress(ControlProblem problem, SearchBounds bounds) {
    SearchProgress.Builder progress =
        SearchProgress.newBuilder().setNodes(bounds.nodes()).setStarts(bounds.starts());
    if (Double.isFinite(bounds.incumbent())) {
      progress.setIncumbent(problem.asWritten(bounds.incumbent()));
    }
    if (Double.isFinite(bounds.bound())) {
      progress.setBound(problem.asWritten(bounds.bound())).setBoundProven(bounds.boundIsProven());
    }
    if (Double.isFinite(bounds.gap())) {
      progress.setGap(bounds.gap());
    }
    return progress.build();
  }

  /** A listener that sends the reports that a filter asks for. */
  public static SearchListener listener(
      ControlProblem problem, IterationFilter filter, Consumer<Iteration> sink) {
    SolutionWriter plans = new SolutionWriter(problem, problem.plant().startTime());
    int every = Math.max(1, count(filter.getEvery()));
    return new SearchListener() {
      private int reports;

      @Override
      public void progressed(SearchBounds bounds, Supplier<Plan> incumbent) {
        int number = reports++;
        if (number % every != 0) {
          return;
        }
        SearchProgress progress = progress(problem, bounds);
        Iteration.Builder message =
            Iteration.newBuilder()
                .setNumber(number)
                .setObjective(progress.getIncumbent())
                .setSearch(progress);
        if (filter.getWithIterate() && progress.hasIncumbent()) {
          Plan plan = incumbent.get();
          message.setControls(plans.controls(plan)).putAllParameters(plans.unknowns(plan));
        }
        sink.accept(message.build());
      }
    };
  }
}
