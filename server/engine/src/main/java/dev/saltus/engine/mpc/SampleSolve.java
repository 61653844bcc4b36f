package dev.saltus.engine.mpc;

import dev.saltus.engine.linalg.Dense;
import dev.saltus.engine.mpc.Controller.Effort;
import dev.saltus.engine.nlp.Sqp;
import dev.saltus.engine.nlp.SqpStatus;
import dev.saltus.engine.ocp.discrete.DiscreteOutcome;
import dev.saltus.engine.ocp.discrete.DiscreteSearch;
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

  SampleSolve(
      ControllerWorkspace workspace, @Nullable WarmStart warm, boolean foreseen, Effort effort) {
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
      seed = Guesses.usual(workspace.design.problem(), workspace.runtime);
    }
    MixedIntegerSolver.Choice choice =
        Objects.requireNonNull(workspace.mixedInteger).choose(seed.withoutStates(), effort);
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
    return best == null && effort.realTime() && foreseen && warm != null && warm.wasUsable;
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
      SqpStatus status = workspace.shooting.solve(workspace.options, budget, step -> {});
      iterate = workspace.shooting.plan();
      SimulatedPlan found = check(iterate, Reason.valueOf(status.name()));
      Evidence evidence = status == SqpStatus.CONVERGED ? Evidence.of(sqp) : null;
      offer(SampleStrategies.WARM_START, found.with(evidence), sqp.iterations(), began);
    } catch (NumericalFailure undefined) {
      Reason ending = budget.isSpent() ? Reason.TIME_LIMIT : Reason.STALLED;
      offer(SampleStrategies.WARM_START, check(shifted().withoutStates(), ending), 0, began);
    }
  }

  boolean needsFullSolve() {
    return isUnsettled()
        && !budget.isSpent()
        && iterations < settings.maxIterations().orElse(Integer.MAX_VALUE);
  }

  /** A running loop cannot wait for all the iterations that a first plan gets. */
  void solveInFull() {
    int most = settings.maxIterations().orElse(iterations + SampleStrategies.WARM_ITERATIONS);
    Settings limited = settings.withMaxIterations(most - iterations);
    best = Objects.requireNonNull(best).or(plan(shifted().withoutStates(), limited));
  }

  boolean isUnsettled() {
    boolean warmStarted = warm != null && !hasChoices() && !settings.namesAMethod();
    return warmStarted && best != null && !best.isSettled();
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
    best = best == null ? found : best.or(found);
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
