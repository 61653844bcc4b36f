package dev.saltus.sdk;

import static dev.saltus.sdk.ScriptedServer.MODEL;
import static dev.saltus.sdk.ScriptedServer.TASK;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.rpc.BadRequest;
import com.google.rpc.Code;
import com.google.rpc.ErrorInfo;
import io.grpc.Status;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class CallTest {
  @AutoClose final ScriptedServer server = new ScriptedServer();
  @AutoClose final SaltusClient client = SaltusClient.connect(server.address());

  @Test
  void listsEveryFaultOfABadRequest() {
    BadRequest.Builder faults = BadRequest.newBuilder();
    faults.addFieldViolationsBuilder().setField("model.states[0]").setDescription("no initial");
    faults.addFieldViolationsBuilder().setField("simulate.end_time").setDescription("is NaN");
    server.script =
        (in, out) -> out.onError(ScriptedServer.status(Code.INVALID_ARGUMENT, "", faults.build()));

    assertThatThrownBy(() -> client.run(MODEL, TASK))
        .isInstanceOfSatisfying(
            InvalidProblemException.class, e -> assertThat(e.faults()).hasSize(2))
        .hasMessage("model.states[0]: no initial\nsimulate.end_time: is NaN");
    assertThat(server.calls).hasValue(1);
  }

  @Test
  void neverRetriesALimit() {
    ErrorInfo limit = ErrorInfo.newBuilder().setReason("LIMIT_EXCEEDED").build();
    server.script =
        (in, out) -> out.onError(ScriptedServer.status(Code.RESOURCE_EXHAUSTED, "too big", limit));

    assertThatThrownBy(() -> client.run(MODEL, TASK))
        .isInstanceOf(LimitExceededException.class)
        .hasMessage("too big");
    assertThat(server.calls).hasValue(1);
  }

  @Test
  void backsOffUntilABusyServerAnswers() {
    server.script =
        (in, out) -> {
          if (server.calls.get() <= 3) {
            out.onError(ScriptedServer.busy());
          } else {
            ScriptedServer.answer(in, out);
          }
        };

    assertThat(client.run(MODEL, TASK).isUsable()).isTrue();
    assertThat(server.calls).hasValue(4);
  }

  @Test
  void givesUpOnABusyServerAfterFewTries() {
    server.script = (in, out) -> out.onError(ScriptedServer.busy());
    try (SaltusClient hasty =
        SaltusClient.builder(server.address()).waitWhenBusy(Duration.ofMillis(300)).build()) {
      assertThatThrownBy(() -> hasty.run(MODEL, TASK)).isInstanceOf(ServerBusyException.class);
    }
    assertThat(server.calls).hasValue(3);
  }

  @Test
  void aStreamWithoutAResultIsAFault() {
    server.script = (in, out) -> out.onCompleted();

    assertThatThrownBy(() -> client.run(MODEL, TASK))
        .isExactlyInstanceOf(SaltusException.class)
        .hasMessageContaining("no result");
  }

  @Test
  void aTimeoutEndsTheCall() {
    server.script = (in, out) -> {};

    assertThatThrownBy(
            () -> client.run(MODEL, TASK, RunOptions.defaults().timeout(Duration.ofMillis(200))))
        .isInstanceOf(DeadlineExceededException.class);
  }

  @Test
  void cancellingTheFutureReachesTheServer() throws InterruptedException {
    server.script = (in, out) -> {};
    CompletableFuture<SimulationResult> future = client.start(MODEL, TASK, RunOptions.defaults());
    server.arrivals.acquire();

    future.cancel(false);

    server.cancellations.acquire();
    assertThat(server.calls).hasValue(1);
  }

  @Test
  void closingTheClientCancelsItsCalls() throws InterruptedException {
    server.script = (in, out) -> {};
    CompletableFuture<SimulationResult> future = client.start(MODEL, TASK, RunOptions.defaults());
    server.arrivals.acquire();

    client.close();

    assertThatThrownBy(future::join).isInstanceOf(CancellationException.class);
    server.cancellations.acquire();
    assertThatThrownBy(() -> client.run(MODEL, TASK)).hasMessage("The client is closed.");
  }

  @Test
  void aDependentStageIsNotInterrupted() {
    CompletableFuture<Boolean> interrupted =
        client.start(MODEL, TASK, RunOptions.defaults()).thenApply(r -> Thread.interrupted());

    assertThat(interrupted.join()).isFalse();
  }

  @Test
  void aListenerThatThrowsCancelsTheCall() throws InterruptedException {
    server.script = (in, out) -> out.onNext(ScriptedServer.batch(1));
    RuntimeException full = new IllegalStateException("disk full");
    RunOptions failing =
        RunOptions.defaults()
            .onBatch(
                batch -> {
                  throw full;
                });

    assertThatThrownBy(() -> client.run(MODEL, TASK, failing)).isSameAs(full);
    server.cancellations.acquire();
  }

  @Test
  void aSlowListenerHoldsTheServerBack() throws InterruptedException {
    int batches = 2_000;
    var batch = ScriptedServer.batch(8_000);
    AtomicInteger sent = new AtomicInteger();
    server.script =
        (in, out) ->
            out.setOnReadyHandler(
                () -> {
                  while (out.isReady() && sent.incrementAndGet() <= batches) {
                    out.onNext(batch);
                  }
                });
    Semaphore heard = new Semaphore(0);
    RunOptions stuck =
        RunOptions.defaults()
            .onBatch(
                first -> {
                  heard.release();
                  LockSupport.parkNanos(Duration.ofSeconds(30).toNanos());
                });
    CompletableFuture<SimulationResult> future = client.start(MODEL, TASK, stuck);
    heard.acquire();
    Thread.sleep(500);

    assertThat(sent.get()).as("of 128 MB, what the server could send").isLessThan(batches / 8);
    future.cancel(true);
  }

  @Test
  void namesARefusalOfCredentials() {
    server.script = (in, out) -> out.onError(Status.UNAUTHENTICATED.asRuntimeException());

    assertThatThrownBy(() -> client.run(MODEL, TASK)).isInstanceOf(AuthenticationException.class);
    assertThat(server.calls).hasValue(1);
  }

  @Test
  @SuppressWarnings("NullAway") // As System.getenv gives it to code that nothing checks.
  void saysSoWhenTheTokensSourceHasNone() {
    try (SaltusClient unset = SaltusClient.builder(server.address()).token(() -> null).build()) {
      assertThatThrownBy(() -> unset.run(MODEL, TASK))
          .isInstanceOf(AuthenticationException.class)
          .hasMessageContaining("the token is missing");
    }
  }
}
