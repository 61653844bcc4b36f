package dev.saltus.engine.fitting;

import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.fitting.leastsquares.FitProgress;
import dev.saltus.engine.fitting.leastsquares.FitSolution;
import dev.saltus.engine.fitting.leastsquares.LocalFit;
import dev.saltus.engine.fitting.problem.Experiment;
import dev.saltus.engine.fitting.problem.FitProblem;
import dev.saltus.engine.fitting.problem.FitProgram;
import dev.saltus.engine.fitting.problem.FitSpec;
import dev.saltus.engine.fitting.problem.FitSpec.Shooting;
import dev.saltus.engine.fitting.problem.SeriesFit;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination.Reason;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Bounded least squares from one or more starts, by single shooting and where needed multiple. */
public final class Fitter {
  private static final int ROWS_PER_SEGMENT = 6;
  private static final int MOST_SEGMENTS = 400;

  /** How long single shooting may try before multiple shooting has its turn. */
  private static final int FIRST_ITERATIONS = 40;

  /** A fit that misses this share of a pattern may be a false minimum, as oscillations have. */
  private static final double SUSPECT = 0.05;

  private final FitSpec spec;
  private final Budget budget;
  private final FitProgress progress;
  private final FitProblem problem;
  private final FitWarnings warnings;
  private final FitProgram single;
  private @Nullable FitProgram multiple;

  private Fitter(FitSpec spec, FunctionCompiler compiler, Budget budget, FitProgress progress) {
    this.spec = spec;
    this.budget = budget;
    this.progress = progress;
    this.problem = new FitProblem(spec, compiler);
    this.warnings = new FitWarnings(spec);
    this.single = new FitProgram(problem, experiment -> 1, budget);
  }

  /**
   * Fits the unknowns. A failure on the way is the result's termination.
   *
   * @throws NumericalFailure if an initial value that is an unknown's guess cannot be computed
   */
  public static FitResult fit(
      FitSpec spec, FunctionCompiler compiler, Budget budget, FitProgress progress) {
    return new Fitter(spec, compiler, budget, progress).fit();
  }

  private FitResult fit() {
    FitStarts starts = new FitStarts(problem.unknowns);
    List<Double> minima = new ArrayList<>();
    FitSolution best = null;
    int tried = 0;
    do {
      FitSolution attempt = solveFrom(starts.point(tried++));
      if (attempt.termination().usable()) {
        minima.add(attempt.objective());
      }
      best = best == null ? attempt : best.orBetter(attempt);
    } while (tried < spec.starts() && !budget.isSpent());
    Collections.sort(minima);
    warnings.aboutStarts(minima.stream().filter(best::isMatchedBy).count(), tried);
    if (spec.starts() == 0 && isLost(best)) {
      best = rescue(best, starts);
    }
    return new FitAssessment(spec, best, warnings, budget).result(minima);
  }

  private FitSolution solveFrom(double[] start) {
    if (spec.shooting() == Shooting.SINGLE || start.length == 0) {
      return solve(single, start, spec.maxIterations());
    }
    if (spec.shooting() == Shooting.MULTIPLE) {
      return solveInPieces(start);
    }
    FitSolution best = solve(single, start, Math.min(FIRST_ITERATIONS, spec.maxIterations()));
    boolean mayGoOn = !budget.isSpent() && best.iterations() < spec.maxIterations();
    if (mayGoOn && misses(best, SUSPECT) && multiple().isMultiple()) {
      best = best.orBetter(solveInPieces(start));
    }
    boolean wasCutShort =
        best.termination().reason() == Reason.ITERATION_LIMIT
            && best.iterations() < spec.maxIterations();
    return wasCutShort ? goOn(best) : best;
  }

  /** Where the plant allows it, the last steps are taken in one piece, as the user will run it. */
  private FitSolution solveInPieces(double[] start) {
    FitSolution pieced = solve(multiple(), start, spec.maxIterations());
    boolean joinsInOnePiece = objectiveAt(pieced.values()) < 1.01 * pieced.objective();
    return joinsInOnePiece && pieced.iterations() > 0 ? goOn(pieced) : pieced;
  }

  private FitSolution goOn(FitSolution earlier) {
    return earlier.continuedAs(
        LocalFit.solve(
            single,
            earlier.values(),
            spec,
            earlier.iterations(),
            spec.maxIterations(),
            budget,
            progress));
  }

  private FitSolution solve(FitProgram program, double[] start, int iterations) {
    return LocalFit.solve(program, start, spec, 0, iterations, budget, progress);
  }

  /** A guess may be so far off that the model cannot be run there, or has no slope. */
  private FitSolution rescue(FitSolution failed, FitStarts starts) {
    FitSolution rescued =
        starts.probes().stream()
            .map(values -> Map.entry(objectiveAt(values), values))
            .filter(probe -> Double.isFinite(probe.getKey()))
            .min(Map.Entry.comparingByKey())
            .map(probe -> solveFrom(probe.getValue()))
            .orElse(failed);
    if (!rescued.termination().usable() || rescued.isMatchedBy(failed.objective())) {
      return failed;
    }
    warnings.aboutRescue(failed);
    return rescued;
  }

  private boolean isLost(FitSolution attempt) {
    boolean isLimited =
        attempt.termination().reason() == Reason.ITERATION_LIMIT || budget.isSpent();
    return attempt.values().length > 0 && !isLimited && misses(attempt, SeriesFit.POOR);
  }

  /** Whether a fit leaves more than a share of what the data do, and not as noise. */
  private boolean misses(FitSolution attempt, double share) {
    if (Double.isInfinite(attempt.objective())) {
      return true;
    }
    try {
      List<SeriesFit> series =
          attempt.program().score(attempt.values(), attempt.nodes(), 2).stream()
              .flatMap(residuals -> residuals.comparisons().stream())
              .toList();
      // A pattern may be too fast or too short to show as autocorrelation.
      return series.stream().anyMatch(one -> one.misses(share))
          || series.stream().allMatch(one -> one.unexplained() > SeriesFit.POOR);
    } catch (NumericalFailure outOfTime) {
      return false;
    }
  }

  /** In one piece; infinite where the model cannot be run, or the time is spent. */
  private double objectiveAt(double[] values) {
    try {
      return budget.isSpent()
          ? Double.POSITIVE_INFINITY
          : single.score(values, single.newNodes(), 2).stream()
              .mapToDouble(residuals -> residuals.objective)
              .sum();
    } catch (NumericalFailure undefined) {
      return Double.POSITIVE_INFINITY;
    }
  }

  private FitProgram multiple() {
    if (multiple == null) {
      multiple = new FitProgram(problem, this::segments, budget);
    }
    return multiple;
  }

  private int segments(Experiment experiment) {
    if (spec.segments() > 0) {
      return Math.min(spec.segments(), experiment.rows());
    }
    double bytes =
        Double.BYTES
            * FitProgram.doublesPerPiece(problem.unknowns.seen + problem.states())
            * problem.fitted.size();
    int affordable = (int) Math.min(MOST_SEGMENTS, problem.limits.memoryBytes() / (4 * bytes));
    int wanted =
        Math.max(Math.min(10, experiment.rows() / 2), experiment.rows() / ROWS_PER_SEGMENT);
    return Math.min(affordable, wanted);
  }
}
