package dev.saltus.it.language;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.it.harness.Problems;
import dev.saltus.sdk.Model;
import dev.saltus.sdk.Problem;
import dev.saltus.sdk.Result;
import dev.saltus.sdk.Signal;
import dev.saltus.sdk.Simulation;
import dev.saltus.sdk.SteadyState;
import dev.saltus.sdk.mpc.Controller;
import dev.saltus.sdk.mpc.Estimate;
import dev.saltus.sdk.mpc.Estimator;
import dev.saltus.sdk.mpc.Sample;
import dev.saltus.sdk.mpc.Step;
import dev.saltus.v1.Snapshot;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Dead times in each task, and the past that travels between calls. */
class DeadTimeTest {
  @AutoClose static final Problems problems = new Problems();

  private static final String LAG =
      """
      model:
        parameters: {dead: 1.3}
        inputs: [{name: u, min: 0, max: 1.5}]
        states: [{name: y, initial: 0, derivative: "delay(u, dead) - y"}]
      """;

  private static final Model FEEDBACK =
      Model.named("").input("u").state("x", 1, "delay(u, 0.9) - delay(x, 1)");

  /** Without the input, x(2.5) is -19/48. Its step at 0.5 adds 1.1 - 0.1^2/2. */
  @Test
  void aRunResumesWithItsPast() {
    Signal step = Signal.held(new double[] {0, 0.5}, new double[] {0, 1});
    Result first = problems.client().run(FEEDBACK, Simulation.until(1.2).input("u", step));
    Result second =
        problems
            .client()
            .run(FEEDBACK, Simulation.until(2.5).input("u", 1).resumeFrom(first.finalState()));

    assertThat(second.trajectory().last("x")).isCloseTo(-19.0 / 48 + 1.095, within(1e-9));
  }

  /** A plan costs what a simulation of it does, where the two keep the past in different ways. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1.3|intervals: 6, end_time: 6|hold",
        "2|intervals: 6, end_time: 6|hold",
        "0.01|intervals: 6, end_time: 6|hold",
        "5.5|intervals: 6, end_time: 6|hold",
        "9|intervals: 6, end_time: 6|hold",
        "1.3|times: [0, 0.2, 0.5, 0.6, 3, 3.1, 6]|hold",
        "1.3|times: [0, 0.2, 0.5, 0.6, 3, 3.1, 6]|linear",
        "1|intervals: 6, end_time: 6|linear"
      })
  void aDelayedInputIsExactForAnyRatioToTheIntervals(double dead, String grid, String shape) {
    Result plan =
        problems.run(
            LAG
                + """
                optimize:
                  parameters: {dead: %s}
                  grid: {%s}
                  controls: {u: {previous: 0.3, interpolation: %s}}
                  minimize: {integral: (y - 1 - sin(t)/3)^2 + 0.1*u^2}
                """
                    .formatted(dead, grid, shape));
    Model model =
        problems
            .read(LAG)
            .model()
            .parameter("dead", dead)
            .state("cost", 0, "(y - 1 - sin(t)/3)^2 + 0.1*u^2");
    var before = dev.saltus.v1.Past.newBuilder().addTimes(0).addValues(0.3).build();
    Simulation replay =
        Simulation.until(6)
            .input("u", plan.controls().asSignal("u"))
            .resumeFrom(Snapshot.newBuilder().putPast("u", before).build());

    assertThat(plan.objective())
        .isCloseTo(problems.client().run(model, replay).trajectory().last("cost"), within(1e-7));
    assertThat(plan.toJson()).doesNotContain("delay(");
  }

  /** Full input from the start reaches 1 after the dead time and ln 3. */
  @ParameterizedTest
  @ValueSource(ints = {1, 7})
  void theLeastTimeIsExact(int intervals) {
    Result plan =
        problems.run(
            LAG
                + """
                optimize:
                  grid: {intervals: %d, free_end_time: {min: 0.5, max: 10}}
                  controls: {u: {previous: 0}}
                  minimize: {terminal: t}
                  terminal_constraints: [y == 1]
                """
                    .formatted(intervals));

    assertThat(plan.objective()).isCloseTo(1.3 + Math.log(3), within(1e-6));
    assertThat(plan.warnings()).isEmpty();
    assertThat(plan.events()).isEmpty();
  }

