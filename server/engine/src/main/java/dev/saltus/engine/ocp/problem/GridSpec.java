package dev.saltus.engine.ocp.problem;

import java.util.List;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * A grid as the user wrote it, not yet checked.
 *
 * @param intervals 0 where it is not given
 * @param phases if there are any, they stand for all the rest
 */
public record GridSpec(
    long intervals,
    OptionalDouble endTime,
    @Nullable FreeLength freeEndTime,
    @Nullable FreeLength intervalLength,
    List<Double> times,
    List<PhaseSpec> phases) {

  public GridSpec(
      long intervals,
      OptionalDouble endTime,
      @Nullable FreeLength freeEndTime,
      @Nullable FreeLength intervalLength,
      List<Double> times) {
    this(intervals, endTime, freeEndTime, intervalLength, times, List.of());
  }

  /** A length of time to be decided. */
  public record FreeLength(double min, double max, OptionalDouble guess) {}

  public static GridSpec equal(int intervals, double endTime) {
    return new GridSpec(intervals, OptionalDouble.of(endTime), null, null, List.of());
  }

  public static GridSpec of(List<PhaseSpec> phases) {
    long intervals = phases.stream().mapToLong(PhaseSpec::intervals).sum();
    return new GridSpec(intervals, OptionalDouble.empty(), null, null, List.of(), phases);
  }
}
