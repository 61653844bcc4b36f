package dev.saltus.engine.nlp;

/**
 * How to solve a staged program.
 *
 * @param tolerance the scaled error in the conditions of optimality at which to stop
 * @param singleShooting whether each iterate's states follow from its inputs
 * @param insists whether to raise the penalty to its greatest before calling a program infeasible
 */
public record SqpOptions(
    double tolerance, int maxIterations, boolean singleShooting, Hessian hessian, boolean insists) {
  public static final SqpOptions DEFAULTS =
      new SqpOptions(1e-6, 500, false, Hessian.AUTOMATIC, true);

  /** Where second derivatives come from. */
  public enum Hessian {
    /** The program's guess while that converges fast enough, and then the exact ones. */
    AUTOMATIC,
    /** The program's guess. */
    OFFERED,
    EXACT
  }

  public SqpOptions withTolerance(double value) {
    return new SqpOptions(value, maxIterations, singleShooting, hessian, insists);
  }

  public SqpOptions withMaxIterations(int value) {
    return new SqpOptions(tolerance, value, singleShooting, hessian, insists);
  }

  public SqpOptions withSingleShooting(boolean value) {
    return new SqpOptions(tolerance, maxIterations, value, hessian, insists);
  }

  public SqpOptions withHessian(Hessian value) {
    return new SqpOptions(tolerance, maxIterations, singleShooting, value, insists);
  }

  /** For a caller that has its own way on from a point that breaks its bounds. */
  public SqpOptions withoutInsisting() {
    return new SqpOptions(tolerance, maxIterations, singleShooting, hessian, false);
  }
}
