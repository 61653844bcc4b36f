package dev.saltus.sdk;

import com.google.protobuf.Message;
import dev.saltus.internal.Scenario;
import dev.saltus.v1.Snapshot;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * What every task can say about the circumstances of its run: parameters, the start, input signals
 * and the integrator.
 *
 * @param <T> the task's own type, which each method returns a changed copy of
 * @param <R> the kind of result that it gives
 */
public abstract class ScenarioTask<T extends ScenarioTask<T, R>, R extends Result> extends Task<R> {
  ScenarioTask() {}

  /** The task as a message. */
  public abstract Message toProto();

  /** A copy of this task with the fields that a scenario sets. */
  abstract T with(Scenario change);

  /** Replaces the value of one of the model's parameters. */
  public final T parameter(String name, double value) {
    return edit(change -> change.parameters.put(name, value));
  }

  /** Replaces the values of several parameters, such as those that a fit found. */
  public final T parameters(Map<String, Double> values) {
    return edit(change -> change.parameters.putAll(values));
  }

  /** Replaces a state's initial value. */
  public final T initialState(String name, double value) {
    return edit(change -> change.initialState.put(name, value));
  }

  /** Starts in this mode, not in the model's first. */
  public final T initialMode(String mode) {
    return edit(change -> change.initialMode = Optional.of(mode));
  }

  /** Holds an input constant. */
  public final T input(String name, double value) {
    return input(name, Signal.constant(value));
  }

  /** Drives an input with a signal. */
  public final T input(String name, Signal signal) {
    return edit(change -> change.inputs.put(name, signal.toProto()));
  }

  /** Names a number for the task's own expressions, such as a weight or a set point. */
  public final T constant(String name, double value) {
    return edit(change -> change.constants.put(name, value));
  }

  /** Names a signal for the task's own expressions, such as the preview of a reference. */
  public final T signal(String name, Signal signal) {
    return edit(change -> change.signals.put(name, signal.toProto()));
  }

  /** Sets the value of {@code t} at the start. */
  public final T startTime(double time) {
    return edit(change -> change.startTime = Optional.of(time));
  }

  /** Goes on from the {@link Result#finalState} of an earlier run. */
  public final T resumeFrom(Snapshot state) {
    return edit(change -> change.resumeFrom = Optional.of(state));
  }

  /** Chooses how the equations are integrated. */
  public final T integrator(Integrator integrator) {
    return edit(change -> change.integrator = Optional.of(integrator.toProto()));
  }

  private T edit(Consumer<Scenario> setter) {
    Scenario change = new Scenario();
    setter.accept(change);
    return with(change);
  }

  @Override
  public final String toString() {
    return Json.of(toProto());
  }
}
