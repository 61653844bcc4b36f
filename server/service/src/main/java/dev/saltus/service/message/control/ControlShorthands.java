package dev.saltus.service.message.control;

import com.google.common.primitives.Doubles;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.language.Names;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Limits;
import dev.saltus.engine.run.Words;
import dev.saltus.internal.Outlines;
import dev.saltus.internal.Scenario;
import dev.saltus.service.message.ModelReader;
import dev.saltus.v1.Constraint;
import dev.saltus.v1.Grid;
import dev.saltus.v1.Model;
import dev.saltus.v1.OptimalControl;
import dev.saltus.v1.Signal;
import dev.saltus.v1.Uncertain;
import dev.saltus.v1.Unknown;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Writes out what an optimal control task says briefly: an array's name for its members, a bare
 * list for a signal, bounds that are signals, and periodic states.
 */
public final class ControlShorthands {
  private final OptimalControl task;
  private final OptimalControl.Builder full;
  private final String path;
  private final boolean isLoop;
  private final Limits limits;
  private final Faults faults;

  private ControlShorthands(OptimalControl task, String path, Limits limits, Faults faults) {
    this.task = task;
    this.full = task.toBuilder().clearPeriodic().clearBounds();
    this.path = path;
    this.isLoop = path.equals("control");
    this.limits = limits;
    this.faults = faults;
  }

  /**
   * The same task in plain terms. It throws if a shorthand is faulty.
   *
   * @param path the task's field in a problem file: {@code optimize} or {@code control}
   */
  public static OptimalControl expand(
      Model model, OptimalControl task, String path, Limits limits) {
    Faults faults = new Faults();
    ControlShorthands shorthands = new ControlShorthands(task, path, limits, faults);
    shorthands.timeLists();
    shorthands.makeRoomForOutcomes();
    if (Outlines.differs(model)
        || task.getPeriodicCount() + task.getBoundsCount() + task.getUnknownsCount() > 0) {
      // The model's own faults are noted when it is read for the task.
      ModelSpec flat = ModelReader.read(model, limits, new Faults());
      shorthands.spreadArrays(flat);
      shorthands.addBounds(flat);
      shorthands.addPeriodic(flat);
    }
    faults.throwIfAny();
    return shorthands.full.build();
  }

  private void timeLists() {
    task.getInputsMap().forEach((name, own) -> full.putInputs(name, timed(own, "inputs." + name)));
    task.getSignalsMap()
        .forEach((name, own) -> full.putSignals(name, timed(own, "signals." + name)));
  }

  /** A signal that scenarios replace is compiled in a form that can hold each of theirs. */
  private void makeRoomForOutcomes() {
    for (int i = 0; i < task.getUncertainCount(); i++) {
      Uncertain.Builder uncertain = full.getUncertainBuilder(i);
      Signal.Builder standIn =
          Signal.newBuilder().addTimes(Scenario.of(task).firstTime()).addValues(0);
      for (int s = 0; s < uncertain.getSignalsCount(); s++) {
        uncertain.setSignals(
            s, timed(uncertain.getSignals(s), "uncertain[" + i + "].signals[" + s + "]"));
        if (uncertain.getSignals(s).getInterpolation()
            == Signal.Interpolation.INTERPOLATION_LINEAR) {
          standIn.setInterpolation(Signal.Interpolation.INTERPOLATION_LINEAR);
        }
      }
      if (uncertain.getValuesCount() + uncertain.getSignalsCount() > 0) {
        standIn.setValues(0, firstOutcome(uncertain.build()));
        if (full.containsInputs(uncertain.getName())) {
          full.putInputs(uncertain.getName(), standIn.build());
        } else if (full.containsSignals(uncertain.getName())) {
          full.putSignals(uncertain.getName(), standIn.build());
        }
      }
    }
  }

  /** A value that is within the input's range if the outcomes are, so that no warning is false. */
  private static double firstOutcome(Uncertain uncertain) {
    Signal first =
        uncertain.getSignalsCount() > 0
            ? uncertain.getSignals(0)
            : Signal.newBuilder().addValues(uncertain.getValues(0)).build();
    Double value =
        first.getValuesCount() > 0
            ? Double.valueOf(first.getValues(0))
            : Doubles.tryParse(first.getValue());
    return value != null && Double.isFinite(value) ? value : 0;
  }

  private static boolean isBareList(Signal signal) {
    return signal.getValuesCount() > 0 && signal.getTimesCount() == 0;
  }

  /** In a closed loop a bare list has a value for each sample, for as long as it lasts. */
  private Signal timed(Signal signal, String field) {
    Grid grid = task.getGrid();
    long intervals =
        Math.max(Integer.toUnsignedLong(grid.getIntervals()), grid.getTimesCount() - 1);
    if (!isBareList(signal) || intervals < 1) {
      return signal;
    }
    if (grid.hasFreeEndTime() || grid.hasIntervalLength()) {
      faults.add(path + "." + field, "on a grid whose length is decided, a list needs its 'times'");
      return signal;
    }
    limits.checkIntervals(intervals);
    double start = Scenario.of(task).firstTime();
    boolean listed = grid.getTimesCount() > 1;
    double period = listed ? grid.getTimes(1) : grid.getEndTime() / intervals;
    double[] nodes = new double[isLoop ? signal.getValuesCount() : (int) intervals + 1];
    Arrays.setAll(
        nodes,
        k ->
            start
                + (listed && !isLoop
                    ? grid.getTimes(Math.min(k, grid.getTimesCount() - 1))
                    : k * period));
    return onNodes(signal, nodes, path + "." + field, faults);
  }

