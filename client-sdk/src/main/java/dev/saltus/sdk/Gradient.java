package dev.saltus.sdk;

import com.google.common.primitives.Doubles;
import dev.saltus.internal.Scenario;
import dev.saltus.v1.Gradient.Method;
import dev.saltus.v1.Problem.TaskCase;

/** The task of differentiating costs and constraints for given controls. */
public final class Gradient extends ScenarioTask<Gradient, GradientResult> {
  private final dev.saltus.v1.Gradient message;

  private Gradient(dev.saltus.v1.Gradient.Builder message) {
    this.message = message.build();
  }

  /** A gradient on the N + 1 nodes of a grid, counted from the start. */
  public static Gradient on(double... nodes) {
    return new Gradient(
        dev.saltus.v1.Gradient.newBuilder()
            .setControls(dev.saltus.v1.Trajectory.newBuilder().addAllTimes(Doubles.asList(nodes))));
  }

  /** The task of a problem, such as one read from a file. */
  public static Gradient from(Problem<?> problem) {
    return new Gradient(problem.holding(TaskCase.GRADIENT).getGradient().toBuilder());
  }

  /** Gives an input its N values, one an interval. */
  public Gradient control(String input, double... values) {
    var controls = message.getControls().toBuilder().clearSeries();
    message.getControls().getSeriesList().stream()
        .filter(series -> !series.getName().equals(input))
        .forEach(controls::addSeries);
    controls.addSeriesBuilder().setName(input).addAllValues(Doubles.asList(values));
    return new Gradient(message.toBuilder().setControls(controls));
  }

  /** Adds something to differentiate. */
  public Gradient of(Functional functional) {
    return new Gradient(message.toBuilder().addOf(functional.toProto()));
  }

  /** Uses forward sensitivities, whose work grows with the control values and parameters. */
  public Gradient forward() {
    return new Gradient(message.toBuilder().setMethod(Method.METHOD_FORWARD));
  }

  /** Uses adjoints, whose work grows with the functionals. */
  public Gradient adjoint() {
    return new Gradient(message.toBuilder().setMethod(Method.METHOD_ADJOINT));
  }

  @Override
  public dev.saltus.v1.Gradient toProto() {
    return message;
  }

  @Override
  Gradient with(Scenario change) {
    return new Gradient(change.mergeInto(toProto().toBuilder()));
  }

  @Override
  void addTo(dev.saltus.v1.Problem.Builder problem) {
    problem.setGradient(message);
  }

  @Override
  GradientResult resultOf(dev.saltus.v1.Result result) {
    return new GradientResult(result);
  }
}
