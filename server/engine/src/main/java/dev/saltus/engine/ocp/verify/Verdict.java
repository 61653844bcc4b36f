package dev.saltus.engine.ocp.verify;

import static java.util.stream.Collectors.joining;

import dev.saltus.engine.nlp.SqpStatus;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Grid;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.run.Termination;
import dev.saltus.engine.run.Termination.Reason;
import dev.saltus.engine.run.Words;
import java.util.List;
import java.util.stream.Stream;

/**
 * Says in the user's names how an attempt ended. A plan is usable only if its replay was feasible.
 */
public final class Verdict {
  private static final int MOST_NAMED = 4;

  /** A tolerated violation gets a warning from this amount on, unless it is rounding error. */
  private static final double WORTH_A_WARNING = 1e-2;

  private static final double ROUNDING = 1e-12;

  /** The starts of a solve reach grids about this many times as long as the first guess. */
  private static final double SEARCHED_LENGTHS = 1e6;

  /** How much was done, and what ran out. */
  public record Effort(int iterations, boolean outOfTime, boolean outOfIterations) {}

  private Verdict() {}

  public static Termination of(
      Attempt attempt, ControlProblem problem, RuntimeParameters runtime, Effort effort) {
    Assessment assessment = attempt.assessment();
    String after =
        " after " + effort.iterations + (effort.iterations == 1 ? " iteration" : " iterations");
    Evidence evidence = attempt.evidence();
    if (attempt.isSolved() && evidence != null) {
      return Termination.success(
          Reason.CONVERGED,
          "Converged to a local optimum" + after + "." + evidence.caveat() + softNote(assessment));
    }
    if (attempt.isFinal()) {
      return Termination.failure(
          Reason.UNBOUNDED,
          "The objective is unbounded: it reached "
              + Words.number(problem.asWritten(assessment.objective()))
              + largestDecision(attempt.plan(), problem)
              + ". Bound that, or give it a cost.");
    }
    if (isBrokenAtStart(attempt, problem, runtime)) {
      return Termination.failure(
          Reason.INFEASIBLE,
          "Infeasible from the start, where no decision can help: " + whatBreaks(assessment));
    }
    // A verdict of infeasibility is local, and other starts might have overturned it.
    if (effort.outOfTime) {
      return limit(Reason.TIME_LIMIT, "The time ran out" + after, assessment);
    }
    if (attempt.status() == SqpStatus.INFEASIBLE
        && !assessment.isFeasible()
        && assessment.failure() == null) {
      return Termination.failure(
          Reason.INFEASIBLE,
          "No plan was found that holds the constraints. In the one that breaks them least, "
              + whatBreaks(assessment)
              + longGridNote(problem.grid()));
    }
    if (attempt.status() == SqpStatus.INFEASIBLE
        && assessment.isFeasible()
        && assessment.worst().isPresent()) {
      return Termination.success(
          Reason.STALLED,
          "No plan was found that holds the constraints exactly: "
              + assessment.worst().orElseThrow().describe()
              + ". That is within the tolerance: 1e-6 of the constraint's larger side, and at least 1e-6.");
    }
    if (effort.outOfIterations || attempt.status() == SqpStatus.ITERATION_LIMIT) {
      return limit(Reason.ITERATION_LIMIT, "Not converged" + after, assessment);
    }
    Termination failure = assessment.failure();
    if (failure != null) {
      return Termination.failure(
          failure.reason(), "No plan was found that can be simulated. " + failure.detail());
    }
    if (attempt.status() == SqpStatus.CONVERGED) {
      return limit(
          Reason.STALLED,
          "The solver converged" + after + ", but a finer simulation does not bear that out",
          assessment);
    }
    Termination obstacle = attempt.obstacle();
    Termination stalled =
        limit(Reason.STALLED, "The solver could make no more progress" + after, assessment);
    return obstacle == null
        ? stalled
        : new Termination(
            Reason.STALLED,
            stalled.detail() + " Just beyond it: " + obstacle.detail(),
            stalled.usable());
  }

