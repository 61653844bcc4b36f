package dev.saltus.engine.optimization;

import dev.saltus.engine.linalg.Dense;

/** The Lagrange multipliers, by stage, in the program's own units. */
public final class Multipliers {
  /** The slope of the least cost by each of the next stage's states. */
  public final double[][] costates;

  /** One for each bound of a stage: positive at the upper limit and negative at the lower. */
  public final double[][] bounds;

  Multipliers(Layout layout) {
    costates = layout.perNextState();
    bounds = layout.perBound();
  }

  public void clear() {
    Layout.clear(costates);
    Layout.clear(bounds);
  }

  boolean areZero() {
    for (double[] costate : costates) {
      for (double value : costate) {
        if (value != 0) {
          return false;
        }
      }
    }
    return true;
  }

  boolean areZero(int stage) {
    return Dense.largest(costates[stage]) == 0 && Dense.largest(bounds[stage]) == 0;
  }

  void copyFrom(Multipliers other) {
    Layout.copy(other.costates, costates);
    Layout.copy(other.bounds, bounds);
  }

  void approach(Multipliers goal, double fraction) {
    Layout.approach(goal.costates, fraction, costates);
    Layout.approach(goal.bounds, fraction, bounds);
  }
}
