package dev.saltus.sdk.files;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.saltus.v1.Event;
import dev.saltus.v1.Input;
import dev.saltus.v1.LookupTable;
import dev.saltus.v1.Model;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What a file may write in another shape than the schema has: lists for arrays, and the like. */
final class Shorthands {
  private static final Set<String> MAPS_OF_ARRAYS =
      Set.of("parameters", "constants", "initial_state");
  private static final Set<String> NOTES = Set.of("unit", "description");

  /** Hears of a mistake. */
  interface Mistakes {
    void note(Location location, String path, String description);
  }

  private final Mistakes mistakes;

  Shorthands(Mistakes mistakes) {
    this.mistakes = mistakes;
  }

  /** Whether a list under a name in this map gives the members {@code name[1]} and so on. */
  static boolean takesArrays(FieldDescriptor field) {
    return field.isMapField() && MAPS_OF_ARRAYS.contains(field.getName());
  }

  /** Whether a single value can stand for a list of one. */
  static boolean takesOne(FieldDescriptor field) {
    return is(field, Event.getDescriptor(), "at");
  }

  static boolean is(FieldDescriptor field, Descriptor type, String name) {
    return field.getContainingType().equals(type) && field.getName().equals(name);
  }

  /** A message's fields in the schema's own shape. */
  Node.Mapping plain(Descriptor type, Node.Mapping written, String path) {
    Map<String, Node.Entry> fields = new LinkedHashMap<>(written.entries());
    Node.Entry values = fields.get("values");
    Node.Entry parameters = fields.get("parameters");
    if (type.equals(Model.getDescriptor()) && parameters != null) {
      moveNotes(fields, parameters, path + ".parameters");
    } else if (type.equals(Input.getDescriptor())
        && values != null
        && values.value() instanceof Node.Mapping) {
      if (fields.putIfAbsent("named_values", values) == null) {
        fields.remove("values");
      }
    } else if (type.equals(LookupTable.getDescriptor()) && values != null) {
      joinRows(fields, values, path + ".values");
    }
    return new Node.Mapping(written.location(), fields);
  }

  /** Turns {@code k: {value: 1, unit: m}} into a parameter and its note. */
  private void moveNotes(Map<String, Node.Entry> model, Node.Entry parameters, String path) {
    if (!(parameters.value() instanceof Node.Mapping written)) {
      return;
    }
    Map<String, Node.Entry> numbers = new LinkedHashMap<>(written.entries());
    Map<String, Node.Entry> notes = new LinkedHashMap<>();
    written
        .entries()
        .forEach(
            (name, entry) -> {
              if (entry.value() instanceof Node.Mapping described) {
                Map<String, Node.Entry> note = new LinkedHashMap<>(described.entries());
                Node.Entry value = note.remove("value");
                if (value == null || !NOTES.containsAll(note.keySet())) {
                  mistakes.note(
                      entry.location(),
                      path + "." + Phrases.brief(name),
                      "expected a number, a list, or 'value' with any of 'unit' and 'description'");
                  numbers.remove(name);
                } else {
                  numbers.put(name, value);
                  notes.put(name, withEntries(entry, note));
                }
              }
            });
    model.put("parameters", withEntries(parameters, numbers));
    if (!notes.isEmpty()) {
      Node.Entry others = model.get("parameter_notes");
      if (others != null && others.value() instanceof Node.Mapping given) {
        notes.putAll(given.entries());
      }
      model.put("parameter_notes", withEntries(parameters, notes));
    }
  }

  private static Node.Entry withEntries(Node.Entry place, Map<String, Node.Entry> entries) {
    return new Node.Entry(place.location(), new Node.Mapping(place.location(), entries));
  }

  /** A table of two variables may have a row of values for each breakpoint of the first. */
  private void joinRows(Map<String, Node.Entry> table, Node.Entry values, String path) {
    if (!(values.value() instanceof Node.Sequence rows)
        || rows.items().stream().noneMatch(Node.Sequence.class::isInstance)) {
      return;
    }
    Node.Entry y = table.get("y");
    int width = y != null && y.value() instanceof Node.Sequence points ? points.items().size() : 0;
    List<Node> joined = new ArrayList<>();
    for (int r = 0; r < rows.items().size(); r++) {
      Node row = rows.items().get(r);
      List<Node> cells = row instanceof Node.Sequence list ? list.items() : List.of(row);
      if (cells.size() != width) {
        mistakes.note(
            row.location(),
            path + "[" + r + "]",
            "a row has a value for each of the "
                + width
                + " breakpoints of 'y', but this has "
                + cells.size());
      }
      joined.addAll(cells);
    }
    table.put(
        "values", new Node.Entry(values.location(), new Node.Sequence(rows.location(), joined)));
  }

  /** A map with each list, or list of rows, replaced by its members, counted from 1. */
  Node.Mapping members(Node.Mapping map, String path) {
    Map<String, Node.Entry> members = new LinkedHashMap<>();
    map.entries()
        .forEach(
            (name, entry) -> {
              if (entry.value() instanceof Node.Sequence list) {
                addMembers(name + "[", list, members, path + "." + Phrases.brief(name));
              }
            });
    // A member that is given by its own name replaces the list's.
    map.entries()
        .forEach(
            (name, entry) -> {
              if (!(entry.value() instanceof Node.Sequence)) {
                members.put(name, entry);
              }
            });
    return new Node.Mapping(map.location(), members);
  }

  private void addMembers(
      String prefix, Node.Sequence list, Map<String, Node.Entry> members, String path) {
    if (list.items().isEmpty()) {
      mistakes.note(list.location(), path, "an array needs at least one value");
    }
    for (int i = 0; i < list.items().size(); i++) {
      Node item = list.items().get(i);
      if (width(item) != width(list.items().get(0))) {
        mistakes.note(item.location(), path, "row " + (i + 1) + " is not as long as the first");
      } else if (item instanceof Node.Sequence row) {
        addMembers(prefix + (i + 1) + ",", row, members, path);
      } else {
        members.put(prefix + (i + 1) + "]", new Node.Entry(item.location(), item));
      }
    }
  }

  private static int width(Node item) {
    return item instanceof Node.Sequence row ? row.items().size() : -1;
  }
}
