package dev.saltus.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.saltus.service.dispatch.Rpc;
import dev.saltus.v1.SaltusServiceGrpc;
import dev.saltus.v1.StepRequest;
import dev.saltus.v1.Termination.Reason;
import io.grpc.Channel;
import io.grpc.ConnectivityState;
import io.grpc.InsecureChannelCredentials;
import io.grpc.Metadata;
import io.grpc.Status.Code;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.health.v1.HealthGrpc;
import io.grpc.reflection.v1.ServerReflectionGrpc;
import io.grpc.reflection.v1.ServerReflectionRequest;
import io.grpc.stub.MetadataUtils;
import java.time.Duration;
import java.util.Iterator;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class LifecycleTest {
  private static final Metadata.Key<String> REQUEST_ID =
      Metadata.Key.of("x-request-id", Metadata.ASCII_STRING_MARSHALLER);

  @AutoClose final Bench bench = new Bench();

  @Test
  void everyMethodOfTheSchemaHasATask() {
    assertThat(Rpc.all().stream().<Object>map(Rpc::method))
        .containsExactlyInAnyOrderElementsOf(SaltusServiceGrpc.getServiceDescriptor().getMethods());
  }

  @Test
  void anEmbeddedServerIsReadyAtOnce() {
    try (SaltusServer embedded = SaltusServer.embedded()) {
      assertThat(health(bench.connect(embedded.port(), InsecureChannelCredentials.create()), ""))
          .isEqualTo(ServingStatus.SERVING);
    }
  }

  @Test
  void aServerIsReadyBetweenItsWarmUpAndItsDrainAndAliveThroughout() throws InterruptedException {
    bench.start(Bench.INSTANT);
    Channel probes =
        bench.connect(bench.server.healthPort().getAsInt(), InsecureChannelCredentials.create());
    Iterator<HealthCheckResponse> watch =
        HealthGrpc.newBlockingStub(bench.channel).watch(HealthCheckRequest.getDefaultInstance());

    assertThat(watch.next().getStatus()).isEqualTo(ServingStatus.NOT_SERVING);
    assertThat(health(probes, "liveness")).isEqualTo(ServingStatus.SERVING);

    bench.server.warmUp(Duration.ZERO);
    assertThat(watch.next().getStatus()).isEqualTo(ServingStatus.SERVING);
    assertThat(health(probes, SaltusServiceGrpc.SERVICE_NAME)).isEqualTo(ServingStatus.SERVING);

    bench.server.withdraw();
    assertThat(watch.next().getStatus()).isEqualTo(ServingStatus.NOT_SERVING);
    assertThat(health(probes, "liveness")).isEqualTo(ServingStatus.SERVING);
    assertThat(bench.optimize().code()).isEqualTo(Code.OK);

    bench.server.drain(Bench.LONG);
    assertThat(watch.hasNext()).isFalse();
  }

  @Test
  void theProbesPortServesNothingButHealth() {
    bench.start(Bench.INSTANT);
    Channel probes =
        bench.connect(bench.server.healthPort().getAsInt(), InsecureChannelCredentials.create());
    assertThatThrownBy(
            () -> SaltusServiceGrpc.newBlockingStub(probes).step(StepRequest.getDefaultInstance()))
        .hasMessageContaining("UNIMPLEMENTED");
  }

  @Test
  void aDrainReturnsTheBestPointAndSendsWaitingSolvesElsewhere() {
    bench.start(Bench.ENDLESS);
    Bench.Stream running = bench.optimize();
    bench.awaitSolves(1, 0);
    Bench.Stream waiting = bench.optimize();
    bench.awaitSolves(1, 1);

    bench.server.drain(Duration.ZERO);

    assertThat(running.termination().getReason()).isEqualTo(Reason.REASON_TIME_LIMIT);
    assertThat(running.termination().getDetail()).endsWith("the server was told to stop");
    assertThat(waiting.code()).isEqualTo(Code.UNAVAILABLE);
  }

  @Test
  void aDrainLetsACallFinishWithinItsGrace() {
    CompletableFuture<Void> finish = new CompletableFuture<>();
    bench.start(
        (request, call, progress) -> {
          finish.join();
          return Bench.ending(
              call.budget().isSpent() ? Reason.REASON_TIME_LIMIT : Reason.REASON_CONVERGED);
        });
    Bench.Stream running = bench.optimize();
    bench.awaitSolves(1, 0);

    Thread drain = new Thread(() -> bench.server.drain(Bench.LONG));
    drain.start();
    Bench.await("GOAWAY", () -> bench.channel.getState(false) != ConnectivityState.READY);
    finish.complete(null);

    assertThat(running.termination().getReason()).isEqualTo(Reason.REASON_CONVERGED);
    Bench.await("the drain's end", () -> !drain.isAlive());
  }

  @Test
  void anOldConnectionIsRetiredWithoutHarmToItsCall() {
    bench.connectionAge = Duration.ofSeconds(1);
    bench.start(Bench.ENDLESS);
    Bench.Stream running = bench.optimize();
    bench.awaitSolves(1, 0);

    Bench.await("GOAWAY", () -> bench.channel.getState(false) == ConnectivityState.IDLE);

    bench.server.drain(Duration.ZERO);
    assertThat(running.termination().getReason()).isEqualTo(Reason.REASON_TIME_LIMIT);
  }

  @Test
  void reflectionDescribesTheService() throws Exception {
    bench.start(Rpc.all());
    var call = ServerReflectionGrpc.newBlockingV2Stub(bench.channel).serverReflectionInfo();
    call.write(
        ServerReflectionRequest.newBuilder()
            .setFileContainingSymbol("saltus.v1.SaltusService.Optimize")
            .build());
    assertThat(call.read().getFileDescriptorResponse().getFileDescriptorProto(0).toStringUtf8())
        .contains("saltus/v1/service.proto");
  }

  @Test
  void countersExistBeforeTheirFirstEvent() {
    bench.start(Bench.INSTANT);

    assertThat(bench.scrape())
        .contains(
            "saltus_calls_total{method=\"Step\",outcome=\"internal\"} 0",
            "saltus_calls_total{method=\"Optimize\",outcome=\"overloaded\"} 0",
            "saltus_terminations_total{method=\"Optimize\",reason=\"infeasible\"} 0",
            "saltus_call_duration_seconds_count{method=\"Step\"} 0",
            "saltus_queue_wait_seconds_count{lane=\"solve\"} 0");
  }

  @Test
  void metricsCountCallsAndTerminations() {
    bench.start(Bench.INSTANT);
    bench.optimize().termination();
    assertThat(bench.scrape())
        .contains(
            "saltus_calls_total{method=\"Optimize\",outcome=\"ok\"} 1",
            "saltus_terminations_total{method=\"Optimize\",reason=\"converged\"} 1",
            "saltus_call_duration_seconds_bucket{method=\"Optimize\",le=\"+Inf\"} 1",
            "saltus_queue_wait_seconds_count{lane=\"solve\"} 1",
            "saltus_cache_misses_total",
            "jvm_memory_used_bytes",
            "jvm_classes_loaded_classes");
  }

  @Test
  void aRequestIdComesBackOnlyIfItIsSafeToLog() {
    bench.start(Bench.INSTANT);
    assertThat(echo("batch-7.job_2")).isEqualTo("batch-7.job_2");
    assertThat(echo("a\" level=error")).matches("[0-9a-f]{16}");
  }

  private String echo(String id) {
    Metadata headers = new Metadata();
    headers.put(REQUEST_ID, id);
    AtomicReference<Metadata> trailers = new AtomicReference<>();
    bench
        .stub()
        .withInterceptors(
            MetadataUtils.newAttachHeadersInterceptor(headers),
            MetadataUtils.newCaptureMetadataInterceptor(new AtomicReference<>(), trailers))
        .step(StepRequest.getDefaultInstance());
    return trailers.get().get(REQUEST_ID);
  }

  private static ServingStatus health(Channel channel, String service) {
    return HealthGrpc.newBlockingStub(channel)
        .check(HealthCheckRequest.newBuilder().setService(service).build())
        .getStatus();
  }
}
