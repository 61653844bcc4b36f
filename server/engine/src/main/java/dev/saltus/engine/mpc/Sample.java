package dev.saltus.engine.mpc;

import dev.saltus.engine.history.Past;
import dev.saltus.engine.model.Signal;
import dev.saltus.engine.simulation.Run;
import java.util.Map;
import java.util.OptionalDouble;

/**
 * How things stand at one sample, not yet checked. What it leaves out is as the task has it.
 *
 * @param signals previews, each for a channel that has the slots for it
 * @param past what the delayed quantities have been, as the last decision handed it on
 * @param bounds of decided inputs, and of states that the model bounds on those sides
 */
public record Sample(
    double time,
    Map<String, Double> state,
    String mode,
    Map<String, Double> parameters,
    Map<String, Signal.Samples> signals,
    Map<String, Bounds> bounds,
    Map<String, Double> previous,
    Map<String, Double> heldFor,
    Map<String, Past> past) {

  /** The sample's field in a request. */
  public static final String PATH = "sample";

  /** The sides of a range that change. */
  public record Bounds(OptionalDouble min, OptionalDouble max) {}

  /** A sample that changes nothing but the time and the state. */
  public static Sample of(double time, Map<String, Double> state) {
    return new Sample(time, state, "", Map.of(), Map.of(), Map.of(), Map.of(), Map.of(), Map.of());
  }

  Sample withHistory(
      Map<String, Double> values, Map<String, Double> ages, Map<String, Past> pasts) {
    return new Sample(time, state, mode, parameters, signals, bounds, values, ages, pasts);
  }

  Sample withSignals(Map<String, Signal.Samples> previews) {
    return new Sample(time, state, mode, parameters, previews, bounds, previous, heldFor, past);
  }

  /** The same at the end of a run that began at it. */
  Sample after(Run run, double end) {
    return new Sample(
        end,
        run.finalValues(),
        run.finalMode(),
        parameters,
        signals,
        bounds,
        previous,
        heldFor,
        run.past());
  }

  /** Whether it leaves the task's numbers, signals and bounds as they are. */
  boolean changesNothing() {
    return parameters.isEmpty() && signals.isEmpty() && bounds.isEmpty();
  }
}
