package dev.saltus.sdk;

import com.google.common.primitives.Doubles;

/** What acts on a plant from outside. A task gives it a signal or decides it. */
public final class Input {
  private final dev.saltus.v1.Input message;

  private Input(dev.saltus.v1.Input.Builder message) {
    this.message = message.build();
  }

  /** An input without bounds. */
  public static Input named(String name) {
    return new Input(dev.saltus.v1.Input.newBuilder().setName(name));
  }

  /** Sets its unit, for people. */
  public Input unit(String unit) {
    return new Input(message.toBuilder().setUnit(unit));
  }

  /** Sets the least value that it can take. */
  public Input min(double min) {
    return new Input(message.toBuilder().setMin(min));
  }

  /** Sets the greatest value that it can take. */
  public Input max(double max) {
    return new Input(message.toBuilder().setMax(max));
  }

  /** Allows only these values, as for a valve that is open or shut. */
  public Input oneOf(double... values) {
    return new Input(message.toBuilder().clearValues().addAllValues(Doubles.asList(values)));
  }

  /** Adds one of its only values, under a name that expressions can use. */
  public Input namedValue(String name, double value) {
    return new Input(message.toBuilder().putNamedValues(name, value));
  }

  /** Declares an array over ranges such as {@code i in 1..n}, for a name such as {@code u[i]}. */
  public Input each(String ranges) {
    return new Input(message.toBuilder().setEach(ranges));
  }

  /** Says what it is, for people. */
  public Input description(String text) {
    return new Input(message.toBuilder().setDescription(text));
  }

  dev.saltus.v1.Input toProto() {
    return message;
  }
}
