package dev.saltus.engine.nlp;

import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.staged.Iterate;
import dev.saltus.engine.staged.Multipliers;
import dev.saltus.engine.staged.Scales;
import dev.saltus.engine.staged.Stage;
import dev.saltus.engine.staged.StageLayout;
import dev.saltus.engine.staged.StageModel;
import dev.saltus.engine.staged.StagedProgram;
import dev.saltus.engine.staged.StagedProgram.Order;
import java.util.Arrays;

/**
 * The Hessian of the Lagrangian, by differences of its exact gradient. Each stage depends only on
 * its own few variables, so the cost is that many evaluations of the program, and all that the
 * gradient knows about moving switches carries over.
 */
final class DifferencedHessian {
  /** A shift that changes the gradient by this share of itself spans a kink. */
  private static final double KINK = 1e-3;

  /** A stage bends sharply where its curvature is this many times its share of the objective. */
  private static final double SHARP = 30;

  private static final double LEAST_SHIFT = 1e-6;

  final double[][] hessians;

  private final StagedProgram program;
  private final StageLayout layout;
  private final Scales scales;
  private final StageModel[] probes;
  private final double[][] shifted;
  private final Branch[] branches;

  DifferencedHessian(StagedProgram program, StageLayout layout, Scales scales) {
    this.program = program;
    this.layout = layout;
    this.scales = scales;
    hessians = layout.arrays(k -> layout.stages[k].size * layout.stages[k].size);
    probes = new StageModel[layout.count];
    Arrays.setAll(probes, k -> new StageModel(layout.stages[k], layout.nextStates(k)));
    shifted = layout.perVariable();
    branches = new Branch[layout.branches()];
    Arrays.setAll(branches, b -> new Branch());
  }

  void update(Iterate point, Multipliers multipliers, Budget budget) {
    layout.sweep(
        program.threads(),
        (branch, k) -> {
          branches[branch].update(point, multipliers, k);
          return !budget.isSpent();
        });
  }

  /** Differences the stages of one branch, with scratch space of its own. */
  private final class Branch {
    private final double[] center = new double[layout.largest];
    private final double[] column = new double[layout.largest];
    private final double[] otherColumn = new double[layout.largest];
    private final boolean[] known = new boolean[layout.largest];
    private final double[] factors = new double[layout.largest * layout.largest];

    void update(Iterate point, Multipliers multipliers, int k) {
      double relativeShift = program.differenceStep();

      Stage stage = layout.stages[k];
      if ((stage.hasLinearCost && multipliers.areZero(k))
          || (program.offersRoughSlopes() && !probe(point, multipliers, k, point.z[k]))) {
        Arrays.fill(hessians[k], 0);
        return;
      }
      StageModel own = program.offersRoughSlopes() ? probes[k] : point.models[k];
      own.lagrangianGradient(multipliers.ofNextStates(k), multipliers.bounds[k], center);
      double suspect =
          KINK
              / relativeShift
              * Math.max(scales.steepest(center, 0, k), scales.objective / layout.count);
      for (int j = 0; j < stage.size; j++) {
        boolean fixed = stage.isInput(j) && stage.lower[j] == stage.upper[j];
        known[j] = !fixed && !stage.linear[j];
        if (known[j]) {
          double shift = relativeShift * scales.of[k][j];
          shift = point.z[k][j] + shift > stage.upper[j] ? -shift : shift;
          double size = difference(point, multipliers, k, j, shift, column);
          double[] chosen = column;
          if (size > suspect && stage.excess(j, point.z[k][j] - shift) == 0) {
            double other = difference(point, multipliers, k, j, -shift, otherColumn);
            chosen = other < size ? otherColumn : column;
            size = Math.min(size, other);
          }
          known[j] = size < Double.POSITIVE_INFINITY;
          System.arraycopy(chosen, 0, hessians[k], j * stage.size, stage.size);
        }
      }
      symmetrize(hessians[k], stage.size);
      if (stage.hasTips) {
        convexifyIfSharp(k);
      }
    }

    /** Writes one column and returns its scaled size, which is infinite if it cannot be had. */
    private double difference(
        Iterate point, Multipliers multipliers, int k, int j, double shift, double[] result) {
      double[] z = shifted[k];
      System.arraycopy(point.z[k], 0, z, 0, z.length);
      z[j] += shift;
      if (!probe(point, multipliers, k, z)
          || probes[k].mode != point.models[k].mode
          || probes[k].events != point.models[k].events) {
        return Double.POSITIVE_INFINITY;
      }
      probes[k].lagrangianGradient(multipliers.ofNextStates(k), multipliers.bounds[k], result);
      for (int i = 0; i < z.length; i++) {
        result[i] = (result[i] - center[i]) / (z[j] - point.z[k][j]);
      }
      return scales.steepest(result, 0, k) * scales.of[k][j];
    }

    private boolean probe(Iterate point, Multipliers multipliers, int k, double[] z) {
      try {
        program.evaluateRoughly(k, z, point.mode(k), multipliers.bounds[k], probes[k]);
        return probes[k].isFinite(Order.SLOPES);
      } catch (NumericalFailure outsideTheDomain) {
        return false;
      }
    }

    /**
     * Beside a tip the curvature is huge in some directions and zero in others, so its error alone
     * makes it indefinite. That is mended in its own stage, since damping would hold all stages
     * back.
     */
    private void convexifyIfSharp(int k) {
      double[] hessian = hessians[k];
      double[] scale = scales.of[k];
      int size = layout.stages[k].size;
      double sharpest = 0;
      for (int j = 0; j < size; j++) {
        sharpest = Math.max(sharpest, hessian[j * size + j] * scale[j] * scale[j]);
      }
      if (sharpest <= SHARP * scales.objective / layout.count) {
        return;
      }
      double shift = LEAST_SHIFT * sharpest;
      while (shift < sharpest && !isConvex(hessian, scale, size, shift)) {
        shift *= 4;
      }
      for (int j = 0; j < size && shift > LEAST_SHIFT * sharpest; j++) {
        hessian[j * size + j] += known[j] ? shift / (scale[j] * scale[j]) : 0;
      }
    }

    /** Whether Gaussian elimination of the scaled and shifted matrix meets only positive pivots. */
    private boolean isConvex(double[] hessian, double[] scale, int size, double shift) {
      for (int i = 0; i < size; i++) {
        for (int j = 0; j <= i; j++) {
          double entry = hessian[i * size + j] * scale[i] * scale[j] + (i == j ? shift : 0);
          for (int p = 0; p < j; p++) {
            entry -= factors[i * size + p] * factors[j * size + p] / factors[p * size + p];
          }
          factors[i * size + j] = entry;
        }
        if (!(factors[i * size + i] > 0)) {
          return false;
        }
      }
      return true;
    }

    /** Where the two estimates of an entry disagree, the larger one has met a kink. */
    private void symmetrize(double[] hessian, int size) {
      for (int i = 0; i < size; i++) {
        for (int j = 0; j <= i; j++) {
          double a = hessian[i * size + j];
          double b = hessian[j * size + i];
          double smaller = Math.abs(a) < Math.abs(b) ? a : b;
          double entry = Math.abs(a - b) <= Math.abs(smaller) ? (a + b) / 2 : smaller;
          hessian[i * size + j] = hessian[j * size + i] = known[i] && known[j] ? entry : 0;
        }
      }
    }
  }
}
