package dev.saltus.engine.model;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Printer;
import dev.saltus.engine.language.Declaration;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.language.Names;
import dev.saltus.engine.language.Origin;
import dev.saltus.engine.model.Symbols.Place;
import dev.saltus.engine.piecewise.TableRead;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Limits;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A model in a task's scenario, with every name resolved into one graph.
 *
 * <p>Each variable has a slot in an array called the frame: the time, the mode, the smoothing
 * steepness, the states, the algebraic variables, then parameters, constants, signals, inputs and
 * whatever the task adds. Values live in the frame, so changing one never recompiles.
 *
 * <p>Mistakes go to the {@link Faults} that it was made with, and it stays usable for reading the
 * task's expressions, so that all are reported at once. Nothing may run while there are any.
 */
public final class Plant {
  public static final int TIME_SLOT = 0;
  public static final int MODE_SLOT = 1;
  public static final int STEEPNESS_SLOT = 2;
  public static final int FIRST_STATE_SLOT = 3;

  /** Something that results report: a state, an algebraic variable or a definition. */
  public record Output(String name, String unit, Node node) {}

  private final ModelSpec model;
  private final ScenarioSpec scenario;
  private final Origin task;
  private final Faults faults;
  private final BitSet parameters = new BitSet();
  private final Symbols symbols;
  private final Variables variables;
  private final Dynamics dynamics;
  private final Delays delays;
  private final List<Output> outputs = new ArrayList<>();
  private final List<Node> initial = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private final int initialMode;

  /** A plant whose delays are exact. */
  public Plant(ModelSpec model, ScenarioSpec given, Limits limits, Faults faults) {
    this(model, given, null, limits, faults);
  }

  /** With a form, its delays are what that makes of them. */
  public Plant(
      ModelSpec model, ScenarioSpec given, @Nullable DelayForm form, Limits limits, Faults faults) {
    this(model, given, form, /* timeless= */ false, limits, faults);
  }

  /**
   * The plant as it settles before its start: {@code t} and every signal keep their first values,
   * each delay is what it delays, and no event is timed or ends the run.
   */
  public static Plant beforeStart(
      ModelSpec model, ScenarioSpec given, Limits limits, Faults faults) {
    List<ModelSpec.Event> kept =
        model.events().stream()
            .filter(event -> !event.stop() && event.timing().equals(ModelSpec.Timing.NONE))
            .toList();
    return new Plant(
        model.toBuilder().events(kept).build(),
        given.heldAtStart(),
        DelayForm.AT_REST,
        /* timeless= */ true,
        limits,
        faults);
  }

  private Plant(
      ModelSpec model,
      ScenarioSpec given,
      @Nullable DelayForm form,
      boolean timeless,
      Limits limits,
      Faults faults) {
    limits.checkStates(model.states().size() + model.algebraics().size());
    limits.checkGraphNodes(
        (int)
            Math.min(
                Integer.MAX_VALUE,
                model.definitions().size() + (long) model.states().size() * model.events().size()));
    this.model = model;
    this.scenario = given.forMembersOf(model);
    this.task = Origin.of(scenario.path(), model.sizes());
    this.faults = faults;
    this.symbols = new Symbols(limits, faults);
    symbols.newSlot("the mode", 0);
    symbols.newSlot("the smoothing", 0);
    faults.requireFinite(scenario.path() + ".start_time", scenario.startTime());
    symbols.setSlot(TIME_SLOT, scenario.startTime());
    if (timeless) {
      symbols.stopClock(scenario.startTime());
    }
    this.variables = new Variables(model, scenario, symbols, faults, warnings);
    variables.parameters.values().forEach(parameters::set);
    this.delays = new Delays(model, symbols, variables, parameters, form);
    symbols.delays = delays::delay;
    List<Node> definitions = Definitions.resolve(model.definitions(), symbols, faults);
    readInitialValues();
    this.dynamics =
        new Dynamics(model, symbols, new Clocks(symbols, parameters, faults, warnings), faults);
    delays.complete(dynamics.laws, initial, dynamics.events);
    this.initialMode =
        Math.max(0, dynamics.modes.find(scenario.initialMode(), scenario.path() + ".initial_mode"));
    symbols.setSlot(MODE_SLOT, initialMode);
    for (int i = 0; i < definitions.size(); i++) {
      ModelSpec.Definition definition = model.definitions().get(i);
      outputs.add(new Output(definition.name(), definition.unit(), definitions.get(i)));
    }
  }

