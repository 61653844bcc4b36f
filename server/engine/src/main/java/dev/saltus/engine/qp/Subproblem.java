package dev.saltus.engine.qp;

import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Trace.Phase;
import dev.saltus.engine.staged.Iterate;
import dev.saltus.engine.staged.Multipliers;
import dev.saltus.engine.staged.Scales;
import dev.saltus.engine.staged.StageLayout;

/**
 * Finds the step of an iteration: by the active set of the last one where that is nearly right, and
 * otherwise by the interior-point method. It also steers the penalty on broken bounds, after Byrd,
 * Nocedal and Waltz: the penalty rises while that buys feasibility.
 */
public final class Subproblem {
  /** The price of an elastic side, in units of the objective that grow with the penalty. */
  private static final double PRICE = 100;

  private static final double MOST_PENALTY = 1e8;
  private static final double PENALTY_GROWTH = 10;

  /** The factor by which a damping is lowered at a time. */
  private static final double RELAXATION = 5;

  /** A linearised side that is broken by less is held. */
  private static final double HELD = 1e-9;

  private final StagedQp qp;
  private final Sides sides;
  private final Scales scales;
  private final ActiveSet activeSet;
  private final InteriorPoint interiorPoint;
  private final double[][] savedStep;
  private final Multipliers saved;
  private final double[] values;
  private double penalty = 1;
  private boolean accurate;

  /** The sum of the amounts by which the step breaks the linearised elastic sides. */
  private double left;

  public Subproblem(StageLayout layout, Scales scales, StagedQp qp) {
    this.qp = qp;
    this.scales = scales;
    sides = qp.sides;
    activeSet = new ActiveSet(qp);
    interiorPoint = new InteriorPoint(qp);
    savedStep = layout.perVariable();
    saved = new Multipliers(layout);
    values = new double[sides.capacity()];
  }

  public void reset() {
    penalty = 1;
    interiorPoint.reset();
  }

  /** Whether the last step solves its subproblem to full accuracy. */
  public boolean isAccurate() {
    return accurate;
  }

  /** Whether the penalty dwarfs the objective, so that a step does nothing but seek feasibility. */
  public boolean seeksOnlyFeasibility() {
    return penalty >= MOST_PENALTY;
  }

  public boolean hasRaisedPenalty() {
    return penalty > PENALTY_GROWTH;
  }

  /** For a point that breaks its bounds, and is the best there is under the present penalty. */
  public void raisePenalty() {
    penalty = Math.min(MOST_PENALTY, penalty * PENALTY_GROWTH * PENALTY_GROWTH);
  }

  /** What the merit charges for the bounds that the step leaves broken. */
  public double penaltyLeft() {
    return PRICE * qp.unit * left;
  }

  /** Leaves the step and its multipliers in the quadratic model, with at least this damping. */
  public void solve(Iterate point, double damping, Budget budget) {
    solveWith(penalty, point, damping, budget);
    double broken = left > 0 ? brokenAt(sides.start) : 0;
    while (left > 0 && !seeksOnlyFeasibility() && !budget.isSpent() && left > broken / 2) {
      double before = left;
      solveWith(penalty * PENALTY_GROWTH, point, damping, budget);
      if (broken - left <= 2 * Math.max(0, broken - before) + 1e-3 * broken) {
        solveWith(penalty / PENALTY_GROWTH, point, damping, budget);
        return;
      }
    }
    if (left == 0 && penalty > 1 && largestElasticMultiplier() < PRICE / 1000) {
      double needed = penalty * largestElasticMultiplier() / (PRICE / 100);
      double before = penalty;
      solveWith(Math.max(1, needed), point, damping, budget);
      if (left > 0) {
        solveWith(before, point, damping, budget);
      }
    }
  }

  /** Replaces the last step's multipliers by the least that serve, and says whether it did. */
  public boolean minimizeMultipliers(Budget budget) {
    boolean mayRepeat = false;
    for (int s = 0; s < sides.count; s++) {
      mayRepeat |= sides.elastic[s] && !sides.isEquality(s) && sides.multiplier[s] != 0;
    }
    if (!mayRepeat || !tryDamping(qp.damping, budget)) {
      return false;
    }
    sides.writeMultipliers(qp.multipliers, qp.unit);
    return true;
  }

  /** Finds the step again with constraints that are exact at a trial point: a second-order one. */
  public boolean correct(Iterate point, Iterate trial, Budget budget) {
    long began = System.nanoTime();
    qp.correctFor(point, trial);
    sides.readMultipliers(qp.multipliers, qp.unit);
    boolean solved = activeSet.solve(false, budget) || interiorPoint.solve(barrier(), budget);
    if (solved) {
      sides.writeMultipliers(qp.multipliers, qp.unit);
    }
    budget.trace().spent(Phase.SUBPROBLEMS, began);
    return solved;
  }

  private void solveWith(double newPenalty, Iterate point, double damping, Budget budget) {
    long began = System.nanoTime();
    penalty = newPenalty;
    qp.centerOn(point, scales.objective * penalty, PRICE);
    qp.damping = damping;
    StageLayout.clear(qp.step);
    sides.readMultipliers(qp.multipliers, qp.unit);
    accurate = activeSet.solve(false, budget);
    if (!accurate) {
      accurate = interiorPoint.solve(barrier(), budget);
      polish(damping, budget);
    }
    sides.writeMultipliers(qp.multipliers, qp.unit);
    qp.sideValues(values);
    left = brokenAt(values);
    budget.trace().spent(Phase.SUBPROBLEMS, began);
  }

  /**
   * Puts the step exactly on its bounds. Along those the model needs less damping to be convex than
   * the barrier did, so that is lowered as far as it goes.
   */
  private void polish(double damping, Budget budget) {
    if (tryDamping(damping, budget)) {
      return;
    }
    boolean lowered = true;
    while (lowered && qp.damping > RELAXATION * damping) {
      lowered = tryDamping(qp.damping / RELAXATION, budget);
    }
  }

  private boolean tryDamping(double damping, Budget budget) {
    double before = qp.damping;
    sides.writeMultipliers(saved, qp.unit);
    StageLayout.copy(qp.multipliers.costates, saved.costates);
    StageLayout.copy(qp.step, savedStep);
    qp.damping = damping;
    if (activeSet.solve(true, budget)) {
      accurate = true;
      return true;
    }
    qp.damping = before;
    StageLayout.copy(savedStep, qp.step);
    StageLayout.copy(saved.costates, qp.multipliers.costates);
    sides.readMultipliers(saved, qp.unit);
    return false;
  }

  private double barrier() {
    return 1.0 / (sides.count + 1);
  }

  private double brokenAt(double[] sideValues) {
    double sum = 0;
    for (int s = 0; s < sides.count; s++) {
      double excess = sides.elastic[s] ? sides.excess(s, sideValues[s]) : 0;
      sum += excess > HELD ? excess : 0;
    }
    return sum;
  }

  private double largestElasticMultiplier() {
    double largest = 0;
    for (int s = 0; s < sides.count; s++) {
      if (sides.elastic[s]) {
        largest = Math.max(largest, Math.abs(sides.multiplier[s]));
      }
    }
    return largest;
  }
}
