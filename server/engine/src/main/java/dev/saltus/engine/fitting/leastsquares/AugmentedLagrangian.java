package dev.saltus.engine.fitting.leastsquares;

import dev.saltus.engine.fitting.problem.FitProgram;
import java.util.Arrays;

/**
 * Enforces continuity between the pieces of multiple shooting. Each gap adds {@code weight * (gap +
 * shift)^2} to the objective, where the shift is its multiplier over the weight.
 */
final class AugmentedLagrangian {
  /** A state that dies away keeps this share of its size from one weight to the next. */
  private static final double MEMORY = 0.5;

  /** A state smaller than this share of the largest may be rounding error. */
  private static final double LEAST_SHARE = 1e-9;

  /** The largest magnitude of each state at the nodes and the pieces' ends. */
  final double[] sizes;

  private final double[][] shifts;
  private double relativeWeight;

  /** The curvature of a piece's loss where a state moves by its size, on average. */
  private double curvature;

  AugmentedLagrangian(FitProgram program) {
    sizes = new double[program.states];
    shifts = program.newNodes();
  }

  /** Sets the penalty's weight as a multiple of the data's, and keeps the multipliers. */
  void setWeight(FitPoint point, double multiple) {
    double[] before = new double[sizes.length];
    Arrays.setAll(before, i -> relativeWeight > 0 ? weight(i) : 0);
    measure(point);
    relativeWeight = multiple;
    for (double[] updateMultipliers : shifts) {
      Arrays.setAll(updateMultipliers, i -> updateMultipliers[i] * before[i] / weight(i));
    }
  }

  private void measure(FitPoint point) {
    Arrays.setAll(sizes, i -> MEMORY * sizes[i]);
    for (int k = 0; k < point.models.length; k++) {
      for (int i = 0; i < point.models[k].end.length; i++) {
        sizes[i] =
            Math.max(
                sizes[i],
                Math.max(Math.abs(point.models[k].end[i]), Math.abs(point.nodes[k + 1][i])));
      }
    }
    double largest = Arrays.stream(sizes).max().orElse(0);
    Arrays.setAll(sizes, i -> largest > 1e-100 ? Math.max(sizes[i], LEAST_SHARE * largest) : 1);
    double signal = point.program.problem.signal();
    curvature = (signal > 0 ? signal * signal : 1) / point.models.length;
  }

  /** Hestenes and Powell's first-order update of the multipliers. */
  void updateMultipliers(FitPoint point) {
    for (int k = 0; k < shifts.length; k++) {
      for (int i = 0; i < point.models[k].end.length; i++) {
        shifts[k][i] += point.gap(k, i);
      }
    }
  }

  double weight(int state) {
    return relativeWeight * curvature / (sizes[state] * sizes[state]);
  }

  double shiftedGap(FitPoint point, int piece, int state) {
    return point.gap(piece, state) + shifts[piece][state];
  }

  double penalty(FitPoint point) {
    double penalty = 0;
    for (int k = 0; k < shifts.length; k++) {
      for (int i = 0; i < point.models[k].end.length; i++) {
        penalty += weight(i) * shiftedGap(point, k, i) * shiftedGap(point, k, i);
      }
    }
    return penalty;
  }

  /** The widest gap, over its state's size. */
  double violation(FitPoint point) {
    double widest = 0;
    for (int k = 0; k < shifts.length; k++) {
      for (int i = 0; i < point.models[k].end.length; i++) {
        widest = Math.max(widest, Math.abs(point.gap(k, i)) / sizes[i]);
      }
    }
    return widest;
  }
}
