package dev.saltus.engine.ocp.discrete.problem;

import dev.saltus.engine.ocp.discrete.problem.RulesSpec.Dwell;
import dev.saltus.engine.ocp.discrete.problem.RulesSpec.InputRules;
import dev.saltus.engine.ocp.problem.Control;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Grid;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** A decided input that has a finite list of values, and the rules of its switching. */
public final class DiscreteInput {
  /** Its place among the problem's controls. */
  public final int index;

  public final Control control;
  final int slot;

  /** Rising. */
  public final double[] values;

  /** By value: the least time for which it is kept. */
  final double[] dwells;

  final double heldFor;
  final int maxSwitches;

  final String boundRule;
  final String dwellRule;
  final String switchRule;
  final String blockRule;

  DiscreteInput(ControlProblem problem, int index, InputRules rules, Faults faults) {
    this.index = index;
    control = problem.controls().get(index);
    String field = DiscreteRules.field(problem, control);
    slot =
        problem.plant().inputs().stream()
            .filter(channel -> channel.name().equals(control.name()))
            .findFirst()
            .orElseThrow()
            .valueSlot();
    values = control.values().stream().mapToDouble(value -> value + 0.0).sorted().toArray();
    if (control.min() <= control.max()
        && Arrays.stream(values).noneMatch(v -> v >= control.min() && v <= control.max())) {
      faults.add(field, "none of the input's 'values' lies from 'min' to 'max'");
    }
    dwells = new double[values.length];
    Arrays.fill(dwells, time(rules.minDwell().orElse(0), field + ".min_dwell", faults));
    readDwells(rules.dwells(), field, faults);
    if (hasDwells() && problem.grid().kind() != Grid.Kind.FIXED) {
      faults.add(
          field + (rules.minDwell().isPresent() ? ".min_dwell" : ".dwells"),
          "needs a fixed grid; where lengths are decided, 'interval_length.min' is the least time");
    }
    heldFor =
        rules.heldFor().isPresent()
            ? time(rules.heldFor().getAsDouble(), field + ".held_for", faults)
            : Double.POSITIVE_INFINITY;
    if (rules.heldFor().isPresent() && rules.minDwell().isEmpty() && rules.dwells().isEmpty()) {
      faults.add(field + ".held_for", "matters only beside 'min_dwell' or 'dwells'");
    }
    maxSwitches = rules.maxSwitches().orElse(Integer.MAX_VALUE);
    boundRule = "the bounds of " + control.name();
    dwellRule = "the dwell time of " + control.name();
    switchRule = "max_switches of " + control.name();
    blockRule = "blocks of " + control.name();
  }

  private void readDwells(List<Dwell> given, String field, Faults faults) {
    BitSet seen = new BitSet();
    for (int d = 0; d < given.size() && !faults.isFull(); d++) {
      Dwell dwell = given.get(d);
      String own = field + ".dwells[" + d + "]";
      int value = indexOf(dwell.value().orElse(Double.NaN));
      if (dwell.value().isEmpty() || dwell.min().isEmpty()) {
        faults.add(own, "give both 'value' and 'min'");
      } else if (value < 0) {
        faults.add(own + ".value", notAValue(dwell.value().getAsDouble()));
      } else if (seen.get(value)) {
        faults.add(own + ".value", Words.number(values[value]) + " is listed twice");
      } else {
        seen.set(value);
        dwells[value] = time(dwell.min().getAsDouble(), own + ".min", faults);
      }
    }
  }

  static String notAValue(double value) {
    return Words.number(value) + " is not one of the input's 'values'";
  }

  private static double time(double value, String field, Faults faults) {
    if (faults.requireFinite(field, value) && value < 0) {
      faults.add(field, "cannot be negative, but is " + Words.number(value));
    }
    return value;
  }

  boolean hasDwells() {
    return Arrays.stream(dwells).anyMatch(dwell -> dwell > 0);
  }

  public boolean limitsSwitches() {
    return maxSwitches != Integer.MAX_VALUE;
  }

  /** The place of a value, or a negative number. */
  int indexOf(double value) {
    return Arrays.binarySearch(values, value + 0.0);
  }

  /** The place of the greatest value that is not above a number, or 0. */
  public int below(double number) {
    int found = indexOf(number);
    return found >= 0 ? found : Math.max(0, -found - 2);
  }

  public int nearest(double number) {
    int below = below(number);
    boolean up = below + 1 < values.length && values[below + 1] - number < number - values[below];
    return up ? below + 1 : below;
  }

  /** The share of a value in a number, taken as a blend of the two values around it. */
  public double share(int value, double number) {
    int other = number < values[value] ? value - 1 : value + 1;
    return other < 0 || other == values.length
        ? 1
        : Math.max(0, (number - values[other]) / (values[value] - values[other]));
  }
}