  /** From x(0) = a, the state is a - 2a + a/2 at t = 2. */
  @Test
  void aDecidedInitialStateIsItsOwnPast() {
    Result plan =
        problems.run(
            """
            model: {states: [{name: x, initial: 1, derivative: "-delay(x, 1)"}]}
            optimize: {grid: {intervals: 2, end_time: 2}, unknowns: [x], terminal_constraints: [x == 2]}
            """);

    assertThat(plan.parameter("x")).isCloseTo(-4, within(1e-3));
  }

  /** The state stays 1 up to t = 2, and the last unit of time is a regulator that costs tanh(1). */
  @Test
  void aDelayedStateIsApproximatedAndChecked() {
    Result plan =
        problems.run(
            """
            model:
              inputs: [{name: u}]
              states: [{name: x, initial: 1, derivative: "delay(x, 1) * delay(u, 2)"}]
            optimize:
              grid: {intervals: 30, end_time: 3}
              controls: {u: {previous: 0}}
              minimize: {integral: x^2 + u^2}
            """);

    double least = 2 + Math.tanh(1);
    assertThat(plan.warnings())
        .containsExactly("delay(x, 1) is approximated by a Padé form of order 10.");
    assertThat(plan.toProto().getOptimization().getExactModel().getObjective())
        .isBetween(least, least + 1e-3);
  }

  /** A controller that forgot what is under way would overshoot. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "loop: {real_time: true}",
        "loop: {observer: {measurement_noise: {y: 0.01}, process_noise: {y: 0.01}}}",
        "loop: {observer: {method: moving_horizon, measurement_noise: {y: 0.01}, process_noise: {y: 0.01}}}"
      })
  void aLoopWithNoMismatchFollowsItsFirstPlan(String loop) {
    String task =
        """
          grid: {intervals: 12, end_time: 6}
          controls: {u: {previous: 0}}
          minimize: {integral: (y - 1)^2 + 0.3*(u - 1)^2}
        """;
    double[] planned = problems.run(LAG + "optimize:\n" + task).controls().values("u");
    Result run = problems.run(LAG + "control:\n  run_for: 2.5\n" + task + "  " + loop);

    assertThat(run.controls().values("u")).containsExactly(Arrays.copyOf(planned, 5), within(1e-4));
    assertThat(run.warnings()).isEmpty();
  }

  @Test
  void aLoopSettlesAPlantWithADelayedStateInBothKindsOfTime() {
    String problem =
        """
        model:
          inputs: [{name: u, min: -2, max: 2}]
          states: [{name: y, initial: 0, %s: "delay(u, 1) - 0.8*delay(y, 1)"}]
        control:
          run_for: 10
          grid: {intervals: 4, end_time: 4}
          controls: {u: {previous: 0, move_weight: 0.01}}
          minimize: {integral: (y - 1)^2}
        """;

    assertThat(problems.run(problem.formatted("derivative")).trajectory().last("y"))
        .isCloseTo(1, within(0.01));
    assertThat(problems.run(problem.formatted("next")).trajectory().last("y"))
        .isCloseTo(1, within(1e-4));
  }

  /** The readings are synthetic: a ramp from t = 0, through a dead time of 1.6 and a lag. */
  @Test
  void anObserverEstimatesTheDeadTime() {
    Estimator filter =
        Estimator.extended(problems.read(LAG).model())
            .input("u", Signal.of("t"))
            .measures("y", 1e-3)
            .unknown("dead")
            .initialUncertainty("dead", 0.2)
            .processNoise("dead", 0.02)
            .open(problems.client());
    Estimate last = null;
    for (int k = 0; k <= 40; k++) {
      double since = Math.max(0, k / 4.0 - 1.6);
      last = filter.update(k / 4.0, Map.of("y", since - 1 + Math.exp(-since)), Map.of());
    }

    assertThat(last.value("dead")).isCloseTo(1.6, within(0.01));
  }

