package dev.saltus.engine.estimation;

import dev.saltus.engine.estimation.FitResult.Comparison;
import dev.saltus.engine.estimation.FitResult.Statistics;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination;
import dev.saltus.engine.run.Termination.Reason;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Simulates the best attempt once more, and says how good it is. */
final class Review {
  /** How long a fit whose time has run out may still take to show where it stands. */
  private static final double GRACE_SECONDS = 0.5;

  private final FitSpec spec;
  private final Trials trials;
  private final Attempt best;
  private final FitProgram program;
  private final double[] values;
  private final Budget budget;
  private final Warnings warnings;
  private Termination termination;

  Review(FitSpec spec, Attempt best, Warnings warnings, Budget budget) {
    this.spec = spec;
    this.trials = best.program().trials;
    this.best = best;
    this.program = best.program();
    this.values = best.values();
    this.budget = budget.isSpent() ? Budget.unlimited().limitedTo(GRACE_SECONDS) : budget;
    this.warnings = warnings;
    this.termination = best.termination();
    program.setBudget(this.budget);
  }

  FitResult result(List<Double> minima) {
    List<@Nullable Scorecard> cards = scoreAll();
    Statistics statistics = statistics();
    if (termination.usable()) {
      warnings.aboutUnknowns(statistics);
      warnings.aboutResiduals(cards, 100 * trials.precision);
      checkWithoutSegments();
    }
    List<List<Comparison>> comparisons = new ArrayList<>();
    cards.forEach(card -> comparisons.add(card == null ? List.of() : card.comparisons()));
    Scorecard first = cards.get(0);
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
        warnings.sentences());
  }

  /**
   * Segments that do not join would flatter the fit, so only joined ones are scored as they are.
   */
  private List<@Nullable Scorecard> scoreAll() {
    List<Scorecard> joined = List.of();
    if (program.isMultiple() && Double.isFinite(best.objective())) {
      try {
        joined = program.score(values, best.nodes(), spec.maxPoints());
      } catch (NumericalFailure failure) {
        note(failure);
      }
    }
    List<@Nullable Scorecard> cards = new ArrayList<>();
    for (Trial trial : trials.all) {
      int index = trials.fitted.indexOf(trial);
      try {
        cards.add(index >= 0 && !joined.isEmpty() ? joined.get(index) : simulate(trial));
      } catch (NumericalFailure failure) {
        cards.add(null);
        note(failure);
        if (termination.usable()) {
          warnings.aboutFailure(trial.experiment, failure);
        }
      }
    }
    return cards;
  }

  private Scorecard simulate(Trial trial) {
    Scorecard card = new Scorecard(trial.experiment, trials.loss, spec.maxPoints());
    Replay replay = new Replay(trial, false, budget);
    double[] seen = trials.unknowns.part(Math.max(0, trials.fitted.indexOf(trial)), values);
    replay.run(Segment.cut(trial.experiment, 1).get(0), seen, 0, false, card);
    card.mode = replay.mode();
    return card;
  }

  private Statistics statistics() {
    if (termination.usable()) {
      try {
        Information information = new Information(program, values, best.nodes());
        information.warnings.values().forEach(warnings::add);
        return new Uncertainty(trials.unknowns, values, information, Axes.of(program, information))
            .statistics(spec.confidence());
      } catch (NumericalFailure failure) {
        note(failure);
        warnings.add("There are no standard errors. " + failure.termination().detail());
      }
    }
    return Uncertainty.unknown(trials.unknowns, values, trials.measurements);
  }

  /** The user will simulate the fitted model in one piece, and should know if that strays. */
  private void checkWithoutSegments() {
    if (!program.isMultiple()) {
      return;
    }
    double objective;
    try {
      objective = trials.fitted.stream().mapToDouble(trial -> simulate(trial).objective).sum();
    } catch (NumericalFailure failure) {
      objective = failure.isOutOfTime() ? 0 : Double.POSITIVE_INFINITY;
    }
    if (objective > 1.01 * best.objective() + Math.pow(1e-6 * trials.signal, 2)) {
      warnings.aboutAmplification(objective);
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
