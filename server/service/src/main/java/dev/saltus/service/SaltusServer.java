package dev.saltus.service;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.saltus.service.dispatch.Capacity;
import dev.saltus.service.dispatch.Dispatcher;
import dev.saltus.service.dispatch.RequestByteCounter;
import dev.saltus.service.dispatch.Rpc;
import dev.saltus.service.dispatch.StreamReset;
import dev.saltus.service.security.Authenticator;
import dev.saltus.service.telemetry.CallLog;
import dev.saltus.service.telemetry.CallRecorder;
import dev.saltus.service.telemetry.Metrics;
import dev.saltus.service.telemetry.MetricsEndpoint;
import dev.saltus.service.warmup.WarmUp;
import io.grpc.BindableService;
import io.grpc.Codec;
import io.grpc.DecompressorRegistry;
import io.grpc.Server;
import io.grpc.ServerInterceptors;
import io.grpc.ServerServiceDefinition;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.services.ProtoReflectionServiceV1;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running Saltus server. */
public final class SaltusServer implements AutoCloseable {
  /** How long a call has to send its best point, once it has been asked to. */
  private static final Duration LAST_WORD = Duration.ofSeconds(5);

  private static final Duration STUCK = Duration.ofSeconds(30);
  private static final long MAINTENANCE_MILLIS = 500;
  private static final int SMALL_REQUEST_BYTES = 64 << 10;
  private static final int CALLS_PER_CONNECTION = 2_048;

  private final Health health = new Health();

  /** What closing the server does, last opened first. */
  private final Deque<Runnable> closers = new ConcurrentLinkedDeque<>();

  private final Dispatcher dispatcher;
  private final Server server;
  private OptionalInt healthPort = OptionalInt.empty();
  private OptionalInt metricsPort = OptionalInt.empty();

  /**
   * Starts a server for this process alone, on a free port of the loopback address. It is ready at
   * once, has no metrics, and puts no limit on the time of a call.
   */
  public static SaltusServer embedded() {
    return new SaltusServer(Rpc.all());
  }

  /**
   * Starts a server for others. It answers calls at once, but tells health checks that it is ready
   * only after {@link #warmUp}.
   *
   * @throws IllegalArgumentException if a secret's file is unusable
   * @throws UncheckedIOException if a port is taken
   */
  public static SaltusServer start(ServerSettings settings) {
    return new SaltusServer(settings, Rpc.all());
  }

  private SaltusServer(List<Rpc<?, ?>> rpcs) {
    dispatcher = new Dispatcher(Capacity.unhurried(), (workload, nanos) -> {});
    closers.push(dispatcher::close);
    health.becomeReady();
    InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    server =
        listen(
            address,
            transport(address)
                .addService(dispatcher.service(rpcs))
                .intercept(new CallRecorder(CallLog::write)));
  }

  SaltusServer(ServerSettings settings, List<Rpc<?, ?>> rpcs) {
    Authenticator authenticator = new Authenticator(settings.security());
    Metrics metrics = new Metrics(rpcs);
    closers.push(metrics::close);
    dispatcher = new Dispatcher(settings.capacity(), metrics::recordWait);
    closers.push(dispatcher::close);
    metrics.watch(dispatcher, health::isReady);

    if (settings.metricsPort() != null) {
      serveMetrics(new InetSocketAddress(settings.host(), settings.metricsPort()), metrics);
    }
    if (settings.healthPort() != null) {
      InetSocketAddress probes = new InetSocketAddress(settings.host(), settings.healthPort());
      healthPort = OptionalInt.of(listen(probes, transport(probes)).getPort());
    }
    InetSocketAddress address = new InetSocketAddress(settings.host(), settings.port());
    NettyServerBuilder builder = transport(address).addService(dispatcher.service(rpcs));
    addReflection(builder);
    ageConnections(builder, settings);
    authenticator.protect(builder);
    // The interceptor added last runs first, so the record includes refused credentials.
    builder.intercept(
        new CallRecorder(
            call -> {
              metrics.record(call);
              CallLog.write(call);
            }));
    server = listen(address, builder);
    repeat(authenticator::reload, dispatcher::checkTimes, this::checkWorkers);
  }

  public int port() {
    return server.getPort();
  }

  public OptionalInt healthPort() {
    return healthPort;
  }

  public OptionalInt metricsPort() {
    return metricsPort;
  }

  /** Runs every kind of call until Java has compiled it, or for this long, and becomes ready. */
  public void warmUp(Duration longest) throws InterruptedException {
    long start = System.nanoTime();
    boolean warm = false;
    if (!longest.isZero()) {
      try (WarmUp warmUp = new WarmUp()) {
        warm = warmUp.run(longest, () -> dispatcher.wasCalledLately() || health.isDraining());
      } catch (IOException | RuntimeException e) {
        log().error("the warm-up failed, so the first calls will be slow", e);
      }
    }
    health.becomeReady();
    if (health.isReady()) {
      log()
          .atInfo()
          .addKeyValue("warm", warm)
          .addKeyValue("seconds", NANOSECONDS.toMillis(System.nanoTime() - start) / 1e3)
          .log("ready");
    }
  }

