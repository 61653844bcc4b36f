package dev.saltus.engine.model;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import dev.saltus.engine.language.ExpressionReader;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.language.Names;
import dev.saltus.engine.language.Origin;
import dev.saltus.engine.model.Symbols.Place;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads how a plant moves: each state's law in each mode, the algebraic equations, the events. */
final class Dynamics {
  private static final String NOT_BOTH =
      "a model has either derivatives or 'next' values, not both";

  /** The model's own. */
  final Modes modes;

  final boolean discrete;

  /** Each state's derivative, or its next value in discrete time, as a choice among the modes. */
  final List<Node> laws = new ArrayList<>();

  final List<Node> residuals = new ArrayList<>();
  final List<Event> events = new ArrayList<>();

  private final ModelSpec model;
  private final Symbols symbols;
  private final Graph graph;
  private final Faults faults;
  private final Map<String, Integer> stateIndex = new LinkedHashMap<>();

  /** By component, outer ones first; the model's own have the empty name. */
  private final Map<String, Modes> automata = new LinkedHashMap<>();

  Dynamics(ModelSpec model, Symbols symbols, Clocks clocks, Faults faults) {
    this.model = model;
    this.symbols = symbols;
    this.graph = symbols.graph;
    this.faults = faults;
    for (int i = 0; i < model.states().size(); i++) {
      stateIndex.putIfAbsent(model.states().get(i).name(), i);
    }
    this.modes = new Modes(model.modes(), Plant.MODE_SLOT, graph, faults);
    automata.put("", modes);
    for (ModelSpec.Automaton own : model.automata()) {
      int slot = Plant.FIRST_STATE_SLOT + stateIndex.getOrDefault(own.state(), 0);
      automata.put(own.component(), new Modes(own.modes(), slot, graph, faults));
    }
    ModelSpec.Generator generator = model.generator();
    this.discrete = generator == null ? readLaws() : generateLaws(generator);
    checkSamplePeriod();
    readAlgebraics();
    for (int i = 0; i < laws.size() && !discrete; i++) {
      symbols.defineDerivative(model.states().get(i).name(), laws.get(i));
    }
    model.events().forEach(event -> events.add(event(event, clocks)));
  }

  /** Reads the laws from text, and says whether they are in discrete time. */
  private boolean readLaws() {
    boolean stepwise =
        model.states().stream().anyMatch(state -> !state.next().isEmpty())
            || allModes().anyMatch(mode -> !mode.next().isEmpty());
    List<Map<Modes, Map<Integer, Node>>> replacements = new ArrayList<>();
    model.states().forEach(state -> replacements.add(new LinkedHashMap<>()));
    for (Modes automaton : automata.values()) {
      for (int m = 0; m < automaton.specs.size(); m++) {
        int index = m;
        ModelSpec.Mode mode = automaton.specs.get(m);
        if (stepwise && !mode.derivatives().isEmpty()) {
          faults.add(mode.origin().field("derivatives"), NOT_BOTH);
        }
        readByState(
            stepwise ? mode.next() : mode.derivatives(),
            mode.origin(),
            stepwise ? "next" : "derivatives",
            (state, law) ->
                replacements
                    .get(state)
                    .computeIfAbsent(automaton, a -> new TreeMap<>())
                    .put(index, law));
      }
    }
    for (int i = 0; i < model.states().size(); i++) {
      laws.add(law(i, stepwise, replacements.get(i)));
    }
    return stepwise;
  }

  private Stream<ModelSpec.Mode> allModes() {
    return automata.values().stream().flatMap(automaton -> automaton.specs.stream());
  }

  private Node law(int index, boolean stepwise, Map<Modes, Map<Integer, Node>> replacements) {
    ModelSpec.State state = model.states().get(index);
    String own = stepwise ? state.next() : state.derivative();
    String field = stepwise ? "next" : "derivative";
    if (stepwise && !state.derivative().isEmpty()) {
      faults.add(state.origin().field("derivative"), NOT_BOTH);
      return symbols.standIn();
    }
    if (!stepwise && state.type() != ModelSpec.Type.REAL) {
      if (!(own.isEmpty() || own.equals("0")) || !replacements.isEmpty()) {
        faults.add(
            state.origin().field(field),
            Words.quote(state.name())
                + " holds whole numbers, so it has no derivative: change it by a reset");
      }
      return graph.constant(0);
    }
    if (automatonOf(state.origin()).slot == Plant.FIRST_STATE_SLOT + index) {
      return graph.variable(Plant.FIRST_STATE_SLOT + index);
    }
    Node law = own.isEmpty() ? null : symbols.parse(own, state.origin(), field);
    List<Modes> innerFirst = new ArrayList<>(replacements.keySet());
    Collections.reverse(innerFirst);
    for (Modes automaton : innerFirst) {
      Map<Integer, Node> byMode = replacements.getOrDefault(automaton, Map.of());
      if (law == null && byMode.size() < automaton.specs.size()) {
        return lacking(state, stepwise, automaton, byMode.keySet());
      }
      for (Map.Entry<Integer, Node> entry : byMode.entrySet()) {
        law =
            law == null
                ? entry.getValue()
                : graph.select(automaton.is(entry.getKey()), entry.getValue(), law);
      }
    }
    return law != null ? law : lacking(state, stepwise, automatonOf(state.origin()), Set.of());
  }

  private Modes automatonOf(Origin origin) {
    Modes found = automata.get(origin.component());
    return found != null ? found : new Modes(List.of(), Plant.MODE_SLOT, graph, faults);
  }

