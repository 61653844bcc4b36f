package dev.saltus.sdk;

import dev.saltus.v1.Integrator.Method;

/** How the equations are integrated. */
public final class Integrator {
  private final dev.saltus.v1.Integrator message;

  private Integrator(dev.saltus.v1.Integrator.Builder message) {
    this.message = message.build();
  }

  /** Explicit until stiffness shows, then implicit. This is the default. */
  public static Integrator automatic() {
    return new Integrator(dev.saltus.v1.Integrator.newBuilder());
  }

  /** An adaptive Runge-Kutta pair. */
  public static Integrator explicit() {
    return new Integrator(dev.saltus.v1.Integrator.newBuilder().setMethod(Method.METHOD_EXPLICIT));
  }

  /** An adaptive, L-stable method for stiff systems. */
  public static Integrator implicit() {
    return new Integrator(dev.saltus.v1.Integrator.newBuilder().setMethod(Method.METHOD_IMPLICIT));
  }

  /** The classical fixed-step map, with so many steps an interval. Nothing is located. */
  public static Integrator rk4(int steps) {
    return new Integrator(
        dev.saltus.v1.Integrator.newBuilder()
            .setMethod(Method.METHOD_RK4)
            .setSteps(Counts.checked(steps, "steps")));
  }

  /** As {@link #rk4}, for stiff models: fixed steps of Radau collocation at two points. */
  public static Integrator collocation(int steps) {
    return new Integrator(rk4(steps).message.toBuilder().setMethod(Method.METHOD_COLLOCATION));
  }

  /** Sets the error allowed in a step, relative to each state's size. */
  public Integrator relativeTolerance(double tolerance) {
    return new Integrator(message.toBuilder().setRelativeTolerance(tolerance));
  }

  /** Sets the error allowed in a step where a state is near zero. */
  public Integrator absoluteTolerance(double tolerance) {
    return new Integrator(message.toBuilder().setAbsoluteTolerance(tolerance));
  }

  /** Sets the longest step of an adaptive method. */
  public Integrator maxStep(double step) {
    return new Integrator(message.toBuilder().setMaxStep(step));
  }

  /** Replaces each switch with an arctangent step of this steepness. */
  public Integrator smoothing(double steepness) {
    return new Integrator(message.toBuilder().setSmoothing(steepness));
  }

  /** The integrator as a message. */
  public dev.saltus.v1.Integrator toProto() {
    return message;
  }
}
