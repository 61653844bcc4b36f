package dev.saltus.engine.starts;

/**
 * The bounds of one variable, either of which may be infinite, and the starting values within them.
 */
public record StartRange(double min, double max) {
  /** Uniform draws from a positive range wider than this factor would miss its lower decades. */
  private static final double WIDEST_UNIFORM_RATIO = 100;

  public boolean hasBothBounds() {
    return Double.isFinite(max - min);
  }

  public boolean hasOneBound() {
    return Double.isFinite(min) != Double.isFinite(max);
  }

  /** Whether it is positive, finite, and so wide that it is drawn from by its logarithm. */
  public boolean spansDecades() {
    return min > 0 && max > WIDEST_UNIFORM_RATIO * min && hasBothBounds();
  }

  /** The value a share of the way between both bounds: by its logarithm if it spans decades. */
  public double spread(double share) {
    return spansDecades() ? logUniform(share) : uniform(share);
  }

  public double uniform(double share) {
    return min + share * (max - min);
  }

  public double logUniform(double share) {
    return min * Math.pow(max / min, share);
  }

  /** The only finite bound. */
  public double bound() {
    return Double.isFinite(min) ? min : max;
  }

  /** The value at a distance from the only bound. */
  public double inside(double distance) {
    return Double.isFinite(min) ? min + distance : max - distance;
  }
}
