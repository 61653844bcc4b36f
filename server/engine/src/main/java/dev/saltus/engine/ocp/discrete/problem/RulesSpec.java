package dev.saltus.engine.ocp.discrete.problem;

import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalInt;

/**
 * What a task says about the values of its inputs, not yet checked.
 *
 * @param logic conditions on the discrete inputs that hold on every interval
 */
public record RulesSpec(List<String> logic, Map<String, InputRules> inputs) {
  public static final RulesSpec NONE = new RulesSpec(List.of(), Map.of());

  /** The rules of one input. An empty sequence leaves its values open. */
  public record InputRules(
      List<Double> sequence,
      OptionalDouble minDwell,
      List<Dwell> dwells,
      OptionalDouble heldFor,
      OptionalInt maxSwitches) {
    public static final InputRules NONE =
        new InputRules(
            List.of(),
            OptionalDouble.empty(),
            List.of(),
            OptionalDouble.empty(),
            OptionalInt.empty());
  }

  /** The least time for one value. */
  public record Dwell(OptionalDouble value, OptionalDouble min) {}
}
