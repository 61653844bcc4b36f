package dev.saltus.engine.hybrid;

import dev.saltus.engine.dae.EvaluationPoint;
import dev.saltus.engine.hybrid.field.SwitchingSurfaces;
import dev.saltus.engine.hybrid.field.VectorField;
import java.util.Arrays;
import java.util.List;

/**
 * The surfaces whose two sides become identical on one side of another. With {@code u = min(1, v)},
 * the distance of {@code u == v} is zero wherever v is below 1. Such a surface is never crossed in
 * its own right: it takes the side that holds just beside its leader.
 */
final class DependentSurfaces {
  private final VectorField field;
  private final EvaluationPoint point;
  private final SwitchingSurfaces surfaces;
  private final SurfaceContacts contacts;
  private final boolean[] kept;
  private final double[] upper;
  private final double[] lower;
  private final double[] home;
  private final double[] homeSides;
  private boolean found;
  private double distance;

  DependentSurfaces(VectorField field, SurfaceContacts contacts) {
    this.field = field;
    this.point = field.point;
    this.surfaces = field.surfaces;
    this.contacts = contacts;
    this.kept = new boolean[surfaces.count];
    this.upper = surfaces.newSides();
    this.lower = surfaces.newSides();
    this.homeSides = surfaces.newSides();
    this.home = new double[1 + point.states];
  }

  void clear() {
    found = false;
  }

  /** Finds those of a surface and of its twins, and takes them out of the twins. */
  void find(int k, double[] twins, double[] normal) {
    Arrays.fill(kept, true);
    found = false;
    for (int j = 0; j < twins.length; j++) {
      List<Integer> dependents = surfaces.specs.get(j).dependents();
      for (int i = 0; i < dependents.size() && twins[j] != 0; i++) {
        int d = dependents.get(i);
        kept[d] = d == k || field.slides.includes(d) || field.layers.includes(d);
        found |= !kept[d];
      }
    }
    if (!found) {
      return;
    }
    distance =
        SurfaceContacts.TOLERANCES * surfaces.tolerance(contacts.geometry, k)
            + 100
                * (surfaces.rounding(contacts.geometry, k)
                    + surfaces.distances.roundingBounds()[k]);
    lookBeside(k, 1, twins, normal, upper);
    lookBeside(k, -1, twins, normal, lower);
    for (int j = 0; j < twins.length; j++) {
      twins[j] = includes(j) ? 0 : twins[j];
    }
  }

  private void lookBeside(int k, int side, double[] twins, double[] normal, double[] sides) {
    point.save(home);
    surfaces.saveSides(homeSides);
    for (int j = 0; j < twins.length; j++) {
      if (twins[j] != 0) {
        surfaces.setSide(j, side * twins[j]);
      }
    }
    for (int c = 0; c < home.length; c++) {
      point.setCoordinate(c, home[c] + (side * distance - contacts.geometry.data[k]) * normal[c]);
    }
    point.isConsistent();
    surfaces.followSigns(kept);
    surfaces.saveSides(sides);
    point.restore(home);
    surfaces.restoreSides(homeSides);
  }

  boolean includes(int j) {
    return found && !kept[j] && (upper[j] == 0) != (lower[j] == 0);
  }

  /** A follower's side, given its leader's. */
  double sideOf(int j, int leaderSide) {
    return leaderSide > 0 ? upper[j] : lower[j];
  }

  /** How far from the leader their sides can be told. */
  double distance() {
    return distance;
  }
}
