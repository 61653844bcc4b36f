package dev.saltus.engine.pwa;

import dev.saltus.engine.linalg.Dense;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination;
import dev.saltus.engine.run.Words;
import java.util.Arrays;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;

/** The function {@code A x + B u + c} of states and inputs. Immutable. */
public final class AffineMap {
  /** With a norm below one half, the series' next term is lost in rounding. */
  private static final int TERMS = 14;

  private static final int ROWS_BETWEEN_CHECKS = 8;

  private final double[][] rows;
  private final int states;

  /** Keeps the rows, each of which holds a row of A, one of B and an entry of c. */
  public AffineMap(double[][] rows, int states) {
    this.rows = rows;
    this.states = states;
  }

  public int size() {
    return rows.length;
  }

  public double[] a(int row) {
    return Arrays.copyOf(rows[row], states);
  }

  public double[] b(int row) {
    return Arrays.copyOfRange(rows[row], states, rows[row].length - 1);
  }

  public double c(int row) {
    return rows[row][rows[row].length - 1];
  }

  /** An entry of {@code [A B c]}. */
  public double entry(int row, int column) {
    return rows[row][column];
  }

  /** One row's value where the states and then the inputs are as given. */
  public double apply(int row, double[] point) {
    return Dense.dot(rows[row], 0, point, point.length) + c(row);
  }

  boolean isFinite() {
    return Arrays.stream(rows).allMatch(Dense::isFinite);
  }

  /** The same rows with some columns of {@code [A B]} only. The states come first, and all stay. */
  public AffineMap withColumns(int[] columns) {
    double[][] kept = new double[rows.length][columns.length + 1];
    for (int i = 0; i < rows.length; i++) {
      for (int j = 0; j < columns.length; j++) {
        kept[i][j] = rows[i][columns[j]];
      }
      kept[i][columns.length] = c(i);
    }
    return new AffineMap(kept, states);
  }

  public RealMatrix stateMatrix() {
    return whole().getSubMatrix(0, size() - 1, 0, states - 1);
  }

  /**
   * Takes this as a derivative, and gives the exact map over a period in which the inputs are held.
   *
   * <p>With P the integral of exp(A s) over the period, that is {@code [I 0 0] + P [A B c]}, for a
   * singular A too. P comes from scaling and squaring. Squaring {@code exp(A s) - I} rather than
   * the exponential keeps the digits of a slow mode beside a fast one.
   */
  public AffineMap discretized(double period, Budget budget) {
    RealMatrix a = stateMatrix();
    RealMatrix identity = MatrixUtils.createRealIdentityMatrix(states);
    int doublings = Math.max(0, Math.getExponent(a.getNorm1() * period) + 2);
    double step = Math.scalb(period, -doublings);
    RealMatrix integral = identity;
    for (int term = TERMS; term > 1; term--) {
      integral = identity.add(product(a, integral, budget).scalarMultiply(step / term));
    }
    integral = integral.scalarMultiply(step);
    RealMatrix change = product(a, integral, budget);
    for (int i = 0; i < doublings; i++) {
      integral = integral.scalarMultiply(2).add(product(change, integral, budget));
      change = change.scalarMultiply(2).add(product(change, change, budget));
    }
    RealMatrix map = product(integral, whole(), budget);
    map.setSubMatrix(identity.add(change).getData(), 0, 0);
    AffineMap result = new AffineMap(map.getData(), states);
    if (!result.isFinite()) {
      throw new NumericalFailure(
          Termination.Reason.DOMAIN_ERROR,
          "the affine model is so unstable that it overflows within a period of "
              + Words.number(period));
    }
    return result;
  }

  /** Row by row, so that the budget can stop it: with hundreds of states it takes seconds. */
  private static RealMatrix product(RealMatrix left, RealMatrix right, Budget budget) {
    double[][] terms = right.getData();
    double[][] sums = new double[left.getRowDimension()][right.getColumnDimension()];
    for (int i = 0; i < sums.length; i++) {
      if (i % ROWS_BETWEEN_CHECKS == 0) {
        budget.checkpoint();
      }
      for (int k = 0; k < terms.length; k++) {
        double factor = left.getEntry(i, k);
        if (factor != 0) {
          Dense.addScaled(factor, terms[k], 0, sums[i], sums[i].length);
        }
      }
    }
    return new Array2DRowRealMatrix(sums, false);
  }

  private RealMatrix whole() {
    return new Array2DRowRealMatrix(rows, false);
  }
}
