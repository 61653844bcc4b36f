package dev.saltus.sdk;

/** What a plant remembers. */
public final class State {
  private final dev.saltus.v1.State message;

  private State(dev.saltus.v1.State.Builder message) {
    this.message = message.build();
  }

  /** A state that has yet to be given its initial value and its dynamics. */
  public static State named(String name) {
    return new State(dev.saltus.v1.State.newBuilder().setName(name));
  }

  /** Sets its unit, for people. */
  public State unit(String unit) {
    return new State(message.toBuilder().setUnit(unit));
  }

  /** Sets its value at the start. */
  public State initial(double value) {
    return initial(Double.toString(value));
  }

  /** Sets its value at the start, as an expression of parameters. */
  public State initial(String expression) {
    return new State(message.toBuilder().setInitial(expression));
  }

  /** Sets its rate of change, in every mode that does not replace it. */
  public State derivative(String expression) {
    return new State(message.toBuilder().setDerivative(expression));
  }

  /** Sets its value one sample period later. The model is then discrete in time. */
  public State next(String expression) {
    return new State(message.toBuilder().setNext(expression));
  }

  /** Sets a lower bound, which optimisation holds like a path constraint. */
  public State min(double min) {
    return new State(message.toBuilder().setMin(min));
  }

  /** Sets an upper bound, which optimisation holds like a path constraint. */
  public State max(double max) {
    return new State(message.toBuilder().setMax(max));
  }

  /** Makes it a whole number. */
  public State asInteger() {
    return new State(message.toBuilder().setType(dev.saltus.v1.State.Type.TYPE_INTEGER));
  }

  /** Makes it 0 or 1. */
  public State asBoolean() {
    return new State(message.toBuilder().setType(dev.saltus.v1.State.Type.TYPE_BOOLEAN));
  }

  /** Declares an array over ranges such as {@code i in 1..n}, for a name such as {@code T[i]}. */
  public State each(String ranges) {
    return new State(message.toBuilder().setEach(ranges));
  }

  /** Says what it is, for people. */
  public State description(String text) {
    return new State(message.toBuilder().setDescription(text));
  }

  dev.saltus.v1.State toProto() {
    return message;
  }
}
