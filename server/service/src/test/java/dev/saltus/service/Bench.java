package dev.saltus.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.google.protobuf.Any;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import dev.saltus.engine.run.Limits;
import dev.saltus.service.dispatch.Capacity;
import dev.saltus.service.dispatch.Rpc;
import dev.saltus.service.dispatch.Workload;
import dev.saltus.service.security.Security;
import dev.saltus.service.task.Task;
import dev.saltus.v1.OptimizeRequest;
import dev.saltus.v1.OptimizeResponse;
import dev.saltus.v1.Result;
import dev.saltus.v1.SaltusServiceGrpc;
import dev.saltus.v1.StepResponse;
import dev.saltus.v1.Termination;
import io.grpc.CallOptions;
import io.grpc.ChannelCredentials;
import io.grpc.ClientCall;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.protobuf.StatusProto;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** A server with one worker a lane, whose Optimize task the test supplies, and its clients. */
final class Bench implements AutoCloseable {
  static final Duration LONG = Duration.ofHours(1);

  /** Works until it is stopped. */
  static final Task<OptimizeRequest, OptimizeResponse> ENDLESS =
      (request, call, progress) -> {
        while (!call.budget().isSpent()) {
          LockSupport.parkNanos(1_000_000);
        }
        return ending(Termination.Reason.REASON_TIME_LIMIT);
      };

  static final Task<OptimizeRequest, OptimizeResponse> INSTANT =
      (request, call, progress) -> ending(Termination.Reason.REASON_CONVERGED);

  int workers = 1;
  int queue = 1;
  long messageBytes = 64 << 20;
  long callBytes = Limits.defaults().memoryBytes();
  Duration callTime = LONG;
  Duration stallTime = LONG;
  Duration connectionAge = LONG;
  Security security = Security.NONE;

  SaltusServer server;
  ManagedChannel channel;
  private final List<ManagedChannel> channels = new ArrayList<>();

  void start(Task<OptimizeRequest, OptimizeResponse> optimize) {
    start(
        List.of(
            new Rpc<>(SaltusServiceGrpc.getOptimizeMethod(), Workload.SOLVE, optimize),
            new Rpc<>(
                SaltusServiceGrpc.getStepMethod(),
                Workload.STEP,
                (request, call, progress) -> StepResponse.getDefaultInstance())));
  }

  void start(List<Rpc<?, ?>> rpcs) {
    Capacity.PoolSize workload = new Capacity.PoolSize(workers, queue, callTime);
    Limits limits =
        new Limits(1_000, 20_000, 100_000, 200, 500_000, callBytes, 1, Limits.Memory.UNTRACKED);
    Capacity capacity = new Capacity(workload, workload, limits, messageBytes, stallTime, 100_000);
    InetAddress loopback = InetAddress.getLoopbackAddress();
    server =
        new SaltusServer(
            new ServerSettings(loopback, 0, 0, 0, connectionAge, security, capacity), rpcs);
    channel = connect(server.port(), InsecureChannelCredentials.create());
  }

  ManagedChannel connect(int port, ChannelCredentials credentials) {
    channels.add(Grpc.newChannelBuilderForAddress("127.0.0.1", port, credentials).build());
    return channels.get(channels.size() - 1);
  }

  SaltusServiceGrpc.SaltusServiceBlockingStub stub() {
    return SaltusServiceGrpc.newBlockingStub(channel);
  }

  /** Sends an empty request, and reads nothing until asked to. */
  Stream open(CallOptions options) {
    Stream stream = new Stream(channel.newCall(SaltusServiceGrpc.getOptimizeMethod(), options));
    stream.call.sendMessage(OptimizeRequest.getDefaultInstance());
    stream.call.halfClose();
    return stream;
  }

  Stream optimize() {
    Stream stream = open(CallOptions.DEFAULT);
    stream.call.request(Integer.MAX_VALUE);
    return stream;
  }

  String scrape() {
    URI metrics = URI.create("http://127.0.0.1:" + server.metricsPort().getAsInt() + "/metrics");
    try (InputStream text = metrics.toURL().openStream()) {
      return new String(text.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  void awaitMetric(String series, double value) {
    await(
        series + " " + value,
        () ->
            scrape()
                .lines()
                .anyMatch(
                    line ->
                        line.startsWith(series + " ")
                            && Double.parseDouble(line.substring(series.length())) == value));
  }

  void awaitSolves(int running, int queued) {
    awaitMetric("saltus_workers_busy{lane=\"solve\"}", running);
    awaitMetric("saltus_queue_length{lane=\"solve\"}", queued);
  }

  @Override
  public void close() {
    channels.forEach(ManagedChannel::shutdownNow);
    if (server != null) {
      server.close();
    }
  }

  static void await(String what, BooleanSupplier condition) {
    long end = System.nanoTime() + Duration.ofSeconds(60).toNanos();
    while (!condition.getAsBoolean()) {
      assertThat(end - System.nanoTime()).as("time left for " + what).isPositive();
      LockSupport.parkNanos(10_000_000);
    }
  }

  static OptimizeResponse ending(Termination.Reason reason) {
    Termination termination = Termination.newBuilder().setReason(reason).setDetail("ended").build();
    return OptimizeResponse.newBuilder()
        .setResult(Result.newBuilder().setTermination(termination))
        .build();
  }

  static StatusRuntimeException refusal(ThrowingCallable call) {
    return catchThrowableOfType(StatusRuntimeException.class, call);
  }

  static <T extends Message> Optional<T> detail(StatusRuntimeException refusal, Class<T> type) {
    for (Any detail : StatusProto.fromThrowable(refusal).getDetailsList()) {
      if (detail.is(type)) {
        try {
          return Optional.of(detail.unpack(type));
        } catch (InvalidProtocolBufferException e) {
          throw new AssertionError(e);
        }
      }
    }
    return Optional.empty();
  }

  /** A call of Optimize in progress. */
  static final class Stream extends ClientCall.Listener<OptimizeResponse> {
    final ClientCall<OptimizeRequest, OptimizeResponse> call;
    final List<OptimizeResponse> received = new CopyOnWriteArrayList<>();
    private final CompletableFuture<StatusRuntimeException> closed = new CompletableFuture<>();

    Stream(ClientCall<OptimizeRequest, OptimizeResponse> call) {
      this.call = call;
      call.start(this, new Metadata());
    }

    @Override
    public void onMessage(OptimizeResponse message) {
      received.add(message);
    }

    @Override
    public void onClose(Status status, Metadata trailers) {
      closed.complete(status.asRuntimeException(trailers));
    }

    StatusRuntimeException end() {
      await("the call's end", closed::isDone);
      return closed.join();
    }

    Status.Code code() {
      return end().getStatus().getCode();
    }

    Termination termination() {
      assertThat(code()).isEqualTo(Status.Code.OK);
      return received.get(received.size() - 1).getResult().getTermination();
    }
  }
}
