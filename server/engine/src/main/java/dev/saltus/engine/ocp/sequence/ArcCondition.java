package dev.saltus.engine.ocp.sequence;

import dev.saltus.engine.hybrid.Indicator;

/**
 * A range that an indicator keeps somewhere on an arc, so that the model itself would follow that
 * arc.
 *
 * @param arc its place in its interval
 */
public record ArcCondition(
    int arc, Place place, Indicator indicator, double lower, double upper, Role role) {
  /** What it is for. */
  public enum Role {
    /** It says where the arc ends. */
    JUNCTION,
    /** Beyond it lies another sequence. */
    BORDER,
    /** A border on the speed at which a guard is met. At zero the model may miss the event. */
    ARRIVAL
  }

  /** Where on the arc it is read. */
  public enum Place {
    START,
    /** At the nearest local extremum, if there is one. It has one finite bound. */
    INSIDE,
    END
  }
}
