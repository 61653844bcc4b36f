package dev.saltus.engine.fitting.problem;

import dev.saltus.engine.model.Delay;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.model.Signal;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One run of the real plant: the model in that run's scenario, and what was measured. The arrays
 * must not change.
 *
 * @param times of the rows: never falling, and none before the plant's start
 * @param beforeStep the rows that hold the values just before an input steps at their time
 * @param own the parameters and states that the experiment gives values of its own
 * @param validation whether it is only scored
 * @param atRest for a steady start, the model under the inputs that it settled with
 */
@SuppressWarnings("ArrayRecordComponent") // A million boxed numbers would not fit.
public record Experiment(
    String name,
    Plant plant,
    double[] times,
    List<Measured> measured,
    BitSet beforeStep,
    Set<String> own,
    boolean validation,
    @Nullable Plant atRest) {

  /**
   * A measured quantity.
   *
   * @param output its index in {@link Plant#outputs}
   * @param values one for each row, NaN where it is missing
   * @param weight of each squared error
   * @param deviations what each error is divided by; empty if none are stated
   */
  @SuppressWarnings("ArrayRecordComponent")
  public record Measured(int output, double[] values, double weight, double[] deviations) {
    /** What the error in a row is multiplied by. */
    double scale(int row) {
      return Math.sqrt(weight) / (deviations.length == 0 ? 1 : deviations[row]);
    }

    int count() {
      return (int) Arrays.stream(values).filter(value -> !Double.isNaN(value)).count();
    }
  }

  public int rows() {
    return times.length;
  }

  int measurements() {
    return measured.stream().mapToInt(Measured::count).sum();
  }

  /** The first measurement of a state from a row on and up to a time, or NaN. */
  public double measuredState(int state, int fromRow, double until) {
    for (Measured column : measured) {
      for (int row = fromRow;
          column.output == state && row < rows() && times[row] <= until;
          row++) {
        if (!Double.isNaN(column.values[row])) {
          return column.values[row];
        }
      }
    }
    return Double.NaN;
  }

  /**
   * Whether a run can begin anywhere in it from the states alone, as it can if only its columns are
   * delayed.
   */
  public boolean canBeCut() {
    return plant.scenario().past().isEmpty()
        && plant.delays().stream()
            .map(Delay::channel)
            .allMatch(channel -> channel != null && channel.signal() instanceof Signal.Samples);
  }
}
