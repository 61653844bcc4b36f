package dev.saltus.engine.pwa.approximation;

import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * An approximation by affine pieces as the user asked for it, not yet checked.
 *
 * @param at expressions for the variables without an axis
 * @param modePoints entries that replace those of {@code at}, by mode name
 */
public record ApproximationSpec(
    List<Stretch> partition,
    Map<String, String> at,
    Map<String, Map<String, String>> modePoints,
    OptionalDouble samplePeriod,
    OptionalDouble endTime,
    @Nullable Targets targets) {

  /** Cells along one variable, which other stretches may continue. */
  public record Stretch(
      String name,
      OptionalDouble min,
      OptionalDouble max,
      OptionalInt cells,
      List<Double> edges,
      boolean geometric,
      boolean geometricMiddle) {

    /** One cell over the variable's whole range. */
    public static Stretch whole(String name) {
      return new Stretch(
          name,
          OptionalDouble.empty(),
          OptionalDouble.empty(),
          OptionalInt.empty(),
          List.of(),
          false,
          false);
    }

    long count() {
      return edges.isEmpty() ? cells.orElse(1) : edges.size() - 1;
    }
  }

  /** What refinement aims at, by state name. */
  public record Targets(Map<String, Double> error, Map<String, Double> rateError, int maxPieces) {
    public static final int DEFAULT_PIECES = 10_000;
  }
}
