package dev.saltus.engine.fitting.leastsquares;

import java.util.Arrays;

/**
 * Goes on where the objective has a kink, as it has wherever a switch passes a row. The slopes from
 * both sides are blended, as in Wolfe's conjugate subgradients: the blend either leads along the
 * kink, or vanishes and shows that the point is a minimum.
 */
final class ConjugateSubgradients {
  /** Slopes are taken this many standard errors away. */
  private static final double REACH = 0.02;

  private static final int BLENDS = 30;

  private ConjugateSubgradients() {}

  /**
   * Moves to a better point if there is one near, under single shooting.
   *
   * @return NaN if it moved, or else the step that the blend asks for, in standard errors
   */
  static double escape(TrustRegion search) {
    FitStep step = search.wholeStep();
    BoxedQuadratic model = search.reduced();
    double variance = search.variance();
    double objective = search.objective();
    double predictedDecrease = step.predictedDecrease;
    for (int round = 0;
        round < 10 + 2 * step.values.length
            && predictedDecrease > TrustRegion.NEGLIGIBLE * variance;
        round++) {
      double share = Math.min(1, REACH * Math.sqrt(variance / predictedDecrease));
      double reached = search.tryStep(step, share);
      if (objective - reached > 0.5 * share * predictedDecrease) {
        goFurther(search, step, share, reached);
        return Double.NaN;
      }
      if (Double.isInfinite(reached)) {
        break;
      }
      predictedDecrease = blend(model, search.lastTried(), 1.0 / (round + 2), step);
    }
    return Math.sqrt(Math.max(0, predictedDecrease) / variance);
  }

  private static void goFurther(
      TrustRegion search, FitStep step, double firstShare, double firstReached) {
    double share = firstShare;
    double best = firstReached;
    while (share < 1) {
      double reached = search.tryStep(step, Math.min(1, 3 * share));
      if (!(reached < best)) {
        search.tryStep(step, share);
        break;
      }
      best = reached;
      share = Math.min(1, 3 * share);
    }
    search.accept();
  }

  /**
   * Takes a share of another point's curvature, and the convex combination of gradients that
   * predicts the least decrease. Gives that decrease.
   */
  private static double blend(BoxedQuadratic model, FitPoint beyond, double share, FitStep step) {
    for (double[] row : model.matrix) {
      Arrays.setAll(row, j -> (1 - share) * row[j]);
    }
    double[] other = beyond.addCurvature(share, model.matrix);
    double[] own = model.gradient.clone();
    double low = 0;
    double high = 1;
    for (int round = 0; round < BLENDS; round++) {
      double middle = (low + high) / 2;
      Arrays.setAll(model.gradient, j -> own[j] + middle * (other[j] - own[j]));
      step.predictedDecrease = model.solve(step.values);
      double rise = 0;
      for (int j = 0; j < own.length; j++) {
        rise -= step.values[j] * (other[j] - own[j]);
      }
      low = rise < 0 ? middle : low;
      high = rise < 0 ? high : middle;
    }
    return step.predictedDecrease;
  }
}
