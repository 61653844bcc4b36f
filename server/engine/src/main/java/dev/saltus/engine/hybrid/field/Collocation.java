package dev.saltus.engine.hybrid.field;

import dev.saltus.engine.dae.Evaluation;
import dev.saltus.engine.expression.Sparsity;
import dev.saltus.engine.linalg.LuFactorization;
import dev.saltus.engine.ode.DenseOutput;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination.Reason;
import dev.saltus.engine.run.Words;
import java.util.Arrays;
import java.util.List;

/**
 * One fixed step of Radau IIA with two points, which has order 3 and is L-stable. Newton's method
 * solves its equations to rounding error, so that the step is a smooth map with exact tangents.
 */
public final class Collocation {
  /** Where the points lie in a step. */
  public static final List<Double> POINTS = List.of(1.0 / 3, 1.0);

  private static final double[][] WEIGHTS = {{5.0 / 12, -1.0 / 12}, {3.0 / 4, 1.0 / 4}};
  private static final int MOST_ITERATIONS = 30;
  private static final double SOLVED = 1e-13;

  /** Corrections that stop shrinking below this are rounding error. */
  private static final double NEARLY_SOLVED = 1e-9;

  /** Where a correction is a larger share of the one before, the Jacobians are taken again. */
  private static final double SLOW = 0.05;

  /** The flow that is stepped. */
  public interface Points {
    /** Moves the field to a point's time, with the signals that hold there, and to a state. */
    void moveTo(int point, double[] state);

    /** Writes the rates there times the step, with their tangents along those of a state. */
    Evaluation increment(int point, double[] state, double[] into);
  }

  private final VectorField field;
  private final Points points;
  private final int core;
  private final LuFactorization factors;

  /** By point: how far the state and its tangents have moved from the step's start. */
  private final double[][] changes;

  private final double[][] increments;
  private final double[] state;
  private final double[] solved;

  public Collocation(VectorField field, Points points, int capacity) {
    this.field = field;
    this.points = points;
    core = field.core();
    factors = new LuFactorization(2 * core);
    changes = new double[2][capacity];
    increments = new double[2][capacity];
    state = new double[capacity];
    solved = new double[2 * capacity];
  }

  /** Steps from one state with its tangents to another, or throws. */
  public void step(double time, double size, double[] from, double[] to) {
    int count = field.size();
    System.arraycopy(from, 0, state, 0, count);
    solveForStates(time, size, from);
    if (field.tangents.active) {
      solveForTangents(size, from);
    }
    for (int i = 0; i < count; i++) {
      to[i] = from[i] + changes[1][i];
    }
  }

  private void solveForStates(double time, double size, double[] from) {
    Arrays.fill(changes[0], 0, core, 0);
    Arrays.fill(changes[1], 0, core, 0);
    boolean fresh = true;
    double last = Double.POSITIVE_INFINITY;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      for (int p = 0; p < 2; p++) {
        moveTo(p, from);
        Evaluation laws = field.require(fresh);
        for (int i = 0; i < core; i++) {
          increments[p][i] = size * laws.data[i];
        }
        if (fresh) {
          fillColumns(p, size, laws);
        }
      }
      if (fresh && !factors.factor(2 * core)) {
        break;
      }
      double correction = correct(from);
      boolean slow = !(correction <= SLOW * last);
      if (correction <= SOLVED || (slow && fresh && correction <= NEARLY_SOLVED)) {
        return;
      }
      fresh = slow;
      last = correction;
    }
    throw new NumericalFailure(
        Reason.STEP_TOO_SMALL,
        "The collocation step from t = "
            + Words.number(time)
            + " has no solution that Newton's method finds: take more 'steps', or an integrator with error control.");
  }

  /** One Newton step. Gives its largest entry, over the size of that entry's state. */
  private double correct(double[] from) {
    double largestState = 0;
    for (int i = 0; i < core; i++) {
      largestState = Math.max(largestState, Math.abs(from[i]) + Math.abs(changes[1][i]));
      for (int p = 0; p < 2; p++) {
        solved[p * core + i] =
            WEIGHTS[p][0] * increments[0][i] + WEIGHTS[p][1] * increments[1][i] - changes[p][i];
      }
    }
    factors.solve(solved, 0, 1);
    double largest = 0;
    for (int p = 0; p < 2; p++) {
      for (int i = 0; i < core; i++) {
        double correction = solved[p * core + i];
        changes[p][i] += correction;
        // A state at zero still feels the rounding error of the others.
        double size = Math.abs(from[i]) + Math.abs(changes[p][i]) + 1e-6 * largestState;
        largest = Math.max(largest, correction == 0 ? 0 : Math.abs(correction) / size);
      }
    }
    return largest;
  }

  /** The same equations, differentiated, are linear in the changes of the tangents. */
  private void solveForTangents(double size, double[] from) {
    for (int p = 0; p < 2; p++) {
      moveTo(p, from);
      fillColumns(p, size, points.increment(p, state, increments[p]));
    }
    factors.factor(2 * core);
    int block = field.size() - core;
    for (int p = 0; p < 2; p++) {
      for (int i = 0; i < block; i++) {
        solved[p * block + i] =
            WEIGHTS[p][0] * increments[0][core + i] + WEIGHTS[p][1] * increments[1][core + i];
      }
    }
    factors.solve(solved, 0, field.tangents.directions);
    for (int p = 0; p < 2; p++) {
      System.arraycopy(solved, p * block, changes[p], core, block);
    }
  }

  private void moveTo(int point, double[] from) {
    for (int i = 0; i < core; i++) {
      state[i] = from[i] + changes[point][i];
    }
    points.moveTo(point, state);
  }

  /** Writes the columns of Newton's matrix that belong to one point's state. */
  private void fillColumns(int point, double size, Evaluation laws) {
    Sparsity pattern = laws.pattern;
    for (int p = 0; p < 2; p++) {
      for (int i = 0; i < core; i++) {
        int row = (p * core + i) * 2 * core + point * core;
        Arrays.fill(factors.matrix, row, row + core, 0);
        factors.matrix[row + i] = p == point ? 1 : 0;
        for (int e = pattern.start(i); e < pattern.start(i + 1); e++) {
          int column = pattern.column(e) - 1;
          if (column >= 0 && column < field.point.states) {
            factors.matrix[row + column] -= size * WEIGHTS[p][point] * laws.entry(e);
          }
        }
      }
    }
  }

  /** Writes the last step's parabola for the first so many entries. */
  public void fit(double[] from, DenseOutput polynomial, int count) {
    for (int i = 0; i < count; i++) {
      double inner = 4.5 * changes[0][i];
      polynomial.set(i, from[i], inner - 0.5 * changes[1][i], 1.5 * changes[1][i] - inner, 0, 0);
    }
  }
}
