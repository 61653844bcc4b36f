package dev.saltus.engine.history;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * What one quantity has been, as cubic arcs that follow each other and may jump where they meet.
 * Before the first it has that arc's first value, and after the last that arc's last.
 */
public record Past(List<Arc> arcs) {
  /** Hermite's cubic between two times, which may be the same. */
  public record Arc(
      double start, double end, double first, double last, double firstSlope, double lastSlope) {
    public static Arc straight(double start, double end, double first, double last) {
      double slope = end > start ? (last - first) / (end - start) : 0;
      return new Arc(start, end, first, last, slope, slope);
    }

    public boolean isStraight() {
      return firstSlope == lastSlope;
    }

    /** The coefficient of a power, from 0 to 3, of the share of the arc that has passed. */
    public double coefficient(int power) {
      double length = end - start;
      double rise = end > start ? last - first : 0;
      return switch (power) {
        case 0 -> end > start ? first : last;
        case 1 -> length * firstSlope;
        case 2 -> 3 * rise - length * (2 * firstSlope + lastSlope);
        default -> length * (firstSlope + lastSlope) - 2 * rise;
      };
    }

    public double valueAt(double time) {
      if (time >= end || time <= start) {
        return time >= end ? last : first;
      }
      double s = (time - start) / (end - start);
      return first + s * (coefficient(1) + s * (coefficient(2) + s * coefficient(3)));
    }

    private double slopeAt(double time) {
      if (time >= end || time <= start || isStraight()) {
        return time >= end ? lastSlope : firstSlope;
      }
      double s = (time - start) / (end - start);
      return (coefficient(1) + s * (2 * coefficient(2) + 3 * s * coefficient(3))) / (end - start);
    }

    private Arc within(double from, double to) {
      double a = Math.max(start, from);
      double b = Math.min(end, to);
      return new Arc(a, b, valueAt(a), valueAt(b), slopeAt(a), slopeAt(b));
    }

    /** Whether another goes on from this with no jump and no kink. */
    public boolean joins(Arc next) {
      return last == next.first && lastSlope == next.firstSlope;
    }
  }

  /** One that has always had a value, up to a time. */
  public static Past constant(double time, double value) {
    return new Past(List.of(Arc.straight(time, time, value, value)));
  }

  /**
   * Through some points, at least one, whose times do not fall. Where a time repeats, it jumps.
   *
   * @param slopes empty for straight lines
   */
  public static Past through(double[] times, double[] values, double[] slopes) {
    List<Arc> arcs = new ArrayList<>();
    int last = times.length - 1;
    for (int i = 0; i < last; i++) {
      if (times[i + 1] > times[i]) {
        arcs.add(
            slopes.length == 0
                ? Arc.straight(times[i], times[i + 1], values[i], values[i + 1])
                : new Arc(
                    times[i], times[i + 1], values[i], values[i + 1], slopes[i], slopes[i + 1]));
      } else if (i == 0) {
        arcs.add(Arc.straight(times[0], times[0], values[0], values[0]));
      }
    }
    if (last == 0 || times[last] == times[last - 1]) {
      arcs.add(Arc.straight(times[last], times[last], values[last], values[last]));
    }
    return new Past(arcs);
  }

  public double start() {
    return arcs.get(0).start;
  }

  public double end() {
    return arcs.get(arcs.size() - 1).end;
  }

  public double lastValue() {
    return arcs.get(arcs.size() - 1).last;
  }

  /** At a jump, the value after it. */
  public double valueAt(double time) {
    int low = 0;
    int high = arcs.size() - 1;
    while (low < high) {
      int middle = (low + high + 1) >>> 1;
      if (arcs.get(middle).start <= time) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return arcs.get(low).valueAt(time);
  }

  /** The same from one time up to just before a later one, with arcs that cover exactly that. */
  public Past between(double from, double to) {
    List<Arc> kept = new ArrayList<>();
    double earliest = arcs.get(0).first;
    if (from < start()) {
      kept.add(Arc.straight(from, Math.min(to, start()), earliest, earliest));
    }
    for (Arc arc : arcs) {
      if (Math.min(to, arc.end) > Math.max(from, arc.start)) {
        kept.add(arc.within(from, to));
      }
    }
    if (to > end()) {
      kept.add(Arc.straight(Math.max(from, end()), to, lastValue(), lastValue()));
    }
    return kept.isEmpty() ? constant(to, valueAt(to)) : new Past(kept);
  }

  /** This, followed by another that starts where it ends. */
  public Past then(Past later) {
    return new Past(Stream.concat(arcs.stream(), later.arcs.stream()).toList());
  }

  /** This, followed by a straight line from one value at its end to another at a time. */
  public Past thenLine(double first, double time, double last) {
    return then(new Past(List.of(Arc.straight(end(), time, first, last))));
  }
}
