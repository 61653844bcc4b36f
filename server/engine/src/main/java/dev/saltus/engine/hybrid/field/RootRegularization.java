package dev.saltus.engine.hybrid.field;

import dev.saltus.engine.dae.BoundFunction;
import dev.saltus.engine.dae.Evaluation;
import dev.saltus.engine.dae.EvaluationPoint;
import java.util.Arrays;

/**
 * Replaces a root by a cubic while its radicand cannot be told from zero. Tanks that are empty or
 * level, or that a trickle runs through, stay far closer to that zero than the tolerance, where no
 * method can follow the infinite slope. On the cubic the equations are merely stiff.
 */
public final class RootRegularization {
  /** The cubic's width, in tolerances of the radicand. */
  private static final double WIDTH = 10;

  /** A root vanishes within so many widths of zero, and is exact again beyond so many. */
  private static final double NEAR = 4;

  private static final double RELEASE = 100;

  /** The share of a width by which a radicand may be negative whatever the cause. */
  private static final double NEGLIGIBLE = 1e-4;

  /** A width that leaves a root as it is above zero, and one that makes it vanish. */
  private static final double NARROW = 1e-100;

  private static final double WIDE = 1e100;

  /** Counts the changes of the equations. */
  public int changes;

  private final VectorField field;
  private final EvaluationPoint point;
  private final BoundFunction radicands;
  private final int firstSlot;
  private final double[] widths;
  private final double[] before;

  RootRegularization(VectorField field) {
    this.field = field;
    this.point = field.point;
    this.radicands = new BoundFunction(field.system.radicands(), point);
    this.firstSlot = field.system.firstWidthSlot();
    this.widths = new double[field.system.radicands().size()];
    this.before = new double[widths.length];
  }

  public void clear() {
    if (point.regularized) {
      Arrays.fill(widths, 0);
      restore();
    }
  }

  public boolean anyVanishes() {
    if (widths.length == 0) {
      return false;
    }
    Evaluation values = radicands.evaluate(true);
    for (int r = 0; r < widths.length; r++) {
      if (widthFor(values, r) > 0) {
        return true;
      }
    }
    return false;
  }

  /** The width that a root needs at the point, or 0 if it is far from vanishing. */
  private double widthFor(Evaluation values, int root) {
    double width = WIDTH * field.surfaces.tolerance(values, root);
    return Math.abs(values.data[root]) < NEAR * width ? width : 0;
  }

  /** Regularises the roots that vanish at the point, and says whether that changed anything. */
  public boolean begin() {
    if (widths.length == 0) {
      return false;
    }
    int earlier = changes;
    Evaluation values = radicands.evaluate(true);
    for (int r = 0; r < widths.length; r++) {
      double width = widthFor(values, r);
      if (width > 2 * widths[r]) {
        widths[r] = width;
        changes++;
      }
    }
    restore();
    return changes != earlier;
  }

  /**
   * Regularises the roots whose zero the point is about to pass, so that derivatives need not
   * follow the infinite slope. The cubic starts no farther out than the point, so no rate changes
   * here.
   */
  void beginForCrossing() {
    for (int r = 0; r < widths.length; r++) {
      if (widths[r] > 0) {
        continue;
      }
      Evaluation values = radicands.evaluate(true);
      double radicand = Math.abs(values.data[r]);
      double width = WIDTH * field.surfaces.tolerance(values, r);
      boolean atZero = radicand <= field.surfaces.rounding(values, r);
      if (radicand < RELEASE * width && isCarriedAcross(r)) {
        widths[r] = atZero ? width : Math.min(width, radicand);
        changes++;
        restore();
      }
    }
  }

  /**
   * Regularises the roots that have come to rest beside others that are. Their errors would
   * otherwise meet one infinite slope. Says whether there were any.
   */
  public boolean spread() {
    int earlier = changes;
    Evaluation values = radicands.evaluate(true);
    for (int r = 0; r < widths.length; r++) {
      double width = widths[r] > 0 ? 0 : widthFor(values, r);
      if (Math.abs(values.data[r]) < width / WIDTH) {
        if (!isCarriedAcross(r)) {
          widths[r] = width;
          changes++;
          restore();
        }
        values = radicands.evaluate(true);
      }
    }
    return changes != earlier;
  }

