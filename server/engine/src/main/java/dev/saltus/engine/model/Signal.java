package dev.saltus.engine.model;

import dev.saltus.engine.history.Past;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;

/** A value that changes with time. */
public sealed interface Signal {
  /** A number, or an expression of time. */
  record Formula(String text) implements Signal {}

  /** Values at rising times, held or joined by lines. Where a time repeats, the value steps. */
  final class Samples implements Signal {
    private static final int LINES_IN_AN_ARC = 8;

    private final double[] times;
    private final double[] values;
    private final boolean linear;

    /** Keeps the arrays, which must not change afterwards. */
    public Samples(double[] times, double[] values, boolean linear) {
      this.times = times;
      this.values = values;
      this.linear = linear;
    }

    public int size() {
      return times.length;
    }

    public double time(int index) {
      return times[index];
    }

    public double value(int index) {
      return values[index];
    }

    /** The same points, joined by lines. */
    public Samples withLines() {
      return new Samples(times, values, true);
    }

    public boolean isLinear() {
      return linear;
    }

    /** The last sample at or before a time, or the first if there is none. */
    public int indexAt(double time) {
      int low = 0;
      int high = times.length - 1;
      while (low < high) {
        int middle = (low + high + 1) >>> 1;
        if (times[middle] <= time) {
          low = middle;
        } else {
          high = middle - 1;
        }
      }
      return low;
    }

    /** The slope from a sample to the next. */
    public double slope(int index) {
      boolean rises = linear && index + 1 < times.length && times[index + 1] > times[index];
      return rises ? (values[index + 1] - values[index]) / (times[index + 1] - times[index]) : 0;
    }

    public double valueAt(double time) {
      int index = indexAt(time);
      return values[index] + slope(index) * Math.max(0, time - times[index]);
    }

    /** What it has been between two times. */
    public Past between(double from, double to) {
      List<Past.Arc> arcs = new ArrayList<>();
      for (int i = indexAt(from); i < times.length && (arcs.isEmpty() || times[i] < to); i++) {
        int next = Math.min(i + 1, times.length - 1);
        arcs.add(Past.Arc.straight(times[i], times[next], values[i], values[linear ? next : i]));
      }
      return new Past(arcs).between(from, to);
    }

    /** A past that is played back later, as straight lines or as steps. */
    public static Samples delayed(Past past, double delay, boolean linear) {
      DoubleStream.Builder times = DoubleStream.builder();
      DoubleStream.Builder values = DoubleStream.builder();
      for (Past.Arc arc : past.arcs()) {
        int parts = arc.isStraight() ? 1 : LINES_IN_AN_ARC;
        for (int part = 0; part < (linear ? parts + 1 : parts); part++) {
          double time =
              part == parts ? arc.end() : arc.start() + (arc.end() - arc.start()) * part / parts;
          times.add(time + delay);
          values.add(arc.valueAt(time));
        }
      }
      return new Samples(times.build().toArray(), values.build().toArray(), linear);
    }

    /** Notes what is wrong with the samples, which must cover the start time. */
    public void check(String field, double startTime, Faults faults) {
      if (times.length == 0) {
        faults.add(field, "a signal needs a 'value', or 'times' and 'values'");
      } else if (times.length != values.length) {
        faults.add(
            field + ".values",
            "there are " + values.length + " values for " + times.length + " times");
      }
      if (faults.requireRising(field + ".times", times, true)
          && times.length > 0
          && times[0] > startTime + 1e-12 * Math.abs(startTime)) {
        faults.add(
            field + ".times[0]",
            "the signal begins at "
                + Words.number(times[0])
                + ", after the start at "
                + Words.number(startTime));
      }
      for (int i = 0; i < values.length; i++) {
        if (!Double.isFinite(values[i])) {
          faults.requireFinite(field + ".values[" + i + "]", values[i]);
          break;
        }
      }
    }
  }
}
