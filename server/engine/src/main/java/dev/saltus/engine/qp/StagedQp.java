package dev.saltus.engine.qp;

import dev.saltus.engine.linalg.Dense;
import dev.saltus.engine.linalg.Riccati;
import dev.saltus.engine.staged.Iterate;
import dev.saltus.engine.staged.Multipliers;
import dev.saltus.engine.staged.Scales;
import dev.saltus.engine.staged.StageLayout;
import dev.saltus.engine.staged.StageModel;
import java.util.Arrays;

/**
 * The quadratic model of a program around a point, the present guess of its minimum, and the Newton
 * system that both of its solvers share: each side enters as a weight and a pull.
 */
public final class StagedQp {
  /**
   * How far a side gives way for each unit by which its multiplier changes. It bounds the weights,
   * so that redundant sides are harmless, and leaves no error once the multipliers settle.
   */
  static final double COMPLIANCE = 1e-8;

  public final Sides sides;
  public final double[][] step;
  public final Multipliers multipliers;

  /** How far each stage's end is from the next one's start where the step is zero. */
  public final double[][] gaps;

  /** The Hessian of each stage, lent by whoever made it. */
  public final double[][] hessians;

  /** The multiple of the scaled identity that is added to the Hessian. */
  public double damping;

  /** The amount of the objective that counts as 1 in the sides' multipliers. */
  public double unit = 1;

  /** What the last {@link #solve} would add to the step, and to each side. */
  final double[][] change;

  final double[] sideChange;
  public int factorizations;

  private final StageLayout layout;
  private final Scales scales;
  private final Riccati riccati;
  private final StageModel[] models;
  private final double[] scratch;
  private final double[] zeros;

  public StagedQp(StageLayout layout, Scales scales) {
    this.layout = layout;
    this.scales = scales;
    sides = new Sides(layout);
    step = layout.perVariable();
    change = layout.perVariable();
    gaps = layout.perGap();
    multipliers = new Multipliers(layout);
    sideChange = new double[sides.capacity()];
    hessians = new double[layout.count][];
    models = new StageModel[layout.count];
    scratch = new double[layout.largest];
    zeros = new double[layout.largest];
    int[] states = new int[layout.count];
    int[] sizes = new int[layout.count];
    for (int k = 0; k < layout.count; k++) {
      states[k] = layout.stages[k].states;
      sizes[k] = layout.stages[k].size;
    }
    riccati = new Riccati(states, sizes, layout.parents);
  }

  /** Takes the model at a point whose slopes are known. */
  void centerOn(Iterate point, double objectiveUnit, double penalty) {
    unit = objectiveUnit;
    for (int k = 0; k < layout.count; k++) {
      models[k] = point.models[k];
      riccati.setJacobian(k, models[k].nextJacobian);
      for (int i = 0; i < gaps[k].length; i++) {
        gaps[k][i] = point.gap(k, i);
      }
    }
    sides.gather(point, scales, unit, penalty);
  }

  /** Shifts the linear constraints so that they are exact at a trial point. */
  void correctFor(Iterate center, Iterate trial) {
    for (int k = 0; k < layout.count; k++) {
      int size = layout.stages[k].size;
      for (int j = 0; j < size; j++) {
        scratch[j] = trial.z[k][j] - center.z[k][j];
      }
      for (int child = k + 1, left = layout.children(k); left > 0; child++) {
        if (layout.parents[child] == k) {
          left--;
          for (int i = 0; i < gaps[child - 1].length; i++) {
            double linear = Dense.dot(models[k].nextJacobian, i * size, scratch, size);
            gaps[child - 1][i] = trial.models[k].next[i] - linear - center.z[child][i];
          }
        }
      }
      for (int s = sides.first[k]; s < sides.first[k + 1]; s++) {
        double value = sides.factor[s] * (trial.value(k, sides.index[s]) - sides.limit[s]);
        sides.start[s] = value - along(k, s, scratch);
        Cone cone = sides.cone[s];
        if (cone != null) {
          for (int t = 0; t < cone.size; t++) {
            cone.start[t] = sides.conePart(trial, k, s, t) - along(k, s, t, scratch);
          }
          sides.start[s] = cone.start[0] + Cone.tailNorm(cone.start);
        }
      }
    }
  }

  /** Factors with a weight on each side, and says whether the problem is strictly convex. */
  public boolean factor(double[] weights) {
    factorizations++;
    double diagonal = dampingWeight();
    for (int k = layout.count - 1; k >= 0; k--) {
      int size = layout.stages[k].size;
      double[] matrix = riccati.matrix(k);
      double[] inverse = scales.inverse[k];
      System.arraycopy(hessians[k], 0, matrix, 0, matrix.length);
      for (int j = 0; j < size; j++) {
        matrix[j * size + j] += diagonal * inverse[j] * inverse[j];
      }
      for (int s = sides.first[k]; s < sides.first[k + 1]; s++) {
        Cone cone = sides.cone[s];
        if (cone != null) {
          addWeightOf(cone, k, s, matrix);
        } else if (weights[s] != 0) {
          double weight = weights[s] * unit * sides.factor[s] * sides.factor[s];
          int index = sides.index[s];
          if (index < size) {
            matrix[index * size + index] += weight;
          } else {
            Dense.addOuterProduct(
                weight, models[k].rowJacobian, (index - size) * size, matrix, size);
          }
        }
      }
      if (!riccati.factor(k)) {
        return false;
      }
    }
    return true;
  }

