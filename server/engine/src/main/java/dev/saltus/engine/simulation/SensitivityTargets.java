package dev.saltus.engine.simulation;

import dev.saltus.engine.hybrid.Flow;
import dev.saltus.engine.language.Names;
import dev.saltus.engine.model.Channel;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.model.Signal;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a simulation is differentiated by: parameters, initial states and values of signals. */
final class SensitivityTargets {
  private static final Pattern SAMPLE = Pattern.compile("(.+)\\[(\\d{1,9})]");

  /** By direction. An array's name stands for all its members. */
  final List<String> names = new ArrayList<>();

  private final Plant plant;
  private final Faults faults;
  private final Set<Integer> varying = new LinkedHashSet<>();
  private final List<Consumer<Flow>> slotSeeds = new ArrayList<>();
  private final List<Consumer<Flow>> stateSeeds = new ArrayList<>();

  SensitivityTargets(Plant plant, List<String> written, Faults faults) {
    this.plant = plant;
    this.faults = faults;
    Set<String> seen = new HashSet<>();
    List<String> known = new ArrayList<>(plant.parameterSlots().keySet());
    known.addAll(plant.stateNames());
    known.addAll(plant.model().inputNames());
    Map<String, List<String>> arrays = Names.families(known);
    for (int i = 0; i < written.size() && !faults.isFull(); i++) {
      String field = plant.scenario().path() + ".sensitivities[" + i + "].name";
      for (String name : arrays.getOrDefault(written.get(i), List.of(written.get(i)))) {
        if (!seen.add(name)) {
          faults.add(field, Words.quote(name) + " is listed twice");
          break;
        }
        resolve(name, names.size(), field);
        names.add(name);
      }
    }
  }

  private void resolve(String name, int direction, String field) {
    Integer parameter = plant.parameterSlots().get(name);
    int state = plant.stateNames().indexOf(name);
    Matcher sample = SAMPLE.matcher(name);
    // Where the name is that of an array's member, its index is not a sample's.
    boolean ofSample =
        sample.matches() && plant.channels().stream().noneMatch(c -> c.name().equals(name));
    String channelName = ofSample ? sample.group(1) : name;
    Channel channel =
        plant.channels().stream()
            .filter(c -> c.name().equals(channelName))
            .findFirst()
            .orElse(null);
    if (parameter != null) {
      seedSlot(parameter, direction);
    } else if (state >= 0) {
      stateSeeds.add(flow -> flow.seedState(state, direction, 1));
    } else if (channel != null) {
      resolveValue(channel, ofSample ? Integer.parseInt(sample.group(2)) : -1, direction, field);
    } else {
      List<String> known = new ArrayList<>(plant.parameterSlots().keySet());
      known.addAll(plant.stateNames());
      faults.add(field, Words.unknown("parameter, state or input", name, known));
    }
  }

  private void resolveValue(Channel channel, int sample, int direction, String field) {
    if (channel.signal() instanceof Signal.Samples samples) {
      if (sample < 0 || sample >= samples.size()) {
        faults.add(
            field,
            "name one of the signal's values, from "
                + channel.name()
                + "[0] to "
                + channel.name()
                + "["
                + (samples.size() - 1)
                + "]");
        return;
      }
      boolean delayed = plant.delays().stream().anyMatch(delay -> channel.equals(delay.channel()));
      if (delayed
          && samples.time(0) < plant.startTime()
          && samples.time(Math.max(0, sample - 1)) < plant.startTime()) {
        faults.add(
            field,
            "this value acts before the start, and a delayed signal has no derivative by such a one");
      }
      varying.add(channel.valueSlot());
      if (channel.isRamp()) {
        varying.add(channel.slopeSlot());
      }
      slotSeeds.add(flow -> flow.seedSample(channel, sample, direction));
    } else if (channel.valueSlot() >= 0 && sample <= 0) {
      seedSlot(channel.valueSlot(), direction);
    } else {
      faults.add(
          field,
          Words.quote(channel.name())
              + " has no such value: differentiate by a parameter or constant of its formula");
    }
  }

  private void seedSlot(int slot, int direction) {
    varying.add(slot);
    slotSeeds.add(flow -> flow.seed(slot, direction, 1));
  }

  List<Integer> varying() {
    return List.copyOf(varying);
  }

  /** Starts a flow with each target seeded in its own direction. */
  void start(Flow flow) {
    slotSeeds.forEach(seed -> seed.accept(flow));
    flow.start();
    stateSeeds.forEach(seed -> seed.accept(flow));
  }
}
