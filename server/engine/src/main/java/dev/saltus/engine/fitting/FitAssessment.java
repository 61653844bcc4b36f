package dev.saltus.engine.fitting;

import dev.saltus.engine.fitting.leastsquares.FitSolution;
import dev.saltus.engine.fitting.problem.CompiledExperiment;
import dev.saltus.engine.fitting.problem.FitProblem;
import dev.saltus.engine.fitting.problem.FitProgram;
import dev.saltus.engine.fitting.problem.FitSpec;
import dev.saltus.engine.fitting.problem.Residuals;
import dev.saltus.engine.fitting.problem.Segment;
import dev.saltus.engine.fitting.problem.SegmentSimulator;
import dev.saltus.engine.fitting.problem.SeriesFit;
import dev.saltus.engine.fitting.statistics.FisherInformation;
import dev.saltus.engine.fitting.statistics.PrincipalAxes;
import dev.saltus.engine.fitting.statistics.Statistics;
import dev.saltus.engine.fitting.statistics.Uncertainty;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination;
import dev.saltus.engine.run.Termination.Reason;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Simulates the best attempt once more, and says how good it is. */
final class FitAssessment {
  /** How long a fit whose time has run out may still take to show where it stands. */
  private static final double GRACE_SECONDS = 0.5;

  private final FitSpec spec;
  private final FitProblem problem;
  private final FitSolution best;
  private final FitProgram program;
  private final double[] values;
  private final Budget budget;
  private final FitWarnings warnings;
  private Termination termination;

  FitAssessment(
      FitSpec spec,
      FitSolution best,
      Termination termination,
      FitWarnings warnings,
      Budget budget) {
    this.spec = spec;
    this.problem = best.program().problem;
    this.best = best;
    this.program = best.program();
    this.values = best.values();
    this.budget = budget.isSpent() ? Budget.unlimited().limitedTo(GRACE_SECONDS) : budget;
    this.warnings = warnings;
    this.termination = termination;
    program.setBudget(this.budget);
  }

  FitResult result(List<Double> minima) {
    boolean hasNoise = matchNoise();
    List<@Nullable Residuals> allResiduals = scoreAll();
    Statistics statistics = statistics();
    if (termination.usable()) {
      warnings.aboutUnknowns(statistics);
      warnings.aboutResiduals(allResiduals, 100 * problem.precision);
      checkWithoutSegments();
    }
    List<List<SeriesFit>> comparisons = new ArrayList<>();
    allResiduals.forEach(
        residuals -> comparisons.add(residuals == null ? List.of() : residuals.comparisons()));
    Residuals first = allResiduals.get(0);
    if (first != null) {
      first.log.warnings().forEach(warnings::add);
    }
    return new FitResult(
        termination,
        Double.isFinite(best.objective()) ? best.objective() : Double.NaN,
        best.iterations(),
        best.segments(),
        minima,
        statistics,
        comparisons,
        first == null ? null : first.history(),
        hasNoise ? problem.noise.byName() : Map.of(),
        hasNoise ? problem.noise.negativeLogLikelihood() : Double.NaN,
        warnings.sentences());
  }

  /** A later attempt may have left its own levels behind. */
  private boolean matchNoise() {
    if (!problem.noise.areUnknown || !termination.usable()) {
      return false;
    }
    try {
      program.matchNoise(values, best.nodes());
      return true;
    } catch (NumericalFailure failure) {
      note(failure);
      return false;
    }
  }

  /**
   * Segments that do not join would flatter the fit, so only joined ones are scored as they are.
   */
  private List<@Nullable Residuals> scoreAll() {
    List<Residuals> joined = List.of();
    if (program.isMultiple() && Double.isFinite(best.objective())) {
      try {
        joined = program.score(values, best.nodes(), spec.maxPoints());
      } catch (NumericalFailure failure) {
        note(failure);
      }
    }
    List<@Nullable Residuals> allResiduals = new ArrayList<>();
    for (CompiledExperiment compiled : problem.all) {
      int index = problem.fitted.indexOf(compiled);
      try {
        allResiduals.add(index >= 0 && !joined.isEmpty() ? joined.get(index) : simulate(compiled));
      } catch (NumericalFailure failure) {
        allResiduals.add(null);
        note(failure);
        if (termination.usable()) {
          warnings.aboutFailure(compiled.experiment, failure);
        }
      }
    }
    return allResiduals;
  }

  private Residuals simulate(CompiledExperiment compiled) {
    Residuals residuals = new Residuals(compiled.experiment, problem.loss, spec.maxPoints());
    SegmentSimulator simulator = new SegmentSimulator(compiled, problem.noise, false, budget);
    double[] seen = problem.unknowns.part(Math.max(0, problem.fitted.indexOf(compiled)), values);
    simulator.run(Segment.cut(compiled.experiment, 1).get(0), seen, 0, false, residuals);
    residuals.mode = simulator.mode();
    return residuals;
  }

  private Statistics statistics() {
    if (termination.usable()) {
      try {
        FisherInformation information = new FisherInformation(program, values, best.nodes());
        information.warnings.values().forEach(warnings::add);
        Statistics statistics =
            new Uncertainty(
                    problem.unknowns, values, information, PrincipalAxes.of(program, information))
                .statistics(spec.confidence());
        warnings.aboutMissingErrors(statistics);
        return statistics;
      } catch (NumericalFailure failure) {
        note(failure);
        warnings.add("There are no standard errors. " + failure.termination().detail());
      }
    }
    return Uncertainty.unknown(problem.unknowns, values, problem.measurements);
  }

  /** The user will simulate the fitted model in one piece, and should know if that strays. */
  private void checkWithoutSegments() {
    if (!program.isMultiple()) {
      return;
    }
    double objective;
    try {
      objective =
          problem.fitted.stream().mapToDouble(compiled -> simulate(compiled).objective).sum();
    } catch (NumericalFailure failure) {
      objective = failure.isOutOfTime() ? 0 : Double.POSITIVE_INFINITY;
    }

    if (objective
        > FitPolicy.SAME_IN_ONE_PIECE * best.objective() + Math.pow(1e-6 * problem.signal(), 2)) {
      warnings.aboutStraying(objective);
    }
  }

  private void note(NumericalFailure failure) {
    if (failure.isOutOfTime() && termination.usable()) {
      termination =
          Termination.failure(
              Reason.TIME_LIMIT, "The fit converged, but the time ran out before it was assessed.");
    }
  }
}
