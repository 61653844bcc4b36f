package dev.saltus.engine.hybrid.field;

import java.util.Arrays;

/**
 * The surfaces that a root holds the state on, as sign(d) sqrt(|d|) holds two levels together. The
 * rates are continuous there, so nothing is mixed: with the root regularised, either side's
 * equations hold in a thin layer around the surface. Conditions see the state on it, at side 0.
 */
public final class BoundaryLayers {
  private final SwitchingSurfaces surfaces;
  private final boolean[] holds;

  /** The surfaces that {@link #takeUpperSides} has moved. */
  private final boolean[] raised;

  private int count;

  BoundaryLayers(SwitchingSurfaces surfaces) {
    this.surfaces = surfaces;
    this.holds = new boolean[surfaces.count];
    this.raised = new boolean[surfaces.count];
  }

  public void clear() {
    Arrays.fill(holds, false);
    count = 0;
  }

  public boolean includes(int k) {
    return holds[k];
  }

  public void set(int k, boolean held) {
    count += Boolean.compare(held, holds[k]);
    holds[k] = held;
  }

  /** Readies the sides for the equations of motion, until {@link #returnToSurfaces}. */
  public void takeUpperSides() {
    for (int k = 0; count > 0 && k < holds.length; k++) {
      raised[k] = holds[k] && surfaces.side(k) == 0;
      if (raised[k]) {
        surfaces.setSide(k, 1);
      }
    }
  }

  public void returnToSurfaces() {
    for (int k = 0; count > 0 && k < holds.length; k++) {
      if (raised[k]) {
        surfaces.setSide(k, 0);
      }
    }
  }
}
