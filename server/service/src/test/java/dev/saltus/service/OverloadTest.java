package dev.saltus.service;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.rpc.ErrorInfo;
import com.google.rpc.RetryInfo;
import dev.saltus.v1.OptimizeResponse;
import dev.saltus.v1.Result;
import dev.saltus.v1.SaltusServiceGrpc;
import dev.saltus.v1.StepRequest;
import dev.saltus.v1.StepResponse;
import dev.saltus.v1.Termination.Reason;
import io.grpc.CallOptions;
import io.grpc.MethodDescriptor.MethodType;
import io.grpc.Status.Code;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class OverloadTest {
  private static final OptimizeResponse LARGE =
      OptimizeResponse.newBuilder()
          .setResult(Result.newBuilder().addWarnings("x".repeat(100_000)))
          .build();

  @AutoClose final Bench bench = new Bench();

  @Test
  void aFullLaneRefusesSolvesAndStillAnswersSteps() {
    bench.start(Bench.ENDLESS);
    bench.optimize();
    bench.optimize();
    bench.awaitSolves(1, 1);

    Bench.Stream third = bench.optimize();

    assertThat(third.code()).isEqualTo(Code.RESOURCE_EXHAUSTED);
    assertThat(Bench.detail(third.end(), RetryInfo.class)).isPresent();
    assertThat(Bench.detail(third.end(), ErrorInfo.class).orElseThrow().getReason())
        .isEqualTo("OVERLOADED");
    assertThat(bench.stub().step(StepRequest.getDefaultInstance()))
        .isEqualTo(StepResponse.getDefaultInstance());
    bench.awaitMetric("saltus_calls_total{method=\"Optimize\",outcome=\"overloaded\"}", 1);
  }

  @Test
  void oneCallAfterAnotherNeedsNoQueue() {
    bench.queue = 0;
    bench.start(Bench.INSTANT);
    for (int i = 0; i < 300; i++) {
      assertThat(bench.stub().step(StepRequest.getDefaultInstance())).isNotNull();
    }
    bench.awaitMetric("saltus_reserved_bytes", 0);
  }

  @Test
  void tasksRunOnWorkers() {
    AtomicReference<String> thread = new AtomicReference<>();
    bench.start(
        (request, call, progress) -> {
          thread.set(Thread.currentThread().getName());
          return Bench.ending(Reason.REASON_CONVERGED);
        });
    bench.optimize().termination();
    assertThat(thread.get()).startsWith("saltus-solve");
  }

  @Test
  void cancellingFreesAPlaceInTheQueueAndAWorker() {
    bench.start(Bench.ENDLESS);
    Bench.Stream running = bench.optimize();
    bench.awaitSolves(1, 0);
    for (int i = 0; i < 3; i++) {
      Bench.Stream waiting = bench.optimize();
      bench.awaitSolves(1, 1);
      waiting.call.cancel("not wanted", null);
      bench.awaitSolves(1, 0);
    }
    running.call.cancel("not wanted", null);
    bench.awaitSolves(0, 0);
    bench.awaitMetric("saltus_calls_total{method=\"Optimize\",outcome=\"cancelled\"}", 4);
  }

  @Test
  void cancellingInterruptsWorkThatSeesNoBudget() {
    bench.start(
        (request, call, progress) -> {
          while (!Thread.currentThread().isInterrupted()) {
            LockSupport.park();
          }
          throw new CancellationException();
        });
    Bench.Stream running = bench.optimize();
    bench.awaitSolves(1, 0);
    running.call.cancel("not wanted", null);
    bench.awaitSolves(0, 0);
  }

  @Test
  void aDeadlineFreesTheWorker() {
    bench.start(Bench.ENDLESS);
    Bench.Stream stream =
        bench.open(CallOptions.DEFAULT.withDeadlineAfter(500, TimeUnit.MILLISECONDS));
    assertThat(stream.code()).isEqualTo(Code.DEADLINE_EXCEEDED);
    bench.awaitSolves(0, 0);
  }

  @Test
  void aLostClientFreesTheWorker() {
    bench.start(Bench.ENDLESS);
    bench.optimize();
    bench.awaitSolves(1, 0);
    bench.channel.shutdownNow();
    bench.awaitSolves(0, 0);
  }

  @Test
  void aSlowReaderHoldsTheTaskBackAndMissesNothing() throws InterruptedException {
    int messages = 400;
    AtomicInteger sent = new AtomicInteger();
    bench.start(
        (request, call, progress) -> {
          while (sent.incrementAndGet() < messages) {
            progress.accept(LARGE);
          }
          return Bench.ending(Reason.REASON_CONVERGED);
        });
    Bench.Stream stream = bench.open(CallOptions.DEFAULT);
    Bench.await("the first messages", () -> sent.get() > 1);
    Thread.sleep(300);
    assertThat(sent.get()).as("messages of 100 KB, in a window of 8 MB at most").isLessThan(100);

    stream.call.request(Integer.MAX_VALUE);

    assertThat(stream.termination().getReason()).isEqualTo(Reason.REASON_CONVERGED);
    assertThat(stream.received).hasSize(messages);
  }

  @Test
  void aClientThatStopsReadingLosesItsWorker() {
    bench.stallTime = Duration.ofSeconds(3);
    bench.start(
        (request, call, progress) -> {
          while (!call.budget().isSpent()) {
            progress.accept(LARGE);
          }
          return LARGE;
        });
    Bench.Stream stream = bench.open(CallOptions.DEFAULT);
    bench.awaitMetric("saltus_calls_total{method=\"Optimize\",outcome=\"limit_exceeded\"}", 1);
    stream.call.request(Integer.MAX_VALUE);
    assertThat(stream.end()).hasMessageContaining("max-stall-time");
  }

  @Test
  void aClientThatNeverReadsItsAnswerLosesIt() {
    bench.stallTime = Duration.ofSeconds(1);
    OptimizeResponse beyondAnyWindow =
        OptimizeResponse.newBuilder()
            .setResult(Result.newBuilder().addWarnings("x".repeat(20 << 20)))
            .build();
    bench.start((request, call, progress) -> beyondAnyWindow);

    Bench.Stream stream = bench.open(CallOptions.DEFAULT.withMaxInboundMessageSize(64 << 20));

    bench.awaitMetric("saltus_calls_total{method=\"Optimize\",outcome=\"limit_exceeded\"}", 1);
    bench.awaitMetric("saltus_calls_total{method=\"Optimize\",outcome=\"ok\"}", 0);
    bench.awaitMetric("saltus_reserved_bytes", 0);
    stream.call.request(1);
    assertThat(stream.code()).isEqualTo(Code.CANCELLED);
  }

  @Test
  void aClientThatSendsNoRequestLosesItsPlace() {
    bench.stallTime = Duration.ofMillis(50);
    bench.start(Bench.INSTANT);
    // A client holds back the headers of any other kind of call until it has the request.
    var streaming =
        SaltusServiceGrpc.getOptimizeMethod().toBuilder()
            .setType(MethodType.BIDI_STREAMING)
            .build();
    Bench.Stream silent = new Bench.Stream(bench.channel.newCall(streaming, CallOptions.DEFAULT));
    assertThat(silent.end())
        .hasMessageContaining("did not send its request within 0.05 s (max-stall-time)");
  }
}
