package dev.saltus.engine.linearization;

import dev.saltus.engine.expression.Node;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.pwa.AffineMap;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A point that a task names, with its mode and the expansion of the laws there. */
final class OperatingPoint {
  final double[] frame;
  final AffineMap laws;
  final List<String> warnings = new ArrayList<>();

  /**
   * Expands the laws. What is not given is as at the task's start.
   *
   * @param mode the mode's index, or -1 to detect it
   * @throws NumericalFailure with a clause that says why there is no expansion
   */
  OperatingPoint(OpenPlant open, Map<String, Double> given, int mode, Budget budget) {
    frame = open.startFrame();
    given.forEach((name, value) -> frame[open.slots[open.names.indexOf(name)]] = value);
    Linearizer linearizer = Linearizer.ofLaws(open);
    ModeAdmissibility modes = new ModeAdmissibility(open);
    if (mode < 0) {
      modes.settle(frame, linearizer, budget);
    } else {
      frame[Plant.MODE_SLOT] = mode;
    }
    laws = linearizer.at(frame, budget);
    modes
        .exit(frame)
        .ifPresent(exit -> warnings.add("At the point, " + modes.describe(exit) + "."));
    warnings.addAll(linearizer.warnings);
    if (open.motionReads(Plant.TIME_SLOT)) {
      warnings.add(
          "The model depends on the time. It is linearised at t = "
              + Words.number(open.plant.startTime())
              + ".");
    }
    warnOfSwitchingInputs(open);
  }

  /**
   * Checks a point. An input may go without a value where the expansion is the same for all.
   *
   * @param outputs what is expanded beside the laws
   */
  static void check(
      OpenPlant open, Map<String, Double> given, List<Node> outputs, String field, Faults faults) {
    new TreeMap<>(given)
        .forEach(
            (name, value) -> {
              int index = open.indexOf(name, field + "." + name, faults);
              if (index >= open.states) {
                // A discrete input may be linearised between its values, as its relaxation is.
                faults.requireFinite(field + "." + name, value);
              } else if (index >= 0) {
                open.coordinates.get(index).require(field + "." + name, value, faults);
              }
            });
    BitSet nonlinear = open.nonlinearSlots(outputs);
    for (int j = open.states; j < open.slots.length; j++) {
      String name = open.names.get(j);
      if (!open.isGiven(j) && !given.containsKey(name) && nonlinear.get(open.slots[j])) {
        faults.add(
            field + "." + name,
            "the input " + Words.quote(name) + " needs a value, since the matrices depend on it");
      }
    }
  }

  private void warnOfSwitchingInputs(OpenPlant open) {
    BitSet switching =
        OpenPlant.slotsUnder(
            Node.inOrder(open.motion()).stream().filter(node -> node.op().isComparison()).toList());
    for (int j = open.states; j < open.slots.length; j++) {
      if (!open.coordinates.get(j).isReal() && switching.get(open.slots[j])) {
        warnings.add(
            "The input "
                + open.names.get(j)
                + " chooses between equations. The affine model keeps those for the value "
                + Words.number(frame[open.slots[j]])
                + ".");
      }
    }
  }
}
