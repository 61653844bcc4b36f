package dev.saltus.engine.qp;

import static dev.saltus.engine.qp.StagedQp.COMPLIANCE;

import dev.saltus.engine.run.Budget;
import dev.saltus.engine.staged.StageLayout;

/**
 * Mehrotra's primal-dual interior-point method. Each side is {@code excess - slack}; the slack is
 * complementary to the multiplier's distance from its least value, and the excess to that from its
 * most. Where the subproblem proves not to be convex, its damping is raised until it is.
 */
final class InteriorPoint {
  private static final int MOST_ITERATIONS = 60;

  /** Sides that nearly coincide settle slowly, so after this many iterations less is asked. */
  private static final int PATIENT_ITERATIONS = 20;

  private static final double LEAST_DAMPING = 1e-9;
  private static final double MOST_DAMPING = 1e30;
  private static final double DAMPING_GROWTH = 4;
  private static final double FEASIBLE = 1e-10;
  private static final double RELATIVE_GAP = 1e-7;
  private static final double LEAST_GAP = 1e-15;

  private final StagedQp qp;
  private final Sides sides;
  private final double[] values;
  private final double[] slack;
  private final double[] excess;
  private final double[] overLeast;
  private final double[] underMost;
  private final double[] slackChange;
  private final double[] excessChange;
  private final double[] multiplierChange;
  private final double[] weights;
  private final double[] pulls;

  /** The last damping that convexity called for: the next one is likely to be near. */
  private double lastDamping;

  InteriorPoint(StagedQp qp) {
    this.qp = qp;
    sides = qp.sides;
    int capacity = sides.capacity();
    values = new double[capacity];
    slack = new double[capacity];
    excess = new double[capacity];
    overLeast = new double[capacity];
    underMost = new double[capacity];
    slackChange = new double[capacity];
    excessChange = new double[capacity];
    multiplierChange = new double[capacity];
    weights = new double[capacity];
    pulls = new double[capacity];
  }

  void reset() {
    lastDamping = 0;
  }

  /** Solves the subproblem from a zero step, and says whether it reached full accuracy. */
  boolean solve(double barrier, Budget budget) {
    start(barrier);
    double unsolved = 1;
    for (int iteration = 0; iteration < MOST_ITERATIONS && !budget.isSpent(); iteration++) {
      double gap = gapAfter(0);
      double leastGap = sides.hasCones ? leastGap() : LEAST_GAP;
      double leniency = Math.min(1e4, Math.pow(2, Math.max(0, iteration - PATIENT_ITERATIONS)));
      if (unsolved <= FEASIBLE * leniency && isSolved(gap, leastGap, leniency)) {
        return true;
      }
      weigh();
      while (!qp.factor(weights)) {
        if (qp.damping > MOST_DAMPING || budget.isSpent()) {
          return false;
        }
        double least = Math.max(LEAST_DAMPING, lastDamping / (DAMPING_GROWTH * DAMPING_GROWTH));
        qp.damping = Math.max(least, DAMPING_GROWTH * qp.damping);
        lastDamping = qp.damping;
        unsolved = 1;
      }
      newtonStep(0, 0);
      double reach = longestStep();
      if (sides.count > 0) {
        double ratio = Math.min(1, gapAfter(Math.min(1, reach)) / gap);
        double target = Math.max(ratio * ratio * ratio * gap, leastGap / 10) / (2 * sides.count);
        // After a short predictor its second-order terms mislead.

        newtonStep(target, reach < 0.1 ? reach : 1);
        reach = longestStep() * Math.max(0.99, 1 - Math.max(ratio, 1e-5));
      }
      if (Double.isNaN(reach)) {
        return false;
      }
      advance(Math.min(1, reach));
      unsolved *= 1 - Math.min(1, reach);
    }
    return false;
  }

  /** Centres each side: both of its products equal the barrier. */
  private void start(double barrier) {
    StageLayout.clear(qp.step);
    double margin = Math.sqrt(barrier);
    for (int s = 0; s < sides.count; s++) {
      Cone cone = sides.cone[s];
      double value = sides.start[s];
      values[s] = value;
      double range = sides.most[s] - sides.least[s];
      if (sides.isEquality(s)) {
        sides.multiplier[s] = 0;
        overLeast[s] = underMost[s] = range / 2;
        slack[s] = excess[s] = barrier / overLeast[s];
      } else {
        double room = cone == null ? -value : Math.max(-cone.start[0], Cone.tailNorm(cone.start));
        double guess = barrier / Math.max(room, margin);
        double multiplier = sides.stiffness[s] > 0 ? guess : Math.min(guess, range / 2);
        sides.multiplier[s] = overLeast[s] = multiplier;
        slack[s] = barrier / multiplier;
        double rest = range - multiplier;
        double root = Math.sqrt(rest * rest + 4 * sides.stiffness[s] * barrier);
        underMost[s] =
            rest > 0 ? (rest + root) / 2 : 2 * sides.stiffness[s] * barrier / (root - rest);
        excess[s] = barrier / underMost[s];
      }
      slackChange[s] = excessChange[s] = multiplierChange[s] = 0;
      if (cone != null) {
        cone.barrier.start(slack[s], overLeast[s]);
      }
    }
  }

