package dev.saltus.engine.mpc;

import dev.saltus.engine.control.Assessment;
import dev.saltus.engine.control.Conditions;
import dev.saltus.engine.control.ControlProblem;
import dev.saltus.engine.control.Guesses;
import dev.saltus.engine.control.Plan;
import dev.saltus.engine.control.Planner;
import dev.saltus.engine.control.Progress;
import dev.saltus.engine.control.Settings;
import dev.saltus.engine.control.Shooting;
import dev.saltus.engine.control.Solution;
import dev.saltus.engine.control.Violation;
import dev.saltus.engine.linalg.Dense;
import dev.saltus.engine.loop.WarmStartFormat;
import dev.saltus.engine.mpc.Controller.Design;
import dev.saltus.engine.mpc.Controller.Effort;
import dev.saltus.engine.mpc.Decision.Status;
import dev.saltus.engine.ocp.discrete.DiscreteOutcome;
import dev.saltus.engine.optimization.SqpOptions;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination;
import dev.saltus.engine.run.Termination.Reason;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** Answers one sample at a time, and carries nothing over that could change an answer. */
final class ControllerWorkspace {
  /** A warm start that needs more iterations than this was no good. */
  private static final int WARM_ITERATIONS = 60;

  private final Design design;
  private final ControlProblem problem;
  private final SampleConditions sampleConditions;
  private final Conditions conditions;
  private final PlanChecker checker;
  private final Shooting shooting;
  private final SqpOptions options;
  private final @Nullable MixedIntegerSolver mixedInteger;

  /** Whether the settings ask for a method that only a planner has. */
  private final boolean needsPlanner;

  private boolean sampled;
  private @Nullable WarmStart warm;
  private String coldStart = "";
  private int iterations;
  private @Nullable DiscreteOutcome outcome;

  /** The plan that the optimiser's iterate and multipliers belong to. */
  private @Nullable Plan iterate;

  ControllerWorkspace(Design design) {
    this.design = design;
    problem = design.problem();
    sampleConditions = new SampleConditions(problem);
    conditions = sampleConditions.conditions;
    checker = new PlanChecker(problem, sampleConditions);
    shooting = new Shooting(problem, conditions);
    Controller.Choices choices = design.choices();
    mixedInteger =
        choices == null ? null : new MixedIntegerSolver(design, choices, conditions, checker);
    Settings settings = design.settings();
    options =
        settings
            .optionsFor(problem)
            .withMaxIterations(settings.maxIterations().orElse(WARM_ITERATIONS));
    needsPlanner =
        settings.penalty() != null || settings.adjoints() || !settings.continuation().isEmpty();
  }

  void enter(Sample sample, Faults faults) {
    sampleConditions.enter(sample, faults);
    sampled = true;
    if (mixedInteger != null) {
      mixedInteger.setHeldFor(sample.heldFor());
    }
  }

  Assessment follow(Plan plan, Budget budget) {
    return checker.follow(plan, budget);
  }

  Decision decide(byte[] warmStart, Effort effort) {
    unpack(warmStart);
    WarmStart last = warm;
    if (mixedInteger != null) {
      return conclude(choose(mixedInteger, last, effort), effort);
    }
    if (last == null || needsPlanner) {
      return conclude(plan(last == null ? design.guess() : shifted(last), effort), effort);
    }
    boolean foreseen = !sampled || last.foresaw(sampleConditions.states);
    if (effort.realTime() && foreseen && last.wasUsable && iterateOnce(last, effort.solving())) {
      return concludeUnchecked();
    }
    SimulatedPlan best = descend(last, foreseen, effort);
    if (!best.isSettled() && mayGoOn(effort)) {
      best = best.or(plan(shifted(last).withoutStates(), effort));
    }
    if (!best.isSettled() && best.ending() != Reason.UNBOUNDED) {
      best = best.or(restOf(last, best, effort));
    }
    return conclude(best, effort);
  }

  private void unpack(byte[] warmStart) {
    iterations = 0;
    iterate = null;
    warm = null;
    coldStart = "";
    try {
      warm = warmStart.length == 0 ? null : new WarmStart(warmStart, problem, time());
    } catch (WarmStartFormat.Unusable unusable) {
      coldStart = "The warm start was not used, since " + unusable.getMessage() + ".";
    }
  }

  private SimulatedPlan choose(MixedIntegerSolver solver, @Nullable WarmStart last, Effort effort) {
    Plan guess = design.guess();
    Plan seed =
        last != null ? shifted(last) : guess != null ? guess : Guesses.usual(problem, conditions);
    MixedIntegerSolver.Choice choice = solver.choose(seed.withoutStates(), effort);
    outcome = choice.outcome();
    iterations = outcome.iterations();
    return choice.candidate();
  }

  private boolean mayGoOn(Effort effort) {
    return !effort.solving().isSpent()
        && iterations < design.settings().maxIterations().orElse(Integer.MAX_VALUE);
  }

