package dev.saltus.engine.ocp.discrete;

import dev.saltus.engine.nlp.SqpOptions;
import dev.saltus.engine.ocp.discrete.DiscreteOutcome.Ending;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.run.Budget;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The best plan of one search so far, with the lower bound and the work done. It reports their
 * changes.
 */
final class Incumbent {
  final Budget budget;

  private final double gap;
  private final int maxIterations;
  private final SearchListener listener;
  private final Function<Candidate, Plan> planOf;
  private @Nullable Candidate best;
  private double bound = Double.NEGATIVE_INFINITY;
  private boolean boundIsProven;
  private long nodes;
  private long maxNodes = Long.MAX_VALUE;
  private long nextReport;
  private boolean stoppedByNodes;
  private boolean unbounded;
  private int iterations;

  Incumbent(
      double gap,
      int maxIterations,
      Budget budget,
      SearchListener listener,
      Function<Candidate, Plan> planOf) {
    this.gap = gap;
    this.maxIterations = maxIterations;
    this.budget = budget;
    this.listener = listener;
    this.planOf = planOf;
  }

  @Nullable Candidate best() {
    return best;
  }

  double objective() {
    return best != null && best.isFeasible() ? best.objective() : Double.POSITIVE_INFINITY;
  }

  boolean isFeasible() {
    return objective() < Double.POSITIVE_INFINITY;
  }

  /** Keeps a plan that holds the rules, if it is the best so far. */
  void offer(Candidate candidate) {
    if (best == null || candidate.beats(best)) {
      best = candidate;
      if (candidate.isFeasible()) {
        report();
      }
    }
  }

  /** Whether plans that cost at least this much are of no more interest. */
  boolean rulesOut(double least) {
    return least == Double.POSITIVE_INFINITY
        || new SearchBounds(objective(), least, false, 0, 0).gap() <= gap;
  }

  /** Takes the least objective that is not ruled out. An estimate never replaces a certainty. */
  void setBound(double least, boolean proven) {
    if (proven || !boundIsProven) {
      bound = least;
      boundIsProven = proven;
    }
  }

  /** Whether it is certain that there is nothing more to find. */
  boolean isProven() {
    return boundIsProven && rulesOut(bound);
  }

  /** Whether the bound, certain or not, leaves nothing to find. */
  boolean isClosed() {
    return rulesOut(bound);
  }

  void limitNodes(long most) {
    maxNodes = most;
    stoppedByNodes = false;
  }

  long nodes() {
    return nodes;
  }

  /** Counts a node, unless the search has to stop. Reports grow rarer as the tree grows. */
  boolean mayVisitNode() {
    stoppedByNodes = nodes >= maxNodes;
    if (stoppedByNodes || mustStop()) {
      return false;
    }
    if (++nodes >= nextReport) {
      nextReport = nodes + 1 + nodes / 10;
      report();
    }
    return true;
  }

  void countIterations(int count) {
    iterations += count;
  }

  int iterations() {
    return iterations;
  }

  SqpOptions limited(SqpOptions options) {
    return options.withMaxIterations(Math.min(options.maxIterations(), maxIterations - iterations));
  }

  void noteUnbounded() {
    unbounded = true;
  }

  boolean mustStop() {
    return budget.isSpent() || iterations >= maxIterations || unbounded;
  }

  Ending ending() {
    if (isProven() || unbounded) {
      return Ending.FINISHED;
    }
    if (mustStop()) {
      return budget.isSpent() ? Ending.TIME_LIMIT : Ending.ITERATION_LIMIT;
    }
    return stoppedByNodes ? Ending.NODE_LIMIT : Ending.FINISHED;
  }

  /** An estimate that a plan has beaten was no bound at all. */
  SearchBounds bounds() {
    boolean refuted = !boundIsProven && bound - objective() > gap * Math.abs(objective());
    double least = refuted ? Double.NEGATIVE_INFINITY : Math.min(bound, objective());
    return new SearchBounds(objective(), least, boundIsProven, nodes, 0);
  }

  void report() {
    listener.progressed(bounds(), () -> planOf.apply(Objects.requireNonNull(best)));
  }
}
