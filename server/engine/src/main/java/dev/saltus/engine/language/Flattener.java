package dev.saltus.engine.language;

import dev.saltus.engine.language.ModelSource.Component;
import dev.saltus.engine.language.ModelSource.Each;
import dev.saltus.engine.language.ModelSpec.Algebraic;
import dev.saltus.engine.language.ModelSpec.Automaton;
import dev.saltus.engine.language.ModelSpec.Definition;
import dev.saltus.engine.language.ModelSpec.Event;
import dev.saltus.engine.language.ModelSpec.Input;
import dev.saltus.engine.language.ModelSpec.Mode;
import dev.saltus.engine.language.ModelSpec.NamedValue;
import dev.saltus.engine.language.ModelSpec.State;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Limits;
import dev.saltus.engine.run.Words;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes out a model's arrays and components. Expressions keep their text, and are read later at
 * their entry's {@link Origin}, so that a fault points to what was written.
 */
public final class Flattener {
  private static final int DEEPEST = 32;
  private static final int LONGEST_NAME = 1000;
  private static final int DOUBLES_PER_ENTRY = 60;

  /**
   * A model in the course of being written out.
   *
   * @param wiring what its enclosing model gives it
   */
  private record Instance(ModelSource source, Origin origin, Wiring wiring) {}

  /** A type, and the types that its own components can name. */
  private record Type(ModelSource source, @Nullable Type enclosing) {}

  private final ModelSpec.Builder flat = ModelSpec.builder();
  private final ModelSource root;
  private final Map<String, ModelSource> library;
  private final Limits limits;
  private final Faults faults;
  private final ExpressionReader reader;
  private final Deque<ModelSource> open = new ArrayDeque<>();
  private final Set<String> components = new HashSet<>();
  private long entries;
  private long tableValues;
  private int variables;

  private Flattener(
      ModelSource root, Map<String, ModelSource> library, Limits limits, Faults faults) {
    this.root = root;
    this.library = library;
    this.limits = limits;
    this.faults = faults;
    this.reader = new ExpressionReader(limits, faults);
  }

  /**
   * The flat model. After a fault it lacks what could not be written out.
   *
   * @param library the types that every model can name
   */
  public static ModelSpec flatten(
      ModelSource model, Map<String, ModelSource> library, Limits limits, Faults faults) {
    Flattener flattener = new Flattener(model, library, limits, faults);
    flattener.flat.sizes(model.sizes());
    model.samplePeriod().ifPresent(flattener.flat::samplePeriod);
    Origin origin = Origin.of(model.path(), model.sizes());
    flattener.write(new Instance(model, origin, Wiring.NONE), new Type(model, null));
    return RateVariables.addTo(flattener.flat.build(), flattener.reader);
  }

  private void write(Instance instance, Type type) {
    ModelSource source = instance.source;
    open.push(source);
    int firstState = flat.stateCount();
    checkSizes(instance);
    for (NamedValue value : source.namedValues()) {
      count(1);
      flat.add(new NamedValue(instance.origin.qualify(value.name()), value.value(), value.field()));
    }
    for (TableSpec table : source.tables()) {
      tableValues += table.values().size();
      limits.checkExpansion(tableValues);
      members(new Each<>("", table), instance).forEach(flat::add);
    }
    writeVariables(instance);
    writeModes(instance);
    for (Each<Event> event : source.events()) {
      events(event, instance).forEach(flat::add);
    }
    for (Each<Component> component : source.components()) {
      members(component, instance).forEach(member -> writeComponent(member, type));
    }
    // Last, so that an entry such as 'tank.area' replaces the component's own.
    writeParameters(instance);
    replaceInitialValues(instance, firstState, source.initialState(), source.path());
    replaceInitialValues(
        instance, firstState, instance.wiring.initialState(), instance.wiring.path());
    open.pop();
  }

