package dev.saltus.engine.observer;

import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.language.Names;
import dev.saltus.engine.loop.PlantNames;
import dev.saltus.engine.model.Channel;
import dev.saltus.engine.model.Delay;
import dev.saltus.engine.model.HybridSystem;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.ocp.problem.ControlSpec.Unknown;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * A plant with its noises and sensors, resolved and compiled. What is estimated are the states and
 * then the unknowns, which drift like states whose derivative is zero. Threads can share it.
 */
final class NoisyPlant {
  final Plant plant;
  final IntegratorSpec integrator;
  final HybridSystem system;

  /** The names of what is estimated. */
  final List<String> estimated;

  final int size;
  final double[] lower;
  final double[] upper;
  final double[] initialDeviations;
  final List<Integer> unknownSlots = new ArrayList<>();
  final List<String> sensors;
  final double[] sensorDeviations;

  /** The inputs that readings give. */
  final List<Channel> inputs;

  /** The parameters that readings may give. */
  final List<String> parameters;

  /** The names of the delayed quantities, and the longest of their delays. */
  final List<String> delayed;

  final double longestDelay;

  private final double[] drifts;

  /** Compiles an estimator's model, or throws if it has faults. */
  NoisyPlant(
      Plant plant,
      IntegratorSpec integrator,
      ObserverSpec spec,
      FunctionCompiler compiler,
      Faults faults) {
    this.plant = plant;
    this.integrator = integrator;
    String path = plant.scenario().path();
    estimated = new ArrayList<>(plant.stateNames());
    size = plant.stateCount() + spec.unknowns().size();
    compiler.limits().checkStates(size);
    lower = new double[size];
    upper = new double[size];
    for (int i = 0; i < plant.stateCount(); i++) {
      lower[i] = plant.model().states().get(i).min();
      upper[i] = plant.model().states().get(i).max();
    }
    for (int i = 0; i < spec.unknowns().size(); i++) {
      addUnknown(spec.unknowns().get(i), path + ".unknowns[" + i + "]", faults);
    }
    drifts = deviations(spec.processNoise(), path + ".process_noise.", faults);
    initialDeviations =
        deviations(spec.initialUncertainty(), path + ".initial_uncertainty.", faults);
    requireUncertainty(path, faults);
    Map<String, Double> noises = new TreeMap<>(spec.measurementNoise());
    sensors = List.copyOf(noises.keySet());
    sensorDeviations = noises.values().stream().mapToDouble(Double::doubleValue).toArray();
    List<Node> outputs = sensorNodes(path + ".measurement_noise", faults);
    inputs = plant.inputs().stream().filter(Channel::isFree).toList();
    parameters =
        plant.parameterSlots().keySet().stream().filter(name -> !estimated.contains(name)).toList();
    delayed = plant.delays().stream().map(Delay::name).distinct().toList();
    longestDelay = plant.delays().stream().mapToDouble(Delay::length).max().orElse(0);
    faults.throwIfAny();
    system =
        integrator.compile(
            plant, new HybridSystem.Additions(List.of(), outputs, unknownSlots), compiler);
  }

  private void addUnknown(Unknown unknown, String field, Faults faults) {
    faults.requireRange(field, unknown.min(), unknown.max());
    Integer slot = plant.parameterSlots().get(unknown.name());
    if (slot == null) {
      faults.add(
          field + ".name",
          Words.unknown("parameter", unknown.name(), plant.parameterSlots().keySet()));
    } else if (unknownSlots.contains(slot)) {
      faults.add(field + ".name", Words.quote(unknown.name()) + " is listed twice");
    }
    lower[estimated.size()] = unknown.min();
    upper[estimated.size()] = unknown.max();
    estimated.add(unknown.name());
    unknownSlots.add(slot == null ? -1 : slot);
  }

  private double[] deviations(Map<String, Double> given, String field, Faults faults) {
    double[] deviations = new double[size];
    Names.spread(given, estimated)
        .forEach(
            (name, value) -> {
              int index =
                  PlantNames.find(name, estimated, "state or unknown", field + name, faults);
              if (index < 0 || value == 0 || !faults.requirePositive(field + name, value)) {
                return;
              }
              if (!isReal(index)) {
                faults.add(field + name, "a state of whole numbers cannot have Gaussian noise");
              }
              deviations[index] = value;
            });
    return deviations;
  }

  /** Without any, a filter would ignore its measurements, and say nothing of it. */
  private void requireUncertainty(String path, Faults faults) {
    boolean any = false;
    for (int i = 0; i < size; i++) {
      boolean uncertain = drifts[i] > 0 || initialDeviations[i] > 0;
      any |= uncertain;
      if (!uncertain && i >= plant.stateCount()) {
        faults.add(
            path + ".unknowns[" + (i - plant.stateCount()) + "]",
            "could never change: give it 'initial_uncertainty' or 'process_noise'");
      }
    }
    if (!any && size == plant.stateCount()) {
      faults.add(
          path + ".process_noise",
          "without this or 'initial_uncertainty', no measurement could change the estimate");
    }
  }

  private List<Node> sensorNodes(String field, Faults faults) {
    if (sensors.isEmpty()) {
      faults.add(field, "name at least one thing that is measured, with its noise");
    }
    List<String> outputs = PlantNames.outputs(plant);
    List<Node> nodes = new ArrayList<>();
    for (int s = 0; s < sensors.size(); s++) {
      String own = field + "." + sensors.get(s);
      faults.requirePositive(own, sensorDeviations[s]);
      int index = PlantNames.find(sensors.get(s), outputs, "state or definition", own, faults);
      if (index >= 0) {
        nodes.add(plant.outputs().get(index).node());
        refuseDelayedState(plant.outputs().get(index).node(), own, faults);
      }
    }
    return nodes;
  }

  /** The past is not estimated, so such a reading could not correct anything. */
  private void refuseDelayedState(Node sensor, String field, Faults faults) {
    BitSet slots = sensor.slots();
    for (Delay.Tap tap : plant.taps()) {
      if (tap.delay().channel() == null && slots.get(tap.slot())) {
        faults.add(
            field,
            "an observer cannot measure a delayed state, as in "
                + tap.delay().describe()
                + ": model the sensor as a lag");
      }
    }
  }

  private boolean isReal(int index) {
    return index >= plant.stateCount()
        || plant.model().states().get(index).type() == ModelSpec.Type.REAL;
  }

  /** The standard deviations of the drift over some time. */
  double[] driftsOver(double span) {
    return Arrays.stream(drifts).map(drift -> drift * Math.sqrt(span)).toArray();
  }

  /** The nearest values that the plant can have. */
  double[] projected(double[] values) {
    double[] inside = new double[size];
    for (int i = 0; i < size; i++) {
      inside[i] =
          Math.max(lower[i], Math.min(upper[i], isReal(i) ? values[i] : Math.rint(values[i])));
    }
    return inside;
  }

  /** Tells this estimator's memory from another's. The noises may differ. */
  int fingerprint() {
    List<String> driven = inputs.stream().map(Channel::name).toList();
    return 31 * PlantNames.fingerprint(plant)
        + List.of(estimated, sensors, driven, parameters, PlantNames.variables(plant)).hashCode()
        + String.join("", delayed).hashCode();
  }
}
