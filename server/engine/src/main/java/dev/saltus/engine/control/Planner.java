package dev.saltus.engine.control;

import dev.saltus.engine.optimization.SqpOptions;
import dev.saltus.engine.optimization.SqpStatus;
import dev.saltus.engine.run.Budget;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;

/**
 * Solves a problem to a checked answer. One local solve is usually all; where that fails, or a
 * switch may hide something better, it tries what an expert would. It serves one thread.
 */
public final class Planner {

  /** While the solves have taken fewer integrator steps, a second look is worth its cost. */
  private static final long CHEAP_STEPS = 20_000;

  /** A problem is called infeasible once this many restarts have ended as the best attempt did. */
  private static final int CONFIRMATIONS = 3;

  /** A solve of a switched model that takes longer is probably chattering across a kink. */
  private static final int ITERATIONS_BEFORE_PINS = 40;

  private static final int RESTARTS = 6;
  private static final int MOST_REGRIDDINGS = 3;
  private static final int ITERATIONS_OF_A_RESTART = 150;

  /** How much longer than the first guess each restart makes a free grid. */
  private static final double[] STRETCHES = {1, 3, 0.3, 10, 1, 100};

  private final ControlProblem problem;
  private final Conditions conditions;
  private final Settings settings;
  private final Descent descent;
  private List<PenaltyRound> rounds = List.of();

  public Planner(
      ControlProblem problem,
      Conditions conditions,
      Settings settings,
      Budget budget,
      Progress progress) {
    this.problem = problem;
    this.conditions = conditions;
    this.settings = settings;
    descent = new Descent(problem, conditions, settings, budget, progress);
  }

  /** Solves with no help from the user. */
  public Solution solve() {
    Plan start = Guesses.nudged(problem, conditions, Guesses.usual(problem, conditions));
    return conclude(regrid(search(start, true)));
  }

  /** Solves from the user's guess, and looks elsewhere only if that leads nowhere. */
  public Solution solve(Plan guess) {
    return conclude(search(guess, false));
  }

  /** Finds the optimum that a start leads to, with no second tries: one of a search's many. */
  public Solution solveLocally(Plan start) {
    return conclude(descend(start, descent.options()));
  }

  /** As {@link #solveLocally}, but the lengths of the start's intervals mean nothing to anyone. */
  public Solution solveFromScatter(Plan start) {
    return conclude(regrid(descend(start, descent.options())));
  }

  /** An optimum that wastes an interval is solved again with that interval elsewhere. */
  private Attempt regrid(Attempt first) {
    Attempt best = first;
    for (int round = 0;
        round < MOST_REGRIDDINGS
            && best.isSolved()
            && settings.penalty() == null
            && !descent.isSpent();
        round++) {
      Optional<Attempt> other =
          IdleIntervals.moved(problem, conditions, best.plan())
              .map(start -> descend(start, shortSolve()));
      if (other.isEmpty() || !other.get().isSolved() || !other.get().beats(best)) {
        break;
      }
      best = other.get();
    }
    return best;
  }

  private Attempt search(Plan guess, boolean explores) {
    if (settings.penalty() != null || settings.adjoints() || !settings.continuation().isEmpty()) {
      return descend(guess, descent.options());
    }
    Attempt best = descend(guess, descent.options());
    if (descent.iterations() == 0 && best.isSolved() && !explores && guess.states == null) {
      // A guess at which every slope vanishes may as well be a maximum.
      best = best.or(descend(Guesses.nudged(problem, conditions, guess), descent.options()));
    }
    Continuation continuation = new Continuation(descent);
    boolean suspect = explores && (isCheap() || continuation.switchesOnControls());
    if (continuation.applies() && (suspect || !best.isSolved()) && mayGoOn(best)) {
      best = best.or(throughSmoothing(continuation, guess, best));
    }
    boolean hybrid = continuation.applies() || problem.hasDiscreteState();
    for (int end = 0; end < 2 && hybrid && explores && isCheap() && mayGoOn(best); end++) {
      // Inputs near their bounds reach switches that a middling guess never sees.
      Attempt other = descend(Guesses.extreme(conditions, guess, end == 0), shortSolve());
      best = other.isSolved() || !best.isSolved() ? best.or(other) : best;
    }
    return restartUnlessSolved(guess, best);
  }

