package dev.saltus.engine.ocp.discrete;

import dev.saltus.engine.ocp.discrete.DiscreteOutcome.Ending;
import dev.saltus.engine.ocp.discrete.problem.DiscreteInput;
import dev.saltus.engine.ocp.discrete.problem.DiscreteRules;
import dev.saltus.engine.ocp.discrete.problem.RuleChecker;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ocp.strategy.Planner;
import dev.saltus.engine.ocp.strategy.Progress;
import dev.saltus.engine.ocp.strategy.Settings;
import dev.saltus.engine.ocp.strategy.Solution;
import dev.saltus.engine.ocp.verify.Assessment;
import dev.saltus.engine.ocp.verify.ConstraintMultipliers;
import dev.saltus.engine.ocp.verify.Evidence;
import dev.saltus.engine.ocp.verify.Verdict;
import dev.saltus.engine.ocp.verify.Violation;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Termination;
import dev.saltus.engine.run.Termination.Reason;
import dev.saltus.engine.run.Words;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Checks the outcome of a discrete search, and says in the user's names how far it can be trusted.
 */
public final class DiscreteVerdict {
  /** A replay whose objective differs from the search's by more than this share contradicts it. */
  private static final double AGREEMENT = 1e-5;

  private final DiscreteRules rules;
  private final ControlProblem problem;
  private final RuntimeParameters runtime;
  private final RuleChecker ruleChecker;
  private final SearchSettings search;
  private final DiscreteOutcome outcome;

  DiscreteVerdict(
      DiscreteRules rules,
      RuntimeParameters runtime,
      RuleChecker ruleChecker,
      SearchSettings search,
      DiscreteOutcome outcome) {
    this.search = search;
    this.rules = rules;
    this.problem = rules.problem;
    this.runtime = runtime;
    this.ruleChecker = ruleChecker;
    this.outcome = outcome;
  }

  /** Whether a checked solution bears out an outcome's claim to be optimal. */
  public static boolean isProven(DiscreteOutcome outcome, Assessment checked) {
    double error = Math.abs(checked.objective() - outcome.objective());
    return outcome.isProvenOptimal()
        && checked.isFeasible()
        && error <= AGREEMENT * Math.abs(outcome.objective()) + 1e-9;
  }

  /** An assessment that also lists the first rule that its plan breaks. */
  private Assessment withBrokenRule(Assessment assessment, Plan plan) {
    Set<String> named =
        assessment.violations().stream()
            .filter(Violation::exceedsTolerance)
            .map(Violation::constraint)
            .collect(Collectors.toSet());
    Stream<Violation> firstViolation =
        ruleChecker.firstViolation(plan).stream()
            .filter(rule -> !named.contains(rule.constraint()));
    return new Assessment(
        assessment.objective(),
        Stream.concat(firstViolation, assessment.violations().stream()).toList(),
        assessment.drift(),
        assessment.run(),
        assessment.failure());
  }

  Solution solution(Settings settings, boolean isPurelyDiscrete, Budget budget) {
    Plan plan = outcome.plan();
    RuntimeParameters fixed = runtime.copy();
    for (DiscreteInput input : rules.inputs) {
      for (int k = 0; k < rules.intervals(); k++) {
        double value = plan.inputs[input.index][k];
        fixed.setInputBounds(input.index, k, value, value);
      }
    }
    // A planner without time only replays its start.
    Budget left = outcome.ending() == Ending.ITERATION_LIMIT ? budget.limitedTo(0) : budget;
    Planner planner = new Planner(problem, fixed, settings, left, Progress.NONE);
    Solution last =
        isPurelyDiscrete || outcome.isProvenInfeasible()
            ? planner.solveLocally(plan)
            : planner.solve(plan);
    Assessment assessment = withBrokenRule(last.assessment(), last.plan());
    ConstraintMultipliers multipliers =
        isPurelyDiscrete || !assessment.isFeasible() ? null : last.multipliers();
    if (multipliers != null) {
      rules.inputs.forEach(input -> forgetBounds(input, multipliers));
    }
    Termination ending =
        termination(last.termination(), assessment, isPurelyDiscrete, budget.isSpent());
    Evidence evidence =
        isPurelyDiscrete || ending.reason() != Reason.CONVERGED ? null : last.evidence();
    return new Solution(
        evidence == null
            ? ending
            : Termination.success(ending.reason(), ending.detail() + evidence.caveat()),
        last.plan(),
        assessment,
        outcome.iterations() + last.iterations(),
        evidence,
        multipliers,
        last.rounds(),
        last.warnings());
  }

  /** The bounds that fix a discrete input are not the user's, and cannot be loosened a little. */
  private static void forgetBounds(DiscreteInput input, ConstraintMultipliers multipliers) {
    for (double value : input.values) {
      multipliers.byConstraint.remove(input.control.name() + " <= " + Words.number(value));
      multipliers.byConstraint.remove(input.control.name() + " >= " + Words.number(value));
    }
  }

