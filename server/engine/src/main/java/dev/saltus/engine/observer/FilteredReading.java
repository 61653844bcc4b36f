package dev.saltus.engine.observer;

import dev.saltus.engine.loop.WarmStartFormat;
import dev.saltus.engine.loop.WarmStartFormat.Unusable;
import java.util.Arrays;
import java.util.stream.IntStream;

/** A checked reading, and what the estimator believes at its time. */
final class FilteredReading {
  static final int UNKNOWN_MODE = -1;

  final double time;
  final double[] inputs;
  final double[] parameters;

  /** By sensor; NaN where it is missing. */
  final double[] measured;

  final int givenMode;
  int mode;

  /** The belief before this reading's measurements. */
  Gaussian prior;

  /** The best estimate so far, which later readings refine under a moving horizon. */
  double[] state;

  FilteredReading(
      double time,
      double[] inputs,
      double[] parameters,
      double[] measured,
      int givenMode,
      Gaussian prior) {
    this.time = time;
    this.inputs = inputs;
    this.parameters = parameters;
    this.measured = measured;
    this.givenMode = givenMode;
    this.prior = prior;
    state = prior.mean;
  }

  /** The sensors that gave a value. */
  int[] present() {
    return IntStream.range(0, measured.length).filter(s -> !Double.isNaN(measured[s])).toArray();
  }

  /** The mode at this reading, given the one that the model arrives in. */
  int modeAfter(int arrived) {
    return givenMode == UNKNOWN_MODE ? arrived : givenMode;
  }

  void write(WarmStartFormat.Writer out) {
    out.add(time).add(inputs).add(parameters);
    for (double value : measured) {
      out.addOptional(value);
    }
    out.add(givenMode).add(prior.mean).addRows(prior.covariance).add(mode).add(state);
  }

  static FilteredReading read(WarmStartFormat.Reader in, NoisyPlant model) throws Unusable {
    int lastMode = Math.max(0, model.plant.modes().size() - 1);
    FilteredReading filtered =
        new FilteredReading(
            in.number(),
            in.numbers(model.inputs.size()),
            in.numbers(model.parameters.size()),
            Arrays.stream(in.rows(model.sensors.size(), 2))
                .mapToDouble(pair -> pair[0] == 0 ? Double.NaN : pair[1])
                .toArray(),
            in.count(UNKNOWN_MODE, lastMode),
            new Gaussian(in.numbers(model.size), in.rows(model.size, model.size)));
    filtered.mode = in.count(0, lastMode);
    filtered.state = in.numbers(model.size);
    return filtered;
  }
}
