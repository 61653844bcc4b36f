package dev.saltus.engine.dae;

import dev.saltus.engine.expression.Kernel;
import dev.saltus.engine.expression.Sparsity;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.linalg.SparseLu;
import dev.saltus.engine.linalg.SparseMatrix;
import dev.saltus.engine.model.HybridSystem;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination.Reason;
import dev.saltus.engine.run.Words;
import java.util.Arrays;
import java.util.List;

/**
 * Keeps a frame's algebraic variables consistent, by damped Newton steps from their last values.
 * That makes an index-1 DAE an ODE for everything above, with derivatives by the implicit function
 * theorem.
 */
public final class AlgebraicSolver {
  private static final int MAX_ITERATIONS = 60;
  private static final int MAX_HALVINGS = 30;
  private static final double CONVERGED = 1e-10;
  private static final int SMALL = 16;

  private enum Outcome {
    STALE,
    SOLVED,
    SINGULAR,
    NO_SOLUTION,
    NOT_FINITE
  }

  private final HybridSystem system;
  private final EvaluationPoint point;
  private final double[] frame;
  private final int first;
  private final int count;
  private final int width;
  private final SparseMatrix matrix;
  private final SparseLu lu;
  private final double[] step;
  private final double[] trialStep;
  private final double[] before;
  private final double[] lastSolution;
  private final double[] weights;
  private Kernel kernel;
  private Evaluation residuals;

  /** The slopes by the algebraic variables that were factored last, by entry of the residuals. */
  private double[] factored = {};

  private boolean isRegular;
  private boolean regularized;
  private Outcome outcome = Outcome.STALE;

  private boolean fromGuess = true;

  AlgebraicSolver(HybridSystem system, EvaluationPoint point) {
    this.system = system;
    this.kernel = system.residuals().jacobian();
    this.point = point;
    this.frame = point.frame;
    this.residuals = new Evaluation(kernel.pattern(), kernel.newOutput());
    this.first = Plant.FIRST_STATE_SLOT + system.plant().stateCount();
    this.count = system.plant().algebraicCount();
    this.width = point.width;
    this.matrix = new SparseMatrix(count);
    this.lu =
        new SparseLu(
            matrix, count, "the algebraic equations", system.limits(), Budget::stopIfInterrupted);
    this.step = new double[count];
    this.trialStep = new double[count];
    this.before = new double[count];
    this.lastSolution = new double[count];
    this.weights = new double[count];
  }

  void invalidate() {
    outcome = Outcome.STALE;
  }

  public void guess(int variable, double value) {
    frame[first + variable] = value;
    fromGuess = true;
    invalidate();
  }

  /** Whether there has been no solution since the last guess. */
  public boolean isGuess() {
    return fromGuess;
  }

  /** Solves if need be. After a failure the variables keep their earlier values. */
  boolean solve() {
    if (outcome == Outcome.STALE) {
      System.arraycopy(frame, first, lastSolution, 0, count);
      outcome = iterate();
      if (outcome != Outcome.SOLVED && fromGuess) {
        // The default guess of zero is often the one point where the equations are flat.
        for (int i = 0; i < count; i++) {
          frame[first + i] = lastSolution[i] + (0.1 + 0.01 * i) * (1 + Math.abs(lastSolution[i]));
        }
        outcome = iterate();
      }
      if (outcome == Outcome.SOLVED) {
        fromGuess = false;
      } else {
        System.arraycopy(lastSolution, 0, frame, first, count);
      }
    }
    return outcome == Outcome.SOLVED;
  }

