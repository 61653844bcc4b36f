package dev.saltus.service.message;

import static dev.saltus.service.message.Fields.count;

import dev.saltus.engine.control.ControlProblem;
import dev.saltus.engine.control.Plan;
import dev.saltus.engine.search.Answer;
import dev.saltus.engine.search.Outcome;
import dev.saltus.engine.search.SearchListener;
import dev.saltus.engine.search.Standing;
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
  public static SearchReport report(ControlProblem problem, Answer answer) {
    SolutionWriter plans = new SolutionWriter(problem, problem.plant().startTime());
    SearchReport.Builder report =
        report(problem, answer.standing(), answer.relaxedObjective())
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
  public static SearchReport report(ControlProblem problem, Outcome outcome) {
    return report(problem, outcome.standing(), outcome.relaxedObjective())
        .setProvenOptimal(outcome.isProvenOptimal())
        .setProvenInfeasible(outcome.isProvenInfeasible())
        .build();
  }

  private static SearchReport.Builder report(
      ControlProblem problem, Standing standing, double relaxed) {
    SearchReport.Builder report =
        SearchReport.newBuilder().setProgress(progress(problem, standing));
    return Double.isFinite(relaxed)
        ? report.setRelaxedObjective(problem.asWritten(relaxed))
        : report;
  }

  private static SearchProgress progress(ControlProblem problem, Standing standing) {
    SearchProgress.Builder progress =
        SearchProgress.newBuilder().setNodes(standing.nodes()).setStarts(standing.starts());
    if (Double.isFinite(standing.incumbent())) {
      progress.setIncumbent(problem.asWritten(standing.incumbent()));
    }
    if (Double.isFinite(standing.bound())) {
      progress
          .setBound(problem.asWritten(standing.bound()))
          .setBoundProven(standing.boundIsProven());
    }
    if (Double.isFinite(standing.gap())) {
      progress.setGap(standing.gap());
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
      public void stands(Standing standing, Supplier<Plan> incumbent) {
        int number = reports++;
        if (number % every != 0) {
          return;
        }
        SearchProgress progress = progress(problem, standing);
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
