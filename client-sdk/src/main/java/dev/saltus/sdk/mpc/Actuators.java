package dev.saltus.sdk.mpc;

import dev.saltus.v1.ControlOptions;
import dev.saltus.v1.OptimalControl;
import dev.saltus.v1.Past;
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

  Map<String, Double> values() {
    return Map.copyOf(values);
  }

  /** Does to the past of the inputs what a server would have done, had it answered a sample. */
  static Map<String, Past> carriedOn(Map<String, Past> past, Sample sample, OptimalControl task) {
    Map<String, Past> longer = new HashMap<>(past);
    Loops.only(past.keySet(), sample.getPreviousMap())
        .forEach(
            (name, value) -> {
              Past.Builder own = Objects.requireNonNull(past.get(name)).toBuilder();
              int last = own.getTimesCount() - 1;
              double since = own.getTimes(last);
              if (sample.getTime() > since && Double.isFinite(sample.getTime() + value)) {
                double first = Loops.isLinear(task, name) ? own.getValues(last) : value;
                double slope = (value - first) / (sample.getTime() - since);
                own.addTimes(since).addValues(first).addSlopes(slope);
                own.addTimes(sample.getTime()).addValues(value).addSlopes(slope);
                longer.put(name, own.build());
              }
            });
    return longer;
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
