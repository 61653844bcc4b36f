package dev.saltus.engine.staged;

import dev.saltus.engine.linalg.Dense;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination.Reason;
import dev.saltus.engine.staged.StagedProgram.Order;
import java.util.Arrays;

/** A value for every variable, and what the program gives there. */
public final class Iterate {
  private static final double RUNAWAY = 1e6;

  public final double[][] z;
  public final StageModel[] models;

  private final StageLayout layout;
  private final StagedProgram program;

  public Iterate(StagedProgram program, StageLayout layout) {
    this.program = program;
    this.layout = layout;
    z = layout.perVariable();
    models = new StageModel[layout.count];
    Arrays.setAll(models, k -> new StageModel(layout.stages[k], layout.nextStates(k)));
  }

  public void evaluateAt(double[][] variables, Order wanted) {
    StageLayout.copy(variables, z);
    layout.sweep(
        program.threads(),
        (branch, k) -> {
          layout.stages[k].clipInputs(z[k]);
          evaluate(k, wanted);
          return true;
        });
  }

  /**
   * Lets the states follow from the inputs. Says no where they fail, or leave those given far
   * behind.
   */
  public boolean rollOutFrom(double[][] variables, Order wanted) {
    StageLayout.copy(variables, z);
    double given =
        Math.max(1, Arrays.stream(variables).mapToDouble(Dense::largest).max().orElse(0));
    try {
      return layout.sweep(
          program.threads(),
          (branch, k) -> {
            layout.stages[k].clipInputs(z[k]);
            closeGap(k);
            int parent = layout.parents[k];
            if (parent > 0
                && Dense.largest(z[k])
                    > RUNAWAY * Math.max(given, Dense.largest(z[layout.branchStart(k)]))) {
              return false;
            }
            evaluate(k, wanted);
            return true;
          });
    } catch (NumericalFailure undefined) {
      return false;
    }
  }

  /** Evaluates a stage, after those before it. */
  public void evaluate(int k, Order wanted) {
    StageModel model = models[k];
    program.evaluate(k, z[k], mode(k), wanted, model);
    if (!model.isFinite(wanted)) {
      throw new NumericalFailure(
          Reason.DOMAIN_ERROR, "A cost, a constraint or one of their derivatives is not finite.");
    }
    if (wanted == Order.CURVATURE && !Dense.isFinite(model.hessian)) {
      Arrays.fill(model.hessian, 0);
    }
  }

  public int mode(int k) {
    return k == 0 ? 0 : models[layout.parents[k]].mode;
  }

  /** Starts a stage where the one before it ended. */
  public void closeGap(int k) {
    if (k > 0) {
      System.arraycopy(models[layout.parents[k]].next, 0, z[k], 0, layout.stages[k].states);
    }
  }

  public double gap(int k, int state) {
    return models[layout.parents[k + 1]].next[state] - z[k + 1][state];
  }

  /** The variable or row that has this index among the stage's bounds. */
  public double value(int k, int index) {
    int row = index - z[k].length;
    return row < 0 ? z[k][index] : layout.stages[k].rowValue(models[k].rows, row);
  }

  public double excess(int k, int index) {
    return layout.stages[k].excess(index, value(k, index));
  }

  /** The costs, with those of soft bounds. */
  public double objective() {
    double sum = 0;
    for (int k = 0; k < layout.count; k++) {
      Stage stage = layout.stages[k];
      sum += models[k].cost;
      for (int i = 0; i < stage.bounds(); i++) {
        if (stage.isSoft(i)) {
          sum += stage.softCost(i, excess(k, i));
        }
      }
    }
    return sum;
  }
}
