package dev.saltus.engine.hybrid;

import dev.saltus.engine.dae.BoundFunction;
import dev.saltus.engine.dae.Evaluation;
import dev.saltus.engine.hybrid.field.SwitchingSurfaces;
import dev.saltus.engine.hybrid.field.VectorField;
import dev.saltus.engine.sensitivity.Tangents;
import java.util.List;

/** Evaluates a task's outputs, whose switches may read other sides than the motion is frozen on. */
final class OutputEvaluator {
  final BoundFunction function;

  /** Whether a surface that the point lies on counts as side 0, as its comparison would have it. */
  boolean onSurfaces;

  private final VectorField field;
  private final SwitchingSurfaces surfaces;
  private final int[] read;
  private final boolean[] kept;
  private final double[] savedSides;

  OutputEvaluator(VectorField field) {
    this.field = field;
    this.surfaces = field.surfaces;
    this.function = new BoundFunction(field.system.outputs(), field.point);
    this.read = field.system.surfacesOfOutputs();
    this.kept = new boolean[surfaces.count];
    this.savedSides = surfaces.newSides();
  }

  /** With a Jacobian that only {@link Tangents#push} can read. */
  Evaluation linearizeSparsely() {
    return evaluate(true, true);
  }

  Evaluation evaluate(boolean withJacobian) {
    return evaluate(withJacobian, false);
  }

  private Evaluation evaluate(boolean withJacobian, boolean sparsely) {
    // A switch that the motion does not read is not located, so its side is stale.
    boolean stale = false;
    for (int k : read) {
      stale |= onSurfaces || !surfaces.watched[k];
    }
    if (!stale || !field.point.isConsistent()) {
      return sparsely ? field.linearizeSparsely(function) : field.evaluate(function, withJacobian);
    }
    surfaces.saveSides(savedSides);
    System.arraycopy(surfaces.watched, 0, kept, 0, kept.length);
    surfaces.followSigns(kept);
    if (onSurfaces) {
      stepOntoSurfaces();
    }
    Evaluation result =
        sparsely ? field.linearizeSparsely(function) : field.evaluate(function, withJacobian);
    surfaces.restoreSides(savedSides);
    return result;
  }

  private void stepOntoSurfaces() {
    Evaluation rates = field.evaluate(field.laws, false);
    Evaluation geometry = surfaces.distances.evaluate(true);
    boolean changed = false;
    for (int k : read) {
      double speed = rates.isFinite() ? Math.abs(surfaces.velocity(geometry, k, rates.data)) : 0;
      double near =
          surfaces.rounding(geometry, k)
              + speed * SwitchingSurfaces.ULPS * Math.ulp(field.point.time());
      // A state that slides or sticks shows the equations that hold it there.
      boolean held = field.slides.includes(k) || (surfaces.watched[k] && speed == 0);
      if (Math.abs(geometry.data[k]) <= near && !held) {
        surfaces.setSide(k, 0);
        kept[k] = true;
        List<Integer> dependents = surfaces.specs.get(k).dependents();
        for (int d = 0; d < dependents.size(); d++) {
          kept[dependents.get(d)] = field.slides.includes(dependents.get(d));
        }
        changed = true;
      }
    }
    if (changed) {
      surfaces.followSigns(kept);
    }
  }
}
