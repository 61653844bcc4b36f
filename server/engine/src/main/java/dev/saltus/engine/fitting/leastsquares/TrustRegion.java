package dev.saltus.engine.fitting.leastsquares;

import dev.saltus.engine.fitting.problem.FitProblem;
import dev.saltus.engine.fitting.problem.FitProgram;
import dev.saltus.engine.fitting.problem.Unknowns;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Levenberg and Marquardt's method as a trust region. Steps are measured against the unknowns' own
 * sizes, and not against their slopes, so that one with little effect is not thrown far away.
 */
final class TrustRegion {
  private static final double FIRST_RADIUS = 0.5;
  private static final double LEAST_RADIUS = 1e-13;

  /** How fast a size follows its unknown toward zero, and how far. */
  private static final double SHRINKING = 0.5;

  private static final double LEAST_SIZE = 1e-6;

  /** So many trials in a row that each gain next to nothing are a stall. */
  private static final int MOST_IDLE_TRIALS = 25;

  /** After so many, the radius is thousands of times shorter, and still no step helps. */
  private static final int IDLE_TRIALS_IN_NOISE = 6;

  /** A decrease of this share of the variance moves the unknowns by 0.03 standard errors. */
  static final double NEGLIGIBLE = 1e-3;

  /** Why a descent ended. */
  enum End {
    CONVERGED,
    /** No step helps, and the predicted decrease is within the error of the integrator. */
    WITHIN_NOISE,
    /** No step helps, though the linearised model predicts that one would. */
    STALLED,
    ITERATION_LIMIT
  }

  final AugmentedLagrangian continuity;

  FitPoint point;
  int iterations;

  /** What kept a trial from the present point from being evaluated, if anything did. */
  @Nullable NumericalFailure lastFailure;

  private final FitProblem problem;
  private final Budget budget;
  private final FitProgress progress;
  private final double[] sizes;
  private final double[] firstSizes;
  private final NormalEquations equations;
  private final FitStep step;
  private FitPoint trial;
  private double radius = FIRST_RADIUS;
  private double lastLength;
  private int reported = -1;

  /** From a point that has been evaluated. */
  TrustRegion(FitPoint start, Budget budget, FitProgress progress) {
    FitProgram program = start.program;
    this.point = start;
    this.problem = program.problem;
    this.budget = budget;
    this.progress = progress;
    trial = new FitPoint(program);
    step = new FitStep(program);
    continuity = new AugmentedLagrangian(program);
    firstSizes = firstSizes(start);
    sizes = firstSizes.clone();
    equations = new NormalEquations(program, continuity, sizes, budget);
  }

  /** An unknown that starts at zero takes its size from how far it must move to matter. */
  private static double[] firstSizes(FitPoint start) {
    Unknowns unknowns = start.program.unknowns;
    double[] curvatures = new double[unknowns.count()];
    for (int k = 0; k < start.models.length; k++) {
      for (int j = 0; j < unknowns.seen; j++) {
        curvatures[unknowns.index(start.program.pieces.get(k).experiment(), j)] +=
            start.models[k].curvature[j][j];
      }
    }
    double[] sizes = new double[curvatures.length];
    for (int j = 0; j < sizes.length; j++) {
      Unknowns.Value unknown = unknowns.values.get(j);
      double matters =
          Math.min(Math.sqrt(start.loss / curvatures[j]), unknown.max() - unknown.min());
      sizes[j] =
          start.values[j] != 0
              ? Math.abs(start.values[j])
              : matters > 0 && matters < 1e100 ? matters : 1;
    }
    return sizes;
  }

  double objective() {
    return objective(point);
  }

  private double objective(FitPoint at) {
    return at.loss + continuity.penalty(at);
  }

