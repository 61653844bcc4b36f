package dev.saltus.engine.model;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.history.Past;
import dev.saltus.engine.language.Declaration;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.language.Names;
import dev.saltus.engine.language.Origin;
import dev.saltus.engine.model.Symbols.Kind;
import dev.saltus.engine.model.Symbols.Place;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Declares a plant's variables, checks their values, and gives each its slots. */
final class Variables {
  /** The slots of the model's parameters and the task's constants. */
  final Map<String, Integer> parameters = new LinkedHashMap<>();

  /** The first slot of the tables' values, and the one after the last. */
  final int firstTableSlot;

  final int endTableSlot;

  final List<Channel> inputs = new ArrayList<>();
  final List<Channel> signals = new ArrayList<>();

  private final Map<String, Integer> tableValues = new LinkedHashMap<>();
  private final Map<Node, Channel> byNode = new HashMap<>();
  private final ModelSpec model;
  private final ScenarioSpec scenario;
  private final Symbols symbols;
  private final Faults faults;
  private final List<String> warnings;

  Variables(
      ModelSpec model,
      ScenarioSpec scenario,
      Symbols symbols,
      Faults faults,
      List<String> warnings) {
    this.model = model;
    this.scenario = scenario;
    this.symbols = symbols;
    this.faults = faults;
    this.warnings = warnings;
    placeStates();
    firstTableSlot = symbols.newSlots(0);
    model.tables().forEach(table -> symbols.tables.place(table, tableValues));
    endTableSlot = symbols.newSlots(0);
    declareNames();
    placeParameters();
    scenario
        .signals()
        .forEach(
            (name, signal) ->
                signals.add(channel(name, signal, scenario.path() + ".signals." + name)));
    placeInputs();
    Stream.concat(inputs.stream(), signals.stream())
        .forEach(own -> byNode.putIfAbsent(own.node(), own));
  }

  /** The input or signal that an expression is, if it is one. */
  @Nullable Channel channelOf(Node node) {
    return byNode.get(node);
  }

  @Nullable Past pastOf(String name) {
    return scenario.past().get(name);
  }

  /** Adds a signal that no expression can name. */
  Channel addSignal(String name, Signal.Samples samples) {
    Channel channel = samples.isLinear() ? ramp(name, samples) : held(name, samples, 0);
    signals.add(channel);
    return channel;
  }

  private void declareNames() {
    model.parameters().keySet().stream()
        .filter(name -> !tableValues.containsKey(name))
        .forEach(name -> symbols.declare(name, Kind.PARAMETER, "model.parameters." + name));
    declareAll(Kind.INPUT, model.inputs());
    declareAll(Kind.STATE, model.states().stream().filter(own -> !own.isMemory()).toList());
    declareAll(Kind.ALGEBRAIC, model.algebraics().stream().filter(own -> !own.isRate()).toList());
    declareAll(Kind.DEFINITION, model.definitions());
    declareAll(Kind.TABLE, model.tables());
    declareValues();
    scenario
        .constants()
        .keySet()
        .forEach(
            name -> symbols.declare(name, Kind.CONSTANT, scenario.path() + ".constants." + name));
    scenario
        .signals()
        .keySet()
        .forEach(name -> symbols.declare(name, Kind.SIGNAL, scenario.path() + ".signals." + name));
    symbols.checkArrays();
  }

  private void declareAll(Kind kind, List<? extends Declaration<?>> all) {
    all.forEach(own -> symbols.declare(own.name(), kind, own.origin().field("name")));
  }

  /** Inputs may share a name for the same value. A mode's name gives way to any other. */
  private void declareValues() {
    Map<String, Double> seen = new HashMap<>();
    for (ModelSpec.NamedValue value : model.namedValues()) {
      if (!Objects.equals(seen.putIfAbsent(value.name(), value.value()), value.value())) {
        declareValue(value.name(), value.value(), value.field());
      }
    }
    for (ModelSpec.Automaton automaton : model.automata()) {
      for (int m = 0; m < automaton.modes().size(); m++) {
        ModelSpec.Mode mode = automaton.modes().get(m);
        String name = mode.origin().qualify(mode.name());
        if (Names.isWord(mode.name()) && !symbols.isDeclared(name)) {
          declareValue(name, m, mode.origin().field("name"));
        }
      }
    }
  }

  private void declareValue(String name, double value, String field) {
    symbols.declare(name, Kind.VALUE, field);
    symbols.define(name, symbols.graph.constant(value));
  }

  private void placeStates() {
    if (model.states().isEmpty() && model.algebraics().isEmpty() && model.definitions().isEmpty()) {
      faults.add("model.states", "a model needs at least one state or definition");
    }
    for (ModelSpec.State state : model.states()) {
      faults.requireRange(state.origin().path(), state.min(), state.max());
      place(state.name(), 0);
    }
    Map<String, Node> rates = new HashMap<>();
    model.algebraics().forEach(own -> rates.put(own.name(), place(own.name(), 0)));
    for (String state : model.stateNames()) {
      Node rate = rates.get(Names.rateOf(state));
      if (rate != null) {
        symbols.defineDerivative(state, rate);
      }
    }
  }

