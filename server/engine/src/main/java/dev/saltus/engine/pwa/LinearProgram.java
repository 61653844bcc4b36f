package dev.saltus.engine.pwa;

import dev.saltus.engine.linalg.Dense;
import dev.saltus.engine.run.Budget;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Maximises linear functions over a polyhedron that has volume, by the dual simplex method with
 * Bland's rule: from the best corner of the box, it takes in one broken face after another.
 */
final class LinearProgram {
  /** In units of the polyhedron's own numbers, where an unbounded one is cut off. */
  private static final double FAR = 1e9;

  private static final double ROUNDING = 1e-13;
  private static final double LEAST_PIVOT = 1e-11;
  private static final int MOST_PIVOTS = 1000;

  /** The coordinates that oblique faces read. The others are independent, and left to the box. */
  final int[] coordinates;

  private final Polyhedron polyhedron;
  private final int size;

  /**
   * Each coordinate's upper and lower face, and then the oblique ones, each with its limit last.
   */
  private final double[][] faces;

  private final double far;

  LinearProgram(Polyhedron polyhedron) {
    this.polyhedron = polyhedron;
    List<Face> oblique = polyhedron.oblique;
    coordinates =
        IntStream.range(0, polyhedron.min.length)
            .filter(j -> oblique.stream().anyMatch(face -> face.normal[j] != 0))
            .toArray();
    size = coordinates.length;
    faces = new double[2 * size + oblique.size()][size + 1];
    for (int k = 0; k < size; k++) {
      faces[2 * k][k] = 1;
      faces[2 * k][size] = polyhedron.max[coordinates[k]];
      faces[2 * k + 1][k] = -1;
      faces[2 * k + 1][size] = -polyhedron.min[coordinates[k]];
      for (int f = 0; f < oblique.size(); f++) {
        faces[2 * size + f][k] = oblique.get(f).normal[coordinates[k]];
        faces[2 * size + f][size] = oblique.get(f).limit;
      }
    }
    double largest = 1;
    for (double[] face : faces) {
      largest = Math.max(largest, Polyhedron.finiteSize(face[size]));
    }
    far = FAR * largest;
    for (double[] face : faces) {
      face[size] = Math.min(face[size], far);
    }
  }

  /** The greatest value of {@code direction . z}, which may be infinite. */
  double maximum(double[] direction) {
    double[] corner = corner(direction);
    double value = 0;
    double terms = 0;
    for (int k = 0; k < size; k++) {
      value += direction[coordinates[k]] * corner[k];
      terms += Math.abs(direction[coordinates[k]] * corner[k]);
    }
    // Along an unbounded face the corner is far away, and its rounding must not count as width.
    value =
        value > 1e-4 * far
            ? Double.POSITIVE_INFINITY
            : value - (terms > 1e-4 * far ? ROUNDING * terms : 0);
    for (int j = 0; j < direction.length; j++) {
      if (direction[j] != 0 && Arrays.binarySearch(coordinates, j) < 0) {
        value += direction[j] * (direction[j] > 0 ? polyhedron.max[j] : polyhedron.min[j]);
      }
    }
    return value;
  }

  /** The values of {@link #coordinates} where {@code direction . z} is greatest. */
  double[] corner(double[] direction) {
    Budget.stopIfInterrupted();
    int[] basis = new int[size];
    double[] multipliers = new double[size];
    // The columns of the inverse of the basis: the edges that leave the corner.
    double[][] edges = new double[size][size];
    for (int k = 0; k < size; k++) {
      double weight = direction[coordinates[k]];
      boolean upper = weight == 0 ? faces[2 * k][size] < far : weight > 0;
      basis[k] = upper ? 2 * k : 2 * k + 1;
      multipliers[k] = Math.abs(weight);
      edges[k][k] = upper ? 1 : -1;
    }
    double[] corner = new double[size];
    for (int pivots = 0; pivots < MOST_PIVOTS; pivots++) {
      Arrays.fill(corner, 0);
      double reach = 0;
      for (int k = 0; k < size; k++) {
        Dense.addScaled(faces[basis[k]][size], edges[k], 0, corner, size);
        reach = Math.max(reach, Math.abs(faces[basis[k]][size]));
      }
      int broken = firstBroken(corner, ROUNDING * reach);
      if (broken < 0 || !exchange(broken, basis, multipliers, edges)) {
        break;
      }
    }
    return corner;
  }

  private int firstBroken(double[] corner, double tolerance) {
    for (int f = 0; f < faces.length; f++) {
      if (Dense.dot(faces[f], 0, corner, size) > faces[f][size] + tolerance) {
        return f;
      }
    }
    return -1;
  }

  /**
   * Lets a face into the basis in place of the one that keeps all multipliers positive, if any
   * does.
   */
  private boolean exchange(int entering, int[] basis, double[] multipliers, double[][] edges) {
    double[] shares = new double[size];
    int leaving = -1;
    double least = Double.POSITIVE_INFINITY;
    for (int k = 0; k < size; k++) {
      shares[k] = Dense.dot(faces[entering], 0, edges[k], size);
      double ratio = multipliers[k] / shares[k];
      if (shares[k] > LEAST_PIVOT
          && (leaving < 0 || ratio < least || (ratio == least && basis[k] < basis[leaving]))) {
        leaving = k;
        least = ratio;
      }
    }
    if (leaving < 0) {
      return false;
    }
    for (int j = 0; j < size; j++) {
      edges[leaving][j] /= shares[leaving];
    }
    for (int k = 0; k < size; k++) {
      if (k != leaving) {
        multipliers[k] = Math.max(0, multipliers[k] - least * shares[k]);
        Dense.addScaled(-shares[k], edges[leaving], 0, edges[k], size);
      }
    }
    multipliers[leaving] = least;
    basis[leaving] = entering;
    return true;
  }
}