  /** A controller that was not answered still knows what it has applied since. */
  @Test
  void thePastGoesOnThroughAMissedSample() {
    Problem<Result> problem =
        problems.read(
            LAG
                + """
                optimize:
                  grid: {intervals: 8, end_time: 4}
                  controls: {u: {previous: 0}}
                  minimize: {integral: (y - 1)^2 + 0.3*(u - 1)^2}
                """);
    Controller controller = Controller.of(problem).warmUp(Duration.ZERO).open(problems.client());
    double first = controller.step(Sample.at(0).state("y", 0)).input("u");
    double second = controller.miss(0.5, "no reading").input("u");
    controller.miss(1, "no reading");
    double y = first * (1 - Math.exp(-0.2));
    Step step = controller.step(Sample.at(1.5).state("y", y));

    double later = (y - first) * Math.exp(-0.3) + first;
    assertThat(step.plan().orElseThrow().trajectory().values("y")[1])
        .isCloseTo((later - second) * Math.exp(-0.2) + second, within(1e-7));
  }

  /** The log is synthetic: a step at t = 1, through a dead time of 2.4 and a lag. */
  @ParameterizedTest
  @ValueSource(strings = {"single", "multiple"})
  void aDeadTimeIsFitted(String shooting) {
    problems.write(
        "log.csv",
        IntStream.rangeClosed(0, 40)
            .mapToDouble(row -> row / 4.0)
            .mapToObj(t -> t + "," + (t >= 1 ? 1 : 0) + "," + Math.max(0, 1 - Math.exp(3.4 - t)))
            .collect(Collectors.joining("\n", "t,u,y\n", "\n")));
    Result fit =
        problems.run(
            LAG
                + "estimate: {unknowns: [{name: dead, min: 0}], experiments: [log.csv], solver: {shooting: %s}}"
                    .formatted(shooting));

    assertThat(fit.parameter("dead")).isCloseTo(2.4, within(1e-6));
  }

  @Test
  void aSteadyStateIgnoresTheDelayButDoesNotCallItStable() {
    Result result = problems.client().run(FEEDBACK, SteadyState.where(Map.of()).input("u", 2));

    assertThat(result.toProto().getSteadyState().getEquilibria(0).getStatesOrThrow("x"))
        .isCloseTo(2, within(1e-9));
    assertThat(result.warnings()).singleElement().asString().contains("stability is not judged");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "optimize: {grid: {intervals: 2, end_time: 4}, minimize: {integral: y}}|optimize.controls.u.previous: is needed",
        "optimize: {grid: {intervals: 2, end_time: 4}, controls: {u: {previous: 0}}, minimize: {integral: 'delay(y, 1)'}}|only in the model",
        "linearize: {at: {y: 0, u: 0}}|cannot hold the dead time of delay(u, 1.3)",
        "simulate: {end_time: 1, inputs: {u: 1}, parameters: {dead: -1}}|cannot be negative",
        "simulate: {end_time: 1, inputs: {u: 1}, resume_from: {past: {v: {times: [0], values: [1]}}}}|unknown delayed quantity 'v'",
        "simulate: {end_time: 1, inputs: {u: 1}, resume_from: {past: {u: {times: [0, -1], values: [1, 1]}}}}|times must rise"
      },
      quoteCharacter = '"')
  void whatCannotBeDoneIsRefusedByName(String task, String message) {
    assertThat(problems.refusal(LAG + task)).contains(message);
  }
}
