package dev.saltus.it.language;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.saltus.it.harness.Problems;
import dev.saltus.sdk.Result;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Periodic and decided initial states, bounds that are signals, and bare lists. */
class TaskShorthandsTest {
  @AutoClose static final Problems problems = new Problems();

  private static final String TANK =
      """
      model:
        inputs: [{name: u}]
        states: [{name: x, initial: 0, derivative: u - x}]
      optimize:
        grid: {intervals: 4, end_time: 4}
      """;

  @Test
  void anInitialStateIsDecidedWithinItsBounds() {
    Result result =
        problems.run(
            TANK
                + "  inputs: {u: 0}\n  unknowns: [{name: x, max: 100}]\n  minimize: {terminal: (x - 1)^2}");

    assertThat(result.parameter("x")).isCloseTo(Math.exp(4), withinPercentage(1e-4));
  }

  /** Over a period the mean of x is that of u, and a constant is the cheapest way to any mean. */
  @Test
  void aPeriodicStateEndsAsItBegan() {
    Result result = problems.run(TANK + "  periodic: [x]\n  minimize: {integral: (x - 2)^2 + u^2}");

    assertThat(result.parameter("x")).isCloseTo(1, within(1e-5));
    assertThat(result.objective()).isCloseTo(8, within(1e-6));
  }

  @Test
  void boundsAndSignalsTakeAValueForEachInterval() {
    Result result =
        problems.run(
            TANK
                + "  signals: {wish: [1, 2, 3, 4]}\n"
                + "  bounds: {u: {min: 1.5, max: [9, 9, 2, 9]}}\n"
                + "  guess: {u: [2, 2, 2, 2]}\n"
                + "  minimize: {integral: (u - wish)^2}");

    assertThat(result.controls().values("u"))
        .containsExactly(new double[] {1.5, 2, 2, 4}, within(1e-6));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "signals: {wish: [1, 2]}|optimize.signals.wish: has 2 values, but the grid has 4 intervals",
        "periodic: [y]|optimize.periodic[0]: unknown state 'y'",
        "bounds: {v: {max: 1}}|optimize.bounds.v: unknown state, input or definition 'v'"
      })
  void aFaultyShorthandIsRefused(String field, String message) {
    assertThat(problems.refusal(TANK + "  minimize: {integral: u^2}\n  " + field))
        .contains(message);
  }

  @Test
  void anInputsValuesHaveNamesAndAModelNeedsNoState() {
    Result result =
        problems.run(
            """
            model:
              inputs: [{name: gear, values: {low: 1, high: 3}}]
              definitions: [{name: loss, expression: "if(gear == low, t, 3 - t)"}]
            optimize:
              grid: {intervals: 2, end_time: 3}
              minimize: {integral: loss}
            """);

    assertThat(result.controls().values("gear")).containsExactly(1, 3);
    assertThat(result.objective()).isCloseTo(2.25, within(1e-8));
  }

  @Test
  void validateShowsUnitsAndDescriptions() {
    String model =
        """
        parameters: {k: {value: [1, 2], unit: 1/s, description: rate of decay}}
        states: [{name: "x[i]", each: i in 1..2, initial: 1, derivative: "-k[i]*x[i]", description: the stock}]
        """;

    assertThat(problems.command("validate", model).expect(0).out())
        .contains("1/s", "rate of decay", "x[i] for i in 1..2", "the stock", "2 states");
  }
}
