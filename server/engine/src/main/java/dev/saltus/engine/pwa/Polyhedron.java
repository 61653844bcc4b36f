package dev.saltus.engine.pwa;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * A box, which may be unbounded, less what some oblique faces cut off. The box is kept tight, so
 * that it answers most questions without a linear program. Immutable.
 */
public final class Polyhedron {
  /** Relative to the numbers involved, a width that is rounding error. */
  private static final double THIN = 1e-11;

  /** Which sides of a face a polyhedron has volume on. */
  public enum Side {
    INSIDE,
    OUTSIDE,
    BOTH
  }

  public static final Comparator<Polyhedron> BY_LOWER_CORNER =
      (a, b) -> Arrays.compare(a.min, b.min);

  public final double[] min;
  public final double[] max;
  public final List<Face> oblique;

  private Polyhedron(double[] min, double[] max, List<Face> oblique) {
    this.min = min;
    this.max = max;
    this.oblique = oblique;
  }

  /** Keeps the arrays. */
  public static Polyhedron box(double[] min, double[] max) {
    return new Polyhedron(min, max, List.of());
  }

  static Polyhedron everywhere(int dimensions) {
    double[] max = new double[dimensions];
    Arrays.fill(max, Double.POSITIVE_INFINITY);
    return box(Arrays.stream(max).map(bound -> -bound).toArray(), max);
  }

  /** As {@link #side}, by the box alone, which may say both where only one is so. */
  Side roughSide(Face face) {
    double least = 0;
    double greatest = 0;
    int end = face.axis >= 0 ? face.axis + 1 : min.length;
    for (int j = Math.max(0, face.axis); j < end; j++) {
      double weight = face.normal[j];
      if (weight != 0) {
        least += weight * (weight > 0 ? min[j] : max[j]);
        greatest += weight * (weight > 0 ? max[j] : min[j]);
      }
    }
    return side(face, least, greatest);
  }

  public Side side(Face face) {
    Side rough = roughSide(face);
    if (rough != Side.BOTH || face.axis >= 0 || oblique.isEmpty()) {
      return rough;
    }
    LinearProgram program = new LinearProgram(this);
    return side(face, -program.maximum(face.flipped().normal), program.maximum(face.normal));
  }

  private Side side(Face face, double least, double greatest) {
    double size = Math.abs(face.limit);
    int end = face.axis >= 0 ? face.axis + 1 : min.length;
    for (int j = Math.max(0, face.axis); j < end; j++) {
      size += Math.abs(face.normal[j]) * (finiteSize(min[j]) + finiteSize(max[j]));
    }
    if (greatest <= face.limit + THIN * size) {
      return Side.INSIDE;
    }
    return least >= face.limit - THIN * size ? Side.OUTSIDE : Side.BOTH;
  }

  static double finiteSize(double bound) {
    return Double.isFinite(bound) ? Math.abs(bound) : 0;
  }

  /** The part inside a face that passes through it. */
  public Polyhedron cut(Face face) {
    Polyhedron part = new Polyhedron(min.clone(), max.clone(), oblique);
    if (face.axis < 0) {
      List<Face> faces = Stream.concat(oblique.stream(), Stream.of(face)).toList();
      part = new Polyhedron(part.min, part.max, faces);
    } else if (face.normal[face.axis] > 0) {
      part.max[face.axis] = face.limit;
    } else {
      part.min[face.axis] = 0 - face.limit;
    }
    return part.oblique.isEmpty() ? part : part.tightened();
  }

  private Polyhedron tightened() {
    LinearProgram program = new LinearProgram(this);
    Polyhedron tight = new Polyhedron(min.clone(), max.clone(), oblique);
    for (int j : program.coordinates) {
      tight.max[j] = Math.min(max[j], program.maximum(Face.along(min.length, j, 1, 0).normal));
      tight.min[j] = Math.max(min[j], 0 - program.maximum(Face.along(min.length, j, -1, 0).normal));
    }
    return tight;
  }

  /** Moves a point well inside, in the coordinates that the oblique faces read and bound. */
  public void center(double[] point) {
    LinearProgram program = new LinearProgram(this);
    List<double[]> corners = new ArrayList<>();
    oblique.forEach(face -> corners.add(program.corner(face.flipped().normal)));
    for (int j : program.coordinates) {
      corners.add(program.corner(Face.along(min.length, j, 1, 0).normal));
      corners.add(program.corner(Face.along(min.length, j, -1, 0).normal));
    }
    for (int k = 0; k < program.coordinates.length; k++) {
      int index = k;
      point[program.coordinates[k]] =
          corners.stream().mapToDouble(corner -> corner[index]).average().orElseThrow();
    }
  }

  /** Whether a point is in the box. One on a face between two boxes is in the lower only. */
  public boolean boxHolds(double[] point) {
    for (int j = 0; j < min.length; j++) {
      if (!(min[j] < point[j] && point[j] <= max[j])) {
        return false;
      }
    }
    return true;
  }
}
