package dev.saltus.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.it.harness.ServerProcess;
import dev.saltus.it.harness.Snippets;
import dev.saltus.sdk.DeadlineExceededException;
import dev.saltus.sdk.Functional;
import dev.saltus.sdk.Gradient;
import dev.saltus.sdk.GradientResult;
import dev.saltus.sdk.Grid;
import dev.saltus.sdk.InvalidProblemException;
import dev.saltus.sdk.Model;
import dev.saltus.sdk.OptimalControl;
import dev.saltus.sdk.OptimizationResult;
import dev.saltus.sdk.Outcome;
import dev.saltus.sdk.Phase;
import dev.saltus.sdk.Problem;
import dev.saltus.sdk.RunOptions;
import dev.saltus.sdk.SaltusClient;
import dev.saltus.sdk.Simulation;
import dev.saltus.sdk.SimulationResult;
import dev.saltus.testing.TestServer;
import dev.saltus.v1.Iteration;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The SDK against the real engine, on problems with closed forms. */
@Timeout(120)
class SdkTest {
  private static final Model CART =
      Model.named("cart").input("force", -1, 1).state("x", 0, "v").state("v", 0, "force");
  private static final Model SPRING = Model.named("spring").state("x", 1, "v").state("v", 0, "-x");
  private static final Simulation ENDLESS = Simulation.until(1e12);

  @AutoClose static final TestServer server = TestServer.start();
  private final SaltusClient client = server.client();

  private static OptimalControl fastestTo(double distance) {
    return OptimalControl.on(Grid.freeIntervals(2, 0.1, 20, 2))
        .constant("distance", distance)
        .minimizeTerminal("t")
        .terminalConstraint("x == distance")
        .terminalConstraint("v == 0");
  }

  @Test
  void anOptimumStreamsItsIterationsAndCanBeReplayed() {
    List<Iteration> heard = new ArrayList<>();

    OptimizationResult best =
        client.run(
            CART, fastestTo(9), RunOptions.defaults().onIteration(heard::add).withIterates());
    SimulationResult replay =
        client.run(
            CART,
            Simulation.until(best.objective()).input("force", best.controls().asSignal("force")));

    assertThat(best.objective()).isCloseTo(6, within(1e-5));
    assertThat(best.multiplier("x == distance")).isCloseTo(-1 / 3.0, within(1e-4));
    assertThat(heard).hasSizeGreaterThan(1).allMatch(Iteration::hasControls);
    assertThat(replay.trajectory().last("x")).isCloseTo(9, within(1e-5));
  }

  @ParameterizedTest
  @ValueSource(strings = {"docs/sdk.md", "docs/mpc.md", "docs/state-estimation.md"})
  void theManualsSnippetsRun(String page, @TempDir Path scratch) throws Exception {
    Snippets.run(page, server.address(), scratch);
  }

  /** It speeds up for 1 s and brakes for 2, which covers 1.5. */
  @Test
  void phasesHaveTheirOwnBoundsAndReportTheirTimes() {
    OptimalControl task =
        OptimalControl.inPhases(
                Phase.of("push", 2)
                    .duration(0.1, 9)
                    .inputBounds("force", 0, 1)
                    .pathConstraint("v <= 5"),
                Phase.of("brake", 2)
                    .duration(0.1, 9, 1)
                    .inputBounds("force", -0.5, 0)
                    .terminalConstraint("v == 0"))
            .minimizeTerminal("t")
            .terminalConstraint("x == 1.5");

    var result = client.run(CART, task);

    assertThat(result.phase("brake").getStartTime()).isCloseTo(1, within(1e-5));
    assertThat(result.phase("brake").getEndTime()).isCloseTo(3, within(1e-5));
  }

  @Test
  void aRunResumesWhereAnotherEnded() {
    SimulationResult first = client.run(SPRING, Simulation.until(1));
    SimulationResult second =
        client.run(SPRING, Simulation.until(2).resumeFrom(first.finalState()).sensitivities("x"));

    assertThat(second.trajectory().last("x")).isCloseTo(Math.cos(2), within(1e-7));
    assertThat(second.sensitivity("x", "x")).isCloseTo(Math.cos(1), within(1e-7));
  }

  @Test
  void aGradientIsReadByName() {
    Gradient task =
        Gradient.on(0, 1, 2).control("force", 1, -1).of(Functional.named("reach").terminal("x"));

    GradientResult gradient = client.run(CART, task);

    assertThat(gradient.value("reach")).isCloseTo(1, within(1e-9));
    assertThat(gradient.byControl("reach", "force"))
        .containsExactly(new double[] {1.5, 0.5}, within(1e-9));
    assertThat(gradient.byInitialState("reach", "v")).isCloseTo(2, within(1e-9));
  }

  @Test
  void aBadModelNamesItsField() {
    assertThatThrownBy(() -> client.run(SPRING.state("y", 0, "-z"), Simulation.until(1)))
        .isInstanceOfSatisfying(
            InvalidProblemException.class,
            e -> assertThat(e.faults().get(0).field()).isEqualTo("model.states[2].derivative"));
  }

  @Test
  void cancelledAndLateCallsFreeTheServersWorkers() throws InterruptedException {
    // More than the server has workers: if any went on, the last call would never start.
    for (int i = 0; i < Runtime.getRuntime().availableProcessors() + 1; i++) {
      Semaphore running = new Semaphore(0);
      CompletableFuture<SimulationResult> call =
          client.start(SPRING, ENDLESS, RunOptions.defaults().onBatch(b -> running.release()));
      running.acquire();
      call.cancel(true);
      RunOptions brief = RunOptions.defaults().timeout(Duration.ofMillis(30));
      assertThatThrownBy(() -> client.run(SPRING, ENDLESS, brief))
          .isInstanceOf(DeadlineExceededException.class);
    }

    assertThat(client.run(SPRING, Simulation.until(1)).isUsable()).isTrue();
  }

  @Test
  void aSweepLosesNothingWhenAServerProcessIsKilled() throws Exception {
    List<Problem<OptimizationResult>> sweep =
        IntStream.rangeClosed(1, 80).mapToObj(d -> Problem.of(CART, fastestTo(d))).toList();
    try (ServerProcess doomed = ServerProcess.start("--workers=1", "--queue=1");
        SaltusClient both = SaltusClient.connect(doomed.address(), server.address())) {
      AtomicInteger begun = new AtomicInteger();
      RunOptions killing =
          RunOptions.defaults()
              .onIteration(
                  iteration -> {
                    if (iteration.getNumber() == 0 && begun.incrementAndGet() == 20) {
                      doomed.kill();
                    }
                  });

      List<Outcome<OptimizationResult>> outcomes = both.runAll(sweep, killing);

      assertThat(begun.get()).isGreaterThanOrEqualTo(80);
      for (int d = 1; d <= 80; d++) {
        assertThat(outcomes.get(d - 1).result().objective())
            .isCloseTo(2 * Math.sqrt(d), within(1e-5));
      }
    }
  }
}
