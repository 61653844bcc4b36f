package dev.saltus.engine.mpc;

import dev.saltus.engine.linalg.Dense;
import dev.saltus.engine.mpc.Controller.Effort;
import dev.saltus.engine.mpc.Decision.Status;
import dev.saltus.engine.nlp.Sqp;
import dev.saltus.engine.nlp.SqpOptions;
import dev.saltus.engine.nlp.SqpStatus;
import dev.saltus.engine.ocp.discrete.DiscreteOutcome;
import dev.saltus.engine.ocp.discrete.DiscreteSearch;
import dev.saltus.engine.ocp.problem.Constraint;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Guesses;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.ScenarioTree;
import dev.saltus.engine.ocp.robust.TreePlanner;
import dev.saltus.engine.ocp.strategy.Planner;
import dev.saltus.engine.ocp.strategy.Progress;
import dev.saltus.engine.ocp.strategy.Settings;
import dev.saltus.engine.ocp.strategy.Solution;
import dev.saltus.engine.ocp.verify.Evidence;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination.Reason;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The solve of one sample: the conditions and the runs of its {@link SampleStrategies}. */
final class SampleSolve {
  /** The best plan that has been simulated. A real-time iteration leaves none. */
  @Nullable SimulatedPlan best;

  /** The plan that the optimiser's iterate and multipliers belong to. */
  @Nullable Plan iterate;

  @Nullable DiscreteOutcome outcome;
  int iterations;

  private final ControllerWorkspace workspace;
  private final Settings settings;
  private final @Nullable WarmStart warm;
  private final Effort effort;
  private final Budget budget;

  /** Whether the plant is about where the warm start expected it. */
  private final boolean foreseen;

  /** Whether no sample has come before, so that a warm start is only a rehearsal's. */
  private final boolean first;

  /** Whether the warm solve failed on its bounds, which it may miss by less than the tolerance. */
  private boolean endedInfeasible;

  private boolean relaxed;

  SampleSolve(
      ControllerWorkspace workspace,
      @Nullable WarmStart warm,
      boolean foreseen,
      boolean first,
      Effort effort) {
    this.first = first;
    this.workspace = workspace;
    this.warm = warm;
    this.foreseen = foreseen;
    this.effort = effort;
    settings = workspace.design.settings();
    budget = effort.solving();
  }

  boolean hasChoices() {
    return workspace.mixedInteger != null;
  }

  void choose() {
    long began = System.nanoTime();
    Plan seed = warm != null ? shifted() : workspace.design.guess();
    if (seed == null) {
      ControlProblem problem = workspace.design.problem();
      seed = Guesses.nudged(problem, workspace.runtime, Guesses.usual(problem, workspace.runtime));
    }
    MixedIntegerSolver.Choice choice =
        Objects.requireNonNull(workspace.mixedInteger).choose(seed.withoutStates(), first, effort);
    outcome = choice.outcome();
    offer(DiscreteSearch.STRATEGY, choice.candidate(), outcome.iterations(), began);
  }

  /** Only a planner has the methods that a user can name. */
  boolean isCold() {
    return best == null && (warm == null || settings.namesAMethod());
  }

  void startCold() {
    best = plan(warm == null ? workspace.design.guess() : shifted(), settings);
  }

  boolean mayIterateOnce() {
    return best == null
        && effort.realTime()
        && !first
        && foreseen
        && warm != null
        && warm.wasUsable;
  }

  void iterateOnce() {
    long began = System.nanoTime();
    try {
      load();
      if (workspace.shooting.iterateOnce(budget)) {
        iterations = 1;
        Plan plan = workspace.sampleConditions.admit(workspace.shooting.plan());
        iterate = isFinite(plan) ? plan : null;
      }
    } catch (NumericalFailure undefined) {
      // A full solve finds another start, or says what is wrong.
    }
    Reason ending = iterate == null ? Reason.STALLED : Reason.ITERATION_LIMIT;
    budget.trace().record(SampleStrategies.REAL_TIME, iterations, began, Double.NaN, ending);
  }

  boolean hasNoAnswer() {
    return best == null && iterate == null;
  }

  /** One local solve from the last answer: all that most samples need. */
  void solveWarm() {
    long began = System.nanoTime();
    Sqp sqp = workspace.shooting.optimizer();
    try {
      load();
      SqpOptions options = mayGiveWay() ? workspace.options.withoutInsisting() : workspace.options;
      SqpStatus status = workspace.shooting.solve(options, budget, step -> {});
      endedInfeasible =
          status == SqpStatus.INFEASIBLE
              || (status == SqpStatus.STALLED && sqp.struggledWithBounds());
      iterate = workspace.shooting.plan();
      SimulatedPlan found = check(iterate, Reason.valueOf(status.name()));
      Evidence evidence = status == SqpStatus.CONVERGED ? Evidence.of(sqp) : null;
      offer(SampleStrategies.WARM_START, found.with(evidence), sqp.iterations(), began);
    } catch (NumericalFailure undefined) {
      Reason ending = budget.isSpent() ? Reason.TIME_LIMIT : Reason.STALLED;
      offer(SampleStrategies.WARM_START, check(shifted().withoutStates(), ending), 0, began);
    }
  }

  /** The rehearsal was of another state or was cut short, so its optimum may not be this one's. */
  boolean needsFirstSolve() {
    return first && isWarmStarted() && !budget.isSpent();
  }

  void solveAsFirst() {
    best = Objects.requireNonNull(best).or(plan(workspace.design.guess(), settings));
  }

  /** It goes before the full solve, which could use up the time and find nothing better. */
  boolean isFoundInfeasible() {
    if (!mayRelax() || best == null || best.status() == Status.CONVERGED) {
      return false;
    }
    return outcome != null
        ? !outcome.isFeasible()
        : endedInfeasible || best.ending() == Reason.INFEASIBLE;
  }

