package dev.saltus.engine.pwa.approximation;

import dev.saltus.engine.pwa.Guard.Range;
import dev.saltus.engine.pwa.approximation.ApproximationSpec.Stretch;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.hipparchus.util.Precision;

/** The cells along one coordinate. */
final class Axis {
  final int coordinate;
  final List<Double> edges = new ArrayList<>();

  /** The stretch that begins at each value. */
  private final TreeMap<Double, Stretch> stretches = new TreeMap<>();

  Axis(int coordinate) {
    this.coordinate = coordinate;
  }

  /** Checks what can be checked of a stretch without knowing its ends. */
  static void check(Stretch stretch, String field, Faults faults) {
    if (!stretch.edges().isEmpty()) {
      if (stretch.min().isPresent() || stretch.max().isPresent() || stretch.cells().isPresent()) {
        faults.add(field + ".edges", "give either 'edges' or 'min', 'max' and 'cells'");
      }
      if (stretch.edges().size() < 2) {
        faults.add(field + ".edges", "give both ends");
      }
    } else if (stretch.count() < 1) {
      faults.add(field + ".cells", "must be at least 1");
    }
  }

  /** Continues the axis, or notes why it cannot. Ends that the stretch lacks come from a range. */
  void add(Stretch stretch, Range otherwise, String field, Faults faults) {
    List<Double> own = stretch.edges();
    if (own.isEmpty()) {
      double min = stretch.min().orElse(edges.isEmpty() ? otherwise.min() : last());
      own = List.of(min, stretch.max().orElse(otherwise.max()));
    }
    double first = own.get(0);
    double end = own.get(own.size() - 1);
    if (!rises(own)) {
      faults.add(
          field,
          "the cells of "
              + stretch.name()
              + " need finite edges that rise, but run from "
              + Words.number(first)
              + " to "
              + Words.number(end)
              + (own.size() > 2 ? " out of order" : ""));
    } else if ((stretch.geometric() || stretch.geometricMiddle()) && !(first > 0 || end < 0)) {
      faults.add(field, "geometric cells cannot reach or cross 0");
    } else if (!edges.isEmpty() && last() != first) {
      faults.add(field, "must begin at " + Words.number(last()) + ", where the entry before ends");
    } else {
      own = stretch.edges().isEmpty() ? divided(first, end, stretch) : own;
      if (!rises(own)) {
        faults.add(field + ".cells", "the cells are too narrow to tell apart");
      }
      stretches.put(first, stretch);
      edges.addAll(own.subList(edges.isEmpty() ? 0 : 1, own.size()));
    }
  }

  private static boolean rises(List<Double> values) {
    return values.stream().allMatch(Double::isFinite)
        && IntStream.range(1, values.size())
            .allMatch(k -> isWide(values.get(k - 1), values.get(k)));
  }

  static boolean isWide(double min, double max) {
    return max - min > 1e-9 * (Math.abs(min) + Math.abs(max));
  }

  private static List<Double> divided(double min, double max, Stretch stretch) {
    List<Double> edges = new ArrayList<>(List.of(min));
    for (int k = 1; k < stretch.count(); k++) {
      edges.add(between(min, max, (double) k / stretch.count(), stretch.geometric()));
    }
    edges.add(max);
    return edges;
  }

  private static double between(double min, double max, double share, boolean geometric) {
    double value = geometric ? min * Math.pow(max / min, share) : min + (max - min) * share;
    return rounded(value, geometric ? value : Math.abs(min) + Math.abs(max));
  }

  /** Drops the digits that rounding made up, among numbers of a size, so 0.3 stays 0.3. */
  static double rounded(double value, double size) {
    if (size == 0 || !Double.isFinite(value) || !Double.isFinite(size)) {
      return value;
    }
    int places = 13 - (int) Math.floor(Math.log10(Math.abs(size)));
    return Precision.round(value, places) + 0.0;
  }

  double last() {
    return edges.get(edges.size() - 1);
  }

  /** Where a cell is linearised. */
  double middle(double min, double max) {
    return between(min, max, 0.5, stretchAt(min).geometricMiddle());
  }

  /** Where a cell is split. */
  double half(double min, double max) {
    return between(min, max, 0.5, stretchAt(min).geometric());
  }

  private Stretch stretchAt(double value) {
    return Objects.requireNonNullElse(stretches.floorEntry(value), stretches.firstEntry())
        .getValue();
  }
}