  private void replaceInitialValues(
      Instance instance, int firstState, Map<String, Double> given, String path) {
    if (given.isEmpty()) {
      return;
    }
    int prefix = instance.origin.qualify("").length();
    List<String> states =
        flat.stateNamesFrom(firstState).stream().map(name -> name.substring(prefix)).toList();
    Names.spread(given, states)
        .forEach(
            (name, value) -> {
              String field = path + ".initial_state." + name;
              int state = faults.isFull() ? -1 : states.indexOf(name);
              if (state >= 0 && faults.requireFinite(field, value)) {
                flat.setInitial(firstState + state, value);
              } else if (state < 0 && !faults.isFull()) {
                faults.add(field, Words.unknown("state", name, states));
              }
            });
  }

  private void checkSizes(Instance instance) {
    ModelSource source = instance.source;
    Set<String> declared = new HashSet<>(source.parameters().keySet());
    Stream.of(source.inputs(), source.definitions(), source.states(), source.algebraics())
        .flatMap(List::stream)
        .forEach(each -> declared.add(each.declaration().name()));
    count(declared.size() + source.sizes().size());
    for (String name : source.sizes().keySet()) {
      String field = source.path() + ".sizes." + name;
      if (!Names.isWord(name)) {
        faults.add(field, Names.whyNot(name));
      } else if (declared.contains(name) || name.equals("t") || name.equals("pi")) {
        faults.add(field, "duplicate name " + Words.quote(name) + ": it is also a size");
      }
    }
  }

  private void writeParameters(Instance instance) {
    Map<String, Double> own = new TreeMap<>(Names.ORDER);
    own.putAll(instance.source.parameters());
    Map<String, String> given = instance.wiring.parameters(own.keySet(), instance.source.tables());
    count(own.size() + given.size());
    own.keySet().removeAll(given.keySet());
    own.forEach((name, value) -> flat.parameter(instance.origin.qualify(name), value));
    given.forEach(
        (name, text) -> {
          String flatName = instance.origin.qualify(name);
          Origin place = instance.wiring.originOf("parameters", name);
          double number = reader.number(text, place.path(), place);
          if (Double.isFinite(number)) {
            flat.parameter(flatName, number);
          } else {
            flat.add(new Definition(flatName, "", text, true, place));
          }
        });
  }

  private void writeVariables(Instance instance) {
    ModelSource source = instance.source;
    List<Input> inputs = all(source.inputs(), instance);
    Map<String, Wiring.Wire> wires = instance.wiring.inputs(localNames(inputs, instance), reader);
    for (Input input : inputs) {
      Wiring.Wire wire = wires.get(localName(input, instance));
      if (wire == null) {
        flat.add(input);
      } else {
        flat.add(new Definition(input.name(), input.unit(), wire.text(), true, wire.origin()));
      }
    }
    all(source.definitions(), instance).forEach(flat::add);
    List<State> states = all(source.states(), instance);
    List<Algebraic> algebraics = all(source.algebraics(), instance);
    variables += states.size() + algebraics.size();
    limits.checkStates(variables);
    states.forEach(flat::add);
    algebraics.forEach(flat::add);
  }

  private static String localName(Declaration<?> member, Instance instance) {
    return member.name().substring(instance.origin.qualify("").length());
  }

  private static List<String> localNames(List<? extends Declaration<?>> all, Instance instance) {
    return all.stream().map(member -> localName(member, instance)).toList();
  }

  private void writeModes(Instance instance) {
    Origin origin = instance.origin;
    List<Mode> modes =
        instance.source.modes().stream()
            .map(mode -> mode.placed(mode.name(), origin.at(mode.origin().path())))
            .toList();
    count(modes.size());
    int first = instance.wiring.initialMode(modes.stream().map(Mode::name).toList());
    if (origin.component().isEmpty()) {
      modes.forEach(flat::add);
    } else if (!modes.isEmpty()) {
      Automaton automaton = new Automaton(origin.component(), modes);
      flat.add(automaton);
      flat.add(
          new State(
              automaton.state(),
              "",
              Integer.toString(first),
              "",
              "",
              ModelSpec.Type.INTEGER,
              Double.NEGATIVE_INFINITY,
              Double.POSITIVE_INFINITY,
              origin.at(origin.field("modes"))));
    }
  }

