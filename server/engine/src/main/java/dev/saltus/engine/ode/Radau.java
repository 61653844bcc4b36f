package dev.saltus.engine.ode;

import dev.saltus.engine.linalg.ComplexSparseLu;
import dev.saltus.engine.linalg.SparseLu;
import dev.saltus.engine.linalg.SparseMatrix;
import dev.saltus.engine.run.Limits;
import java.util.Arrays;
import org.hipparchus.linear.MatrixUtils;

/**
 * Radau IIA of order 5, which is L-stable (Hairer and Wanner, section IV.8). A simplified Newton
 * iteration solves for the three stages in the eigenbasis of the method's matrix. The sensitivities
 * share its factorisations.
 */
final class Radau extends Stepper {
  private static final double ROOT6 = Math.sqrt(6);
  private static final double[] NODES = {(4 - ROOT6) / 10, (4 + ROOT6) / 10, 1};

  // The eigenvalues of the inverse of the method's matrix: GAMMA, and ALPHA +- i BETA.
  private static final double GAMMA = 3 + Math.cbrt(9) - Math.cbrt(3);
  private static final double ALPHA = 3 + (Math.cbrt(3) - Math.cbrt(9)) / 2;
  private static final double BETA = Math.sqrt(3) * (Math.cbrt(3) + Math.cbrt(9)) / 2;

  private static final double[][] FROM_EIGENBASIS = {
    {0.09123239487089295, -0.1412552950209542, -0.030029194105147424},
    {0.241717932707107, 0.20412935229379994, 0.3829421127572619},
    {0.966048182615093, 1, 0}
  };
  private static final double[][] TO_EIGENBASIS =
      MatrixUtils.inverse(MatrixUtils.createRealMatrix(FROM_EIGENBASIS)).getData();

  /** From the stages' increments to the collocation polynomial's coefficients. */
  private static final double[][] TO_POWERS = {
    {(13 + 7 * ROOT6) / 3, (13 - 7 * ROOT6) / 3, 1.0 / 3},
    {(-23 - 22 * ROOT6) / 3, (-23 + 22 * ROOT6) / 3, -8.0 / 3},
    {10.0 / 3 + 5 * ROOT6, 10.0 / 3 - 5 * ROOT6, 10.0 / 3}
  };

  private static final int MAX_ITERATIONS = 10;

  private static final double FAST_CONTRACTION = 1e-3;

  /** Where in a step the polynomial strays most from the solution. */
  private static final double WORST_FRACTION = 0.86;

  private final int core;

  /** A share of the error allowed, but no less than rounding permits. */
  private final double newtonTolerance;

  private final SparseMatrix jacobian;

  // These factor the Jacobian less an eigenvalue over the step: minus the matrix of the textbooks.
  private final SparseLu real;
  private final ComplexSparseLu complex;

  private final double[][] increments;
  private final double[][] transformed;
  private final double[][] work;
  private final double[][] powers;
  private final double[][] lastPowers;
  private final double[][] extrapolation = new double[3][3];
  private final double[] stage;
  private double spectralRadius;
  private boolean jacobianHolds;
  private double factoredStep;
  private double attemptedStep;
  private double lastStep;
  private double contraction;

  Radau(
      Ode ode,
      SparseMatrix jacobian,
      int capacity,
      double tolerance,
      Limits limits,
      Runnable checkpoint) {
    super(ode, capacity);
    newtonTolerance = Math.min(0.1, Math.max(1e-3, 1e-14 / tolerance));
    core = ode.core();
    this.jacobian = jacobian;
    real = new SparseLu(jacobian, core, "the implicit method's real factors", limits, checkpoint);
    complex =
        new ComplexSparseLu(
            jacobian, core, "the implicit method's complex factors", limits, checkpoint);
    increments = new double[3][capacity];
    transformed = new double[3][capacity];
    work = new double[3][capacity];
    powers = new double[3][capacity];
    lastPowers = new double[3][capacity];
    stage = new double[capacity];
  }

