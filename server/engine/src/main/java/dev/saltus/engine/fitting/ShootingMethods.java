package dev.saltus.engine.fitting;

import dev.saltus.engine.fitting.leastsquares.FitProgress;
import dev.saltus.engine.fitting.leastsquares.FitSolution;
import dev.saltus.engine.fitting.leastsquares.LocalFit;
import dev.saltus.engine.fitting.leastsquares.LocalFit.Handover;
import dev.saltus.engine.fitting.problem.Experiment;
import dev.saltus.engine.fitting.problem.FitProblem;
import dev.saltus.engine.fitting.problem.FitProgram;
import dev.saltus.engine.fitting.problem.FitSpec;
import dev.saltus.engine.fitting.problem.Misfit;
import dev.saltus.engine.fitting.problem.SeriesFit;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Single and multiple shooting on one fit, and the measures that choose between them. */
final class ShootingMethods {
  final FitSpec spec;
  final FitProblem problem;
  final Budget budget;

  private final FitProgress progress;
  private final FitProgram single;
  private @Nullable FitProgram multiple;

  ShootingMethods(FitSpec spec, FitProblem problem, Budget budget, FitProgress progress) {
    this.spec = spec;
    this.problem = problem;
    this.budget = budget;
    this.progress = progress;
    this.single = new FitProgram(problem, experiment -> 1, budget);
  }

  FitSolution solveInOnePiece(double[] start, int firstIteration, int lastIteration) {
    return LocalFit.solve(
        single, start, spec, firstIteration, lastIteration, Handover.NEVER, budget, progress);
  }

  /**
   * Segments that were not asked for must promise more than the objective that one piece has
   * reached.
   */
  FitSolution solveInSegments(double[] start, double toBeat) {
    Handover handover =
        spec.shooting() == FitSpec.Shooting.MULTIPLE
            ? Handover.NEVER
            : (values, objective) ->
                objective > toBeat
                    || objectiveAt(values)
                        < Math.min(toBeat, FitPolicy.NEAR_IN_ONE_PIECE * objective);
    return LocalFit.solve(
        multiple(), start, spec, 0, spec.maxIterations(), handover, budget, progress);
  }

  /** Whether the logs are long enough to be cut. */
  boolean hasSegments() {
    return multiple().isMultiple();
  }

  /** Whether a fit leaves more than a share of what the data do, and not as noise. */
  boolean misses(FitSolution solution, double share) {
    if (Double.isInfinite(solution.objective())) {
      return true;
    }
    try {
      List<SeriesFit> series =
          solution.program().score(solution.values(), solution.nodes(), 2).stream()
              .flatMap(residuals -> residuals.comparisons().stream())
              .toList();
      return Misfit.missTogether(Misfit.byName(series).values(), share);
    } catch (NumericalFailure outOfTime) {
      return false;
    }
  }

  /** In one piece; infinite where the model cannot be run, or the time is spent. */
  double objectiveAt(double[] values) {
    return budget.isSpent() ? Double.POSITIVE_INFINITY : single.objectiveAt(values);
  }

  private FitProgram multiple() {
    if (multiple == null) {
      multiple = new FitProgram(problem, this::segments, budget);
    }
    return multiple;
  }

  private int segments(Experiment experiment) {
    if (!experiment.canBeCut()) {
      return 1;
    }
    if (spec.segments() > 0) {
      return Math.min(spec.segments(), experiment.rows());
    }
    double bytes =
        Double.BYTES
            * FitProgram.doublesPerPiece(problem.unknowns.seen + problem.states())
            * problem.fitted.size();
    int affordable =
        (int) Math.min(FitPolicy.MOST_SEGMENTS, problem.limits.memoryBytes() / (4 * bytes));
    int wanted =
        Math.max(
            Math.min(FitPolicy.LEAST_SEGMENTS, experiment.rows() / 2),
            experiment.rows() / FitPolicy.ROWS_PER_SEGMENT);
    return Math.min(affordable, wanted);
  }
}
