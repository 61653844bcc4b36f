package dev.saltus.it.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.it.harness.Problems;
import dev.saltus.sdk.Signal;
import dev.saltus.sdk.mpc.Sample;
import dev.saltus.v1.StepRequest;
import dev.saltus.v1.StepResponse;
import java.time.Duration;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A caller that sends nothing but the state and the last warm start gets the SDK's loop. */
class BareCallerTest {
  @AutoClose static final Problems problems = new Problems();

  /** The manual's recipe. */
  private static final class Caller {
    private final StepRequest.Builder request = StepRequest.newBuilder();

    Caller(String yaml) {
      var problem = problems.read(yaml).toProto();
      request.setModel(problem.getModel()).setControl(problem.getControl());
    }

    StepResponse ask(@Nullable Sample sample) {
      if (sample != null) {
        request.setSample(sample.toProto());
      }
      StepResponse answer =
          problems.client().loopChannel().step(request.build(), Duration.ofMinutes(1));
      request.setWarmStart(answer.getWarmStart());
      return answer;
    }

    double input(Sample sample) {
      return ask(sample).getInputsOrThrow("u");
    }
  }

  private static Sample at(double time, double x) {
    return Sample.at(time).state("x", x);
  }

  private static final String RAMP =
      """
      model:
        inputs: [{name: u, min: -5, max: 5}, {name: d}]
        states: [{name: x, initial: -50, derivative: u + d, max: 100}]
      control:
        grid: {intervals: 2, end_time: 2}
        inputs: {d: 0}
        controls: {u: {previous: 0, max_move: 0.1}}
        minimize: {terminal: x^2}
        loop: {refuse_infeasible: true, safe_inputs: {u: -1}}
      """;

  @Test
  void movesCountFromTheLastAnswer() {
    Caller caller = new Caller(RAMP);
    assertThat(caller.ask(null).getInputsOrThrow("u")).isCloseTo(0.1, within(1e-6));
    assertThat(caller.input(at(1, -50))).isCloseTo(0.2, within(1e-6));
    assertThat(caller.input(at(1, -49))).as("the same sample again").isCloseTo(0.2, within(1e-6));
    assertThat(caller.input(at(2, -50).previous("u", 1))).isCloseTo(1.1, within(1e-6));
    StepResponse late = caller.ask(at(30, -50));
    assertThat(late.getColdStart()).isNotEmpty();
    assertThat(late.getInputsOrThrow("u")).isCloseTo(1.2, within(1e-6));
  }

  @Test
  void aFailedSampleNamesItsFallbackAndRemembersIt() {
    Caller caller = new Caller(RAMP);
    caller.input(at(0, -50));
    StepResponse planned = caller.ask(at(1, -50).preview("d", Signal.constant(200)));
    assertThat(planned.getInputsMap()).isEmpty();
    assertThat(planned.getFallbackInputsOrThrow("u")).isCloseTo(0.2, within(1e-6));
    assertThat(caller.ask(at(2, -50).preview("d", Signal.constant(200))).getFallbackInputsMap())
        .containsEntry("u", -1.0);
    assertThat(caller.input(at(3, -50))).isCloseTo(-0.9, within(1e-6));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "loop: {latency: 0.5}", "uncertain: [{name: wanted, offsets: [0, 0.1]}]"})
  void dwellTimesCarryOver(String more) {
    Caller caller =
        new Caller(
            """
        model:
          inputs: [{name: u, values: [0, 1]}]
          states: [{name: x, initial: 0, derivative: u}]
        control:
          grid: {intervals: 4, end_time: 4}
          constants: {wanted: 0}
          controls: {u: {previous: 0, min_dwell: 3, held_for: 1.6}}
          minimize: {integral: (u - wanted)^2}
          %s
        """
                .formatted(more));
    // With the latency, the first input takes effect after 2.1 of the 3, and the second after 3.1.
    int on = more.contains("latency") ? 1 : 2;
    for (int t = 0; t < 7; t++) {
      assertThat(caller.input(at(t, 0).set("wanted", t <= on ? 1 : 0)))
          .as("t = %d", t)
          .isEqualTo(t >= on && t < on + 3 ? 1 : 0);
    }
  }

  /**
   * Inputs of 1, 1 and 0.5 reach the goal, and arrive three samples later. More would overshoot.
   */
  @ParameterizedTest
  @CsvSource({"3, 0", "2.5, 0.5", "2, 1"})
  void whatIsOnItsWayCarriesOver(double delay, double latency) {
    Caller caller =
        new Caller(
            """
        model:
          inputs: [{name: u, min: -1, max: 1}]
          states: [{name: x, initial: 0, derivative: "delay(u, %s)"}]
        control:
          grid: {intervals: 8, end_time: 8}
          controls: {u: {previous: 0}}
          minimize: {sum: 1e-6*u^2, integral: "max(0, 2.5 - x)"}
          path_constraints: [x <= 2.5]
          loop: {latency: %s}
        """
                .formatted(delay, latency));
    double[] applied = new double[6];
    for (int t = 0; t < applied.length; t++) {
      StepResponse answer = caller.ask(at(t, Arrays.stream(applied, 0, Math.max(0, t - 3)).sum()));
      applied[t] = answer.getInputsOrThrow("u");
      assertThat(answer.getResult().getWarningsList()).isEmpty();
    }
    assertThat(applied[0] + applied[1]).isCloseTo(2, within(1e-4));
    assertThat(Arrays.stream(applied).sum()).isCloseTo(2.5, within(1e-3));
  }

  /** The task's start lies in the basin of u = -1, and the sample in that of the better u = 1. */
  @Test
  void aFirstSampleIsNotBoundToTheRehearsalsOptimum() {
    Caller caller =
        new Caller(
            """
        model:
          inputs: [{name: u, min: -2, max: 2}]
          states: [{name: x, initial: 0.3, derivative: 0}]
        control:
          grid: {intervals: 1, end_time: 1}
          minimize: {sum: (u^2 - 1)^2 + x*(u - u^3/3)}
        """);
    assertThat(caller.ask(null).getInputsOrThrow("u")).isCloseTo(-1, within(1e-5));
    assertThat(caller.input(at(0, -0.3))).isCloseTo(1, within(1e-5));
    assertThat(caller.ask(at(1, -0.3)).getResult().getTrace().getAttemptsList())
        .singleElement()
        .extracting(attempt -> attempt.getStrategy())
        .isEqualTo("warm start");
  }
}
