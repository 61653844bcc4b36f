package dev.saltus.engine.qp;

import java.util.Arrays;

/**
 * What a side needs besides where it is a second-order cone, {@code head + |tail|}. The subproblem
 * linearises the head and the tail but keeps the norm, so a step can end at the tip, where the norm
 * has no slope. Each vector has the head first, and is scaled as its side is.
 */
public final class Cone {
  final int size;

  /** What each of the subproblem's two solvers keeps about it. */
  final ConeBarrier barrier;

  final ConeFace face;

  /** The vector where the step is zero, after the present step, and its last change. */
  final double[] start;

  final double[] value;
  final double[] change;

  /** The tail's multipliers, from the second entry on. Their norm is at most the side's own. */
  final double[] multiplier;

  /** In the Newton system, the multipliers are the pull plus this matrix times the change. */
  final double[] weight;

  final double[] pull;

  Cone(int tailLength) {
    size = 1 + tailLength;
    start = new double[size];
    value = new double[size];
    change = new double[size];
    multiplier = new double[size];
    weight = new double[size * size];
    pull = new double[size];
    barrier = new ConeBarrier(this);
    face = new ConeFace(this);
  }

  static double tailNorm(double[] vector) {
    return Math.sqrt(tailProduct(vector, vector));
  }

  static double tailProduct(double[] a, double[] b) {
    double sum = 0;
    for (int i = 1; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  /** Gives the head one weight, and each entry of the tail another. */
  public void setWeights(double ofHead, double ofTail) {
    Arrays.fill(weight, 0);
    for (int i = 0; i < size; i++) {
      weight[i * size + i] = i == 0 ? ofHead : ofTail;
    }
  }

  /** Adds a weight on the direction that has this head, and the tail of a vector. */
  void addWeight(double amount, double head, double[] direction) {
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        weight[i * size + j] +=
            amount * (i == 0 ? head : direction[i]) * (j == 0 ? head : direction[j]);
      }
    }
  }

  /** One entry of the weight times a vector. */
  double weighted(int entry, double[] vector) {
    double sum = 0;
    for (int j = 0; j < size; j++) {
      sum += weight[entry * size + j] * vector[j];
    }
    return sum;
  }
}
