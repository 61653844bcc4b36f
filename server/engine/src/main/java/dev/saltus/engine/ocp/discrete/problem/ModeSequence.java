package dev.saltus.engine.ocp.discrete.problem;

import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.language.ModelSpec.Event;
import dev.saltus.engine.language.ModelSpec.Input;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.model.ScenarioSpec;
import dev.saltus.engine.ocp.discrete.problem.RulesSpec.InputRules;
import dev.saltus.engine.ocp.problem.ControlSpec;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Limits;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/**
 * Lowers a task's {@code mode_sequence} to one more discrete input. That input is fixed on each
 * interval to the number of its mode, and events that follow it replace the model's changes of
 * mode.
 */
public final class ModeSequence {
  /** Leaves a problem as it is. */
  public static final ModeSequence NONE = new ModeSequence(List.of(), List.of());

  private static final String INPUT = "mode_index";

  private final List<String> sequence;
  private final List<String> modes;

  private ModeSequence(List<String> sequence, List<String> modes) {
    this.sequence = sequence;
    this.modes = modes;
  }

  /** Checks a mode for each interval. Gives {@link #NONE} for an empty list, or after a fault. */
  public static ModeSequence of(
      List<String> sequence,
      ModelSpec model,
      ScenarioSpec scenario,
      ControlSpec task,
      Limits limits,
      Faults faults) {
    if (sequence.isEmpty()) {
      return NONE;
    }
    limits.checkIntervals(sequence.size());
    Plant plant = new Plant(model, scenario, limits, faults);
    check(sequence, task, plant, faults);
    return faults.isEmpty() ? new ModeSequence(sequence, plant.modes()) : NONE;
  }

  private static void check(List<String> sequence, ControlSpec task, Plant plant, Faults faults) {
    String field = plant.scenario().path() + ".mode_sequence";
    for (int k = 0; k < sequence.size() && !faults.isFull(); k++) {
      if (!plant.modes().contains(sequence.get(k))) {
        faults.add(field + "[" + k + "]", Words.unknown("mode", sequence.get(k), plant.modes()));
      }
    }
    int times = task.grid().times().size();
    long intervals = times > 0 ? times - 1 : task.grid().intervals();
    if (sequence.size() != intervals) {
      faults.add(field, "has " + sequence.size() + " modes, but the grid needs " + intervals);
    }
    String initial = plant.scenario().initialMode();
    if (!initial.isEmpty() && !initial.equals(sequence.get(0))) {
      faults.add(field + "[0]", "the plant starts in " + Words.quote(initial));
    }
    if (!task.avoidedModes().isEmpty()) {
      faults.add(field, "leaves nothing for 'avoid_modes' to avoid");
    }
    boolean taken =
        plant.parameterSlots().containsKey(INPUT)
            || plant.outputs().stream().anyMatch(output -> output.name().equals(INPUT))
            || plant.channels().stream().anyMatch(channel -> channel.name().equals(INPUT));
    if (taken) {
      faults.add(field, "needs the name '" + INPUT + "' for itself");
    }
  }

  /** The model with the new input, and with events that follow it. */
  public ModelSpec lower(ModelSpec model) {
    if (sequence.isEmpty()) {
      return model;
    }

    List<Double> values = modeNumbers().stream().distinct().sorted().toList();
    Input input = new Input(INPUT, "", Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, values);
    List<Event> events = new ArrayList<>(model.events());
    events.removeIf(ModeSequence::changesMode);
    IntStream.range(1, sequence.size())
        .mapToObj(k -> List.of(sequence.get(k - 1), sequence.get(k)))
        .filter(step -> !step.get(0).equals(step.get(1)))
        .distinct()
        .forEach(step -> events.add(change(model, step.get(0), step.get(1))));
    return model.toBuilder().add(input).events(events).build();
  }

  /** The scenario, starting in the first mode. */
  public ScenarioSpec lower(ScenarioSpec.Builder scenario) {
    return (sequence.isEmpty() ? scenario : scenario.initialMode(sequence.get(0))).build();
  }

  /** The rules, with the new input fixed on each interval. */
  public RulesSpec lower(RulesSpec rules) {
    if (sequence.isEmpty()) {
      return rules;
    }
    Map<String, InputRules> inputs = new LinkedHashMap<>(rules.inputs());
    OptionalDouble absent = OptionalDouble.empty();
    inputs.put(
        INPUT, new InputRules(modeNumbers(), absent, List.of(), absent, OptionalInt.empty()));
    return new RulesSpec(rules.logic(), inputs);
  }

  private List<Double> modeNumbers() {
    return sequence.stream().map(mode -> (double) modes.indexOf(mode)).toList();
  }

  private static boolean changesMode(Event event) {
    return event.changesModelMode() && !event.stop();
  }

  /**
   * It keeps the name and the reset of the first of the model's events that makes the same change.
   */
  private Event change(ModelSpec model, String from, String to) {
    Event own =
        model.events().stream()
            .filter(event -> changesMode(event) && event.to().equals(to))
            .filter(event -> event.from().isEmpty() || event.from().equals(from))
            .findFirst()
            .orElse(new Event("", "", from, to, Map.of(), false));
    String name = own.name().isEmpty() ? from + " to " + to : own.name();
    String when = INPUT + " == " + modes.indexOf(to);
    return new Event(name, when, from, to, own.reset(), false, ModelSpec.Timing.NONE, own.origin());
  }
}
