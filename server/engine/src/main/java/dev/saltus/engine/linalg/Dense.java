package dev.saltus.engine.linalg;

/** Products of small dense matrices, stored by rows. Nothing here allocates. */
public final class Dense {

  private Dense() {}

  /** The product of {@code count} entries of a, from an offset, with the first entries of x. */
  public static double dot(double[] a, int offset, double[] x, int count) {
    double sum = 0;
    for (int j = 0; j < count; j++) {
      sum += a[offset + j] * x[j];
    }
    return sum;
  }

  /** Adds a multiple of {@code count} entries of a, from an offset, to the first entries of y. */
  public static void addScaled(double factor, double[] a, int offset, double[] y, int count) {
    for (int j = 0; j < count; j++) {
      y[j] += factor * a[offset + j];
    }
  }

  /** Writes {@code base + A x}. Four rows go together, so that no sum waits for the one before. */
  public static void product(
      double[] a, int rows, int columns, double[] x, double[] base, double[] result) {
    int i = 0;
    for (int at = 0; i + 4 <= rows; i += 4, at += 4 * columns) {
      double first = 0;
      double second = 0;
      double third = 0;
      double fourth = 0;
      for (int j = 0; j < columns; j++) {
        first += a[at + j] * x[j];
        second += a[at + columns + j] * x[j];
        third += a[at + 2 * columns + j] * x[j];
        fourth += a[at + 3 * columns + j] * x[j];
      }
      result[i] = base[i] + first;
      result[i + 1] = base[i + 1] + second;
      result[i + 2] = base[i + 2] + third;
      result[i + 3] = base[i + 3] + fourth;
    }
    for (; i < rows; i++) {
      result[i] = base[i] + dot(a, i * columns, x, columns);
    }
  }

  /** y += A' x. */
  public static void addTransposedProduct(
      double[] a, int rows, int columns, double[] x, double[] y) {
    for (int i = 0; i < rows; i++) {
      if (x[i] != 0) {
        addScaled(x[i], a, i * columns, y, columns);
      }
    }
  }

  /** Adds weight * v v' to the lower triangle of C, where v starts at an offset. */
  public static void addOuterProduct(double weight, double[] v, int offset, double[] c, int size) {
    for (int i = 0; i < size; i++) {
      double factor = weight * v[offset + i];
      if (factor != 0) {
        for (int j = 0; j <= i; j++) {
          c[i * size + j] += factor * v[offset + j];
        }
      }
    }
  }

  /** Copies the lower triangle of a square matrix over its upper one. */
  public static void mirrorLower(double[] a, int size) {
    for (int i = 1; i < size; i++) {
      for (int j = 0; j < i; j++) {
        a[j * size + i] = a[i * size + j];
      }
    }
  }

  /** The Euclidean norm of {@code count} entries of a, from an offset. */
  public static double norm(double[] a, int offset, int count) {
    double sum = 0;
    for (int j = offset; j < offset + count; j++) {
      sum += a[j] * a[j];
    }
    return Math.sqrt(sum);
  }

  /** The greatest magnitude. */
  public static double largest(double[] values) {
    double largest = 0;
    for (double value : values) {
      largest = Math.max(largest, Math.abs(value));
    }
    return largest;
  }

  public static boolean isFinite(double[] values) {
    for (double value : values) {
      if (!Double.isFinite(value)) {
        return false;
      }
    }
    return true;
  }
}
