package dev.saltus.it.mpc;

import static dev.saltus.v1.StepResponse.Status.STATUS_CONVERGED;
import static dev.saltus.v1.StepResponse.Status.STATUS_LEAST_VIOLATION;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.it.harness.Problems;
import dev.saltus.sdk.Result;
import dev.saltus.sdk.Signal;
import dev.saltus.sdk.mpc.Controller;
import dev.saltus.sdk.mpc.Sample;
import dev.saltus.sdk.mpc.Step;
import dev.saltus.v1.Violation;
import java.time.Duration;
import java.util.Arrays;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** On integrators, where the least violation is known in closed form. */
class InfeasibleSampleTest {
  @AutoClose static final Problems problems = new Problems();

  private static Step first(String yaml, Sample sample) {
    return Controller.of(problems.read(yaml))
        .warmUp(Duration.ZERO)
        .open(problems.client())
        .step(sample);
  }

  private static double broken(Step step, String constraint) {
    return step.plan().orElseThrow().toProto().getOptimization().getViolationsList().stream()
        .filter(violation -> violation.getConstraint().equals(constraint))
        .mapToDouble(Violation::getAmount)
        .sum();
  }

  /**
   * The pump cannot match the inflow of the first interval. The input v has nothing to do with it.
   */
  @ParameterizedTest
  @CsvSource({
    "0.0005, ''",
    "3, ''",
    "0.0005, 'integrator: {method: rk4}'",
    "0.5, 'uncertain: [{name: d, factors: [0.5, 1]}]'"
  })
  void breaksALimitLeastAndStillMinimisesTheCost(double excess, String more) {
    Step step =
        first(
            """
        model:
          inputs: [{name: u, min: 0, max: 1}, {name: v, min: -9, max: 9}, {name: d}]
          states:
            - {name: h, initial: 1, derivative: d - u, max: 2}
            - {name: y, initial: 0, derivative: v}
        control:
          grid: {intervals: 4, end_time: 4}
          inputs: {d: 0}
          minimize: {sum: u^2 + v^2, terminal: (y - 5)^2}
          %s
        """
                .formatted(more),
            Sample.at(0)
                .state("h", 1)
                .state("y", 0)
                .preview(
                    "d", Signal.held(new double[] {0, 1, 9}, new double[] {2 + excess, 0, 0})));
    assertThat(step.status()).isEqualTo(STATUS_LEAST_VIOLATION);
    assertThat(step.plan().orElseThrow().termination().getDetail())
        .contains("breaks them least", "'h <= 2'");
    assertThat(broken(step, "h <= 2")).isCloseTo(excess, within(1e-6));
    assertThat(step.input("u")).isCloseTo(1, within(1e-6));
    assertThat(step.input("v")).isCloseTo(1, within(1e-5));
  }

  private static final String SHARED_SUPPLY =
      """
      model:
        inputs: [{name: p, %1$s}, {name: q, %1$s}]
        states:
          - {name: a, initial: 0, derivative: 100*p - 100}
          - {name: b, initial: 0, derivative: q - 1}
      control:
        grid: {intervals: 3, end_time: 3}
        minimize: {sum: p + q}
        path_constraints:
          - p + q <= 1
          - {expression: a >= 0, priority: %2$d}
          - {expression: b >= -0.5, priority: %3$d}
      """;

  /** One supply feeds two stores, and each needs it all. The supply itself never gives way. */
  @ParameterizedTest
  @CsvSource({
    "'min: 0, max: 1', 1, 0, 0, 2.5",
    "'min: 0, max: 1', -1, 0, 250, 0",
    "'values: [0, 1]', 5, 4, 0, 2.5",
    "'values: [0, 1]', 4, 5, 300, 0"
  })
  void theLessImportantConstraintGivesWay(
      String inputs, int ofA, int ofB, double brokenA, double brokenB) {
    Step step =
        first(SHARED_SUPPLY.formatted(inputs, ofA, ofB), Sample.at(0).state("a", 0).state("b", 0));
    assertThat(step.status()).isEqualTo(STATUS_LEAST_VIOLATION);
    assertThat(broken(step, "a >= 0")).isCloseTo(brokenA, within(1e-4));
    assertThat(broken(step, "b >= -0.5")).isCloseTo(brokenB, within(1e-6));
    assertThat(broken(step, "p + q <= 1")).isZero();
  }

  @Test
  void aLimitOfMovesNeverGivesWayAndTheNextSampleIsSolvedAsUsual() {
    Controller mpc =
        Controller.of(
                problems.read(
                    """
        model:
          inputs: [{name: u, min: -5, max: 5}]
          states: [{name: x, initial: 0, derivative: u}]
        control:
          grid: {intervals: 2, end_time: 2}
          controls: {u: {previous: 0, max_move: 1}}
          minimize: {sum: u^2}
          terminal_constraints: [x == 1]
        """))
            .warmUp(Duration.ZERO)
            .open(problems.client());
    Step far = mpc.step(Sample.at(0).state("x", -10));
    assertThat(far.input("u")).isCloseTo(1, within(1e-6));
    assertThat(broken(far, "x == 1")).isCloseTo(8, within(1e-5));
    Step near = mpc.step(Sample.at(1).state("x", 0));
    assertThat(near.status()).isEqualTo(STATUS_CONVERGED);
    assertThat(near.input("u")).isCloseTo(0.5, within(1e-6));
  }

  /** A mass that is to rest against a wall, where noise often says that it cannot stop in time. */
  @Test
  void noiseAtAHardBoundNeedsNoSoftConstraint() {
    Result result =
        problems.run(
            """
        model:
          inputs: [{name: u, min: -0.2, max: 0.2}]
          states: [{name: x, initial: 0.9, derivative: v, max: 1}, {name: v, initial: 0, derivative: u}]
        control:
          run_for: 15
          grid: {intervals: 8, end_time: 2}
          minimize: {integral: (x - 1.2)^2 + 0.01*u^2}
          loop: {plant: {measurement_noise: {x: 0.003, v: 0.02}, seed: 4}}
        """);
    assertThat(result.toProto().getLoop().getLeastViolation()).isPositive();
    assertThat(result.warnings()).anyMatch(warning -> warning.contains("could not all hold"));
    assertThat(Arrays.stream(result.trajectory().values("x")).max().orElseThrow())
        .isBetween(0.99, 1.03);
  }

  @Test
  void aSoftConstraintHasNoPriority() {
    String soft =
        SHARED_SUPPLY.formatted("min: 0", 1, 2).replace("priority: 2", "priority: 2, weight: 1")
            + "  run_for: 1\n";
    assertThat(problems.refusal(soft)).contains("path_constraints[2].priority");
  }
}
