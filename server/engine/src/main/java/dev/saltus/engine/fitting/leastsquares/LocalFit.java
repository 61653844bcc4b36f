package dev.saltus.engine.fitting.leastsquares;

import dev.saltus.engine.fitting.leastsquares.TrustRegion.End;
import dev.saltus.engine.fitting.problem.FitProgram;
import dev.saltus.engine.fitting.problem.FitSpec;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination;
import dev.saltus.engine.run.Termination.Reason;
import dev.saltus.engine.run.Words;

/** One solve from one start, by single or by multiple shooting. */
public final class LocalFit {
  /**
   * The joints' stiffness, as a multiple of the data's: at first, when preloading begins, at most.
   */
  private static final double SLACK = 0.1;

  private static final double TAUT = 1e3;
  private static final double RIGID = 1e7;

  private static final int STEPS_ALONG_A_KINK = 20;
  private static final int MOST_ROUNDS = 16;
  private static final int ITERATIONS_WHILE_SLACK = 25;
  private static final double TOLERANCE_WHILE_SLACK = 3e-3;

  /** Pieces join where their gaps are this many times the integrator's relative error. */
  private static final double JOINED = 100;

  /** A stall within this many standard errors of where the slopes point is as good as a minimum. */
  private static final double CLOSE_ENOUGH = 0.5;

  private final FitSpec spec;
  private final TrustRegion search;
  private final int lastIteration;

  private LocalFit(FitSpec spec, TrustRegion search, int lastIteration) {
    this.lastIteration = lastIteration;
    this.spec = spec;
    this.search = search;
  }

  public static FitSolution solve(
      FitProgram program,
      double[] start,
      FitSpec spec,
      int firstIteration,
      int lastIteration,
      Budget budget,
      FitProgress progress) {
    FitPoint point = new FitPoint(program);
    System.arraycopy(start, 0, point.values, 0, start.length);
    try {
      NodeGuesses.fill(point);
      point.evaluate();
    } catch (NumericalFailure failure) {
      return new FitSolution(
          program, start, point.nodes, Double.POSITIVE_INFINITY, 0, 0, failure.termination());
    }
    TrustRegion search = new TrustRegion(point, budget, progress);
    search.iterations = firstIteration;
    return new LocalFit(spec, search, lastIteration).run();
  }

  private FitSolution run() {
    Termination termination;
    try {
      termination = search.point.program.isMultiple() ? joinPieces() : descend();
    } catch (NumericalFailure outOfTime) {
      termination =
          Termination.failure(Reason.TIME_LIMIT, "The time ran out " + afterIterations() + ".");
    }
    FitPoint point = search.point;
    int segments = point.program.isMultiple() ? point.program.pieces.size() : 0;
    double objective = isJoined() ? point.loss : Double.POSITIVE_INFINITY;
    return new FitSolution(
        point.program,
        point.values,
        point.nodes,
        objective,
        search.iterations,
        segments,
        termination);
  }

  private Termination descend() {
    while (true) {
      End end = search.descend(spec.tolerance(), lastIteration);
      if (end != End.STALLED) {
        return termination(end);
      }
      double distance = Double.NaN;
      int until = Math.min(lastIteration, search.iterations + STEPS_ALONG_A_KINK);
      while (Double.isNaN(distance) && search.iterations < until) {
        distance = ConjugateSubgradients.escape(search);
      }
      if (distance <= CLOSE_ENOUGH) {
        return Termination.success(
            Reason.CONVERGED,
            "The fit converged "
                + afterIterations()
                + ", where the objective is not smooth: its slopes put the minimum within "
                + Words.number(Math.max(0.05, Math.ceil(100 * distance) / 100))
                + " standard errors.");
      }
      if (!Double.isNaN(distance)) {
        return termination(end);
      }
    }
  }

  /**
   * With slack joints each piece follows its own rows, and the objective has few false minima. They
   * are tightened by degrees, and at last preloaded until the gaps close.
   */
  private Termination joinPieces() {
    double stiffness = SLACK;
    for (int round = 0; round < MOST_ROUNDS; round++) {
      search.continuity.setWeight(search.point, stiffness);
      boolean taut = stiffness >= TAUT;
      End end =
          taut
              ? search.descend(spec.tolerance(), lastIteration)
              : search.descend(
                  TOLERANCE_WHILE_SLACK,
                  Math.min(lastIteration, search.iterations + ITERATIONS_WHILE_SLACK));
      if (search.iterations >= lastIteration && end == End.ITERATION_LIMIT) {
        return termination(end);
      }
      if (taut && isJoined()) {
        boolean close =
            search.wholeStep().predictedDecrease <= CLOSE_ENOUGH * CLOSE_ENOUGH * search.variance();
        return termination(close ? End.CONVERGED : end);
      }
      if (taut) {
        search.continuity.updateMultipliers(search.point);
      }
      stiffness = Math.min(RIGID, 10 * stiffness);
    }
    return Termination.failure(
        Reason.STALLED,
        "The segments of multiple shooting do not join: a gap of "
            + Words.number(search.continuity.violation(search.point))
            + " of a state's size remains. Try more segments, or better guesses.");
  }

  private boolean isJoined() {
    return search.continuity.violation(search.point)
        <= JOINED * Math.max(1e-9, search.point.program.problem.precision);
  }

  private Termination termination(End end) {
    return switch (end) {
      case CONVERGED ->
          spec.unknowns().isEmpty()
              ? Termination.success(
                  Reason.COMPLETED, "There are no unknowns, so the model was only scored.")
              : Termination.success(
                  Reason.CONVERGED, "The fit converged " + afterIterations() + ".");
      case ITERATION_LIMIT ->
          Termination.failure(
              Reason.ITERATION_LIMIT,
              "The fit had not converged "
                  + afterIterations()
                  + ". Raise solver.max_iterations, or bound the unknowns.");
      case STALLED ->
          Termination.failure(
              Reason.STALLED,
              "No step lowers the objective "
                  + afterIterations()
                  + ", though its slopes say that one should. "
                  + (search.lastFailure != null
                      ? "Bound the unknowns to where the model can be run: "
                          + search.lastFailure.termination().detail()
                      : "It may jump here, as it does where a measured quantity jumps at a switch;"
                          + " integrator.smoothing then helps."));
    };
  }

  private String afterIterations() {
    return "after " + search.iterations + (search.iterations == 1 ? " iteration" : " iterations");
  }
}
