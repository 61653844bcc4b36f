package dev.saltus.engine.staged;

import dev.saltus.engine.linalg.Dense;

/** A stage's values at a point, and their derivatives by its variables. Matrices are by rows. */
public final class StageModel {
  public double cost;

  /** The next stage's states. */
  public final double[] next;

  public final double[] rows;

  /** The discrete state to hand to the next stage. */
  public int mode;

  /** How many events the stage held. Where that changes, its next states jump. */
  public int events;

  public final double[] gradient;
  public final double[] nextJacobian;
  public final double[] rowJacobian;

  /** A symmetric guess of the Hessian of the Lagrangian. */
  public final double[] hessian;

  public StageModel(Stage stage, int nextStates) {
    next = new double[nextStates];
    rows = new double[stage.rows];
    gradient = new double[stage.size];
    nextJacobian = new double[nextStates * stage.size];
    rowJacobian = new double[stage.rows * stage.size];
    hessian = new double[stage.size * stage.size];
  }

  public boolean isFinite(StagedProgram.Order order) {
    return Double.isFinite(cost)
        && Dense.isFinite(next)
        && Dense.isFinite(rows)
        && (order == StagedProgram.Order.VALUES
            || (Dense.isFinite(gradient)
                && Dense.isFinite(nextJacobian)
                && Dense.isFinite(rowJacobian)));
  }

  /** Writes the gradient of the cost plus the next states and rows times their multipliers. */
  public void lagrangianGradient(double[] costate, double[] multipliers, double[] result) {
    int size = gradient.length;
    System.arraycopy(gradient, 0, result, 0, size);
    Dense.addTransposedProduct(nextJacobian, next.length, size, costate, result);
    for (int i = 0; i < rows.length; i++) {
      if (multipliers[size + i] != 0) {
        Dense.addScaled(multipliers[size + i], rowJacobian, i * size, result, size);
      }
    }
  }
}
