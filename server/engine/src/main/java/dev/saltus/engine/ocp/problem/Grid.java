package dev.saltus.engine.ocp.problem;

import dev.saltus.engine.model.Plant;
import dev.saltus.engine.ocp.problem.GridSpec.FreeLength;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Limits;
import dev.saltus.engine.run.Words;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/** The intervals of the controls. Its times count from the start. */
public final class Grid {
  /** What is decided about it. */
  public enum Kind {
    FIXED,
    FREE_END,
    FREE_LENGTHS
  }

  private static final Grid STAND_IN = new Grid(Kind.FIXED, new double[] {0, 1}, 0, 0);

  private final Kind kind;
  private final double[] nodes;
  private final double min;
  private final double max;

  private Grid(Kind kind, double[] nodes, double min, double max) {
    this.kind = kind;
    this.nodes = nodes;
    this.min = min;
    this.max = max;
  }

  /** Checks a grid. After a fault it gives a stand-in. */
  static Grid of(GridSpec spec, Plant plant, Limits limits, Faults faults) {
    String field = plant.scenario().path() + ".grid";
    boolean listed = !spec.times().isEmpty();
    long ways =
        Stream.of(
                spec.endTime().isPresent(),
                spec.freeEndTime() != null,
                spec.intervalLength() != null || listed)
            .filter(given -> given)
            .count();
    if (ways != 1) {
      faults.add(
          field, "give exactly one of 'end_time', 'free_end_time', 'interval_length' and 'times'");
    }
    long count = listed ? spec.times().size() - 1 : spec.intervals();
    limits.checkIntervals(count);
    if (count < 1) {
      faults.add(
          field + (listed ? ".times" : ".intervals"),
          listed ? "needs at least two times" : "must be at least 1");
    } else if (spec.intervals() != 0 && spec.intervals() != count) {
      faults.add(
          field + ".intervals", "is " + spec.intervals() + ", but 'times' makes it " + count);
    }
    Grid grid = read(spec, (int) Math.max(1, count), field, faults);
    if (ways != 1 || count < 1) {
      return STAND_IN;
    }
    if (plant.isDiscrete() && grid != STAND_IN) {
      grid.requireWholePeriods(plant.samplePeriod(), field, faults);
    }
    return grid;
  }

  private static Grid read(GridSpec spec, int count, String field, Faults faults) {
    double[] times = spec.times().stream().mapToDouble(Double::doubleValue).toArray();
    boolean listed =
        times.length > 1
            && faults.requireRising(field + ".times", times, spec.intervalLength() != null);
    if (listed && times[0] != 0) {
      faults.add(field + ".times[0]", "times count from the start, so the first is 0");
    }
    FreeLength free = spec.intervalLength();
    if (free != null) {
      if (listed && free.guess().isPresent()) {
        faults.add(field + ".interval_length.guess", "'times' is the first guess already");
      }
      double guess = guess(free, 1.0 / count, field + ".interval_length", faults);
      double[] nodes = listed ? times : equal(count, count * guess);
      return new Grid(Kind.FREE_LENGTHS, nodes, Math.max(0, free.min()), free.max());
    }
    free = spec.freeEndTime();
    if (free != null) {
      double[] nodes = equal(count, guess(free, 1, field + ".free_end_time", faults));
      return new Grid(Kind.FREE_END, nodes, Math.max(0, free.min()), free.max());
    }
    OptionalDouble end = spec.endTime();
    if (end.isPresent() && faults.requirePositive(field + ".end_time", end.getAsDouble())) {
      return new Grid(Kind.FIXED, equal(count, end.getAsDouble()), 0, 0);
    }
    return listed ? new Grid(Kind.FIXED, times, 0, 0) : STAND_IN;
  }

  private static double guess(FreeLength free, double usual, String field, Faults faults) {
    faults.requireRange(field, free.min(), free.max());
    if (free.min() < 0 && Double.isFinite(free.min())) {
      faults.add(field + ".min", "a length cannot be negative, but is " + Words.number(free.min()));
    }
    if (free.max() <= 0) {
      faults.requirePositive(field + ".max", free.max());
    }
    if (free.guess().isPresent()) {
      double guess = free.guess().getAsDouble();
      if (faults.requirePositive(field + ".guess", guess)
          && (guess < free.min() || guess > free.max())) {
        faults.add(field + ".guess", Words.number(guess) + " is outside 'min' and 'max'");
      }
      return guess;
    }
    // Too long a guess usually leaves the target within reach, and too short a one does not.
    return free.max() < 1e4 * Math.max(usual, free.min())
        ? Math.sqrt(Math.max(free.min(), free.max() / 10) * free.max())
        : Math.max(usual, 2 * free.min());
  }

  private static double[] equal(int count, double end) {
    double[] nodes = new double[count + 1];
    Arrays.setAll(nodes, k -> k == count ? end : end * k / count);
    return nodes;
  }

  private void requireWholePeriods(double period, String field, Faults faults) {
    if (kind != Kind.FIXED) {
      faults.add(field, "a model in discrete time needs a fixed grid: 'end_time' or 'times'");
      return;
    }
    for (int k = 0; k < intervals(); k++) {
      double periods = length(k) / period;
      if (periods < 0.5 || Math.abs(periods - Math.rint(periods)) > 1e-7) {
        faults.add(
            field,
            "an interval of "
                + Words.number(length(k))
                + " is not a whole number of the model's sample period, "
                + Words.number(period));
        return;
      }
    }
  }

  public Kind kind() {
    return kind;
  }

  public int intervals() {
    return nodes.length - 1;
  }

  /** A node's time, or its first guess. */
  public double node(int index) {
    return nodes[index];
  }

  public double length(int interval) {
    return nodes[interval + 1] - nodes[interval];
  }

  public double end() {
    return nodes[intervals()];
  }

  /** The least value of the length that is decided: the total, or each interval's. */
  public double min() {
    return min;
  }

  public double max() {
    return max;
  }

  boolean isStandIn() {
    return this == STAND_IN;
  }
}
