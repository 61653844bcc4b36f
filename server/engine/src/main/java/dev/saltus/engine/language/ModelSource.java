package dev.saltus.engine.language;

import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;

/**
 * A model or a type of component as it was written, with its arrays and components. Each entry's
 * origin holds only its path.
 *
 * @param path its own field in a request
 * @param types the types that its components, and theirs, can name
 */
public record ModelSource(
    String path,
    Map<String, Double> parameters,
    Map<String, Double> initialState,
    Map<String, Integer> sizes,
    List<ModelSpec.NamedValue> namedValues,
    List<TableSpec> tables,
    List<Each<ModelSpec.Input>> inputs,
    List<Each<ModelSpec.Definition>> definitions,
    List<Each<ModelSpec.State>> states,
    List<Each<ModelSpec.Algebraic>> algebraics,
    List<ModelSpec.Mode> modes,
    List<Each<ModelSpec.Event>> events,
    List<Each<Component>> components,
    Map<String, ModelSource> types,
    OptionalDouble samplePeriod) {

  /**
   * A declaration for each member of some ranges.
   *
   * @param ranges such as {@code i in 1..n}; empty for a single declaration
   */
  public record Each<T>(String ranges, T declaration) {}

  /** One use of a type. Its texts are expressions of the enclosing model. */
  public record Component(
      String name,
      String type,
      Map<String, String> sizes,
      Map<String, String> parameters,
      Map<String, String> inputs,
      Map<String, Double> initialState,
      String initialMode,
      Origin origin)
      implements Declaration<Component> {
    @Override
    public Component placed(String flatName, Origin place) {
      return new Component(
          flatName, type, sizes, parameters, inputs, initialState, initialMode, place);
    }
  }
}
