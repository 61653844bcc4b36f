package dev.saltus.engine.linalg;

/**
 * The arithmetic of {@link Riccati} on one stage. M is {@code size} by {@code size}, J is {@code
 * next} by {@code size}, and P is the symmetric matrix of a cost to go.
 */
interface StageAlgebra {
  /**
   * A stage's dimensions.
   *
   * @param size its states and inputs
   * @param next the next stage's states
   */
  record Shape(int states, int size, int next) {}

  /**
   * Adds J'PJ to the lower triangle of M, and eliminates the inputs by LDL' from the last row up.
   * An input's row then holds its gains and the inverse pivot.
   *
   * @param costToGo takes what is left: this stage's P
   * @param diagonal takes each input's diagonal entry from before the elimination
   */
  void factor(
      double[] matrix,
      double[] jacobian,
      double[] nextCostToGo,
      double[] costToGo,
      double[] diagonal);

  /** Adds J' times the slope of the cost to go to a stage's vector, and eliminates the inputs. */
  void pullBack(double[] vector, double[] factors, double[] jacobian, double[] slope);

  /** Writes the inputs that answer the states in z, and then the next states. */
  void pushOn(double[] z, double[] factors, double[] vector, double[] jacobian, double[] next);

  /** Writes {@code base + matrix * x}, where the matrix is shaped as this stage's P. */
  void applyCostToGo(double[] costToGo, double[] x, double[] base, double[] result);

  /** Likewise for a matrix shaped as J. */
  void applyJacobian(double[] jacobian, double[] z, double[] base, double[] result);

  /** Likewise for a matrix shaped as M. */
  void applyMatrix(double[] matrix, double[] z, double[] base, double[] result);
}