  /** Tells health checks that the server is not ready. It goes on answering calls. */
  public void withdraw() {
    health.startDraining();
  }

  /**
   * Stops taking calls, lets those in progress run for the grace period, has the rest answer with
   * their best point so far, and closes the server.
   */
  public void drain(Duration grace) {
    withdraw();
    server.shutdown();
    health.endWatches();
    dispatcher.redirectWaiting();
    if (!awaitEnd(grace)) {
      dispatcher.expire();
      awaitEnd(LAST_WORD);
    }
    close();
  }

  /** Stops at once, and cancels the calls in progress. */
  @Override
  public void close() {
    for (Runnable closer = closers.poll(); closer != null; closer = closers.poll()) {
      closer.run();
    }
  }

  /** What every port has. No handler blocks, so calls start on the event loop, without a hop. */
  private NettyServerBuilder transport(InetSocketAddress address) {
    return NettyServerBuilder.forAddress(address)
        .directExecutor()
        .addStreamTracerFactory(RequestByteCounter.COUNTING)
        .addStreamTracerFactory(StreamReset.ENABLING)
        // The count of each upload enforces the size, and a compressed one would escape it.
        .maxInboundMessageSize(Integer.MAX_VALUE)
        .decompressorRegistry(DecompressorRegistry.emptyInstance().with(Codec.Identity.NONE, false))
        .maxConcurrentCallsPerConnection(CALLS_PER_CONNECTION)
        .keepAliveTime(10, SECONDS)
        .keepAliveTimeout(20, SECONDS)
        .permitKeepAliveTime(5, SECONDS)
        .permitKeepAliveWithoutCalls(true)
        .addService(small(health));
  }

  @SuppressWarnings("deprecation") // Many tools still ask only for the alpha version.
  private static void addReflection(NettyServerBuilder builder) {
    builder
        .addService(small(ProtoReflectionServiceV1.newInstance()))
        .addService(small(io.grpc.protobuf.services.ProtoReflectionService.newInstance()));
  }

  /** An old connection takes no new calls. It is cut only when none of its own can be running. */
  private static void ageConnections(NettyServerBuilder builder, ServerSettings settings) {
    builder.maxConnectionAge(settings.connectionAge().toNanos(), NANOSECONDS);
    builder.maxConnectionAgeGrace(settings.capacity().longestCall().toSeconds(), SECONDS);
  }

  private static ServerServiceDefinition small(BindableService service) {
    return ServerInterceptors.intercept(service, RequestByteCounter.atMost(SMALL_REQUEST_BYTES));
  }

  private Server listen(InetSocketAddress address, NettyServerBuilder builder) {
    try {
      Server started = builder.build().start();
      closers.push(started::shutdownNow);
      return started;
    } catch (IOException e) {
      throw cannotListen(address, e);
    }
  }

  private void serveMetrics(InetSocketAddress address, Metrics metrics) {
    try {
      MetricsEndpoint endpoint = new MetricsEndpoint(address, metrics);
      closers.push(endpoint::close);
      metricsPort = OptionalInt.of(endpoint.port());
    } catch (IOException e) {
      throw cannotListen(address, e);
    }
  }

  private UncheckedIOException cannotListen(InetSocketAddress address, IOException failure) {
    close();
    Throwable cause = failure.getCause() == null ? failure : failure.getCause();
    return new UncheckedIOException(
        "cannot listen on "
            + address.getHostString()
            + ":"
            + address.getPort()
            + ": "
            + cause.getMessage(),
        failure);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The tasks end with their thread.
  private void repeat(Runnable... tasks) {
    ScheduledExecutorService clock =
        Executors.newSingleThreadScheduledExecutor(work -> new Thread(work, "saltus-maintenance"));
    closers.push(clock::shutdownNow);
    for (Runnable task : tasks) {
      clock.scheduleWithFixedDelay(
          surviving(task), MAINTENANCE_MILLIS, MAINTENANCE_MILLIS, MILLISECONDS);
    }
  }

  /** Only a restart frees a worker that ignores its cancellation, so liveness asks for one. */
  private void checkWorkers() {
    Optional<Thread> stuck = dispatcher.stuckWorker(STUCK);
    if (health.setAlive(stuck.isEmpty()) && stuck.isPresent()) {
      Throwable where = new IllegalStateException();
      where.setStackTrace(stuck.get().getStackTrace());
      log().error("a worker does not stop", where);
    }
  }

  /** Not a constant, since an embedded server starts sooner without a logger. */
  private static Logger log() {
    return LoggerFactory.getLogger(SaltusServer.class);
  }

  /** A scheduler drops a task that throws, and certificates would then expire unnoticed. */
  private static Runnable surviving(Runnable task) {
    return () -> {
      try {
        task.run();
      } catch (RuntimeException | OutOfMemoryError e) {
        log().error("a maintenance task failed", e);
      }
    };
  }

  private boolean awaitEnd(Duration longest) {
    try {
      return server.awaitTermination(longest.toNanos(), NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }
}