  @Override
  Attempt attempt(double t, double h, double[] y, double[] rates) {
    if (!jacobianHolds) {
      jacobian.clear();
      spectralRadius = ode.jacobian(t, y, jacobian);
      factoredStep = 0;
    }
    if (Math.abs(h - factoredStep) > 1e-6 * h) {
      factor(h);
    }
    jacobianHolds = false;
    attemptedStep = h;
    predict(h);
    Attempt outcome = iterate(t, h, y);
    if (outcome != Attempt.TAKEN) {
      lastStep = 0;
      return outcome;
    }
    combine(TO_POWERS, increments, powers);
    return ode.rates(t + h, next, nextRates) && estimateError(t, h, y, rates)
        ? Attempt.TAKEN
        : Attempt.NOT_FINITE;
  }

  private void factor(double h) {
    // A singular matrix gives a correction that is not finite, and so a shorter step.
    real.factor(-GAMMA / h);
    complex.factor(-ALPHA / h, -BETA / h);
    factoredStep = h;
  }

  /** Starts from the last step's polynomial, carried on. */
  private void predict(double h) {
    if (lastStep == 0) {
      for (double[] increment : increments) {
        Arrays.fill(increment, 0);
      }
    } else {
      for (int s = 0; s < 3; s++) {
        double f = 1 + NODES[s] * h / lastStep;
        extrapolation[s][0] = f - 1;
        extrapolation[s][1] = f * f - 1;
        extrapolation[s][2] = f * f * f - 1;
      }
      combine(extrapolation, lastPowers, increments);
    }
    combine(TO_EIGENBASIS, increments, transformed);
  }

