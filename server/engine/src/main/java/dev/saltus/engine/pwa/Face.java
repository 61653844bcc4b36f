package dev.saltus.engine.pwa;

import dev.saltus.engine.linalg.Dense;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The half-space {@code normal . z <= limit}. The normal's largest entry is 1 or -1. Immutable. */
public final class Face {
  public final double[] normal;
  public final double limit;

  /** The only coordinate that it reads, or -1 if it is oblique. */
  public final int axis;

  /** Takes any normal but zero. */
  public Face(double[] weights, double bound) {
    double largest = 0;
    int read = 0;
    int last = -1;
    for (int j = 0; j < weights.length; j++) {
      if (weights[j] != 0) {
        largest = Math.max(largest, Math.abs(weights[j]));
        read++;
        last = j;
      }
    }
    normal = new double[weights.length];
    for (int j = 0; j < weights.length; j++) {
      normal[j] = weights[j] / largest + 0.0;
    }
    limit = bound / largest + 0.0;
    axis = read == 1 ? last : -1;
  }

  /** Where a coordinate is at most a value, or with a sign of -1 at least. */
  public static Face along(int dimensions, int axis, int sign, double value) {
    double[] normal = new double[dimensions];
    normal[axis] = sign;
    return new Face(normal, sign * value);
  }

  /** The other side. */
  public Face flipped() {
    return new Face(Arrays.stream(normal).map(weight -> -weight).toArray(), -limit);
  }

  /** How far a point is outside. */
  public double excess(double[] point) {
    return Dense.dot(normal, 0, point, normal.length) - limit;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Face face && limit == face.limit && Arrays.equals(normal, face.normal);
  }

  @Override
  public int hashCode() {
    return 31 * Arrays.hashCode(normal) + Double.hashCode(limit);
  }
}
