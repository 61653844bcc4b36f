package dev.saltus.service.message.loop;

import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.language.Names;
import dev.saltus.engine.model.Channel;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.mpc.Controller;
import dev.saltus.engine.ocp.problem.Control;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.ScenarioTree;
import dev.saltus.engine.ocp.problem.UncertainSpec;
import dev.saltus.engine.run.Fault;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.InvalidProblemException;
import dev.saltus.engine.run.Words;
import dev.saltus.internal.Disturbances;
import dev.saltus.internal.Scenario;
import dev.saltus.service.message.ModelReader;
import dev.saltus.service.message.ScenarioReader;
import dev.saltus.service.message.control.UncertainReader;
import dev.saltus.v1.LoopOptions;
import dev.saltus.v1.Model;
import dev.saltus.v1.Observer;
import dev.saltus.v1.OptimalControl;
import dev.saltus.v1.PlantOptions;
import dev.saltus.v1.Signal;
import dev.saltus.v1.Uncertain;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Checks the parts of a task that are for the client that closes the loop. */
final class LoopChecker {
  private static final String PATH = ControllerReader.PATH + ".loop";
  private static final String PLANT = PATH + ".plant";

  private static final int MOST_RUNS = 10_000;

  private final Model model;
  private final OptimalControl task;
  private final LoopOptions loop;
  private final ControlProblem problem;
  private final @Nullable ScenarioTree tree;
  private final FunctionCompiler compiler;
  private final Faults faults;

  LoopChecker(
      Model model,
      OptimalControl task,
      Controller.Design design,
      FunctionCompiler compiler,
      Faults faults) {
    this.model = model;
    this.task = task;
    problem = design.problem();
    tree = design.tree();
    this.compiler = compiler;
    this.faults = faults;
    loop = task.getLoop();
  }

  void check() {
    String field = ControllerReader.PATH + ".run_for";
    if (task.hasRunFor() && faults.requirePositive(field, task.getRunFor())) {
      problem.plant().requireWholePeriods(field, task.getRunFor());
    }
    checkSafeInputs();
    if (loop.hasPlant()) {
      checkPlant(loop.getPlant());
    }
    if (loop.hasObserver()) {
      checkObserver();
    }
    if (loop.hasRuns() && (loop.getRuns() < 1 || loop.getRuns() > MOST_RUNS)) {
      faults.add(
          PATH + ".runs",
          "must be from 1 to "
              + MOST_RUNS
              + ", but is "
              + Integer.toUnsignedString(loop.getRuns()));
    }
  }

  /** A bare list has a value for each sample. */
  private Signal timed(Signal signal) {
    Signal.Builder timed = signal.toBuilder();
    for (int k = 0; k < signal.getValuesCount() && signal.getTimesCount() == 0; k++) {
      timed.addTimes(problem.plant().startTime() + k * problem.grid().length(0));
    }
    return timed.build();
  }

  private void checkDraws(PlantOptions given, Plant plant) {
    if (!loop.hasRuns() && (given.getUncertainCount() > 0 || given.getListedOnly())) {
      faults.add(
          PLANT + (given.getListedOnly() ? ".listed_only" : ".uncertain"),
          "applies only beside the loop's 'runs'");
    }
    Set<String> known = new LinkedHashSet<>(plant.parameterSlots().keySet());
    plant.channels().stream().map(Channel::name).forEach(known::add);
    known.addAll(task.getSignalsMap().keySet());
    problem.controls().forEach(control -> known.remove(control.name()));
    List<Uncertain> drawn = new ArrayList<>();
    for (Uncertain one : given.getUncertainList()) {
      drawn.add(
          one.toBuilder()
              .clearSignals()
              .addAllSignals(one.getSignalsList().stream().map(this::timed).toList())
              .build());
    }
    for (UncertainSpec one :
        new UncertainReader(compiler.limits(), faults)
            .read(drawn, PLANT + ".uncertain", problem.plant().startTime())) {
      for (UncertainSpec.Change change : one.outcomes().get(0).changes()) {
        if (!known.containsAll(Names.select(change.name(), known)) && !faults.isFull()) {
          faults.add(
              one.field(), Words.unknown("parameter, constant or signal", change.name(), known));
        }
      }
    }
  }

  private void checkSafeInputs() {
    Map<String, Double> safe = loop.getSafeInputsMap();
    safe.keySet().forEach(name -> problem.control(name, PATH + ".safe_inputs." + name, faults));
    for (Control control : safe.isEmpty() ? List.<Control>of() : problem.controls()) {
      String field = PATH + ".safe_inputs." + control.name();
      Double value = safe.get(control.name());
      if (value == null) {
        faults.add(field, "is missing: each decided input needs a safe value, or none has one");
      } else if (faults.requireFinite(field, value) && !allows(control.name(), value)) {
        faults.add(field, Words.number(value) + " is not a value that the model allows this input");
      }
    }
  }

  private boolean allows(String name, double value) {
    return problem.plant().model().inputs().stream()
        .filter(input -> input.name().equals(name))
        .allMatch(
            input ->
                value >= input.min()
                    && value <= input.max()
                    && (input.values().isEmpty() || input.values().contains(value)));
  }