  private void addWeightOf(Cone cone, int k, int s, double[] matrix) {
    int size = layout.stages[k].size;
    int head = (sides.index[s] - size) * size;
    double[] jacobian = models[k].rowJacobian;
    for (int a = 0; a < cone.size; a++) {
      Arrays.fill(scratch, 0, size, 0);
      for (int b = 0; b < cone.size; b++) {
        double weight = cone.weight[a * cone.size + b] * unit * sides.factor[s] * sides.factor[s];
        Dense.addScaled(weight, jacobian, head + b * size, scratch, size);
      }
      for (int i = 0; i < size; i++) {
        double slope = jacobian[head + a * size + i];
        for (int j = 0; j <= i && slope != 0; j++) {
          matrix[i * size + j] += slope * scratch[j];
        }
      }
    }
  }

  /** Finds the change of the step where each side's multiplier is its pull plus weight * change. */
  void solve(double[] pulls) {
    for (int k = 0; k < layout.count; k++) {
      int size = layout.stages[k].size;
      double[] vector = riccati.vector(k);
      bend(k, models[k].gradient, vector);
      for (int s = sides.first[k]; s < sides.first[k + 1]; s++) {
        Cone cone = sides.cone[s];
        if (cone != null) {
          for (int t = 0; t < cone.size; t++) {
            double pull = cone.pull[t] * unit * sides.factor[s];
            int row = sides.index[s] - size + t;
            Dense.addScaled(pull, models[k].rowJacobian, row * size, vector, size);
          }
        } else if (pulls[s] != 0) {
          double pull = pulls[s] * unit * sides.factor[s];
          int index = sides.index[s];
          if (index < size) {
            vector[index] += pull;
          } else {
            Dense.addScaled(pull, models[k].rowJacobian, (index - size) * size, vector, size);
          }
        }
      }
      if (k > 0) {
        double[] offset = riccati.offset(k - 1);
        riccati.applyJacobian(layout.parents[k], step[layout.parents[k]], gaps[k - 1], offset);
        for (int i = 0; i < offset.length; i++) {
          offset[i] -= step[k][i];
        }
      }
    }
    riccati.solve(change);
    for (int k = 0; k < layout.count; k++) {
      for (int s = sides.first[k]; s < sides.first[k + 1]; s++) {
        sideChange[s] = along(k, s, change[k]);
        Cone cone = sides.cone[s];
        for (int t = 0; cone != null && t < cone.size; t++) {
          cone.change[t] = along(k, s, t, change[k]);
        }
      }
    }
  }

  /** Takes a fraction of the last change, in the step and the costates. */
  void advance(double fraction) {
    for (int k = 0; k < layout.count; k++) {
      Dense.addScaled(fraction, change[k], 0, step[k], step[k].length);
      double[] costate = multipliers.costates[k];
      if (costate.length > 0) {
        riccati.costates(k + 1, change[k + 1], scratch);
      }
      for (int i = 0; i < costate.length; i++) {
        costate[i] = (1 - fraction) * costate[i] + fraction * scratch[i];
      }
    }
  }

  /** Writes each side's value after the step. */
  public void sideValues(double[] values) {
    for (int k = 0; k < layout.count; k++) {
      for (int s = sides.first[k]; s < sides.first[k + 1]; s++) {
        values[s] = sides.start[s] + along(k, s, step[k]);
        Cone cone = sides.cone[s];
        if (cone != null) {
          for (int t = 0; t < cone.size; t++) {
            cone.value[t] = cone.start[t] + along(k, s, t, step[k]);
          }
          values[s] = cone.value[0] + Cone.tailNorm(cone.value);
        }
      }
    }
  }

  /** The first-order change of the cost along the step. */
  public double slope() {
    double sum = 0;
    for (int k = 0; k < layout.count; k++) {
      sum += Dense.dot(models[k].gradient, 0, step[k], step[k].length);
    }
    return sum;
  }

  /** The step times the damped Hessian times the step. */
  public double curvature() {
    double sum = 0;
    for (int k = 0; k < layout.count; k++) {
      bend(k, zeros, scratch);
      sum += Dense.dot(scratch, 0, step[k], step[k].length);
    }
    return sum;
  }

  /** The size of the Lagrangian's gradient at the centre, under the subproblem's multipliers. */
  public double residual() {
    double sum = 0;
    for (int k = 0; k < layout.count; k++) {
      bend(k, zeros, scratch);
      sum += scales.steepest(scratch, 0, k);
    }
    return sum;
  }

  /** See {@link Riccati#feedBack}. */
  public void feedBack(int k, double[] deviation) {
    riccati.feedBack(k, deviation);
  }

  /** Writes a base plus the damped Hessian times the step. */
  private void bend(int k, double[] base, double[] result) {
    double[] own = step[k];
    double[] inverse = scales.inverse[k];
    double diagonal = dampingWeight();
    riccati.apply(k, hessians[k], own, base, result);
    for (int j = 0; j < own.length; j++) {
      result[j] += diagonal * own[j] * inverse[j] * inverse[j];
    }
  }

  private double dampingWeight() {
    return damping * unit / layout.count;
  }

  private double along(int k, int s, double[] direction) {
    return along(k, s, 0, direction);
  }

  /** The change of a side, or of a later entry of its cone, along a direction. */
  private double along(int k, int s, int entry, double[] direction) {
    int size = layout.stages[k].size;
    int index = sides.index[s] + entry;
    return sides.factor[s]
        * (index < size
            ? direction[index]
            : Dense.dot(models[k].rowJacobian, (index - size) * size, direction, size));
  }
}
