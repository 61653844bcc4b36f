package dev.saltus.engine.hybrid;

import java.util.List;

/**
 * A switch or event that took place.
 *
 * @param from the mode before, or empty where the mode did not change; likewise {@code to}
 * @param timeTangents the derivative of its time in each direction; empty without derivatives
 */
public record Occurrence(
    double time,
    Kind kind,
    String what,
    String from,
    String to,
    boolean grazing,
    List<Double> timeTangents) {

  /** What can take place. */
  public enum Kind {
    SWITCH,
    EVENT,
    SLIDING_STARTED,
    SLIDING_ENDED
  }
}
