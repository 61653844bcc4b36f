package dev.saltus.engine.ocp.guess;

import dev.saltus.engine.expression.Kernel;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.model.Signal;
import dev.saltus.engine.ocp.problem.Control;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Grid;
import dev.saltus.engine.ocp.problem.Guesses;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Makes a plan of a task's {@code guess}: inputs and states as expressions of time or as points.
 */
public final class GivenGuess {
  private final ControlProblem problem;
  private final Plant plant;
  private final Faults faults;
  private final Map<Integer, DoubleUnaryOperator> inputs = new TreeMap<>();
  private final Map<Integer, DoubleUnaryOperator> states = new TreeMap<>();

  private GivenGuess(ControlProblem problem, Faults faults) {
    this.problem = problem;
    this.faults = faults;
    plant = problem.plant();
  }

  /** A plan with some of its inputs and states taken from signals, which are checked. */
  public static Plan over(
      Plan plan, ControlProblem problem, Map<String, Signal> signals, Faults faults) {
    GivenGuess guess = new GivenGuess(problem, faults);
    signals.forEach(guess::read);
    return signals.isEmpty() || !faults.isEmpty()
        ? plan
        : guess.apply(guess.spanning(plan, signals));
  }

  private void read(String name, Signal signal) {
    int state = plant.stateNames().indexOf(name);
    List<String> decided = problem.controls().stream().map(Control::name).toList();
    if (decided.contains(name)) {
      inputs.put(decided.indexOf(name), function(name, signal));
    } else if (state >= 0 && plant.model().states().get(state).type() == ModelSpec.Type.REAL) {
      states.put(
          state,
          function(name, signal instanceof Signal.Samples points ? points.withLines() : signal));
    } else if (state >= 0) {
      faults.add(
          field(name), Words.quote(name) + " holds whole numbers, so it follows from the events");
    } else if (plant.scenario().inputs().containsKey(name)) {
      faults.add(field(name), Words.quote(name) + " has a signal, so it is not decided");
    } else {
      List<String> known = Stream.concat(decided.stream(), plant.stateNames().stream()).toList();
      faults.add(field(name), Words.unknown("input or state", name, known));
    }
  }

  private DoubleUnaryOperator function(String name, Signal signal) {
    if (signal instanceof Signal.Samples samples) {
      // Before its first point a guess has that point's value.
      samples.check(field(name), Double.MAX_VALUE, faults);
      return samples::valueAt;
    }
    Node node = plant.parse(((Signal.Formula) signal).text(), field(name) + ".value");
    boolean readsOthers =
        node.slots().stream()
            .anyMatch(
                slot -> slot != Plant.TIME_SLOT && !plant.isConstant(plant.graph().variable(slot)));
    if (readsOthers) {
      faults.add(field(name) + ".value", "a guess can use only 't', parameters and constants");
    }
    if (node.isConstant() || !faults.isEmpty()) {
      return time -> node.value();
    }
    Kernel kernel = problem.compiler.values(List.of(node));
    double[] frame = problem.frame();
    double[] output = kernel.newOutput();
    return time -> {
      frame[Plant.TIME_SLOT] = time;
      kernel.evaluate(frame, output);
      return output[0];
    };
  }

  /** A free duration that has no guess of its own is as long as the points of the states. */
  private Plan spanning(Plan plan, Map<String, Signal> signals) {
    double last =
        signals.entrySet().stream()
            .filter(entry -> plant.stateNames().contains(entry.getKey()))
            .mapToDouble(
                entry ->
                    entry.getValue() instanceof Signal.Samples own
                        ? own.time(own.size() - 1)
                        : plant.startTime())
            .max()
            .orElse(plant.startTime());
    Grid grid = problem.grid();
    return last > plant.startTime() && grid.isUnguessed(plan.nodes)
        ? Guesses.stretched(grid, plan, (last - plant.startTime()) / grid.end())
        : plan;
  }

  private Plan apply(Plan base) {
    Plan plan = base.withoutStates();
    inputs.forEach(
        (control, function) -> {
          Guesses.sample(plan, control, time -> function.applyAsDouble(plant.startTime() + time));
          requireFinite(problem.controls().get(control).name(), plan.inputs[control]);
        });
    if (states.isEmpty()) {
      return plan;
    }
    double[] start = initialStates();
    double[][] nodes = new double[plan.nodes.length][];
    Arrays.setAll(nodes, k -> (base.states == null ? start : base.states[k]).clone());
    states.forEach(
        (state, function) -> {
          double[] values =
              Arrays.stream(plan.nodes)
                  .map(time -> function.applyAsDouble(plant.startTime() + time))
                  .toArray();
          requireFinite(plant.stateNames().get(state), values);
          IntStream.range(1, nodes.length).forEach(k -> nodes[k][state] = values[k]);
          guessRate(state, plan.nodes, nodes);
        });
    return plan.withStates(nodes);
  }

  /** Where a state's rate is itself a state, as a position's is a speed, that follows too. */
  private void guessRate(int state, double[] times, double[][] nodes) {
    Node law = plant.laws().get(state);
    int rate = law.op() == Op.VARIABLE ? law.slot() - Plant.FIRST_STATE_SLOT : -1;
    if (plant.isDiscrete() || rate < 0 || rate >= plant.stateCount() || states.containsKey(rate)) {
      return;
    }
    for (int k = 1; k < nodes.length; k++) {
      int next = Math.min(k + 1, nodes.length - 1);
      double span = times[next] - times[k - 1];
      nodes[k][rate] = span > 0 ? (nodes[next][state] - nodes[k - 1][state]) / span : 0;
    }
  }

  private double[] initialStates() {
    List<Node> initial = plant.initial().subList(0, plant.stateCount());
    Kernel kernel = problem.compiler.values(initial);
    double[] output = kernel.newOutput();
    kernel.evaluate(problem.frame(), output);
    return Arrays.copyOf(output, initial.size());
  }

  private void requireFinite(String name, double[] values) {
    if (!Arrays.stream(values).allMatch(Double::isFinite)) {
      faults.add(field(name), "is not a finite number everywhere on the grid");
    }
  }

  private String field(String name) {
    return plant.scenario().path() + ".guess." + name;
  }
}
