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
   * The weight of the gaps as a multiple of the data's: low enough that each piece follows its
   * rows.
   */
  private static final double FIRST_WEIGHT = 0.1;

  /** From this weight on the gaps are small enough for estimates of their multipliers. */
  private static final double WEIGHT_FOR_MULTIPLIERS = 1e3;

  /** A greater weight would cost the normal equations too many digits. */
  private static final double MOST_WEIGHT = 1e7;

  private static final int MOST_ROUNDS = 16;

  /** Under a lower weight a rough solve will do, since the next round moves the optimum. */
  private static final int ROUGH_ITERATIONS = 25;

  private static final double ROUGH_TOLERANCE = 3e-3;

  /** After so many steps along a kink, the trust region has another turn. */
  private static final int STEPS_ALONG_A_KINK = 20;

  /** Pieces join where their gaps are this many times the integrator's relative error. */
  private static final double JOINED = 100;

  /** A stall within this many standard errors of where the slopes point is as good as a minimum. */
  private static final double CLOSE_ENOUGH = 0.5;

  private static final int ITERATIONS_PER_NOISE = 5;

  /**
   * A change of the noise levels by this share moves the unknowns by as small a share of their
   * errors.
   */
  private static final double NOISE_SETTLED = 1e-3;

  private final FitSpec spec;
  private final TrustRegion search;
  private final int lastIteration;
  private final Handover handover;

  /** Says whether multiple shooting should end before the long solves that join its segments. */
  public interface Handover {
    Handover NEVER = (values, objective) -> false;

    /** With the objective of the segments, the penalty on their gaps included. */
    boolean isDue(double[] values, double objective);
  }

  private LocalFit(FitSpec spec, TrustRegion search, int lastIteration, Handover handover) {
    this.handover = handover;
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
      Handover handover,
      Budget budget,
      FitProgress progress) {
    FitPoint point = new FitPoint(program);
    System.arraycopy(start, 0, point.values, 0, start.length);
    try {
      NodeGuesses.fill(point);
      program.matchNoise(point.values, point.nodes);
      point.evaluate();
    } catch (NumericalFailure failure) {
      return new FitSolution(
          program, start, point.nodes, Double.POSITIVE_INFINITY, 0, 0, failure.termination());
    }
    TrustRegion search = new TrustRegion(point, budget, progress);
    search.iterations = firstIteration;
    return new LocalFit(spec, search, lastIteration, handover).run();
  }

  private FitSolution run() {
    Termination termination;
    try {
      termination = search.point.program.isMultiple() ? joinPieces() : descendWithNoise();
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

  /** Unknown noise levels follow the residuals every few iterations, until they stay. */
  private Termination descendWithNoise() {
    while (search.point.program.problem.noise.areUnknown && search.iterations < lastIteration) {
      int before = search.iterations;
      End end =
          search.descend(spec.tolerance(), Math.min(lastIteration, before + ITERATIONS_PER_NOISE));
      if (matchNoise() <= NOISE_SETTLED && end != End.ITERATION_LIMIT) {
        break;
      }
    }
    while (true) {
      Termination termination = descend();
      if (matchNoise() <= NOISE_SETTLED || !termination.usable()) {
        return termination;
      }
    }
  }

  private double matchNoise() {
    FitPoint point = search.point;
    double change = point.program.matchNoise(point.values, point.nodes);
    if (change > 0) {
      search.reevaluate();
    }
    return change;
  }

  /** Descends until neither the trust region, nor a step along a kink, nor a probe finds better. */
  private Termination descend() {
    while (true) {
      End end = search.descend(spec.tolerance(), lastIteration);
      double distance = end == End.STALLED ? followKink() : 0;
      if (end == End.ITERATION_LIMIT) {
        return termination(end, distance);
      }
      if (Double.isNaN(distance)) {
        continue;
      }
      if (!DescentProbe.findsDescent(search, leastGain(distance))) {
        return termination(end, distance);
      }
      if (search.iterations >= lastIteration) {
        return termination(End.ITERATION_LIMIT, distance);
      }
      search.acceptAndRestart();
    }
  }

  /** The distance to the minimum in standard errors, or NaN if it was still moving. */
  private double followKink() {
    double distance = Double.NaN;
    int until = Math.min(lastIteration, search.iterations + STEPS_ALONG_A_KINK);
    while (Double.isNaN(distance) && search.iterations < until) {
      distance = ConjugateSubgradients.escape(search);
    }
    return distance;
  }

  /** The decrease that would contradict the verdict. */
  private double leastGain(double distance) {
    double claimed = distance <= CLOSE_ENOUGH ? distance * distance : 0;
    return Math.max(
        spec.tolerance() * spec.tolerance() * search.objective(),
        Math.max(TrustRegion.NEGLIGIBLE, claimed) * search.variance());
  }

  /**
   * Under a low weight on the gaps each piece follows its own rows, and the objective has few false
   * minima. The weight is raised by degrees, and at last the multipliers close the gaps.
   */
  private Termination joinPieces() {
    double weight = FIRST_WEIGHT;
    for (int round = 0; round < MOST_ROUNDS; round++) {
      search.continuity.setWeight(search.point, weight);
      boolean exact = weight >= WEIGHT_FOR_MULTIPLIERS;
      End end =
          exact
              ? search.descend(spec.tolerance(), lastIteration)
              : search.descend(
                  ROUGH_TOLERANCE, Math.min(lastIteration, search.iterations + ROUGH_ITERATIONS));
      boolean settled = matchNoise() <= NOISE_SETTLED;
      if ((search.iterations >= lastIteration && end == End.ITERATION_LIMIT)
          || (exact && settled && isJoined())) {
        double predicted = Math.max(0, search.wholeStep().predictedDecrease);
        return termination(end, Math.sqrt(predicted / search.variance()));
      }
      boolean lastRough = !exact && 10 * weight >= WEIGHT_FOR_MULTIPLIERS;
      if (lastRough && handover.isDue(search.point.values, search.objective())) {
        return Termination.failure(
            Reason.COMPLETED, "The segments were left before they had joined.");
      }
      if (exact) {
        search.continuity.updateMultipliers(search.point);
      }
      weight = Math.min(MOST_WEIGHT, 10 * weight);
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

  /** Words an ending. After a stall, the slopes put the minimum so many standard errors away. */
  private Termination termination(End end, double distance) {
    return switch (end) {
      case CONVERGED ->
          spec.unknowns().isEmpty()
              ? Termination.success(
                  Reason.COMPLETED, "There are no unknowns, so the model was only scored.")
              : converged("");
      case WITHIN_NOISE ->
          converged(
              ": no step lowers the objective, and what its slopes predict is within the integrator's error");
      case STALLED ->
          distance <= CLOSE_ENOUGH
              ? converged(
                  ": no step lowers the objective, and its slopes put the minimum within "
                      + Words.number(Math.max(0.05, Math.ceil(100 * distance) / 100))
                      + " standard errors")
              : Termination.failure(
                  Reason.STALLED,
                  "No step lowers the objective "
                      + afterIterations()
                      + ", though its slopes say that one should. "
                      + advice());
      case ITERATION_LIMIT ->
          Termination.failure(
              Reason.ITERATION_LIMIT,
              "The fit had not converged "
                  + afterIterations()
                  + ". Raise solver.max_iterations, or bound the unknowns.");
    };
  }

  private Termination converged(String grounds) {
    return Termination.success(
        Reason.CONVERGED, "The fit converged " + afterIterations() + grounds + ".");
  }

  private String advice() {
    if (search.lastFailure != null) {
      return "Bound the unknowns to where the model can be run: "
          + search.lastFailure.termination().detail();
    }
    return search.point.program.problem.hasSwitches()
        ? "The model has switches: if a measured quantity jumps at one, integrator.smoothing helps."
        : "Try other guesses, or a tighter integrator.relative_tolerance.";
  }

  private String afterIterations() {
    return "after " + search.iterations + (search.iterations == 1 ? " iteration" : " iterations");
  }
}
