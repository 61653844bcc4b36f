package dev.saltus.it.language;

import static dev.saltus.it.harness.Command.saltus;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.saltus.testing.TestServer;
import dev.saltus.v1.OptimizationReport;
import dev.saltus.v1.Result;
import dev.saltus.v1.Trace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Optimal control with far more states than inputs, beside closed forms. */
class LargeControlTest {
  @AutoClose static final TestServer server = TestServer.start();

  private static final int CELLS = 40;
  private static final int INTERVALS = 24;
  private static final double CONDUCTION = 20;

  @TempDir Path folder;

  private Result solve(String problem) throws IOException {
    Path file = Files.writeString(folder.resolve("problem.yaml"), problem);
    return saltus("run", file, "--json", "--server", server.address()).expect(0).result().toProto();
  }

  /**
   * The least input that warms the middle of a rod lies along the middle's response to each pulse.
   */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "terminal_constraints: ['T[20] >= 0.3']",
        "point_constraints: [{expression: 'T[20] >= 0.3', at: 24}]"
      })
  void aRodIsWarmedAtLeastCost(String constraint) throws IOException {
    double[] pulses =
        IntStream.range(0, INTERVALS)
            .mapToDouble(k -> stepResponse(INTERVALS - k) - stepResponse(INTERVALS - k - 1))
            .toArray();
    double reach = IntStream.range(0, INTERVALS).mapToDouble(k -> pulses[k] * pulses[k]).sum();
    double multiplier = 2 * 0.3 / reach;

    Result result =
        solve(
            """
        model:
          inputs: [u]
          states:
            - name: T[i]
              each: i in 1..40
              initial: 0
              derivative: 20*(if(i == 1, u, T[i-1]) - 2*T[i] + if(i == 40, 0, T[i+1]))
        optimize:
          grid: {intervals: 24, end_time: 24}
          minimize: {integral: u^2}
          %s
        """
                .formatted(constraint));

    OptimizationReport report = result.getOptimization();
    assertThat(result.getTrace().getAttemptsList())
        .extracting(Trace.Attempt::getStrategy)
        .containsExactly("condensed solve");
    assertThat(result.getObjective()).isCloseTo(0.09 / reach, withinPercentage(1e-5));
    for (int k = 0; k < INTERVALS; k++) {
      assertThat(result.getControls().getSeries(0).getValues(k))
          .isCloseTo(0.3 * pulses[k] / reach, withinPercentage(1e-3));
    }
    assertThat(report.getMultipliers(0).getTotal()).isCloseTo(multiplier, withinPercentage(1e-3));
    assertThat(report.getCostates().getSeries(9).getValues(4))
        .isCloseTo(
            -multiplier * overModes(10, m -> Math.exp(-rate(m) * (INTERVALS - 4))),
            withinPercentage(1e-3));
  }

  private static double stepResponse(double time) {
    return CONDUCTION * overModes(1, m -> -Math.expm1(-rate(m) * time) / rate(m));
  }

  /** From a cell to the middle. */
  private static double overModes(int cell, IntToDoubleFunction factor) {
    double angle = Math.PI / (CELLS + 1);
    return IntStream.rangeClosed(1, CELLS)
        .mapToDouble(
            m ->
                2
                    * Math.sin(m * cell * angle)
                    * Math.sin(m * 20 * angle)
                    * factor.applyAsDouble(m)
                    / (CELLS + 1))
        .sum();
  }

  private static double rate(int mode) {
    return 4 * CONDUCTION * Math.pow(Math.sin(mode * Math.PI / (2 * (CELLS + 1))), 2);
  }

  /** Errors grow by 1e9, which would hide the late inputs from a test of optimality. */
  @Test
  void anUnstablePlantIsLeftToMultipleShooting() throws IOException {
    double a = Math.exp(0.7);
    double b = (a - 1) / 0.7;
    double riccati = 0;
    for (int k = 0; k < 30; k++) {
      riccati = 1 + a * a * riccati / (1 + b * b * riccati);
    }

    Result result =
        solve(
            """
        model:
          inputs: [u]
          states:
            - {name: x, initial: 1, derivative: 0.7*x + u}
            - {name: "y[i]", each: i in 1..40, initial: 0, derivative: "u - y[i]/i"}
        optimize:
          grid: {intervals: 30, end_time: 30}
          minimize: {sum: x^2 + u^2}
        """);

    assertThat(result.getObjective()).isCloseTo(riccati, withinPercentage(1e-3));
    assertThat(result.getTrace().getAttemptsList())
        .extracting(Trace.Attempt::getStrategy)
        .startsWith("condensed solve", "local solve");
  }
}
