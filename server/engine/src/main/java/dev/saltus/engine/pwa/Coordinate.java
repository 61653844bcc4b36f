package dev.saltus.engine.pwa;

import dev.saltus.engine.model.ModelSpec;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import java.util.List;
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
    return Stream.concat(
            model.states().stream().map(Coordinate::of),
            model.inputs().stream().map(Coordinate::of))
        .toList();
  }

  private static Coordinate of(ModelSpec.State state) {
    List<Double> values = state.type() == ModelSpec.Type.BOOLEAN ? List.of(0.0, 1.0) : List.of();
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
