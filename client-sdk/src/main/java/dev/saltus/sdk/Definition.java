package dev.saltus.sdk;

/** A named expression, which is also an output. */
public final class Definition {
  private final dev.saltus.v1.Definition message;

  private Definition(dev.saltus.v1.Definition.Builder message) {
    this.message = message.build();
  }

  /** A name for an expression. */
  public static Definition of(String name, String expression) {
    return new Definition(
        dev.saltus.v1.Definition.newBuilder().setName(name).setExpression(expression));
  }

  /** Sets its unit, for people. */
  public Definition unit(String unit) {
    return new Definition(message.toBuilder().setUnit(unit));
  }

  /** Declares an array over ranges such as {@code i in 1..n}, for a name such as {@code q[i]}. */
  public Definition each(String ranges) {
    return new Definition(message.toBuilder().setEach(ranges));
  }

  /** Says what it is, for people. */
  public Definition description(String text) {
    return new Definition(message.toBuilder().setDescription(text));
  }

  dev.saltus.v1.Definition toProto() {
    return message;
  }
}
