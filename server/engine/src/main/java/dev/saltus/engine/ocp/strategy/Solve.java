package dev.saltus.engine.ocp.strategy;

import dev.saltus.engine.nlp.SqpOptions;
import dev.saltus.engine.nlp.SqpStatus;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Grid;
import dev.saltus.engine.ocp.problem.Guesses;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ocp.verify.Attempt;
import dev.saltus.engine.ocp.verify.Evidence;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/** The solve of a task: the conditions and the runs of {@link Strategies#OPEN_LOOP}. */
final class Solve implements Strategies.Traced {
  private final LocalSolver solver;
  private final ControlProblem problem;
  private final RuntimeParameters runtime;
  private final Plan guess;

  /** Whether the guess is the solver's own, so that nobody expects an answer near it. */
  private final boolean explores;

  private final Random random = new Random(1);
  private @Nullable Attempt best;
  private @Nullable SmoothingHomotopy homotopy;

  /** The restarts that have ended as the best attempt before them did. */
  private int confirmations;

  Solve(LocalSolver solver, Plan guess, boolean explores) {
    this.solver = solver;
    this.guess = guess;
    this.explores = explores;
    problem = solver.problem;
    runtime = solver.runtime;
  }

  @Override
  public LocalSolver solver() {
    return solver;
  }

  Attempt best() {
    return Objects.requireNonNull(best);
  }

  void fromGuess() {
    best = solver.from(guess, solver.options());
  }

  /** A guess at which every slope vanishes may as well be a maximum. */
  boolean stayedAtGuess() {
    boolean stayed = solver.log.iterations() == 0 && best().isSolved();
    return stayed && !explores && guess.states == null && mayGoOn();
  }

  void fromNudgedGuess() {
    best = best().or(solver.from(Guesses.nudged(problem, runtime, guess), solver.options()));
  }

  /** Even an optimum may have missed what lies beyond a switch. */
  boolean maySmooth() {
    return mayGoOn()
        && homotopy().applies()
        && (!best().isSolved() || (explores && (isCheap() || homotopy().switchesOnControls())));
  }

  void throughSmoothing() {
    Attempt exact = solver.from(homotopy().approach(guess, best().plan()), solver.laterOptions());
    best = best().or(exact);
    if (best().isSolved()
        || exact.status() == SqpStatus.INFEASIBLE
        || !solver.mayImproveOn(exact)) {
      return;
    }
    // An optimum on a kink between the nodes shows only as the limit of smoothed ones.
    Attempt found = best().or(solver.from(homotopy().sharpen(), solver.laterOptions()));
    boolean isLimit =
        found.assessment().isFeasible() && homotopy().tendsTo(found.assessment().objective());
    best = isLimit && !found.isSolved() ? found.optimalOn(Evidence.Grounds.SMOOTHED_LIMIT) : found;
  }

  /** Inputs near their bounds reach switches that a middling guess never sees. */
  boolean mayMissModes() {
    return explores
        && isCheap()
        && mayGoOn()
        && (problem.hasDiscreteState() || homotopy().applies());
  }

  void fromExtreme(boolean high) {
    Attempt other = solver.from(Guesses.extreme(runtime, guess, high), solver.laterOptions());
    best = other.isSolved() || !best().isSolved() ? best().or(other) : best;
  }

  boolean needsRestart() {
    int enough = best().assessment().isFeasible() ? 1 : Thresholds.CONFIRMATIONS;
    return !best().isSolved() && confirmations < enough && mayGoOn();
  }

  /** Without a guess or a near bound, nothing says how long a free grid should be. */
  boolean mayNeedFarLonger() {
    return roomToStretch() >= Thresholds.FAR_LONGER
        && !best().assessment().isFeasible()
        && mayGoOn();
  }

  /**
   * Too long a grid leaves the target within reach, so an upper bound is the best hint there is.
   */
  void restartFarLonger() {
    double room = roomToStretch();
    double stretch = room < Thresholds.NO_HINT ? room / 2 : Thresholds.FAR_LONGER;
    Plan start = Guesses.shaken(problem, runtime, guess, 1, random);
    start = LongGrid.shorten(solver, Guesses.stretched(problem.grid(), start, stretch));
    best = best().or(solver.from(start, solver.laterOptions()));
  }

  private double roomToStretch() {
    Grid grid = problem.grid();
    return grid.max() / (grid.kind() == Grid.Kind.FREE_END ? grid.end() : grid.length(0));
  }

  void restart(Restart restart) {
    SqpOptions options = solver.laterOptions();
    Plan start = Guesses.shaken(problem, runtime, guess, restart.spread(), random);
    start = Guesses.stretched(problem.grid(), start, restart.stretch());
    double[][] known = best().plan().states;
    if (restart.states() == Restart.States.STRAIGHT && known != null && !options.singleShooting()) {
      start = Guesses.straight(problem, runtime, start, known[0]);
    }
    if (restart.states() == Restart.States.SINGLE_SHOOTING
        && solver.settings.method() == Settings.Method.AUTOMATIC) {
      options = options.withSingleShooting(true);
    }
    Attempt other = solver.from(start, options);
    confirmations += other.confirms(best()) ? 1 : 0;
    best = best().or(other);
  }

  boolean mayMoveIntervals() {
    return explores
        && best().isSolved()
        && solver.settings.penalty() == null
        && IdleIntervals.moved(problem, runtime, best().plan()).isPresent();
  }

  /** An optimum that wastes an interval is solved again with that interval elsewhere. */
  void moveIdleIntervals() {
    for (int move = 0; move < Thresholds.MOST_MOVES && !solver.isSpent(); move++) {
      Optional<Attempt> better =
          IdleIntervals.moved(problem, runtime, best().plan())
              .map(start -> solver.from(start, solver.laterOptions()))
              .filter(other -> other.isSolved() && best().or(other).equals(other));
      if (better.isEmpty()) {
        return;
      }
      best = better.get();
    }
  }

  /** A user who names a method gets that method alone. */
  private boolean mayGoOn() {
    return !solver.settings.namesAMethod() && solver.mayImproveOn(best());
  }

  private boolean isCheap() {
    return solver.steps() < Thresholds.CHEAP_STEPS;
  }

  private SmoothingHomotopy homotopy() {
    if (homotopy == null) {
      homotopy = new SmoothingHomotopy(solver);
    }
    return homotopy;
  }
}
