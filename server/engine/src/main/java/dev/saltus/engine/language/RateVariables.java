package dev.saltus.engine.language;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Gives an algebraic variable to each state whose der() the equations themselves read. The rates
 * are then solved together, as those of a model with a mass matrix must be.
 */
final class RateVariables {
  private final ExpressionReader reader;
  private final Set<String> read = new HashSet<>();
  private final Map<String, List<String>> arrays;

  private RateVariables(ModelSpec model, ExpressionReader reader) {
    this.reader = reader;
    this.arrays = Names.families(model.stateNames());
  }

  static ModelSpec addTo(ModelSpec model, ExpressionReader reader) {
    RateVariables rates = new RateVariables(model, reader);
    model.definitions().forEach(own -> rates.scan(own.expression(), own.origin()));
    model.states().forEach(own -> rates.scan(own.derivative(), own.origin()));
    model.algebraics().forEach(own -> rates.scan(own.equation(), own.origin()));
    model.modes().forEach(rates::scan);
    model.automata().forEach(automaton -> automaton.modes().forEach(rates::scan));
    if (rates.read.isEmpty()) {
      return model;
    }
    ModelSpec.Builder extended = model.toBuilder();
    for (ModelSpec.State state : model.states()) {
      if (rates.read.contains(state.name())) {
        extended.add(
            new ModelSpec.Algebraic(Names.rateOf(state.name()), "", "", "", state.origin()));
      }
    }
    return extended.build();
  }

  private void scan(ModelSpec.Mode mode) {
    mode.derivatives()
        .forEach(
            (key, text) -> {
              String field = mode.origin().field("derivatives." + key);
              if (text.contains("der")) {
                reader
                    .targets(
                        key, field, mode.origin(), name -> arrays.getOrDefault(name, List.of()))
                    .values()
                    .forEach(origin -> scan(text, origin));
              }
            });
  }

  private void scan(String text, Origin origin) {
    if (text.contains("der")) {
      read.addAll(reader.references(text, origin.path(), origin).rates());
    }
  }
}
