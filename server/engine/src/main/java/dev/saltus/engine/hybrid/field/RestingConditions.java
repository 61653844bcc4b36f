package dev.saltus.engine.hybrid.field;

import dev.saltus.engine.run.Words;
import java.util.Arrays;
import java.util.function.BiConsumer;

/**
 * Warns of a comparison that makes the rates jump just where a root holds the state, as {@code h >
 * 0} does for a tank that has drained as {@code -sqrt(h)}. The state is then only within its
 * tolerance of that threshold, so the comparison can take either value.
 */
public final class RestingConditions {
  /** A state is at a threshold within this many tolerances: the width of a root's cubic. */
  private static final double AT_THRESHOLD = 10;

  /** The doubt in a state matters once it is this many tolerances. */
  private static final double NOTICEABLE = 1e4;

  private final VectorField field;
  private final SwitchingSurfaces surfaces;
  private final double[] lowest;
  private final double[] highest;

  /** By row: by how much the choice of sides could have changed it so far. */
  private final double[] doubt;

  private final boolean[] atThreshold;
  private boolean warned;

  public RestingConditions(VectorField field) {
    this.field = field;
    surfaces = field.surfaces;
    lowest = new double[field.core()];
    highest = new double[field.core()];
    doubt = new double[field.core()];
    atThreshold = new boolean[surfaces.count];
  }

  public void reset() {
    warned = false;
    Arrays.fill(doubt, 0);
  }

  /** Looks at the end of a step that was taken with a regularised root. */
  public void review(double stepSize, double[] state, BiConsumer<String, String> warnings) {
    if (warned || surfaces.count == 0) {
      return;
    }
    var geometry = surfaces.distances.evaluate(true);
    for (int k = 0; k < surfaces.count; k++) {
      atThreshold[k] =
          surfaces.watched[k]
              && surfaces.specs.get(k).dependsOnState()
              && Math.abs(geometry.data[k]) <= AT_THRESHOLD * surfaces.tolerance(geometry, k);
    }
    for (int k = 0; k < surfaces.count && !warned; k++) {
      if (atThreshold[k]) {
        warned = isInDoubt(k, stepSize, state);
        if (warned) {
          warnings.accept("resting " + k, describe(k));
        }
      }
    }
  }

  private boolean isInDoubt(int k, double stepSize, double[] state) {
    Arrays.fill(lowest, Double.POSITIVE_INFINITY);
    Arrays.fill(highest, Double.NEGATIVE_INFINITY);
    double own = surfaces.side(k);
    field.roots.suppress();
    for (int side = -1; side <= 1; side++) {
      surfaces.setSide(k, side);
      double[] rates = field.laws.evaluate(false).data;
      for (int row = 0; row < doubt.length; row++) {
        lowest[row] = rates[row] < lowest[row] ? rates[row] : lowest[row];
        highest[row] = rates[row] > highest[row] ? rates[row] : highest[row];
      }
    }
    surfaces.setSide(k, own);
    field.roots.restore();
    boolean inDoubt = false;
    for (int row = 0; row < doubt.length; row++) {
      doubt[row] += Math.max(0, highest[row] - lowest[row]) * stepSize;
      inDoubt |= doubt[row] > NOTICEABLE * field.scale.allowed(row, state[row]);
    }
    return inDoubt;
  }

  private String describe(int k) {
    return "At t = "
        + Words.number(field.point.time())
        + " a root is at its zero and the state rests on "
        + surfaces.specs.get(k).describe(0)
        + ", where a condition makes the rates jump. That condition may have the wrong value while"
        + " the state stays there, and so may all that follows from it. Compare with a small"
        + " threshold instead, as in h > 1e-6.";
  }
}
