package dev.saltus.engine.qp;

import static dev.saltus.engine.qp.StagedQp.COMPLIANCE;

import dev.saltus.engine.run.Budget;

/**
 * The primal-dual active-set method: guess from the multipliers which sides bind, solve with those
 * as equalities, and correct all wrong guesses at once. From a good guess it is exact after one
 * factorisation, and needs convexity only along the binding sides. From a bad one it gives up.
 */
final class ActiveSet {
  private static final int MOST_ROUNDS = 12;
  private static final int MOST_REFINEMENTS = 4;

  /** A side that is broken by less is held. */
  private static final double PRIMAL_TOLERANCE = 1e-11;

  /** A multiplier that is out of its range by less is within it. */
  private static final double DUAL_TOLERANCE = 1e-14;

  /** Tells a binding side's multiplier from what a barrier leaves on a free one. */
  private static final double BINDING = 1e4;

  /** In place of a number of changes: the sides are right, but a norm needs a new Newton step. */
  private static final int CURVED = -1;

  private enum Status {
    BELOW,
    BINDS,
    ABOVE
  }

  private final StagedQp qp;
  private final Sides sides;
  private final Status[] status;
  private final double[] values;
  private final double[] weights;
  private final double[] pulls;
  private final double[] found;

  ActiveSet(StagedQp qp) {
    this.qp = qp;
    sides = qp.sides;
    status = new Status[sides.capacity()];
    values = new double[sides.capacity()];
    weights = new double[sides.capacity()];
    pulls = new double[sides.capacity()];
    found = new double[sides.capacity()];
  }

  /**
   * Starts from the subproblem's step and its sides' multipliers, and says whether it solved it.
   *
   * @param afresh whether the multipliers only say which sides bind. Those are then found from
   *     zero, which gives the least of them where sides are redundant
   */
  boolean solve(boolean afresh, Budget budget) {
    qp.sideValues(values);
    guess(afresh);
    int fewest = Integer.MAX_VALUE;
    int setbacks = 0;
    for (int round = 0; round < MOST_ROUNDS && !budget.isSpent(); round++) {
      if (!factor()) {
        return false;
      }
      int changes = 0;
      for (int refinement = 0; changes == 0 && refinement < MOST_REFINEMENTS; refinement++) {
        double error = newtonStep();
        changes = correctGuess();
        if (changes == 0 && !areConesSettled()) {
          changes = CURVED;
        } else if (changes == 0 && error <= PRIMAL_TOLERANCE) {
          return true;
        }
      }
      if (changes == 0 || (changes >= fewest && ++setbacks > 2)) {
        return false;
      }
      fewest = changes == CURVED ? fewest : Math.min(fewest, changes);
    }
    return false;
  }

  private void guess(boolean afresh) {
    for (int s = 0; s < sides.count; s++) {
      double overLeast = sides.multiplier[s] - sides.least[s];
      double underMost = sides.most[s] - sides.multiplier[s];
      if (values[s] > 0 && BINDING * underMost < values[s]) {
        status[s] = Status.ABOVE;
      } else if (BINDING * overLeast <= Math.max(0, -values[s])) {
        status[s] = Status.BELOW;
      } else {
        status[s] = Status.BINDS;
      }
      Cone cone = sides.cone[s];
      if (cone != null) {
        cone.face.guess(status[s] == Status.BELOW ? 0 : sides.multiplier[s]);
      } else if (afresh && status[s] == Status.BINDS) {
        sides.multiplier[s] = 0;
      }
    }
  }

  private boolean areConesSettled() {
    for (int s = 0; s < sides.count; s++) {
      Cone cone = sides.cone[s];
      if (cone != null && !cone.face.isSettled(found[s], PRIMAL_TOLERANCE)) {
        return false;
      }
    }
    return true;
  }

  private boolean factor() {
    for (int s = 0; s < sides.count; s++) {
      weights[s] =
          switch (status[s]) {
            case BELOW -> 0;
            case BINDS -> 1 / COMPLIANCE;
            case ABOVE -> sides.stiffness[s];
          };
      Cone cone = sides.cone[s];
      if (cone != null) {
        cone.face.weigh(weights[s], base(s));
      }
    }
    return qp.factor(weights);
  }

  /** A side's multiplier where its value is zero. */
  private double base(int s) {
    return switch (status[s]) {
      case BELOW -> sides.least[s];
      case BINDS -> sides.multiplier[s];
      case ABOVE -> sides.most[s];
    };
  }

  /** Returns how far the binding sides still are from zero. */
  private double newtonStep() {
    for (int s = 0; s < sides.count; s++) {
      pulls[s] = base(s) + weights[s] * values[s];
      Cone cone = sides.cone[s];
      if (cone != null) {
        cone.face.pull(base(s), weights[s]);
      }
    }
    qp.solve(pulls);
    qp.advance(1);
    double error = 0;
    for (int s = 0; s < sides.count; s++) {
      Cone cone = sides.cone[s];
      if (cone == null) {
        values[s] += qp.sideChange[s];
        found[s] = pulls[s] + weights[s] * qp.sideChange[s];
      } else {
        found[s] = cone.face.advance();
        values[s] = cone.face.value();
      }
      if (status[s] == Status.BINDS && !(Math.abs(values[s]) <= error)) {
        error = Math.abs(values[s]);
      }
    }
    return error;
  }

  /** Returns how many sides changed their status. */
  private int correctGuess() {
    int changes = 0;
    boolean released = false;
    for (int s = 0; s < sides.count && !released; s++) {
      released = status[s] == Status.BINDS && !sides.isEquality(s) && found[s] < -DUAL_TOLERANCE;
    }
    for (int s = 0; s < sides.count; s++) {
      Status before = status[s];
      double multiplier = found[s];
      if (before == Status.BINDS) {
        // Sides that conflict have huge multipliers of both signs: release one before giving up
        // one.
        if (multiplier < sides.least[s] - DUAL_TOLERANCE) {
          status[s] = released && sides.isEquality(s) && sides.elastic[s] ? before : Status.BELOW;
        } else if (multiplier > sides.most[s] + DUAL_TOLERANCE && !(released && sides.elastic[s])) {
          status[s] = Status.ABOVE;
        }
      } else if ((before == Status.BELOW ? values[s] : -values[s]) > PRIMAL_TOLERANCE) {
        status[s] = Status.BINDS;
      }
      boolean kept = status[s] == before;
      Cone cone = sides.cone[s];
      boolean moved = cone != null && cone.face.correct(multiplier, PRIMAL_TOLERANCE);
      changes += kept && !moved ? 0 : 1;
      if (kept && before == Status.ABOVE) {
        sides.multiplier[s] = multiplier;
      } else if (!released || before != Status.BINDS) {
        sides.multiplier[s] = Math.max(sides.least[s], Math.min(sides.most[s], multiplier));
      }
    }
    return changes;
  }
}
