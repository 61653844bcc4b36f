package dev.saltus.cli.report;

import dev.saltus.internal.Outlines;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Shows an array as one family, by a few of its members. */
final class Members {
  private static final int MOST = 6;

  private Members() {}

  /**
   * The same items, but of a long array only some evenly spaced ones, with its first and its last.
   */
  static <T> List<T> thinned(List<T> items, Function<T, String> name) {
    Map<String, List<T>> arrays = new LinkedHashMap<>();
    for (T item : items) {
      arrays.computeIfAbsent(Outlines.family(name.apply(item)), k -> new ArrayList<>()).add(item);
    }
    List<T> shown = new ArrayList<>();
    for (List<T> members : arrays.values()) {
      int count = Math.min(members.size(), MOST);
      for (int i = 0; i < count; i++) {
        shown.add(members.get(i * (members.size() - 1) / Math.max(1, count - 1)));
      }
    }
    return shown;
  }
}
