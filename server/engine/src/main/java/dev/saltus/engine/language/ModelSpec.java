package dev.saltus.engine.language;

import dev.saltus.engine.expression.Node;
import dev.saltus.engine.run.Faults;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A flat model, not yet checked: each member of an array and each part of a component has an entry
 * of its own. Absent text is empty; an absent bound infinite.
 *
 * @param modes the model's own; those of its components are in {@code automata}
 */
public record ModelSpec(
    Map<String, Double> parameters,
    Map<String, Integer> sizes,
    List<NamedValue> namedValues,
    List<TableSpec> tables,
    List<Input> inputs,
    List<Definition> definitions,
    List<State> states,
    List<Algebraic> algebraics,
    List<Mode> modes,
    List<Automaton> automata,
    List<Event> events,
    OptionalDouble samplePeriod,
    @Nullable Generator generator) {

  private static final Origin MEMORY = Origin.of("model", Map.of());

  /** A name for a value of an input, or for the number of a component's mode. */
  public record NamedValue(String name, double value, String field) {}

  /** An input, with bounds or with the only values that it can take. */
  public record Input(
      String name, String unit, double min, double max, List<Double> values, Origin origin)
      implements Declaration<Input> {
    public Input(String name, String unit, double min, double max, List<Double> values) {
      this(name, unit, min, max, values, Origin.NONE);
    }

    @Override
    public Input placed(String flatName, Origin place) {
      return new Input(flatName, unit, min, max, values, place);
    }
  }

  /**
   * A named expression.
   *
   * @param wired whether it is what a component is given for an input or a parameter, so that its
   *     origin's path is that of the expression itself
   */
  public record Definition(
      String name, String unit, String expression, boolean wired, Origin origin)
      implements Declaration<Definition> {
    public Definition(String name, String unit, String expression) {
      this(name, unit, expression, false, Origin.NONE);
    }

    @Override
    public Definition placed(String flatName, Origin place) {
      return new Definition(flatName, unit, expression, wired, place);
    }

    /** Where the expression was written. */
    public String field() {
      return origin.field(wired ? "" : "expression");
    }
  }

  /** The values that a state can hold. */
  public enum Type {
    REAL,
    INTEGER,
    BOOLEAN;

    public boolean allows(double value) {
      return this == REAL
          || (this == INTEGER ? value == Math.rint(value) : value == 0 || value == 1);
    }
  }

  /** A state, with a derivative or, in discrete time, a next value. */
  public record State(
      String name,
      String unit,
      String initial,
      String derivative,
      String next,
      Type type,
      double min,
      double max,
      Origin origin)
      implements Declaration<State> {
    public State(
        String name,
        String unit,
        String initial,
        String derivative,
        String next,
        Type type,
        double min,
        double max) {
      this(name, unit, initial, derivative, next, type, min, max, Origin.NONE);
    }

    @Override
    public State placed(String flatName, Origin place) {
      return new State(flatName, unit, initial, derivative, next, type, min, max, place);
    }

    private State startingAt(double value) {
      return new State(
          name, unit, Double.toString(value), derivative, next, type, min, max, origin);
    }

    /** Whether {@link Builder#memory} has added it. */
    public boolean isMemory() {
      return origin.equals(MEMORY);
    }

    private State withoutLaw() {
      return new State(name, unit, initial, "", "", type, min, max, origin);
    }
  }

  /**
   * A variable that the algebraic equations fix. One that is {@linkplain Names#rateOf a state's
   * rate} has that state's derivative as its equation.
   */
  public record Algebraic(String name, String unit, String equation, String guess, Origin origin)
      implements Declaration<Algebraic> {
    public Algebraic(String name, String unit, String equation, String guess) {
      this(name, unit, equation, guess, Origin.NONE);
    }

    @Override
    public Algebraic placed(String flatName, Origin place) {
      return new Algebraic(flatName, unit, equation, guess, place);
    }

    public boolean isRate() {
      return equation.isEmpty() && name.startsWith("der(");
    }
  }

  /** A mode, with the derivatives or next values that it replaces. */
  public record Mode(
      String name, Map<String, String> derivatives, Map<String, String> next, Origin origin)
      implements Declaration<Mode> {
    public Mode(String name, Map<String, String> derivatives, Map<String, String> next) {
      this(name, derivatives, next, Origin.NONE);
    }

    @Override
    public Mode placed(String flatName, Origin place) {
      return new Mode(flatName, derivatives, next, place);
    }

    private Mode withoutLaws() {
      return new Mode(name, Map.of(), Map.of(), origin);
    }
  }

  /** The modes of a component. The number of the present one is held in a state. */
  public record Automaton(String component, List<Mode> modes) {
    public String state() {
      return component + ".mode";
    }
  }

  /**
   * When a timed event is due: at each of some times, or once a period, from the first on.
   *
   * @param every empty if it does not repeat
   */
  public record Timing(List<String> at, String every) {
    public static final Timing NONE = new Timing(List.of(), "");
  }

  /** A change of mode, a reset or an end of the run. Its modes are those of its component. */
  public record Event(
      String name,
      String when,
      String from,
      String to,
      Map<String, String> reset,
      boolean stop,
      Timing timing,
      Origin origin)
      implements Declaration<Event> {
    public Event(
        String name, String when, String from, String to, Map<String, String> reset, boolean stop) {
      this(name, when, from, to, reset, stop, Timing.NONE, Origin.NONE);
    }

    @Override
    public Event placed(String flatName, Origin place) {
      return new Event(flatName, when, from, to, reset, stop, timing, place);
    }

    public boolean isTimed() {
      return !timing.equals(Timing.NONE);
    }

    /** Whether it leads to one of the model's own modes, and not to a component's. */
    public boolean changesModelMode() {
      return !to.isEmpty() && origin.component().isEmpty();
    }

    /** What results call it. */
    public String label() {
      if (!name.isEmpty()) {
        return name;
      }
      List<String> parts = new ArrayList<>();
      if (!timing.every().isEmpty()) {
        parts.add("every " + timing.every());
      }
      if (!timing.at().isEmpty()) {
        parts.add((parts.isEmpty() ? "at " : "from ") + String.join(", ", timing.at()));
      }
      if (!when.isEmpty()) {
        parts.add((parts.isEmpty() ? "" : "when ") + when);
      }
      return origin.annotate(String.join(" ", parts));
    }
  }

  /** Builds dynamics that are not given as text, such as a table of affine pieces. */
  public interface Generator {
    /** Null after noting faults. The scope holds the model's names. */
    @Nullable Generated generate(Scope scope, Faults faults);
  }

  /**
   * What a generator builds.
   *
   * @param dynamics for each state, its derivative, or its next value if {@code discrete}
   * @param domains where the dynamics hold; a run that leaves one fails
   */
  public record Generated(List<Node> dynamics, boolean discrete, List<Domain> domains) {}

  /** A condition that must stay true, and what to say where it does not. */
  public record Domain(Node inside, String complaint) {}

  /** The names that a task can set or decide: the parameters, and the values of the tables. */
  public List<String> parameterNames() {
    Set<String> names = new LinkedHashSet<>(parameters.keySet());
    for (TableSpec table : tables) {
      IntStream.range(0, table.values().size()).mapToObj(table::nameOfValue).forEach(names::add);
    }
    return List.copyOf(names);
  }

  /** Whether it is in discrete time, if it is sound. */
  public boolean isDiscrete() {
    return samplePeriod.isPresent()
        || states.stream().anyMatch(state -> !state.next.isEmpty())
        || Stream.concat(modes.stream(), automata.stream().flatMap(own -> own.modes.stream()))
            .anyMatch(mode -> !mode.next.isEmpty());
  }

  public List<String> stateNames() {
    return states.stream().map(State::name).toList();
  }

  public List<String> inputNames() {
    return inputs.stream().map(Input::name).toList();
  }

  public static Builder builder() {
    return new Builder();
  }

  public Builder toBuilder() {
    Builder builder = new Builder();
    builder.parameters.putAll(parameters);
    builder.sizes = sizes;
    builder.namedValues.addAll(namedValues);
    builder.tables.addAll(tables);
    builder.inputs.addAll(inputs);
    builder.definitions.addAll(definitions);
    builder.states.addAll(states);
    builder.algebraics.addAll(algebraics);
    builder.modes.addAll(modes);
    builder.automata.addAll(automata);
    builder.events.addAll(events);
    builder.samplePeriod = samplePeriod;
    builder.generator = generator;
    return builder;
  }

  /** Collects a model's parts in order. */
  public static final class Builder {
    private static final double INFINITY = Double.POSITIVE_INFINITY;

    private final Map<String, Double> parameters = new TreeMap<>(Names.ORDER);
    private final List<NamedValue> namedValues = new ArrayList<>();
    private final List<TableSpec> tables = new ArrayList<>();
    private final List<Input> inputs = new ArrayList<>();
    private final List<Definition> definitions = new ArrayList<>();
    private final List<State> states = new ArrayList<>();
    private final List<Algebraic> algebraics = new ArrayList<>();
    private final List<Mode> modes = new ArrayList<>();
    private final List<Event> events = new ArrayList<>();
    private final List<Automaton> automata = new ArrayList<>();
    private Map<String, Integer> sizes = Map.of();
    private OptionalDouble samplePeriod = OptionalDouble.empty();
    private @Nullable Generator generator;

    private Builder() {}

    public Builder parameter(String name, double value) {
      parameters.put(name, value);
      return this;
    }

    public Builder input(String name) {
      return input(name, -INFINITY, INFINITY);
    }

    public Builder input(String name, double min, double max) {
      return add(new Input(name, "", min, max, List.of()));
    }

    public Builder definition(String name, String expression) {
      return add(new Definition(name, "", expression));
    }

    public Builder state(String name, String initial, String derivative) {
      return add(new State(name, "", initial, derivative, "", Type.REAL, -INFINITY, INFINITY));
    }

    Builder sizes(Map<String, Integer> values) {
      sizes = values;
      return this;
    }

    Builder add(NamedValue value) {
      namedValues.add(value);
      return this;
    }

    Builder add(Automaton automaton) {
      automata.add(automaton);
      return this;
    }

    public Builder add(TableSpec table) {
      return add(table, tables, "tables");
    }

    public Builder add(Input input) {
      return add(input, inputs, "inputs");
    }

    public Builder add(Definition definition) {
      return add(definition, definitions, "definitions");
    }

    public Builder add(State state) {
      return add(state, states, "states");
    }

    public Builder add(Algebraic algebraic) {
      return add(algebraic, algebraics, "algebraics");
    }

    public Builder add(Mode mode) {
      return add(mode, modes, "modes");
    }

    public Builder add(Event event) {
      return add(event, events, "events");
    }

    /** What has no origin counts as written at its place in the list. */
    private <T extends Declaration<T>> Builder add(T entry, List<T> list, String field) {
      list.add(
          entry.origin().equals(Origin.NONE)
              ? entry.placed(
                  entry.name(), Origin.of("model." + field + "[" + list.size() + "]", sizes))
              : entry);
      return this;
    }

    List<String> stateNamesFrom(int first) {
      return states.subList(first, states.size()).stream().map(State::name).toList();
    }

    int stateCount() {
      return states.size();
    }

    void setInitial(int state, double value) {
      states.set(state, states.get(state).startingAt(value));
    }

    /** Replaces the states that remember the past of delayed quantities. Their laws come later. */
    public Builder memory(List<String> names, boolean discrete) {
      states.removeIf(State::isMemory);
      double far = Double.POSITIVE_INFINITY;
      for (String name : names) {
        add(
            new State(
                name,
                "",
                "0",
                discrete ? "" : "0",
                discrete ? "0" : "",
                Type.REAL,
                -far,
                far,
                MEMORY));
      }
      return this;
    }

    /** Makes a parameter an input. */
    public Builder drive(String parameter) {
      parameters.remove(parameter);
      return input(parameter);
    }

    /** Replaces all the events. */
    public Builder events(List<Event> replacements) {
      events.clear();
      replacements.forEach(this::add);
      return this;
    }

    /** Drops every derivative and next value, and the sample period, for a generator's sake. */
    public Builder withoutLaws() {
      states.replaceAll(State::withoutLaw);
      modes.replaceAll(Mode::withoutLaws);
      automata.replaceAll(
          own -> new Automaton(own.component, own.modes.stream().map(Mode::withoutLaws).toList()));
      samplePeriod = OptionalDouble.empty();
      return this;
    }

    public Builder samplePeriod(double period) {
      samplePeriod = OptionalDouble.of(period);
      return this;
    }

    public Builder generator(Generator dynamics) {
      generator = dynamics;
      return this;
    }

    public ModelSpec build() {
      return new ModelSpec(
          Collections.unmodifiableMap(new LinkedHashMap<>(parameters)),
          sizes,
          List.copyOf(namedValues),
          List.copyOf(tables),
          List.copyOf(inputs),
          List.copyOf(definitions),
          List.copyOf(states),
          List.copyOf(algebraics),
          List.copyOf(modes),
          List.copyOf(automata),
          List.copyOf(events),
          samplePeriod,
          generator);
    }
  }
}
