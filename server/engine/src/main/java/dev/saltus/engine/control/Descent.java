package dev.saltus.engine.control;

import dev.saltus.engine.model.Plant;
import dev.saltus.engine.optimization.Sqp;
import dev.saltus.engine.optimization.SqpIteration;
import dev.saltus.engine.optimization.SqpOptions;
import dev.saltus.engine.optimization.SqpStatus;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The local solves of one planner: it counts and reports their iterations, and checks their ends.
 */
final class Descent {
  private static final int MOST_REFINEMENTS = 2;

  /** A replay that drifts further than this cannot be mended by solving more finely. */
  private static final double HOPELESS_DRIFT = 1e-3;

  final ControlProblem problem;
  final Conditions conditions;
  final Settings settings;
  final Budget budget;
  final Progress progress;

  private final Map<Variant, Shooting> workspaces = new HashMap<>();
  private final Replay replay;
  private int iterations;
  private int reported = -1;

  Descent(
      ControlProblem problem,
      Conditions conditions,
      Settings settings,
      Budget budget,
      Progress progress) {
    this.problem = problem;
    this.conditions = conditions;
    this.settings = settings;
    this.budget = budget;
    this.progress = progress;
    replay = new Replay(problem, conditions);
  }

  int iterations() {
    return iterations;
  }

  /** The integrator's steps in all solves so far. */
  long steps() {
    return workspaces.values().stream().mapToLong(shooting -> shooting.program.steps()).sum();
  }

  /** Whether the time or the iterations have run out. */
  boolean isSpent() {
    return budget.isSpent() || iterations >= settings.maxIterations().orElse(Integer.MAX_VALUE);
  }

  SqpOptions options() {
    return settings.optionsFor(problem);
  }

  Shooting workspace(Variant variant) {
    return workspaces.computeIfAbsent(variant, key -> new Shooting(problem, conditions, key));
  }

  /** Solves from a plan, more finely if the replay disagrees. */
  Attempt from(Plan start, SqpOptions options) {
    Variant variant = Variant.PLAIN;
    Attempt attempt = attempt(variant, start, options);
    while (attempt.status() == SqpStatus.CONVERGED
        && !Verdict.isBrokenAtStart(attempt, this)
        && (!attempt.isSolved()
            || (attempt.needsFeedback()
                && variant.refinement() == 0
                && drift(attempt.plan()) < HOPELESS_DRIFT))
        && variant.refinement() < MOST_REFINEMENTS
        && !isSpent()) {
      variant = variant.refined();
      workspace(variant).program.tighten(attempt.assessment());
      boolean single =
          settings.method() != Settings.Method.MULTIPLE_SHOOTING
              && drift(attempt.plan()) < HOPELESS_DRIFT;
      Attempt finer =
          attempt(
              variant,
              attempt.plan(),
              options.withSingleShooting(single || options.singleShooting()));
      attempt = finer.isSolved() ? finer : attempt.or(finer);
    }
    return attempt;
  }

  /** Solves from a plan by control vector parameterisation with adjoint gradients. */
  Attempt byAdjoints(Plan start) {
    AdjointProgram program = new AdjointProgram(problem, conditions, budget);
    Sqp sqp = new Sqp(program);
    double[] z = sqp.variables()[0];
    program.write(start, z);
    try {
      SqpStatus status = sqp.solve(limited(options()), budget, listener(0, () -> program.read(z)));
      return assess(status, program.read(z), sqp.optimality(), null, null);
    } catch (NumericalFailure failure) {
      return failed(start, failure);
    }
  }

  private double drift(Plan plan) {
    Assessment assessment = replay.openLoop(plan, Replay.timeToCheck(budget));
    return assessment.failure() == null ? assessment.drift() : Double.POSITIVE_INFINITY;
  }

  Attempt attempt(Variant variant, Plan start, SqpOptions options) {
    Shooting shooting = workspace(variant);
    try {
      shooting.load(start, budget);
      return assess(shooting, run(shooting, options));
    } catch (NumericalFailure failure) {
      return failed(start, failure);
    }
  }

  Attempt failed(Plan start, NumericalFailure failure) {
    SqpStatus status = budget.isSpent() ? SqpStatus.TIME_LIMIT : SqpStatus.STALLED;
    return assess(status, start.withoutStates(), Double.NaN, null, failure.termination());
  }

  /** One solve from where a workspace stands. */
  SqpStatus run(Shooting shooting, SqpOptions options) {
    double steepness =
        shooting.program.transcription.variant.smoothed()
            ? conditions.get(Plant.STEEPNESS_SLOT)
            : 0;
    return shooting.solve(limited(options), budget, listener(steepness, shooting::plan));
  }

  SqpOptions limited(SqpOptions options) {
    int left = settings.maxIterations().orElse(Integer.MAX_VALUE) - iterations;
    return options.withMaxIterations(Math.min(options.maxIterations(), left));
  }

  /** A later solve's starting point is not an iteration of its own. */
  Consumer<SqpIteration> listener(double steepness, Supplier<Plan> iterate) {
    int before = iterations;
    return own -> {
      iterations = before + own.number();
      if (iterations > reported) {
        reported = iterations;
        progress.iterated(
            new SqpIteration(
                iterations, own.objective(), own.violation(), own.optimality(), own.step()),
            steepness,
            iterate);
      }
    };
  }

  Attempt assess(Shooting shooting, SqpStatus status) {
    Sqp sqp = shooting.optimizer();
    NumericalFailure obstacle = sqp.obstacle();
    return assess(
        status,
        shooting.plan(),
        sqp.optimality(),
        status == SqpStatus.CONVERGED ? new Prices(shooting) : null,
        obstacle == null ? null : obstacle.termination());
  }

  Attempt assess(
      SqpStatus status,
      Plan plan,
      double optimality,
      @Nullable Prices prices,
      @Nullable Termination obstacle) {
    Assessment open = replay.openLoop(plan, Replay.timeToCheck(budget));
    if (plan.states != null && (!open.isFeasible() || open.drift() > HOPELESS_DRIFT)) {
      Assessment anchored = replay.intervalByInterval(plan, Replay.timeToCheck(budget));
      boolean joined = anchored.failure() == null && anchored.drift() <= Violation.TOLERANCE;
      if (joined
          && (anchored.isFeasible() || open.failure() != null || open.drift() > HOPELESS_DRIFT)) {
        return new Attempt(status, plan, anchored, optimality, prices, obstacle, true, false);
      }
    }
    return new Attempt(status, plan, open, optimality, prices, obstacle, false, false);
  }
}
