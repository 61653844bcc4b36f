package dev.saltus.engine.linalg;

import static dev.saltus.engine.linalg.Assembler.ONE;
import static dev.saltus.engine.linalg.Assembler.UNUSED;
import static dev.saltus.engine.linalg.Assembler.ZERO;
import static dev.saltus.engine.linalg.Assembler.sum;

import dev.saltus.engine.linalg.Assembler.Routine;
import dev.saltus.engine.linalg.Assembler.Value;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** The algebra of {@link LoopedStage}, generated for one small shape. Threads can share it. */
final class UnrolledStage implements StageAlgebra {
  /** Keeps {@link #factor} small enough to be compiled, and the shapes few. */
  private static final int LARGEST = 8;

  private static final Map<Shape, UnrolledStage> GENERATED = new ConcurrentHashMap<>();

  private final int states;
  private final int size;
  private final Routine factor;
  private final Routine pullBack;
  private final Routine pushOn;
  private final Routine applyCostToGo;
  private final Routine applyJacobian;
  private final Routine applyMatrix;

  private UnrolledStage(Shape shape) {
    states = shape.states();
    size = shape.size();
    factor = assemble(this::writeFactor);
    pullBack = assemble(this::writePullBack);
    pushOn = assemble(this::writePushOn);
    applyCostToGo = assemble(code -> writeProduct(code, states, states));
    applyJacobian = assemble(code -> writeProduct(code, states, size));
    applyMatrix = assemble(code -> writeProduct(code, size, size));
  }

  /** Whether a shape is small, and one that can repeat. */
  static boolean serves(Shape shape) {
    return shape.size() <= LARGEST && shape.next() == shape.states();
  }

  static UnrolledStage of(Shape shape) {
    return GENERATED.computeIfAbsent(shape, UnrolledStage::new);
  }

  private static Routine assemble(Consumer<Assembler> body) {
    return Assembler.assemble(List.of(body));
  }

  @Override
  public void factor(
      double[] matrix,
      double[] jacobian,
      double[] nextCostToGo,
      double[] costToGo,
      double[] diagonal) {
    factor.run(matrix, jacobian, nextCostToGo, costToGo, diagonal);
  }

  private void writeFactor(Assembler code) {
    Value[][] matrix = writeCongruence(code);
    for (int p = states; p < size; p++) {
      code.store(4, p, matrix[p][p]);
    }
    for (int p = size - 1; p >= states; p--) {
      Value inverse = code.keep(ONE.over(matrix[p][p]));
      for (int i = 0; i < p; i++) {
        Value gain = code.keep(matrix[p][i].times(inverse));
        for (int j = 0; j <= i; j++) {
          matrix[i][j] = code.keep(matrix[i][j].minus(gain.times(matrix[p][j])));
        }
        code.store(0, p * size + i, gain);
      }
      code.store(0, p * size + p, inverse);
    }
    for (int i = 0; i < states * states; i++) {
      int row = i / states;
      int column = i % states;
      code.store(3, i, matrix[Math.max(row, column)][Math.min(row, column)]);
    }
  }

  /** The lower triangle of M + J'PJ. */
  private Value[][] writeCongruence(Assembler code) {
    Value[] jacobian = code.read(1, states * size);
    Value[] costToGo = code.read(2, states * states);
    Value[][] matrix = new Value[size][size];
    for (int column = 0; column < size; column++) {
      int j = column;
      Value[] product =
          code.keep(
              states,
              i -> sum(states, k -> costToGo[i * states + k].times(jacobian[k * size + j])));
      for (int row = column; row < size; row++) {
        int i = row;
        Value added = sum(states, k -> jacobian[k * size + i].times(product[k]));
        matrix[i][j] = code.keep(code.entry(0, i * size + j).plus(added));
      }
    }
    return matrix;
  }

  @Override
  public void pullBack(double[] vector, double[] factors, double[] jacobian, double[] slope) {
    pullBack.run(vector, factors, jacobian, slope, UNUSED);
  }

  private void writePullBack(Assembler code) {
    Value[] slope = code.read(3, states);
    Value[] vector =
        code.keep(
            size,
            j ->
                code.entry(0, j)
                    .plus(sum(states, i -> slope[i].times(code.entry(2, i * size + j)))));
    for (int p = size - 1; p >= states; p--) {
      for (int j = 0; j < p; j++) {
        vector[j] = code.keep(vector[j].minus(vector[p].times(code.entry(1, p * size + j))));
      }
    }
    for (int j = 0; j < size; j++) {
      code.store(0, j, vector[j]);
    }
  }

  @Override
  public void pushOn(
      double[] z, double[] factors, double[] vector, double[] jacobian, double[] next) {
    pushOn.run(z, factors, vector, jacobian, next);
  }

  private void writePushOn(Assembler code) {
    Value[] z = new Value[size];
    System.arraycopy(code.read(0, states), 0, z, 0, states);
    for (int p = states; p < size; p++) {
      Value own = code.entry(2, p).times(code.entry(1, p * size + p));
      z[p] = code.keep(ZERO.minus(own).minus(dot(code, 1, p * size, z, p)));
      code.store(0, p, z[p]);
    }
    for (int i = 0; i < states; i++) {
      code.store(4, i, code.entry(4, i).plus(dot(code, 3, i * size, z, size)));
    }
  }

  @Override
  public void applyCostToGo(double[] costToGo, double[] x, double[] base, double[] result) {
    applyCostToGo.run(costToGo, x, base, result, UNUSED);
  }

  @Override
  public void applyJacobian(double[] jacobian, double[] z, double[] base, double[] result) {
    applyJacobian.run(jacobian, z, base, result, UNUSED);
  }

  @Override
  public void applyMatrix(double[] matrix, double[] z, double[] base, double[] result) {
    applyMatrix.run(matrix, z, base, result, UNUSED);
  }

  private static void writeProduct(Assembler code, int rows, int columns) {
    Value[] x = code.read(1, columns);
    for (int i = 0; i < rows; i++) {
      code.store(3, i, code.entry(2, i).plus(dot(code, 0, i * columns, x, columns)));
    }
  }

  private static Value dot(Assembler code, int array, int offset, Value[] x, int count) {
    return sum(count, j -> code.entry(array, offset + j).times(x[j]));
  }
}
