package dev.saltus.engine.deadtime;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Interpreter;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.history.Past;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.language.Names;
import dev.saltus.engine.language.Scope.Misuse;
import dev.saltus.engine.model.Channel;
import dev.saltus.engine.model.Delay;
import dev.saltus.engine.model.DelayForm;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.model.Signal;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Limits;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A plant whose delays are states and signals. Delayed inputs are exact on a fixed grid, as is all
 * in discrete time; a delayed state is approximated. Threads can share it once it is made.
 */
public final class FiniteDelays {
  public static final String ONLY_IN_THE_MODEL =
      "optimal control takes delay() only in the model: give the delayed value a definition there";

  /**
   * One delay of the new plant.
   *
   * @param signals by their numbers in the memory
   */
  private record Realized(
      Delay delay, Memory memory, List<Node> states, Map<Integer, Channel> signals) {}

  private final Plant exact;
  private final Horizon horizon;
  private final MemoryChoice choice;
  private final List<Memory> memories;
  private final List<Realized> realized = new ArrayList<>();
  private final Outset first;
  private final Plant plant;

  /** Reads the model of a plant that has no faults again. */
  public FiniteDelays(Plant exact, Horizon horizon, Limits limits, Faults faults) {
    this.exact = exact;
    this.horizon = horizon;
    choice = new MemoryChoice(exact, horizon, faults);
    memories = exact.delays().stream().map(choice::of).toList();
    faults.throwIfAny();
    limits.checkStates(
        (int) Math.min(Integer.MAX_VALUE, memories.stream().mapToLong(Memory::size).sum()));
    List<String> states = new ArrayList<>();
    for (int d = 0; d < memories.size(); d++) {
      for (int i = 0; i < memories.get(d).size(); i++) {
        states.add(stateName(d, i));
      }
    }
    first =
        new Outset(
            exact.startTime(),
            exact.scenario().past(),
            this::samplesInTask,
            input -> horizon.previous().getOrDefault(input.name(), Double.NaN));
    ModelSpec model = exact.model().toBuilder().memory(states, exact.isDiscrete()).build();
    plant = new Plant(model, exact.scenario(), this::realize, limits, faults);
  }

  private static String stateName(int delay, int index) {
    return Names.memory(delay, "state" + index);
  }

  /** The two plants give their inputs and signals the same names, but not the same slots. */
  private Signal.Samples samplesInTask(Channel channel) {
    if (channel.signal() instanceof Signal.Samples samples) {
      return samples;
    }
    Channel own =
        exact.channels().stream()
            .filter(other -> other.name().equals(channel.name()))
            .findFirst()
            .orElseThrow();
    double value = Interpreter.evaluate(own.node(), exact.frame());
    return new Signal.Samples(new double[] {exact.startTime()}, new double[] {value}, false);
  }

  private Node realize(Delay delay, DelayForm.Parts parts) {
    int number = realized.size();
    if (number == memories.size()) {
      throw new Misuse(ONLY_IN_THE_MODEL);
    }
    Memory memory = memories.get(number);
    List<Node> states =
        IntStream.range(0, memory.size()).mapToObj(i -> parts.state(stateName(number, i))).toList();
    Past known =
        delay.channel() != null
            ? ofChannel(delay, delay.channel(), first)
            : first.past().get(delay.name());
    setInitial(delay, memory, states, known, parts);
    List<Signal.Samples> samples = known == null ? List.of() : memory.signals(first.time(), known);
    Map<Integer, Channel> signals = new TreeMap<>();
    realized.add(new Realized(delay, memory, states, signals));
    return memory.build(
        delay,
        states,
        s ->
            signals.computeIfAbsent(
                s, n -> parts.addSignal(Names.memory(number, "signal" + n), samples.get(n))),
        parts);
  }

  /** A past that is constant follows the unknowns that its value depends on. */
  private void setInitial(
      Delay delay, Memory memory, List<Node> states, @Nullable Past known, DelayForm.Parts parts) {
    Graph graph = parts.graph();
    double[] values = known == null ? memory.restingStates() : memory.states(first.time(), known);
    Node factor =
        known != null
            ? graph.constant(1)
            : parts.atStart(delay.source(), own -> startOf(own, graph));
    for (int i = 0; i < values.length; i++) {
      parts.setInitial(states.get(i), graph.multiply(values[i], factor));
    }
  }

