package dev.saltus.sdk.mpc;

import dev.saltus.v1.ControlOptions;
import dev.saltus.v1.OptimalControl;
import dev.saltus.v1.Sample;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Where the decided inputs stand, and since when. */
final class Actuators {
  private final Map<String, Double> values = new HashMap<>();
  private final Map<String, Double> since = new HashMap<>();

  /** As a task starts. An input that it says nothing about has stood still for ever. */
  Actuators(OptimalControl task, Set<String> inputs) {
    for (String name : inputs) {
      ControlOptions options = optionsOf(name, task);
      if (options.hasPrevious()) {
        values.put(name, options.getPrevious());
      }
      if (options.hasHeldFor()) {
        since.put(name, Loops.startTime(task) - options.getHeldFor());
      }
    }
  }

  private static ControlOptions optionsOf(String input, OptimalControl task) {
    return Objects.requireNonNullElse(
        Loops.entry(task.getControlsMap(), input), ControlOptions.getDefaultInstance());
  }

  /** A sample with the previous inputs that it does not give itself, and their ages. */
  Sample complete(Sample sample, OptimalControl task) {
    sample.getPreviousMap().forEach((name, value) -> note(name, value, sample.getTime()));
    Sample.Builder whole = sample.toBuilder();
    values.forEach(
        (name, value) -> {
          if (!task.containsInputs(name) && !sample.containsPrevious(name)) {
            whole.putPrevious(name, value);
          }
        });
    since.forEach(
        (name, time) -> {
          ControlOptions options = optionsOf(name, task);
          if (options.hasMinDwell() || options.getDwellsCount() > 0) {
            whole.putHeldFor(name, Math.max(0, sample.getTime() - time));
          }
        });
    return whole.build();
  }

  void apply(Map<String, Double> inputs, double time) {
    inputs.forEach((name, value) -> move(name, value, time));
  }

  /** A sample's word counts only for an input that is known, so that a slip does not linger. */
  private void note(String name, double value, double time) {
    if (values.containsKey(name) && Double.isFinite(value)) {
      move(name, value, time);
    }
  }

  private void move(String name, double value, double time) {
    Double before = values.put(name, value);
    if ((before == null || before != value) && Double.isFinite(time)) {
      since.put(name, time);
    }
  }
}
