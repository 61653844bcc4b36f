package dev.saltus.engine.language;

import dev.saltus.engine.language.ModelSource.Component;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** What a component is given by the model that uses it, checked against its type's own names. */
final class Wiring {
  /** That of the outermost model, which is given nothing. */
  static final Wiring NONE =
      new Wiring(
          new Component("", "", Map.of(), Map.of(), Map.of(), Map.of(), "", Origin.NONE),
          new Faults());

  /** An expression of the enclosing model. */
  record Wire(String text, Origin origin) {}

  private final Component component;
  private final Faults faults;

  Wiring(Component component, Faults faults) {
    this.component = component;
    this.faults = faults;
  }

  Origin originOf(String map, String key) {
    return component.origin().at(component.origin().field(map + "." + key));
  }

  Map<String, Integer> sizes(Map<String, Integer> own, ExpressionReader reader) {
    Map<String, Integer> sizes = new HashMap<>(own);
    known("sizes", "size", component.sizes(), own.keySet())
        .forEach(
            (name, text) -> {
              Origin place = originOf("sizes", name);
              Integer size = reader.size(text, place.path(), place);
              if (size != null) {
                sizes.put(name, size);
              }
            });
    return sizes;
  }

  /** The texts that replace parameters or values of tables. An array may be given more members. */
  Map<String, String> parameters(Set<String> own, List<TableSpec> tables) {
    if (component.parameters().isEmpty()) {
      return Map.of();
    }
    Set<String> names = new LinkedHashSet<>(own);
    Set<String> arrays = Names.families(own).keySet();
    component.parameters().keySet().stream()
        .filter(name -> arrays.contains(Names.family(name)) && name.indexOf('[') > 0)
        .forEach(names::add);
    for (TableSpec table : tables) {
      IntStream.range(0, table.values().size()).mapToObj(table::nameOfValue).forEach(names::add);
    }
    return known("parameters", "parameter", component.parameters(), names);
  }

  /** By the input's local name. A key such as {@code u[j]} wires each member of an array. */
  Map<String, Wire> inputs(List<String> own, ExpressionReader reader) {
    Map<String, Wire> wires = new HashMap<>();
    Map<String, List<String>> arrays = Names.families(own);
    Set<String> names = new LinkedHashSet<>(own);
    Origin outer = component.origin();
    // A key names the component's input, though its indices are those of the enclosing model.
    Origin keys = new Origin(outer.path(), "", outer.sizes(), outer.indices());
    for (String key : ExpressionReader.widestFirst(component.inputs().keySet())) {
      String field = originOf("inputs", key).path();
      String text = component.inputs().getOrDefault(key, "");
      reader
          .targets(key, field, keys, array -> arrays.getOrDefault(array, List.of()))
          .forEach(
              (name, bound) -> {
                if (names.contains(name)) {
                  Origin place =
                      new Origin(field, outer.component(), outer.sizes(), bound.indices());
                  wires.put(name, new Wire(text, place));
                } else {
                  complain(field, "input", name, names);
                }
              });
    }
    return wires;
  }

  Map<String, Double> initialState() {
    return component.initialState();
  }

  String path() {
    return component.origin().path();
  }

  int initialMode(List<String> modes) {
    String name = component.initialMode();
    if (!name.isEmpty() && !modes.contains(name)) {
      complain(component.origin().field("initial_mode"), "mode", name, modes);
    }
    return Math.max(0, modes.indexOf(name));
  }

  private <V> Map<String, V> known(String map, String kind, Map<String, V> given, Set<String> own) {
    Map<String, V> known = new TreeMap<>(Names.ORDER);
    Names.spread(given, own)
        .forEach(
            (name, value) -> {
              if (own.contains(name)) {
                known.put(name, value);
              } else {
                complain(originOf(map, name).path(), kind, name, own);
              }
            });
    return known;
  }

  private void complain(String field, String kind, String name, Collection<String> own) {
    if (!faults.isFull()) {
      faults.add(
          field,
          "in the type " + Words.quote(component.type()) + ": " + Words.unknown(kind, name, own));
    }
  }
}
