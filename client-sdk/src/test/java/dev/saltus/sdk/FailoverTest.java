package dev.saltus.sdk;

import static dev.saltus.sdk.ScriptedServer.MODEL;
import static dev.saltus.sdk.ScriptedServer.TASK;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.saltus.sdk.internal.LoopChannel;
import dev.saltus.sdk.mpc.Estimator;
import dev.saltus.v1.StepRequest;
import io.grpc.Status;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class FailoverTest {
  private static final Duration AMPLE = Duration.ofSeconds(30);
  private static final StepRequest STEP = StepRequest.getDefaultInstance();

  @AutoClose final ScriptedServer first = new ScriptedServer();
  @AutoClose final ScriptedServer second = new ScriptedServer();
  @AutoClose final SaltusClient client = SaltusClient.connect(first.address(), second.address());

  @BeforeEach
  void connectToBoth() {
    while (first.calls.get() == 0 || second.calls.get() == 0) {
      client.run(MODEL, TASK);
    }
    first.calls.set(0);
    second.calls.set(0);
  }

  @Test
  void anEstimatorSaysHowManyReadingsItLeftOut() {
    try (ScriptedServer replica = new ScriptedServer();
        SaltusClient own = SaltusClient.connect(replica.address())) {
      Estimator filter =
          Estimator.extended(ScriptedServer.MODEL).timeout(Duration.ofSeconds(30)).open(own);
      replica.answersSteps = false;
      for (int k = 0; k < 1002; k++) {
        filter.update(k, Map.of(), Map.of());
      }
      replica.answersSteps = true;

      assertThat(filter.update(1002, Map.of(), Map.of()).warnings())
          .singleElement()
          .asString()
          .contains("left out: 3 ");
      assertThat(filter.update(1003, Map.of(), Map.of()).warnings()).isEmpty();
    }
  }

  @Test
  void passesOverAReplicaThatNeverFinishesItsHandshake() throws IOException {
    try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        SaltusClient mixed =
            SaltusClient.connect("127.0.0.1:" + silent.getLocalPort(), first.address())) {
      RunOptions impatient = RunOptions.defaults().timeout(Duration.ofSeconds(9));
      for (int i = 0; i < 4; i++) {
        assertThat(mixed.run(MODEL, TASK, impatient).isUsable()).isTrue();
      }
    }
  }

  @Test
  void spreadsCallsOverTheReplicas() {
    for (int i = 0; i < 10; i++) {
      client.run(MODEL, TASK);
    }
    assertThat(first.calls).hasValue(5);
    assertThat(second.calls).hasValue(5);
  }

  @Test
  void repeatsACallWhoseReplicaDies() {
    first.script = (in, out) -> first.close();

    for (int i = 0; i < 4; i++) {
      assertThat(client.run(MODEL, Simulation.until(i)).objective()).isEqualTo(i);
    }
    assertThat(first.calls).hasValue(1);
  }

  @Test
  void neverGivesAListenerTheSamePointsTwice() {
    first.script = (in, out) -> out.onNext(ScriptedServer.batch(1));
    second.script = first.script;
    RunOptions killing =
        RunOptions.defaults().onBatch(batch -> (first.calls.get() > 0 ? first : second).close());

    assertThatThrownBy(() -> client.run(MODEL, TASK, killing))
        .isInstanceOf(ServerUnavailableException.class);
    assertThat(first.calls.get() + second.calls.get()).isEqualTo(1);
  }

  @Test
  void namesTheAddressesWhenNoneAnswers() throws InterruptedException {
    first.closeAndWait();
    try (SaltusClient alone = SaltusClient.builder(first.address()).retries(3).build()) {
      assertThatThrownBy(() -> alone.run(MODEL, TASK))
          .isInstanceOf(ServerUnavailableException.class)
          .hasMessageContaining(first.address());
    }
  }

  @Test
  void aBatchKeepsItsOrderAndOutlivesAReplica() {
    first.script =
        (in, out) -> {
          if (first.calls.get() > 5) {
            first.close();
          } else {
            ScriptedServer.answer(in, out);
          }
        };

    List<Outcome<SimulationResult>> outcomes = client.runAll(sweep(200));

    assertThat(outcomes.stream().map(outcome -> (int) outcome.result().objective()))
        .containsExactlyElementsOf(IntStream.range(0, 200).boxed().toList());
    assertThat(first.calls.get()).isGreaterThan(5);
  }

  @Test
  void aBatchGoesOnPastABadProblemAndBusyReplicas() {
    AtomicInteger refusals = new AtomicInteger(30);
    first.script =
        (in, out) -> {
          if (in.getSimulate().getEndTime() == 7) {
            out.onError(Status.INVALID_ARGUMENT.withDescription("seven").asRuntimeException());
          } else if (in.getSimulate().getEndTime() > 10 && refusals.decrementAndGet() % 3 > 0) {
            out.onError(ScriptedServer.busy());
          } else {
            ScriptedServer.answer(in, out);
          }
        };
    second.script = first.script;

    List<Outcome<SimulationResult>> outcomes = client.runAll(sweep(60));

    assertThat(outcomes).filteredOn(Outcome::isUsable).hasSize(59);
    assertThatThrownBy(outcomes.get(7)::result).isInstanceOf(InvalidProblemException.class);
  }

  @Test
  void aBatchThatNoReplicaTakesEndsSoon() throws InterruptedException {
    first.closeAndWait();
    second.script = (in, out) -> out.onError(ScriptedServer.busy());
    try (SaltusClient hasty =
        SaltusClient.builder(first.address(), second.address())
            .waitWhenBusy(Duration.ofMillis(200))
            .build()) {
      assertThat(hasty.runAll(sweep(5_000)))
          .hasSize(5_000)
          .allMatch(outcome -> outcome.failure().orElseThrow() instanceof ServerBusyException);
    }
    assertThat(second.calls.get()).isLessThan(100);
  }

  @Test
  void aLoopStaysWithOneReplicaUntilItDies() throws InterruptedException {
    LoopChannel loop = client.loopChannel();
    for (int i = 0; i < 5; i++) {
      loop.step(STEP, AMPLE);
    }
    ScriptedServer home = first.calls.get() > 0 ? first : second;
    ScriptedServer standby = home == first ? second : first;
    assertThat(home.calls).hasValue(5);

    loop.warmOthers(STEP, AMPLE);
    home.closeAndWait();
    loop.step(STEP, AMPLE);

    assertThat(standby.calls).hasValue(2);
  }

  @Test
  void aLoopLeavesAReplicaThatHangs() {
    LoopChannel loop = client.loopChannel();
    loop.step(STEP, AMPLE);
    ScriptedServer home = first.calls.get() > 0 ? first : second;
    home.answersSteps = false;

    assertThatThrownBy(() -> loop.step(STEP, Duration.ofMillis(100)))
        .isInstanceOf(DeadlineExceededException.class);
    loop.step(STEP, AMPLE);

    assertThat((home == first ? second : first).calls).hasValue(1);
  }

  @Test
  void aLoopLeavesAReplicaThatHangsThoughTheOtherWasLateBefore() {
    LoopChannel loop = client.loopChannel();
    loop.step(STEP, AMPLE);
    ScriptedServer standby = first.calls.get() > 0 ? second : first;
    first.answersSteps = false;
    second.answersSteps = false;
    for (int tries = 0; tries < 3; tries++) {
      assertThatThrownBy(() -> loop.step(STEP, Duration.ofMillis(100)))
          .isInstanceOf(DeadlineExceededException.class);
    }
    standby.answersSteps = true;

    assertThatCode(() -> loop.step(STEP, AMPLE)).doesNotThrowAnyException();
  }

  private static List<Problem<SimulationResult>> sweep(int size) {
    return IntStream.range(0, size).mapToObj(i -> Problem.of(MODEL, Simulation.until(i))).toList();
  }
}
