package dev.saltus.engine.ocp.multistart;

import dev.saltus.engine.ocp.discrete.DiscreteOutcome;
import dev.saltus.engine.ocp.discrete.DiscreteVerdict;
import dev.saltus.engine.ocp.discrete.SearchBounds;
import dev.saltus.engine.ocp.strategy.Solution;
import dev.saltus.engine.ocp.verify.Assessment;
import dev.saltus.engine.run.Termination.Reason;
import java.util.List;

/**
 * A checked solution, and what the search for it learnt.
 *
 * @param relaxedObjective NaN unless discrete inputs were relaxed and that was solved
 * @param optima those that several starts found, the best first
 */
public record SearchResult(
    Solution solution,
    boolean isProvenOptimal,
    boolean isProvenInfeasible,
    SearchBounds bounds,
    double relaxedObjective,
    List<LocalOptimum> optima,
    int failedStarts) {

  /** The answer of a local solve, which proves nothing. */
  static SearchResult of(Solution solution) {
    SearchBounds bounds =
        new SearchBounds(incumbent(solution), Double.NEGATIVE_INFINITY, false, 0, 0);
    return new SearchResult(solution, false, false, bounds, Double.NaN, List.of(), 0);
  }

  /** The claims of a discrete search, as far as their check bears them out. */
  public static SearchResult of(DiscreteOutcome outcome, Solution checked) {
    SearchBounds own = outcome.bounds();
    double incumbent = incumbent(checked);
    boolean proven = DiscreteVerdict.isProven(outcome, checked.assessment());
    // The replay's objective differs a little from the search's, which must not open a gap.
    double bound =
        proven ? own.bound() + (incumbent - own.incumbent()) : Math.min(own.bound(), incumbent);
    boolean contradicted = !proven && (outcome.isProvenOptimal() || outcome.isProvenInfeasible());
    return new SearchResult(
        checked,
        proven,
        outcome.isProvenInfeasible() && !checked.assessment().isFeasible(),
        new SearchBounds(incumbent, bound, own.boundIsProven() && !contradicted, own.nodes(), 0),
        outcome.relaxedObjective(),
        List.of(),
        0);
  }

  private static double incumbent(Solution solution) {
    Assessment assessment = solution.assessment();
    return assessment.isFeasible() ? assessment.objective() : Double.POSITIVE_INFINITY;
  }

  SearchResult warnedOf(String warning) {
    return new SearchResult(
        solution.warnedOf(warning),
        isProvenOptimal,
        isProvenInfeasible,
        bounds,
        relaxedObjective,
        optima,
        failedStarts);
  }

  boolean isOptimum() {
    Reason reason = solution.termination().reason();
    return reason == Reason.CONVERGED || reason == Reason.COMPLETED;
  }

  boolean isUnbounded() {
    return solution.termination().reason() == Reason.UNBOUNDED;
  }
}
