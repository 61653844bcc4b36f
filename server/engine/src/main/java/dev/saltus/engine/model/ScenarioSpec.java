package dev.saltus.engine.model;

import dev.saltus.engine.history.Past;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.language.Names;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * What every task says about how its model is run, not yet checked.
 *
 * @param path the task's field in a problem file, such as {@code simulate}
 * @param past what each {@link Delay} has been before the start, by its name
 * @param ramps the inputs without a signal that the task will drive along straight lines
 */
public record ScenarioSpec(
    String path,
    Map<String, Double> parameters,
    Map<String, Double> initialState,
    String initialMode,
    Map<String, Signal> inputs,
    Map<String, Double> constants,
    Map<String, Signal> signals,
    double startTime,
    Set<String> ramps,
    Map<String, Past> past) {

  /** The same, with other inputs that the task will drive along straight lines. */
  public ScenarioSpec withRamps(Set<String> names) {
    return new ScenarioSpec(
        path,
        parameters,
        initialState,
        initialMode,
        inputs,
        constants,
        signals,
        startTime,
        names,
        past);
  }

  /** The same, with other signals for the inputs. */
  public ScenarioSpec withInputs(Map<String, Signal> others) {
    return new ScenarioSpec(
        path,
        parameters,
        initialState,
        initialMode,
        others,
        constants,
        signals,
        startTime,
        ramps,
        past);
  }

  /** The same, with each sampled signal held at its value at the start. */
  ScenarioSpec heldAtStart() {
    return new ScenarioSpec(
        path,
        parameters,
        initialState,
        initialMode,
        held(inputs),
        constants,
        held(signals),
        startTime,
        Set.of(),
        Map.of());
  }

  private Map<String, Signal> held(Map<String, Signal> given) {
    Map<String, Signal> held = new LinkedHashMap<>(given);
    held.replaceAll(
        (name, signal) ->
            signal instanceof Signal.Samples samples
                ? new Signal.Samples(
                    new double[] {startTime}, new double[] {samples.valueAt(startTime)}, false)
                : signal);
    return held;
  }

  /** The same, with no input driven by anything. */
  public ScenarioSpec withoutInputs() {
    return new ScenarioSpec(
        path,
        parameters,
        initialState,
        initialMode,
        Map.of(),
        constants,
        signals,
        startTime,
        Set.of(),
        past);
  }

  /** The same, with what is given for an array given for each of its members. */
  ScenarioSpec forMembersOf(ModelSpec model) {
    List<String> variables = new ArrayList<>(model.stateNames());
    model.algebraics().forEach(algebraic -> variables.add(algebraic.name()));
    return new ScenarioSpec(
        path,
        parameters.isEmpty() ? parameters : Names.spread(parameters, model.parameterNames()),
        Names.spread(initialState, variables),
        initialMode,
        Names.spread(inputs, model.inputNames()),
        constants,
        signals,
        startTime,
        ramps,
        past);
  }

  public static Builder builder(String path) {
    return new Builder(path);
  }

  /** Collects a scenario's parts. Names are kept sorted, so that their order cannot matter. */
  public static final class Builder {
    private final String path;
    private final Map<String, Double> parameters = new TreeMap<>();
    private final Map<String, Double> initialState = new TreeMap<>();
    private final Map<String, Signal> inputs = new TreeMap<>();
    private final Map<String, Double> constants = new TreeMap<>();
    private final Map<String, Signal> signals = new TreeMap<>();
    private final Set<String> ramps = new TreeSet<>();
    private final Map<String, Past> past = new TreeMap<>();
    private String initialMode = "";
    private double startTime;

    private Builder(String path) {
      this.path = path;
    }

    public Builder parameter(String name, double value) {
      parameters.put(name, value);
      return this;
    }

    public Builder initial(String name, double value) {
      initialState.put(name, value);
      return this;
    }

    public Builder input(String name, Signal signal) {
      inputs.put(name, signal);
      return this;
    }

    public Builder constant(String name, double value) {
      constants.put(name, value);
      return this;
    }

    public Builder signal(String name, Signal signal) {
      signals.put(name, signal);
      return this;
    }

    public Builder past(String name, Past values) {
      past.put(name, values);
      return this;
    }

    public Builder ramp(String input) {
      ramps.add(input);
      return this;
    }

    public Builder initialMode(String mode) {
      initialMode = mode;
      return this;
    }

    public Builder startTime(double time) {
      startTime = time;
      return this;
    }

    public ScenarioSpec build() {
      return new ScenarioSpec(
          path,
          sorted(parameters),
          sorted(initialState),
          initialMode,
          sorted(inputs),
          sorted(constants),
          sorted(signals),
          startTime,
          Set.copyOf(ramps),
          sorted(past));
    }

    private static <V> Map<String, V> sorted(Map<String, V> map) {
      Map<String, V> sorted = new TreeMap<>(Names.ORDER);
      sorted.putAll(map);
      return Collections.unmodifiableMap(sorted);
    }
  }
}