  boolean isStillInfeasible() {
    return mayRelax() && Objects.requireNonNull(best).status() == Status.UNUSABLE;
  }

  private boolean mayRelax() {
    return best != null
        && !relaxed
        && best.ending() != Reason.UNBOUNDED
        && mayGiveWay()
        && hasMeansLeft();
  }

  private boolean mayGiveWay() {
    return workspace.design.problem().constraints.stream().anyMatch(Constraint::mayGiveWay);
  }

  private boolean hasMeansLeft() {
    return !budget.isSpent() && iterations < settings.maxIterations().orElse(Integer.MAX_VALUE);
  }

  void breakLeast() {
    long began = System.nanoTime();
    relaxed = true;
    iterate = null;
    SimulatedPlan known = Objects.requireNonNull(best);
    LeastViolation method = new LeastViolation(workspace, effort);
    SimulatedPlan found =
        method
            .from(known)
            .map(own -> workspace.checker.checkRelaxed(own, effort.checking()))
            .orElse(null);
    iterations += method.iterations;
    budget
        .trace()
        .record(
            SampleStrategies.LEAST_VIOLATION,
            method.iterations,
            began,
            found == null ? Double.NaN : found.assessment().objective(),
            found == null ? Reason.STALLED : found.ending());
    if (found == null || found.status() == Status.UNUSABLE) {
      return;
    }
    if (found.status() == Status.LEAST_VIOLATION && workspace.design.loop().refusesInfeasible()) {
      found =
          new SimulatedPlan(
              found.plan(), found.assessment(), found.ending(), Status.UNUSABLE, null);
    }
    // It can break the constraints more in all, since it goes by their priorities.
    best = known.assessment().isFeasible() && !found.assessment().isFeasible() ? known : found;
  }

  boolean needsFullSolve() {
    boolean mayBeFeasibleElsewhere =
        isWarmStarted()
            && best != null
            && best.status() == Status.LEAST_VIOLATION
            && best.assessment().infeasibility() > SampleStrategies.SLIGHT_VIOLATION;
    return (isUnsettled() || mayBeFeasibleElsewhere) && !first && hasMeansLeft();
  }

  /** A running loop cannot wait for all the iterations that a first plan gets. */
  void solveInFull() {
    int most = settings.maxIterations().orElse(iterations + SampleStrategies.WARM_ITERATIONS);
    Settings limited = settings.withMaxIterations(most - iterations);
    keep(plan(shifted().withoutStates(), limited));
  }

  boolean isUnsettled() {
    return isWarmStarted() && best != null && !best.isSettled();
  }

  private boolean isWarmStarted() {
    return warm != null && !hasChoices() && !settings.namesAMethod();
  }

  /** Only a feasible plan is better than one that breaks the constraints by their priorities. */
  private void keep(SimulatedPlan found) {
    if (best == null) {
      best = found;
    } else if (!relaxed || best.status() == Status.UNUSABLE || found.assessment().isFeasible()) {
      best = best.or(found);
    }
  }

  /** An unfinished solve can be worse than the plan that it began with. */
  void checkLastPlan() {
    long began = System.nanoTime();
    Reason ending = Objects.requireNonNull(best).ending();
    if (ending != Reason.UNBOUNDED) {
      Reason own = SimulatedPlan.isVerdict(ending) ? Reason.STALLED : ending;
      offer(SampleStrategies.LAST_PLAN, check(shifted().withoutStates(), own), 0, began);
    }
  }

  private void offer(String strategy, SimulatedPlan found, int taken, long began) {
    iterations += taken;
    budget.trace().record(strategy, taken, began, found.assessment().objective(), found.ending());
    keep(found);
  }

  private SimulatedPlan check(Plan plan, Reason ending) {
    return workspace.checker.check(plan, ending, effort.checking());
  }

  private void load() {
    if (!foreseen) {
      workspace.shooting.load(shifted().withoutStates(), budget);
    } else if (!Objects.requireNonNull(warm).restore(workspace.shooting)) {
      workspace.shooting.load(shifted(), budget);
    }
  }

  /** The solve of an optimisation task, with all its strategies. */
  private SimulatedPlan plan(@Nullable Plan guess, Settings own) {
    Plan start =
        guess == null
            ? null
            : workspace.sampleConditions.admit(guess.map(plan -> plan.withStates(plan.states)));
    ScenarioTree tree = workspace.design.tree();
    Solution solution;
    if (tree != null) {
      solution = new TreePlanner(tree, workspace.runtime, own, budget, Progress.NONE).solve(start);
    } else {
      Planner planner =
          new Planner(workspace.design.problem(), workspace.runtime, own, budget, Progress.NONE);
      solution = start == null ? planner.solve() : planner.solve(start);
    }
    iterations += solution.iterations();
    Reason ending = solution.termination().reason();
    return workspace
        .checker
        .grade(solution.plan(), solution.assessment(), ending, effort.checking())
        .with(solution.evidence());
  }

  private Plan shifted() {
    return workspace.sampleConditions.admit(
        Objects.requireNonNull(warm).shifted(workspace.runtime));
  }

  static boolean isFinite(Plan plan) {
    return plan.scenarios().stream().allMatch(SampleSolve::isFiniteAlone);
  }

  private static boolean isFiniteAlone(Plan plan) {
    return plan.states != null
        && Arrays.stream(plan.states).allMatch(Dense::isFinite)
        && Arrays.stream(plan.inputs).allMatch(Dense::isFinite)
        && Dense.isFinite(plan.unknowns);
  }
}
