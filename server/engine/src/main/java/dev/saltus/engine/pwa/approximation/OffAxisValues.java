package dev.saltus.engine.pwa.approximation;

import dev.saltus.engine.expression.Kernel;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.linearization.ModeAdmissibility;
import dev.saltus.engine.linearization.OpenPlant;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Gives the variables without an axis their values at each piece's point. */
final class OffAxisValues {
  private record Rule(int slot, Node value) {}

  /** Rules in an order in which each reads only those before it. */
  private record Plan(List<Rule> rules, List<Kernel> kernels) {}

  private final OpenPlant open;
  private final List<List<Rule>> byMode = new ArrayList<>();
  private final Map<Integer, Plan> plans = new HashMap<>();

  OffAxisValues(
      OpenPlant open,
      ApproximationSpec spec,
      Partition partition,
      BitSet nonlinear,
      Faults faults) {
    this.open = open;
    Map<Integer, Rule> common = read(spec.at(), open.field("at"), partition, faults);
    Map<Integer, Map<Integer, Rule>> own = new HashMap<>();
    new TreeMap<>(spec.modePoints())
        .forEach(
            (name, point) -> {
              String field = open.field("modes." + name);
              if (name.isEmpty()) {
                faults.add(field, "a mode's name is required");
              }
              own.put(open.plant.mode(name, field), read(point, field + ".at", partition, faults));
            });
    for (int mode = 0; mode < Math.max(1, open.plant.modes().size()); mode++) {
      Map<Integer, Rule> rules = new TreeMap<>(common);
      rules.putAll(own.getOrDefault(mode, Map.of()));
      for (int j = open.states; j < open.slots.length; j++) {
        boolean placed = open.isGiven(j) || partition.hasAxis(j) || rules.containsKey(j);
        if (!placed && open.coordinates.get(j).isReal() && nonlinear.get(open.slots[j])) {
          faults.add(
              open.field("at." + open.names.get(j)),
              "the input "
                  + Words.quote(open.names.get(j))
                  + " needs a value or an axis, since the matrices depend on it");
        }
      }
      byMode.add(ordered(rules.values(), faults));
    }
  }

  private Map<Integer, Rule> read(
      Map<String, String> point, String path, Partition partition, Faults faults) {
    Map<Integer, Rule> rules = new TreeMap<>();
    new TreeMap<>(point)
        .forEach(
            (name, text) -> {
              String field = path + "." + name;
              int index = open.indexOf(name, field, faults);
              Node value = open.plant.parse(text, field);
              if (index < 0) {
                return;
              }
              if (partition.hasAxis(index) || !open.coordinates.get(index).isReal()) {
                faults.add(field, "each piece has its own value of " + Words.quote(name));
              } else if (!value
                  .slots()
                  .get(open.algebraicSlot(0), open.algebraicSlot(open.plant.algebraicCount()))
                  .isEmpty()) {
                faults.add(field, "cannot use an algebraic variable, which follows from the point");
              }
              rules.put(index, new Rule(open.slots[index], value));
            });
    return rules;
  }

  private List<Rule> ordered(Collection<Rule> rules, Faults faults) {
    List<Rule> order = new ArrayList<>();
    BitSet pending = new BitSet();
    rules.forEach(rule -> pending.set(rule.slot));
    while (!pending.isEmpty()) {
      List<Rule> ready =
          rules.stream()
              .filter(r -> pending.get(r.slot) && !r.value.slots().intersects(pending))
              .toList();
      if (ready.isEmpty()) {
        String name = open.plant.print(open.plant.graph().variable(pending.nextSetBit(0)));
        faults.add(open.field("at." + name), "its value depends on itself, or on one that does");
        break;
      }
      order.addAll(ready);
      ready.forEach(rule -> pending.clear(rule.slot));
    }
    return order;
  }

  /** Completes a frame whose mode, discrete values and axes are set. */
  void complete(double[] frame) {
    Plan plan = plans.computeIfAbsent(ModeAdmissibility.of(frame), this::plan);
    for (int k = 0, next = 0; k < plan.rules.size(); k++) {
      Rule rule = plan.rules.get(k);
      double value = rule.value.value();
      if (!rule.value.isConstant()) {
        Kernel kernel = plan.kernels.get(next++);
        double[] output = kernel.newOutput();
        kernel.evaluate(frame, output);
        value = output[0];
      }
      frame[rule.slot] = value;
    }
  }

  private Plan plan(int mode) {
    List<Rule> rules = byMode.get(mode);
    return new Plan(
        rules,
        rules.stream()
            .filter(rule -> !rule.value.isConstant())
            .map(rule -> open.compiler.values(List.of(rule.value)))
            .toList());
  }
}