  private Node startOf(Channel channel, Graph graph) {
    if (channel.valueSlot() < 0) {
      Map<Node, Node> start = Map.of(graph.variable(Plant.TIME_SLOT), graph.constant(first.time()));
      return graph.substitute(List.of(channel.node()), start).get(0);
    }
    return graph.constant(valueOf(channel, first));
  }

  private static double valueOf(Channel channel, Outset outset) {
    return channel.isFree()
        ? outset.previous().applyAsDouble(channel)
        : outset.signals().apply(channel).valueAt(outset.time());
  }

  public Plant plant() {
    return plant;
  }

  /** The slot in which a task has to keep the intervals' length, if a delay reads it. */
  public Optional<Node> intervalLength() {
    return Optional.ofNullable(choice.intervalLength);
  }

  /** A sentence for each delay that is not exact. */
  public List<String> approximations() {
    return realized.stream()
        .filter(own -> own.memory instanceof LegendreMemory)
        .map(
            own ->
                own.delay.describe()
                    + " is approximated by a Padé form of order "
                    + own.memory.size()
                    + ".")
        .distinct()
        .toList();
  }

  /** Whether a new value of a parameter would need other states or signals. */
  public boolean isShapedBy(int slot) {
    return realized.stream().anyMatch(own -> own.delay.time().slots().get(slot));
  }

  /**
   * Sets the states and signals for a plan that begins at another time.
   *
   * @param frame holds the parameters, the time, the mode and the model's own states. It is
   *     completed, with the states of the delays among the rest
   * @return the past to hand to the next plan
   */
  public Map<String, Past> begin(
      Outset outset, double[] frame, BiConsumer<Channel, Signal.Samples> driver) {
    for (Channel channel : plant.channels()) {
      if (channel.valueSlot() >= 0 && !Names.isMemory(channel.name())) {
        put(frame, channel, valueOf(channel, outset));
      }
    }
    Map<String, Past> handedOn = new LinkedHashMap<>();
    for (Realized own : realized) {
      Delay delay = own.delay;
      Past known =
          delay.channel() != null
              ? ofChannel(delay, delay.channel(), outset)
              : ofStates(delay, outset, frame);
      double[] states = own.memory.states(outset.time(), known);
      for (int i = 0; i < states.length; i++) {
        frame[own.states.get(i).slot()] = states[i];
      }
      List<Signal.Samples> samples = own.memory.signals(outset.time(), known);
      own.signals.forEach(
          (number, channel) -> {
            driver.accept(channel, samples.get(number));
            put(frame, channel, samples.get(number).valueAt(outset.time()));
          });
      if (!(own.memory instanceof ShiftedFormula)) {
        handedOn.merge(
            delay.name(), known, (one, other) -> one.start() <= other.start() ? one : other);
      }
    }
    return handedOn;
  }

  private static void put(double[] frame, Channel channel, double value) {
    frame[channel.valueSlot()] = value;
    if (channel.isRamp()) {
      frame[channel.slopeSlot()] = 0;
    }
  }

  /** Between two samples a state is taken to have moved in a straight line. */
  private static Past ofStates(Delay delay, Outset outset, double[] frame) {
    double now = Interpreter.evaluate(delay.source(), frame);
    return upTo(outset, delay, now, true);
  }

  /** A given signal's past goes on over the horizon, so that the next plan knows how it went. */
  private Past ofChannel(Delay delay, Channel channel, Outset outset) {
    if (channel.isFree()) {
      return upTo(outset, delay, outset.previous().applyAsDouble(channel), channel.isRamp());
    }
    double now = outset.time();
    double from = now - delay.length();
    Signal.Samples samples =
        channel.valueSlot() < 0 ? samplesInTask(channel) : outset.signals().apply(channel);
    double span = horizon.nodes().get(horizon.nodes().size() - 1);
    double to = (horizon.fixed() ? now : Math.max(now, samples.time(samples.size() - 1))) + span;
    Past kept = outset.past().get(delay.name());
    return (kept != null ? kept.between(from, now) : samples.between(from, now))
        .then(samples.between(now, to));
  }

  /** What the client has kept, carried on to a value now, by a line or as a step. */
  private static Past upTo(Outset outset, Delay delay, double value, boolean byLine) {
    double now = outset.time();
    Past kept = outset.past().get(delay.name());
    if (kept == null) {
      kept = Past.constant(now, value);
    } else if (kept.end() < now && !Double.isNaN(value)) {
      kept = kept.thenLine(byLine ? kept.lastValue() : value, now, value);
    }
    return kept.between(now - delay.length(), now);
  }
}
