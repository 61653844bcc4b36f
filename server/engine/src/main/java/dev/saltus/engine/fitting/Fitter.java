package dev.saltus.engine.fitting;

import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.fitting.leastsquares.FitProgress;
import dev.saltus.engine.fitting.leastsquares.FitSolution;
import dev.saltus.engine.fitting.problem.FitProblem;
import dev.saltus.engine.fitting.problem.FitSpec;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Strategy;
import dev.saltus.engine.run.Termination;
import dev.saltus.engine.run.Termination.Reason;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Bounded least squares from one or more starts. {@link FitPolicy} lists what it tries. */
public final class Fitter {
  private final FitSpec spec;
  private final Budget budget;
  private final ShootingMethods methods;
  private final FitStarts starts;
  private final FitWarnings warnings;

  /** The objectives of the guess and the requested starts, where they converged. */
  private final List<Double> minima = new ArrayList<>();

  private FitSolution best;

  private Fitter(ShootingMethods methods) {
    this.methods = methods;
    spec = methods.spec;
    budget = methods.budget;
    starts = new FitStarts(methods.problem.unknowns);
    warnings = new FitWarnings(spec);
    best = solveFromStart(0, null);
  }

  /**
   * Fits the unknowns. A failure on the way is the result's termination.
   *
   * @throws NumericalFailure if an initial value that is an unknown's guess cannot be computed
   */
  public static FitResult fit(
      FitSpec spec, FunctionCompiler compiler, Budget budget, FitProgress progress) {
    Fitter fit =
        new Fitter(new ShootingMethods(spec, new FitProblem(spec, compiler), budget, progress));
    Strategy.runInOrder(FitPolicy.STARTS, fit, budget.trace());
    return new FitAssessment(spec, fit.best, fit.termination(), fit.warnings, budget)
        .result(fit.minima.stream().sorted().toList());
  }

  private FitSolution solveFromStart(int number, @Nullable FitSolution rival) {
    FitSolution solution = FitFromStart.solve(methods, starts.point(number), rival);
    if (solution.termination().usable()) {
      minima.add(solution.objective());
    }
    return solution;
  }

  boolean asksForStarts() {
    return spec.starts() > 1;
  }

  void solveFromOtherStarts() {
    int tried = 1;
    while (tried < spec.starts() && !budget.isSpent()) {
      best = best.orBetter(solveFromStart(tried++, best));
    }
    warnings.aboutStarts(minima.stream().filter(best::isMatchedBy).count(), tried);
  }

  /** Whether the choice of starts is ours, and the fit leaves a share of the data unexplained. */
  boolean mayRestart(double share) {
    return spec.starts() == 0
        && !spec.unknowns().isEmpty()
        && best.termination().reason() != Reason.ITERATION_LIMIT
        && !budget.isSpent()
        && methods.misses(best, share);
  }

  /** A guess may be so far off that the model cannot be run there, or has no slope. */
  void restart() {
    long began = System.nanoTime();
    Optional<Map.Entry<Double, double[]>> lowest =
        starts.probes().stream()
            .map(values -> Map.entry(methods.objectiveAt(values), values))
            .filter(probe -> Double.isFinite(probe.getKey()))
            .min(Map.Entry.comparingByKey());
    double objective = lowest.map(Map.Entry::getKey).orElse(Double.NaN);
    Reason ending = budget.isSpent() ? Reason.TIME_LIMIT : Reason.COMPLETED;
    budget.trace().record(FitPolicy.RESTART, 0, began, objective, ending);
    FitSolution other =
        lowest.map(probe -> FitFromStart.solve(methods, probe.getValue(), best)).orElse(best);
    if (other.termination().usable() && !other.isMatchedBy(best.objective())) {
      warnings.aboutRestart(best);
      best = other;
    }
  }

  /** The attempt that the time cut short, or kept from starting, need not be the best one. */
  private Termination termination() {
    Termination own = best.termination();
    if (!budget.isSpent() || own.reason() == Reason.TIME_LIMIT) {
      return own;
    }
    return own.usable()
        ? Termination.success(
            Reason.TIME_LIMIT,
            "The time ran out, so a better fit may have been missed. " + own.detail())
        : Termination.failure(
            Reason.TIME_LIMIT, "The time ran out before any attempt had converged.");
  }
}
