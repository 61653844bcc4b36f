package dev.saltus.engine.model;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The modes of the model or of one component, and the slot that holds the present one. */
final class Modes {
  final List<ModelSpec.Mode> specs;
  final List<String> names;
  final int slot;

  private final Graph graph;
  private final Faults faults;
  private final Map<String, Integer> indexOf = new HashMap<>();
  private final List<String> qualified;

  Modes(List<ModelSpec.Mode> specs, int slot, Graph graph, Faults faults) {
    this.specs = specs;
    this.names = specs.stream().map(ModelSpec.Mode::name).toList();
    this.qualified = specs.stream().map(mode -> mode.origin().qualify(mode.name())).toList();
    this.slot = slot;
    this.graph = graph;
    this.faults = faults;
    for (int i = 0; i < specs.size(); i++) {
      String field = specs.get(i).origin().field("name");
      if (names.get(i).isBlank()) {
        faults.add(field, "a name is required");
      } else if (indexOf.putIfAbsent(names.get(i), i) != null) {
        faults.add(field, "duplicate mode " + Words.quote(names.get(i)));
      }
    }
  }

  Node is(int mode) {
    return graph.apply(Op.EQUAL, graph.variable(slot), graph.constant(mode));
  }

  /** A mode's index; {@link Event#ANY_MODE} for an empty name, or after a fault. */
  int find(String name, String field) {
    Integer index = indexOf.get(name);
    if (index == null && !name.isEmpty() && !faults.isFull()) {
      faults.add(
          field,
          Words.unknown("mode", name, names) + (names.isEmpty() ? ": the model has no modes" : ""));
    }
    return index == null ? Event.ANY_MODE : index;
  }

  Event.Transition transitionOf(ModelSpec.Event event) {
    return new Event.Transition(
        slot,
        find(event.from(), event.origin().field("from")),
        find(event.to(), event.origin().field("to")),
        qualified);
  }
}
