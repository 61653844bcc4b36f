package dev.saltus.service.message.control;

import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Phase;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.ScenarioTree;
import dev.saltus.engine.ocp.strategy.PenaltyRound;
import dev.saltus.engine.ocp.strategy.Solution;
import dev.saltus.engine.ocp.verify.Assessment;
import dev.saltus.engine.ocp.verify.ConstraintMultipliers;
import dev.saltus.engine.ocp.verify.Evidence;
import dev.saltus.engine.ocp.verify.Verdict;
import dev.saltus.engine.ocp.verify.Violation;
import dev.saltus.engine.simulation.Series;
import dev.saltus.service.message.ResultWriter;
import dev.saltus.v1.Evidence.Grounds;
import dev.saltus.v1.ExactCheck;
import dev.saltus.v1.Multiplier;
import dev.saltus.v1.OptimizationReport;
import dev.saltus.v1.Result;
import dev.saltus.v1.ScenarioPlan;
import dev.saltus.v1.Trajectory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes the answer to an optimal control problem, with objectives in the sense the user gave. */
public final class SolutionWriter {
  /** The runs of more scenarios would make a result too large to send. */
  private static final int MOST_WHOLE_RUNS = 32;

  private final ControlProblem problem;
  private final double startTime;

  public SolutionWriter(ControlProblem problem, double startTime) {
    this.problem = problem;
    this.startTime = startTime;
  }

  /** The whole result. See {@link ResultWriter#begin}. */
  public Result.Builder result(Solution solution, long startNanos) {
    Assessment assessment = solution.assessment();
    Result.Builder result =
        ResultWriter.begin(solution.termination(), startNanos)
            .addAllWarnings(problem.plant().warnings())
            .addAllWarnings(solution.warnings())
            .setControls(controls(solution.plan()))
            .putAllParameters(unknowns(solution.plan()))
            .setOptimization(report(solution));
    if (Double.isFinite(assessment.objective())) {
      result.setObjective(problem.asWritten(assessment.objective()));
    }
    return ResultWriter.addRun(result, assessment.run(), List.of());
  }

  /**
   * The plan in each scenario.
   *
   * @param assessment null for a plan that was not simulated
   * @param withRuns whether whole runs are wanted, and not only the states at the nodes
   */
  public List<ScenarioPlan> scenarios(
      ScenarioTree tree, Plan plan, @Nullable Assessment assessment, boolean withRuns) {
    List<ScenarioPlan> all = new ArrayList<>();
    for (int s = 0; s < tree.scenarios(); s++) {
      Plan own = plan.scenario(s);
      ScenarioPlan.Builder message =
          ScenarioPlan.newBuilder()
              .setName(tree.name(s))
              .setWeight(tree.weight(s))
              .setControls(controls(own));
      Assessment replayed = assessment == null ? null : assessment.scenario(s);
      if (replayed != null && withRuns && tree.scenarios() <= MOST_WHOLE_RUNS) {
        message.setTrajectory(ResultWriter.trajectory(replayed.run().trajectory()));
        replayed
            .run()
            .events()
            .forEach(event -> message.addEvents(ResultWriter.occurrence(event, List.of())));
      } else if (own.states != null) {
        message.setTrajectory(ResultWriter.trajectory(own.states(problem, startTime)));
      }
      if (replayed != null && Double.isFinite(replayed.objective())) {
        message.setObjective(problem.asWritten(replayed.objective()));
        replayed.violations().stream()
            .filter(Violation::exceedsTolerance)
            .forEach(broken -> message.addViolations(violation(broken)));
      }
      all.add(message.build());
    }
    return all;
  }

  void addExactCheck(Result.Builder result, Assessment exact) {
    ExactCheck.Builder check =
        result.getOptimizationBuilder().getExactModelBuilder().setFeasible(exact.isFeasible());
    if (Double.isFinite(exact.objective())) {
      check.setObjective(problem.asWritten(exact.objective()));
    }
    exact.violations().stream()
        .filter(Violation::exceedsTolerance)
        .forEach(broken -> check.addViolations(violation(broken)));
    if (!exact.isFeasible()) {
      result.addWarnings(
          "The controls were found on an approximation. On the model itself, "
              + Verdict.whatBreaks(exact));
    }
  }

  public Trajectory controls(Plan plan) {
    return ResultWriter.trajectory(plan.controls(problem, startTime));
  }

  public Map<String, Double> unknowns(Plan plan) {
    Map<String, Double> values = new LinkedHashMap<>();
    for (int i = 0; i < plan.unknowns.length; i++) {
      values.put(problem.unknowns().get(i).name(), plan.unknowns[i]);
    }
    return values;
  }

  public dev.saltus.v1.PenaltyRound round(PenaltyRound round) {
    return dev.saltus.v1.PenaltyRound.newBuilder()
        .setRho(round.rho())
        .setEpsilon(round.epsilon())
        .setViolation(round.violation())
        .setObjective(problem.asWritten(round.objective()))
        .build();
  }

  public static dev.saltus.v1.Violation violation(Violation violation) {
    return dev.saltus.v1.Violation.newBuilder()
        .setConstraint(violation.constraint())
        .setTime(violation.time())
        .setAmount(violation.amount())
        .setScaled(violation.scaled())
        .build();
  }

  public static void addEvidence(OptimizationReport.Builder report, @Nullable Evidence evidence) {
    if (evidence != null) {
      report.getEvidenceBuilder().setGrounds(Grounds.valueOf("GROUNDS_" + evidence.grounds()));
      if (Double.isFinite(evidence.descent())) {
        report.getEvidenceBuilder().setDescent(evidence.descent());
      }
    }
  }

  private OptimizationReport.Builder report(Solution solution) {
    Assessment assessment = solution.assessment();
    OptimizationReport.Builder report =
        OptimizationReport.newBuilder()
            .setIterations(solution.iterations())
            .setFeasible(assessment.isFeasible());
    assessment.worst().ifPresent(worst -> report.setWorstViolation(violation(worst)));
    assessment.violations().stream()
        .filter(Violation::exceedsTolerance)
        .forEach(broken -> report.addViolations(violation(broken)));
    solution.rounds().forEach(round -> report.addPenaltyRounds(round(round)));
    for (Phase phase : problem.grid().phases()) {
      report
          .addPhasesBuilder()
          .setName(phase.name())
          .setStartTime(startTime + solution.plan().nodes[phase.first()])
          .setEndTime(startTime + solution.plan().nodes[phase.end()]);
    }
    addEvidence(report, solution.evidence());
    ConstraintMultipliers multipliers = solution.multipliers();
    if (multipliers != null) {
      addMultipliers(
          report,
          multipliers,
          Arrays.stream(solution.plan().nodes).map(node -> startTime + node).toArray());
    }
    return report;
  }

  private void addMultipliers(
      OptimizationReport.Builder report, ConstraintMultipliers multipliers, double[] times) {
    multipliers.byConstraint.forEach(
        (name, byNode) -> {
          Multiplier.Builder multiplier = Multiplier.newBuilder().setConstraint(name);
          byNode.forEach(
              (node, value) ->
                  multiplier
                      .addTimes(times[node])
                      .addValues(value)
                      .setTotal(multiplier.getTotal() + value));
          report.addMultipliers(multiplier);
        });
    List<String> names = problem.plant().stateNames();
    double[][] costates =
        Arrays.stream(multipliers.costates)
            .map(slopes -> Arrays.stream(slopes).map(problem::asWritten).toArray())
            .toArray(double[][]::new);
    report.setCostates(
        ResultWriter.trajectory(
            new Series(names, Collections.nCopies(names.size(), ""), times, costates)));
  }
}
