package dev.saltus.engine.mpc;

import dev.saltus.engine.mpc.Controller.Design;
import dev.saltus.engine.mpc.Controller.Effort;
import dev.saltus.engine.mpc.Decision.Status;
import dev.saltus.engine.nlp.SqpOptions;
import dev.saltus.engine.ocp.problem.Control;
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
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Answers one sample at a time, and carries nothing over that could change an answer. */
final class ControllerWorkspace {
  /**
   * What is known of a request beside its conditions.
   *
   * @param time of the sample, which under a latency is before the plan's start
   * @param opens whether it has no sample
   * @param isPlain whether it leaves the task's numbers, signals and bounds as they are
   */
  record Occasion(double time, boolean opens, boolean isPlain) {}

  final Design design;
  private static final Termination UNCHECKED =
      Termination.success(
          Reason.ITERATION_LIMIT, "One real-time iteration. The plan has not been checked.");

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

  Decision decide(LoopToken token, Occasion occasion, Effort effort) {
    WarmStart warm = token.warmStart(time());
    boolean foreseen = warm != null && (!sampled || warm.foresaw(sampleConditions.states));
    boolean isAsRehearsed =
        warm != null && occasion.isPlain && (!sampled || warm.startsAt(sampleConditions.states));
    SampleSolve solve =
        new SampleSolve(
            this, warm, foreseen, token.leavesFirstSolve(occasion.time, isAsRehearsed), effort);
    Strategy.runInOrder(SampleStrategies.IN_ORDER, solve, effort.solving().trace());
    boolean late = effort.solving().isSpent();
    SimulatedPlan best = solve.best != null && late ? solve.best.outOfTime() : solve.best;
    Plan plan = best != null ? best.plan() : Objects.requireNonNull(solve.iterate);
    List<Violation> violations =
        best == null
            ? List.of()
            : best.assessment().violations().stream()
                .filter(Violation::exceedsTolerance)
                .map(sampleConditions::named)
                .toList();
    Termination termination =
        best != null ? best.termination(solve.iterations, violations) : UNCHECKED;
    Map<String, Double> inputs = termination.usable() ? firstInputs(plan) : fallback(warm);

    // A search that needs several samples' time goes on where it stopped, but a failed one must
    // not take the place of a good plan.
    boolean unfinished =
        best != null
            && SimulatedPlan.isCutShort(best.ending())
            && !(warm != null && warm.wasUsable);
    boolean whole = SampleSolve.isFinite(plan);
    boolean handsOn = whole && (termination.usable() || unfinished);
    byte[] next =
        token.next(
            !occasion.opens
                ? LoopToken.Source.SAMPLE
                : late ? LoopToken.Source.OPENING_CUT_SHORT : LoopToken.Source.OPENING,
            LoopMemory.after(
                design.problem(), occasion.time, sampleConditions, this::heldFor, inputs),
            handsOn
                ? out ->
                    WarmStart.pack(
                        out,
                        design,
                        time(),
                        plan,
                        termination.usable(),
                        plan.equals(solve.iterate) ? shooting : null)
                : null);
    return new Decision(
        best != null ? best.status() : Status.UNCHECKED,
        termination,
        best != null && best.status() == Status.CONVERGED ? best.evidence() : null,
        time(),
        whole ? plan : plan.withoutStates(),
        best != null ? best.assessment() : null,
        violations,
        solve.iterations,
        solve.outcome,
        inputs,
        next,
        token.coldStart,
        sampleConditions.past);
  }

  /** For a linear input, the value to ramp to. */
  private Map<String, Double> firstInputs(Plan plan) {
    Map<String, Double> inputs = new LinkedHashMap<>();
    for (int i = 0; i < plan.inputs.length; i++) {
      Control control = design.problem().controls().get(i);
      inputs.put(control.name(), plan.inputs[i][control.isLinear() ? 1 : 0]);
    }
    return inputs;
  }

  private Map<String, Double> fallback(@Nullable WarmStart warm) {
    Map<String, Double> planned = warm == null ? Map.of() : warm.plannedInputs(runtime);
    return planned.isEmpty() ? design.loop().safeInputs() : planned;
  }

  private double heldFor(String input) {
    return mixedInteger == null ? Double.POSITIVE_INFINITY : mixedInteger.heldFor(input);
  }

  private double time() {
    return runtime.startTime();
  }
}
