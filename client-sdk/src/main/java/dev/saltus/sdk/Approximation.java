package dev.saltus.sdk;

import dev.saltus.internal.Scenario;
import dev.saltus.v1.Approximation.ModePoint;
import dev.saltus.v1.Problem.TaskCase;
import dev.saltus.v1.Refinement;

/**
 * The task of approximating a model by one affine piece for each combination of discrete inputs,
 * mode and cell.
 */
public final class Approximation extends ScenarioTask<Approximation, ApproximationResult> {
  private final dev.saltus.v1.Approximation message;

  private Approximation(dev.saltus.v1.Approximation.Builder message) {
    this.message = message.build();
  }

  /** The task of a problem, such as one read from a file. */
  public static Approximation from(Problem<?> problem) {
    return new Approximation(problem.holding(TaskCase.APPROXIMATE).getApproximate().toBuilder());
  }

  /** An approximation whose cells are the product of these axes. There may be none. */
  public static Approximation over(Axis... axes) {
    var message = dev.saltus.v1.Approximation.newBuilder();
    for (Axis axis : axes) {
      message.addPartition(axis.toProto());
    }
    return new Approximation(message);
  }

  /** Linearises a state or input without an axis at this value. */
  public Approximation at(String name, double value) {
    return at(name, Double.toString(value));
  }

  /** Linearises a state or input without an axis at an expression of each piece's other values. */
  public Approximation at(String name, String expression) {
    return new Approximation(message.toBuilder().putAt(name, expression));
  }

  /** As {@link #at}, for the pieces of one mode. */
  public Approximation atInMode(String mode, String name, String expression) {
    ModePoint point = message.getModesOrDefault(mode, ModePoint.getDefaultInstance());
    return new Approximation(
        message.toBuilder().putModes(mode, point.toBuilder().putAt(name, expression).build()));
  }

  /** Gives a model in discrete time: each piece is the exact map over this period. */
  public Approximation samplePeriod(double period) {
    return new Approximation(message.toBuilder().setSamplePeriod(period));
  }

  /** Compares the approximation with the original on the inputs' signals, up to this time. */
  public Approximation compareUntil(double endTime) {
    return new Approximation(message.toBuilder().setEndTime(endTime));
  }

  /** Refines the cells until a state errs by no more than this in the comparison. */
  public Approximation maxError(String state, double error) {
    return refined(message.getRefine().toBuilder().putMaxError(state, error));
  }

  /** Refines the cells until a state's derivative, or next value, errs by no more than this. */
  public Approximation maxRateError(String state, double error) {
    return refined(message.getRefine().toBuilder().putMaxRateError(state, error));
  }

  /** Sets the most pieces that refinement may make. */
  public Approximation maxPieces(int pieces) {
    return refined(message.getRefine().toBuilder().setMaxPieces(Counts.checked(pieces, "pieces")));
  }

  private Approximation refined(Refinement.Builder refinement) {
    return new Approximation(message.toBuilder().setRefine(refinement));
  }

  @Override
  public dev.saltus.v1.Approximation toProto() {
    return message;
  }

  @Override
  Approximation with(Scenario change) {
    return new Approximation(change.mergeInto(toProto().toBuilder()));
  }

  @Override
  void addTo(dev.saltus.v1.Problem.Builder problem) {
    problem.setApproximate(message);
  }

  @Override
  ApproximationResult resultOf(dev.saltus.v1.Result result) {
    return new ApproximationResult(result);
  }
}
