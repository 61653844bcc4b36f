package dev.saltus.engine.linearization;

import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.linalg.Dense;
import dev.saltus.engine.run.Budget;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.QRDecomposition;

/**
 * Moves some slots of a frame until some expressions are zero, by damped Gauss-Newton steps. There
 * may be more equations than unknowns, or fewer. A workspace for one thread.
 *
 * <p>Each unknown is scaled by its size, and each equation by how much that lets it vary, so units
 * do not matter.
 */
public final class RootFinder {
  private static final int MOST_ITERATIONS = 120;
  private static final int MOST_HALVINGS = 12;
  private static final double TOLERANCE = 1e-10;
  private static final double NEGLIGIBLE = 1e-14;
  private static final double PROBE = 1e-3;

  /** The first leaves Newton's step as it is, but picks the shortest where there are many. */
  private static final double[] DAMPINGS = {1e-11, 1e-6, 1e-3, 1e-1, 10};

  /** An unknown counts as no smaller than this share of its typical size. */
  private static final double LEAST_SIZE = 1e-3;

  private final int[] slots;
  private final Jacobian jacobian;
  private final int rows;
  private final double[] lower;
  private final double[] upper;
  private final double[] typical;
  private final double[] sizes;
  private final double[] weights;
  private final double[] origin;

  public RootFinder(List<Node> equations, int[] slots, FunctionCompiler compiler) {
    this.slots = slots;
    this.jacobian = new Jacobian(equations, slots, compiler);
    this.rows = equations.size();
    this.lower = new double[slots.length];
    this.upper = new double[slots.length];
    this.typical = new double[slots.length];
    this.sizes = new double[slots.length];
    this.weights = new double[rows];
    this.origin = new double[slots.length];
    Arrays.fill(lower, Double.NEGATIVE_INFINITY);
    Arrays.fill(upper, Double.POSITIVE_INFINITY);
    Arrays.fill(typical, 1);
  }

  /** Keeps an unknown within bounds, and says what size to expect of it. */
  public void describe(int unknown, double min, double max, double size) {
    lower[unknown] = min;
    upper[unknown] = max;
    typical[unknown] = size;
  }

  /** As {@link #solve}, and steps off a start where the slopes are of no use, such as 0 for z^2. */
  boolean solveNear(double[] frame, Budget budget) {
    double[] start = frame.clone();
    for (double shift : new double[] {0, 0.1, -0.1}) {
      for (int slot : slots) {
        frame[slot] = start[slot] + shift * Math.max(1, Math.abs(start[slot]));
      }
      if (solve(frame, budget)) {
        return true;
      }
    }
    return false;
  }

