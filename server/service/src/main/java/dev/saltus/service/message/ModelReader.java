package dev.saltus.service.message;

import dev.saltus.engine.language.Flattener;
import dev.saltus.engine.language.ModelSource;
import dev.saltus.engine.language.ModelSource.Each;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.language.Names;
import dev.saltus.engine.language.Origin;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Limits;
import dev.saltus.engine.run.Words;
import dev.saltus.internal.ModelTime;
import dev.saltus.v1.Algebraic;
import dev.saltus.v1.Component;
import dev.saltus.v1.Definition;
import dev.saltus.v1.Event;
import dev.saltus.v1.Input;
import dev.saltus.v1.Mode;
import dev.saltus.v1.Model;
import dev.saltus.v1.State;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;

/** Reads a model, and has its arrays and components written out. The engine checks the rest. */
public final class ModelReader {
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  private final Model model;
  private final String path;
  private final Limits limits;
  private final Faults faults;

  private ModelReader(Model model, String path, Limits limits, Faults faults) {
    this.model = model;
    this.path = path;
    this.limits = limits;
    this.faults = faults;
  }

  /** The flat model. It throws if it cannot be written out, since all else would then fail too. */
  public static ModelSpec read(Model model, Limits limits, Faults faults) {
    if (!model.getTimeUnit().isEmpty() && ModelTime.seconds(model).isEmpty()) {
      faults.add(
          "model.time_unit", "must be s, min, h or d, not " + Words.quote(model.getTimeUnit()));
    }
    checkTypesShare(model.getTimeUnit(), model, "model", faults);
    ModelSource source = new ModelReader(model, "model", limits, faults).source();
    Map<String, ModelSource> library =
        model.getComponentsCount() == 0
            ? Map.of()
            : new ModelReader(ComponentLibrary.MODEL, "library", limits, faults).types();
    Faults ofStructure = new Faults();
    ModelSpec flat = Flattener.flatten(source, library, limits, ofStructure);
    ofStructure.throwIfAny();
    return model.hasPiecewiseAffine()
        ? flat.toBuilder().generator(PiecewiseAffineReader.read(model, flat, faults)).build()
        : flat;
  }

  /** Rates are not converted, so a part that counts in another unit would run at a wrong speed. */
  private static void checkTypesShare(String unit, Model part, String path, Faults faults) {
    part.getComponentTypesMap()
        .forEach(
            (name, type) -> {
              String field = path + ".component_types." + Words.brief(name);
              if (!type.getTimeUnit().isEmpty() && !type.getTimeUnit().equals(unit)) {
                faults.add(
                    field + ".time_unit", unlikeUnits(type.getTimeUnit(), "the whole model", unit));
              }
              checkTypesShare(unit, type, field, faults);
            });
  }

  /** Says that a model's unit of time is not that of another which it works with. */
  public static String unlikeUnits(String own, String other, String ofOther) {
    return "is %s, but %s has %s; equations are not converted, so give both the same time_unit"
        .formatted(Words.quote(own), other, ofOther.isEmpty() ? "none" : Words.quote(ofOther));
  }

  private ModelSource source() {
    checkNotes();
    return new ModelSource(
        path,
        model.getParametersMap(),
        model.getInitialStateMap(),
        model.getSizesMap(),
        namedValues(),
        list(
            "tables",
            model.getTablesList(),
            (t, at) -> LookupTableReader.read(t, at, limits, faults)),
        list("inputs", model.getInputsList(), this::input),
        list("definitions", model.getDefinitionsList(), ModelReader::definition),
        list("states", model.getStatesList(), this::state),
        list("algebraics", model.getAlgebraicsList(), ModelReader::algebraic),
        list("modes", model.getModesList(), ModelReader::mode),
        list("events", model.getEventsList(), ModelReader::event),
        list("components", model.getComponentsList(), ModelReader::component),
        types(),
        model.hasSamplePeriod()
            ? OptionalDouble.of(model.getSamplePeriod())
            : OptionalDouble.empty());
  }

  private <M, T> List<T> list(String field, List<M> messages, BiFunction<M, Origin, T> reader) {
    List<T> read = new ArrayList<>();
    for (M message : messages) {
      read.add(
          reader.apply(message, Origin.of(path + "." + field + "[" + read.size() + "]", Map.of())));
    }
    return read;
  }

