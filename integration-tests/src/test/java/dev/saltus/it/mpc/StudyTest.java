package dev.saltus.it.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.it.harness.Problems;
import dev.saltus.sdk.Problem;
import dev.saltus.sdk.Result;
import dev.saltus.sdk.SaltusClient;
import dev.saltus.sdk.mpc.ClosedLoop;
import dev.saltus.testing.TestServer;
import dev.saltus.v1.Study;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Closed loops in a file, on x' = u + d with a sample time of 1, where MPC settles in one sample.
 */
class StudyTest {
  @AutoClose static final Problems problems = new Problems();

  private static String loop(String goal, String options) {
    return """
        model:
          parameters: {d: 0, e: 0}
          inputs: [{name: u, min: -9, max: 9}]
          states: [{name: x, initial: 0, derivative: u + d + e}]
        control:
          run_for: 5
          grid: {intervals: 2, end_time: 2}
          signals: {goal: %s}
          controls: {u: {previous: 0}}
          minimize: {sum: (x - goal)^2, terminal: (x - goal)^2}
          path_constraints: [x <= 1.25]
          loop: {%s}
        """
        .formatted(goal, options);
  }

  private static void expectInputs(Result result, double... inputs) {
    assertThat(result.controls().values("u")).containsExactly(inputs, within(1e-6));
  }

