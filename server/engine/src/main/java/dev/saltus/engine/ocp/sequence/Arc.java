package dev.saltus.engine.ocp.sequence;

import dev.saltus.engine.hybrid.Indicator;
import dev.saltus.engine.hybrid.Regime;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A part of one interval on which the same smooth equations hold.
 *
 * @param events those that fire at its start, in order
 * @param end null for the last arc of its interval
 */
public record Arc(List<Integer> events, Regime regime, @Nullable Junction end) {
  /**
   * Where an arc ends: an indicator reaches a level.
   *
   * @param share the arc's length, over what was left of the interval at its start
   */
  public record Junction(Indicator indicator, double level, double share) {}

  boolean endsAt(Indicator indicator) {
    return end != null && end.indicator.equals(indicator);
  }

  /** All but its length. */
  List<Object> shape() {
    return end == null
        ? List.of(events, regime.equations())
        : List.of(events, regime.equations(), end.indicator, end.level);
  }
}
