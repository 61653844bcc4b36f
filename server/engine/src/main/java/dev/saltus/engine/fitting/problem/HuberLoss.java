package dev.saltus.engine.fitting.problem;

/** Huber's loss: the square of an error up to a threshold, and its tangent beyond. */
public record HuberLoss(double threshold) {
  public double of(double error) {
    double size = Math.abs(error);
    return size <= threshold ? size * size : threshold * (2 * size - threshold);
  }

  /** Half the slope. */
  public double pull(double error) {
    return Math.max(-threshold, Math.min(threshold, error));
  }

  /** Half the curvature of the parabola that touches the loss here and lies above it. */
  public double stiffness(double error) {
    return isSquare(error) ? 1 : threshold / Math.abs(error);
  }

  public boolean isSquare(double error) {
    return Math.abs(error) <= threshold;
  }
}
