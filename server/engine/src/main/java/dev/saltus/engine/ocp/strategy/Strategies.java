package dev.saltus.engine.ocp.strategy;

import dev.saltus.engine.ocp.strategy.Restart.States;
import dev.saltus.engine.run.Strategy;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** What optimal control tries, in which order. docs/optimizer.md says what each strategy wins. */
final class Strategies {
  private static final Strategy<Solve> LOCAL_SOLVE =
      of("local solve", Solve::needsLocalSolve, Solve::fromGuess);
  private static final Strategy<Solve> CONDENSED_SOLVE =
      of("condensed solve", Solve::suitsCondensing, Solve::condense);

  private static final Strategy<Solve> IDLE_INTERVAL =
      of("idle interval", Solve::mayMoveIntervals, Solve::moveIdleIntervals);

  private static final Strategy<FollowUp> REFINEMENT =
      of("refinement", FollowUp::failsItsReplay, FollowUp::refine);

  /** For a whole task. */
  static final List<Strategy<Solve>> OPEN_LOOP =
      List.of(
          CONDENSED_SOLVE,
          LOCAL_SOLVE,
          of("guessed states", Solve::hasUnusedStates, Solve::fromGuessedStates),
          of("nudged guess", Solve::stayedAtGuess, Solve::fromNudgedGuess),
          of("fixed sequence", Solve::isNearlyFinished, Solve::finish),
          of("soft path", Solve::isStoppedByWalls, Solve::softenPath),
          of("mode homotopy", Solve::mayRelax, Solve::relax),
          of("fixed sequence", Solve::isLeftUnfinished, Solve::finish),
          of("neighbouring sequences", Solve::mayChangeEvents, Solve::changeEvents),
          of("extreme inputs", Solve::mayMissEvents, Solve::fromExtremes),
          restart("straight states", new Restart(0.05, 1, States.STRAIGHT)),
          restart("random and longer", new Restart(1, 3, States.SIMULATED)),
          restart("random and shorter", new Restart(1, 0.3, States.SINGLE_SHOOTING)),
          restart("random inputs", new Restart(1, 1, States.SIMULATED)),
          of("far longer grid", Solve::mayNeedFarLonger, Solve::restartFarLonger),
          of("shifted junctions", Solve::mayShiftJunctions, Solve::shiftJunctions),
          IDLE_INTERVAL);

  /** For one of a search's many starts. */
  static final List<Strategy<Solve>> ONE_START =
      List.of(CONDENSED_SOLVE, LOCAL_SOLVE, IDLE_INTERVAL);

  /** After the first SQP solve from any start. */
  static final List<Strategy<FollowUp>> FOLLOW_UPS =
      List.of(
          of("fixed sequence", FollowUp::isStuckOnSwitches, FollowUp::fixSequence),
          of("pinning", FollowUp::isStillStuck, FollowUp::pin),
          of("more iterations", FollowUp::isStillUnfinished, FollowUp::goOn),
          REFINEMENT);

  /**
   * After a solve that the mode homotopy will probably beat, so that finishing it would be waste.
   */
  static final List<Strategy<FollowUp>> FEW_FOLLOW_UPS = List.of(REFINEMENT);

  private Strategies() {}

  /** The state of a solve, whose attempts are recorded under the name of the running strategy. */
  interface Traced {
    LocalSolver solver();
  }

  private static Strategy<Solve> restart(String name, Restart restart) {
    return of(name, Solve::needsRestart, solve -> solve.restart(restart));
  }

  private static <S extends Traced> Strategy<S> of(
      String name, Predicate<S> applies, Consumer<S> run) {
    return new Strategy<>(name, applies, s -> s.solver().log.under(name, () -> run.accept(s)));
  }
}
