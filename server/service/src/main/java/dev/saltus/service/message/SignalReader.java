package dev.saltus.service.message;

import com.google.common.primitives.Doubles;
import dev.saltus.engine.model.Signal;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Limits;
import dev.saltus.v1.Signal.Interpolation;

/** Reads a signal in any of its three forms. The engine checks its times and values. */
public final class SignalReader {
  private SignalReader() {}

  /**
   * Reads a signal; after a fault, gives a stand-in.
   *
   * @param name the header to look for in a table, unless the signal gives another
   */
  public static Signal read(
      dev.saltus.v1.Signal signal, String name, String field, Limits limits, Faults faults) {
    boolean sampled = signal.getTimesCount() > 0 || signal.getValuesCount() > 0;
    boolean formula = !signal.getValue().isEmpty();
    if ((sampled ? 1 : 0) + (formula ? 1 : 0) + (signal.hasData() ? 1 : 0) > 1) {
      faults.add(field, "give only one of 'value', 'times' with 'values', and 'data'");
    }
    if (!signal.hasData() && !(signal.getColumn().isEmpty() && signal.getTimeColumn().isEmpty())) {
      faults.add(field + ".data", "'column' and 'time_column' need a table");
    }
    if (signal.getInterpolation() == Interpolation.UNRECOGNIZED) {
      faults.add(
          field + ".interpolation", "unknown interpolation " + signal.getInterpolationValue());
    } else if (formula && signal.getInterpolation() != Interpolation.INTERPOLATION_UNSPECIFIED) {
      faults.add(field + ".interpolation", "only a sampled signal is interpolated");
    }
    if (formula) {
      return new Signal.Formula(signal.getValue());
    }
    boolean linear = signal.getInterpolation() == Interpolation.INTERPOLATION_LINEAR;
    if (!signal.hasData()) {
      limits.checkDataRows(signal.getTimesCount());
      return new Signal.Samples(
          Doubles.toArray(signal.getTimesList()), Doubles.toArray(signal.getValuesList()), linear);
    }
    limits.checkDataRows(Tables.rows(signal.getData()));
    String column = signal.getColumn().isEmpty() ? name : signal.getColumn();
    var samples =
        Tables.samples(signal.getData(), signal.getTimeColumn(), column, field + ".data", faults);
    return samples.times().length == 0 && !faults.isEmpty()
        ? new Signal.Formula("0")
        : new Signal.Samples(samples.times(), samples.values(), linear);
  }
}
