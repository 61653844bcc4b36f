package dev.saltus.engine.linalg;

import dev.saltus.engine.linalg.StageAlgebra.Shape;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Minimises the sum over stages of z'Mz/2 + q'z, where z = (x, u) and the next stage's x is Jz + c,
 * in time linear in the number of stages. The first stage has no x. Only the problem as a whole has
 * to be convex, not each M. The stages may form a tree: each child's x is then Jz plus a c of its
 * own.
 *
 * <p>Fill each {@link #matrix} and {@link #factor}, from the last stage back; then, as often as
 * needed, fill each {@link #vector} and {@link #offset} and {@link #solve}.
 */
public final class Riccati {
  /** A pivot this small beside the entry that it came from is rounding error. */
  private static final double LEAST_PIVOT = 1e-15;

  private final int count;
  private final int[] parents;
  private final int[][] children;
  private final int[] states;
  private final int[] sizes;
  private final StageAlgebra[] algebra;
  private final double[][] jacobians;
  private final double[][] matrices;
  private final double[][] costToGo;
  private final double[][] vectors;
  private final double[][] offsets;
  private final double[] scratch;
  private final double[] slope;

  /** For a stage without exactly one child, the sum of its children's costs to go. */
  private final double[][] joined;

  /** Sizes the recursion by each stage's number of states, and of states and inputs together. */
  public Riccati(int[] states, int[] sizes) {
    this(states, sizes, IntStream.range(-1, sizes.length - 1).toArray());
  }

  /** For a tree in depth-first order, given each stage's parent. */
  public Riccati(int[] states, int[] sizes, int[] parents) {
    count = sizes.length;
    this.states = Arrays.copyOf(states, count + 1);
    this.sizes = sizes.clone();
    this.parents = parents.clone();
    children = new int[count][0];
    for (int k = 1; k < count; k++) {
      int[] known = children[parents[k]];
      children[parents[k]] = Arrays.copyOf(known, known.length + 1);
      children[parents[k]][known.length] = k;
    }
    joined = new double[count][];
    Arrays.setAll(joined, k -> new double[children[k].length == 1 ? 0 : next(k) * next(k)]);
    algebra = new StageAlgebra[count];
    jacobians = new double[count][];
    matrices = new double[count][];
    costToGo = new double[count + 1][];
    vectors = new double[count][];
    offsets = new double[count][];
    Map<Shape, StageAlgebra> byShape = new HashMap<>();
    Arrays.setAll(
        algebra,
        k ->
            byShape.computeIfAbsent(
                new Shape(states[k], sizes[k], next(k)),
                own -> UnrolledStage.serves(own) ? UnrolledStage.of(own) : new LoopedStage(own)));
    Arrays.setAll(matrices, k -> new double[sizes[k] * sizes[k]]);
    Arrays.setAll(costToGo, k -> new double[this.states[k] * this.states[k]]);
    Arrays.setAll(vectors, k -> new double[sizes[k]]);
    Arrays.setAll(offsets, k -> new double[this.states[k + 1]]);
    scratch = new double[Arrays.stream(sizes).max().orElse(0)];
    slope = new double[scratch.length];
  }

  private int next(int k) {
    return children[k].length == 0 ? 0 : states[k + 1];
  }

  /** Lends J of a stage, by rows. */
  public void setJacobian(int stage, double[] jacobian) {
    jacobians[stage] = jacobian;
  }

  /** M of a stage. Its lower triangle is read, and overwritten by the factors. */
  public double[] matrix(int stage) {
    return matrices[stage];
  }

  /** q of a stage. Solving overwrites it. */
  public double[] vector(int stage) {
    return vectors[stage];
  }

  /** c of the stage after this one in order. */
  public double[] offset(int stage) {
    return offsets[stage];
  }

  /** One step of the backward recursion. Says whether the problem is strictly convex so far. */
  public boolean factor(int k) {
    double[] matrix = matrices[k];
    algebra[k].factor(matrix, jacobians[k], costToGoAfter(k), costToGo[k], scratch);
    for (int p = states[k]; p < sizes[k]; p++) {
      double inversePivot = matrix[p * sizes[k] + p];
      if (!(inversePivot > 0 && inversePivot * LEAST_PIVOT * Math.abs(scratch[p]) < 1)) {
        return false;
      }
    }
    return true;
  }

  private double[] costToGoAfter(int k) {
    if (children[k].length == 1) {
      return costToGo[k + 1];
    }
    Arrays.fill(joined[k], 0);
    for (int child : children[k]) {
      Dense.addScaled(1, costToGo[child], 0, joined[k], joined[k].length);
    }
    return joined[k];
  }

  /** Writes each stage's z of the minimum. */
  public void solve(double[][] z) {
    for (int k = count - 1; k >= 0; k--) {
      for (int child : children[k]) {
        costates(child, offsets[child - 1], child == k + 1 ? slope : scratch);
        if (child > k + 1) {
          Dense.addScaled(1, scratch, 0, slope, states[child]);
        }
      }
      algebra[k].pullBack(vectors[k], matrices[k], jacobians[k], slope);
    }
    for (int k = 0; k < count; k++) {
      if (k > 0 && parents[k] != k - 1) {
        applyJacobian(parents[k], z[parents[k]], offsets[k - 1], z[k]);
      }
      double[] next = children[k].length > 0 ? z[k + 1] : scratch;
      System.arraycopy(offsets[k], 0, next, 0, next(k));
      algebra[k].pushOn(z[k], matrices[k], vectors[k], jacobians[k], next);
    }
  }

  /** After a solve: writes the slopes of the least cost by a stage's states, at their values. */
  public void costates(int stage, double[] x, double[] result) {
    algebra[stage].applyCostToGo(costToGo[stage], x, vectors[stage], result);
  }

  /** Writes {@code base + J z} for a stage. */
  public void applyJacobian(int stage, double[] z, double[] base, double[] result) {
    algebra[stage].applyJacobian(jacobians[stage], z, base, result);
  }

  /** Writes {@code base + matrix * z}, for any matrix of the shape of a stage's M. */
  public void apply(int stage, double[] matrix, double[] z, double[] base, double[] result) {
    algebra[stage].applyMatrix(matrix, z, base, result);
  }

  /** Given a deviation of a stage's states, writes the best answering deviation of its inputs. */
  public void feedBack(int stage, double[] deviation) {
    int size = sizes[stage];
    for (int p = states[stage]; p < size; p++) {
      deviation[p] = -Dense.dot(matrices[stage], p * size, deviation, p);
    }
  }
}
