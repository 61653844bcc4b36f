package dev.saltus.engine.pwa;

import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A state or an input, as one coordinate of a point.
 *
 * @param values the only values that it can take, rising, if it has such a list
 * @param isReal whether it varies continuously
 */
public record Coordinate(String name, double min, double max, List<Double> values, boolean isReal) {

  /** A model's states, and then its inputs. */
  public static List<Coordinate> of(ModelSpec model) {
    Map<String, Integer> modes = new HashMap<>();
    model.automata().forEach(own -> modes.put(own.state(), own.modes().size()));
    return Stream.concat(
            model.states().stream().map(state -> of(state, modes.getOrDefault(state.name(), 0))),
            model.inputs().stream().map(Coordinate::of))
        .toList();
  }

  /** With the number of modes, for the state that holds a component's. */
  private static Coordinate of(ModelSpec.State state, int modes) {
    int count = state.type() == ModelSpec.Type.BOOLEAN ? 2 : modes;
    List<Double> values = IntStream.range(0, count).mapToObj(value -> (double) value).toList();
    return new Coordinate(
        state.name(), state.min(), state.max(), values, state.type() == ModelSpec.Type.REAL);
  }

  private static Coordinate of(ModelSpec.Input input) {
    List<Double> values = input.values().stream().map(value -> value + 0.0).sorted().toList();
    return new Coordinate(input.name(), input.min(), input.max(), values, values.isEmpty());
  }

  public boolean isBounded() {
    return Double.isFinite(min) && Double.isFinite(max);
  }

  /** Notes a fault unless it can take a value, bounds apart, and says whether it can. */
  public boolean require(String field, double value, Faults faults) {
    if (!faults.requireFinite(field, value)) {
      return false;
    }
    boolean allowed =
        isReal || (values.isEmpty() ? value == Math.rint(value) : values.contains(value + 0.0));
    if (!allowed) {
      faults.add(field, Words.quote(name) + " cannot take the value " + Words.number(value));
    }
    return allowed;
  }
}