  private void readInitialValues() {
    Set<String> unset = new HashSet<>();
    for (int i = 0; i < stateCount(); i++) {
      ModelSpec.State state = model.states().get(i);
      String field = state.origin().field("initial");
      Node value = addVariable(state, state.unit(), state.initial(), field);
      boolean given = scenario.initialState().containsKey(state.name());
      if (state.initial().isEmpty() && !given) {
        if (unset.add(field)) {
          String name = Names.family(state.name());
          warnings.add("The state " + name + " has no initial value, so it starts at 0.");
        }
      }
      if (value.isConstant() && !Symbols.isStandIn(value) && !state.type().allows(value.value())) {
        faults.add(
            given ? scenario.path() + ".initial_state." + state.name() : field,
            Words.number(value.value())
                + " is not "
                + (state.type() == ModelSpec.Type.BOOLEAN ? "0 or 1" : "a whole number"));
      }
    }
    for (int i = 0; i < algebraicCount(); i++) {
      ModelSpec.Algebraic algebraic = model.algebraics().get(i);
      addVariable(
          algebraic, algebraic.unit(), algebraic.guess(), algebraic.origin().field("guess"));
    }
    List<String> names = outputs.stream().map(Output::name).toList();
    for (String name : scenario.initialState().keySet()) {
      if (!faults.isFull() && !names.contains(name)) {
        faults.add(scenario.path() + ".initial_state." + name, Words.unknown("state", name, names));
      }
    }
  }

  private Node addVariable(Declaration<?> variable, String unit, String initialText, String field) {
    String name = variable.name();
    outputs.add(new Output(name, unit, graph().variable(FIRST_STATE_SLOT + outputs.size())));
    Node value =
        initialText.isEmpty()
            ? graph().constant(0)
            : symbols.parse(initialText, field, variable.origin(), Place.MODEL);
    BitSet others = value.slots();
    others.andNot(parameters);
    if (!others.isEmpty()) {
      faults.add(
          field,
          "an initial value can use parameters only, but this uses "
              + print(graph().variable(others.length() - 1)));
    }
    Double given = scenario.initialState().get(name);
    if (given != null && faults.requireFinite(scenario.path() + ".initial_state." + name, given)) {
      value = graph().constant(given);
    }
    initial.add(value);
    return value;
  }

  public ModelSpec model() {
    return model;
  }

  public ScenarioSpec scenario() {
    return scenario;
  }

  public Graph graph() {
    return symbols.graph;
  }

  /** Reads one of the task's expressions. After a fault it gives a stand-in. */
  public Node parse(String text, String field) {
    return parse(text, field, task);
  }

  /** Reads one of the task's expressions for one of its {@link #members}. */
  public Node parse(String text, String field, Origin member) {
    return symbols.parse(text, field, member, Place.TASK);
  }

  /** What the {@code each} of one of the task's entries declares: one member if it is empty. */
  public List<Origin> members(String each, String field) {
    return symbols.reader.members(each, task.at(field));
  }

  /**
   * Reads one of the task's constraints: one relation, or several for a chain or an {@code and}.
   */
  public List<Relation> parseRelations(String text, String field, Origin member) {
    Node node = parse(text, field, member);
    return Symbols.isStandIn(node) ? List.of() : Relation.allOf(node, field, faults);
  }

  /** As {@link #parse}, for a number or one relation, which gives its left side less its right. */
  public Node parseDifference(String text, String field) {
    return symbols.parseDifference(text, field, task);
  }

  /** Adds a variable of the task's own to the frame. Call it before compiling. */
  public Node newSlot(String label, double value) {
    return symbols.newSlot(label, value);
  }

  /**
   * Makes a state's initial value a slot, which holds the value that it had. The task's expressions
   * can then read it as in {@code level.initial}. Call it before compiling.
   */
  public int decideInitial(int state) {
    String name = model.states().get(state).name() + ".initial";
    Node slot = symbols.newSlot(name, symbols.valueOf(initial.get(state)));
    symbols.declare(name, Symbols.Kind.CONSTANT, scenario.path() + ".unknowns");
    symbols.define(name, slot);
    initial.set(state, slot);
    delays.completeInitial(initial);
    return slot.slot();
  }

  /** A fresh frame, with the start time, the initial mode and every given number in place. */
  public double[] frame() {
    return symbols.frame();
  }

  public int stateCount() {
    return model.states().size();
  }

  public int algebraicCount() {
    return model.algebraics().size();
  }

  public List<String> stateNames() {
    return model.stateNames();
  }

  /** Whether an expression reads nothing but parameters and constants. */
  public boolean isConstant(Node node) {
    BitSet slots = node.slots();
    slots.andNot(parameters);
    return slots.isEmpty();
  }

