package dev.saltus.internal;

import dev.saltus.v1.Model;
import dev.saltus.v1.OptimalControl;
import dev.saltus.v1.PlantOptions;
import dev.saltus.v1.Signal;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * How a simulated plant takes its {@code disturbances}, for the client that runs it and the server
 * that checks it.
 */
public final class Disturbances {
  private Disturbances() {}

  /** The plant's model, in which each parameter that is disturbed has become an input. */
  public static Model trueModel(Model controlled, PlantOptions plant) {
    Model.Builder model = (plant.hasModel() ? plant.getModel() : controlled).toBuilder();
    // Both read the task's signals, so they must count time alike.
    model.setTimeUnit(controlled.getTimeUnit());
    for (String name : new TreeSet<>(plant.getDisturbancesMap().keySet())) {
      if (model.containsParameters(name)) {
        model.removeParameters(name).removeParameterNotes(name).addInputsBuilder().setName(name);
      }
    }
    return model.build();
  }

  /**
   * The plant's own signals for its inputs: all but those that replace one of the task's signals.
   */
  public static Map<String, Signal> ofInputs(OptimalControl task) {
    Map<String, Signal> signals = new TreeMap<>(task.getLoop().getPlant().getDisturbancesMap());
    signals.keySet().removeAll(task.getSignalsMap().keySet());
    signals.putAll(task.getLoop().getPlant().getInputsMap());
    return signals;
  }
}
