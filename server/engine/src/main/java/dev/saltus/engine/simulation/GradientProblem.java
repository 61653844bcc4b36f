package dev.saltus.engine.simulation;

import dev.saltus.engine.expression.Node;
import dev.saltus.engine.language.TableSpec;
import dev.saltus.engine.model.Channel;
import dev.saltus.engine.model.HybridSystem;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A gradient task, checked and resolved.
 *
 * <p>A gradient is one array: by the parameters, by the initial states, then for each interval by
 * its controls and its length. The varying slots are the parameters and then the controls.
 */
final class GradientProblem {
  /** A longer table is data, and a derivative by each of its values would swamp the rest. */
  private static final int MOST_TABLE_VALUES = 200;

  final Plant plant;
  final List<String> names = new ArrayList<>();
  final List<Channel> controls;
  final List<String> parameterNames;
  final List<Integer> parameters;
  final double[] nodes;
  final int intervals;
  final int count;

  private final double[][] values;
  private final List<Node> terminals = new ArrayList<>();
  private final List<Node> sums = new ArrayList<>();
  private final List<Node> integrals = new ArrayList<>();

  GradientProblem(Plant plant, GradientSpec spec, Faults faults) {
    String path = plant.scenario().path();
    this.plant = plant;
    this.controls = plant.inputs().stream().filter(Channel::isFree).toList();
    Map<String, Integer> slots = new LinkedHashMap<>(plant.parameterSlots());
    for (TableSpec table : plant.model().tables()) {
      if (table.values().size() > MOST_TABLE_VALUES) {
        IntStream.range(0, table.values().size())
            .mapToObj(table::nameOfValue)
            .forEach(slots::remove);
      }
    }
    this.parameterNames = List.copyOf(slots.keySet());
    this.parameters = List.copyOf(slots.values());
    this.nodes =
        Arrays.stream(spec.controls().times()).map(time -> plant.startTime() + time).toArray();
    this.intervals = nodes.length - 1;
    this.count = spec.functionals().size();
    this.values = new double[controls.size()][];
    checkGrid(spec.controls().times(), path + ".controls.times", faults);
    readControls(spec.controls(), path + ".controls.series", faults);
    if (count == 0) {
      faults.add(path + ".of", "name at least one cost or constraint to differentiate");
    }
    for (int f = 0; f < count; f++) {
      readFunctional(spec.functionals().get(f), path + ".of[" + f + "]", faults);
    }
  }

  private void checkGrid(double[] times, String field, Faults faults) {
    if (times.length < 2 || times[0] != 0) {
      faults.add(field, "give the grid's nodes, at least two, from 0");
    } else if (faults.requireRising(field, times, false)) {
      for (int k = 1; k < times.length; k++) {
        plant.requireWholePeriods(field + "[" + k + "]", times[k]);
      }
    }
  }

  private void readControls(Series given, String field, Faults faults) {
    List<String> free = controls.stream().map(Channel::name).toList();
    for (int s = 0; s < given.names().size() && !faults.isFull(); s++) {
      String entry = field + "[" + s + "]";
      int control = free.indexOf(given.names().get(s));
      if (control < 0) {
        faults.add(
            entry + ".name", Words.unknown("input without a signal", given.names().get(s), free));
      } else if (values[control] != null) {
        faults.add(entry + ".name", Words.quote(free.get(control)) + " is listed twice");
      } else {
        values[control] = given.values(s);
        if (values[control].length != intervals) {
          faults.add(
              entry + ".values",
              "there are " + values[control].length + " values for " + intervals + " intervals");
        }
        Arrays.stream(values[control])
            .filter(v -> !Double.isFinite(v))
            .findFirst()
            .ifPresent(v -> faults.requireFinite(entry + ".values", v));
      }
    }
    for (int c = 0; c < values.length; c++) {
      if (values[c] == null) {
        faults.add(
            field, "the input " + Words.quote(free.get(c)) + " needs values here, or a signal");
      }
    }
  }

  private void readFunctional(GradientSpec.Functional functional, String field, Faults faults) {
    List<String> terms =
        Stream.of(functional.terminal(), functional.integral(), functional.sum())
            .filter(text -> !text.isEmpty())
            .toList();
    if (terms.isEmpty()) {
      faults.add(field, "give a 'terminal', 'integral' or 'sum' term");
    }
    names.add(
        functional.name().isEmpty() ? Words.brief(String.join("; ", terms)) : functional.name());
    terminals.add(term(functional.terminal(), field + ".terminal"));
    integrals.add(term(functional.integral(), field + ".integral"));
    sums.add(term(functional.sum(), field + ".sum"));
  }

  private Node term(String text, String field) {
    return text.isEmpty() ? plant.graph().constant(0) : plant.parseDifference(text, field);
  }

  /** The outputs are the terminal terms and then the summed ones. */
  HybridSystem.Additions additions() {
    return new HybridSystem.Additions(
        integrals,
        Stream.concat(terminals.stream(), sums.stream()).toList(),
        Stream.concat(parameters.stream(), controls.stream().map(Channel::valueSlot)).toList());
  }

  boolean hasSums() {
    return !sums.stream().allMatch(node -> node.is(0));
  }

  double value(int control, int interval) {
    return values[control][interval];
  }

  int stateIndex(int state) {
    return parameters.size() + state;
  }

  int controlIndex(int control, int interval) {
    return stateIndex(plant.stateCount()) + interval * (controls.size() + 1) + control;
  }

  int lengthIndex(int interval) {
    return controlIndex(controls.size(), interval);
  }

  int size() {
    return controlIndex(0, intervals);
  }
}
