package dev.saltus.engine.dae;

import dev.saltus.engine.expression.Kernel;
import dev.saltus.engine.expression.Sparsity;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.linalg.LuFactorization;
import dev.saltus.engine.model.HybridSystem;
import dev.saltus.engine.model.Plant;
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
  private final LuFactorization lu;
  private final double[] step;
  private final double[] trialStep;
  private final double[] before;
  private final double[] lastSolution;
  private final double[] slopes;
  private Kernel kernel;
  private double[] output;
  private boolean regularized;
  private Outcome outcome = Outcome.STALE;
  private boolean hasSlopes;
  private boolean fromGuess = true;

  AlgebraicSolver(HybridSystem system, EvaluationPoint point) {
    this.system = system;
    this.kernel = system.residuals().jacobian();
    this.point = point;
    this.frame = point.frame;
    this.output = kernel.newOutput();
    this.first = Plant.FIRST_STATE_SLOT + system.plant().stateCount();
    this.count = system.plant().algebraicCount();
    this.width = point.width;
    system.limits().checkDoubles("the algebraic equations", (double) count * (count + width));
    this.lu = new LuFactorization(count);
    this.step = new double[count];
    this.trialStep = new double[count];
    this.before = new double[count];
    this.lastSolution = new double[count];
    this.slopes = new double[count * width];
  }

  void invalidate() {
    outcome = Outcome.STALE;
    hasSlopes = false;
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
    System.arraycopy(output, 0, into, 0, count);
    lu.solve(into, 0, 1);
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
      output = kernel.outputSize() > output.length ? kernel.newOutput() : output;
    }
    kernel.evaluateWithFiniteSlopes(frame, output);
    return Evaluation.firstNotFinite(output, count) < 0;
  }

  private boolean factor() {
    Arrays.fill(lu.matrix, 0);
    Sparsity pattern = kernel.pattern();
    for (int row = 0; row < count; row++) {
      for (int e = pattern.start(row); e < pattern.start(row + 1); e++) {
        if (pattern.column(e) >= width) {
          lu.matrix[row * count + pattern.column(e) - width] = output[count + e];
        }
      }
    }
    return lu.factor(count);
  }

  /** The sign of the equations' determinant at their solution, or 0 if there is none. */
  public int signOfDeterminant() {
    return solve() ? lu.signOfDeterminant() : 0;
  }

  /** The derivatives of the solved variables by the other columns, one row a variable. */
  double[] slopes() {
    if (!hasSlopes) {
      Arrays.fill(slopes, 0);
      Sparsity pattern = kernel.pattern();
      for (int row = 0; row < count; row++) {
        for (int e = pattern.start(row); e < pattern.start(row + 1); e++) {
          if (pattern.column(e) < width) {
            slopes[row * width + pattern.column(e)] = -output[count + e];
          }
        }
      }
      lu.solve(slopes, 0, width);
      hasSlopes = true;
    }
    return slopes;
  }

  NumericalFailure failure() {
    if (outcome == Outcome.NOT_FINITE && !evaluate()) {
      String cause = system.residuals().explain(Evaluation.firstNotFinite(output, count), frame);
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
