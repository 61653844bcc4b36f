package dev.saltus.engine.model;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import dev.saltus.engine.expression.Printer;
import dev.saltus.engine.history.Past;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.language.Scope.Misuse;
import dev.saltus.engine.run.Words;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads a plant's calls of {@code delay}, and keeps what its {@link DelayForm} adds for them. */
final class Delays implements DelayForm.Parts {
  private static final Set<Op> ARITHMETIC = Set.of(Op.ADD, Op.SUBTRACT, Op.MULTIPLY, Op.DIVIDE);
  private static final int MOST_PARTS = 6;

  final List<Delay> all = new ArrayList<>();
  final List<Delay.Tap> taps = new ArrayList<>();

  private final ModelSpec model;
  private final Symbols symbols;
  private final Graph graph;
  private final Variables variables;
  private final BitSet parameters;
  private final @Nullable DelayForm form;
  private final Map<List<Node>, Node> bySourceAndTime = new HashMap<>();
  private final Map<Node, Delay> byValue = new HashMap<>();
  private final Map<Node, String> names = new HashMap<>();
  private final Map<Node, Node> laws = new LinkedHashMap<>();
  private final Map<Node, Node> initial = new LinkedHashMap<>();
  private final List<Event> events = new ArrayList<>();

  /** Stand for the states' initial values, which are read after the definitions. */
  private final Map<Node, Node> starts = new HashMap<>();

  /** Without a form, the delays are exact. */
  Delays(
      ModelSpec model,
      Symbols symbols,
      Variables variables,
      BitSet parameters,
      @Nullable DelayForm form) {
    this.model = model;
    this.symbols = symbols;
    this.graph = symbols.graph;
    this.variables = variables;
    this.parameters = parameters;
    this.form = form;
  }

  Node delay(Node value, Node time) {
    if (Symbols.isStandIn(value) || Symbols.isStandIn(time)) {
      return symbols.standIn();
    }
    check(time);
    if (time.is(0)) {
      return value;
    }
    Map<Node, Node> earlier = new HashMap<>();
    for (Node part : parts(value)) {
      earlier.put(part, readsState(part) ? delayed(part, time, null) : ofInputs(part, time));
    }
    return graph.substitute(List.of(value), earlier).get(0);
  }

  /**
   * Takes arithmetic on states and inputs apart, as {@code u*sqrt(h)} into its two factors. Inputs
   * jump, and a task that approximates a delayed state can still delay them exactly.
   */
  private List<Node> parts(Node value) {
    List<Node> parts = new ArrayList<>();
    Deque<Node> pending = new ArrayDeque<>(List.of(value));
    while (!pending.isEmpty() && parts.size() + pending.size() <= MOST_PARTS) {
      Node node = pending.pop();
      boolean mixed =
          readsState(node)
              && leaves(node).stream().anyMatch(leaf -> variables.channelOf(leaf) != null);
      if (mixed && ARITHMETIC.contains(node.op())) {
        node.arguments().forEach(pending::push);
      } else {
        parts.add(node);
      }
    }
    return pending.isEmpty() ? parts : List.of(value);
  }

  private boolean readsState(Node value) {
    return leaves(value).stream().anyMatch(this::isState);
  }

  private Node ofInputs(Node value, Node time) {
    Map<Node, Node> earlier = new HashMap<>();
    for (Node leaf : leaves(value)) {
      Delay inner = byValue.get(leaf);
      Channel channel = variables.channelOf(leaf);
      if (inner != null) {
        earlier.put(leaf, delayed(inner.source(), graph.add(inner.time(), time), inner.channel()));
      } else if (channel != null) {
        earlier.put(leaf, delayed(leaf, time, channel));
      } else if (leaf.slot() == Plant.TIME_SLOT) {
        earlier.put(leaf, graph.subtract(leaf, time));
      }
    }
    return graph.substitute(List.of(value), earlier).get(0);
  }

  private void check(Node time) {
    BitSet others = time.slots();
    others.andNot(parameters);
    if (!others.isEmpty()) {
      throw new Misuse(
          "the time of a delay can use parameters only; one that varies is not supported");
    }
    double length = symbols.valueOf(time);
    if (!(length >= 0 && Double.isFinite(length))) {
      throw new Misuse(
          "the time of a delay cannot be negative or infinite, but is " + Words.number(length));
    }
    double periods = length / model.samplePeriod().orElse(1);
    if (model.isDiscrete() && Math.abs(periods - Math.rint(periods)) > 1e-6) {
      throw new Misuse(
          "in discrete time a delay is a whole number of sample periods, but is "
              + Words.number(periods)
              + " of them");
    }
  }

  /** The variables, channels and delays that an expression reads, without looking into those. */
  private Set<Node> leaves(Node root) {
    Set<Node> seen = new HashSet<>();
    Set<Node> leaves = new LinkedHashSet<>();
    Deque<Node> pending = new ArrayDeque<>(List.of(root));
    while (!pending.isEmpty()) {
      Node node = pending.pop();
      if (!seen.add(node)) {
        continue;
      }
      if (node.op() == Op.VARIABLE
          || byValue.containsKey(node)
          || variables.channelOf(node) != null) {
        leaves.add(node);
      } else {
        node.arguments().forEach(pending::push);
      }
    }
    return leaves;
  }

