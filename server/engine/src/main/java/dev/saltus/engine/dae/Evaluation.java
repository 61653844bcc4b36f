package dev.saltus.engine.dae;

import dev.saltus.engine.expression.Sparsity;
import dev.saltus.engine.linalg.SparseProduct;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A function's values and Jacobian at a {@link EvaluationPoint}. Its owner overwrites it in place.
 */
public final class Evaluation {
  public final int rows;

  /** The values, then the Jacobian's entries in the order of the pattern, then scratch space. */
  public final double[] data;

  public final Sparsity pattern;

  /** Spares {@link #isFinite} its search, where the kernel has already said so. */
  boolean isKnownFinite;

  /**
   * What gives the derivatives of the algebraic variables, if the Jacobian still has their columns.
   */
  public @Nullable AlgebraicSolver algebraics;

  /** Whether the pattern is full only because the true one is not known. */
  private boolean padded;

  /** Generated code that multiplies this Jacobian by tangents, and where it writes the product. */
  public @Nullable SparseProduct chainRule;

  public int chainRuleOffset = -1;

  public Evaluation(Sparsity pattern, double[] data) {
    this.rows = pattern.rows();
    this.pattern = pattern;
    this.data = data;
  }

  public static Evaluation dense(int rows, int width) {
    Evaluation dense = new Evaluation(Sparsity.dense(rows, width), new double[rows + rows * width]);
    dense.padded = true;
    return dense;
  }

  public static int firstNotFinite(double[] values, int count) {
    for (int i = 0; i < count; i++) {
      if (!Double.isFinite(values[i])) {
        return i;
      }
    }
    return -1;
  }

  public boolean isFinite() {
    return isKnownFinite || firstNotFinite(data, rows) < 0;
  }

  public double entry(int index) {
    return data[rows + index];
  }

  /** Whether an entry deserves a place in a sparse matrix. */
  public boolean isStructural(int index) {
    return !padded || entry(index) != 0;
  }

  /** Adds a multiple of one row of the Jacobian to a dense row. */
  public void addRow(int row, double factor, double[] into, int offset) {
    for (int e = pattern.start(row); e < pattern.start(row + 1); e++) {
      into[offset + pattern.column(e)] += factor * entry(e);
    }
  }

  public void copyRow(int row, double[] into, int offset) {
    Arrays.fill(into, offset, offset + pattern.width(), 0);
    addRow(row, 1, into, offset);
  }
}
