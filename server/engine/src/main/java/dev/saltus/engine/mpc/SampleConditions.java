package dev.saltus.engine.mpc;

import dev.saltus.engine.deadtime.FiniteDelays;
import dev.saltus.engine.deadtime.Outset;
import dev.saltus.engine.history.Past;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.language.Names;
import dev.saltus.engine.loop.PlantNames;
import dev.saltus.engine.model.Channel;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.model.Signal;
import dev.saltus.engine.ocp.problem.Control;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ocp.problem.ScenarioTree;
import dev.saltus.engine.ocp.robust.ScenarioRuntimes;
import dev.saltus.engine.ocp.verify.Violation;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Checks a sample and puts it into a workspace's run-time parameters, once it has undone the last
 * one.
 */
final class SampleConditions {
  final RuntimeParameters runtime;

  /** The sample's states, or zeros before the first. */
  final double[] states;

  /** What the delayed quantities have been, up to the sample. */
  Map<String, Past> past = Map.of();

  /** Null where nothing is uncertain. */
  final @Nullable ScenarioRuntimes scenarios;

  private final @Nullable ScenarioTree tree;
  private final ControlProblem problem;
  private final Plant plant;
  private final List<String> variables;
  private final List<String> controls;
  private final double[] previous;
  private final List<Runnable> undo = new ArrayList<>();

  /** The name of a state's bound holds its number, which a sample can change. */
  private final Map<String, String> renamed = new HashMap<>();

  SampleConditions(ControlProblem problem, @Nullable ScenarioTree tree) {
    this.tree = tree;
    this.problem = problem;
    plant = problem.plant();
    runtime = new RuntimeParameters(problem);
    scenarios = tree == null ? null : new ScenarioRuntimes(tree, runtime);
    states = new double[plant.stateCount()];
    variables = PlantNames.variables(plant);
    controls = problem.controls().stream().map(Control::name).toList();
    previous = controls.stream().mapToDouble(this::previousInTask).toArray();
  }

  private double previousInTask(String control) {
    var options = problem.spec().inputs().get(control);
    return options == null ? Double.NaN : options.previous().orElse(Double.NaN);
  }

  void enter(Sample sample, Faults faults) {
    undo.forEach(Runnable::run);
    undo.clear();
    renamed.clear();
    faults.requireFinite(Sample.PATH + ".time", sample.time());
    readState(sample.state(), faults);
    runtime.startAt(sample.time(), states, modeOf(sample, faults));
    sample.parameters().forEach((name, value) -> setParameter(name, value, faults));
    sample.signals().forEach((name, preview) -> drive(name, preview, sample.time(), faults));
    sample.bounds().forEach((name, bounds) -> bound(name, bounds, faults));
    sample.previous().forEach((name, value) -> setPrevious(name, value, faults));
    sample.heldFor().forEach((name, time) -> checkHeldFor(name, time, faults));
    plant.requireDelayed(sample.past().keySet(), Sample.PATH + ".past.", faults);
    runtime.past = sample.past().isEmpty() ? plant.scenario().past() : sample.past();
    if (faults.isEmpty()) {
      problem.finiteDelays().ifPresent(this::beginDelays);
      if (scenarios != null) {
        scenarios.refresh();
      }
    }
  }

  private void beginDelays(FiniteDelays delays) {
    double[] frame = runtime.frame();
    frame[Plant.TIME_SLOT] = runtime.startTime;
    frame[Plant.MODE_SLOT] = runtime.initialMode;
    System.arraycopy(states, 0, frame, Plant.FIRST_STATE_SLOT, states.length);
    Outset outset =
        new Outset(
            runtime.startTime,
            runtime.past,
            runtime::samplesOf,
            input -> previous[controls.indexOf(input.name())]);
    past = delays.begin(outset, frame, runtime::drive);
    System.arraycopy(frame, Plant.FIRST_STATE_SLOT, states, 0, states.length);
    runtime.startAt(runtime.startTime, states, runtime.initialMode);
  }

  private void checkHeldFor(String name, double time, Faults faults) {
    String field = Sample.PATH + ".held_for." + name;
    int index = problem.control(name, field, faults);
    if (index >= 0 && problem.controls().get(index).values().isEmpty()) {
      faults.add(field, "applies only to an input with 'values'");
    } else if (!(time >= 0)) {
      faults.add(field, "must be at least 0, but is " + Words.number(time));
    }
  }

  private void readState(Map<String, Double> given, Faults faults) {
    String field = Sample.PATH + ".state.";
    for (int i = 0; i < variables.size(); i++) {
      String name = variables.get(i);
      Double value = given.get(name);
      if (value == null) {
        if (i < states.length && !Names.isMemory(name)) {
          faults.add(field + name, "is missing; an observer can estimate what is not measured");
        }
      } else if (!Double.isFinite(value)) {
        faults.requireFinite(field + name, value);
      } else if (i >= states.length) {
        runtime.set(Plant.FIRST_STATE_SLOT + i, value);
      } else if (plant.model().states().get(i).type().allows(value)) {
        states[i] = value;
      } else {
        faults.add(field + name, Words.number(value) + " is not a value of this state's type");
      }
    }
    PlantNames.requireKnown(given.keySet(), variables, "state", field, faults);
  }

  private int modeOf(Sample sample, Faults faults) {
    String field = Sample.PATH + ".mode";
    if (sample.mode().isEmpty() && plant.modes().size() > 1) {
      faults.add(field, "is missing, and the model has modes");
    }
    return sample.mode().isEmpty()
        ? 0
        : Math.max(0, PlantNames.find(sample.mode(), plant.modes(), "mode", field, faults));
  }