  /** Whether a radicand moves mostly for other causes than its own root. */
  private boolean isCarriedAcross(int root) {
    double rate = rateOf(root);
    point.set(firstSlot + root, WIDE);
    point.regularized = true;
    double without = rateOf(root);
    restore();
    return Math.abs(rate - without) < 0.5 * Math.abs(rate);
  }

  /** Whether a step passes from a root to its cubic, or is long beside the distance to its zero. */
  boolean isPassed(double start, double[] from, double end, double[] to) {
    double[] after = evaluateAtEnds(start, from, end, to);
    for (int r = 0; r < widths.length; r++) {
      boolean passesJoint = (Math.abs(before[r]) < widths[r]) != (Math.abs(after[r]) < widths[r]);
      double distance = Math.max(widths[r], Math.min(Math.abs(before[r]), Math.abs(after[r])));
      if (widths[r] > 0 && (passesJoint || Math.abs(after[r] - before[r]) > distance)) {
        return true;
      }
    }
    return false;
  }

  /** Whether a step is long beside the distance to the zero of a root that is not regularised. */
  boolean isApproached(double start, double[] from, double end, double[] to) {
    if (widths.length == 0) {
      return false;
    }
    double[] after = evaluateAtEnds(start, from, end, to);
    for (int r = 0; r < widths.length; r++) {
      double nearer = Math.min(before[r], after[r]);
      double farther = Math.max(before[r], after[r]);
      if (widths[r] == 0 && farther > 0 && nearer < farther / 2) {
        return true;
      }
    }
    return false;
  }

  /** Gives the radicands at the end of a step, and keeps those at its start in {@link #before}. */
  private double[] evaluateAtEnds(double start, double[] from, double end, double[] to) {
    point.moveTo(start, from);
    System.arraycopy(radicands.evaluate(false).data, 0, before, 0, before.length);
    point.moveTo(end, to);
    return radicands.evaluate(false).data;
  }

  /**
   * After a step, makes exact the roots that the point has left behind, which changes no rate here.
   * Fails where a cubic hides that the state is being drawn out of a root's domain.
   */
  public void review() {
    for (int r = 0; r < widths.length; r++) {
      if (widths[r] == 0) {
        continue;
      }
      double radicand = radicands.evaluate(false).data[r];
      if (radicand > RELEASE * widths[r]) {
        widths[r] = 0;
        changes++;
        restore();
      } else if (radicand < -NEGLIGIBLE * widths[r] && isDrawnDown(r)) {
        point.set(firstSlot + r, 0);
        field.require(false);
        restore();
      }
    }
  }

  /**
   * Whether a radicand falls without the vanishing roots, which pass on only each other's errors.
   */
  private boolean isDrawnDown(int root) {
    double rate = rateOf(root);
    point.set(firstSlot + root, WIDE);
    double ownEffect = rate - rateOf(root);
    suppress();
    double draw = -rateOf(root);
    restore();
    return draw > 0.1 * Math.max(0, ownEffect);
  }

  private double rateOf(int root) {
    double[] rates = field.evaluate(field.laws, false).data;
    return field.surfaces.velocity(radicands.evaluate(true), root, rates);
  }

  /**
   * Until {@link #restore}, continues every root below zero so that a probe cannot leave its
   * domain.
   *
   * @param keepCubics whether the regularised ones stay so
   */
  public void extendAll(boolean keepCubics) {
    for (int r = 0; r < widths.length; r++) {
      point.set(firstSlot + r, keepCubics && widths[r] > 0 ? widths[r] : NARROW);
    }
    point.regularized = widths.length > 0;
  }

  /** Until {@link #restore}, makes the regularised roots vanish. */
  void suppress() {
    for (int r = 0; r < widths.length; r++) {
      point.set(firstSlot + r, widths[r] > 0 ? WIDE : 0);
    }
  }

  public void restore() {
    point.regularized = false;
    for (int r = 0; r < widths.length; r++) {
      point.set(firstSlot + r, widths[r]);
      point.regularized |= widths[r] > 0;
    }
  }
}
