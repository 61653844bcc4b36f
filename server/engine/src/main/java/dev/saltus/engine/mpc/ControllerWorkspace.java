package dev.saltus.engine.mpc;

import dev.saltus.engine.loop.WarmStartFormat;
import dev.saltus.engine.mpc.Controller.Design;
import dev.saltus.engine.mpc.Controller.Effort;
import dev.saltus.engine.mpc.Decision.Status;
import dev.saltus.engine.nlp.SqpOptions;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ocp.robust.ScenarioRuntimes;
import dev.saltus.engine.ocp.robust.TreeShooting;
import dev.saltus.engine.ocp.strategy.Settings;
import dev.saltus.engine.ocp.transcription.PlanOptimizer;
import dev.saltus.engine.ocp.transcription.Shooting;
import dev.saltus.engine.ocp.transcription.Variant;
import dev.saltus.engine.ocp.verify.Assessment;
import dev.saltus.engine.ocp.verify.Violation;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Strategy;
import dev.saltus.engine.run.Termination;
import dev.saltus.engine.run.Termination.Reason;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Answers one sample at a time, and carries nothing over that could change an answer. */
final class ControllerWorkspace {
  final Design design;
  final SampleConditions sampleConditions;
  final RuntimeParameters runtime;
  final PlanChecker checker;
  final PlanOptimizer shooting;
  final SqpOptions options;
  final @Nullable MixedIntegerSolver mixedInteger;

  private boolean sampled;

  ControllerWorkspace(Design design) {
    this.design = design;
    ControlProblem problem = design.problem();
    sampleConditions = new SampleConditions(problem, design.tree());
    runtime = sampleConditions.runtime;
    checker = new PlanChecker(problem, sampleConditions);
    ScenarioRuntimes scenarios = sampleConditions.scenarios;
    shooting =
        scenarios == null
            ? new Shooting(problem, runtime)
            : new TreeShooting(scenarios, Variant.PLAIN);
    Controller.Choices choices = design.choices();
    mixedInteger =
        choices == null ? null : new MixedIntegerSolver(design, choices, runtime, checker);
    Settings settings = design.settings();
    options =
        settings
            .optionsFor(problem)
            .withMaxIterations(settings.maxIterations().orElse(SampleStrategies.WARM_ITERATIONS));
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
    WarmStart warm = null;
    String coldStart = "";
    try {
      warm = warmStart.length == 0 ? null : new WarmStart(warmStart, design, time());
    } catch (WarmStartFormat.Unusable unusable) {
      coldStart = "The warm start was not used, since " + unusable.getMessage() + ".";
    }
    boolean foreseen = warm != null && (!sampled || warm.foresaw(sampleConditions.states));
    SampleSolve solve = new SampleSolve(this, warm, foreseen, effort);
    Strategy.runInOrder(SampleStrategies.IN_ORDER, solve, effort.solving().trace());
    if (solve.best == null) {
      return unchecked(solve, coldStart);
    }
    SimulatedPlan best = effort.solving().isSpent() ? solve.best.outOfTime() : solve.best;
    return checked(solve, best, warm != null && warm.wasUsable, coldStart);
  }

  private Decision checked(
      SampleSolve solve, SimulatedPlan best, boolean hadUsablePlan, String coldStart) {
    List<Violation> violations =
        best.assessment().violations().stream()
            .filter(Violation::exceedsTolerance)
            .map(sampleConditions::named)
            .toList();
    Termination termination = best.termination(solve.iterations, violations);
    // A search that needs several samples' time goes on where it stopped, but a failed one must
    // not take the place of a good plan.
    boolean unfinished = SimulatedPlan.isCutShort(best.ending()) && !hadUsablePlan;
    boolean whole = SampleSolve.isFinite(best.plan());
    boolean handsOn = whole && (best.status() != Status.UNUSABLE || unfinished);
    return new Decision(
        best.status(),
        termination,
        best.status() == Status.CONVERGED ? best.evidence() : null,
        time(),
        whole ? best.plan() : best.plan().withoutStates(),
        best.assessment(),
        violations,
        solve.iterations,
        solve.outcome,
        handsOn ? pack(solve, best.plan(), termination.usable()) : new byte[0],
        coldStart,
        sampleConditions.past);
  }

  private Decision unchecked(SampleSolve solve, String coldStart) {
    Plan plan = Objects.requireNonNull(solve.iterate);
    return new Decision(
        Status.UNCHECKED,
        Termination.success(
            Reason.ITERATION_LIMIT, "One real-time iteration. The plan has not been checked."),
        null,
        time(),
        plan,
        null,
        List.of(),
        solve.iterations,
        null,
        pack(solve, plan, true),
        coldStart,
        sampleConditions.past);
  }

  private byte[] pack(SampleSolve solve, Plan plan, boolean usable) {
    return WarmStart.pack(
        design, time(), plan, usable, plan.equals(solve.iterate) ? shooting : null);
  }

  private double time() {
    return runtime.startTime();
  }
}