  private Attempt restartUnlessSolved(Plan guess, Attempt first) {
    Attempt best = first;
    Random random = new Random(1);
    int confirmations = 0;
    for (int restart = 0; restart < RESTARTS && !best.isSolved() && mayGoOn(best); restart++) {
      Attempt other = restart(restart, guess, best, random);
      confirmations += other.confirms(best) ? 1 : 0;
      best = best.or(other);
      if (confirmations >= (best.assessment().isFeasible() ? 1 : CONFIRMATIONS)) {
        break;
      }
    }
    return best;
  }

  private boolean isCheap() {
    return descent.steps() < CHEAP_STEPS;
  }

  private SqpOptions shortSolve() {
    return descent.options().withMaxIterations(ITERATIONS_OF_A_RESTART);
  }

  private boolean mayGoOn(Attempt best) {
    return !best.isFinal() && !descent.isSpent() && !Verdict.isBrokenAtStart(best, descent);
  }

  /** One descent by the method that the settings ask for. */
  private Attempt descend(Plan guess, SqpOptions options) {
    Plan start =
        settings.continuation().isEmpty()
            ? guess
            : new Continuation(descent).through(guess, settings.continuation(), 1e-4);
    if (settings.penalty() != null) {
      SmoothedPenalty method = new SmoothedPenalty(descent, settings.penalty());
      rounds = method.rounds;
      return method.from(start);
    }
    if (settings.adjoints()) {
      return descent.byAdjoints(start);
    }
    if (!problem.hasSwitches()) {
      return descent.from(start, options);
    }
    Attempt attempt = descent.from(start, options.withMaxIterations(ITERATIONS_BEFORE_PINS));
    boolean unfinished = attempt.status() == SqpStatus.ITERATION_LIMIT;
    if ((unfinished || attempt.status() == SqpStatus.STALLED) && !descent.isSpent()) {
      Attempt pinned = Pins.improve(descent, attempt);
      boolean goOn = unfinished && !pinned.isSolved() && !descent.isSpent();
      return goOn ? pinned.or(descent.from(attempt.plan(), withoutGaps(options))) : pinned;
    }
    return attempt;
  }

  /** Nodes that are free to leave a surface that the state slides on keep a solve from settling. */
  private SqpOptions withoutGaps(SqpOptions options) {
    return shortSolve()
        .withSingleShooting(
            options.singleShooting() || settings.method() == Settings.Method.AUTOMATIC);
  }

  private Attempt throughSmoothing(Continuation continuation, Plan guess, Attempt first) {
    SqpOptions options = shortSolve();
    Attempt attempt = descend(continuation.approach(guess, first.plan()), options);
    if (first.or(attempt).isSolved()
        || attempt.status() == SqpStatus.INFEASIBLE
        || !mayGoOn(attempt)) {
      return attempt;
    }
    // An optimum on a kink between the nodes shows only as the limit of smoothed ones.
    attempt = attempt.or(descend(continuation.sharpen(), options));
    attempt = first.or(attempt);
    boolean isLimit =
        attempt.assessment().isFeasible() && continuation.tendsTo(attempt.assessment().objective());
    return isLimit && !attempt.isSolved() ? attempt.restingOnSwitch() : attempt;
  }

  /**
   * First from states that head for the target, then from inputs and lengths far from the guess.
   */
  private Attempt restart(int number, Plan guess, Attempt best, Random random) {
    SqpOptions options = shortSolve();
    boolean free = settings.method() == Settings.Method.AUTOMATIC && !problem.hasDiscreteState();
    Plan start = Guesses.shaken(problem, conditions, guess, number == 0 ? 0.05 : 1, random);
    start = Guesses.stretched(problem.grid(), start, STRETCHES[number]);
    double[][] known = best.plan().states;
    if (number % 3 == 0 && known != null && !options.singleShooting()) {
      start = Guesses.straight(problem, conditions, start, known[0]);
    }
    return descend(start, free && number % 3 == 2 ? options.withSingleShooting(true) : options);
  }

  private Solution conclude(Attempt best) {
    List<String> warnings = new ArrayList<>();
    if (best.needsFeedback()) {
      warnings.add(
          "The plant is too sensitive to follow this plan without feedback, so the plan was checked, and its trajectory made, one interval at a time.");
    }
    return new Solution(
        Verdict.of(best, descent),
        best.plan(),
        best.assessment(),
        descent.iterations(),
        best.isSolved() ? best.prices() : null,
        List.copyOf(rounds),
        warnings);
  }
}
