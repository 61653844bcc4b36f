package dev.saltus.engine.nlp;

import dev.saltus.engine.linalg.Dense;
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
 * The evidence that a point is optimal: the most that the linearised program can gain where each
 * variable moves by up to its own size, as a share of the objective.
 *
 * <p>That is the value of a linear program, and by weak duality any multipliers at all bound it
 * from above. So the solver's are used but not trusted: wrong ones only make the figure larger.
 * Sizes come from the point alone, and never from the {@link Scales} that the solver has learnt.
 */
final class DescentBound {
  /** An objective near zero counts as this share of how much it varies over the box. */
  private static final double LEAST_SHARE = 1e-3;

  /** An input below this share of its range, or of 1, is at zero and has no size of its own. */
  private static final double AT_ZERO = 1e-6;

  /** The share of the box across which the objective's curvature is measured. */
  private static final double PROBE = 1e-2;

  private final StagedProgram program;
  private final StageLayout layout;
  private final SlopeProbe probe;

  /** By quantity: half the width of the box, and the sum of the cost's slopes. */
  private final double[] sizes;

  private final double[] slopes;
  private final double[] gradient;
  private final double[] weights;

  DescentBound(StagedProgram program, StageLayout layout) {
    this.program = program;
    this.layout = layout;
    probe = new SlopeProbe(layout);
    sizes = new double[layout.quantities];
    slopes = new double[layout.quantities];
    gradient = new double[layout.largest];
    weights = new double[Arrays.stream(layout.stages).mapToInt(Stage::bounds).max().orElse(0)];
  }

  /**
   * The bound at a point whose slopes are known.
   *
   * @param enough a figure so small that it needs no closer look at the objective's size
   * @param spare is overwritten
   */
  double at(Iterate point, Multipliers multipliers, double enough, Iterate spare) {
    measureBox(point);
    double descent = 0;
    for (int k = 0; k < layout.count; k++) {
      descent += complementarityGap(point, multipliers, k);
      descent += descentInBox(point, multipliers, k);
    }
    double size = Math.abs(point.objective());
    if (descent > enough * size) {
      size = Math.max(size, LEAST_SHARE * variation(point, spare));
    }
    if (descent <= enough * size) {
      descent = Math.max(descent, probe.widen(point, multipliers, 2 * enough * size, sizes, spare));
    }
    return descent == 0 ? 0 : descent / size;
  }

  /** Half the width of the last box, by quantity. */
  double[] sizes() {
    return sizes;
  }

  private void measureBox(Iterate point) {
    Arrays.fill(sizes, 0);
    for (int k = 0; k < layout.count; k++) {
      int[] quantity = layout.stages[k].quantity;
      for (int j = 0; j < quantity.length; j++) {
        sizes[quantity[j]] = Math.max(sizes[quantity[j]], Math.abs(point.z[k][j]));
      }
    }
    for (Stage stage : layout.stages) {
      for (int j = stage.states; j < stage.size; j++) {
        double usual = Math.min(1, stage.upper[j] - stage.lower[j]);
        if (sizes[stage.quantity[j]] <= AT_ZERO * usual) {
          sizes[stage.quantity[j]] = usual;
        }
      }
    }
    // A state's box must not hold the inputs back.
    for (int k = 0; k + 1 < layout.count; k++) {
      Stage stage = layout.stages[k];
      for (int i = 0; i < layout.nextStates(k); i++) {
        int to = layout.stages[k + 1].quantity[i];
        for (int j = stage.states; j < stage.size; j++) {
          double slope = point.models[k].nextJacobian[i * stage.size + j];
          sizes[to] = Math.max(sizes[to], Math.abs(slope) * sizes[stage.quantity[j]]);
        }
      }
    }
  }