  /** Says whether it found a root. If not, the frame is where it could go no further. */
  public boolean solve(double[] frame, Budget budget) {
    for (int j = 0; j < slots.length; j++) {
      frame[slots[j]] = clamped(j, frame[slots[j]]);
    }
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      budget.checkpoint();
      double error = measure(frame);
      if (!(error > Math.ulp(1.0)) || !improve(frame, error <= TOLERANCE, budget)) {
        break;
      }
    }
    return measure(frame) <= TOLERANCE && isConfirmed(tidied(frame));
  }

  /** Sets to zero each unknown that only rounding keeps from it. */
  private double[] tidied(double[] frame) {
    double[] found = frame.clone();
    double before = measure(frame);
    for (int j = 0; j < slots.length; j++) {
      if (Math.abs(frame[slots[j]]) < NEGLIGIBLE * typical[j]) {
        frame[slots[j]] = clamped(j, 0);
      }
    }
    if (!(measure(frame) <= Math.max(before, Math.ulp(1.0)))) {
      System.arraycopy(found, 0, frame, 0, frame.length);
    }
    return frame;
  }

  /**
   * Beside a pole, slopes are so steep that any residual is small by their measure. So each must
   * also be small beside the change that a finite step really makes.
   */
  private boolean isConfirmed(double[] frame) {
    measure(frame);
    double[] residuals = jacobian.values.clone();
    BitSet doubted = new BitSet();
    IntStream.range(0, rows).filter(i -> residuals[i] != 0).forEach(doubted::set);
    for (int probe = 0; probe < 2 * slots.length && !doubted.isEmpty(); probe++) {
      int slot = slots[probe / 2];
      double kept = frame[slot];
      frame[slot] += (probe % 2 == 0 ? PROBE : -PROBE) * sizes[probe / 2];
      jacobian.evaluate(frame);
      frame[slot] = kept;
      for (int i = doubted.nextSetBit(0); i >= 0; i = doubted.nextSetBit(i + 1)) {
        doubted.set(
            i, !(Math.abs(residuals[i]) <= PROBE * Math.abs(jacobian.values[i] - residuals[i])));
      }
    }
    return doubted.isEmpty();
  }

  /** Sets the scales at a frame, and gives the worst relative residual; NaN outside the domain. */
  public double measure(double[] frame) {
    jacobian.evaluate(frame);
    for (int j = 0; j < slots.length; j++) {
      sizes[j] = Math.max(Math.abs(frame[slots[j]]), LEAST_SIZE * typical[j]);
    }
    double worst = 0;
    for (int i = 0; i < rows; i++) {
      double reach = 0;
      for (int j = 0; j < slots.length; j++) {
        reach += Math.abs(slope(i, j)) * sizes[j];
      }
      double size = reach + Math.abs(jacobian.values[i]);
      weights[i] = size > Double.MIN_NORMAL ? 1 / size : 1;
      worst = Math.max(worst, Math.abs(jacobian.values[i]) * weights[i]);
    }
    return worst;
  }

  /** After {@link #measure}: an equation's residual. */
  public double residual(int equation) {
    return jacobian.values[equation];
  }

  /** After {@link #measure}: the equation that is furthest from holding. */
  public int worstEquation() {
    return IntStream.range(0, rows)
        .boxed()
        .max(Comparator.comparingDouble(i -> Math.abs(jacobian.values[i]) * weights[i]))
        .orElseThrow();
  }

  private double slope(int row, int unknown) {
    double slope = jacobian.slopes[row][unknown];
    return Double.isFinite(slope) ? slope : 0;
  }

  /** Takes one step that lowers the weighted residuals, and says whether there is one. */
  private boolean improve(double[] frame, boolean polishing, Budget budget) {
    double[][] scaled = scaledSlopes();
    double[] target = new double[rows + slots.length];
    Arrays.setAll(target, i -> i < rows ? -jacobian.values[i] * weights[i] : 0);
    Arrays.setAll(origin, j -> frame[slots[j]]);
    double before = squaredError();
    for (int d = 0; d < (polishing ? 1 : DAMPINGS.length) && slots.length > 0; d++) {
      budget.checkpoint();
      double[] step = step(scaled, target, DAMPINGS[d]);
      for (int halvings = 0; halvings <= (polishing ? 1 : MOST_HALVINGS); halvings++) {
        for (int j = 0; j < slots.length; j++) {
          frame[slots[j]] = clamped(j, origin[j] + Math.scalb(step[j] * sizes[j], -halvings));
        }
        jacobian.evaluate(frame);
        if (squaredError() < before * (polishing ? 0.5 : 1 - 1e-6)) {
          return true;
        }
      }
    }
    for (int j = 0; j < slots.length; j++) {
      frame[slots[j]] = origin[j];
    }
    return false;
  }

  /** A damped step, in which an unknown that would push against its bound takes no part. */
  private double[] step(double[][] scaled, double[] target, double damping) {
    double[][] stacked = new double[target.length][slots.length];
    for (int i = 0; i < rows; i++) {
      System.arraycopy(scaled[i], 0, stacked[i], 0, slots.length);
    }
    for (int j = 0; j < slots.length; j++) {
      stacked[rows + j][j] = damping;
    }
    double[] step = leastSquares(stacked, target);
    boolean blocked = false;
    for (int j = 0; j < slots.length; j++) {
      if (origin[j] == (step[j] > 0 ? upper[j] : lower[j])) {
        blocked = true;
        for (int i = 0; i < rows; i++) {
          stacked[i][j] = 0;
        }
      }
    }
    return blocked ? leastSquares(stacked, target) : step;
  }

  private static double[] leastSquares(double[][] matrix, double[] target) {
    QRDecomposition interruptible =
        new QRDecomposition(new Array2DRowRealMatrix(matrix, false)) {
          @Override
          protected void performHouseholderReflection(int minor, double[][] transposed) {
            Budget.stopIfInterrupted();
            super.performHouseholderReflection(minor, transposed);
          }
        };
    return interruptible.getSolver().solve(new ArrayRealVector(target, false)).toArray();
  }

  /**
   * At a root: a move, about as large as the unknowns, that to first order leaves the equations
   * holding. It is what remains of an arbitrary move once a Newton step has undone its effect.
   */
  public Optional<double[]> flatDirection(double[] frame) {
    if (slots.length == 0) {
      return Optional.empty();
    }
    measure(frame);
    Arrays.setAll(sizes, j -> Math.max(sizes[j], typical[j]));
    double[][] scaled = scaledSlopes();
    double[] move =
        IntStream.range(0, slots.length).mapToDouble(j -> 2 + Math.sin(j + 1.0)).toArray();
    double[] target = new double[rows + slots.length];
    for (int i = 0; i < rows; i++) {
      double largest = Arrays.stream(scaled[i]).map(Math::abs).max().orElseThrow();
      for (int j = 0; j < slots.length && largest > 0; j++) {
        scaled[i][j] /= largest;
      }
      target[i] = -Dense.dot(scaled[i], 0, move, slots.length);
    }
    Arrays.fill(origin, Double.NaN);
    double[] undone = step(scaled, target, 1e-10);
    Arrays.setAll(move, j -> move[j] + undone[j]);
    double length = Arrays.stream(move).map(Math::abs).max().orElseThrow();
    Arrays.setAll(move, j -> move[j] / length * sizes[j]);
    return length > 1e-3 ? Optional.of(move) : Optional.empty();
  }

  private double[][] scaledSlopes() {
    double[][] scaled = new double[rows][slots.length];
    for (int i = 0; i < rows; i++) {
      for (int j = 0; j < slots.length; j++) {
        scaled[i][j] = weights[i] * slope(i, j) * sizes[j];
      }
    }
    return scaled;
  }

  private double squaredError() {
    double sum = 0;
    for (int i = 0; i < rows; i++) {
      double error = jacobian.values[i] * weights[i];
      sum += error * error;
    }
    return sum;
  }

  private double clamped(int unknown, double value) {
    return Math.max(lower[unknown], Math.min(upper[unknown], value));
  }
}
