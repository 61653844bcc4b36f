package dev.saltus.it.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.it.harness.Checkout;
import dev.saltus.it.harness.Relay;
import dev.saltus.it.harness.ServerProcess;
import dev.saltus.sdk.Problem;
import dev.saltus.sdk.Result;
import dev.saltus.sdk.SaltusClient;
import dev.saltus.sdk.mpc.ControlLoop;
import dev.saltus.sdk.mpc.Controller;
import dev.saltus.sdk.mpc.SimulatedPlant;
import dev.saltus.sdk.mpc.Step;
import dev.saltus.testing.TestServer;
import dev.saltus.v1.LoopReport;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class FailoverTest {
  private static final int SAMPLES = 30;
  private static final Problem<Result> TANKS =
      Problem.read(Checkout.example("three-tanks/mpc.yaml"));

  @AutoClose static final TestServer local = TestServer.start();

  /** A loop stays with one replica, and the client takes them in turn: hence several loops. */
  @Test
  void killingAReplicaLosesNoSampleAndChangesNoInput() throws Exception {
    try (ServerProcess doomed = ServerProcess.start();
        ServerProcess survivor = ServerProcess.start();
        SaltusClient client = SaltusClient.connect(doomed.address(), survivor.address())) {
      List<Step> expected = new ArrayList<>();
      loop(local.client(), expected).run(SAMPLES);
      List<List<Step>> runs =
          List.of(new ArrayList<>(), new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
      List<ControlLoop> loops = runs.stream().map(steps -> loop(client, steps)).toList();
      loops.forEach(loop -> loop.run(SAMPLES / 2));
      doomed.kill();
      loops.forEach(loop -> loop.run(SAMPLES / 2));

      assertThat(expected).hasSize(SAMPLES);
      runs.forEach(steps -> assertSameInputs(steps, expected));
    }
  }

  /** The standby is not warmed, so it must also be sent the problem within the sample. */
  @Test
  void aReplicaThatHangsLosesNoSampleAndChangesNoInput() throws Exception {
    try (TestServer other = TestServer.start();
        Relay first = new Relay(local.address());
        Relay second = new Relay(other.address());
        SaltusClient client = SaltusClient.connect(first.address(), second.address())) {
      Duration timeout = Duration.ofSeconds(4);
      Controller controller =
          Controller.of(TANKS).timeout(timeout).warmUp(Duration.ZERO).open(client);
      List<Step> expected = new ArrayList<>();
      loop(local.client(), expected).run(6);
      List<Step> steps = new ArrayList<>();
      ControlLoop loop =
          ControlLoop.of(controller, SimulatedPlant.of(local.client(), TANKS)).onStep(steps::add);
      loop.run(3);
      (first.traffic() > second.traffic() ? first : second).hang();
      loop.run(3);

      assertThat(steps.get(3).latency()).isGreaterThanOrEqualTo(timeout.dividedBy(2));
      assertSameInputs(steps, expected);
    }
  }

  private static void assertSameInputs(List<Step> steps, List<Step> expected) {
    assertThat(steps)
        .hasSameSizeAs(expected)
        .noneMatch(s -> s.isFallback() || s.coldStart().isPresent());
    for (int k = 0; k < steps.size(); k++) {
      for (String pump : List.of("Q1", "Q3")) {
        assertThat(steps.get(k).input(pump)).isCloseTo(expected.get(k).input(pump), within(1e-6));
      }
    }
  }

  @Test
  void aLoopAtAFixedRateOutlivesItsOnlyServer() {
    TestServer only = TestServer.start();
    try (SaltusClient client = SaltusClient.builder(only.address()).retries(0).build()) {
      List<Step> steps = new ArrayList<>();
      ControlLoop loop = loop(client, steps);
      loop.run(1);
      only.close();
      LoopReport report = loop.every(Duration.ofMillis(20)).run(50);

      assertThat(report.getSamples() + report.getSkipped()).isEqualTo(51);
      for (Step step : steps.subList(1, steps.size())) {
        assertThat(step.source())
            .isEqualTo(step.time() < 20 ? Step.Source.LAST_PLAN : Step.Source.SAFE_INPUTS);
      }
    }
  }

  private static ControlLoop loop(SaltusClient client, List<Step> steps) {
    Controller controller =
        Controller.of(TANKS)
            .safeInput("Q1", 0)
            .safeInput("Q3", 0)
            .warmUp(Duration.ofMillis(50))
            .open(client);
    return ControlLoop.of(controller, SimulatedPlant.of(local.client(), TANKS)).onStep(steps::add);
  }
}
