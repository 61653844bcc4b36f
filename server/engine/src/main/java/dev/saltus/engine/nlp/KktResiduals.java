package dev.saltus.engine.nlp;

import dev.saltus.engine.qp.StagedQp;
import dev.saltus.engine.staged.Iterate;
import dev.saltus.engine.staged.Multipliers;
import dev.saltus.engine.staged.Scales;
import dev.saltus.engine.staged.Stage;
import dev.saltus.engine.staged.StageLayout;

/** How far an iterate is from the conditions of optimality, in the solver's own scales. */
final class KktResiduals {
  /** Scaled violations below this share of the tolerance count as none. */
  private static final double FEASIBLE_SHARE = 1e-2;

  double objective;

  /** The largest gap or broken bound, over its scale. */
  double violation;

  boolean feasible;

  /** The Lagrangian's gradient, over the {@link #gradientScale}. */
  double optimality;

  private final StageLayout layout;
  private final Scales scales;
  private final StagedQp qp;
  private final double[] scratch;

  KktResiduals(StageLayout layout, Scales scales, StagedQp qp) {
    this.layout = layout;
    this.scales = scales;
    this.qp = qp;
    scratch = new double[layout.largest];
  }

  void measure(Iterate point, Multipliers multipliers, double tolerance) {
    objective = point.objective();
    violation = 0;
    feasible = true;
    double gradient = 0;
    for (int k = 0; k < layout.count; k++) {
      Stage stage = layout.stages[k];
      for (int i = 0; i < multipliers.costates[k].length; i++) {
        violation = Math.max(violation, Math.abs(point.gap(k, i)) / scales.of[k + 1][i]);
      }
      for (int i = 0; i < stage.bounds(); i++) {
        double excess = point.excess(k, i);
        if (excess > 0 && !stage.isSoft(i)) {
          violation = Math.max(violation, excess / scales.of[k][i]);
          feasible &= excess <= Math.max(stage.tolerance[i], 1e-13 * scales.of[k][i]);
        }
      }
      point.models[k].lagrangianGradient(
          multipliers.ofNextStates(k), multipliers.bounds[k], scratch);
      for (int j = 0; j < stage.size; j++) {
        scratch[j] +=
            multipliers.bounds[k][j] - (j < stage.states ? multipliers.costates[k - 1][j] : 0);
      }
      gradient += scales.steepest(scratch, 0, k);
    }
    optimality = gradient / gradientScale();
    feasible &= violation <= FEASIBLE_SHARE * Math.min(tolerance, 1e-6);
  }

  /** The size of the terms that cancel in the Lagrangian's gradient. */
  double gradientScale() {
    double size = Math.max(scales.slope, 1e-3 * scales.objective);
    for (int k = 0; k < layout.count; k++) {
      for (int i = 0; i < layout.stages[k].bounds(); i++) {
        size = Math.max(size, Math.abs(qp.multipliers.bounds[k][i]) * scales.of[k][i]);
      }
    }
    return size;
  }
}
