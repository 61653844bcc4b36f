package dev.saltus.engine.nlp;

import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.staged.Iterate;
import dev.saltus.engine.staged.Multipliers;
import dev.saltus.engine.staged.Stage;
import dev.saltus.engine.staged.StageLayout;
import dev.saltus.engine.staged.StageModel;
import dev.saltus.engine.staged.StagedProgram.Order;
import java.util.Arrays;

/**
 * Finds an input that is far smaller than its units call for, so that its slope looks negligible in
 * a box of its own size. Where nothing cancels a slope, the plant is simulated with the input moved
 * far enough to matter. A slope that is rounding error does not hold up over that distance.
 */
final class SlopeProbe {
  /** At an optimum the terms of a slope cancel to far less than this share of their size. */
  private static final double UNCANCELLED = 0.1;

  private final StageLayout layout;

  /** By stage and variable: the Lagrangian's slope, where the variable is free to go down it. */
  private final double[][] slopes;

  /** By quantity: the sums of those slopes, and of the terms that they are made of. */
  private final double[] net;

  private final double[] gross;

  /** Worked back from the end, since those of a subproblem include its damping. */
  private final double[][] costates;

  private final double[] gradient;

  SlopeProbe(StageLayout layout) {
    this.layout = layout;
    slopes = layout.perVariable();
    net = new double[layout.quantities];
    gross = new double[layout.quantities];
    costates = layout.arrays(layout::nextStates);
    gradient = new double[layout.largest];
  }

  /**
   * Raises the size of each input that can gain an amount only beyond it.
   *
   * @param sizes by quantity
   * @param spare is overwritten
   * @return the most that one of those did gain, or 0
   */
  double widen(Iterate point, Multipliers multipliers, double gain, double[] sizes, Iterate spare) {
    Arrays.fill(net, 0);
    Arrays.fill(gross, 0);
    StageLayout.clear(costates);
    for (int k = layout.count - 1; k >= 0; k--) {
      measure(point, multipliers, k, sizes);
    }
    double most = 0;
    for (int q = 0; q < sizes.length; q++) {
      double distance = gain / net[q];
      if (net[q] > UNCANCELLED * gross[q] && distance > sizes[q]) {
        double gained = gainAt(point, multipliers, q, distance, sizes, spare);
        if (gained > gain / 2 && gained < 2 * gain) {
          sizes[q] = distance;
          most = Math.max(most, gained);
        }
      }
    }
    return most;
  }

  private void measure(Iterate point, Multipliers multipliers, int k, double[] sizes) {
    Stage stage = layout.stages[k];
    StageModel model = point.models[k];
    double[] weights = multipliers.bounds[k];
    double[] costate = costates[k];
    model.lagrangianGradient(costate, weights, gradient);
    for (int j = stage.states; j < stage.size; j++) {
      double slope = gradient[j];
      double terms = Math.abs(model.gradient[j]);
      for (int i = 0; i < model.next.length; i++) {
        terms += Math.abs(costate[i] * model.nextJacobian[i * stage.size + j]);
      }
      for (int r = 0; r < stage.rows; r++) {
        terms += Math.abs(weights[stage.size + r] * model.rowJacobian[r * stage.size + j]);
      }
      double room = slope > 0 ? point.z[k][j] - stage.lower[j] : stage.upper[j] - point.z[k][j];
      boolean free = room > sizes[stage.quantity[j]];
      slopes[k][j] = free ? slope : 0;
      net[stage.quantity[j]] += Math.abs(slopes[k][j]);
      gross[stage.quantity[j]] += free ? terms : 0;
    }
    for (int i = 0; i < stage.states; i++) {
      costates[layout.parents[k]][i] += gradient[i] + weights[i];
    }
  }

  /**
   * By how much the Lagrangian falls where a quantity moves down its slopes and the states follow.
   */
  private double gainAt(
      Iterate point,
      Multipliers multipliers,
      int quantity,
      double distance,
      double[] sizes,
      Iterate moved) {
    StageLayout.copy(point.z, moved.z);
    double gain = 0;
    for (int k = 0; k < layout.count; k++) {
      Stage stage = layout.stages[k];
      for (int j = stage.states; j < stage.size; j++) {
        moved.z[k][j] -= stage.quantity[j] == quantity ? Math.signum(slopes[k][j]) * distance : 0;
      }
      stage.clipInputs(moved.z[k]);
      moved.closeGap(k);
      try {
        moved.evaluate(k, Order.VALUES);
      } catch (NumericalFailure outsideTheDomain) {
        return Double.NaN;
      }
      gain += point.models[k].cost - moved.models[k].cost;
      gain += gainAtBounds(k, point, moved, multipliers.bounds[k], sizes);
    }
    return gain;
  }

  /** A multiplier prices only changes of its bound's own size. Beyond those, noise would count. */
  private double gainAtBounds(
      int k, Iterate point, Iterate moved, double[] weights, double[] sizes) {
    Stage stage = layout.stages[k];
    StageModel model = point.models[k];
    double gain = 0;
    for (int i = 0; i < stage.states; i++) {
      double change = moved.z[k][i] - point.z[k][i];
      gain -= Math.abs(change) <= sizes[stage.quantity[i]] ? weights[i] * change : 0;
    }
    for (int r = 0; r < stage.rows; r++) {
      double size = Math.abs(model.rows[r]);
      for (int j = 0; j < stage.size; j++) {
        size += Math.abs(model.rowJacobian[r * stage.size + j]) * sizes[stage.quantity[j]];
      }
      double change = moved.models[k].rows[r] - model.rows[r];
      gain -= Math.abs(change) <= size ? weights[stage.size + r] * change : 0;
    }
    return gain;
  }
}
