package dev.saltus.engine.hybrid;

import dev.saltus.engine.dae.Evaluation;
import dev.saltus.engine.hybrid.field.SwitchingSurfaces;

/**
 * Moves a flow's states between two advances, as feedback would, without a change of regime. So an
 * unstable plant can follow a plan, and a state that slides goes on sliding.
 */
public final class Anchor {
  /** Newton's method on each surface in turn, from a point that is close already. */
  private static final int SWEEPS = 4;

  private Anchor() {}

  /** Leaves the flow as it is, and says no, where the move would cross a surface. */
  public static boolean move(Flow flow, double[] states) {
    SwitchingSurfaces surfaces = flow.field.surfaces;
    boolean[] touching = ((AdaptiveFlow) flow).contacts.touching;
    double[] saved = flow.state.clone();
    double[] before = surfaces.distances.evaluate(false).data.clone();
    System.arraycopy(states, 0, flow.state, 0, states.length);
    flow.returnToPresent();
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
      for (int k = 0; k < surfaces.count; k++) {
        if (touching[k] && surfaces.watched[k] && surfaces.specs.get(k).dependsOnState()) {
          project(flow, k, before[k]);
        }
      }
    }
    Evaluation after = surfaces.distances.evaluate(true);
    boolean kept = true;
    for (int k = 0; k < surfaces.count; k++) {
      kept &=
          !surfaces.watched[k]
              || (touching[k]
                  ? Math.abs(after.data[k] - before[k]) <= surfaces.rounding(after, k)
                  : after.data[k] * before[k] > 0);
    }
    if (!kept) {
      System.arraycopy(saved, 0, flow.state, 0, saved.length);
      flow.returnToPresent();
    }
    return kept;
  }

  private static void project(Flow flow, int k, double distance) {
    Evaluation geometry = flow.field.surfaces.distances.evaluate(true);
    double[] normal = new double[1 + flow.point.states];
    flow.field.surfaces.normal(geometry, k, normal, 0);
    for (int i = 0; i < flow.point.states; i++) {
      flow.state[i] += (distance - geometry.data[k]) * normal[1 + i];
    }
    flow.returnToPresent();
  }
}