  private Outcome iterate() {
    if (!evaluate()) {
      return Outcome.NOT_FINITE;
    }
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      if (!factor()) {
        return Outcome.SINGULAR;
      }
      System.arraycopy(frame, first, before, 0, count);
      double size = newtonStep(step);
      if (isNegligible(0)) {
        move(1);
        return Outcome.SOLVED;
      }
      if (!descend(size)) {
        move(0);
        // A variable that is zero never converges relative to itself: rounding stops it first.
        return isNegligible(1) && evaluate() ? Outcome.SOLVED : Outcome.NO_SOLUTION;
      }
    }
    return isNegligible(1) ? Outcome.SOLVED : Outcome.NO_SOLUTION;
  }

  /** Deuflhard's natural monotonicity test, which does not depend on how equations are scaled. */
  private boolean descend(double size) {
    double fraction = 1;
    for (int i = 0; i < (isNegligible(1) ? 1 : MAX_HALVINGS); i++, fraction /= 2) {
      move(fraction);
      if (evaluate() && newtonStep(trialStep) < (1 - fraction / 4) * size) {
        return true;
      }
    }
    return false;
  }

  private double newtonStep(double[] into) {
    System.arraycopy(residuals.data, 0, into, 0, count);
    lu.solve(into);
    double size = 0;
    for (int i = 0; i < count; i++) {
      size = Math.max(size, Math.abs(into[i]) / (1 + Math.abs(before[i])));
    }
    return size;
  }

  private boolean isNegligible(double floor) {
    for (int i = 0; i < count; i++) {
      if (!(Math.abs(step[i]) <= CONVERGED * (floor + Math.abs(before[i])))) {
        return false;
      }
    }
    return true;
  }

  private void move(double fraction) {
    for (int i = 0; i < count; i++) {
      frame[first + i] = fraction == 0 ? before[i] : before[i] - fraction * step[i];
    }
  }

  private boolean evaluate() {
    if (regularized != point.regularized) {
      regularized = point.regularized;
      kernel = (regularized ? system.residuals().regularized() : system.residuals()).jacobian();
      residuals = new Evaluation(kernel.pattern(), kernel.newOutput());
      factored = new double[0];
    }
    kernel.evaluateWithFiniteSlopes(frame, residuals.data);
    return Evaluation.firstNotFinite(residuals.data, count) < 0;
  }

  /** Equations that are linear in the variables often keep their matrix, as a mass matrix does. */
  private boolean factor() {
    Sparsity pattern = residuals.pattern;
    boolean same = factored.length == pattern.entries() && factored.length > 0;
    for (int e = 0; e < pattern.entries() && same; e++) {
      same = pattern.column(e) < width || factored[e] == residuals.entry(e);
    }
    if (same) {
      return isRegular;
    }
    // An interrupt may leave the factors half made.
    Arrays.fill(factored, Double.NaN);
    matrix.clear();
    for (int row = 0; row < count; row++) {
      for (int e = pattern.start(row); e < pattern.start(row + 1); e++) {
        if (pattern.column(e) >= width) {
          matrix.set(row, pattern.column(e) - width, residuals.entry(e));
        }
      }
    }
    lu.factor(0);
    isRegular = lu.isRegular();
    factored = factored.length == pattern.entries() ? factored : new double[pattern.entries()];
    System.arraycopy(residuals.data, count, factored, 0, factored.length);
    return isRegular;
  }

  /** The sign of the equations' determinant at their solution, or 0 if there is none. */
  public int signOfDeterminant() {
    return solve() ? lu.signOfDeterminant() : 0;
  }

  /** The equations with their Jacobian, at the last solution. */
  public Evaluation residuals() {
    return residuals;
  }

  /** Turns changes of the residuals, by rows, into those of the variables that would cause them. */
  public void solve(double[] changes, int offset, int columns) {
    if (factored.length > 0) {
      lu.solve(changes, offset, columns);
    }
  }

  /**
   * Whether a Jacobian without the variables, which is dense, costs more than solving for them each
   * time.
   */
  public boolean isLarge() {
    return point.states > SMALL;
  }

  void reserveRows(int rows) {
    system.limits().checkDoubles("the slopes through the algebraic equations", 4.0 * rows * width);
  }

  /** Writes a row of a Jacobian as a dense one, in which the variables follow the other columns. */
  void eliminate(Evaluation function, int row, double[] into, int offset) {
    Arrays.fill(into, offset, offset + width, 0);
    Sparsity own = function.pattern;
    int e = own.start(row);
    int end = own.start(row + 1);
    for (; e < end && own.column(e) < width; e++) {
      into[offset + own.column(e)] = function.entry(e);
    }
    // Without a factorisation there was no solution, and the function's values are not numbers.
    if (e == end || factored.length == 0) {
      return;
    }
    Arrays.fill(weights, 0);
    for (; e < end; e++) {
      weights[own.column(e) - width] = function.entry(e);
    }
    lu.solveTransposed(weights);
    Sparsity pattern = residuals.pattern;
    for (int i = 0; i < count; i++) {
      for (int k = pattern.start(i);
          weights[i] != 0 && k < pattern.start(i + 1) && pattern.column(k) < width;
          k++) {
        into[offset + pattern.column(k)] -= weights[i] * residuals.entry(k);
      }
    }
  }

  NumericalFailure failure() {
    if (outcome == Outcome.NOT_FINITE && !evaluate()) {
      String cause =
          system.residuals().explain(Evaluation.firstNotFinite(residuals.data, count), frame);
      return new NumericalFailure(Reason.DOMAIN_ERROR, cause + ".");
    }
    List<String> names =
        system.plant().model().algebraics().stream().map(ModelSpec.Algebraic::name).toList();
    return new NumericalFailure(
        Reason.SINGULAR,
        "The algebraic equations for "
            + Words.brief(String.join(", ", names))
            + (outcome == Outcome.SINGULAR ? " are singular" : " are singular or have no solution")
            + " at t = "
            + Words.number(frame[Plant.TIME_SLOT])
            + (fromGuess ? " near the guess." : " near their last values."));
  }
}