  /** The first slot that holds a table's value. They lie together, up to {@link #endTableSlot}. */
  public int firstTableSlot() {
    return variables.firstTableSlot;
  }

  public int endTableSlot() {
    return variables.endTableSlot;
  }

  /** Each quantity that is read with a delay, once for each time. */
  public List<Delay> delays() {
    return Collections.unmodifiableList(delays.all);
  }

  /** The signals and the stand-ins for delays, whose steps results do not list. */
  List<Node> unlisted() {
    return Stream.concat(channels().stream().map(Channel::node), delays.realized().stream())
        .toList();
  }

  /** The delays that are exact, and so need a record of the run. */
  public List<Delay.Tap> taps() {
    return Collections.unmodifiableList(delays.taps);
  }

  /** Notes a fault for each of some pasts that belongs to no delay. The field ends with its dot. */
  public void requireDelayed(Set<String> names, String field, Faults found) {
    List<String> known = delays.all.stream().map(Delay::name).toList();
    for (String name : names) {
      if (!known.contains(name) && !found.isFull()) {
        found.add(field + name, Words.unknown("delayed quantity", name, known));
      }
    }
  }

  List<TableRead> tableReads() {
    return List.copyOf(symbols.tables.reads);
  }

  /** The slots of the model's parameters, its tables' values and the task's constants, by name. */
  public Map<String, Integer> parameterSlots() {
    return Collections.unmodifiableMap(variables.parameters);
  }

  /** The inputs, in the model's order. */
  public List<Channel> inputs() {
    return Collections.unmodifiableList(variables.inputs);
  }

  /** The inputs and then the task's signals. */
  public List<Channel> channels() {
    return Stream.concat(variables.inputs.stream(), variables.signals.stream()).toList();
  }

  /** The states, the algebraic variables, then the definitions. */
  public List<Output> outputs() {
    return Collections.unmodifiableList(outputs);
  }

  /** The initial states and then the guesses of the algebraic variables, in terms of parameters. */
  public List<Node> initial() {
    return Collections.unmodifiableList(initial);
  }

  /** Each state's derivative, or its next value in discrete time, with every switch live. */
  public List<Node> laws() {
    return Collections.unmodifiableList(dynamics.laws);
  }

  /** What the algebraic equations hold at zero. */
  public List<Node> residuals() {
    return Collections.unmodifiableList(dynamics.residuals);
  }

  public List<Event> events() {
    return Collections.unmodifiableList(dynamics.events);
  }

  public boolean isDiscrete() {
    return dynamics.discrete;
  }

  /** The time between two updates of a model in discrete time. */
  public double samplePeriod() {
    return model.samplePeriod().orElse(1);
  }

  /** In discrete time, notes a fault unless a span is a whole number of sample periods. */
  public void requireWholePeriods(String field, double span) {
    double periods = span / samplePeriod();
    if (isDiscrete() && Math.abs(periods - Math.rint(periods)) > 1e-6) {
      faults.add(
          field,
          Words.number(span)
              + " is not a whole number of the model's sample periods of "
              + Words.number(samplePeriod()));
    }
  }

  public List<String> modes() {
    return dynamics.modes.names;
  }

  /** A mode's name, or nothing for a model without modes. */
  public String modeName(int mode) {
    return modes().isEmpty() ? "" : modes().get(mode);
  }

  /** The index of the named mode, or -1 for an empty name or after noting a fault. */
  public int mode(String name, String field) {
    return dynamics.modes.find(name, field);
  }

  public Node modeIs(int mode) {
    return dynamics.modes.is(mode);
  }

  public int initialMode() {
    return initialMode;
  }

  public double startTime() {
    return scenario.startTime();
  }

  /** What is allowed but looks like a mistake. */
  public List<String> warnings() {
    return Collections.unmodifiableList(warnings);
  }

  /** An expression in the user's names, for a message. */
  public String print(Node node) {
    return Printer.print(node, symbols.labels);
  }

  String expand(Node node) {
    return Printer.expand(node, symbols.labels);
  }

  boolean isNamed(Node node) {
    return symbols.labels.containsKey(node);
  }

  /** Whether a slot's value can change between one event or step of an input and the next. */
  boolean moves(int slot) {
    int variable = slot - FIRST_STATE_SLOT;
    if (variable < 0 || variable >= stateCount() + algebraicCount()) {
      return slot == TIME_SLOT;
    }
    return variable >= stateCount()
        || (model.states().get(variable).type() == ModelSpec.Type.REAL
            && (isDiscrete() || !dynamics.laws.get(variable).is(0)));
  }
}