  private Node lacking(ModelSpec.State state, boolean stepwise, Modes among, Set<Integer> given) {
    String where =
        IntStream.range(0, among.names.size())
            .filter(mode -> !given.contains(mode))
            .mapToObj(mode -> " in mode " + Words.quote(among.names.get(mode)))
            .findFirst()
            .orElse("");
    faults.add(
        state.origin().field(stepwise ? "next" : "derivative"),
        Words.quote(state.name())
            + " has no "
            + (stepwise ? "'next' value" : "derivative")
            + where);
    return symbols.standIn();
  }

  private boolean generateLaws(ModelSpec.Generator generator) {
    for (ModelSpec.State state : model.states()) {
      if (!state.derivative().isEmpty() || !state.next().isEmpty()) {
        faults.add(
            state.origin().path(),
            "the affine pieces give the dynamics, so a state has no 'derivative' or 'next'");
      }
    }
    allModes()
        .filter(mode -> !mode.derivatives().isEmpty() || !mode.next().isEmpty())
        .forEach(
            mode ->
                faults.add(
                    mode.origin().path(),
                    "the affine pieces give the dynamics, so a mode has no 'derivatives' or 'next'"));
    ModelSpec.Generated generated = generator.generate(symbols.scope(Place.MODEL), faults);
    if (generated == null) {
      laws.addAll(Collections.nCopies(model.states().size(), symbols.standIn()));
      return model.samplePeriod().isPresent();
    }
    laws.addAll(generated.dynamics());
    for (ModelSpec.Domain domain : generated.domains()) {
      Node outside = graph.apply(Op.NOT, domain.inside());
      events.add(
          new Event(
              domain.complaint(),
              outside,
              Event.Transition.NONE,
              List.of(),
              Event.Effect.FAIL,
              null));
    }
    return generated.discrete();
  }

  private void checkSamplePeriod() {
    if (model.samplePeriod().isPresent()
        && faults.requirePositive("model.sample_period", model.samplePeriod().getAsDouble())
        && !discrete) {
      faults.add(
          "model.sample_period",
          "only a model in discrete time, whose states have 'next', has one");
    }
  }

  private void readAlgebraics() {
    Map<String, Integer> byRate = new HashMap<>();
    stateIndex.forEach((state, index) -> byRate.put(Names.rateOf(state), index));
    for (ModelSpec.Algebraic algebraic : model.algebraics()) {
      Integer state = algebraic.isRate() ? byRate.get(algebraic.name()) : null;
      residuals.add(state == null ? residual(algebraic) : solveForRate(state));
    }
    AlgebraicStructure.check(model, residuals, faults);
  }

  /** Makes the next algebraic variable a state's rate, and gives the equation that fixes it. */
  private Node solveForRate(int state) {
    Node rate = graph.variable(Plant.FIRST_STATE_SLOT + laws.size() + residuals.size());
    if (!discrete) {
      return graph.subtract(rate, laws.set(state, rate));
    }
    if (model.generator() == null) {
      faults.add(
          model.states().get(state).origin().path(), "a model in discrete time has no der()");
    }
    Node step = graph.subtract(laws.get(state), graph.variable(Plant.FIRST_STATE_SLOT + state));
    return graph.subtract(graph.multiply(model.samplePeriod().orElse(1), rate), step);
  }

  private Node residual(ModelSpec.Algebraic algebraic) {
    Node node = symbols.parse(algebraic.equation(), algebraic.origin(), "equation");
    if (node.op() == Op.EQUAL) {
      return graph.subtract(node.argument(0), node.argument(1));
    }
    if (node.op().isLogical()) {
      faults.add(
          algebraic.origin().field("equation"),
          "an equation is 'left == right', or an expression that is held at zero");
    }
    return node;
  }

  private Event event(ModelSpec.Event event, Clocks clocks) {
    Modes automaton = automatonOf(event.origin());
    Event.Transition transition = automaton.transitionOf(event);
    Node when =
        event.isTimed() && event.when().isEmpty()
            ? graph.constant(1)
            : graph.truth(symbols.parse(event.when(), event.origin(), "when"));
    List<Node> reset = new ArrayList<>();
    for (int i = 0; i < laws.size() && !event.reset().isEmpty(); i++) {
      reset.add(graph.variable(Plant.FIRST_STATE_SLOT + i));
    }
    readByState(event.reset(), event.origin(), "reset", reset::set);
    return new Event(
        Words.brief(event.label()),
        transition.from() == Event.ANY_MODE
            ? when
            : graph.select(automaton.is(transition.from()), when, graph.constant(0)),
        transition,
        reset,
        event.stop() ? Event.Effect.STOP : Event.Effect.CONTINUE,
        event.isTimed() ? clocks.of(event) : null);
  }

  private void readByState(
      Map<String, String> texts, Origin origin, String map, BiConsumer<Integer, Node> take) {
    for (String key : ExpressionReader.widestFirst(texts.keySet())) {
      String field = origin.field(map + "." + key);
      symbols
          .reader
          .targets(key, field, origin, symbols::members)
          .forEach(
              (name, place) -> {
                Node node = symbols.parse(texts.getOrDefault(key, ""), field, place, Place.MODEL);
                Integer state = stateIndex.get(name);
                if (state != null) {
                  take.accept(state, node);
                } else if (!faults.isFull()) {
                  faults.add(
                      field, place.annotate(Words.unknown("state", name, stateIndex.keySet())));
                }
              });
    }
  }
}
