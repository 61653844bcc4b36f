package dev.saltus.engine.integration;

import java.util.Arrays;

/**
 * The surfaces that a root holds the state on, as sign(d) sqrt(|d|) holds two levels together. The
 * rates are continuous there, so nothing is mixed: with the root regularised, either side's
 * equations hold in a thin layer around the surface. Conditions see the state on it, at side 0.
 */
final class BoundaryLayers {
  private final Surfaces surfaces;
  private final boolean[] holds;

  /** The surfaces that {@link #takeUpperSides} has moved. */
  private final boolean[] raised;

  private int count;

  BoundaryLayers(Surfaces surfaces) {
    this.surfaces = surfaces;
    this.holds = new boolean[surfaces.count];
    this.raised = new boolean[surfaces.count];
  }

  void clear() {
    Arrays.fill(holds, false);
    count = 0;
  }

  boolean includes(int k) {
    return holds[k];
  }

  void set(int k, boolean held) {
    count += Boolean.compare(held, holds[k]);
    holds[k] = held;
  }

  /** Readies the sides for the equations of motion, until {@link #returnToSurfaces}. */
  void takeUpperSides() {
    for (int k = 0; count > 0 && k < holds.length; k++) {
      raised[k] = holds[k] && surfaces.side(k) == 0;
      if (raised[k]) {
        surfaces.setSide(k, 1);
      }
    }
  }

  void returnToSurfaces() {
    for (int k = 0; count > 0 && k < holds.length; k++) {
      if (raised[k]) {
        surfaces.setSide(k, 0);
      }
    }
  }
}
