package dev.saltus.engine.nlp;

/**
 * How to solve a staged program.
 *
 * @param tolerance the scaled error in the conditions of optimality at which to stop
 * @param singleShooting whether each iterate's states follow from its inputs
 */
public record SqpOptions(
    double tolerance, int maxIterations, boolean singleShooting, Hessian hessian) {
  public static final SqpOptions DEFAULTS = new SqpOptions(1e-6, 500, false, Hessian.AUTOMATIC);

  /** Where second derivatives come from. */
  public enum Hessian {
    /** The program's guess while that converges fast enough, and then the exact ones. */
    AUTOMATIC,
    /** The program's guess. */
    OFFERED,
    EXACT
  }

  public SqpOptions withTolerance(double value) {
    return new SqpOptions(value, maxIterations, singleShooting, hessian);
  }

  public SqpOptions withMaxIterations(int value) {
    return new SqpOptions(tolerance, value, singleShooting, hessian);
  }

  public SqpOptions withSingleShooting(boolean value) {
    return new SqpOptions(tolerance, maxIterations, value, hessian);
  }

  public SqpOptions withHessian(Hessian value) {
    return new SqpOptions(tolerance, maxIterations, singleShooting, value);
  }
}
