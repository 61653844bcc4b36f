package dev.saltus.engine.pwa.approximation;

import dev.saltus.engine.linearization.OpenPlant;
import dev.saltus.engine.linearization.ReferenceRun;
import dev.saltus.engine.pwa.Coordinate;
import dev.saltus.engine.pwa.Guard.Range;
import dev.saltus.engine.pwa.PieceGenerator;
import dev.saltus.engine.pwa.Polyhedron;
import dev.saltus.engine.pwa.approximation.ApproximationSpec.Stretch;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The axes that a task asks for, and the cells that they span. */
final class Partition {
  /** How far an axis reaches beyond the compared run, as a share of that run's own reach. */
  private static final double MARGIN = 0.25;

  private final OpenPlant open;
  private final List<Stretch> stretches;

  /** Whether the task left the axes to be chosen. */
  final boolean automatic;

  /** The coordinates that have an axis, in order. */
  final int[] coordinates;

  Partition(OpenPlant open, ApproximationSpec spec, BitSet nonlinear, Faults faults) {
    this.open = open;
    this.automatic = spec.partition().isEmpty() && spec.targets() != null;
    this.stretches = automatic ? wholeRanges(spec, nonlinear) : spec.partition();
    Set<Integer> found = new LinkedHashSet<>();
    for (int s = 0; s < stretches.size(); s++) {
      Stretch stretch = stretches.get(s);
      Axis.check(stretch, field(s), faults);
      int index = open.indexOf(stretch.name(), field(s) + ".name", faults);
      if (index < 0) {
        continue;
      }
      Coordinate coordinate = open.coordinates.get(index);
      boolean begins =
          !found.add(index) || stretch.min().isPresent() || Double.isFinite(coordinate.min());
      boolean ends = stretch.max().isPresent() || Double.isFinite(coordinate.max());
      if (!coordinate.isReal()) {
        faults.add(
            field(s) + ".name",
            Words.quote(stretch.name()) + " is discrete, so each of its values has pieces anyway");
      } else if (stretch.edges().isEmpty() && !(begins && ends) && spec.endTime().isEmpty()) {
        faults.add(
            field(s),
            Words.quote(stretch.name())
                + " has no bounds, so it needs an axis with 'min' and 'max'");
      }
    }
    this.coordinates = found.stream().mapToInt(Integer::intValue).toArray();
  }

  private List<Stretch> wholeRanges(ApproximationSpec spec, BitSet nonlinear) {
    Set<String> placed = new HashSet<>(spec.at().keySet());
    spec.modePoints().values().forEach(point -> placed.addAll(point.keySet()));
    return IntStream.range(0, open.slots.length)
        .filter(j -> open.coordinates.get(j).isReal() && nonlinear.get(open.slots[j]))
        .mapToObj(open.names::get)
        .filter(name -> !placed.contains(name))
        .map(Stretch::whole)
        .toList();
  }

  private String field(int stretch) {
    return open.field(automatic ? "partition" : "partition[" + stretch + "]");
  }

  boolean hasAxis(int coordinate) {
    return IntStream.of(coordinates).anyMatch(own -> own == coordinate);
  }

  /** How many cells the axes span, which may be too many to make. */
  double cellCount() {
    return stretches.stream()
        .collect(Collectors.groupingBy(Stretch::name, Collectors.summingDouble(Stretch::count)))
        .values()
        .stream()
        .reduce(1.0, (a, b) -> a * b);
  }

  /** The axes. Without a run, those that need one for their ends are left out. */
  List<Axis> axes(@Nullable ReferenceRun reference, Faults faults) {
    List<Axis> axes = new ArrayList<>();
    for (int coordinate : coordinates) {
      Axis axis = new Axis(coordinate);
      Range range = range(coordinate, reference);
      for (int s = 0; s < stretches.size(); s++) {
        Stretch stretch = stretches.get(s);
        if (stretch.name().equals(open.names.get(coordinate))) {
          boolean known =
              !stretch.edges().isEmpty()
                  || ((stretch.min().isPresent()
                          || !axis.edges.isEmpty()
                          || Double.isFinite(range.min()))
                      && (stretch.max().isPresent() || Double.isFinite(range.max())));
          if (!known && reference == null) {
            break;
          }
          axis.add(stretch, range, field(s), faults);
        }
      }
      Coordinate own = open.coordinates.get(coordinate);
      if (!axis.edges.isEmpty() && (axis.last() <= own.min() || axis.edges.get(0) >= own.max())) {
        faults.add(
            open.field("partition"), "the cells of " + own.name() + " lie outside its bounds");
      }
      axes.add(axis);
    }
    return axes;
  }

  private Range range(int index, @Nullable ReferenceRun reference) {
    Coordinate coordinate = open.coordinates.get(index);
    if (reference == null || coordinate.isBounded()) {
      return new Range(coordinate.min(), coordinate.max());
    }
    Range seen = reference.range(index);
    double least = seen.min();
    double greatest = seen.max();
    double reach =
        Axis.isWide(least, greatest) ? greatest - least : least != 0 ? Math.abs(least) : 1;
    // A quantity that keeps its sign, such as a level, is often undefined with the other.
    double min = least > 0 ? Math.max(least / 2, least - MARGIN * reach) : least - MARGIN * reach;
    double max =
        greatest < 0
            ? Math.min(greatest / 2, greatest + MARGIN * reach)
            : greatest + MARGIN * reach;
    return new Range(
        Double.isFinite(coordinate.min()) ? coordinate.min() : min,
        Double.isFinite(coordinate.max()) ? coordinate.max() : max);
  }

  /** Says how the original's run leaves some axes, if it does. */
  Optional<String> departure(List<Axis> axes, ReferenceRun reference) {
    for (Axis axis : axes) {
      Range seen = reference.range(axis.coordinate);
      double slack = PieceGenerator.SLACK * (axis.last() - axis.edges.get(0));
      boolean below = seen.min() < axis.edges.get(0) - slack;
      if (below || seen.max() > axis.last() + slack) {
        return Optional.of(
            "The original's run leaves the partition: "
                + open.names.get(axis.coordinate)
                + " reaches "
                + Words.number(below ? seen.min() : seen.max())
                + ", but its cells run from "
                + Words.number(axis.edges.get(0))
                + " to "
                + Words.number(axis.last())
                + ".");
      }
    }
    return Optional.empty();
  }

  /** The boxes that some axes span, with the last axis running fastest. */
  static List<Polyhedron> cells(List<Axis> axes) {
    int count = axes.stream().mapToInt(axis -> axis.edges.size() - 1).reduce(1, (a, b) -> a * b);
    List<Polyhedron> cells = new ArrayList<>();
    for (int index = 0; index < count; index++) {
      double[] min = new double[axes.size()];
      double[] max = new double[axes.size()];
      for (int a = axes.size() - 1, equilibrium = index; a >= 0; a--) {
        List<Double> edges = axes.get(a).edges;
        min[a] = edges.get(equilibrium % (edges.size() - 1));
        max[a] = edges.get(equilibrium % (edges.size() - 1) + 1);
        equilibrium /= edges.size() - 1;
      }
      cells.add(Polyhedron.box(min, max));
    }
    return cells;
  }
}
