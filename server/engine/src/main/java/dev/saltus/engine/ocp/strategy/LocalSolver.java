package dev.saltus.engine.ocp.strategy;

import dev.saltus.engine.model.Plant;
import dev.saltus.engine.nlp.Sqp;
import dev.saltus.engine.nlp.SqpOptions;
import dev.saltus.engine.nlp.SqpStatus;
import dev.saltus.engine.ocp.condensing.CondensedProgram;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ocp.sequence.AnchoredRun;
import dev.saltus.engine.ocp.sequence.ArcSequence;
import dev.saltus.engine.ocp.sequence.ReferencePlan;
import dev.saltus.engine.ocp.transcription.AdjointProgram;
import dev.saltus.engine.ocp.transcription.Shooting;
import dev.saltus.engine.ocp.transcription.Transcription;
import dev.saltus.engine.ocp.transcription.Variant;
import dev.saltus.engine.ocp.verify.Attempt;
import dev.saltus.engine.ocp.verify.Verdict;
import dev.saltus.engine.ocp.verify.Verifier;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.staged.StageLayout;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Local solves with their verification: what every strategy of one planner is made of. */
final class LocalSolver {
  final ControlProblem problem;
  final RuntimeParameters runtime;
  final Settings settings;
  final Budget budget;
  final Progress progress;
  final Verifier verifier;
  final AttemptLog log;

  private final Map<Variant, Shooting> workspaces = new HashMap<>();
  private List<PenaltyRound> rounds = List.of();
  private @Nullable AnchoredRun simulator;
  private long steps;

  LocalSolver(
      ControlProblem problem,
      RuntimeParameters runtime,
      Settings settings,
      Budget budget,
      Progress progress) {
    this.problem = problem;
    this.runtime = runtime;
    this.settings = settings;
    this.budget = budget;
    this.progress = progress;
    log = new AttemptLog(budget.trace(), progress);
    verifier = new Verifier(problem, runtime, budget);
  }

  /** Solves from a start, by the method that the settings ask for. */
  Attempt from(Plan guess, SqpOptions options) {
    Plan start =
        settings.continuation().isEmpty()
            ? guess
            : Continuation.through(this, guess, settings.continuation());
    if (settings.penalty() != null) {
      SmoothedPenalty method = new SmoothedPenalty(this, settings.penalty());
      rounds = method.rounds;
      return log.record(method.from(start));
    }
    return settings.adjoints()
        ? log.record(byAdjoints(start))
        : FollowUp.solve(this, start, options, Strategies.FOLLOW_UPS);
  }

  /** Solves from a plan that is near an optimum, on its own arcs where those can be fixed. */
  Attempt finish(ReferencePlan near) {
    Optional<Attempt> onArcs = SequenceSearch.from(this, near);
    if (onArcs.filter(Attempt::isSolved).isPresent()) {
      return onArcs.get();
    }
    Attempt plain = from(near.plan(), laterOptions());
    return onArcs.map(plain::or).orElse(plain);
  }

  /** The arcs that the model follows under a plan, if it has any that a decision can change. */
  Optional<ArcSequence> arcsOf(ReferencePlan plan) {
    boolean hasArcs =
        problem.integrator().locates(problem.plant())
            && Transcription.of(problem, Variant.arcs(0)).arcConditions().anyDecided();
    return hasArcs ? simulator().arcs(plan) : Optional.empty();
  }

  AnchoredRun simulator() {
    if (simulator == null) {
      Transcription arcs = Transcription.of(problem, Variant.arcs(0));
      simulator = new AnchoredRun(arcs.system, arcs.integrator, runtime, budget);
    }
    return simulator;
  }

  /** One SQP solve of a variant of the problem. */
  Attempt attempt(Variant variant, Plan start, SqpOptions options) {
    Shooting shooting = workspace(variant);
    try {
      shooting.load(start, budget);
      return log.record(verifier.verify(shooting, run(shooting, options)));
    } catch (NumericalFailure failure) {
      return log.record(verifier.failed(start, failure));
    }
  }