  private Termination termination(
      Termination last, Assessment assessment, boolean isPurelyDiscrete, boolean late) {
    if (last.reason() == Reason.UNBOUNDED) {
      return last;
    }
    boolean ownLimit = outcome.ending() == Ending.NODE_LIMIT && search.maxNodes().isEmpty();
    if (outcome.ending() != Ending.FINISHED && !ownLimit) {
      return stopped(outcome.ending(), assessment);
    }
    // The search has ended, but the solve that finishes its plan may have been cut short.
    boolean settled =
        assessment.isFeasible()
            ? isPurelyDiscrete || last.reason() == Reason.CONVERGED || isProven(outcome, assessment)
            : outcome.isProvenInfeasible() && assessment.failure() == null;
    if (late && !settled) {
      return stopped(Ending.TIME_LIMIT, assessment);
    }
    if (!assessment.isFeasible()) {
      return infeasible(assessment);
    }
    if (isProven(outcome, assessment)) {
      double gap = outcome.bounds().gap();
      return Termination.success(
          Reason.CONVERGED,
          "Proven optimal on this grid"
              + (gap > 1e-6 ? ", to a gap of " + percent(gap) : "")
              + afterNodes()
              + ".");
    }
    if (!isPurelyDiscrete && last.reason() != Reason.CONVERGED) {
      return new Termination(
          last.reason(), "With the best discrete inputs found: " + last.detail(), last.usable());
    }
    if (outcome.bounds().gap() <= search.gap()) {
      return Termination.success(
          Reason.CONVERGED,
          "The search closed its gap"
              + afterNodes()
              + ". The plan is not proven optimal, since "
              + (outcome.isProvenOptimal()
                  ? "the finer simulation that checks it gives another objective."
                  : "the bound is only an estimate."));
    }
    String how =
        outcome.bounds().nodes() == 0
            ? "Rounded and improved the plan"
            : "The search ended" + afterNodes();
    return Termination.success(
        Reason.COMPLETED, how + ". It is not proven optimal" + bound() + ".");
  }

  private Termination stopped(Ending ending, Assessment assessment) {
    String opening =
        switch (ending) {
              case TIME_LIMIT -> "The time ran out";
              case ITERATION_LIMIT -> "The iterations ran out";
              default -> "The search reached max_nodes";
            }
            + afterNodes();
    Reason reason = ending == Ending.TIME_LIMIT ? Reason.TIME_LIMIT : Reason.ITERATION_LIMIT;
    Termination failure = assessment.failure();
    if (failure != null && failure.reason() == Reason.TIME_LIMIT) {
      return Termination.failure(
          Reason.TIME_LIMIT, opening + ". There was no time to check the best plan so far.");
    }
    return assessment.isFeasible()
        ? Termination.success(
            reason,
            opening + ". The best plan so far is feasible, but not proven optimal" + bound() + ".")
        : Termination.failure(
            reason,
            opening + ". The best plan so far is not feasible: " + Verdict.whatBreaks(assessment));
  }

  private Termination infeasible(Assessment assessment) {
    Termination failure = assessment.failure();
    if (failure != null) {
      return Termination.failure(
          failure.reason(), "No plan was found that can be simulated. " + failure.detail());
    }
    if (outcome.isFeasible()) {
      return Termination.failure(
          Reason.STALLED,
          "The best plan did not pass the finer simulation that checks it: "
              + Verdict.whatBreaks(assessment));
    }
    String opening =
        outcome.isProvenInfeasible()
            ? "No plan on this grid holds the constraints."
            : "No plan was found that holds the constraints, though one may exist.";
    String relaxed =
        Double.isNaN(outcome.relaxedObjective())
            ? ""
            : " They could be held if the inputs could lie between their values.";
    return Termination.failure(
        Reason.INFEASIBLE,
        opening
            + " In the best that was found, "
            + Verdict.whatBreaks(assessment)
            + (rules.areHidden() ? "" : relaxed));
  }

  private String bound() {
    SearchBounds bounds = outcome.bounds();
    if (!Double.isFinite(bounds.gap()) || outcome.isProvenOptimal()) {
      return "";
    }
    String bound = Words.number(problem.asWritten(bounds.bound()));
    String gap = ", a gap of " + percent(bounds.gap());
    return bounds.boundIsProven()
        ? ": no plan is better than " + bound + gap
        : ": the best possible is estimated at " + bound + gap;
  }

  private String afterNodes() {
    long nodes = outcome.bounds().nodes();
    return nodes == 0 ? "" : " after " + nodes + (nodes == 1 ? " node" : " nodes");
  }

  private static String percent(double share) {
    return Words.number(new BigDecimal(100 * share, new MathContext(2)).doubleValue()) + "%";
  }
}
