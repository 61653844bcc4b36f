package dev.saltus.engine.observer;

import dev.saltus.engine.linalg.Dense;
import java.util.Arrays;

/** A mean and its covariance, which may be singular. The arrays do not change. */
final class Gaussian {
  /** A variable whose own variance is this small a share of its total depends on those before. */
  private static final double DEPENDENT = 1e-14;

  final double[] mean;
  final double[][] covariance;

  Gaussian(double[] mean, double[][] covariance) {
    this.mean = mean;
    this.covariance = covariance;
  }

  Gaussian withMean(double[] other) {
    return new Gaussian(other, covariance);
  }

  /** With independent errors of these standard deviations added. */
  Gaussian widenedBy(double[] deviations) {
    double[][] wider = Arrays.stream(covariance).map(double[]::clone).toArray(double[][]::new);
    for (int i = 0; i < wider.length; i++) {
      wider[i][i] += deviations[i] * deviations[i];
    }
    return new Gaussian(mean, wider);
  }

  /** Cholesky's factor, with a zero column for each direction in which nothing is uncertain. */
  double[][] root() {
    int size = mean.length;
    double[][] root = new double[size][size];
    for (int j = 0; j < size; j++) {
      double pivot = covariance[j][j] - Dense.dot(root[j], 0, root[j], j);
      if (pivot > 0 && pivot > DEPENDENT * covariance[j][j]) {
        root[j][j] = Math.sqrt(pivot);
        for (int i = j + 1; i < size; i++) {
          root[i][j] = (covariance[i][j] - Dense.dot(root[i], 0, root[j], j)) / root[j][j];
        }
      }
    }
    return root;
  }

  /** Symmetric and semidefinite again, which rounding in a filter's update does not keep it. */
  Gaussian mended() {
    double[][] root = root();
    double[][] product = new double[mean.length][mean.length];
    for (int i = 0; i < mean.length; i++) {
      for (int j = 0; j <= i; j++) {
        product[i][j] = product[j][i] = Dense.dot(root[i], 0, root[j], j + 1);
      }
    }
    return new Gaussian(mean, product);
  }

  boolean isFinite() {
    return Dense.isFinite(mean) && Arrays.stream(covariance).allMatch(Dense::isFinite);
  }
}
