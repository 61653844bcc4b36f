package dev.saltus.engine.integration;

import java.util.Arrays;
import java.util.IdentityHashMap;

/**
 * Replaces a root by its secant where a state is within its tolerance of zero. A trickle into an
 * empty tank holds the level far below that tolerance, where no method can follow the infinite
 * slope. On the secant the equations are merely stiff.
 */
final class Cushion {
  /** A state that is this many widths below zero has truly left the domain. */
  private static final double DEEPEST = 100;

  /** A function at the point, without the cushion. */
  interface Plain {
    Evaluation evaluate(BoundFunction function, boolean withJacobian);
  }

  private final Point point;
  private final Plain plain;

  /** By state: the value below which it is cushioned, or 0. */
  private final double[] widths;

  private final double[] home;
  private final double[] top;
  private final IdentityHashMap<BoundFunction, Evaluation> results = new IdentityHashMap<>();
  private boolean inUse;

  Cushion(Point point, Plain plain, int mostRows) {
    this.point = point;
    this.plain = plain;
    widths = new double[point.states];
    home = new double[1 + point.states];
    top = new double[mostRows];
  }

  void clear() {
    if (inUse) {
      Arrays.fill(widths, 0);
      inUse = false;
    }
  }

  /** Says whether the state had no cushion yet. */
  boolean add(int state, double width) {
    boolean isNew = widths[state] == 0;
    widths[state] = isNew ? width : widths[state];
    inUse = true;
    return isNew;
  }

  /** Whether the point has sunk into it. */
  boolean bears() {
    for (int i = 0; inUse && i < widths.length; i++) {
      if (bears(i, point.coordinate(1 + i))) {
        return true;
      }
    }
    return false;
  }

  private boolean bears(int state, double value) {
    return value < widths[state] && value > -DEEPEST * widths[state];
  }

  Evaluation evaluate(BoundFunction function, boolean withJacobian) {
    int rows = function.equations.size();
    Evaluation result =
        results.computeIfAbsent(function, key -> Evaluation.dense(rows, point.width));
    point.save(home);
    for (int i = 0; i < widths.length; i++) {
      point.setCoordinate(1 + i, bears(i, home[1 + i]) ? widths[i] : home[1 + i]);
    }
    Evaluation above = plain.evaluate(function, withJacobian);
    System.arraycopy(above.data, 0, top, 0, rows);
    System.arraycopy(top, 0, result.data, 0, rows);
    for (int row = 0; row < rows && withJacobian; row++) {
      above.copyRow(row, result.data, rows + row * point.width);
    }
    for (int i = 0; i < widths.length; i++) {
      if (bears(i, home[1 + i])) {
        followSecant(function, i, result);
      }
    }
    point.restore(home);
    return result;
  }

  private void followSecant(BoundFunction function, int state, Evaluation result) {
    point.setCoordinate(1 + state, 0);
    double[] bottom = plain.evaluate(function, false).data;
    point.setCoordinate(1 + state, widths[state]);
    for (int row = 0; row < result.rows; row++) {
      double slope = (top[row] - bottom[row]) / widths[state];
      result.data[row] += slope * (home[1 + state] - widths[state]);
      result.data[result.rows + row * point.width + 1 + state] = slope;
    }
  }
}