  private void setParameter(String name, double value, Faults faults) {
    String field = Sample.PATH + ".parameters." + name;
    Integer slot = plant.parameterSlots().get(name);
    if (slot == null) {
      faults.add(
          field, Words.unknown("parameter or constant", name, plant.parameterSlots().keySet()));
    } else if (problem.unknowns().stream().anyMatch(unknown -> unknown.name().equals(name))) {
      faults.add(field, "is one of the task's 'unknowns', so the controller decides it");
    } else if (isOpenToSamples(name, field, faults) && faults.requireFinite(field, value)) {
      double before = runtime.get(slot);
      undo.add(() -> runtime.set(slot, before));
      runtime.set(slot, value);
    }
  }

  private boolean isOpenToSamples(String name, String field, Faults faults) {
    boolean replaced = tree != null && tree.replaces(name);
    if (replaced) {
      faults.add(field, ScenarioTree.REPLACED);
    }
    return !replaced;
  }

  private void drive(String name, Signal.Samples preview, double time, Faults faults) {
    String field = Sample.PATH + ".signals." + name;
    List<Channel> given = plant.channels().stream().filter(c -> !c.isFree()).toList();
    if (controls.contains(name)) {
      faults.add(field, "is decided; to fix it, give it equal bounds");
      return;
    }
    int index =
        PlantNames.find(name, given.stream().map(Channel::name).toList(), "signal", field, faults);
    preview.check(field, time, faults);
    if (isOpenToSamples(name, field, faults) && faults.isEmpty()) {
      Channel channel = given.get(index);
      Signal.Samples before = runtime.samplesOf(channel);
      undo.add(() -> runtime.drive(channel, before));
      runtime.drive(channel, preview);
    }
  }

  private void bound(String name, Sample.Bounds bounds, Faults faults) {
    String field = Sample.PATH + ".bounds." + name;
    List<String> names = Stream.concat(controls.stream(), plant.stateNames().stream()).toList();
    int index = PlantNames.find(name, names, "state or decided input", field, faults);
    if (index >= controls.size()) {
      boundState(index - controls.size(), bounds, field, faults);
    } else if (index >= 0) {
      Control control = problem.controls().get(index);
      double min = bounds.min().orElse(control.min());
      double max = bounds.max().orElse(control.max());
      faults.requireRange(field, min, max);
      if (!control.values().isEmpty()
          && control.values().stream().noneMatch(value -> value >= min && value <= max)) {
        faults.add(field, "leaves the input none of its 'values'");
      }
      undo.add(() -> runtime.setInputBounds(index, control.min(), control.max()));
      runtime.setInputBounds(index, min, max);
    }
  }

  private void boundState(int index, Sample.Bounds bounds, String field, Faults faults) {
    ModelSpec.State state = plant.model().states().get(index);
    if (faults.requireFinite(field + ".min", bounds.min().orElse(0))
        && faults.requireFinite(field + ".max", bounds.max().orElse(0))) {
      faults.requireRange(
          field, bounds.min().orElse(state.min()), bounds.max().orElse(state.max()));
    }
    bounds.min().ifPresent(min -> moveBound(index, false, state.min(), min, faults));
    bounds.max().ifPresent(max -> moveBound(index, true, state.max(), max, faults));
  }

  private void moveBound(int state, boolean isUpper, double from, double to, Faults faults) {
    if (!runtime.setStateBound(state, isUpper, to)) {
      faults.add(
          Sample.PATH + ".bounds." + variables.get(state),
          "a sample can bound a state of an array or a component only on a side that the model bounds too");
      return;
    }
    undo.add(() -> runtime.setStateBound(state, isUpper, from));
    String relation = variables.get(state) + (isUpper ? " <= " : " >= ");
    renamed.put(relation + Words.number(from), relation + Words.number(to));
  }

  private void setPrevious(String name, double value, Faults faults) {
    String field = Sample.PATH + ".previous." + name;
    int index = problem.control(name, field, faults);
    if (index >= 0 && faults.requireFinite(field, value)) {
      double before = previous[index];
      undo.add(() -> setPrevious(index, before));
      setPrevious(index, value);
    }
  }

  private void setPrevious(int control, double value) {
    previous[control] = value;
    runtime.setPrevious(control, value);
  }

  /**
   * Makes a plan keep what a replay does not look at: the bounds and blocks of its decisions, and
   * that scenarios agree on what they share.
   */
  Plan admit(Plan plan) {
    if (tree != null) {
      tree.share(plan);
    }
    plan.scenarios().forEach(this::keepWithinBounds);
    return plan;
  }

  private void keepWithinBounds(Plan plan) {
    for (int i = 0; i < plan.inputs.length; i++) {
      Control control = problem.controls().get(i);
      double[] values = plan.inputs[i];
      for (int k = 0; k < values.length; k++) {
        values[k] =
            control.isBlocked(k)
                ? values[k - 1]
                : Math.max(runtime.lowerBound(i, k), Math.min(runtime.upperBound(i, k), values[k]));
      }
      if (control.isLinear() && !Double.isNaN(previous[i])) {
        values[0] = previous[i];
      }
    }
    for (int i = 0; i < plan.unknowns.length; i++) {
      var unknown = problem.unknowns().get(i);
      plan.unknowns[i] = Math.max(unknown.min(), Math.min(unknown.max(), plan.unknowns[i]));
    }
  }

  /** A violation under the name that its constraint has at this sample. */
  Violation named(Violation violation) {
    return new Violation(
        renamed.getOrDefault(violation.constraint(), violation.constraint()),
        violation.time(),
        violation.amount(),
        violation.scaled(),
        violation.soft());
  }
}
