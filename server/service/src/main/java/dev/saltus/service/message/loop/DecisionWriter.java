package dev.saltus.service.message.loop;

import com.google.protobuf.UnsafeByteOperations;
import dev.saltus.engine.hybrid.Occurrence;
import dev.saltus.engine.model.Event;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.mpc.Controller;
import dev.saltus.engine.mpc.Decision;
import dev.saltus.engine.mpc.Sample;
import dev.saltus.engine.ocp.discrete.DiscreteOutcome;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.ScenarioTree;
import dev.saltus.engine.ocp.verify.Assessment;
import dev.saltus.engine.ocp.verify.Violation;
import dev.saltus.engine.run.Termination;
import dev.saltus.engine.run.Termination.Reason;
import dev.saltus.engine.run.Words;
import dev.saltus.engine.simulation.Run;
import dev.saltus.service.message.Pasts;
import dev.saltus.service.message.ResultWriter;
import dev.saltus.service.message.control.SearchWriter;
import dev.saltus.service.message.control.SolutionWriter;
import dev.saltus.v1.OptimizationReport;
import dev.saltus.v1.Result;
import dev.saltus.v1.StepResponse;
import java.util.List;

/** Writes the answer to a step. */
public final class DecisionWriter {
  private DecisionWriter() {}

  public static StepResponse.Builder decided(
      Controller.Design design, Controller.Answer answer, long startNanos) {
    Decision decision = answer.decision();
    ControlProblem problem = design.problem();
    SolutionWriter plans = new SolutionWriter(problem, decision.time());
    boolean feasible =
        decision.status() == Decision.Status.CONVERGED
            || decision.status() == Decision.Status.FEASIBLE;
    Result.Builder result =
        ResultWriter.begin(decision.termination(), startNanos)
            .addAllWarnings(answer.warnings())
            .setControls(plans.controls(decision.plan()))
            .putAllParameters(plans.unknowns(decision.plan()))
            .setOptimization(
                report(decision.violations())
                    .setFeasible(feasible)
                    .setIterations(decision.iterations()));
    SolutionWriter.addEvidence(result.getOptimizationBuilder(), decision.evidence());
    DiscreteOutcome search = decision.search();
    if (search != null) {
      result.getOptimizationBuilder().setSearch(SearchWriter.report(problem, search));
    }
    if (decision.plan().states != null) {
      result.setTrajectory(
          ResultWriter.trajectory(decision.plan().states(problem, decision.time())));
    }
    Assessment assessment = decision.assessment();
    if (assessment != null && Double.isFinite(assessment.objective())) {
      result.setObjective(problem.asWritten(assessment.objective()));
    }
    ScenarioTree tree = design.tree();
    if (tree != null) {
      result.addAllScenarios(plans.scenarios(tree, decision.plan(), assessment, false));
    }
    StepResponse.Builder response =
        StepResponse.newBuilder()
            .setStatus(StepResponse.Status.valueOf("STATUS_" + decision.status()))
            .setResult(result)
            .setWarmStart(UnsafeByteOperations.unsafeWrap(decision.warmStart()))
            .setColdStart(decision.coldStart())
            .putAllPast(Pasts.write(decision.past()));
    Sample predicted = answer.predicted();
    if (predicted != null) {
      response
          .getPredictedBuilder()
          .setTime(predicted.time())
          .putAllStates(predicted.state())
          .setMode(predicted.mode());
    }
    response.putAllSignals(answer.signals());
    return decision.termination().usable()
        ? response.putAllInputs(decision.inputs())
        : response.putAllFallbackInputs(decision.inputs());
  }

  /** The answer to a request that gave its inputs. Breaking a constraint does not spoil a run. */
  public static StepResponse.Builder followed(
      ControlProblem problem, Assessment assessment, long startNanos) {
    Termination failure = assessment.failure();
    Termination termination = failure != null ? failure : endOf(assessment.run(), problem.plant());
    List<Violation> broken =
        assessment.violations().stream().filter(Violation::exceedsTolerance).toList();
    Result.Builder result =
        ResultWriter.begin(termination, startNanos)
            .setOptimization(report(broken).setFeasible(assessment.isFeasible()));
    if (termination.usable()) {
      result.setObjective(problem.asWritten(assessment.objective()));
    }
    return StepResponse.newBuilder()
        .setStatus(
            assessment.isFeasible()
                ? StepResponse.Status.STATUS_FEASIBLE
                : StepResponse.Status.STATUS_UNUSABLE)
        .setResult(ResultWriter.addRun(result, assessment.run(), List.of()));
  }

  private static Termination endOf(Run run, Plant plant) {
    String time = " t = " + Words.number(run.finalTime()) + ".";
    return plant.events().stream()
        .filter(event -> event.effect() == Event.Effect.STOP)
        .map(Event::name)
        .filter(name -> run.events().stream().anyMatch(seen -> isEvent(seen, name)))
        .findFirst()
        .map(
            name ->
                Termination.success(
                    Reason.STOPPED_BY_EVENT,
                    "The event " + Words.quote(name) + " ended the run at" + time))
        .orElse(Termination.success(Reason.COMPLETED, "Followed the inputs to" + time));
  }

  private static boolean isEvent(Occurrence seen, String name) {
    return seen.kind() == Occurrence.Kind.EVENT && seen.what().equals(name);
  }

  private static OptimizationReport.Builder report(List<Violation> broken) {
    OptimizationReport.Builder report = OptimizationReport.newBuilder();
    broken.forEach(violation -> report.addViolations(SolutionWriter.violation(violation)));
    broken.stream()
        .filter(violation -> !violation.soft())
        .findFirst()
        .ifPresent(worst -> report.setWorstViolation(SolutionWriter.violation(worst)));
    return report;
  }
}