  /**
   * Makes the multipliers of rows and of soft bounds admissible, and gives what they lack of
   * complementarity. Other bounds need no multipliers, since they only narrow the box.
   */
  private double complementarityGap(Iterate point, Multipliers multipliers, int k) {
    Stage stage = layout.stages[k];
    double[] rows = point.models[k].rows;
    System.arraycopy(multipliers.bounds[k], 0, weights, 0, stage.bounds());
    double sum = 0;
    for (int i = 0, tail = 0; i < stage.bounds(); i += 1 + tail) {
      int row = i - stage.size;
      if (row < 0 && !stage.isSoft(i)) {
        weights[i] = 0;
        continue;
      }
      tail = row < 0 ? 0 : stage.tail[row];
      double norm = Dense.norm(weights, i + 1, tail);
      double weight = norm > 0 ? Math.max(weights[i], norm) : weights[i];
      double limit = weight > 0 ? stage.upper[i] : stage.lower[i];
      double most = stage.squarePrice[i] > 0 ? Double.POSITIVE_INFINITY : stage.price[i];
      double admitted = Double.isFinite(limit) ? Math.min(Math.abs(weight), most) : 0;
      weights[i] = Math.copySign(admitted, weight);
      double term =
          admitted == 0 ? 0 : weights[i] * ((row < 0 ? point.z[k][i] : rows[row]) - limit);
      for (int t = 1; t <= tail; t++) {
        weights[i + t] *= norm > admitted ? admitted / norm : 1;
        term += weights[i + t] * rows[row + t];
      }
      double excess = point.excess(k, i);
      // A bound that has to hold may stay as broken as it is.
      double paid = stage.isSoft(i) ? stage.softCost(i, excess) : admitted * excess;
      double over = admitted - stage.price[i];
      double conjugate = over > 0 ? over * over / (4 * stage.squarePrice[i]) : 0;
      sum += Math.max(0, paid - term + conjugate);
    }
    return sum;
  }

  /** Each variable goes as far down the Lagrangian's slope as the box and its bounds let it. */
  private double descentInBox(Iterate point, Multipliers multipliers, int k) {
    Stage stage = layout.stages[k];
    point.models[k].lagrangianGradient(multipliers.ofNextStates(k), weights, gradient);
    double sum = 0;
    for (int j = 0; j < stage.size; j++) {
      double costate = j < stage.states ? multipliers.costates[k - 1][j] : 0;
      double slope = gradient[j] + weights[j] - costate;
      double z = point.z[k][j];
      double room = Math.max(0, slope > 0 ? z - stage.lower[j] : stage.upper[j] - z);
      double size = sizes[stage.quantity[j]];
      sum += Math.abs(slope) * (stage.isSoft(j) ? size : Math.min(room, size));
    }
    return sum;
  }

  /** How much the objective can change over the box, by its slopes and its curvature. */
  private double variation(Iterate point, Iterate moved) {
    Arrays.fill(slopes, 0);
    double sum = 0;
    for (int k = 0; k < layout.count; k++) {
      Stage stage = layout.stages[k];
      StageModel model = point.models[k];
      for (int j = 0; j < stage.size; j++) {
        double slope = Math.abs(model.gradient[j]);
        for (int r = 0; r < stage.rows; r++) {
          double price = stage.price[stage.size + stage.headOf(r)];
          slope +=
              Double.isFinite(price) ? price * Math.abs(model.rowJacobian[r * stage.size + j]) : 0;
        }
        slopes[stage.quantity[j]] += slope;
        sum += slope * sizes[stage.quantity[j]];
      }
    }
    for (int k = 0; k < layout.count; k++) {
      sum += curvature(point, moved, k);
    }
    return sum;
  }

  /** The second-order change of a stage's cost, and of the next states that have a cost. */
  private double curvature(Iterate point, Iterate moved, int k) {
    Stage stage = layout.stages[k];
    double[] z = point.z[k];
    double[] shift = gradient;
    for (int j = 0; j < stage.size; j++) {
      // Unequal shifts, so that a cost on a difference of variables shows too.
      double length = PROBE * sizes[stage.quantity[j]] * (1 - 0.5 * j / stage.size);
      moved.z[k][j] = z[j] + (stage.upper[j] - z[j] >= z[j] - stage.lower[j] ? length : -length);
    }
    stage.clipInputs(moved.z[k]);
    for (int j = 0; j < stage.size; j++) {
      shift[j] = moved.z[k][j] - z[j];
    }
    StageModel own = point.models[k];
    StageModel other = moved.models[k];
    try {
      program.evaluate(k, moved.z[k], point.mode(k), Order.VALUES, other);
    } catch (NumericalFailure outsideTheDomain) {
      return 0;
    }
    double sum = Math.abs(other.cost - own.cost - Dense.dot(own.gradient, 0, shift, stage.size));
    for (int i = 0; i < own.next.length; i++) {
      double linear = Dense.dot(own.nextJacobian, i * stage.size, shift, stage.size);
      sum +=
          slopes[layout.stages[k + 1].quantity[i]] * Math.abs(other.next[i] - own.next[i] - linear);
    }
    for (int r = 0; r < stage.rows; r++) {
      double change = other.rows[r] - own.rows[r];
      sum += stage.squarePrice[stage.size + stage.headOf(r)] * change * change;
    }
    return Double.isFinite(sum) ? sum / (PROBE * PROBE) : 0;
  }
}
