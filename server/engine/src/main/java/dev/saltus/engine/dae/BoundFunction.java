package dev.saltus.engine.dae;

import dev.saltus.engine.expression.Kernel;
import dev.saltus.engine.expression.Sparsity;
import dev.saltus.engine.model.Equations;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Equations tied to a point and to buffers. Its Jacobian has no algebraic variable left in it. */
public final class BoundFunction {
  public final Equations equations;

  /** Whether the last Jacobian had an infinite slope, which was taken as zero. */
  public boolean metInfiniteSlope;

  /**
   * Leaves the algebraic variables in the Jacobian, for a caller that can solve for them itself.
   */
  public boolean keepsAlgebraics;

  private final EvaluationPoint point;
  private @Nullable Evaluation values;
  private @Nullable Evaluation jacobian;
  private @Nullable Evaluation reduced;

  /** The Jacobian without the columns of the algebraic variables, if it has no entry there. */
  private @Nullable Evaluation narrowed;

  private double @Nullable [] bounds;
  private @Nullable BoundFunction regularized;

  public BoundFunction(Equations equations, EvaluationPoint point) {
    this.equations = equations;
    this.point = point;
  }

  /** Evaluates at the point. Every value is NaN where the algebraic equations have no solution. */
  public Evaluation evaluate(boolean withJacobian) {
    boolean consistent = point.isConsistent();
    Evaluation result = withJacobian ? linearize() : evaluateAsIs();
    if (!consistent) {
      Arrays.fill(result.data, 0, result.rows, Double.NaN);
      result.isKnownFinite = false;
    }
    return result;
  }

  /** Evaluates with the algebraic variables as they stand. */
  public Evaluation evaluateAsIs() {
    return form().values();
  }

  /** The function, or its regularised form where the point asks for that. */
  private BoundFunction form() {
    if (!point.regularized) {
      return this;
    }
    if (regularized == null) {
      regularized = new BoundFunction(equations.regularized(), point);
    }
    return regularized;
  }

  private Evaluation values() {
    Kernel kernel = equations.values();
    if (values == null) {
      values = new Evaluation(kernel.pattern(), kernel.newOutput());
    }
    values.isKnownFinite = kernel.evaluate(point.frame, values.data);
    return values;
  }

  /** How far rounding can move each value at the point; 0 where that is not known. */
  public double[] roundingBounds() {
    Kernel kernel = equations.roundingBounds();
    if (bounds == null) {
      bounds = kernel.newOutput();
    }
    if (!kernel.evaluate(point.frame, bounds)) {
      for (int row = 0; row < equations.size(); row++) {
        bounds[row] = Double.isFinite(bounds[row]) ? bounds[row] : 0;
      }
    }
    return bounds;
  }

  private Evaluation linearize() {
    Evaluation full = linearizeAsIs();
    AlgebraicSolver algebraics = point.algebraics;
    if (algebraics == null) {
      return full;
    }
    Evaluation plain = form().narrowed;
    if (plain != null) {
      plain.isKnownFinite = full.isKnownFinite;
      return plain;
    }
    return keepsAlgebraics ? full : eliminate(full, algebraics);
  }

  /** The Jacobian before elimination, for a function that reads no algebraic variable. */
  public Evaluation linearizeAsIs() {
    BoundFunction form = form();
    Evaluation result = form.jacobian();
    metInfiniteSlope = form.metInfiniteSlope;
    return result;
  }

  private Evaluation jacobian() {
    Kernel kernel = equations.jacobian();
    if (jacobian == null) {
      jacobian = new Evaluation(kernel.pattern(), kernel.newOutput());
      Sparsity narrow = point.algebraics == null ? null : kernel.pattern().narrowedTo(point.width);
      narrowed = narrow == null ? null : new Evaluation(narrow, jacobian.data);
      jacobian.algebraics = narrow == null ? point.algebraics : null;
    }
    jacobian.isKnownFinite = kernel.evaluate(point.frame, jacobian.data);
    metInfiniteSlope = !jacobian.isKnownFinite && kernel.dropInfiniteSlopes(jacobian.data);
    return jacobian;
  }

  private Evaluation eliminate(Evaluation full, AlgebraicSolver algebraics) {
    if (reduced == null) {
      algebraics.reserveRows(full.rows);
      reduced = Evaluation.dense(full.rows, point.width);
    }
    System.arraycopy(full.data, 0, reduced.data, 0, full.rows);
    for (int row = 0; row < full.rows; row++) {
      algebraics.eliminate(full, row, reduced.data, full.rows + row * point.width);
    }
    return reduced;
  }
}