  /** A bare list with the times of a grid: a value for each interval, or for each node. */
  static Signal onNodes(Signal signal, double[] nodes, String field, Faults faults) {
    if (!isBareList(signal)) {
      return signal;
    }
    int count = signal.getValuesCount();
    if (count != nodes.length && count != nodes.length - 1) {
      faults.add(
          field, "has " + count + " values, but the grid has " + (nodes.length - 1) + " intervals");
      return Signal.newBuilder().setValue("0").build();
    }
    return signal.toBuilder().addAllTimes(Doubles.asList(nodes).subList(0, count)).build();
  }

  private void spreadArrays(ModelSpec model) {
    List<String> inputs = model.inputNames();
    List<String> variables = Stream.concat(inputs.stream(), model.stateNames().stream()).toList();
    Map<String, Signal> given = Names.spread(full.getInputsMap(), inputs);
    full.clearInputs().putAllInputs(given);
    full.clearControls().putAllControls(Names.spread(task.getControlsMap(), inputs));
    full.getPhasesBuilderList()
        .forEach(
            phase -> {
              var bounds = Names.spread(phase.build().getControlsMap(), inputs);
              phase.clearControls().putAllControls(bounds);
            });
    full.clearGuess().putAllGuess(Names.spread(task.getGuessMap(), variables));
    full.clearLinearizeAt().putAllLinearizeAt(Names.spread(task.getLinearizeAtMap(), variables));
    List<String> decidable = new ArrayList<>(model.parameterNames());
    decidable.addAll(model.stateNames());
    Map<String, List<String>> arrays = Names.families(decidable);
    Set<String> states = Set.copyOf(model.stateNames());
    full.clearUnknowns();
    for (int i = 0; i < task.getUnknownsCount(); i++) {
      Unknown unknown = task.getUnknowns(i);
      for (String name : arrays.getOrDefault(unknown.getName(), List.of(unknown.getName()))) {
        limits.checkExpansion(full.getUnknownsCount());
        full.addUnknowns(unknown.toBuilder().setName(name));
        if (isLoop && states.contains(name)) {
          faults.add(
              path + ".unknowns[" + i + "].name",
              "a closed loop is given its state, and cannot decide it");
        }
      }
    }
  }

  private void addBounds(ModelSpec model) {
    Set<String> known = new LinkedHashSet<>();
    Stream.of(model.states(), model.inputs(), model.algebraics(), model.definitions())
        .flatMap(List::stream)
        .forEach(variable -> known.add(variable.name()));
    Names.spread(new TreeMap<>(task.getBoundsMap()), known)
        .forEach(
            (name, bounds) -> {
              if (!known.contains(name) && !faults.isFull()) {
                faults.add(
                    path + ".bounds." + name,
                    Words.unknown("state, input or definition", name, known));
              }
              if (bounds.hasMin()) {
                addBound(name, " >= ", name + ".min", bounds.getMin());
              }
              if (bounds.hasMax()) {
                addBound(name, " <= ", name + ".max", bounds.getMax());
              }
            });
  }

  private void addBound(String variable, String relation, String limit, Signal signal) {
    if (full.containsSignals(limit)) {
      faults.add(path + ".bounds." + limit, "the task already has a signal of this name");
    }
    Signal.Builder own = timed(signal, "bounds." + limit).toBuilder();
    if (own.hasData() && own.getColumn().isEmpty()) {
      own.setColumn(variable);
    }
    full.putSignals(limit, own.build());
    full.addPathConstraints(Constraint.newBuilder().setExpression(variable + relation + limit));
  }

  private void addPeriodic(ModelSpec model) {
    Map<String, ModelSpec.Type> states = new LinkedHashMap<>();
    model.states().forEach(state -> states.put(state.name(), state.type()));
    Set<String> decided = new HashSet<>();
    full.getUnknownsList().forEach(unknown -> decided.add(unknown.getName()));
    Set<String> seen = new HashSet<>();
    for (int i = 0; i < task.getPeriodicCount() && !faults.isFull(); i++) {
      String field = path + ".periodic[" + i + "]";
      for (String name : Names.select(task.getPeriodic(i), states.keySet())) {
        if (isLoop) {
          faults.add(field, "a closed loop is given its state, so none is periodic");
        } else if (!states.containsKey(name)) {
          faults.add(field, Words.unknown("state", name, states.keySet()));
        } else if (states.get(name) != ModelSpec.Type.REAL) {
          faults.add(
              field, Words.quote(name) + " holds whole numbers, so its start cannot be decided");
        } else if (!seen.add(name)) {
          faults.add(field, Words.quote(name) + " is listed twice");
        } else {
          if (decided.add(name)) {
            full.addUnknownsBuilder().setName(name);
          }
          full.addTerminalConstraintsBuilder()
              .setName(name + " is periodic")
              .setExpression(name + " == " + name + ".initial");
        }
      }
    }
  }
}