  private Map<String, ModelSource> types() {
    Map<String, ModelSource> types = new HashMap<>();
    model
        .getComponentTypesMap()
        .forEach(
            (name, type) -> {
              String field = path + ".component_types." + Words.brief(name);
              if (type.hasPiecewiseAffine()) {
                faults.add(
                    field + ".piecewise_affine", "a component cannot be given as affine pieces");
              }
              types.put(name, new ModelReader(type, field, limits, faults).source());
            });
    return types;
  }

  private void checkNotes() {
    Set<String> known = new HashSet<>(model.getParametersMap().keySet());
    known.addAll(Names.families(known).keySet());
    for (String name : model.getParameterNotesMap().keySet()) {
      if (!known.contains(name) && !faults.isFull()) {
        faults.add(path + ".parameter_notes." + name, Words.unknown("parameter", name, known));
      }
    }
  }

  private List<ModelSpec.NamedValue> namedValues() {
    List<ModelSpec.NamedValue> named = new ArrayList<>();
    for (int i = 0; i < model.getInputsCount(); i++) {
      String field = path + ".inputs[" + i + "].named_values.";
      new TreeMap<>(model.getInputs(i).getNamedValuesMap())
          .forEach((name, value) -> named.add(new ModelSpec.NamedValue(name, value, field + name)));
    }
    return named;
  }

  private Each<ModelSpec.Input> input(Input input, Origin origin) {
    if (input.getValuesCount() > 0 && input.getNamedValuesCount() > 0) {
      faults.add(origin.field("named_values"), "give either 'values' or 'named_values'");
    }
    return new Each<>(
        input.getEach(),
        new ModelSpec.Input(
            input.getName(),
            input.getUnit(),
            input.hasMin() ? input.getMin() : -INFINITY,
            input.hasMax() ? input.getMax() : INFINITY,
            input.getNamedValuesCount() == 0
                ? input.getValuesList()
                : input.getNamedValuesMap().values().stream().sorted().toList(),
            origin));
  }

  private static Each<ModelSpec.Definition> definition(Definition given, Origin origin) {
    return new Each<>(
        given.getEach(),
        new ModelSpec.Definition(
            given.getName(), given.getUnit(), given.getExpression(), false, origin));
  }

  private Each<ModelSpec.State> state(State state, Origin origin) {
    if (state.getType() == State.Type.UNRECOGNIZED) {
      faults.add(origin.field("type"), "unknown type " + state.getTypeValue());
    }
    ModelSpec.Type type =
        switch (state.getType()) {
          case TYPE_INTEGER -> ModelSpec.Type.INTEGER;
          case TYPE_BOOLEAN -> ModelSpec.Type.BOOLEAN;
          default -> ModelSpec.Type.REAL;
        };
    return new Each<>(
        state.getEach(),
        new ModelSpec.State(
            state.getName(),
            state.getUnit(),
            state.getInitial(),
            state.getDerivative(),
            state.getNext(),
            type,
            state.hasMin() ? state.getMin() : -INFINITY,
            state.hasMax() ? state.getMax() : INFINITY,
            origin));
  }

  private static Each<ModelSpec.Algebraic> algebraic(Algebraic given, Origin origin) {
    return new Each<>(
        given.getEach(),
        new ModelSpec.Algebraic(
            given.getName(), given.getUnit(), given.getEquation(), given.getGuess(), origin));
  }

  private static ModelSpec.Mode mode(Mode mode, Origin origin) {
    return new ModelSpec.Mode(mode.getName(), mode.getDerivativesMap(), mode.getNextMap(), origin);
  }

  private static Each<ModelSpec.Event> event(Event event, Origin origin) {
    return new Each<>(
        event.getEach(),
        new ModelSpec.Event(
            event.getName(),
            event.getWhen(),
            event.getFrom(),
            event.getTo(),
            event.getResetMap(),
            event.getStop(),
            new ModelSpec.Timing(List.copyOf(event.getAtList()), event.getEvery()),
            origin));
  }

  private static Each<ModelSource.Component> component(Component given, Origin origin) {
    return new Each<>(
        given.getEach(),
        new ModelSource.Component(
            given.getName(),
            given.getType(),
            given.getSizesMap(),
            given.getParametersMap(),
            given.getInputsMap(),
            given.getInitialStateMap(),
            given.getInitialMode(),
            origin));
  }
}
