package dev.saltus.cli.report;

import dev.saltus.internal.Scenario;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** The named numbers that a run had: parameters with their overrides, constants and unknowns. */
final class NamedNumbers {
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?");

  private final Map<String, Double> numbers;

  NamedNumbers(Run run) {
    numbers = new HashMap<>(run.problem().getModel().getParametersMap());
    Scenario scenario = Scenario.of(run.problem());
    numbers.putAll(scenario.parameters);
    numbers.putAll(scenario.constants);
    numbers.putAll(run.result().getParametersMap());
  }

  Map<String, Double> numbers() {
    return numbers;
  }

  /** The value of an expression that is just a number, or the name of one. */
  Optional<Double> valueOf(String expression) {
    String text = expression.strip();
    return NUMBER.matcher(text).matches()
        ? Optional.of(Double.valueOf(text))
        : Optional.ofNullable(numbers.get(text));
  }
}
