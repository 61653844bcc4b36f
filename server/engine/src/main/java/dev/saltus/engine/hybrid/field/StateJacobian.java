package dev.saltus.engine.hybrid.field;

import dev.saltus.engine.dae.AlgebraicSolver;
import dev.saltus.engine.dae.Evaluation;
import dev.saltus.engine.dae.EvaluationPoint;
import dev.saltus.engine.expression.Sparsity;
import dev.saltus.engine.linalg.SparseMatrix;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * The Jacobian that an implicit method needs: by the states, and by the algebraic variables that
 * stay in it.
 */
final class StateJacobian {
  private final int states;
  private final int width;
  private final int core;

  /** How far the algebraic variables move with the states along a rough direction. */
  private final double[] moves;

  private final double[] direction;

  StateJacobian(EvaluationPoint point, int core, int algebraics) {
    this.states = point.states;
    this.width = point.width;
    this.core = core;
    moves = new double[algebraics];
    direction = new SplittableRandom(1).doubles(algebraics == 0 ? 0 : states, -1, 1).toArray();
  }

  /**
   * Sets the entries, and gives about the largest row sum that is left without algebraic variables.
   */
  double write(Evaluation laws, SparseMatrix matrix) {
    copy(laws, 0, matrix);
    if (laws.algebraics != null) {
      copy(laws.algebraics.residuals(), core, matrix);
      probe(laws.algebraics);
    } else {
      for (int i = core; i < core + moves.length; i++) {
        matrix.set(i, i, 1);
      }
    }
    Sparsity pattern = laws.pattern;
    double largest = 0;
    for (int row = 0; row < laws.rows; row++) {
      double sum = 0;
      for (int e = pattern.start(row), end = pattern.start(row + 1); e < end; e++) {
        int column = pattern.column(e);
        if (column >= width) {
          sum += Math.abs(laws.entry(e) * moves[column - width]);
        } else if (column > 0 && column <= states) {
          sum += Math.abs(laws.entry(e));
        }
      }
      largest = Math.max(largest, sum);
    }
    return largest;
  }

  private void copy(Evaluation function, int firstRow, SparseMatrix matrix) {
    Sparsity pattern = function.pattern;
    for (int row = 0; row < function.rows; row++) {
      for (int e = pattern.start(row), end = pattern.start(row + 1); e < end; e++) {
        int column = pattern.column(e);
        if (column >= width) {
          matrix.set(firstRow + row, core + column - width, function.entry(e));
        } else if (column > 0 && column <= states && function.isStructural(e)) {
          matrix.set(firstRow + row, column - 1, function.entry(e));
        }
      }
    }
  }

  /**
   * The true row sums would take a solve for each state. They only choose the method, so one will
   * do.
   */
  private void probe(AlgebraicSolver algebraics) {
    Evaluation residuals = algebraics.residuals();
    Sparsity pattern = residuals.pattern;
    Arrays.fill(moves, 0);
    for (int row = 0; row < moves.length; row++) {
      for (int e = pattern.start(row); e < pattern.start(row + 1); e++) {
        int column = pattern.column(e);
        moves[row] +=
            column > 0 && column <= states ? residuals.entry(e) * direction[column - 1] : 0;
      }
    }
    algebraics.solve(moves, 0, 1);
  }
}
