package dev.saltus.sdk;

import com.google.common.primitives.Doubles;
import dev.saltus.v1.Signal.Interpolation;
import dev.saltus.v1.Table;

/** A value that changes with time. */
public final class Signal {
  private final dev.saltus.v1.Signal message;

  private Signal(dev.saltus.v1.Signal.Builder message) {
    this.message = message.build();
  }

  /** A value that never changes. */
  public static Signal constant(double value) {
    return of(Double.toString(value));
  }

  /** An expression of {@code t}, parameters and constants. */
  public static Signal of(String expression) {
    return new Signal(dev.saltus.v1.Signal.newBuilder().setValue(expression));
  }

  /** Samples, each held until the next time. */
  public static Signal held(double[] times, double[] values) {
    return new Signal(
        dev.saltus.v1.Signal.newBuilder()
            .addAllTimes(Doubles.asList(times))
            .addAllValues(Doubles.asList(values)));
  }

  /**
   * In optimal control, a value for each interval of the grid; in a closed loop, for each sample.
   */
  public static Signal perInterval(double... values) {
    return new Signal(dev.saltus.v1.Signal.newBuilder().addAllValues(Doubles.asList(values)));
  }

  /**
   * A column of a table, each value held until the next row. The times are in the column {@code t}
   * or {@code time}.
   */
  public static Signal column(Table table, String header) {
    return new Signal(dev.saltus.v1.Signal.newBuilder().setData(table).setColumn(header));
  }

  /** Joins the samples by straight lines. */
  public Signal interpolated() {
    return new Signal(message.toBuilder().setInterpolation(Interpolation.INTERPOLATION_LINEAR));
  }

  /** Takes a table's times from this column. */
  public Signal timeColumn(String header) {
    return new Signal(message.toBuilder().setTimeColumn(header));
  }

  /** The signal as a message. */
  public dev.saltus.v1.Signal toProto() {
    return message;
  }
}
