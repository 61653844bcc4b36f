package dev.saltus.sdk;

import com.google.common.primitives.Doubles;
import dev.saltus.v1.SolverOptions.Gradients;
import dev.saltus.v1.SolverOptions.Hessian;
import dev.saltus.v1.SolverOptions.Shooting;
import java.time.Duration;

/** How an optimisation is solved. */
public final class SolverOptions {
  private final dev.saltus.v1.SolverOptions message;

  private SolverOptions(dev.saltus.v1.SolverOptions.Builder message) {
    this.message = message.build();
  }

  /** The defaults, which are meant to work. */
  public static SolverOptions defaults() {
    return new SolverOptions(dev.saltus.v1.SolverOptions.newBuilder());
  }

  /** Lets the states follow from the controls: control vector parameterisation. */
  public SolverOptions singleShooting() {
    return new SolverOptions(message.toBuilder().setShooting(Shooting.SHOOTING_SINGLE));
  }

  /** Makes the state at each node a decision too. */
  public SolverOptions multipleShooting() {
    return new SolverOptions(message.toBuilder().setShooting(Shooting.SHOOTING_MULTIPLE));
  }

  /** Sets the scaled optimality error at which to stop. */
  public SolverOptions tolerance(double tolerance) {
    return new SolverOptions(message.toBuilder().setTolerance(tolerance));
  }

  /** Sets the most iterations. */
  public SolverOptions maxIterations(int count) {
    return new SolverOptions(
        message.toBuilder().setMaxIterations(Counts.checked(count, "iterations")));
  }

  /** Stops after this long, with the best point so far. */
  public SolverOptions timeLimit(Duration limit) {
    return new SolverOptions(
        message.toBuilder().setTimeLimit(limit.toSeconds() + limit.toNanosPart() / 1e9));
  }

  /** Takes second derivatives from the costs alone. */
  public SolverOptions gaussNewton() {
    return new SolverOptions(message.toBuilder().setHessian(Hessian.HESSIAN_GAUSS_NEWTON));
  }

  /** Takes second derivatives from the costs, the dynamics and the constraints. */
  public SolverOptions exactHessian() {
    return new SolverOptions(message.toBuilder().setHessian(Hessian.HESSIAN_EXACT));
  }

  /** Takes first derivatives from adjoints, as Hirmajer and Fikar do. */
  public SolverOptions adjointGradients() {
    return new SolverOptions(message.toBuilder().setGradients(Gradients.GRADIENTS_ADJOINT));
  }

  /** First solves with the switches smoothed by each of these rising steepnesses. */
  public SolverOptions continuation(double... steepnesses) {
    return new SolverOptions(
        message.toBuilder().clearContinuation().addAllContinuation(Doubles.asList(steepnesses)));
  }

  /** Holds path constraints by Wang and Gatzke's smoothed penalty, not by the exact method. */
  public SolverOptions smoothedPenalty(SmoothedPenalty rounds) {
    return new SolverOptions(message.toBuilder().setSmoothedPenalty(rounds.toProto()));
  }

  dev.saltus.v1.SolverOptions toProto() {
    return message;
  }
}