  private boolean isState(Node leaf) {
    return leaf.op() == Op.VARIABLE
        && leaf.slot() != Plant.TIME_SLOT
        && leaf.slot() < variables.firstTableSlot
        && !byValue.containsKey(leaf);
  }

  private Node delayed(Node source, Node time, @Nullable Channel channel) {
    Node value = bySourceAndTime.get(List.of(source, time));
    if (value == null) {
      Delay delay =
          new Delay(nameOf(source, channel), source, time, symbols.valueOf(time), channel);
      value = form == null ? tap(delay) : form.realize(delay, this);
      all.add(delay);
      bySourceAndTime.put(List.of(source, time), value);
      if (!value.equals(source) && !value.isConstant()) {
        byValue.put(value, delay);
        symbols.labels.putIfAbsent(
            value, "delay(" + delay.name() + ", " + Printer.print(time, symbols.labels) + ")");
      }
    }
    return value;
  }

  private String nameOf(Node source, @Nullable Channel channel) {
    String name = names.get(source);
    if (name == null) {
      name = channel != null ? channel.name() : Printer.print(source, symbols.labels);
      name = names.containsValue(name) ? name + " (" + (names.size() + 1) + ")" : name;
      names.put(source, name);
    }
    return name;
  }

  /** What moves is a line through the recorded value, so its derivatives by both times follow. */
  private Node tap(Delay delay) {
    Channel channel = delay.channel();
    boolean held = channel != null && channel.valueSlot() >= 0 && !channel.isRamp();
    Past given = variables.pastOf(delay.name());
    boolean steps =
        given == null || given.arcs().stream().allMatch(arc -> arc.first() == arc.last());
    boolean moves = !model.isDiscrete() && !(held && steps);
    Node value = symbols.newSlot(delay.describe(), 0);
    taps.add(new Delay.Tap(delay, value.slot(), moves));
    if (moves) {
      Node slope = symbols.newSlot("the slope of " + delay.describe(), 0);
      Node anchor = symbols.newSlot("the time of " + delay.describe(), 0);
      Node then = graph.subtract(graph.variable(Plant.TIME_SLOT), delay.time());
      value = graph.add(value, graph.multiply(slope, graph.subtract(then, anchor)));
    }
    // Only a value that steps in continuous time can be read from the record at once.
    return delay.time().isConstant() || !(moves || model.isDiscrete())
        ? value
        : graph.select(graph.apply(Op.POSITIVE, delay.time()), value, delay.source());
  }

  /** What the form has made of the delays. The switches in these are not the model's. */
  List<Node> realized() {
    return form == null ? List.of() : List.copyOf(byValue.keySet());
  }

  /** Puts what the form has added into a plant's lists, once those are complete. */
  void complete(List<Node> plantLaws, List<Node> plantInitial, List<Event> plantEvents) {
    laws.forEach((state, law) -> plantLaws.set(indexOf(state), law));
    plantEvents.addAll(events);
    completeInitial(plantInitial);
  }

  /** Gives the form's states their initial values, from those of the model's own. */
  void completeInitial(List<Node> plantInitial) {
    Map<Node, Node> values = new HashMap<>();
    starts.forEach((state, standIn) -> values.put(standIn, plantInitial.get(indexOf(state))));
    initial.forEach(
        (state, value) ->
            plantInitial.set(indexOf(state), graph.substitute(List.of(value), values).get(0)));
  }

  private static int indexOf(Node state) {
    return state.slot() - Plant.FIRST_STATE_SLOT;
  }

  @Override
  public Graph graph() {
    return graph;
  }

  @Override
  public Node state(String name) {
    return graph.variable(Plant.FIRST_STATE_SLOT + model.stateNames().indexOf(name));
  }

  @Override
  public void setLaw(Node state, Node law) {
    laws.put(state, law);
  }

  @Override
  public void setInitial(Node state, Node value) {
    initial.put(state, value);
  }

  @Override
  public Node atStart(Node expression, Function<Channel, Node> channels) {
    Map<Node, Node> values = new HashMap<>();
    for (Node leaf : leaves(expression)) {
      Delay inner = byValue.get(leaf);
      Channel channel = variables.channelOf(leaf);
      if (inner != null) {
        values.put(leaf, atStart(inner.source(), channels));
      } else if (channel != null) {
        values.put(leaf, channels.apply(channel));
      } else if (leaf.slot() == Plant.TIME_SLOT) {
        values.put(leaf, graph.constant(symbols.slotValue(Plant.TIME_SLOT)));
      } else if (isState(leaf)) {
        values.put(
            leaf, starts.computeIfAbsent(leaf, state -> symbols.newSlot("an initial value", 0)));
      }
    }
    return graph.substitute(List.of(expression), values).get(0);
  }

  @Override
  public Node newSlot(String label, double value) {
    return symbols.newSlot(label, value);
  }

  @Override
  public Channel addSignal(String name, Signal.Samples samples) {
    return variables.addSignal(name, samples);
  }

  @Override
  public void addEvent(Node condition, @Nullable Node clock, Map<Node, Node> resets) {
    List<Node> reset =
        IntStream.range(0, model.states().size())
            .mapToObj(i -> graph.variable(Plant.FIRST_STATE_SLOT + i))
            .map(state -> resets.getOrDefault(state, state))
            .toList();
    events.add(
        new Event("", condition, Event.Transition.NONE, reset, Event.Effect.CONTINUE, clock));
  }
}
