package dev.saltus.engine.ode;

import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.model.HybridSystem;
import dev.saltus.engine.model.Plant;

/**
 * How equations are integrated.
 *
 * @param absoluteTolerance 0 to follow each state's own scale
 * @param derivativeTolerance the relative error allowed in forward sensitivities; where it is
 *     infinite they do not affect the steps
 * @param steps of a method with fixed steps in one {@link Flow#advance}
 * @param maxSteps of an adaptive method in one {@link Flow#advance}
 * @param steepness of the smoothing, or 0 for exact switches
 */
public record IntegratorSpec(
    Method method,
    double relativeTolerance,
    double absoluteTolerance,
    double derivativeTolerance,
    int steps,
    double maxStep,
    long maxSteps,
    double steepness) {

  public static final IntegratorSpec DEFAULT =
      new IntegratorSpec(
          Method.AUTOMATIC, 1e-9, 0, 1e-8, 4, Double.POSITIVE_INFINITY, Long.MAX_VALUE, 0);

  /** A method of integration. */
  public enum Method {
    AUTOMATIC,
    EXPLICIT,
    IMPLICIT,
    RK4,
    COLLOCATION
  }

  /** Whether it takes a given number of steps, with no error control. */
  public boolean hasFixedSteps() {
    return method == Method.RK4 || method == Method.COLLOCATION;
  }

  /**
   * Whether the plant is followed in continuous time with its switches located, not as a map. Exact
   * delays need that.
   */
  public boolean locates(Plant plant) {
    return (!hasFixedSteps() || !plant.taps().isEmpty()) && !plant.isDiscrete();
  }

  /**
   * Unless a longest step is given, keeps steps to a small share of a run: from rest, a long one
   * could pass over a pulse that none of its stages samples.
   */
  public IntegratorSpec orStepsWithin(double span) {
    return Double.isFinite(maxStep) ? this : withMaxStep(span / 50);
  }

  /** Lowers a plant as this integrator needs it. */
  public HybridSystem compile(
      Plant plant, HybridSystem.Additions additions, FunctionCompiler compiler) {
    return new HybridSystem(plant, additions, locates(plant), steepness, compiler);
  }

  public IntegratorSpec withMethod(Method value) {
    return new IntegratorSpec(
        value,
        relativeTolerance,
        absoluteTolerance,
        derivativeTolerance,
        steps,
        maxStep,
        maxSteps,
        steepness);
  }

  /** Sets the tolerance of derivatives too, ten times as loose. */
  public IntegratorSpec withRelativeTolerance(double value) {
    return new IntegratorSpec(
        method, value, absoluteTolerance, 10 * value, steps, maxStep, maxSteps, steepness);
  }

  public IntegratorSpec withAbsoluteTolerance(double value) {
    return new IntegratorSpec(
        method, relativeTolerance, value, derivativeTolerance, steps, maxStep, maxSteps, steepness);
  }

  public IntegratorSpec withDerivativeTolerance(double value) {
    return new IntegratorSpec(
        method, relativeTolerance, absoluteTolerance, value, steps, maxStep, maxSteps, steepness);
  }

  public IntegratorSpec withSteps(int value) {
    return new IntegratorSpec(
        method,
        relativeTolerance,
        absoluteTolerance,
        derivativeTolerance,
        value,
        maxStep,
        maxSteps,
        steepness);
  }

  public IntegratorSpec withMaxStep(double value) {
    return new IntegratorSpec(
        method,
        relativeTolerance,
        absoluteTolerance,
        derivativeTolerance,
        steps,
        value,
        maxSteps,
        steepness);
  }

  public IntegratorSpec withMaxSteps(long value) {
    return new IntegratorSpec(
        method,
        relativeTolerance,
        absoluteTolerance,
        derivativeTolerance,
        steps,
        maxStep,
        value,
        steepness);
  }

  public IntegratorSpec withSteepness(double value) {
    return new IntegratorSpec(
        method,
        relativeTolerance,
        absoluteTolerance,
        derivativeTolerance,
        steps,
        maxStep,
        maxSteps,
        value);
  }
}
