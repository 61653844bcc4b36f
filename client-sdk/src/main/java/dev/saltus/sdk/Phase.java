package dev.saltus.sdk;

import dev.saltus.v1.Phase.Bounds;
import dev.saltus.v1.Phase.Duration;

/**
 * A stretch of equal intervals with a duration, a mode, constraints and input bounds of its own.
 *
 * <pre>{@code
 * OptimalControl.inPhases(
 *     Phase.of("burn", 10).duration(0, 60).mode("burn"),
 *     Phase.of("coast", 1).mode("coast").terminalConstraint("v == 0"));
 * }</pre>
 */
public final class Phase {
  private final dev.saltus.v1.Phase message;

  private Phase(dev.saltus.v1.Phase.Builder message) {
    this.message = message.build();
  }

  /** A phase whose duration is decided, and as yet has no bounds. */
  public static Phase of(String name, int intervals) {
    return new Phase(
        dev.saltus.v1.Phase.newBuilder()
            .setName(name)
            .setIntervals(Counts.checked(intervals, "intervals")));
  }

  /** Sets the mode that the plant is in, in place of the events that change it. */
  public Phase mode(String mode) {
    return new Phase(message.toBuilder().setMode(mode));
  }

  /** Fixes the duration. */
  public Phase duration(double duration) {
    return new Phase(message.toBuilder().setDuration(Duration.newBuilder().setValue(duration)));
  }

  /** Bounds the duration. */
  public Phase duration(double min, double max) {
    return new Phase(
        message.toBuilder().setDuration(Duration.newBuilder().setMin(min).setMax(max)));
  }

  /** Bounds the duration, and says where its search starts. */
  public Phase duration(double min, double max, double guess) {
    return new Phase(
        message.toBuilder()
            .setDuration(Duration.newBuilder().setMin(min).setMax(max).setGuess(guess)));
  }

  /** Replaces the bounds of a decided input during this phase. */
  public Phase inputBounds(String input, double min, double max) {
    return new Phase(
        message.toBuilder()
            .putControls(input, Bounds.newBuilder().setMin(min).setMax(max).build()));
  }

  /** Adds a relation that must hold at every instant of this phase. */
  public Phase pathConstraint(String relation) {
    return pathConstraint(Constraint.of(relation));
  }

  /** Adds a constraint that must hold at every instant of this phase. */
  public Phase pathConstraint(Constraint constraint) {
    return new Phase(message.toBuilder().addPathConstraints(constraint.toProto()));
  }

  /** Adds a relation that must hold at the end of this phase. */
  public Phase terminalConstraint(String relation) {
    return terminalConstraint(Constraint.of(relation));
  }

  /** Adds a constraint that must hold at the end of this phase. */
  public Phase terminalConstraint(Constraint constraint) {
    return new Phase(message.toBuilder().addTerminalConstraints(constraint.toProto()));
  }

  dev.saltus.v1.Phase toProto() {
    return message;
  }
}
