package dev.saltus.engine.hybrid;

import dev.saltus.engine.dae.Evaluation;
import dev.saltus.engine.expression.Sparsity;
import dev.saltus.engine.hybrid.field.VectorField;
import java.util.BitSet;

/**
 * What resets do to a state that has only just passed a surface, as it has when {@code t > due}
 * fires. It lies past the surface by an infinitesimal step along its rates. The resets carry that
 * step along, and the state keeps its side if the step still points there.
 */
final class ResetEffect {
  /** Whether the state lies beside some surface, so that the step has to be followed. */
  boolean followsStep;

  private final VectorField field;
  private final BitSet changed = new BitSet();
  private final double[] step;
  private final double[] next;
  private boolean hasStep;

  ResetEffect(VectorField field) {
    this.field = field;
    this.step = new double[field.point.states];
    this.next = new double[field.point.states];
  }

  /** Forgets the resets so far. */
  void clear() {
    changed.clear();
    hasStep = false;
  }

  /** Notes a reset of the point's states, with its Jacobian if {@link #followsStep}. */
  void note(Evaluation reset) {
    if (followsStep && !hasStep) {
      System.arraycopy(field.evaluate(field.laws, false).data, 0, step, 0, step.length);
      hasStep = true;
    }
    for (int i = 0; i < step.length; i++) {
      next[i] = followsStep ? field.surfaces.velocity(reset, i, step) : step[i];
      if (reset.data[i] != field.point.coordinate(1 + i) || next[i] != step[i]) {
        changed.set(i);
      }
    }
    System.arraycopy(next, 0, step, 0, step.length);
  }

  /** Whether a state that was beside a surface, and still is, is on the same side of it. */
  boolean keepsSide(Evaluation geometry, int k) {
    Sparsity pattern = geometry.pattern;
    for (int e = pattern.start(k); e < pattern.start(k + 1); e++) {
      int column = pattern.column(e);
      if (column > 0 && changed.get(column - 1) && geometry.entry(e) != 0) {
        return hasStep && field.surfaces.side(k) * field.surfaces.velocity(geometry, k, step) > 0;
      }
    }
    return true;
  }
}
