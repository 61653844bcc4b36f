package dev.saltus.engine.fitting.leastsquares;

import dev.saltus.engine.run.Budget;
import java.util.Arrays;

/**
 * Minimises {@code 2 gradient·d + d·matrix·d} within a box around zero, by an active-set method.
 */
final class BoxedQuadratic {
  /** Symmetric and positive definite; both triangles are set. */
  final double[][] matrix;

  final double[] gradient;
  final double[] lower;
  final double[] upper;

  private final int size;
  private final Budget budget;
  private final boolean[] held;
  private final double[][] work;
  private final double[] move;

  BoxedQuadratic(int size, Budget budget) {
    this.budget = budget;
    this.size = size;
    matrix = new double[size][size];
    gradient = new double[size];
    lower = new double[size];
    upper = new double[size];
    held = new boolean[size];
    work = new double[size][size + 1];
    move = new double[size];
  }

  /** Writes the minimiser, and gives the decrease there. */
  double solve(double[] step) {
    Arrays.fill(step, 0);
    for (int j = 0; j < size; j++) {
      held[j] = (lower[j] == 0 && gradient[j] >= 0) || (upper[j] == 0 && gradient[j] <= 0);
    }
    for (int round = 0; round < 5 + 3 * size; round++) {
      budget.checkpoint();
      findMove(step);
      if (takeMove(step) && !release(step)) {
        break;
      }
    }
    double decrease = 0;
    for (int j = 0; j < size; j++) {
      decrease -= step[j] * (gradient[j] + slope(step, j));
    }
    return decrease;
  }

  private double slope(double[] step, int j) {
    double slope = gradient[j];
    for (int i = 0; i < size; i++) {
      slope += matrix[j][i] * step[i];
    }
    return slope;
  }

  /** The way to the minimum over the variables that are not held. */
  private void findMove(double[] step) {
    for (int i = 0; i < size; i++) {
      for (int j = i; j < size; j++) {
        work[i][j] = held[i] || held[j] ? 0 : matrix[i][j];
      }
      work[i][size] = held[i] ? 0 : slope(step, i);
    }
    Elimination.eliminate(work, size);
    Elimination.substitute(work, size, move);
  }

  /** Goes as far as the box lets it, and says whether that was all the way. */
  private boolean takeMove(double[] step) {
    double share = 1;
    int blocking = -1;
    for (int j = 0; j < size; j++) {
      double room = (move[j] < 0 ? lower[j] : upper[j]) - step[j];
      if (Math.abs(room) < share * Math.abs(move[j])) {
        share = room / move[j];
        blocking = j;
      }
    }
    for (int j = 0; j < size; j++) {
      step[j] = j == blocking ? (move[j] < 0 ? lower[j] : upper[j]) : step[j] + share * move[j];
    }
    if (blocking >= 0) {
      held[blocking] = true;
    }
    return blocking < 0;
  }

  /** Lets go the held variable that gains most by leaving its bound, if one does. */
  private boolean release(double[] step) {
    int best = -1;
    double most = 0;
    for (int j = 0; j < size; j++) {
      double slope = held[j] ? slope(step, j) : 0;
      boolean inward = slope < 0 ? step[j] < upper[j] : step[j] > lower[j];
      if (inward && slope * slope > most * matrix[j][j]) {
        most = slope * slope / matrix[j][j];
        best = j;
      }
    }
    if (best >= 0) {
      held[best] = false;
    }
    return best >= 0;
  }
}
