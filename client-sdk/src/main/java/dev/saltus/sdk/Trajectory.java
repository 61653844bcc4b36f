package dev.saltus.sdk;

import com.google.common.primitives.Doubles;
import dev.saltus.internal.Outlines;
import dev.saltus.v1.Series;
import java.util.Arrays;
import java.util.List;
import java.util.NoSuchElementException;

/** Named values over time. A time appears twice where values jump. Arrays are copies. */
public final class Trajectory {
  private final dev.saltus.v1.Trajectory message;

  private Trajectory(dev.saltus.v1.Trajectory message) {
    this.message = message;
  }

  /** Wraps a message, such as the controls of an iteration. */
  public static Trajectory fromProto(dev.saltus.v1.Trajectory message) {
    return new Trajectory(message);
  }

  /** The times, rising. */
  public double[] times() {
    return Doubles.toArray(message.getTimesList());
  }

  /** The names of the series, in the model's order. */
  public List<String> names() {
    return message.getSeriesList().stream().map(Series::getName).toList();
  }

  /** One series: a value for each time, or for a control, for each interval. */
  public double[] values(String name) {
    return Doubles.toArray(series(name).getValuesList());
  }

  /**
   * The series of an array's members, such as {@code T[1]} and {@code T[2]} for {@code T}, in
   * order.
   */
  public double[][] array(String name) {
    List<Series> members =
        message.getSeriesList().stream()
            .filter(series -> Outlines.family(series.getName()).equals(name))
            .toList();
    return (members.isEmpty() ? List.of(series(name)) : members)
        .stream().map(series -> Doubles.toArray(series.getValuesList())).toArray(double[][]::new);
  }

  /** The last value of a series. */
  public double last(String name) {
    Series series = series(name);
    if (series.getValuesCount() == 0) {
      throw new NoSuchElementException("The series '" + name + "' is empty.");
    }
    return series.getValues(series.getValuesCount() - 1);
  }

  /** The unit of a series; empty if the model gives none. */
  public String unit(String name) {
    return series(name).getUnit();
  }

  /**
   * A series as a signal, as to replay a control: held where it has a value for each interval, and
   * joined by straight lines where it has one for each time.
   */
  public Signal asSignal(String name) {
    double[] values = values(name);
    Signal held = Signal.held(Arrays.copyOf(times(), values.length), values);
    return values.length == message.getTimesCount() ? held.interpolated() : held;
  }

  /** The trajectory as a message. */
  public dev.saltus.v1.Trajectory toProto() {
    return message;
  }

  private Series series(String name) {
    return Names.find(message.getSeriesList(), Series::getName, name, "series");
  }

  @Override
  public String toString() {
    return names() + " at " + message.getTimesCount() + " times";
  }
}
