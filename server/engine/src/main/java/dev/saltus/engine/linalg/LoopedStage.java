package dev.saltus.engine.linalg;

/** The algebra of a stage of any shape, by loops. */
final class LoopedStage implements StageAlgebra {
  private final int states;
  private final int size;
  private final int next;
  private final Congruence congruence;

  LoopedStage(Shape shape) {
    states = shape.states();
    size = shape.size();
    next = shape.next();
    congruence = new Congruence(next, size);
  }

  @Override
  public void factor(
      double[] matrix,
      double[] jacobian,
      double[] nextCostToGo,
      double[] costToGo,
      double[] diagonal) {
    congruence.addTo(matrix, jacobian, nextCostToGo);
    for (int p = states; p < size; p++) {
      diagonal[p] = matrix[p * size + p];
    }
    for (int p = size - 1; p >= states; p--) {
      int row = p * size;
      double inverse = 1 / matrix[row + p];
      for (int i = p - 1; i >= 0; i--) {
        double gain = matrix[row + i] * inverse;
        for (int j = 0; j <= i; j++) {
          matrix[i * size + j] -= gain * matrix[row + j];
        }
        matrix[row + i] = gain;
      }
      matrix[row + p] = inverse;
    }
    for (int i = 0; i < states; i++) {
      for (int j = 0; j <= i; j++) {
        costToGo[i * states + j] = costToGo[j * states + i] = matrix[i * size + j];
      }
    }
  }

  @Override
  public void pullBack(double[] vector, double[] factors, double[] jacobian, double[] slope) {
    Dense.addTransposedProduct(jacobian, next, size, slope, vector);
    for (int p = size - 1; p >= states; p--) {
      Dense.addScaled(-vector[p], factors, p * size, vector, p);
    }
  }

  @Override
  public void pushOn(
      double[] z, double[] factors, double[] vector, double[] jacobian, double[] nextStates) {
    for (int p = states; p < size; p++) {
      z[p] = -vector[p] * factors[p * size + p] - Dense.dot(factors, p * size, z, p);
    }
    Dense.product(jacobian, next, size, z, nextStates, nextStates);
  }

  @Override
  public void applyCostToGo(double[] costToGo, double[] x, double[] base, double[] result) {
    Dense.product(costToGo, states, states, x, base, result);
  }

  @Override
  public void applyJacobian(double[] jacobian, double[] z, double[] base, double[] result) {
    Dense.product(jacobian, next, size, z, base, result);
  }

  @Override
  public void applyMatrix(double[] matrix, double[] z, double[] base, double[] result) {
    Dense.product(matrix, size, size, z, base, result);
  }
}
