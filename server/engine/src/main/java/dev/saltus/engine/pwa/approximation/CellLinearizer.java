package dev.saltus.engine.pwa.approximation;

import dev.saltus.engine.linearization.Discretization;
import dev.saltus.engine.linearization.FieldFaults;
import dev.saltus.engine.linearization.Linearizer;
import dev.saltus.engine.linearization.ModeAdmissibility;
import dev.saltus.engine.linearization.ModeCombinations;
import dev.saltus.engine.linearization.OpenPlant;
import dev.saltus.engine.pwa.AffineMap;
import dev.saltus.engine.pwa.Face;
import dev.saltus.engine.pwa.Guard;
import dev.saltus.engine.pwa.Guard.Range;
import dev.saltus.engine.pwa.PiecewiseAffine;
import dev.saltus.engine.pwa.PiecewiseAffine.Piece;
import dev.saltus.engine.pwa.Polyhedron;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.InvalidProblemException;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Linearises a plant in cells, and remembers what it has done. A workspace for one thread. */
final class CellLinearizer {
  /** A cell, or a part that switches cut from it, with the laws at its point. */
  private static final class Part {
    final List<Face> cuts;
    final AffineMap laws;
    @Nullable Piece piece;

    Part(List<Face> cuts, AffineMap laws) {
      this.cuts = cuts;
      this.laws = laws;
    }
  }

  private record Key(Polyhedron cell, int combination) {}

  final OpenPlant open;
  final List<Axis> axes;
  final ModeCombinations combinations;
  final Linearizer linearizer;

  private final LinearizationPoints linearizationPoints;
  private final OffAxisValues offAxis;
  private final SwitchPlanes planes;
  private final double period;
  private final int[] axisSlots;
  private final int[] keptColumns;
  private final double[] start;
  private final Budget budget;
  private final Map<Key, List<Part>> known = new HashMap<>();

  /**
   * Prepares to linearise.
   *
   * @param enumerated the discrete coordinates, each of whose values has pieces of its own
   */
  CellLinearizer(
      OpenPlant open,
      List<Axis> axes,
      int[] enumerated,
      LinearizationPoints linearizationPoints,
      OffAxisValues offAxis,
      double period,
      Budget budget) {
    this.open = open;
    this.axes = axes;
    this.combinations = new ModeCombinations(open, enumerated);
    this.linearizationPoints = linearizationPoints;
    this.offAxis = offAxis;
    this.period = period;
    this.budget = budget;
    this.axisSlots = axes.stream().mapToInt(axis -> open.slots[axis.coordinate]).toArray();
    this.planes = new SwitchPlanes(open, axisSlots);
    this.start = open.startFrame();
    int[] varying =
        IntStream.range(0, open.slots.length)
            .filter(j -> Arrays.binarySearch(enumerated, j) < 0)
            .toArray();
    this.linearizer = new Linearizer(open, open.plant.laws(), open::label, varying);
    this.keptColumns =
        IntStream.concat(IntStream.range(0, open.states), IntStream.of(varying))
            .distinct()
            .toArray();
  }

  /** The frame of a combination at some values along the axes. */
  double[] frame(int combination, double[] along) {
    double[] frame = start.clone();
    combinations.load(combination, frame);
    for (int a = 0; a < along.length; a++) {
      frame[axisSlots[a]] = along[a];
    }
    offAxis.complete(frame);
    return frame;
  }

  /** A frame's values along the axes, brought just within the partition. */
  double[] within(double[] frame) {
    double[] along = new double[axes.size()];
    for (int a = 0; a < along.length; a++) {
      Axis axis = axes.get(a);
      along[a] =
          Math.max(Math.nextUp(axis.edges.get(0)), Math.min(axis.last(), frame[axisSlots[a]]));
    }
    return along;
  }

  /** The laws, in the plant's own kind of time, of the piece that holds at a place in a cell. */
  AffineMap laws(Polyhedron cell, int combination, double[] along) {
    List<Part> parts = parts(cell, combination);
    return parts.stream()
        .filter(part -> part.cuts.stream().allMatch(cut -> cut.excess(along) <= 0))
        .findFirst()
        .orElse(parts.get(0))
        .laws;
  }

  /** How many pieces a cell has. */
  int count(Polyhedron cell) {
    return IntStream.range(0, (int) combinations.count()).map(c -> parts(cell, c).size()).sum();
  }

  /** Drops what is known of a cell that has no further use. */
  void forget(Polyhedron cell) {
    for (int c = 0; c < combinations.count(); c++) {
      known.remove(new Key(cell, c));
    }
  }

  private List<Part> parts(Polyhedron cell, int combination) {
    List<Part> parts = known.get(new Key(cell, combination));
    if (parts == null) {
      parts = new ArrayList<>(1);
      divide(cell, List.of(), combination, parts);
      known.put(new Key(cell, combination), parts);
      if (known.size() % 64 == 1) {
        checkMemory(known.size());
      }
    }
    return parts;
  }

