package dev.saltus.sdk;

import dev.saltus.internal.Scenario;
import dev.saltus.v1.Problem.TaskCase;
import java.util.Map;

/**
 * The task of finding where a plant rests. It solves for the states and inputs that are not fixed,
 * with the initial state as its first guess.
 */
public final class SteadyState extends ScenarioTask<SteadyState, SteadyStateResult> {
  private final dev.saltus.v1.SteadyState message;

  private SteadyState(dev.saltus.v1.SteadyState.Builder message) {
    this.message = message.build();
  }

  /** The task of a problem, such as one read from a file. */
  public static SteadyState from(Problem<?> problem) {
    return new SteadyState(problem.holding(TaskCase.STEADY_STATE).getSteadyState().toBuilder());
  }

  /** A search in which these states, inputs or outputs are fixed. There may be none. */
  public static SteadyState where(Map<String, Double> fixed) {
    return new SteadyState(dev.saltus.v1.SteadyState.newBuilder().putAllFix(fixed));
  }

  /** Fixes a state, an input or an output. */
  public SteadyState fix(String name, double value) {
    return new SteadyState(message.toBuilder().putFix(name, value));
  }

  /** Searches this mode only. */
  public SteadyState mode(String mode) {
    return new SteadyState(message.toBuilder().setMode(mode));
  }

  @Override
  public dev.saltus.v1.SteadyState toProto() {
    return message;
  }

  @Override
  SteadyState with(Scenario change) {
    return new SteadyState(change.mergeInto(toProto().toBuilder()));
  }

  @Override
  void addTo(dev.saltus.v1.Problem.Builder problem) {
    problem.setSteadyState(message);
  }

  @Override
  SteadyStateResult resultOf(dev.saltus.v1.Result result) {
    return new SteadyStateResult(result);
  }
}