  private boolean iterateOnce(WarmStart last, Budget budget) {
    try {
      load(last, true, budget);
      if (shooting.iterateOnce(budget)) {
        iterations = 1;
        iterate = sampleConditions.admit(shooting.plan());
      }
    } catch (NumericalFailure undefined) {
      // A full solve finds another start, or says what is wrong.
    }
    return iterate != null && isFinite(iterate);
  }

  /** One local solve from the last answer: all that most samples need. */
  private SimulatedPlan descend(WarmStart last, boolean foreseen, Effort effort) {
    Budget budget = effort.solving();
    try {
      load(last, foreseen, budget);
      Reason ending = Reason.valueOf(shooting.solve(options, budget, step -> {}).name());
      iterations += shooting.optimizer().iterations();
      iterate = shooting.plan();
      return checker.check(iterate, ending, effort.checking());
    } catch (NumericalFailure undefined) {
      Reason ending = budget.isSpent() ? Reason.TIME_LIMIT : Reason.STALLED;
      return checker.check(shifted(last).withoutStates(), ending, effort.checking());
    }
  }

  private void load(WarmStart last, boolean foreseen, Budget budget) {
    if (!foreseen) {
      shooting.load(shifted(last).withoutStates(), budget);
    } else if (!last.restore(shooting)) {
      shooting.load(shifted(last), budget);
    }
  }

  /** The solve of an optimisation task, with all its second tries. */
  private SimulatedPlan plan(@Nullable Plan guess, Effort effort) {
    Planner planner =
        new Planner(problem, conditions, settingsForPlanner(), effort.solving(), Progress.NONE);
    Solution solution =
        guess == null
            ? planner.solve()
            : planner.solve(sampleConditions.admit(guess.withStates(guess.states)));
    iterations += solution.iterations();
    Reason ending = solution.termination().reason();
    return checker.grade(solution.plan(), solution.assessment(), ending, effort.checking());
  }

  /** A running loop cannot wait for all the second tries that a first plan gets. */
  private Settings settingsForPlanner() {
    Settings given = design.settings();
    if (warm == null || needsPlanner) {
      return given;
    }
    int left = given.maxIterations().orElse(iterations + WARM_ITERATIONS) - iterations;
    return new Settings(
        given.method(),
        given.tolerance(),
        OptionalInt.of(left),
        given.hessian(),
        false,
        List.of(),
        null);
  }

  /** An unfinished solve can be worse than the plan that it began with. */
  private SimulatedPlan restOf(WarmStart last, SimulatedPlan best, Effort effort) {
    Reason ending = SimulatedPlan.isVerdict(best.ending()) ? Reason.STALLED : best.ending();
    return checker.check(shifted(last).withoutStates(), ending, effort.checking());
  }

  private Plan shifted(WarmStart last) {
    return sampleConditions.admit(last.shifted(conditions));
  }

  private Decision conclude(SimulatedPlan found, Effort effort) {
    SimulatedPlan best = effort.solving().isSpent() ? found.outOfTime() : found;
    List<Violation> violations =
        best.assessment().violations().stream()
            .filter(Violation::exceedsTolerance)
            .map(sampleConditions::named)
            .toList();
    // A search that needs several samples' time goes on where it stopped, but a failed one must
    // not take the place of a good plan.
    boolean unfinished =
        SimulatedPlan.isCutShort(best.ending()) && (warm == null || !warm.wasUsable);
    return decision(
        best.status(),
        best.termination(iterations, violations),
        best.plan(),
        best.assessment().objective(),
        violations,
        best.status() != Status.UNUSABLE || unfinished);
  }

  private Decision concludeUnchecked() {
    Termination termination =
        Termination.success(
            Reason.ITERATION_LIMIT, "One real-time iteration. The plan has not been checked.");
    Plan plan = Objects.requireNonNull(iterate);
    return decision(Status.UNCHECKED, termination, plan, Double.NaN, List.of(), true);
  }

  private Decision decision(
      Status status,
      Termination termination,
      Plan plan,
      double objective,
      List<Violation> violations,
      boolean handsOn) {
    boolean whole = isFinite(plan);
    byte[] warmStart =
        handsOn && whole
            ? WarmStart.pack(
                problem,
                time(),
                plan,
                termination.usable(),
                plan == iterate ? shooting.optimizer() : null)
            : new byte[0];
    return new Decision(
        status,
        termination,
        time(),
        plan,
        whole ? WarmStart.statesOf(problem, plan, time()) : null,
        objective,
        violations,
        iterations,
        outcome,
        warmStart,
        coldStart);
  }

  private static boolean isFinite(Plan plan) {
    return plan.states != null
        && Arrays.stream(plan.states).allMatch(Dense::isFinite)
        && Arrays.stream(plan.inputs).allMatch(Dense::isFinite)
        && Dense.isFinite(plan.unknowns);
  }

  private double time() {
    return conditions.startTime();
  }
}