  private static double[] recorded(dev.saltus.v1.Trajectory trajectory, String name) {
    return dev.saltus.sdk.Trajectory.fromProto(trajectory).values(name);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{times: [0, 2, 9], values: [0, 1, 1]}",
        "'if(t < 2, 0, 1)'",
        "[0, 0, 1, 1, 1, 1, 1]"
      })
  void aSetPointStepsWithOrWithoutAPreview(String goal) {
    Result foreseen = problems.run(loop(goal, ""));
    expectInputs(foreseen, 0, 1, 0, 0, 0);
    assertThat(foreseen.warnings()).isEmpty();
    Result sudden = problems.run(loop(goal, "no_preview: [goal]"));
    expectInputs(sudden, 0, 0, 1, 0, 0);
    assertThat(sudden.objective()).isCloseTo(1, within(1e-6));
    assertThat(recorded(sudden.toProto().getLoop().getSignals(), "goal"))
        .containsExactly(0, 0, 1, 1, 1);
  }

  @Test
  void warnsOnceWhenAPreviewHasRunOut() {
    assertThat(problems.run(loop("[0, 0, 1, 1]", "")).warnings())
        .singleElement()
        .asString()
        .contains("First at t = 3", "'goal' has run out", "from t = 3, is held");
    assertThat(problems.run(loop("[0, 0, 1, 1]", "no_preview: [goal]")).warnings()).isEmpty();
  }

  @Test
  void theControllerDoesNotSeeADisturbance() {
    Result result =
        problems.run(
            loop("0", "plant: {disturbances: {d: {times: [0, 1, 2], values: [0, 0.5, 0]}}}"));
    expectInputs(result, 0, 0, -0.5, 0, 0);
    assertThat(recorded(result.toProto().getLoop().getDisturbances(), "d"))
        .containsExactly(0, 0.5, 0, 0, 0);
  }

  /** Without the prediction, the second sample sees half of the error that is already mended. */
  @Test
  void aLatencyIsCompensated() {
    Result compensated = problems.run(loop("1", "latency: 0.5"));
    expectInputs(compensated, 0, 1, 1, 0, 0, 0, 0, 0, 0, 0);
    assertThat(compensated.objective()).isCloseTo(1, within(1e-6));
    assertThat(compensated.warnings()).isEmpty();
    expectInputs(problems.run(loop("1", "latency: 1")), 0, 1, 0, 0, 0);
    assertThat(problems.run(loop("1", "plant: {latency: 0.5}")).warnings())
        .anyMatch(warning -> warning.contains("'x <= 1.25' is broken by 0.25"));
  }

  /**
   * The estimate all but ignores its sensor, so it is right only if it knows when the inputs
   * changed.
   */
  @Test
  void anObserverFollowsTheInputsThroughALatency() {
    Result result =
        problems.run(
            loop(
                "1",
                "latency: 0.25, observer: {measurement_noise: {x: 1}, process_noise: {x: 1e-6}}"));
    assertThat(recorded(result.toProto().getLoop().getEstimates(), "x"))
        .containsExactly(new double[] {0, 0.75, 1, 1, 1}, within(1e-6));
    assertThat(recorded(result.toProto().getLoop().getMeasurements(), "x"))
        .containsExactly(new double[] {0, 0.75, 1, 1, 1}, within(1e-6));
  }

  /** Each sample aims at 1 and misses by d, so a run breaks the limit by d - 0.25. */
  @ParameterizedTest
  @ValueSource(strings = {"values", "offsets"})
  void countsTheRunsThatBreakEachLimit(String form) {
    String task =
        loop(
            "1",
            "runs: 24, plant: {seed: 5, uncertain: [{name: d, " + form + ": [-0.5, 0, 0.5]}]}");
    Result result = problems.run(task);
    Study study = result.toProto().getLoop().getStudy();
    double[] drawn =
        study.getRunsList().stream().mapToDouble(run -> run.getDrawnOrThrow("d")).toArray();
    assertThat(Arrays.stream(drawn).boxed())
        .hasSize(24)
        .doesNotHaveDuplicates()
        .allMatch(d -> Math.abs(d) <= 0.5);
    for (Study.Run run : study.getRunsList()) {
      assertThat(run.getViolationsOrDefault("x <= 1.25", 0))
          .isCloseTo(Math.max(0, run.getDrawnOrThrow("d") - 0.25), within(1e-6));
    }
    assertThat(study.getLimits(0).getShare())
        .isPositive()
        .isEqualTo(Arrays.stream(drawn).filter(d -> d > 0.25).count() / 24.0);
    double worst = Arrays.stream(drawn).max().orElseThrow();
    assertThat(result.trajectory().last("x")).isCloseTo(1 + worst, within(1e-6));
    int seed = study.getRuns(study.getShown()).getSeed();
    assertThat(
            problems.run(task.replace("24", "1").replace("seed: 5", "seed: " + seed)).objective())
        .isEqualTo(result.objective());
  }

  @Test
  void drawsListedOutcomesByWeightAndAFitsUnknownsTogether() {
    Study listed =
        problems
            .run(
                loop(
                    "1",
                    "runs: 12, plant: {listed_only: true, uncertain: [{name: d, values: [0.1, 0.5, -0.1], weights: [1, 0, 1]}]}"))
            .toProto()
            .getLoop()
            .getStudy();
    assertThat(listed.getRunsList().stream().map(run -> run.getDrawnOrThrow("d")).distinct())
        .containsOnly(0.1, -0.1);
    String opposed =
        "[{name: d, value: 1, standard_error: 2, correlations: {e: -1}}, {name: e, value: -1, standard_error: 2}]";
    Study fitted =
        problems
            .run(loop("1", "runs: 4, plant: {uncertain: [{fit: {estimates: " + opposed + "}}]}"))
            .toProto()
            .getLoop()
            .getStudy();
    assertThat(fitted.getRunsList())
        .allSatisfy(
            run -> {
              assertThat(run.getDrawnOrThrow("d")).isNotEqualTo(1);
              assertThat(run.getObjective()).isCloseTo(1, within(1e-6));
            });
  }

  @Test
  void runsAreSpreadOverTheReplicasWithTheSameResult() {
    Problem<Result> problem =
        problems.read(loop("1", "runs: 8, plant: {measurement_noise: {x: 0.2}}"));
    try (TestServer one = TestServer.start();
        TestServer other = TestServer.start();
        SaltusClient both = SaltusClient.connect(one.address(), other.address())) {
      Study study = ClosedLoop.run(both, problem).toProto().getLoop().getStudy();
      assertThat(study)
          .isEqualTo(ClosedLoop.run(problems.client(), problem).toProto().getLoop().getStudy());
      assertThat(study.getRunsList().stream().map(Study.Run::getObjective)).doesNotHaveDuplicates();
    }
  }

  @Test
  void theSheetAndThePlotShowWhatTheLoopKnew() throws IOException {
    Path csv = problems.write("loop.csv", "");
    Path plot = problems.write("loop.svg", "");
    String options =
        "runs: 2, plant: {disturbances: {d: 0.5}}, observer: {measurement_noise: {x: 0.1}, unknowns: [{name: d}], initial_uncertainty: {d: 1}}";
    String report =
        problems
            .command("run", loop("[0, 0, 1, 1, 1, 1, 1]", options), "--csv", csv, "--plot", plot)
            .expect(0)
            .out();
    assertThat(report).contains("Study", "seed 0");
    List<String> rows = Files.readAllLines(csv);
    assertThat(rows.get(0)).isEqualTo("t,x,u,goal,d true,x measured,x estimated,d estimated");
    assertThat(rows)
        .filteredOn(row -> row.startsWith("1.0,"))
        .last()
        .asString()
        .matches("1.0,0.(5|49)\\d*,[^,]+,0.0,0.5,0.(5|49)\\d*,0.49[^,]+,0.49.+");
    assertThat(rows)
        .filteredOn(row -> row.startsWith("2."))
        .last()
        .asString()
        .endsWith(",1.0,0.5,,,");
    assertThat(Files.readString(plot))
        .contains(">goal<", ">x measured<", ">x estimated<", ">d estimated<");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      no_preview: [gaol] | no_preview[0]: unknown signal 'gaol'
      latency: 1.5 | loop.latency: is longer than the sample period
      latency: -1 | loop.latency: must be a finite number above 0
      plant: {latency: 2} | plant.latency: is longer
      runs: 0 | runs: must be from 1 to 10000
      plant: {disturbances: {f: 1}} | plant.disturbances.f
      plant: {disturbances: {u: 1}} | disturbances.u: is decided
      plant: {uncertain: [{name: d, values: [1]}]} | applies only beside the loop's 'runs'
      runs: 2, plant: {uncertain: [{name: f, values: [1]}]} | plant.uncertain[0].name: unknown
      observer: {measurement_noise: {x: 1}, outlier_threshold: 0} | observer.outlier_threshold
      observer: {measurement_noise: {x: 1}, max_outliers: 2} | applies only beside 'outlier_threshold'
      """)
  void namesWhatIsWrong(String options, String cause) {
    assertThat(
            problems
                .command("validate", loop("1", options))
                .expect(2)
                .err()
                .replaceAll("\\s+", " "))
        .contains(cause);
  }
}
