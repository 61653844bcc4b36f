package dev.saltus.sdk;

import com.google.common.primitives.Doubles;
import dev.saltus.sdk.files.DataFiles;
import dev.saltus.v1.Signal.Interpolation;
import dev.saltus.v1.Table;
import java.nio.file.Path;
import java.util.Map;

/**
 * One run of the real plant. Columns that are named like the model's inputs drive it, and those
 * named like its states and definitions are measurements.
 */
public final class Experiment {
  private final dev.saltus.v1.Experiment message;

  private Experiment(dev.saltus.v1.Experiment.Builder message) {
    this.message = message.build();
  }

  /**
   * The log in a data file.
   *
   * @throws dev.saltus.sdk.files.ProblemFileException if the file holds no table
   */
  public static Experiment read(Path file) {
    return of(DataFiles.read(file));
  }

  /** The log in a table. */
  public static Experiment of(Table data) {
    return new Experiment(dev.saltus.v1.Experiment.newBuilder().setData(data));
  }

  /** A log with a row at each of these times, to be filled by {@link #values}. */
  public static Experiment at(double... times) {
    return of(Table.getDefaultInstance()).values("t", times);
  }

  /** Adds a column for one of the model's names. NaN is a missing cell. */
  public Experiment values(String name, double... values) {
    var changed = message.toBuilder().putColumns(name, name);
    changed.getDataBuilder().addColumnsBuilder().setName(name).addAllValues(Doubles.asList(values));
    return new Experiment(changed);
  }

  /** Says which column holds one of the model's names, or {@code t}. An empty header means none. */
  public Experiment column(String name, String header) {
    return new Experiment(message.toBuilder().putColumns(name, header));
  }

  /** Joins the rows of an input's column by straight lines. By default each is held. */
  public Experiment interpolate(String input) {
    return new Experiment(
        message.toBuilder().putInterpolation(input, Interpolation.INTERPOLATION_LINEAR));
  }

  /** Sets the time between rows, for a log without a column of times. */
  public Experiment samplePeriod(double period) {
    return new Experiment(message.toBuilder().setSamplePeriod(period));
  }

  /** Sets when the initial state holds. By default it is the first row's time. */
  public Experiment startTime(double time) {
    return new Experiment(message.toBuilder().setStartTime(time));
  }

  /** Has it only simulated and scored, not fitted. */
  public Experiment forValidation() {
    return new Experiment(message.toBuilder().setValidation(true));
  }

  /** Names it for results. */
  public Experiment named(String name) {
    return new Experiment(message.toBuilder().setName(name));
  }

  /** Sets a parameter for this experiment alone. */
  public Experiment parameter(String name, double value) {
    return new Experiment(message.toBuilder().putParameters(name, value));
  }

  /** Sets a state's initial value for this experiment alone. */
  public Experiment initialState(String name, double value) {
    return new Experiment(message.toBuilder().putInitialState(name, value));
  }

  /** Sets the mode to start in for this experiment alone. */
  public Experiment initialMode(String mode) {
    return new Experiment(message.toBuilder().setInitialMode(mode));
  }

  /** Drives an input by a signal, in place of a column. */
  public Experiment input(String name, Signal signal) {
    return new Experiment(message.toBuilder().putInputs(name, signal.toProto()));
  }

  /** Multiplies all of its squared errors. */
  public Experiment weight(double weight) {
    return new Experiment(message.toBuilder().setWeight(weight));
  }

  /** Says which column holds the standard deviation of each measurement of a name. */
  public Experiment deviations(String name, String header) {
    return new Experiment(message.toBuilder().putDeviations(name, header));
  }

  /** Adds a column with the standard deviation of each measurement of a name. */
  public Experiment deviations(String name, double[] values) {
    String header = "deviation of " + name;
    var changed = message.toBuilder().putDeviations(name, header);
    changed
        .getDataBuilder()
        .addColumnsBuilder()
        .setName(header)
        .addAllValues(Doubles.asList(values));
    return new Experiment(changed);
  }

  /** Starts where the plant settles under the inputs at the start. */
  public Experiment steadyStart() {
    return steadyStart(Map.of());
  }

  /** Starts where the plant settles, with these values in place of some inputs at the start. */
  public Experiment steadyStart(Map<String, Double> inputs) {
    return new Experiment(message.toBuilder().setSteadyStart(true).putAllSteadyInputs(inputs));
  }

  dev.saltus.v1.Experiment toProto() {
    return message;
  }
}