  /**
   * SQP with the plant's states eliminated. Integration is nearly all of its time, so only the last
   * iterations have the full accuracy.
   */
  Attempt condensed(Plan start) {
    try {
      CondensedProgram program = new CondensedProgram(problem, runtime, budget);
      Sqp sqp = new Sqp(program);
      Sqp first = new Sqp(program.rough());
      program.rough().write(start, first.variables()[0]);
      double loose = Math.max(settings.tolerance(), Thresholds.ROUGH_TOLERANCE);
      var unused = run(first, program.rough(), laterOptions().withTolerance(loose));
      StageLayout.copy(first.variables(), sqp.variables());
      sqp.multipliers().copyFrom(first.multipliers());
      SqpStatus status = run(sqp, program, laterOptions());
      steps += program.steps();
      return log.record(verifier.verify(program, sqp, status));
    } catch (NumericalFailure failure) {
      return log.record(verifier.failed(start, failure));
    }
  }

  private SqpStatus run(Sqp sqp, CondensedProgram program, SqpOptions options) {
    return sqp.solve(
        limited(options), budget, log.listener(0, () -> program.read(sqp.variables()[0])));
  }

  /** Control vector parameterisation with adjoint gradients. */
  private Attempt byAdjoints(Plan start) {
    AdjointProgram program = new AdjointProgram(problem, runtime, budget);
    Sqp sqp = new Sqp(program);
    double[] z = sqp.variables()[0];
    program.write(start, z);
    try {
      SqpStatus status =
          sqp.solve(limited(options()), budget, log.listener(0, () -> program.read(z)));
      return verifier.verify(sqp, status, program.read(z), null);
    } catch (NumericalFailure failure) {
      return verifier.failed(start, failure);
    }
  }

  /** Iterates from where a workspace stands, without verification. */
  SqpStatus run(Shooting shooting, SqpOptions options) {
    boolean smoothed = shooting.program.transcription.variant.smoothed();
    double steepness = smoothed ? runtime.get(Plant.STEEPNESS_SLOT) : 0;
    long before = shooting.program.steps();
    try {
      return shooting.solve(limited(options), budget, log.listener(steepness, shooting::plan));
    } finally {
      steps += shooting.program.steps() - before;
    }
  }

  Shooting workspace(Variant variant) {
    return workspaces.computeIfAbsent(variant, key -> new Shooting(problem, runtime, key));
  }

  SqpOptions options() {
    return settings.optionsFor(problem);
  }

  /** For a program whose events are prescribed, so that they are no reason for single shooting. */
  SqpOptions smoothOptions() {
    return options()
        .withSingleShooting(
            settings.method() == Settings.Method.SINGLE_SHOOTING || problem.hasWholeNumberState());
  }

  /** The options of any start but the first. */
  SqpOptions laterOptions() {
    return options().withMaxIterations(Thresholds.ITERATIONS_OF_A_LATER_START);
  }

  private SqpOptions limited(SqpOptions options) {
    return options.withMaxIterations(Math.min(options.maxIterations(), iterationsLeft()));
  }

  int iterationsLeft() {
    return settings.maxIterations().orElse(Integer.MAX_VALUE) - log.iterations();
  }

  /** Whether the time or the iterations have run out. */
  boolean isSpent() {
    return budget.isSpent() || iterationsLeft() <= 0;
  }

  /** Whether so little work has been done that it is worth looking for a better optimum. */
  boolean mayExplore() {
    return !isSpent() && steps < Thresholds.EXPLORING_STEPS;
  }

  /** Whether there are means left, and something to gain over an attempt. */
  boolean mayImproveOn(Attempt attempt) {
    return !attempt.isFinal() && !isSpent() && !Verdict.isBrokenAtStart(attempt, problem, runtime);
  }

  /** The integrator's steps in all solves so far. */
  long steps() {
    return steps;
  }

  List<PenaltyRound> rounds() {
    return List.copyOf(rounds);
  }
}