  /** What to know of a plan that passed its check only with some allowance. */
  public static List<String> warnings(Attempt attempt, ControlProblem problem) {
    return Stream.concat(ofFeedback(attempt, problem).stream(), ofOffsets(attempt.assessment()))
        .toList();
  }

  /** The tolerance is relative, so a side such as an epoch time can hide a real violation. */
  private static Stream<String> ofOffsets(Assessment assessment) {
    return assessment.violations().stream()
        .filter(
            v ->
                !v.soft()
                    && !v.exceedsTolerance()
                    && v.amount() > WORTH_A_WARNING
                    && v.scaled() > ROUNDING)
        .limit(MOST_NAMED)
        .map(
            v ->
                v.describe()
                    + ". It counts as held, since that is within 1e-6 of its larger side. If it matters, subtract the offset that both sides share.");
  }

  /** The facts, and no cause. */
  private static List<String> ofFeedback(Attempt attempt, ControlProblem problem) {
    if (!attempt.needsFeedback()) {
      return List.of();
    }
    Assessment open = attempt.openLoop();
    return List.of(
        "The plan was checked, and its trajectory made, one interval at a time, since without feedback "
            + (open.isFeasible()
                ? "its objective is " + Words.number(problem.asWritten(open.objective())) + "."
                : whatBreaks(open)));
  }

  private static Termination limit(Reason reason, String opening, Assessment assessment) {
    return assessment.isFeasible()
        ? Termination.success(
            reason, opening + ". The best plan so far is feasible, but may not be optimal.")
        : Termination.failure(
            reason, opening + ". The best plan so far is not feasible: " + whatBreaks(assessment));
  }

  /** Whether the given initial state itself breaks a constraint. */
  public static boolean isBrokenAtStart(
      Attempt attempt, ControlProblem problem, RuntimeParameters runtime) {
    return problem.unknowns().isEmpty()
        && attempt.status() == SqpStatus.CONVERGED
        && broken(attempt.assessment(), false).stream()
            .anyMatch(
                violation -> violation.time() <= runtime.startTime() + 1e-6 * problem.grid().end());
  }

  /** A sentence's end that says why an assessment is not feasible. */
  public static String whatBreaks(Assessment assessment) {
    Termination failure = assessment.failure();
    return failure != null
        ? "the simulation fails. " + failure.detail()
        : list(broken(assessment, false));
  }

  private static String longGridNote(Grid grid) {
    return grid.room(grid.nodes()) > SEARCHED_LENGTHS
        ? " If the task could take far longer than "
            + Words.number(grid.end())
            + ", give the grid a 'guess' of that size."
        : "";
  }

  private static String softNote(Assessment assessment) {
    List<Violation> soft = broken(assessment, true);
    return soft.isEmpty() ? "" : " Among the soft constraints, " + list(soft);
  }

  private static List<Violation> broken(Assessment assessment, boolean soft) {
    return assessment.violations().stream()
        .filter(v -> v.soft() == soft && v.exceedsTolerance())
        .toList();
  }

  /** A sentence's end that names the first few. */
  public static String list(List<Violation> violations) {
    int unnamed = violations.size() - MOST_NAMED;
    return violations.stream().limit(MOST_NAMED).map(Violation::describe).collect(joining("; "))
        + (unnamed > 0 ? "; and " + unnamed + " more." : ".");
  }

  private static String largestDecision(Plan plan, ControlProblem problem) {
    String name = "the end time";
    double largest =
        problem.grid().kind() == Grid.Kind.FIXED ? 0 : plan.nodes[plan.nodes.length - 1];
    for (int i = 0; i < plan.inputs.length + plan.unknowns.length; i++) {
      int unknown = i - plan.inputs.length;
      for (double value : unknown < 0 ? plan.inputs[i] : new double[] {plan.unknowns[unknown]}) {
        if (Math.abs(value) > Math.abs(largest)) {
          largest = value;
          name =
              unknown < 0
                  ? problem.controls().get(i).name()
                  : problem.unknowns().get(unknown).name();
        }
      }
    }
    return " with " + name + " at " + Words.number(largest);
  }
}
