package dev.saltus.it.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.it.harness.Checkout;
import dev.saltus.sdk.InvalidProblemException;
import dev.saltus.sdk.Problem;
import dev.saltus.sdk.Result;
import dev.saltus.sdk.SaltusClient;
import dev.saltus.sdk.mpc.ClosedLoop;
import dev.saltus.testing.TestServer;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClosedLoopTest {
  @AutoClose static final TestServer server = TestServer.start();

  private Result run(Path folder, String yaml) throws IOException {
    return ClosedLoop.run(
        server.client(), Problem.read(Files.writeString(folder.resolve("loop.yaml"), yaml)));
  }

  @Test
  void eventsAtASampleFireOnceAndCostsAddUp(@TempDir Path folder) throws IOException {
    Result result =
        run(
            folder,
            """
            model:
              inputs: [{name: u, min: 0, max: 1}]
              states: [{name: x, initial: 0, derivative: u}, {name: n, initial: 0, derivative: 0}]
              modes: [{name: fast}, {name: slow, derivatives: {x: u/2}}]
              events:
                - {when: t >= 2, from: fast, to: slow}
                - {when: t >= 3, reset: {n: n + 1}}
            control:
              run_for: 4.5
              grid: {intervals: 3, end_time: 3}
              maximize: {integral: x, sum: u}
            """);
    assertThat(result.finalState().getStatesOrThrow("x")).isCloseTo(3.25, within(1e-6));
    assertThat(result.finalState().getStatesOrThrow("n")).isEqualTo(1);
    assertThat(result.epochs())
        .extracting(epoch -> epoch.getMode())
        .containsExactly("fast", "slow");
    assertThat(result.objective()).isCloseTo(2 + 2.5 * (2 + 3.25) / 2 + 5, within(1e-5));
  }

  @Test
  void missedSamplesAreReportedAndTheLoopGoesOn(@TempDir Path folder) throws IOException {
    Result result =
        run(
            folder,
            """
            model:
              inputs: [{name: u, min: 0, max: 1}, {name: d}]
              states: [{name: h, initial: 1, derivative: d - u, max: 2}]
            control:
              run_for: 20
              grid: {intervals: 3, end_time: 3}
              inputs: {d: {times: [0, 6, 9], values: [0.5, 2, 0.2]}}
              minimize: {sum: (h - 1)^2}
              loop: {safe_inputs: {u: 1}, refuse_infeasible: true}
            """);
    assertThat(result.isUsable()).isFalse();
    assertThat(result.termination().getDetail()).contains("3 of 20 samples", "h <= 2");
    assertThat(result.warnings()).anyMatch(warning -> warning.contains("broken by 2 at t = 9"));
    assertThat(result.trajectory().last("h")).isCloseTo(1, within(1e-5));
  }

  /** The controller sees h' = u - (1 + h)/2, and the plant rests where u = sqrt(h). */
  @Test
  void aLinearisedControllerDrivesTheTruePlant(@TempDir Path folder) throws IOException {
    Result result =
        run(
            folder,
            """
            model:
              inputs: [{name: u, min: 0, max: 9}]
              states: [{name: h, initial: 3, derivative: u - sqrt(h)}]
            control:
              run_for: 20
              grid: {intervals: 4, end_time: 2}
              linearize_at: {h: 1, u: 1}
              minimize: {sum: (h - 4)^2}
            """);
    double h = result.trajectory().last("h");
    double u = result.controls().last("u");
    double decay = Math.exp(-0.25);

    assertThat(u).isCloseTo(Math.sqrt(h), within(1e-5));
    assertThat(decay * h + (1 - decay) * (2 * u - 1)).isCloseTo(4, within(1e-5));
  }

  @Test
  void anObserverRemovesTheOffsetOfAMismatchAndTheNoiseRepeats() {
    Problem<Result> problem = Problem.read(Checkout.example("three-tanks/mpc-observed.yaml"));
    Result result = ClosedLoop.run(server.client(), problem);
    assertThat(result.trajectory().last("h3")).isCloseTo(20, within(0.1));
    var estimates = dev.saltus.sdk.Trajectory.fromProto(result.toProto().getLoop().getEstimates());
    assertThat(estimates.last("alpha0")).isCloseTo(0.6, within(0.01));
    assertThat(ClosedLoop.run(server.client(), problem).objective()).isEqualTo(result.objective());
  }

  @Test
  void namesTheFaultsOfALoop(@TempDir Path folder) {
    String wrong =
        """
        model:
          inputs: [{name: u, min: 0, max: 1}]
          states: [{name: x, initial: 0, derivative: u}]
        control:
          run_for: -1
          grid: {intervals: 3, free_end_time: {min: 1, max: 2}}
          minimize: {sum: x}
          loop: {safe_inputs: {u: 2}, plant: {parameters: {k: 1}, measurement_noise: {y: 1}}}
        """;
    assertThatThrownBy(() -> run(folder, wrong))
        .isInstanceOf(InvalidProblemException.class)
        .hasMessageContainingAll(
            "run_for",
            "control.grid",
            "safe_inputs.u",
            "plant.parameters.k",
            "measurement_noise.y");
  }

  @Test
  void theThreeTanksExampleFindsWhatItCannotMeasure(@TempDir Path classes) throws Exception {
    Map<?, ?> found = example("ThreeTanks", classes, server.client());
    assertThat((Double) found.get("h1")).isCloseTo(45, within(0.1));
    assertThat((Double) found.get("estimated h2")).isCloseTo((Double) found.get("h2"), within(0.1));
    assertThat((Double) found.get("estimated alpha0")).isCloseTo(0.6, within(0.01));
  }

  static Map<?, ?> example(String name, Path classes, SaltusClient client) throws Exception {
    String source = Checkout.example("java/" + name + ".java").toString();
    String classPath = System.getProperty("java.class.path");
    int status =
        ToolProvider.getSystemJavaCompiler()
            .run(
                null, null, null, "-proc:none", "-cp", classPath, "-d", classes.toString(), source);
    assertThat(status).isZero();
    URL[] compiled = {classes.toUri().toURL()};
    try (URLClassLoader loader =
        new URLClassLoader(compiled, ClosedLoopTest.class.getClassLoader())) {
      return (Map<?, ?>)
          loader
              .loadClass(name)
              .getMethod("run", SaltusClient.class, Path.class)
              .invoke(null, client, Checkout.example(""));
    }
  }
}