  private void placeParameters() {
    model
        .parameters()
        .forEach((name, value) -> placeNumber(name, value, "model.parameters." + name));
    parameters.putAll(tableValues);
    requireKnown("parameters", "parameter", scenario.parameters().keySet(), parameters.keySet());
    scenario
        .parameters()
        .forEach(
            (name, value) -> {
              Integer slot = parameters.get(name);
              if (faults.requireFinite(scenario.path() + ".parameters." + name, value)
                  && slot != null) {
                symbols.setSlot(slot, value);
              }
            });
    scenario
        .constants()
        .forEach((name, value) -> placeNumber(name, value, scenario.path() + ".constants." + name));
  }

  private void placeNumber(String name, double value, String field) {
    faults.requireFinite(field, value);
    Integer inTable = tableValues.get(name);
    if (inTable == null) {
      parameters.put(name, place(name, value).slot());
    } else {
      symbols.setSlot(inTable, value);
    }
  }

  private Node place(String name, double value) {
    Node variable = symbols.newSlot(name, value);
    symbols.define(name, variable);
    return variable;
  }

  private void placeInputs() {
    requireKnown("inputs", "input", scenario.inputs().keySet(), model.inputNames());
    for (ModelSpec.Input input : model.inputs()) {
      checkInput(input, input.origin().path());
      Channel channel =
          channel(
              input.name(),
              scenario.inputs().get(input.name()),
              scenario.path() + ".inputs." + input.name());
      inputs.add(channel);
      warnIfOutOfRange(input, channel);
    }
  }

  private void checkInput(ModelSpec.Input input, String field) {
    faults.requireRange(field, input.min(), input.max());
    List<Double> values = input.values();
    if (!values.isEmpty() && (Double.isFinite(input.min()) || Double.isFinite(input.max()))) {
      faults.add(field + ".values", "give either 'values' or 'min' and 'max'");
    }
    for (int i = 0; i < values.size(); i++) {
      faults.requireFinite(field + ".values[" + i + "]", values.get(i));
    }
    if (Set.copyOf(values).size() < values.size()) {
      faults.add(field + ".values", "a value is listed twice");
    }
  }

  private Channel channel(String name, @Nullable Signal signal, String field) {
    if (signal instanceof Signal.Formula formula) {
      Node node =
          symbols.parse(
              formula.text(), field + ".value", Origin.of(field, model.sizes()), Place.SIGNAL);
      if (!node.isConstant()) {
        symbols.define(name, node);
        return new Channel(name, node, signal, -1, false);
      }
      return held(name, signal, node.value());
    }
    if (signal instanceof Signal.Samples samples) {
      samples.check(field, scenario.startTime(), faults);
      return samples.isLinear() ? ramp(name, signal) : held(name, signal, 0);
    }
    return scenario.ramps().contains(name) ? ramp(name, null) : held(name, null, 0);
  }

  private Channel held(String name, @Nullable Signal signal, double value) {
    Node variable = place(name, value);
    return new Channel(name, variable, signal, variable.slot(), false);
  }

  private Channel ramp(String name, @Nullable Signal signal) {
    Graph graph = symbols.graph;
    Node value = symbols.newSlot(name, 0);
    Node slope = symbols.newSlot("the slope of " + name, 0);
    Node anchor = symbols.newSlot("the last node of " + name, 0);
    Node node =
        graph.add(
            value, graph.multiply(slope, graph.subtract(graph.variable(Plant.TIME_SLOT), anchor)));
    symbols.define(name, node);
    return new Channel(name, node, signal, value.slot(), true);
  }

  private void warnIfOutOfRange(ModelSpec.Input input, Channel channel) {
    if (!faults.isEmpty() || channel.isFree() || channel.valueSlot() < 0) {
      return;
    }
    DoubleStream values =
        channel.signal() instanceof Signal.Samples samples
            ? IntStream.range(0, samples.size()).mapToDouble(samples::value)
            : DoubleStream.of(symbols.slotValue(channel.valueSlot()));
    values
        .filter(
            v ->
                v < input.min()
                    || v > input.max()
                    || !(input.values().isEmpty() || input.values().contains(v)))
        .findFirst()
        .ifPresent(
            v ->
                warnings.add(
                    "The signal for "
                        + input.name()
                        + " takes the value "
                        + Words.number(v)
                        + ", which the model does not allow that input."));
  }

  private void requireKnown(String map, String kind, Set<String> given, Collection<String> known) {
    Set<String> allowed = given.isEmpty() ? Set.of() : new LinkedHashSet<>(known);
    for (String name : given) {
      if (!allowed.contains(name) && !faults.isFull()) {
        faults.add(scenario.path() + "." + map + "." + name, Words.unknown(kind, name, allowed));
      }
    }
  }
}
