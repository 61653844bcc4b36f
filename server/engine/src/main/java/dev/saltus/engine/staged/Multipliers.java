package dev.saltus.engine.staged;

import dev.saltus.engine.linalg.Dense;

/** The Lagrange multipliers, by stage, in the program's own units. */
public final class Multipliers {
  /** The slope of the least cost by each of the next stage's states. */
  public final double[][] costates;

  /** One for each bound of a stage: positive at the upper limit and negative at the lower. */
  public final double[][] bounds;

  public Multipliers(StageLayout layout) {
    costates = layout.perNextState();
    bounds = layout.perBound();
  }

  public void clear() {
    StageLayout.clear(costates);
    StageLayout.clear(bounds);
  }

  public boolean areZero() {
    for (double[] costate : costates) {
      for (double value : costate) {
        if (value != 0) {
          return false;
        }
      }
    }
    return true;
  }

  public boolean areZero(int stage) {
    return Dense.largest(costates[stage]) == 0 && Dense.largest(bounds[stage]) == 0;
  }

  public void copyFrom(Multipliers other) {
    StageLayout.copy(other.costates, costates);
    StageLayout.copy(other.bounds, bounds);
  }

  public void approach(Multipliers goal, double fraction) {
    StageLayout.approach(goal.costates, fraction, costates);
    StageLayout.approach(goal.bounds, fraction, bounds);
  }
}
