package dev.saltus.engine.nlp;

import dev.saltus.engine.qp.Sides;
import dev.saltus.engine.qp.StagedQp;
import dev.saltus.engine.staged.Iterate;
import dev.saltus.engine.staged.Scales;
import dev.saltus.engine.staged.Stage;
import dev.saltus.engine.staged.StageLayout;

/**
 * The exact penalty function that judges steps: the objective plus each gap and each broken bound
 * times a weight of its own, which follows its multiplier as in Powell's method.
 */
final class MeritFunction {
  /** A weight is this much above its multiplier, so that feasibility alone is progress. */
  private static final double MARGIN = 1.5;

  /** No weight is below this share of the stage's largest. */
  private static final double LEAST_SHARE = 1e-2;

  /**
   * Weights fall fast at first, to forget a wild start, and then ever slower, so as not to cycle.
   */
  private static final int NIMBLE_ADAPTATIONS = 20;

  private final StageLayout layout;
  private final Scales scales;
  private final StagedQp qp;
  private final double[][] gapWeights;
  private final double[][] boundWeights;
  private final double[] values;
  private int adaptations;

  MeritFunction(StageLayout layout, Scales scales, StagedQp qp) {
    this.layout = layout;
    this.scales = scales;
    this.qp = qp;
    gapWeights = layout.perGap();
    boundWeights = layout.perBound();
    values = new double[qp.sides.capacity()];
  }

  void reset() {
    adaptations = 0;
    StageLayout.clear(gapWeights);
    StageLayout.clear(boundWeights);
  }

  /** Sets the weights so that the subproblem's step leads downhill. */
  void adapt() {
    adaptations++;
    Sides sides = qp.sides;
    double floor = LEAST_SHARE * scales.objective / layout.count;
    for (int k = 0; k < layout.count; k++) {
      double[] costate = qp.multipliers.costates[k];
      double largest = floor;
      for (int i = 0; i < costate.length; i++) {
        largest = Math.max(largest, Math.abs(costate[i]) * scales.of[k + 1][i]);
      }
      for (int i = 0; i < costate.length; i++) {
        double least = LEAST_SHARE * largest / scales.of[k + 1][i];
        gapWeights[k][i] = follow(gapWeights[k][i], Math.max(least, Math.abs(costate[i])));
      }
      for (int s = sides.first[k]; s < sides.first[k + 1]; s++) {
        int index = sides.index[s];
        if (sides.elastic[s] && (s == sides.first[k] || sides.index[s - 1] != index)) {
          double scale = scales.of[k][index];
          double multiplier = Math.abs(qp.multipliers.bounds[k][index]);
          double weight =
              follow(boundWeights[k][index], Math.max(LEAST_SHARE * largest / scale, multiplier));
          boundWeights[k][index] = Math.min(weight, sides.most[s] * qp.unit / scale);
        }
      }
    }
  }

  double at(Iterate point) {
    Sides sides = qp.sides;
    double sum = 0;
    for (int k = 0; k < layout.count; k++) {
      sum += point.models[k].cost;
      for (int i = 0; i < gapWeights[k].length; i++) {
        sum += gapWeights[k][i] * Math.abs(point.gap(k, i));
      }
      for (int s = sides.first[k]; s < sides.first[k + 1]; s++) {
        sum += penalty(k, s, sides.factor[s] * (point.value(k, sides.index[s]) - sides.limit[s]));
      }
    }
    return sum;
  }

  /** By how much the step lowers the merit of the linearised program. */
  double predictedDecrease() {
    Sides sides = qp.sides;
    qp.sideValues(values);
    double sum = -qp.slope();
    for (int k = 0; k < layout.count; k++) {
      for (int i = 0; i < gapWeights[k].length; i++) {
        sum += gapWeights[k][i] * Math.abs(qp.gaps[k][i]);
      }
      for (int s = sides.first[k]; s < sides.first[k + 1]; s++) {
        sum += penalty(k, s, sides.start[s]) - penalty(k, s, values[s]);
      }
    }
    return sum;
  }

  /**
   * The Lagrangian under the subproblem's multipliers. Unlike the merit it does not blame a step
   * for leaving a curved constraint. A side that does not bind counts as it does in the merit.
   */
  double lagrangian(Iterate point) {
    Sides sides = qp.sides;
    double sum = 0;
    for (int k = 0; k < layout.count; k++) {
      sum += point.models[k].cost;
      for (int i = 0; i < gapWeights[k].length; i++) {
        sum += qp.multipliers.costates[k][i] * point.gap(k, i);
      }
      for (int s = sides.first[k]; s < sides.first[k + 1]; s++) {
        int index = sides.index[s];
        double offset = point.value(k, index) - sides.limit[s];
        double multiplier = qp.multipliers.bounds[k][index];
        boolean binds =
            sides.elastic[s] && (sides.isEquality(s) || multiplier * sides.factor[s] > 0);
        sum += binds ? multiplier * offset : penalty(k, s, sides.factor[s] * offset);
      }
    }
    return sum;
  }

  /** The sum over the stages of their largest gaps, plus the most broken bound; all scaled. */
  double infeasibility(Iterate point) {
    Sides sides = qp.sides;
    double gaps = 0;
    double broken = 0;
    for (int k = 0; k < layout.count; k++) {
      double gap = 0;
      for (int i = 0; i < gapWeights[k].length; i++) {
        gap = Math.max(gap, Math.abs(point.gap(k, i)) / scales.of[k + 1][i]);
      }
      gaps += gap;
      for (int s = sides.first[k]; s < sides.first[k + 1]; s++) {
        if (sides.elastic[s]) {
          broken = Math.max(broken, point.excess(k, sides.index[s]) / scales.of[k][sides.index[s]]);
        }
      }
    }
    return gaps + broken;
  }

  /** The size of the terms that the merit is made of, to which its rounding error is relative. */
  double magnitude(Iterate point) {
    Sides sides = qp.sides;
    double sum = 0;
    for (int k = 0; k < layout.count; k++) {
      sum += Math.abs(point.models[k].cost);
      for (int i = 0; i < gapWeights[k].length; i++) {
        sum += gapWeights[k][i] * Math.abs(point.z[k + 1][i]);
      }
      for (int s = sides.first[k]; s < sides.first[k + 1]; s++) {
        sum += Math.abs(sides.multiplier[s]) * qp.unit;
      }
    }
    return sum;
  }

  private double penalty(int k, int s, double value) {
    Sides sides = qp.sides;
    double excess = sides.excess(s, value);
    if (excess == 0) {
      return 0;
    }
    Stage stage = layout.stages[k];
    int index = sides.index[s];
    excess *= scales.of[k][index];
    return stage.isSoft(index) ? stage.softCost(index, excess) : excess * boundWeights[k][index];
  }

  private double follow(double weight, double multiplier) {
    double wanted = MARGIN * multiplier;
    return Math.max(
        wanted,
        adaptations < NIMBLE_ADAPTATIONS
            ? Math.sqrt(weight * wanted)
            : weight * (1 - 3.0 / adaptations));
  }
}
