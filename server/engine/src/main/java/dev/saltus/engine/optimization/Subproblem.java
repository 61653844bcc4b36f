package dev.saltus.engine.optimization;

import dev.saltus.engine.run.Budget;

/**
 * Finds the step of an iteration: by the active set of the last one where that is nearly right, and
 * otherwise by the interior-point method. It also steers the penalty on broken bounds, after Byrd,
 * Nocedal and Waltz: the penalty rises while that buys feasibility.
 */
final class Subproblem {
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

  Subproblem(Layout layout, Scales scales, StagedQp qp) {
    this.qp = qp;
    this.scales = scales;
    sides = qp.sides;
    activeSet = new ActiveSet(qp);
    interiorPoint = new InteriorPoint(qp);
    savedStep = layout.perVariable();
    saved = new Multipliers(layout);
    values = new double[sides.capacity()];
  }

  void reset() {
    penalty = 1;
    interiorPoint.reset();
  }

  /** Whether the last step solves its subproblem to full accuracy. */
  boolean isAccurate() {
    return accurate;
  }

  /** Whether the penalty dwarfs the objective, so that a step does nothing but seek feasibility. */
  boolean seeksOnlyFeasibility() {
    return penalty >= MOST_PENALTY;
  }

  /** For a point that breaks its bounds, and is the best there is under the present penalty. */
  void raisePenalty() {
    penalty = Math.min(MOST_PENALTY, penalty * PENALTY_GROWTH * PENALTY_GROWTH);
  }

  /** What the merit charges for the bounds that the step leaves broken. */
  double penaltyLeft() {
    return PRICE * qp.unit * left;
  }

  /** Leaves the step and its multipliers in the quadratic model, with at least this damping. */
  void solve(Point point, double damping, Budget budget) {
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
      solveWith(Math.max(1, needed), point, damping, budget);
    }
  }

  /** Finds the step again with constraints that are exact at a trial point: a second-order one. */
  boolean correct(Point point, Point trial, Budget budget) {
    qp.correctFor(point, trial);
    sides.readMultipliers(qp.multipliers, qp.unit);
    if (!activeSet.solve(budget) && !interiorPoint.solve(barrier(), budget)) {
      return false;
    }
    sides.writeMultipliers(qp.multipliers, qp.unit);
    return true;
  }

  private void solveWith(double newPenalty, Point point, double damping, Budget budget) {
    penalty = newPenalty;
    qp.centerOn(point, scales.objective * penalty, PRICE);
    qp.damping = damping;
    Layout.clear(qp.step);
    sides.readMultipliers(qp.multipliers, qp.unit);
    accurate = activeSet.solve(budget);
    if (!accurate) {
      accurate = interiorPoint.solve(barrier(), budget);
      polish(damping, budget);
    }
    sides.writeMultipliers(qp.multipliers, qp.unit);
    qp.sideValues(values);
    left = brokenAt(values);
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
    Layout.copy(qp.multipliers.costates, saved.costates);
    Layout.copy(qp.step, savedStep);
    qp.damping = damping;
    if (activeSet.solve(budget)) {
      accurate = true;
      return true;
    }
    qp.damping = before;
    Layout.copy(savedStep, qp.step);
    Layout.copy(saved.costates, qp.multipliers.costates);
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
