package dev.saltus.engine.language;

import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Where something was written, and so what the names in its expressions mean.
 *
 * @param path the field of the declaration, such as {@code model.states[2]}
 * @param component the flat name of the component that it belongs to, or empty
 * @param indices the values of its {@code each} variables, in the order of their ranges
 */
public record Origin(
    String path, String component, Map<String, Integer> sizes, Map<String, Integer> indices) {
  /** Of what a program has made and nobody wrote. */
  public static final Origin NONE = of("", Map.of());

  /** Outside any component or array. */
  public static Origin of(String path, Map<String, Integer> sizes) {
    return new Origin(path, "", sizes, Map.of());
  }

  /** The path of one of the declaration's fields. */
  public String field(String name) {
    return name.isEmpty() ? path : path + "." + name;
  }

  public Origin at(String otherPath) {
    return new Origin(otherPath, component, sizes, indices);
  }

  Origin with(String variable, int value) {
    Map<String, Integer> more = new LinkedHashMap<>(indices);
    more.put(variable, value);
    return new Origin(path, component, sizes, more);
  }

  /** The flat form of a name that is local to the component. */
  public String qualify(String name) {
    return component.isEmpty() ? name : component + "." + name;
  }

  /** A text, followed by the component and the indices that it is about. */
  public String annotate(String text) {
    List<String> parts = new ArrayList<>();
    if (!component.isEmpty()) {
      parts.add("in " + Words.brief(component));
    }
    indices.forEach((variable, value) -> parts.add(Words.brief(variable) + " = " + value));
    return parts.isEmpty() ? text : text + " (" + String.join(", ", parts) + ")";
  }
}
