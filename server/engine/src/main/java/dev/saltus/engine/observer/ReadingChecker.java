package dev.saltus.engine.observer;

import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.loop.PlantNames;
import dev.saltus.engine.model.Channel;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Checks readings, and resolves their names. */
final class ReadingChecker {
  private final NoisyPlant model;
  private final Plant plant;
  private final List<String> inputs;
  private final double[] usualParameters;
  private final Faults faults;

  ReadingChecker(ProcessModel process, Faults faults) {
    this.faults = faults;
    model = process.model;
    plant = model.plant;
    inputs = model.inputs.stream().map(Channel::name).toList();
    usualParameters = process.usualParameters();
  }

  /**
   * Checks a reading.
   *
   * @param before the one that it follows, if there is one
   * @param prior stands until a filter has predicted this reading's own
   */
  FilteredReading check(
      Reading reading, @Nullable FilteredReading before, Gaussian prior, String field) {
    if (faults.requireFinite(field + ".time", reading.time()) && before != null) {
      checkSpan(before.time, reading.time(), field + ".time");
      inputs.stream()
          .filter(name -> !reading.inputs().containsKey(name))
          .forEach(name -> faults.add(field + ".inputs." + name, "is missing, and has no signal"));
    }
    PlantNames.requireKnown(
        reading.measurements().keySet(), model.sensors, "sensor", field + ".measurements.", faults);
    double[] measured =
        model.sensors.stream()
            .mapToDouble(name -> reading.measurements().getOrDefault(name, Double.NaN))
            .map(value -> Double.isFinite(value) ? value : Double.NaN)
            .toArray();
    return new FilteredReading(
        reading.time(),
        override(
            restingInputs(),
            inputs,
            reading.inputs(),
            "input without a signal",
            field + ".inputs."),
        override(
            usualParameters,
            model.parameters,
            reading.parameters(),
            "known parameter",
            field + ".parameters."),
        measured,
        reading.mode().isEmpty()
            ? FilteredReading.UNKNOWN_MODE
            : PlantNames.find(reading.mode(), plant.modes(), "mode", field + ".mode", faults),
        prior);
  }

  private void checkSpan(double from, double to, String field) {
    double periods = (to - from) / plant.samplePeriod();
    if (to < from) {
      faults.add(field, Words.number(to) + " is before the last reading, at " + Words.number(from));
    } else if (plant.isDiscrete() && Math.abs(periods - Math.rint(periods)) > 1e-6) {
      faults.add(field, "is not a whole number of the model's sample periods after the last one");
    }
  }

  /** Before a reading gives them, inputs are as near to zero as they can be. */
  private double[] restingInputs() {
    return plant.model().inputs().stream()
        .filter(input -> inputs.contains(input.name()))
        .mapToDouble(ReadingChecker::atRest)
        .toArray();
  }

  private static double atRest(ModelSpec.Input input) {
    return Math.max(input.min(), Math.min(input.max(), 0));
  }

  private double[] override(
      double[] usual, List<String> names, Map<String, Double> given, String kind, String field) {
    double[] values = usual.clone();
    given.forEach(
        (name, value) -> {
          int index = PlantNames.find(name, names, kind, field + name, faults);
          if (index >= 0 && faults.requireFinite(field + name, value)) {
            values[index] = value;
          }
        });
    return values;
  }
}
