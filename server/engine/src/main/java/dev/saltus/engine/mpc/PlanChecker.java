package dev.saltus.engine.mpc;

import static java.util.stream.Collectors.toSet;

import dev.saltus.engine.mpc.Decision.Status;
import dev.saltus.engine.ocp.problem.Constraint;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.robust.ScenarioRuntimes;
import dev.saltus.engine.ocp.robust.TreeReplay;
import dev.saltus.engine.ocp.verify.Assessment;
import dev.saltus.engine.ocp.verify.PlanReplay;
import dev.saltus.engine.ocp.verify.Replay;
import dev.saltus.engine.ocp.verify.Verifier;
import dev.saltus.engine.ocp.verify.Violation;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Termination.Reason;
import dev.saltus.engine.simulation.Series;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Simulates plans, and says how good each is. It is a workspace for one thread. */
final class PlanChecker {
  private final ControlProblem problem;
  private final SampleConditions sampleConditions;
  private final PlanReplay replay;

  /** The constraints that the present state cannot break, since they hold later. */
  private final Set<String> later;

  /** The constraints that no plan may break. */
  private final Set<String> firm;

  PlanChecker(ControlProblem problem, SampleConditions sampleConditions) {
    firm =
        problem.constraints.stream()
            .filter(constraint -> !constraint.isSoft() && !constraint.mayGiveWay())
            .map(Constraint::name)
            .collect(toSet());
    this.problem = problem;
    this.sampleConditions = sampleConditions;
    ScenarioRuntimes scenarios = sampleConditions.scenarios;
    replay =
        scenarios == null
            ? new Replay(problem, sampleConditions.runtime)
            : new TreeReplay(scenarios);
    later =
        problem.constraints.stream()
            .filter(
                constraint -> !constraint.isOnPath() && constraint.place() != Constraint.Place.MOVE)
            .map(Constraint::name)
            .collect(toSet());
  }

  Assessment follow(Plan plan, Budget budget) {
    return replay.openLoop(plan, budget);
  }

  /** Checks a plan. One whose intervals join is checked by them, as an unstable plant needs. */
  SimulatedPlan check(Plan given, Reason ending, Budget budget) {
    Plan plan = sampleConditions.admit(given);
    if (plan.hasStates() && !SimulatedPlan.isCutShort(ending) && !problem.hasDiscreteState()) {
      Assessment joined = replay.checkIntervals(plan, budget);
      if (joined.failure() == null && joined.drift() <= Violation.TOLERANCE) {
        return grade(plan, joined, ending, budget);
      }
    }
    return grade(plan, replay.openLoop(plan, budget), ending, budget);
  }

  /** Checks a plan that is to break the constraints least. It must do what the solver saw it do. */
  SimulatedPlan checkRelaxed(LeastViolation.Relaxed relaxed, Budget budget) {
    Reason ending = relaxed.ending();
    SimulatedPlan found = check(relaxed.plan(), ending, budget);
    Assessment assessment = found.assessment();
    // What gave way can be within the tolerance, or nothing at all.
    if (relaxed.evidence() != null
        && (assessment.isFeasible()
            || (found.status() == Status.RECOVERING && ending == Reason.STALLED))) {
      return grade(found.plan(), assessment, Reason.CONVERGED, budget).with(relaxed.evidence());
    }
    boolean isLeast =
        found.status() == Status.UNUSABLE
            && assessment.failure() == null
            && assessment.drift() <= Verifier.LOST_DRIFT
            && (ending != Reason.STALLED
                || assessment.infeasibility() < SampleStrategies.SLIGHT_VIOLATION)
            && assessment.violations().stream()
                .noneMatch(
                    broken -> broken.exceedsTolerance() && firm.contains(broken.constraint()));
    return isLeast
        ? new SimulatedPlan(found.plan(), assessment, ending, Status.LEAST_VIOLATION, null)
        : found;
  }

  /** Ranks a plan that has been simulated, and gives it states if it has none. */
  SimulatedPlan grade(Plan plan, Assessment assessment, Reason ending, Budget budget) {
    Status status;
    if (ending == Reason.UNBOUNDED || assessment.failure() != null) {
      status = Status.UNUSABLE;
    } else if (assessment.isFeasible()) {
      status = ending == Reason.CONVERGED ? Status.CONVERGED : Status.FEASIBLE;
    } else {
      status = recovers(plan, assessment, ending, budget) ? Status.RECOVERING : Status.UNUSABLE;
    }
    boolean followed = !plan.hasStates() && assessment.failure() == null;
    return new SimulatedPlan(
        followed ? withStates(plan, assessment) : plan, assessment, ending, status, null);
  }

  /**
   * Whether a plan breaks only what is broken already. Unless the solver found nothing that does
   * better, it must not make that worse.
   */
  private boolean recovers(Plan plan, Assessment assessment, Reason ending, Budget budget) {
    Plan instant = new Plan(new double[2], plan.inputs, plan.unknowns, null);
    List<Violation> already = replay.openLoop(instant, budget).violations();
    for (Violation broken : assessment.violations()) {
      if (broken.soft() || !broken.exceedsTolerance()) {
        continue;
      }
      double allowed = SimulatedPlan.isCutShort(ending) ? broken.amount() * (1 - 1e-6) : 0;
      if (later.contains(broken.constraint())
          || already.stream()
              .filter(start -> start.constraint().equals(broken.constraint()))
              .noneMatch(start -> start.exceedsTolerance() && start.amount() >= allowed)) {
        return false;
      }
    }
    return true;
  }

  private Plan withStates(Plan plan, Assessment assessment) {
    return Plan.of(
        IntStream.range(0, Math.max(1, assessment.scenarios().size()))
            .mapToObj(s -> plan.scenario(s).withStates(atNodes(plan, assessment.scenario(s))))
            .toList());
  }

  private double[][] atNodes(Plan plan, Assessment assessment) {
    Series run = assessment.run().trajectory();
    double[] times = run.times();
    double[][] states = new double[plan.nodes.length][problem.plant().stateCount()];
    for (int k = 0, point = 0; k < states.length; k++) {
      double time = sampleConditions.runtime.startTime() + plan.nodes[k];
      while (point + 1 < times.length && times[point + 1] <= time + Math.ulp(time)) {
        point++;
      }
      int at = point;
      Arrays.setAll(states[k], i -> run.values(i)[at]);
    }
    return states;
  }
}
