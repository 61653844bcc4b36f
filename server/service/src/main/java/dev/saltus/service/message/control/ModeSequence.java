package dev.saltus.service.message.control;

import static dev.saltus.service.message.Fields.count;

import dev.saltus.engine.model.Plant;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Limits;
import dev.saltus.engine.run.Words;
import dev.saltus.service.message.ScenarioReader;
import dev.saltus.v1.ControlOptions;
import dev.saltus.v1.Event;
import dev.saltus.v1.Input;
import dev.saltus.v1.Model;
import dev.saltus.v1.OptimalControl;
import java.util.List;
import java.util.TreeSet;
import java.util.stream.IntStream;

/**
 * A request with its {@code mode_sequence} spelled out: one more input, fixed on each interval to
 * the place of its mode, and events that follow that input in place of the model's changes of mode.
 */
public record ModeSequence(Model model, OptimalControl task) {
  private static final String INPUT = "mode_index";

  /** Rewrites a request. One that has no sequence, or has faults, stays as it is. */
  public static ModeSequence of(
      Model model, OptimalControl task, String path, Limits limits, Faults faults) {
    List<String> sequence = task.getModeSequenceList();
    if (sequence.isEmpty()) {
      return new ModeSequence(model, task);
    }
    limits.checkIntervals(sequence.size());
    Plant plant = new ScenarioReader(task, path, limits, faults).plant(model);
    check(task, plant, path + ".mode_sequence", faults);
    if (!faults.isEmpty()) {
      return new ModeSequence(model, task);
    }
    List<Double> places = sequence.stream().map(m -> (double) plant.modes().indexOf(m)).toList();
    Model.Builder scheduled =
        model.toBuilder()
            .addInputs(Input.newBuilder().setName(INPUT).addAllValues(new TreeSet<>(places)))
            .clearEvents();
    model.getEventsList().stream().filter(e -> !changesMode(e)).forEach(scheduled::addEvents);
    IntStream.range(1, sequence.size())
        .mapToObj(k -> List.of(sequence.get(k - 1), sequence.get(k)))
        .filter(step -> !step.get(0).equals(step.get(1)))
        .distinct()
        .forEach(step -> scheduled.addEvents(change(model, plant, step.get(0), step.get(1))));
    return new ModeSequence(
        scheduled.build(),
        task.toBuilder()
            .setInitialMode(sequence.get(0))
            .putControls(INPUT, ControlOptions.newBuilder().addAllSequence(places).build())
            .build());
  }

  private static void check(OptimalControl task, Plant plant, String field, Faults faults) {
    List<String> sequence = task.getModeSequenceList();
    for (int k = 0; k < sequence.size() && !faults.isFull(); k++) {
      if (!plant.modes().contains(sequence.get(k))) {
        faults.add(field + "[" + k + "]", Words.unknown("mode", sequence.get(k), plant.modes()));
      }
    }
    int times = task.getGrid().getTimesCount();
    int intervals = times > 0 ? times - 1 : count(task.getGrid().getIntervals());
    if (sequence.size() != intervals) {
      faults.add(field, "has " + sequence.size() + " modes, but the grid needs " + intervals);
    }
    String initial = plant.scenario().initialMode();
    if (!initial.isEmpty() && !initial.equals(sequence.get(0))) {
      faults.add(field + "[0]", "the plant starts in " + Words.quote(initial));
    }
    if (task.getAvoidModesCount() > 0) {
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

  private static boolean changesMode(Event event) {
    return !event.getTo().isEmpty() && !event.getStop();
  }

  /** It keeps the reset of the first of the model's events that makes the same change. */
  private static Event change(Model model, Plant plant, String from, String to) {
    Event own =
        model.getEventsList().stream()
            .filter(event -> changesMode(event) && event.getTo().equals(to))
            .filter(event -> event.getFrom().isEmpty() || event.getFrom().equals(from))
            .findFirst()
            .orElse(Event.getDefaultInstance());
    return own.toBuilder()
        .setName(own.getName().isEmpty() ? from + " to " + to : own.getName())
        .setWhen(INPUT + " == " + plant.modes().indexOf(to))
        .setFrom(from)
        .setTo(to)
        .build();
  }
}