  private Attempt iterate(double t, double h, double[] y) {
    double lastCorrection = Double.POSITIVE_INFINITY;
    contraction = 0;
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      for (int s = 0; s < 3; s++) {
        add(y, increments[s], stage);
        if (!ode.rates(t + NODES[s] * h, stage, work[s])) {
          return Attempt.NOT_FINITE;
        }
      }
      correct(h);
      add(y, increments[2], next);
      ode.weigh(y, next, weights);
      double correction = largestCorrection(0, core);
      if (correction > newtonTolerance) {
        contraction = correction / lastCorrection;
      }
      if (!(contraction < 1 && Double.isFinite(correction))) {
        return Attempt.NOT_CONVERGED;
      }
      if (Math.max(correction, largestCorrection(core, ode.size()))
          <= (iteration < 3 ? newtonTolerance : Math.max(0.03, newtonTolerance))) {
        return Attempt.TAKEN;
      }
      lastCorrection = correction;
    }
    return Attempt.NOT_CONVERGED;
  }

  /** One Newton step. It turns the stages' rates in {@code work} into the correction. */
  private void correct(double h) {
    combine(TO_EIGENBASIS, work, work);
    int size = ode.size();
    double gamma = GAMMA / h;
    double alpha = ALPHA / h;
    double beta = BETA / h;
    double[] a = work[0];
    double[] b = work[1];
    double[] c = work[2];
    double[] x = transformed[0];
    double[] y = transformed[1];
    double[] z = transformed[2];
    for (int i = 0; i < size; i++) {
      a[i] = gamma * x[i] - a[i];
      b[i] = alpha * y[i] - beta * z[i] - b[i];
      c[i] = alpha * z[i] + beta * y[i] - c[i];
    }
    solveReal(a);
    complex.solve(b, c);
    complex.solve(b, c, core, size / core - 1);
    for (int s = 0; s < 3; s++) {
      add(transformed[s], work[s], transformed[s]);
    }
    combine(FROM_EIGENBASIS, transformed, increments);
  }

  private void solveReal(double[] values) {
    real.solve(values);
    real.solve(values, core, ode.size() / core - 1);
  }

  private double largestCorrection(int from, int to) {
    return Math.max(
        norm(work[0], from, to), Math.max(norm(work[1], from, to), norm(work[2], from, to)));
  }

  /**
   * The polynomial's filtered defect, at the start and inside the step. The first is the usual
   * estimate; alone it would let a stiff state's dense output, and so event times, be far off.
   */
  private boolean estimateError(double t, double h, double[] y, double[] rates) {
    double f = WORST_FRACTION;
    int size = ode.size();
    for (int i = 0; i < size; i++) {
      error[i] = rates[i] - powers[0][i] / h;
      stage[i] = y[i] + f * (powers[0][i] + f * (powers[1][i] + f * powers[2][i]));
    }
    double[] inside = work[0];
    if (!ode.rates(t + f * h, stage, inside)) {
      return false;
    }
    for (int i = 0; i < size; i++) {
      inside[i] -= (powers[0][i] + f * (2 * powers[1][i] + 3 * f * powers[2][i])) / h;
    }
    solveReal(error);
    solveReal(inside);
    for (int i = 0; i < size; i++) {
      error[i] = Math.max(Math.abs(error[i]), Math.abs(inside[i]));
    }
    return true;
  }

  private void combine(double[][] matrix, double[][] from, double[][] into) {
    // Locals, since the JVM reads an array's entry again after each store that might have changed
    // it.
    double[] p = from[0];
    double[] q = from[1];
    double[] r = from[2];
    double[] x = into[0];
    double[] y = into[1];
    double[] z = into[2];
    double m00 = matrix[0][0];
    double m01 = matrix[0][1];
    double m02 = matrix[0][2];
    double m10 = matrix[1][0];
    double m11 = matrix[1][1];
    double m12 = matrix[1][2];
    double m20 = matrix[2][0];
    double m21 = matrix[2][1];
    double m22 = matrix[2][2];
    for (int i = 0, size = ode.size(); i < size; i++) {
      double a = p[i];
      double b = q[i];
      double c = r[i];
      x[i] = m00 * a + m01 * b + m02 * c;
      y[i] = m10 * a + m11 * b + m12 * c;
      z[i] = m20 * a + m21 * b + m22 * c;
    }
  }

  private void add(double[] a, double[] b, double[] into) {
    for (int i = 0, size = ode.size(); i < size; i++) {
      into[i] = a[i] + b[i];
    }
  }

  @Override
  void fit(double h, double[] y, double[] rates, DenseOutput polynomial, int count) {
    for (int i = 0; i < count; i++) {
      polynomial.set(i, y[i], powers[0][i], powers[1][i], powers[2][i], 0);
    }
  }

  /**
   * An error that is small in a stiff state is large in its rate, which events and derivatives by
   * time read. A few filtered Newton steps, each within the tolerance, remove it.
   */
  @Override
  void polish(double time, double f, double[] state) {
    double[] defect = work[0];
    double last = 10;
    for (int iteration = 0; iteration < 4 && ode.rates(time, state, defect); iteration++) {
      for (int i = 0; i < core; i++) {
        defect[i] -= (powers[0][i] + f * (2 * powers[1][i] + 3 * f * powers[2][i])) / lastStep;
      }
      real.solve(defect);
      double size = norm(defect, 0, core);
      if (!(size < last / 2)) {
        return;
      }
      for (int i = 0; i < core; i++) {
        state[i] -= defect[i];
      }
      last = size;
    }
  }

  @Override
  void accepted() {
    for (int s = 0; s < 3; s++) {
      System.arraycopy(powers[s], 0, lastPowers[s], 0, ode.size());
    }
    lastStep = attemptedStep;
    jacobianHolds = contraction < FAST_CONTRACTION;
  }

  @Override
  void forget() {
    lastStep = 0;
    jacobianHolds = false;
  }

  @Override
  int errorOrder() {
    return 4;
  }

  @Override
  double stiffness(double h) {
    return h * spectralRadius;
  }
}
