package dev.saltus.sdk.mpc;

import dev.saltus.sdk.Grid;
import dev.saltus.sdk.Signal;
import dev.saltus.v1.Bounds;
import java.util.Map;

/**
 * How things stand at one sample. Each sample stands alone: what it leaves out is as the task has
 * it. None of it makes the server compile again, except a signal given as a new expression.
 */
public final class Sample {
  private final dev.saltus.v1.Sample message;

  private Sample(dev.saltus.v1.Sample.Builder message) {
    this.message = message.build();
  }

  /** A sample at this value of {@code t}, which still needs the value of every state. */
  public static Sample at(double time) {
    return new Sample(dev.saltus.v1.Sample.newBuilder().setTime(time));
  }

  /** Sets a state. */
  public Sample state(String name, double value) {
    return new Sample(message.toBuilder().putState(name, value));
  }

  /** Sets several states. */
  public Sample state(Map<String, Double> values) {
    return new Sample(message.toBuilder().putAllState(values));
  }

  /** Sets the mode, which a model with modes needs. */
  public Sample mode(String mode) {
    return new Sample(message.toBuilder().setMode(mode));
  }

  /**
   * Changes a parameter of the model or a constant of the task, such as a set point or a weight.
   */
  public Sample set(String name, double value) {
    return new Sample(message.toBuilder().putParameters(name, value));
  }

  /** Changes several parameters or constants. */
  public Sample set(Map<String, Double> values) {
    return new Sample(message.toBuilder().putAllParameters(values));
  }

  /** Replaces one of the task's signals, or the signal of an input. Its times are absolute. */
  public Sample preview(String name, Signal signal) {
    return new Sample(message.toBuilder().putSignals(name, signal.toProto()));
  }

  /** Changes the least value of a state or a decided input. */
  public Sample min(String name, double value) {
    return new Sample(message.toBuilder().putBounds(name, boundsOf(name).setMin(value).build()));
  }

  /** Changes the greatest value of a state or a decided input. */
  public Sample max(String name, double value) {
    return new Sample(message.toBuilder().putBounds(name, boundsOf(name).setMax(value).build()));
  }

  private Bounds.Builder boundsOf(String name) {
    return message.getBoundsOrDefault(name, Bounds.getDefaultInstance()).toBuilder();
  }

  /** Says where a decided input really stands, if that is not where the last step put it. */
  public Sample previous(String input, double value) {
    return new Sample(message.toBuilder().putPrevious(input, value));
  }

  /** Looks ahead over another grid. */
  public Sample horizon(Grid grid) {
    return new Sample(message.toBuilder().setGrid(grid.toProto()));
  }

  /** The value of {@code t}. */
  public double time() {
    return message.getTime();
  }

  /** The sample as a message. */
  public dev.saltus.v1.Sample toProto() {
    return message;
  }

  @Override
  public String toString() {
    return "t = " + time() + ": " + message.getStateMap();
  }
}