  private void checkPlant(PlantOptions given) {
    Scenario scenario = new Scenario();
    scenario.parameters.putAll(given.getParametersMap());
    scenario.initialState.putAll(given.getInitialStateMap());
    Disturbances.ofInputs(task).forEach((name, signal) -> scenario.inputs.put(name, timed(signal)));
    given
        .getDisturbancesMap()
        .forEach(
            (name, signal) -> {
              if (task.containsSignals(name)) {
                scenario.signals.put(name, timed(signal));
              }
            });
    scenario.constants.putAll(task.getConstantsMap());
    scenario.startTime = Optional.of(problem.plant().startTime());
    scenario.integrator = Optional.of(given.getIntegrator());
    Faults own = new Faults();
    ScenarioReader reader = new ScenarioReader(scenario, PLANT, compiler.limits(), own);
    String unit = given.getModel().getTimeUnit();
    if (!unit.isEmpty() && !unit.equals(model.getTimeUnit())) {
      faults.add(
          PLANT + ".model.time_unit",
          ModelReader.unlikeUnits(unit, "the controller's model", model.getTimeUnit()));
    }
    Plant plant = reader.plant(Disturbances.trueModel(model, given));
    var unused = reader.integrator();
    adopt(own::throwIfAny, given.hasModel());
    List<String> outputs = plant.outputs().stream().map(Plant.Output::name).toList();
    Collection<String> read =
        loop.hasObserver()
            ? loop.getObserver().getMeasurementNoiseMap().keySet()
            : problem.plant().stateNames();
    checkNoise(given.getMeasurementNoiseMap(), read, "reading", PLANT + ".measurement_noise.");
    checkNoise(given.getProcessNoiseMap(), plant.stateNames(), "state", PLANT + ".process_noise.");
    for (Control control : problem.controls()) {
      if (given.containsInputs(control.name()) || given.containsDisturbances(control.name())) {
        faults.add(
            PLANT
                + (given.containsInputs(control.name()) ? ".inputs." : ".disturbances.")
                + control.name(),
            "is decided by the controller");
      }
    }
    LoopReader.checkLatency(given.getLatency(), PLANT + ".latency", problem, faults);
    checkDraws(given, plant);
    if (given.hasModel()) {
      read.stream()
          .filter(name -> !outputs.contains(name))
          .forEach(
              name -> faults.add(PLANT + ".model", "has nothing to read as " + Words.quote(name)));
      requireSameDecisions(plant);
    }
  }

  private void requireSameDecisions(Plant plant) {
    List<String> decided = problem.controls().stream().map(Control::name).sorted().toList();
    List<String> undriven =
        plant.inputs().stream()
            .filter(input -> input.isFree() && !task.containsInputs(input.name()))
            .map(Channel::name)
            .sorted()
            .toList();
    if (!decided.equals(undriven)) {
      faults.add(
          PLANT + ".model",
          "its inputs without a signal are "
              + Words.brief(undriven.toString())
              + ", but the controller decides "
              + Words.brief(decided.toString()));
    }
  }

  private void checkNoise(
      Map<String, Double> noise, Collection<String> known, String kind, String field) {
    noise.forEach(
        (name, deviation) -> {
          if (!known.contains(name) && !faults.isFull()) {
            faults.add(field + name, Words.unknown(kind, name, known));
          } else if (deviation != 0) {
            faults.requirePositive(field + name, deviation);
          }
        });
  }

  private void checkObserver() {
    for (int i = 0; i < loop.getObserver().getUnknownsCount() && tree != null; i++) {
      if (tree.replaces(loop.getObserver().getUnknowns(i).getName())) {
        faults.add(
            PATH + ".observer.unknowns[" + i + "].name", "its estimate " + ScenarioTree.REPLACED);
      }
    }
    Observer observer =
        Observer.newBuilder()
            .putAllConstants(task.getConstantsMap())
            .setStartTime(problem.plant().startTime())
            .mergeFrom(loop.getObserver())
            .build();
    adopt(
        () -> ObserverReader.read(model, observer, PATH + ".observer", compiler, new Faults()),
        false);
  }

  /** Notes the faults of a check that ends by throwing them. The model's own are known already. */
  private void adopt(Runnable check, boolean ofPlantModel) {
    try {
      check.run();
    } catch (InvalidProblemException invalid) {
      for (Fault fault : invalid.faults()) {
        boolean moved = ofPlantModel && fault.field().startsWith("model");
        faults.add(
            moved ? PLANT + "." + fault.field() : asWritten(fault.field()), fault.description());
      }
    }
  }

  /** A disturbance is read as one of the plant's inputs or signals. */
  private String asWritten(String field) {
    for (String name : loop.getPlant().getDisturbancesMap().keySet()) {
      for (String place : List.of(PLANT + ".inputs." + name, PLANT + ".signals." + name)) {
        if (field.equals(place) || field.startsWith(place + ".")) {
          return PLANT + ".disturbances." + name + field.substring(place.length());
        }
      }
    }
    return field;
  }
}
