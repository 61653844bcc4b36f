package dev.saltus.engine.ocp.strategy;

import dev.saltus.engine.nlp.SqpOptions;
import dev.saltus.engine.nlp.SqpStatus;
import dev.saltus.engine.ocp.condensing.CondensedProgram;
import dev.saltus.engine.ocp.guess.Targets;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Grid;
import dev.saltus.engine.ocp.problem.Guesses;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ocp.relaxation.SoftPath;
import dev.saltus.engine.ocp.relaxation.SwitchSizes;
import dev.saltus.engine.ocp.sequence.ReferencePlan;
import dev.saltus.engine.ocp.verify.Attempt;
import java.util.List;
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

  /** Whether switches or guards can hide a better plan, so that the mode homotopy is at hand. */
  private final boolean mayHide;

  private final Random random = new Random(1);
  private @Nullable Attempt best;
  private @Nullable SwitchSizes sizes;

  /** The restarts that have ended as the best attempt before them did. */
  private int confirmations;

  /** Whether a feasible plan was found only by way of soft path constraints. */
  private boolean needsSoftPath;

  /** The first attempt, if its follow-ups were put off. */
  private @Nullable Attempt unfinished;

  Solve(LocalSolver solver, Plan guess, boolean explores, boolean isWholeTask) {
    this.solver = solver;
    this.guess = guess;
    this.explores = explores;
    problem = solver.problem;
    runtime = solver.runtime;
    mayHide = isWholeTask && !solver.settings.namesAMethod() && sizes().anyHides();
  }

  @Override
  public LocalSolver solver() {
    return solver;
  }

  Attempt best() {
    return Objects.requireNonNull(best);
  }

  /** A guess of the states would be wasted, since those follow from the inputs. */
  boolean suitsCondensing() {
    return solver.settings.method() == Settings.Method.AUTOMATIC
        && !solver.settings.namesAMethod()
        && guess.states == null
        && CondensedProgram.suits(problem);
  }

  void condense() {
    best = solver.condensed(guess);
  }

  boolean needsLocalSolve() {
    return best == null || (!best.isSolved() && mayGoOn());
  }

  void fromGuess() {
    Attempt own;
    if (mayHide) {
      own = FollowUp.solve(solver, guess, solver.options(), Strategies.FEW_FOLLOW_UPS);
      unfinished = own;
    } else {
      own = solver.from(guess, solver.options());
    }
    // A verdict of the condensed solve on an unstable plant would mean little.
    best = best == null || !best.assessment().isFeasible() ? own : own.or(best);
  }

  /** The user's guess has led close to an answer, which is the one that the user expects. */
  boolean isNearlyFinished() {
    return !explores
        && isLeftUnfinished()
        && best().assessment().infeasibility() < Thresholds.NEARLY_FEASIBLE;
  }

  /** Whether nothing has beaten the first attempt after all. */
  boolean isLeftUnfinished() {
    return best().equals(unfinished)
        && !best().isSolved()
        && best().status() != SqpStatus.INFEASIBLE
        && mayGoOn();
  }

  void finish() {
    unfinished = null;
    best = best().or(solver.finish(ReferencePlan.of(best().plan())));
  }

  /** Single shooting starts from the inputs alone, and would waste a guess of the states. */
  boolean hasUnusedStates() {
    return guess.states != null
        && solver.options().singleShooting()
        && !solver.smoothOptions().singleShooting()
        && mayGoOn()
        && solver.verifier.drift(guess) > Thresholds.GUESSED_STATES;
  }

  void fromGuessedStates() {
    best = best().or(solver.from(guess, solver.smoothOptions()));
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
  boolean mayRelax() {
    return mayGoOn()
        && sizes().any()
        && (!best().isSolved() || (explores && (mayHide || isCheap())));
  }

  void relax() {
    int starts = explores && mayHide ? Thresholds.MOST_RELAXED_STARTS : 1;
    best = new HybridSearch(solver, sizes(), best()).relax(guess, starts, needsSoftPath);
  }

  /** A plan that is infeasible where it presses on a wall may only have met it at a bad angle. */
  boolean isStoppedByWalls() {
    return !best().assessment().isFeasible()
        && mayGoOn()
        && problem.constraints.stream().anyMatch(c -> SoftPath.isWall(problem, c));
  }

  void softenPath() {
    best = new HybridSearch(solver, sizes(), best()).relax(guess, 1, true);
    needsSoftPath = best().assessment().isFeasible();
  }

  boolean mayChangeEvents() {
    return mayRelax() && !sizes().guards.isEmpty();
  }

  void changeEvents() {
    best = new HybridSearch(solver, sizes(), best()).changeEvents();
  }

  /** On a grid whose lengths are all free, the nodes follow the junctions by themselves. */
  boolean mayShiftJunctions() {
    return explores
        && mayHide
        && best().isSolved()
        && mayGoOn()
        && problem.grid().kind() != Grid.Kind.FREE_LENGTHS;
  }

  void shiftJunctions() {
    best = SequenceSearch.shiftJunctions(solver, best());
  }

  /** Events that have no guard to steer by, or no node, may be reached by extreme inputs. */
  boolean mayMissEvents() {
    return explores
        && isCheap()
        && mayGoOn()
        && problem.hasDiscreteState()
        && (sizes().guards.isEmpty() || sizes().guards.size() >= problem.grid().intervals());
  }

  void fromExtremes() {
    for (boolean high : List.of(true, false)) {
      Attempt other = solver.from(Guesses.extreme(runtime, guess, high), solver.laterOptions());
      best = other.isSolved() || !best().isSolved() ? best().or(other) : best;
    }
  }

  boolean needsRestart() {
    int enough = best().assessment().isFeasible() ? 1 : Thresholds.CONFIRMATIONS;
    return !best().isSolved() && confirmations < enough && mayGoOn();
  }

  /** Without a guess or a near bound, nothing says how long a free grid should be. */
  boolean mayNeedFarLonger() {
    return problem.grid().room(guess.nodes) >= Thresholds.FAR_LONGER
        && !best().assessment().isFeasible()
        && mayGoOn();
  }

  /**
   * Too long a grid leaves the target within reach, so an upper bound is the best hint there is.
   */
  void restartFarLonger() {
    double room = problem.grid().room(guess.nodes);
    double stretch = room < Thresholds.NO_HINT ? room / 2 : Thresholds.FAR_LONGER;
    Plan start = Guesses.shaken(problem, runtime, guess, 1, random);
    start = LongGrid.shorten(solver, Guesses.stretched(problem.grid(), start, stretch));
    best = best().or(solver.from(start, solver.laterOptions()));
  }

  void restart(Restart restart) {
    SqpOptions options = solver.laterOptions();
    Plan start = Guesses.shaken(problem, runtime, guess, restart.spread(), random);
    start = Guesses.stretched(problem.grid(), start, restart.stretch());
    double[][] known = best().plan().states;
    if (restart.states() == Restart.States.STRAIGHT && known != null && !options.singleShooting()) {
      start = new Targets(problem, runtime, known[0]).straight(start, 1);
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

  private SwitchSizes sizes() {
    if (sizes == null) {
      sizes = new SwitchSizes(problem, runtime);
    }
    return sizes;
  }
}
