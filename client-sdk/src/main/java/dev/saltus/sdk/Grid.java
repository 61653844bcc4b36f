package dev.saltus.sdk;

import com.google.common.primitives.Doubles;
import dev.saltus.v1.FreeLength;

/** The intervals on which controls are constant. Its times count from the start. */
public final class Grid {
  private final dev.saltus.v1.Grid message;

  private Grid(dev.saltus.v1.Grid.Builder message) {
    this.message = message.build();
  }

  /** Equal intervals over a given length of time. */
  public static Grid uniform(int intervals, double endTime) {
    return new Grid(
        dev.saltus.v1.Grid.newBuilder()
            .setIntervals(Counts.checked(intervals, "intervals"))
            .setEndTime(endTime));
  }

  /** Equal intervals over a length of time that is decided too. */
  public static Grid freeEndTime(int intervals, double min, double max, double guess) {
    return new Grid(
        dev.saltus.v1.Grid.newBuilder()
            .setIntervals(Counts.checked(intervals, "intervals"))
            .setFreeEndTime(free(min, max).setGuess(guess)));
  }

  /** Intervals whose lengths are each decided too. */
  public static Grid freeIntervals(int intervals, double min, double max, double guess) {
    return new Grid(
        dev.saltus.v1.Grid.newBuilder()
            .setIntervals(Counts.checked(intervals, "intervals"))
            .setIntervalLength(free(min, max).setGuess(guess)));
  }

  /** The nodes one by one, from 0. */
  public static Grid times(double... nodes) {
    return new Grid(dev.saltus.v1.Grid.newBuilder().addAllTimes(Doubles.asList(nodes)));
  }

  /** Intervals whose lengths are each decided too, from these nodes as the first guess. */
  public static Grid freeIntervals(double[] nodes, double min, double max) {
    return new Grid(
        dev.saltus.v1.Grid.newBuilder()
            .addAllTimes(Doubles.asList(nodes))
            .setIntervalLength(free(min, max)));
  }

  private static FreeLength.Builder free(double min, double max) {
    return FreeLength.newBuilder().setMin(min).setMax(max);
  }

  /** The grid as a message. */
  public dev.saltus.v1.Grid toProto() {
    return message;
  }
}
