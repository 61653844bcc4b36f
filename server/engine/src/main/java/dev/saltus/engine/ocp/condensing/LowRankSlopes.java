package dev.saltus.engine.ocp.condensing;

import dev.saltus.engine.linalg.Dense;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The slopes of the plant's states by all decisions so far, as a few directions and each decision's
 * coordinates along those. A plant forgets the detail of old inputs, as a rod does by diffusion, so
 * the directions stay few however long the horizon is. Gram-Schmidt with pivoting finds them.
 */
final class LowRankSlopes {
  final List<double[]> directions = new ArrayList<>();

  /** By direction, and then by decision. */
  final List<double[]> coordinates = new ArrayList<>();

  private final double tolerance;

  /** By state: the most that a decision of its typical size has moved it, or its own size. */
  private final double[] stateSizes;

  /** The same, but with the moves of the first half of the horizon only. */
  private final double[] earlySizes;

  /** By decision: the greatest length that its slopes have had. */
  private final double[] peaks;

  /** What is dropped of a decision's slopes is at most this share of their greatest length. */
  LowRankSlopes(int states, int decisions, double tolerance) {
    this.tolerance = tolerance;
    stateSizes = new double[states];
    earlySizes = new double[states];
    peaks = new double[decisions];
  }

  /** Marks the middle of the horizon. */
  void passMiddle() {
    System.arraycopy(stateSizes, 0, earlySizes, 0, earlySizes.length);
  }

  /**
   * By what factor the decisions could move some state further than they could early on, and than
   * it went.
   */
  double lateGrowth() {
    return IntStream.range(0, stateSizes.length)
        .mapToDouble(i -> stateSizes[i] / earlySizes[i])
        .max()
        .orElse(1);
  }

  void reset() {
    Arrays.fill(stateSizes, 0);
    Arrays.fill(peaks, 0);
  }

  /**
   * Factors the slopes at a node, and spoils them.
   *
   * @param slopes by decision, and then by state; only the first so many are not zero
   */
  void factor(double[][] slopes, int used, double[] states, double[] decisionSizes) {
    directions.clear();
    coordinates.clear();
    double[] lengths = scale(slopes, used, states, decisionSizes);
    while (directions.size() < states.length) {
      int pivot = -1;
      double most = tolerance;
      for (int j = 0; j < used; j++) {
        if (lengths[j] > most * peaks[j]) {
          pivot = j;
          most = lengths[j] / peaks[j];
        }
      }
      if (pivot < 0) {
        return;
      }
      takeOut(pivot, slopes, lengths);
    }
  }

  /** Takes the units out of the states, and gives each decision's length. */
  private double[] scale(double[][] slopes, int used, double[] states, double[] decisionSizes) {
    for (int i = 0; i < states.length; i++) {
      double size = Math.max(1e-100, Math.max(stateSizes[i], Math.abs(states[i])));
      for (int j = 0; j < used; j++) {
        size = Math.max(size, Math.abs(slopes[j][i]) * decisionSizes[j]);
      }
      stateSizes[i] = size;
      earlySizes[i] = Math.max(earlySizes[i], Math.abs(states[i]));
      for (int j = 0; j < used; j++) {
        slopes[j][i] /= size;
      }
    }
    double[] lengths = new double[used];
    for (int j = 0; j < used; j++) {
      lengths[j] = Dense.norm(slopes[j], 0, states.length);
      peaks[j] = Math.max(peaks[j], lengths[j]);
    }
    return lengths;
  }

  private void takeOut(int pivot, double[][] slopes, double[] lengths) {
    int states = stateSizes.length;
    double length = lengths[pivot];
    double[] unit = Arrays.stream(slopes[pivot]).map(slope -> slope / length).toArray();
    double[] along = new double[peaks.length];
    for (int j = 0; j < lengths.length; j++) {
      if (lengths[j] > 0) {
        along[j] = Dense.dot(slopes[j], 0, unit, states);
        Dense.addScaled(-along[j], unit, 0, slopes[j], states);
        lengths[j] = j == pivot ? 0 : Dense.norm(slopes[j], 0, states);
      }
    }
    Arrays.setAll(unit, i -> unit[i] * stateSizes[i]);
    directions.add(unit);
    coordinates.add(along);
  }
}
