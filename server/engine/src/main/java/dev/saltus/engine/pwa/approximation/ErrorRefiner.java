package dev.saltus.engine.pwa.approximation;

import dev.saltus.engine.linearization.RunComparison;
import dev.saltus.engine.pwa.PiecewiseAffine;
import dev.saltus.engine.pwa.Polyhedron;
import dev.saltus.engine.pwa.approximation.DualWeightedResiduals.Sample;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination.Reason;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Halves cells until the approximation follows the original's run closely enough. Each round
 * simulates it, and then makes the splits that remove most of the weighted defects.
 */
final class ErrorRefiner {
  /** A round adds this share of the cells, and at least one. */
  private static final double GROWTH = 0.1;

  /** The share of a cell's defects that a split must remove to be chosen for that alone. */
  private static final double FAIR_GAIN = 0.2;

  /** It gives up once the cells have grown by this factor, and some, without a tenth less error. */
  private static final int PATIENCE = 4;

  private static final int LEAST_PATIENCE = 64;

  /** A partition, and how it did. */
  record Trial(List<Polyhedron> cells, PiecewiseAffine dynamics, RunComparison comparison) {}

  /** The best trial, and why no better one was sought. */
  record Outcome(Trial best, Reason reason) {}

  private record Split(Polyhedron cell, List<Polyhedron> halves, double gain) {}

  private final CellLinearizer pieces;
  private final DualWeightedResiduals weightedResiduals;
  private final double[] targets;
  private final Function<List<Polyhedron>, Trial> attempt;

  /** Takes a target for each state, infinite where there is none. */
  ErrorRefiner(
      CellLinearizer pieces,
      DualWeightedResiduals weightedResiduals,
      double[] targets,
      Function<List<Polyhedron>, Trial> attempt) {
    this.pieces = pieces;
    this.weightedResiduals = weightedResiduals;
    this.targets = targets;
    this.attempt = attempt;
  }

  /** The greatest ratio of an error to its target. */
  static double excess(List<RunComparison.StateError> errors, double[] targets) {
    return IntStream.range(0, targets.length)
        .mapToDouble(i -> errors.get(i).peak() / targets[i])
        .max()
        .orElse(0);
  }

  private double excess(Trial trial) {
    RunComparison comparison = trial.comparison;
    return comparison.termination().usable()
        ? excess(comparison.errors(), targets)
        : Double.POSITIVE_INFINITY;
  }

  Outcome refine(List<Polyhedron> boxes, int maxPieces) {
    List<Polyhedron> cells = new ArrayList<>(boxes);
    Trial trial = attempt.apply(boxes);
    Trial best = trial;
    Trial lastProgress = trial;
    try {
      while (excess(best) > 1) {
        if (cells.size() > Math.max(LEAST_PATIENCE, PATIENCE * lastProgress.cells.size())) {
          return new Outcome(best, Reason.STALLED);
        }
        List<Split> splits = bestSplits(cells, weightedResiduals.sample(trial.comparison, targets));
        if (splits.isEmpty()) {
          return new Outcome(best, Reason.STALLED);
        }
        if (!apply(splits, cells, maxPieces - trial.dynamics.pieces().size())) {
          return new Outcome(best, Reason.ITERATION_LIMIT);
        }
        trial = attempt.apply(List.copyOf(cells));
        best =
            excess(trial) < excess(best) || !best.comparison.termination().usable() ? trial : best;
        lastProgress = excess(trial) < 0.9 * excess(lastProgress) ? trial : lastProgress;
      }
      return new Outcome(best, Reason.CONVERGED);
    } catch (NumericalFailure late) {
      return new Outcome(best, late.termination().reason());
    }
  }

  private static List<Sample> within(Polyhedron cell, List<Sample> samples) {
    return samples.stream().filter(sample -> cell.boxHolds(sample.along)).toList();
  }

  private List<Split> bestSplits(List<Polyhedron> cells, List<Sample> samples) {
    return cells.stream()
        .flatMap(cell -> bestSplit(cell, within(cell, samples)).stream())
        .sorted(Comparator.comparingDouble(Split::gain).reversed())
        .limit(1 + (long) (GROWTH * cells.size()))
        .toList();
  }

  /** The split that gains most; or where none gains much by itself, that of the most bent axis. */
  private Optional<Split> bestSplit(Polyhedron cell, List<Sample> samples) {
    double whole = weightedResiduals.of(cell, samples);
    Split greedy = null;
    Split fallback = null;
    double mostBend = 0;
    for (int axis = 0; axis < pieces.axes.size() && whole > 0; axis++) {
      List<Polyhedron> halves = pieces.halves(cell, axis);
      double bend = halves.isEmpty() ? 0 : weightedResiduals.bend(cell, axis, samples);
      if (bend > mostBend) {
        mostBend = bend;
        fallback = new Split(cell, halves, FAIR_GAIN * whole);
      }
      double gain = bend == 0 ? 0 : whole - remaining(halves, samples);
      if (gain > (greedy == null ? FAIR_GAIN * whole : greedy.gain)) {
        greedy = new Split(cell, halves, gain);
      }
    }
    return Optional.ofNullable(greedy != null ? greedy : fallback);
  }

  private double remaining(List<Polyhedron> halves, List<Sample> samples) {
    double sum =
        halves.stream()
            .mapToDouble(half -> weightedResiduals.of(half, within(half, samples)))
            .sum();
    halves.forEach(pieces::forget);
    return sum;
  }

  /** Makes the splits that there is room for, and says whether there was any. */
  private boolean apply(List<Split> splits, List<Polyhedron> cells, int room) {
    int before = cells.size();
    int left = room;
    for (Split split : splits) {
      int added = split.halves.stream().mapToInt(pieces::count).sum() - pieces.count(split.cell);
      if (added <= left) {
        left -= added;
        int place = cells.indexOf(split.cell);
        cells.remove(place);
        cells.addAll(place, split.halves);
        pieces.forget(split.cell);
      }
    }
    return cells.size() > before;
  }
}
