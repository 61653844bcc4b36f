package dev.saltus.sdk;

/** One use of a model within another. Its names are known outside it as in {@code tank.level}. */
public final class Component {
  private final dev.saltus.v1.Component message;

  private Component(dev.saltus.v1.Component.Builder message) {
    this.message = message.build();
  }

  /** A component of a type of the library, or of one given by {@link Model#componentType}. */
  public static Component of(String name, String type) {
    return new Component(dev.saltus.v1.Component.newBuilder().setName(name).setType(type));
  }

  /** Replaces the value of one of its parameters. */
  public Component parameter(String name, double value) {
    return parameter(name, Double.toString(value));
  }

  /** Replaces one of its parameters by an expression of the enclosing model. */
  public Component parameter(String name, String expression) {
    return new Component(message.toBuilder().putParameters(name, expression));
  }

  /** Drives one of its inputs by an expression of the enclosing model. */
  public Component input(String name, String expression) {
    return new Component(message.toBuilder().putInputs(name, expression));
  }

  /** Replaces one of its sizes by a whole number, or arithmetic on the enclosing model's sizes. */
  public Component size(String name, String expression) {
    return new Component(message.toBuilder().putSizes(name, expression));
  }

  /** Replaces the initial value of one of its states. */
  public Component initialState(String name, double value) {
    return new Component(message.toBuilder().putInitialState(name, value));
  }

  /** Starts it in this mode, not in its first. */
  public Component initialMode(String mode) {
    return new Component(message.toBuilder().setInitialMode(mode));
  }

  /**
   * Declares an array over ranges such as {@code i in 1..n}, for a name such as {@code tank[i]}.
   */
  public Component each(String ranges) {
    return new Component(message.toBuilder().setEach(ranges));
  }

  /** Says what it is, for people. */
  public Component description(String text) {
    return new Component(message.toBuilder().setDescription(text));
  }

  dev.saltus.v1.Component toProto() {
    return message;
  }
}
