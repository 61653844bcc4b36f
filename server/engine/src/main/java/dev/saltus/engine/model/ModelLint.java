package dev.saltus.engine.model;

import dev.saltus.engine.expression.Node;
import dev.saltus.engine.language.Names;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Finds what a model is allowed to do but is probably a mistake. */
public final class ModelLint {
  private ModelLint() {}

  public static List<String> warnings(Plant plant) {
    List<Node> roots = new ArrayList<>(plant.laws());
    roots.addAll(plant.residuals());
    roots.addAll(plant.initial());
    plant.outputs().forEach(output -> roots.add(output.node()));
    plant.delays().forEach(delay -> roots.addAll(List.of(delay.source(), delay.time())));
    BitSet entered = new BitSet();
    for (Event event : plant.events()) {
      roots.addAll(event.triggers());
      roots.addAll(event.reset());
      entered.set(Math.max(0, event.to()));
    }
    BitSet read = new BitSet();
    for (Node node : Node.inOrder(roots)) {
      read.set(node.firstSlotRead(), node.firstSlotRead() + node.slotsRead());
    }
    List<String> warnings = new ArrayList<>();
    Map<String, Integer> inputs = new LinkedHashMap<>();
    plant.inputs().stream()
        .filter(input -> input.valueSlot() >= 0)
        .forEach(input -> inputs.put(input.name(), input.valueSlot()));
    Set<String> tables = new HashSet<>();
    plant.model().tables().forEach(table -> tables.add(Names.family(table.name())));
    for (String name : unused(plant.parameterSlots(), read)) {
      String kind = tables.contains(name) ? "table " : "parameter ";
      warnings.add("The model does not use the " + kind + name + ".");
    }
    unused(inputs, read)
        .forEach(name -> warnings.add("The model does not use the input " + name + "."));
    for (int mode = 1; mode < plant.modes().size() && !plant.events().isEmpty(); mode++) {
      if (!entered.get(mode)) {
        warnings.add("No event leads to the mode " + Words.quote(plant.modeName(mode)) + ".");
      }
    }
    return warnings;
  }

  /** An array is in use if any of its members is. */
  private static List<String> unused(Map<String, Integer> slots, BitSet read) {
    Map<String, Boolean> used = new LinkedHashMap<>();
    slots.forEach(
        (name, slot) -> used.merge(Names.family(name), read.get(slot), Boolean::logicalOr));
    return used.keySet().stream().filter(name -> !used.getOrDefault(name, true)).toList();
  }
}
