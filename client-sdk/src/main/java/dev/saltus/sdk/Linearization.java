package dev.saltus.sdk;

import dev.saltus.internal.Scenario;
import dev.saltus.v1.Equilibrium;
import dev.saltus.v1.Problem.TaskCase;
import java.util.Map;

/** The task of taking a model's affine approximation at a point, steady or not. */
public final class Linearization extends ScenarioTask<Linearization, LinearizationResult> {
  private final dev.saltus.v1.Linearization message;

  private Linearization(dev.saltus.v1.Linearization.Builder message) {
    this.message = message.build();
  }

  /** The task of a problem, such as one read from a file. */
  public static Linearization from(Problem<?> problem) {
    return new Linearization(problem.holding(TaskCase.LINEARIZE).getLinearize().toBuilder());
  }

  /** Linearises at these states and inputs. One that is left out has its value at the start. */
  public static Linearization at(Map<String, Double> point) {
    return new Linearization(dev.saltus.v1.Linearization.newBuilder().putAllAt(point));
  }

  /** Linearises at a steady state, in its mode. */
  public static Linearization at(Equilibrium point) {
    return new Linearization(
        dev.saltus.v1.Linearization.newBuilder()
            .putAllAt(point.getStatesMap())
            .putAllAt(point.getInputsMap())
            .setMode(point.getMode()));
  }

  /** Linearises this mode, not the one that the events lead to. */
  public Linearization mode(String mode) {
    return new Linearization(message.toBuilder().setMode(mode));
  }

  /** Adds outputs: names or expressions. By default they are the model's definitions. */
  public Linearization outputs(String... expressions) {
    var changed = message.toBuilder();
    for (String expression : expressions) {
      changed.addOutputsBuilder().setExpression(expression);
    }
    return new Linearization(changed);
  }

  /** Also gives the exact map over this period, with the inputs held. */
  public Linearization samplePeriod(double period) {
    return new Linearization(message.toBuilder().setSamplePeriod(period));
  }

  /** Compares the affine model with the original on the inputs' signals, up to this time. */
  public Linearization compareUntil(double endTime) {
    return new Linearization(message.toBuilder().setEndTime(endTime));
  }

  @Override
  public dev.saltus.v1.Linearization toProto() {
    return message;
  }

  @Override
  Linearization with(Scenario change) {
    return new Linearization(change.mergeInto(toProto().toBuilder()));
  }

  @Override
  void addTo(dev.saltus.v1.Problem.Builder problem) {
    problem.setLinearize(message);
  }

  @Override
  LinearizationResult resultOf(dev.saltus.v1.Result result) {
    return new LinearizationResult(result);
  }
}