  /** An event's name is any text. One written like {@code hit[i]} gets its indices there. */
  private List<Event> events(Each<Event> each, Instance instance) {
    Event event = each.declaration();
    boolean indexed = !each.ranges().isEmpty() && event.name().endsWith("]");
    if (indexed) {
      return members(each, instance);
    }
    return origins(each, instance).stream()
        .map(
            place ->
                event.placed(event.name().isEmpty() ? "" : place.annotate(event.name()), place))
        .toList();
  }

  private void writeComponent(Component component, Type enclosing) {
    Origin place = component.origin();
    Type type = find(component.type(), enclosing);
    if (!Names.isFlat(component.name())) {
      faults.add(place.field("name"), Names.whyNot(component.name()));
    } else if (!components.add(component.name())) {
      faults.add(place.field("name"), "duplicate component " + Words.quote(component.name()));
    } else if (type == null) {
      faults.add(place.field("type"), whyNoType(component.type(), enclosing));
    } else if (open.stream().anyMatch(source -> source.path().equals(type.source.path()))) {
      faults.add(
          place.field("type"), "the type " + Words.quote(component.type()) + " contains itself");
    } else if (open.size() > DEEPEST || component.name().length() > LONGEST_NAME) {
      faults.add(place.path(), "components are nested too deeply, or their names are too long");
    } else if (!faults.isFull()) {
      checkSamplePeriod(type.source);
      Wiring wiring = new Wiring(component, faults);
      Map<String, Integer> sizes = wiring.sizes(type.source.sizes(), reader);
      Origin inside = new Origin(type.source.path(), component.name(), sizes, Map.of());
      write(new Instance(type.source, inside, wiring), type);
    }
  }

  private void checkSamplePeriod(ModelSource type) {
    if (type.samplePeriod().isPresent() && !type.samplePeriod().equals(root.samplePeriod())) {
      faults.add(type.path() + ".sample_period", "must be that of the whole model, or left out");
    }
  }

  private @Nullable Type find(String name, Type innermost) {
    for (Type scope = innermost; scope != null; scope = scope.enclosing) {
      ModelSource found = scope.source.types().get(name);
      if (found != null) {
        return new Type(found, scope);
      }
    }
    ModelSource found = library.get(name);
    return found == null ? null : new Type(found, null);
  }

  private String whyNoType(String name, Type innermost) {
    Set<String> known = new TreeSet<>(library.keySet());
    for (Type scope = innermost; scope != null; scope = scope.enclosing) {
      known.addAll(scope.source.types().keySet());
    }
    return name.isEmpty()
        ? "a type is required: one of 'component_types', or " + new TreeSet<>(library.keySet())
        : Words.unknown("type of component", name, known);
  }

  private <T extends Declaration<T>> List<T> all(List<Each<T>> written, Instance instance) {
    return written.stream().flatMap(each -> members(each, instance).stream()).toList();
  }

  private <T extends Declaration<T>> List<T> members(Each<T> each, Instance instance) {
    T written = each.declaration();
    String field = written.origin().field("name");
    List<Origin> origins = origins(each, instance);
    if (!each.ranges().isEmpty() && !origins.isEmpty() && written.name().indexOf('[') < 0) {
      String indices = String.join(",", origins.get(0).indices().keySet());
      faults.add(
          field,
          "with 'each' a name has indices: write "
              + Words.brief(written.name() + "[" + indices + "]"));
      return List.of();
    }
    List<T> members = new ArrayList<>();
    Set<String> seen = new HashSet<>();
    for (Origin place : origins) {
      String name = reader.localName(written.name(), field, place);
      if (name == null) {
        break;
      }
      if (!seen.add(name)) {
        faults.add(field, place.annotate(Words.quote(name) + " is declared twice"));
        break;
      }
      count(place.qualify(name).length() / 100);
      members.add(written.placed(place.qualify(name), place));
    }
    return members;
  }

  private List<Origin> origins(Each<? extends Declaration<?>> each, Instance instance) {
    List<Origin> origins =
        reader.members(each.ranges(), instance.origin.at(each.declaration().origin().path()));
    count(origins.size());
    return origins;
  }

  private void count(long more) {
    entries += more;
    limits.checkExpansion(entries);
    limits.checkDoubles("the flat model", (double) DOUBLES_PER_ENTRY * (entries & -1024));
    Budget.stopIfInterrupted();
  }
}
