package dev.saltus.engine.pwa.approximation;

import dev.saltus.engine.linalg.Dense;
import dev.saltus.engine.linearization.ReferenceRun;
import dev.saltus.engine.linearization.RunComparison;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.pwa.AffineMap;
import dev.saltus.engine.pwa.Polyhedron;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.simulation.Run;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.hipparchus.linear.RealMatrix;

/**
 * How much each cell adds to an approximation's errors, to first order: the pieces' defects along
 * its run, weighted by the adjoint of each error that is too large (dual-weighted residuals).
 */
final class DualWeightedResiduals {
  private static final int SAMPLES = 500;

  /**
   * The plant's laws at one point of the run, and how a change of state carries on to the next
   * sample.
   */
  static final class Sample {
    final double[] along;

    /** The place in the run at which it ends. */
    private final int next;

    private final double duration;
    private final int combination;
    private final double[] point;
    private final AffineMap laws;
    private final RealMatrix transition;
    private final List<double[]> adjoints = new ArrayList<>();

    private Sample(
        CellLinearizer pieces, double[] frame, int next, double duration, Budget budget) {
      this.next = next;
      this.duration = duration;
      this.along = pieces.within(frame);
      this.combination = pieces.combinations.indexOf(frame);
      this.point = pieces.open.point(frame);
      this.laws = pieces.linearizer.roughlyAt(frame, budget);
      Plant plant = pieces.open.plant;
      this.transition =
          plant.isDiscrete()
              ? laws.stateMatrix().power((int) Math.rint(duration / plant.samplePeriod()))
              : laws.discretized(duration, budget).stateMatrix();
    }
  }

  /** How one row of a piece's laws differs from the plant's at a sample. */
  private interface Difference {
    double of(Sample sample, AffineMap piece, int row);
  }

  private final CellLinearizer pieces;
  private final ReferenceRun reference;
  private final Budget budget;

  DualWeightedResiduals(CellLinearizer pieces, ReferenceRun reference, Budget budget) {
    this.pieces = pieces;
    this.reference = reference;
    this.budget = budget;
    int size = pieces.open.slots.length;
    pieces.open.compiler.limits().checkDoubles("the refinement", 3.0 * SAMPLES * size * size);
  }

  private List<Sample> samplesOf(Run run) {
    double[] times = run.trajectory().times();
    int[] chosen = ReferenceRun.spread(times.length, SAMPLES);
    double[] frame = pieces.open.startFrame();
    List<Sample> samples = new ArrayList<>();
    for (int k = 0; k + 1 < chosen.length; k++) {
      reference.load(run, chosen[k], frame);
      double duration = times[chosen[k + 1]] - times[chosen[k]];
      try {
        samples.add(new Sample(pieces, frame, chosen[k + 1], duration, budget));
      } catch (NumericalFailure noSlope) {
        noSlope.rethrowIfOutOfTime();
      }
    }
    return samples;
  }

  /** Samples a run, for the states that are over their targets, or for the worst if none is. */
  List<Sample> sample(RunComparison comparison, double[] targets) {
    List<Sample> samples = samplesOf(comparison.run());
    double threshold = Math.min(1, ErrorRefiner.excess(comparison.errors(), targets));
    for (int i = 0; i < targets.length; i++) {
      double excess = comparison.errors().get(i).peak() / targets[i];
      if (excess > 0 && excess >= threshold) {
        addAdjoint(samples, comparison, i, excess / targets[i]);
      }
    }
    return samples;
  }

  /** It is that of a soft maximum, since mending one peak alone tends to raise the next. */
  private void addAdjoint(
      List<Sample> samples, RunComparison comparison, int state, double weight) {
    double[] own = comparison.run().trajectory().values(state);
    double[] exact = comparison.original().values(state);
    double peak = comparison.errors().get(state).peak();
    double[] shares =
        samples.stream()
            .mapToDouble(s -> Math.pow((own[s.next] - exact[s.next]) / peak, 4))
            .toArray();
    double total = Arrays.stream(shares).sum();
    double[] adjoint = new double[pieces.open.states];
    for (int k = samples.size() - 1; k >= 0; k--) {
      adjoint[state] += weight * shares[k] / total;
      samples.get(k).adjoints.add(adjoint);
      adjoint = samples.get(k).transition.preMultiply(adjoint);
    }
  }

  /** The weighted defects of a cell's pieces at some samples. */
  double of(Polyhedron cell, List<Sample> within) {
    return weighted(
        cell,
        within,
        (sample, laws, i) -> laws.apply(i, sample.point) - sample.laws.apply(i, sample.point));
  }

  private double weighted(Polyhedron cell, List<Sample> within, Difference difference) {
    double sum = 0;
    double[] defect = new double[pieces.open.states];
    for (Sample sample : within) {
      if (!sample.adjoints.isEmpty()) {
        AffineMap laws = pieces.laws(cell, sample.combination, sample.along);
        Arrays.setAll(defect, i -> difference.of(sample, laws, i));
        for (double[] adjoint : sample.adjoints) {
          double share = sample.duration * Math.abs(Dense.dot(adjoint, 0, defect, defect.length));
          sum += Double.isFinite(share) ? share : 0;
        }
      }
    }
    return sum;
  }

  /**
   * How much the slope along an axis differs between a cell's pieces and some samples, times the
   * cell's width. It shows an axis whose halving helps only together with another's.
   */
  double bend(Polyhedron cell, int axis, List<Sample> within) {
    int column = pieces.axes.get(axis).coordinate;
    double sum =
        weighted(
            cell,
            within,
            (sample, laws, i) -> laws.entry(i, column) - sample.laws.entry(i, column));
    return sum * (cell.max[axis] - cell.min[axis]);
  }
}
