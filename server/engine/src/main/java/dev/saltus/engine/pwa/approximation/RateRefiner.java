package dev.saltus.engine.pwa.approximation;

import dev.saltus.engine.pwa.AffineMap;
import dev.saltus.engine.pwa.Polyhedron;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Termination.Reason;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Halves cells until the pieces' laws are near enough to the plant's at each cell's corners and the
 * middles of its sides, in every combination. The worst cell goes first.
 */
final class RateRefiner {
  /** With more axes than this, a fixed sample of the corners stands for all. */
  private static final int MOST_CORNER_AXES = 6;

  /** Probes stay just inside, where a switch on the cell's face is on the cell's side. */
  private static final double INSET = 1e-7;

  /** A cell's greatest error in each state, and its worst and mean square relative to targets. */
  private record Rating(Polyhedron cell, List<Double> errors, double worst, double meanSquare) {}

  /** The cells, and why there are no more. */
  record Outcome(List<Polyhedron> cells, Reason reason) {}

  private final CellLinearizer pieces;
  private final double[] targets;
  private final Budget budget;
  private final List<double[]> probes = new ArrayList<>();
  private final PriorityQueue<Rating> ratings =
      new PriorityQueue<>(Comparator.comparingDouble(Rating::worst).reversed());

  /** Takes a target for each state, infinite where there is none. */
  RateRefiner(CellLinearizer pieces, double[] targets, Budget budget) {
    this.pieces = pieces;
    this.targets = targets;
    this.budget = budget;
    int axes = pieces.axes.size();
    SplittableRandom random = new SplittableRandom(1);
    for (int corner = 0; corner < 1 << Math.min(axes, MOST_CORNER_AXES); corner++) {
      int bits = corner;
      probes.add(
          IntStream.range(0, axes)
              .mapToDouble(a -> a < MOST_CORNER_AXES ? (bits >> a) & 1 : random.nextInt(2))
              .toArray());
    }
    for (int side = 0; side < 2 * axes; side++) {
      int chosen = side;
      probes.add(
          IntStream.range(0, axes).mapToDouble(a -> a == chosen / 2 ? chosen % 2 : 0.5).toArray());
    }
  }

  Outcome refine(List<Polyhedron> cells, int maxPieces) {
    cells.forEach(cell -> ratings.add(rate(cell)));
    int count = cells.stream().mapToInt(pieces::count).sum();
    while (ratings.element().worst > 1) {
      Polyhedron cell = ratings.element().cell;
      List<Rating> halves = bestHalves(cell);
      if (halves.isEmpty()) {
        return outcome(Reason.STALLED);
      }
      count += halves.stream().mapToInt(half -> pieces.count(half.cell)).sum() - pieces.count(cell);
      if (count > maxPieces) {
        return outcome(Reason.ITERATION_LIMIT);
      }
      pieces.forget(ratings.remove().cell);
      ratings.addAll(halves);
    }
    return outcome(Reason.CONVERGED);
  }

  private Outcome outcome(Reason reason) {
    return new Outcome(
        ratings.stream().map(Rating::cell).sorted(Polyhedron.BY_LOWER_CORNER).toList(), reason);
  }

  private List<Rating> bestHalves(Polyhedron cell) {
    List<List<Rating>> splits =
        IntStream.range(0, pieces.axes.size())
            .mapToObj(axis -> pieces.halves(cell, axis).stream().map(this::rate).toList())
            .filter(halves -> !halves.isEmpty())
            .sorted(Comparator.comparingDouble(h -> h.get(0).meanSquare + h.get(1).meanSquare))
            .toList();
    splits.stream().skip(1).flatMap(List::stream).forEach(half -> pieces.forget(half.cell));
    return splits.isEmpty() ? List.of() : splits.get(0);
  }

  /** Each state's greatest error over some cells. */
  double[] errors(List<Polyhedron> cells) {
    double[] errors = new double[targets.length];
    for (Polyhedron cell : cells) {
      List<Double> own = rate(cell).errors;
      Arrays.setAll(errors, i -> Math.max(errors[i], own.get(i)));
    }
    return errors;
  }

  private Rating rate(Polyhedron cell) {
    double[] errors = new double[targets.length];
    double worst = 0;
    double squares = 0;
    for (int c = 0; c < pieces.combinations.count(); c++) {
      budget.checkpoint();
      for (double[] probe : probes) {
        double[] along = new double[probe.length];
        Arrays.setAll(
            along,
            a -> cell.min[a] + (INSET + (1 - 2 * INSET) * probe[a]) * (cell.max[a] - cell.min[a]));
        double[] frame = pieces.frame(c, along);
        AffineMap laws = pieces.laws(cell, c, along);
        double[] exact = pieces.linearizer.values(frame, budget);
        double[] point = pieces.open.point(frame);
        for (int i = 0; i < targets.length; i++) {
          // Where the plant has no value, there is nothing to be near to.
          double error = Double.isFinite(exact[i]) ? Math.abs(laws.apply(i, point) - exact[i]) : 0;
          errors[i] = Math.max(errors[i], error);
          worst = Math.max(worst, error / targets[i]);
          squares += Math.pow(error / targets[i], 2);
        }
      }
    }
    return new Rating(cell, Arrays.stream(errors).boxed().toList(), worst, squares / probes.size());
  }
}