  /** Each piece is held as laws, as a sampled map and as a message, beside its guard. */
  void checkMemory(double pieces) {
    double numbers = open.states * (open.slots.length + 8.0);
    open.compiler.limits().checkDoubles("the affine pieces", pieces * (4 * numbers + 250));
  }

  private void divide(Polyhedron shape, List<Face> cuts, int combination, List<Part> parts) {
    budget.checkpoint();
    if (parts.size() > PiecewiseAffine.MOST_PIECES) {
      throw tooMany(open, "more, once the switches divide its cells");
    }
    double[] frame = frame(combination, linearizationPoints.in(shape, axes));
    try {
      linearizer.makeConsistent(frame, budget);
      Optional<Face> plane = planes.through(shape, frame);
      if (plane.isEmpty()) {
        parts.add(new Part(cuts, linearizer.at(frame, budget)));
        return;
      }
      for (Face side : List.of(plane.get(), plane.get().flipped())) {
        divide(
            shape.cut(side),
            Stream.concat(cuts.stream(), Stream.of(side)).toList(),
            combination,
            parts);
      }
    } catch (NumericalFailure failure) {
      failure.rethrowIfOutOfTime();
      throw new InvalidProblemException(
          open.field(axes.isEmpty() ? "at" : "partition"),
          "in the piece " + describe(frame) + ": " + failure.termination().detail());
    }
  }

  static InvalidProblemException tooMany(OpenPlant open, String count) {
    return new InvalidProblemException(
        open.field("partition"),
        "a partition may have at most 100,000 pieces, but this has " + count);
  }

  private String describe(double[] frame) {
    String mode = open.plant.modeName(ModeAdmissibility.of(frame));
    return (mode.isEmpty() ? "" : "of mode " + Words.quote(mode) + " ")
        + "at "
        + open.describe(frame);
  }

  /** The pieces of some cells, for each combination in turn. */
  PiecewiseAffine assemble(List<Polyhedron> cells) {
    List<Piece> pieces = new ArrayList<>();
    double[] frame = start.clone();
    for (int c = 0; c < combinations.count(); c++) {
      combinations.load(c, frame);
      String mode = open.plant.modeName(ModeAdmissibility.of(frame));
      Map<String, Double> when = combinations.values(frame);
      for (Polyhedron cell : cells) {
        for (Part part : parts(cell, c)) {
          if (part.piece == null) {
            part.piece = new Piece(guard(mode, when, cell, part.cuts), sampled(part.laws));
          }
          pieces.add(part.piece);
        }
        if (pieces.size() > PiecewiseAffine.MOST_PIECES) {
          throw tooMany(open, "more, once the switches divide its cells");
        }
      }
    }
    List<String> inputs =
        IntStream.of(keptColumns).skip(open.states).mapToObj(open.names::get).toList();
    return new PiecewiseAffine(inputs, pieces, period);
  }

  private AffineMap sampled(AffineMap laws) {
    return FieldFaults.attributeTo(
        open.field("sample_period"),
        () -> Discretization.apply(open, laws.withColumns(keptColumns), period, budget));
  }

  private Guard guard(String mode, Map<String, Double> when, Polyhedron cell, List<Face> cuts) {
    Polyhedron box = cell;
    List<Guard.HalfSpace> halfSpaces = new ArrayList<>();
    for (Face cut : cuts) {
      if (cut.axis >= 0) {
        box = box.cut(cut);
        continue;
      }
      Map<String, Double> coefficients = new LinkedHashMap<>();
      for (int a = 0; a < axes.size(); a++) {
        if (cut.normal[a] != 0) {
          coefficients.put(name(a), cut.normal[a]);
        }
      }
      halfSpaces.add(new Guard.HalfSpace(coefficients, cut.limit));
    }
    Map<String, Range> ranges = new LinkedHashMap<>();
    for (int a = 0; a < axes.size(); a++) {
      ranges.put(name(a), new Range(box.min[a], box.max[a]));
    }
    return new Guard(mode, when, ranges, halfSpaces);
  }

  String name(int axis) {
    return open.names.get(axes.get(axis).coordinate);
  }

  /** The two halves of a cell along an axis, unless it is too narrow. */
  List<Polyhedron> halves(Polyhedron cell, int axis) {
    double half = axes.get(axis).half(cell.min[axis], cell.max[axis]);
    Face face = Face.along(axes.size(), axis, 1, half);
    return Axis.isWide(cell.min[axis], half) && Axis.isWide(half, cell.max[axis])
        ? List.of(cell.cut(face), cell.cut(face.flipped()))
        : List.of();
  }

  List<String> warnings() {
    return Stream.concat(
            planes.unfollowed.stream()
                .map(
                    surface ->
                        "The equations switch where "
                            + surface
                            + ", which is not a plane in variables that have axes. Each piece keeps the side that its point is on."),
            linearizer.warnings.stream())
        .limit(10)
        .toList();
  }
}