  /**
   * Descends until the whole step would lower the objective by less than the tolerance squared, as
   * a share of it.
   *
   * @throws NumericalFailure if the time runs out; the point is then the best so far
   */
  End descend(double tolerance, int lastIteration) {
    radius = Math.max(radius, 1e-3);
    for (int idle = 0; ; ) {
      double objective = objective();
      double predictedDecrease = wholeStep().predictedDecrease;
      report(Math.sqrt(Math.max(0, predictedDecrease) / Math.max(objective, Double.MIN_NORMAL)));
      boolean inNoise = idle > 0 && predictedDecrease <= noise();
      if (predictedDecrease <= tolerance * tolerance * objective
          || (inNoise && predictedDecrease <= NEGLIGIBLE * variance())) {
        return End.CONVERGED;
      }
      // The noise is only a bound, and far too high where measurements vary little about a large
      // level.
      if (inNoise && (idle >= IDLE_TRIALS_IN_NOISE || radius < LEAST_RADIUS)) {
        return End.WITHIN_NOISE;
      }
      if (iterations >= lastIteration) {
        return End.ITERATION_LIMIT;
      }
      if (radius < LEAST_RADIUS || idle >= MOST_IDLE_TRIALS) {
        return End.STALLED;
      }
      findStepWithinRadius();
      double gain = objective - tryStep(step, 1);
      resize(gain / step.predictedDecrease);
      if (gain > 0) {
        if (!point.program.isMultiple()) {
          equations.secant.update(point, trial);
        }
        accept();
      }
      idle = gain > Math.min(0.01 * predictedDecrease, 1e-4 * variance()) ? 0 : idle + 1;
    }
  }

  /** The step without damping. It is valid until the next call of any method. */
  FitStep wholeStep() {
    equations.solve(point, 0, false, step);
    return step;
  }

  /** The problem in the unknowns that the last step solved. */
  BoxedQuadratic reduced() {
    return equations.reduced;
  }

  /** About the variance of a measurement's error. */
  double variance() {
    return objective() / problem.measurements;
  }

  /** How much of the objective may be the integrator's error. */
  double noise() {
    double error = problem.precision * problem.signal();
    return error * (2 * Math.sqrt(objective()) + error);
  }

  /** Bisects the logarithm of the damping. */
  private void findStepWithinRadius() {
    equations.solve(point, 0, true, step);
    // No step that lowers the damped model can be longer than the radius under this much.
    double high = 4 * objective() / (radius * radius);
    double low = 1e-30 * high;
    boolean fits = step.length <= radius;
    for (int round = 0; round < 12 && !fits; round++) {
      double damping = Math.sqrt(low) * Math.sqrt(high);
      equations.solve(point, damping, true, step);
      fits = step.length <= radius && step.length >= 0.8 * radius;
      low = step.length <= radius ? low : damping;
      high = step.length <= radius ? damping : high;
    }
    if (!fits) {
      equations.solve(point, high, true, step);
    }
  }

  /** The objective after a share of a step: infinite where the model cannot be run. */
  double tryStep(FitStep taken, double share) {
    budget.checkpoint();
    trial.moveTo(point, taken, share);
    lastLength = share * taken.length;
    try {
      trial.evaluate();
      return objective(trial);
    } catch (NumericalFailure failure) {
      failure.rethrowIfOutOfTime();
      lastFailure = failure;
      return Double.POSITIVE_INFINITY;
    }
  }

  /** After the weights have changed. If the time runs out, the point stays whole. */
  void reevaluate() {
    System.arraycopy(point.values, 0, trial.values, 0, point.values.length);
    Arrays.setAll(trial.nodes, k -> point.nodes[k].clone());
    trial.evaluate();
    FitPoint stale = point;
    point = trial;
    trial = stale;
  }

  FitPoint lastTried() {
    return trial;
  }

  private void resize(double achieved) {
    if (achieved > 0.75) {
      radius = Math.max(radius, 2.5 * step.length);
    } else if (!(achieved > 0.25)) {
      radius =
          Math.min(radius, step.length > 0 ? step.length : radius) * (achieved > 0 ? 0.5 : 0.25);
    }
  }

  /** Moves to the point that was last tried. */
  void accept() {
    FitPoint previous = point;
    point = trial;
    trial = previous;
    lastFailure = null;
    iterations++;
    Arrays.setAll(
        sizes,
        j ->
            problem.unknowns.values.get(j).logarithmic()
                ? point.values[j]
                : Math.max(
                    Math.abs(point.values[j]),
                    Math.max(SHRINKING * sizes[j], LEAST_SIZE * firstSizes[j])));
  }

  /** Accepts a step from elsewhere, of which the radius so far says nothing. */
  void acceptAndRestart() {
    accept();
    radius = FIRST_RADIUS;
  }

  private void report(double optimality) {
    if (iterations > reported) {
      reported = iterations;
      progress.iterated(
          new FitIteration(
              iterations, point.loss, continuity.violation(point), optimality, lastLength),
          () -> problem.unknowns.byName(point.values));
    }
  }
}
