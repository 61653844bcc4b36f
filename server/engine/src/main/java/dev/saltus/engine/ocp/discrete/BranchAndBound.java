package dev.saltus.engine.ocp.discrete;

import dev.saltus.engine.nlp.SqpOptions;
import dev.saltus.engine.nlp.SqpStatus;
import dev.saltus.engine.ocp.discrete.problem.DiscreteRules;
import dev.saltus.engine.ocp.discrete.problem.Domains;
import dev.saltus.engine.ocp.discrete.problem.RuleChecker;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.stream.IntStream;

/**
 * Branch and bound on relaxations. It takes the open node of least bound and plunges from there,
 * splitting the earliest cell that is not whole, since in a dynamic system the early choices decide
 * most. Each node starts from its parent's answer.
 */
final class BranchAndBound {
  /** Once the waiting nodes hold about this many doubles, the search goes depth first. */
  private static final int MEMORY = 1 << 21;

  /**
   * The plans within some domains.
   *
   * @param start the parent's answer
   */
  private record Branch(Domains domains, double bound, RelaxedSolution start, long number) {}

  private final DiscreteRules rules;
  private final RuleChecker ruleChecker;
  private final Relaxation relaxation;
  private final CandidateEvaluator evaluator;
  private final SqpOptions options;
  private final Incumbent incumbent;
  private final boolean proves;
  private final boolean hiddenRules;
  private final Deque<Branch> plunge = new ArrayDeque<>();
  private final Queue<Branch> waiting =
      new PriorityQueue<>(
          Comparator.comparingDouble(Branch::bound).thenComparingLong(branch -> -branch.number));
  private long made;

  /** The least bound among the nodes that are done with. */
  private double least = Double.POSITIVE_INFINITY;

  /**
   * Prepares one search.
   *
   * @param proves whether the relaxation is convex, so that its optimum is a true bound
   */
  BranchAndBound(
      DiscreteRules rules,
      RuleChecker ruleChecker,
      Relaxation relaxation,
      boolean proves,
      CandidateEvaluator evaluator,
      SqpOptions options,
      Incumbent incumbent) {
    this.rules = rules;
    this.ruleChecker = ruleChecker;
    this.relaxation = relaxation;
    this.proves = proves;
    this.evaluator = evaluator;
    this.options = options;
    this.incumbent = incumbent;
    hiddenRules = rules.areHidden();
  }

  /** Searches below the relaxation of the whole problem, whose bound is given. */
  void run(RelaxedSolution root, double bound) {
    plunge.push(new Branch(ruleChecker.domains.copy(), bound, root, made++));
    while (!plunge.isEmpty() || !waiting.isEmpty()) {
      Branch branch = plunge.isEmpty() ? waiting.remove() : plunge.pop();
      if (incumbent.rulesOut(branch.bound)) {
        least = Math.min(least, branch.bound);
      } else if (ruleChecker.narrow(branch.domains)) {
        publishBound(branch.bound);
        if (!incumbent.mayVisitNode()) {
          return;
        }
        visit(branch);
      }
    }
    publishBound(Double.POSITIVE_INFINITY);
  }

  private void publishBound(double present) {
    double bound =
        Math.min(present, waiting.isEmpty() ? least : Math.min(least, waiting.element().bound));
    for (Branch branch : plunge) {
      bound = Math.min(bound, branch.bound);
    }
    incumbent.setBound(bound, proves && bound > Double.NEGATIVE_INFINITY);
  }

  private void visit(Branch branch) {
    Domains domains = branch.domains;
    if (domains.firstOpen() < 0) {
      Candidate leaf = evaluator.evaluate(domains.first, branch.start);
      boolean known = leaf.isSettled() && !incumbent.mustStop();
      double cost = leaf.isFeasible() ? leaf.objective() : Double.POSITIVE_INFINITY;
      least = Math.min(least, known ? cost : Math.min(cost, branch.bound));
      return;
    }
    RelaxedSolution relaxed = relaxation.solve(domains, branch.start, options, incumbent);
    if (relaxed.status() == SqpStatus.INFEASIBLE) {
      return;
    }
    // A relaxation that was not solved says nothing, so its node keeps the parent's bound.
    double bound = relaxed.isSolved() ? Math.max(branch.bound, relaxed.objective()) : branch.bound;
    int cell = firstFractional(domains, relaxed.relaxedWeights());
    if (cell < 0
        && !incumbent.rulesOut(bound)
        && ruleChecker.allows(relaxed.relaxedWeights().rounded())) {
      evaluator.evaluate(relaxed.relaxedWeights().rounded(), relaxed);
    }
    if (incumbent.rulesOut(bound)) {
      least = Math.min(least, bound);
    } else {
      // Rules that the relaxation does not see act on the fixed cells at the beginning alone.
      int chosen = cell < 0 || hiddenRules ? domains.firstOpen() : cell;
      split(domains, chosen, bound, relaxed.isFeasible() ? relaxed : branch.start);
    }
  }

  private int firstFractional(Domains domains, RelaxedWeights relaxedWeights) {
    return IntStream.range(0, rules.cells())
        .filter(cell -> !domains.isFixed(cell) && !relaxedWeights.isWhole(cell))
        .findFirst()
        .orElse(-1);
  }

  private void split(Domains domains, int cell, double bound, RelaxedSolution relaxed) {
    int below = rules.inputOf(cell).below(relaxed.relaxedWeights().mean(cell));
    int border = Math.min(domains.clip(cell, below), domains.last[cell] - 1);
    Domains lower = domains.copy();
    Domains upper = domains.copy();
    int stride = rules.inputs.size();
    for (int own = cell; own == cell || isBlocked(own); own += stride) {
      lower.last[own] = Math.min(lower.last[own], border);
      upper.first[own] = Math.max(upper.first[own], border + 1);
    }
    boolean down = relaxed.relaxedWeights().heaviest(cell) <= border;
    Branch later = new Branch(down ? upper : lower, bound, relaxed, made++);
    long doubles = (long) rules.intervals() * (3 * relaxed.variables()[1].length + 20);
    if (waiting.size() * doubles < MEMORY) {
      waiting.add(later);
    } else {
      plunge.push(later);
    }
    plunge.push(new Branch(down ? lower : upper, bound, relaxed, made++));
  }

  private boolean isBlocked(int cell) {
    return cell < rules.cells() && rules.inputOf(cell).control.isBlocked(rules.intervalOf(cell));
  }
}
