package dev.saltus.engine.fitting;

import static dev.saltus.engine.fitting.problem.FitSpec.Shooting.AUTOMATIC;
import static dev.saltus.engine.fitting.problem.FitSpec.Shooting.MULTIPLE;

import dev.saltus.engine.fitting.problem.Misfit;
import dev.saltus.engine.run.Strategy;
import java.util.List;

/** What a fit tries, in which order, and when. */
final class FitPolicy {
  /** Most fits need fewer iterations. One that needs more is often creeping to a false minimum. */
  private static final int FIRST_ITERATIONS = 40;

  /** A pattern in the residuals with this share of the data's variation marks a false minimum. */
  private static final double SUSPECT = 0.05;

  /** A fit that leaves this share unexplained is no answer, and the guess may be decades off. */
  private static final double POOR = Misfit.POOR;

  /**
   * Segments are needless where a run in one piece has at most this multiple of their objective.
   */
  static final double SAME_IN_ONE_PIECE = 1.01;

  /**
   * Within this multiple of their objective, loose segments have found a basin in which single
   * shooting finishes sooner.
   */
  static final double NEAR_IN_ONE_PIECE = 10;

  /** Enough rows to fix a segment's states, and too few to span a period of an oscillation. */
  static final int ROWS_PER_SEGMENT = 6;

  /** A short log still gets this many segments, if each then has two rows. */
  static final int LEAST_SEGMENTS = 10;

  /** Each segment restarts the integrator, so more would make a long log slow. */
  static final int MOST_SEGMENTS = 400;

  /**
   * With more states, the dense slopes of the segments cost too much for a second try that is not
   * asked for.
   */
  static final int MOST_STATES_FOR_SEGMENTS = 50;

  static final String RESTART = "restart";

  /** The starting points of a fit. */
  static final List<Strategy<Fitter>> STARTS =
      List.of(
          new Strategy<>("requested starts", Fitter::asksForStarts, Fitter::solveFromOtherStarts),
          new Strategy<>(RESTART, fit -> fit.mayRestart(POOR), Fitter::restart));

  /** The local solves from each starting point. */
  static final List<Strategy<FitFromStart>> SOLVES =
      List.of(
          FitFromStart.traced(
              "single shooting",
              fit -> !fit.uses(MULTIPLE),
              fit -> fit.shootSingle(fit.uses(AUTOMATIC) ? FIRST_ITERATIONS : Integer.MAX_VALUE)),
          FitFromStart.traced(
              "multiple shooting",
              fit -> fit.uses(MULTIPLE) || (fit.uses(AUTOMATIC) && fit.segmentsMayHelp(SUSPECT)),
              FitFromStart::shootMultiple),
          FitFromStart.traced(
              "segments removed", FitFromStart::holdsInOnePiece, FitFromStart::removeSegments),
          FitFromStart.traced(
              "single shooting resumed", FitFromStart::wasPaused, FitFromStart::resume));

  private FitPolicy() {}
}
