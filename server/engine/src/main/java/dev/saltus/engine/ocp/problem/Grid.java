package dev.saltus.engine.ocp.problem;

import dev.saltus.engine.model.Plant;
import dev.saltus.engine.ocp.problem.GridSpec.FreeLength;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Limits;
import dev.saltus.engine.run.Words;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The intervals of the controls. Its times count from the start. */
public final class Grid {
  /** What is decided about it. */
  public enum Kind {
    FIXED,
    FREE_END,
    /** Each interval's length, or each phase's. */
    FREE_LENGTHS
  }

  private static final Grid STAND_IN = new Grid(Kind.FIXED, new double[] {0, 1}, null, List.of());

  private final Kind kind;
  private final double[] nodes;
  private final @Nullable FreeLength free;
  private final List<Phase> phases;

  private Grid(Kind kind, double[] nodes, @Nullable FreeLength free, List<Phase> phases) {
    this.kind = kind;
    this.nodes = nodes;
    this.free = free;
    this.phases = phases;
  }

  /** Checks a grid. After a fault it gives a stand-in. */
  static Grid of(GridSpec spec, Plant plant, Limits limits, Faults faults) {
    boolean phased = !spec.phases().isEmpty();
    String field = plant.scenario().path() + (phased ? ".phases" : ".grid");
    Grid grid =
        phased
            ? ofPhases(Phase.place(spec.phases(), plant.scenario().path(), limits, faults), faults)
            : ofIntervals(spec, field, limits, faults);
    if (plant.isDiscrete() && grid != STAND_IN) {
      grid.requireWholePeriods(plant.samplePeriod(), field, faults);
    }
    return grid;
  }

  private static Grid ofPhases(List<Phase> phases, Faults faults) {
    if (phases.isEmpty()) {
      return STAND_IN;
    }
    double[] nodes = new double[phases.get(phases.size() - 1).end() + 1];
    for (Phase phase : phases) {
      double guess =
          guess(phase.duration(), 1.0 / phases.size(), phase.field() + ".duration", faults);
      spread(phase, phase.isFixed() ? phase.duration().min() : guess, nodes);
    }
    boolean fixed = phases.stream().allMatch(Phase::isFixed);
    return new Grid(fixed ? Kind.FIXED : Kind.FREE_LENGTHS, nodes, null, phases);
  }

  private static void spread(Phase phase, double duration, double[] nodes) {
    for (int k = 1; k <= phase.intervals(); k++) {
      nodes[phase.first() + k] = nodes[phase.first()] + duration * ((double) k / phase.intervals());
    }
  }

  private static Grid ofIntervals(GridSpec spec, String field, Limits limits, Faults faults) {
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
    return ways != 1 || count < 1 ? STAND_IN : grid;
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
      return listed
          ? new Grid(
              Kind.FREE_LENGTHS,
              times,
              new FreeLength(free.min(), free.max(), OptionalDouble.of(guess)),
              List.of())
          : new Grid(Kind.FREE_LENGTHS, equal(count, count * guess), free, List.of());
    }
    free = spec.freeEndTime();
    if (free != null) {
      double[] nodes = equal(count, guess(free, 1, field + ".free_end_time", faults));
      return new Grid(Kind.FREE_END, nodes, free, List.of());
    }
    OptionalDouble end = spec.endTime();
    if (end.isPresent() && faults.requirePositive(field + ".end_time", end.getAsDouble())) {
      return new Grid(Kind.FIXED, equal(count, end.getAsDouble()), null, List.of());
    }
    return listed ? new Grid(Kind.FIXED, times, null, List.of()) : STAND_IN;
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
      faults.add(
          field,
          "a model in discrete time needs a fixed grid"
              + (phases.isEmpty() ? ": 'end_time' or 'times'" : ""));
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

  public double[] nodes() {
    return nodes.clone();
  }

  public double length(int interval) {
    return nodes[interval + 1] - nodes[interval];
  }

  public double end() {
    return nodes[intervals()];
  }

  /** None unless the task lists some. */
  public List<Phase> phases() {
    return phases;
  }

  public Phase phaseOf(int interval) {
    return phases.stream().filter(phase -> interval < phase.end()).findFirst().orElseThrow();
  }

  /** Whether an interval has the length of the one before, since they share a phase. */
  public boolean isTied(int interval) {
    return !phases.isEmpty() && kind != Kind.FIXED && phaseOf(interval).first() < interval;
  }

  /** The least value of the length that an interval decides: the total, or its own. */
  public double min(int interval) {
    return Math.max(0, limits(interval).min()) / share(interval);
  }

  public double max(int interval) {
    return limits(interval).max() / share(interval);
  }

  private FreeLength limits(int interval) {
    if (!phases.isEmpty()) {
      return phaseOf(interval).duration();
    }
    return free != null ? free : new FreeLength(0, 0, OptionalDouble.empty());
  }

  private int share(int interval) {
    return phases.isEmpty() ? 1 : phaseOf(interval).intervals();
  }

  /** How many times as long as some nodes the bounds let a free grid be. */
  public double room(double[] from) {
    double longest =
        kind == Kind.FREE_END
            ? max(0)
            : IntStream.range(0, intervals()).mapToDouble(this::max).sum();
    return longest / from[intervals()];
  }

  /** Whether some nodes are the first guess, and only the bounds have suggested some of that. */
  public boolean isUnguessed(double[] some) {
    return kind != Kind.FIXED
        && Arrays.equals(some, nodes)
        && IntStream.range(0, intervals()).anyMatch(k -> limits(k).guess().isEmpty());
  }

  /** Scales the lengths that have no guess down by a factor, as far as their bounds allow. */
  public double[] shortened(double[] from, double factor) {
    double[] shorter = new double[from.length];
    for (int k = 0; k < intervals(); k++) {
      double own = from[k + 1] - from[k];
      double least = kind == Kind.FREE_END ? min(k) / intervals() : min(k);
      shorter[k + 1] =
          shorter[k] + (limits(k).guess().isPresent() ? own : Math.max(least, factor * own));
    }
    return shorter;
  }

  boolean isStandIn() {
    return this == STAND_IN;
  }
}
