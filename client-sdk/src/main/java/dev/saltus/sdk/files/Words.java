package dev.saltus.sdk.files;

import dev.saltus.v1.TableFormat;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The numbers that words in a log stand for, whatever their letter case. */
final class Words {
  private static final Set<String> ONE =
      Set.of("true", "on", "yes", "open", "opened", "running", "active", "enabled");
  private static final Set<String> ZERO =
      Set.of("false", "off", "no", "closed", "close", "shut", "stopped", "inactive", "disabled");

  /** An open valve passes flow, but an open contact passes no current. */
  private static final Set<String> DOUBTFUL = Set.of("open", "opened", "closed", "close");

  private final Map<String, Double> stated = new HashMap<>();

  Words(TableFormat format) {
    format.getWordsMap().forEach((word, value) -> stated.put(fold(word.strip()), value));
  }

  /** What {@code format.words} makes of a cell, or null. */
  @Nullable Double stated(String cell) {
    return stated.isEmpty() ? null : stated.get(fold(cell));
  }

  /** The position of a switch that a cell names, or null. */
  static @Nullable Double usual(String cell) {
    String word = fold(cell);
    return ONE.contains(word) ? Double.valueOf(1) : ZERO.contains(word) ? Double.valueOf(0) : null;
  }

  static boolean isDoubtful(String cell) {
    return DOUBTFUL.contains(fold(cell));
  }

  private static String fold(String word) {
    return word.toLowerCase(Locale.ROOT);
  }
}
