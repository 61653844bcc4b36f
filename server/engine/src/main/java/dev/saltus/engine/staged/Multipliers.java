package dev.saltus.engine.staged;

import dev.saltus.engine.linalg.Dense;
import java.util.Arrays;

/** The Lagrange multipliers, by stage, in the program's own units. */
public final class Multipliers {
  /** By gap: the slope of the least cost by each state of the stage after it. */
  public final double[][] costates;

  /** One for each bound of a stage: positive at the upper limit and negative at the lower. */
  public final double[][] bounds;

  private final StageLayout layout;
  private final double[][] sums;

  public Multipliers(StageLayout layout) {
    this.layout = layout;
    sums = layout.arrays(k -> layout.children(k) == 1 ? 0 : layout.nextStates(k));
    costates = layout.perGap();
    bounds = layout.perBound();
  }

  /** The multipliers of a stage's next states: the sum of its children's costates. Only to read. */
  public double[] ofNextStates(int k) {
    if (layout.children(k) == 1) {
      return costates[k];
    }
    double[] sum = sums[k];
    Arrays.fill(sum, 0);
    for (int child = k + 1, left = layout.children(k); left > 0; child++) {
      if (layout.parents[child] == k) {
        Dense.addScaled(1, costates[child - 1], 0, sum, sum.length);
        left--;
      }
    }
    return sum;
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
    return Dense.largest(ofNextStates(stage)) == 0 && Dense.largest(bounds[stage]) == 0;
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
