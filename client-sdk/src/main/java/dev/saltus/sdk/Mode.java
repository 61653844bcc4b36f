package dev.saltus.sdk;

/** A mode of an automaton. */
public final class Mode {
  private final dev.saltus.v1.Mode message;

  private Mode(dev.saltus.v1.Mode.Builder message) {
    this.message = message.build();
  }

  /** A mode in which each state follows its own equation. */
  public static Mode named(String name) {
    return new Mode(dev.saltus.v1.Mode.newBuilder().setName(name));
  }

  /** Replaces a state's derivative in this mode. */
  public Mode derivative(String state, String expression) {
    return new Mode(message.toBuilder().putDerivatives(state, expression));
  }

  /** Replaces a discrete-time state's update in this mode. */
  public Mode next(String state, String expression) {
    return new Mode(message.toBuilder().putNext(state, expression));
  }

  /** Says what it is, for people. */
  public Mode description(String text) {
    return new Mode(message.toBuilder().setDescription(text));
  }

  dev.saltus.v1.Mode toProto() {
    return message;
  }
}