  private boolean isSolved(double gap, double leastGap, double leniency) {
    double size = Math.abs(qp.slope()) / qp.unit;
    for (int s = 0; s < sides.count; s++) {
      Cone cone = sides.cone[s];
      double residual =
          cone == null ? values[s] + slack[s] - excess[s] : cone.barrier.residual(excess[s]);
      if (Math.abs(residual) > leniency * FEASIBLE * (1 + Math.abs(values[s]))) {
        return false;
      }
      size += Math.abs(sides.multiplier[s] * sides.start[s]);
    }
    return gap <= leniency * (RELATIVE_GAP * size + leastGap);
  }

  private double leastGap() {
    double least = LEAST_GAP;
    for (int s = 0; s < sides.count; s++) {
      Cone cone = sides.cone[s];
      least += cone == null ? 0 : cone.barrier.leastGap();
    }
    return least;
  }

  private void weigh() {
    for (int s = 0; s < sides.count; s++) {
      Cone cone = sides.cone[s];
      if (cone == null) {
        weights[s] = 1 / (slack[s] / overLeast[s] + excess[s] / resistance(s) + COMPLIANCE);
      } else {
        cone.barrier.weigh(excess[s] / resistance(s));
      }
    }
  }

  /**
   * Finds the changes that bring each product to a target.
   *
   * @param correction how much of the second-order terms of the last changes to allow for
   */
  private void newtonStep(double target, double correction) {
    for (int s = 0; s < sides.count; s++) {
      double excessTerm = correction * excessChange[s] * underMostChange(s);
      excessChange[s] = (target - excessTerm - excess[s] * underMost[s]) / resistance(s);
      Cone cone = sides.cone[s];
      if (cone != null) {
        cone.barrier.aim(target, correction, excess[s], excessChange[s]);
        continue;
      }
      double slackTerm = correction * slackChange[s] * multiplierChange[s];
      slackChange[s] = (target - slackTerm) / overLeast[s] - slack[s];
      double residual = values[s] + slack[s] - excess[s];
      multiplierChange[s] = weights[s] * (residual + slackChange[s] - excessChange[s]);
      pulls[s] = sides.multiplier[s] + multiplierChange[s];
    }
    qp.solve(pulls);
    for (int s = 0; s < sides.count; s++) {
      Cone cone = sides.cone[s];
      if (cone == null) {
        multiplierChange[s] += weights[s] * qp.sideChange[s];
        slackChange[s] -= slack[s] * multiplierChange[s] / overLeast[s];
      } else {
        multiplierChange[s] = cone.barrier.follow();
      }
      excessChange[s] += excess[s] * multiplierChange[s] / resistance(s);
    }
  }

  private double longestStep() {
    double fastest = 0.5;
    for (int s = 0; s < sides.count; s++) {
      Cone cone = sides.cone[s];
      if (cone == null) {
        fastest = faster(fastest, slack[s], slackChange[s]);
        fastest = faster(fastest, overLeast[s], multiplierChange[s]);
      } else {
        fastest = Math.max(fastest, cone.barrier.rateOfApproach());
      }
      fastest = faster(fastest, excess[s], excessChange[s]);
      fastest = faster(fastest, underMost[s], underMostChange(s));
    }
    return 1 / fastest;
  }

  private static double faster(double rate, double value, double change) {
    return -change <= rate * value ? rate : -change / value;
  }

  private double gapAfter(double length) {
    double gap = 0;
    for (int s = 0; s < sides.count; s++) {
      Cone cone = sides.cone[s];
      gap +=
          cone == null
              ? (slack[s] + length * slackChange[s]) * (overLeast[s] + length * multiplierChange[s])
              : cone.barrier.gapAfter(length);
      gap += (excess[s] + length * excessChange[s]) * (underMost[s] + length * underMostChange(s));
    }
    return gap;
  }

  private void advance(double length) {
    qp.advance(length);
    for (int s = 0; s < sides.count; s++) {
      values[s] += length * qp.sideChange[s];
      slack[s] += length * slackChange[s];
      excess[s] += length * excessChange[s];
      sides.multiplier[s] += length * multiplierChange[s];
      overLeast[s] += length * multiplierChange[s];
      underMost[s] += length * underMostChange(s);
      Cone cone = sides.cone[s];
      if (cone != null) {
        cone.barrier.advance(length);
      }
    }
  }

  private double resistance(int s) {
    return underMost[s] + sides.stiffness[s] * excess[s];
  }

  private double underMostChange(int s) {
    return sides.stiffness[s] * excessChange[s] - multiplierChange[s];
  }
}
