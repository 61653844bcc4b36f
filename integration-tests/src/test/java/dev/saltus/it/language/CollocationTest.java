package dev.saltus.it.language;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.saltus.it.harness.Problems;
import dev.saltus.sdk.Result;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Fixed steps of Radau collocation, against its stability function and closed forms. */
class CollocationTest {
  @AutoClose static final Problems problems = new Problems();

  /** One step of x' = k x multiplies x by this, where z is k times the step. */
  private static double growth(double z) {
    return (1 + z / 3) / (1 - 2 * z / 3 + z * z / 6);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.7, -1, -1e6})
  void followsItsStabilityFunctionWithItsSlope(double k) {
    Result result =
        problems.run(
            """
        model:
          parameters: {k: %s}
          states: [{name: x, initial: 1, derivative: k*x}]
        simulate: {end_time: 1, integrator: {method: collocation, steps: 2}, sensitivities: [k]}
        """
                .formatted(k));
    double shift = 1e-6 * k;
    double slope =
        (Math.pow(growth((k + shift) / 2), 2) - Math.pow(growth((k - shift) / 2), 2)) / (2 * shift);
    assertThat(result.trajectory().last("x"))
        .isCloseTo(Math.pow(growth(k / 2), 2), withinPercentage(1e-6));
    assertThat(Problems.slope(result, "x", "k")).isCloseTo(slope, withinPercentage(1e-4));
  }

  private static double error(int steps) {
    Result result =
        problems.run(
            """
        model:
          states: [{name: x, initial: 1, derivative: -2*t*y}]
          algebraics: [{name: y, equation: y == x^2}]
        simulate: {end_time: 1.5, integrator: {method: collocation, steps: %d}}
        """
                .formatted(steps));
    return result.trajectory().last("x") - 1 / (1 + 1.5 * 1.5);
  }

  @Test
  void hasOrderThree() {
    assertThat(error(40) / error(80)).isCloseTo(8, withinPercentage(8));
  }

  /**
   * The fast state lags by 1e-7, so this is the least of T + 1/T. One step of rk4 would overflow.
   */
  @Test
  void optimisesAStiffPlantOverAFreeTime() {
    Result result =
        problems.run(
            """
        model:
          inputs: [{name: u}]
          states: [{name: x, initial: 0, derivative: v}, {name: v, initial: 0, derivative: 1e7*(u - v)}]
        optimize:
          grid: {intervals: 3, free_end_time: {min: 0.1, max: 9, guess: 3}}
          integrator: {method: collocation, steps: 1}
          minimize: {integral: 1 + v^2}
          terminal_constraints: [x == 1]
        """);
    assertThat(result.objective()).isCloseTo(2, withinPercentage(1e-3));
  }

  @Test
  void saysWhenAStepHasNoSolution() {
    String escaping =
        """
        model:
          states: [{name: x, initial: 1, derivative: exp(x)}]
        simulate: {end_time: 5, integrator: {method: collocation, steps: 1}}
        """;
    assertThat(problems.command("run", escaping, "--json").expect(1).result().isUsable()).isFalse();
  }
}
