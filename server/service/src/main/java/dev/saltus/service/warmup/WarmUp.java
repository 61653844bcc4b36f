package dev.saltus.service.warmup;

import dev.saltus.service.dispatch.Capacity;
import dev.saltus.service.dispatch.Dispatcher;
import dev.saltus.service.dispatch.RequestByteCounter;
import dev.saltus.service.dispatch.Rpc;
import dev.saltus.service.dispatch.StreamReset;
import dev.saltus.service.telemetry.CallRecorder;
import io.grpc.Channel;
import io.grpc.ManagedChannel;
import io.grpc.Server;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.netty.shaded.io.netty.channel.ChannelOption;
import io.grpc.netty.shaded.io.netty.channel.DefaultEventLoopGroup;
import io.grpc.netty.shaded.io.netty.channel.EventLoopGroup;
import io.grpc.netty.shaded.io.netty.channel.local.LocalAddress;
import io.grpc.netty.shaded.io.netty.channel.local.LocalChannel;
import io.grpc.netty.shaded.io.netty.channel.local.LocalServerChannel;
import java.io.IOException;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * Repeats small calls of every kind until the JIT compiler has little left to do. They go through
 * gRPC to a second server that has no socket, so they need no credentials and leave no trace in the
 * real server's metrics.
 */
public final class WarmUp implements AutoCloseable {
  private static final long WINDOW_MILLIS = 1_000;
  private static final long PAUSE_MILLIS = 100;

  /** The compiler is quiet when it works for less than this share of a window. */
  private static final double QUIET_SHARE = 0.2;

  /** One quiet window can be a long compilation that has not been counted yet. */
  private static final int QUIET_WINDOWS = 2;

  private final EventLoopGroup eventLoop = new DefaultEventLoopGroup(1);
  private final Dispatcher dispatcher =
      new Dispatcher(Capacity.unhurried(), (workload, nanos) -> {});
  private final Server server;
  private final ManagedChannel channel;

  public WarmUp() throws IOException {
    LocalAddress address = new LocalAddress(UUID.randomUUID().toString());
    server =
        NettyServerBuilder.forAddress(address)
            .channelType(LocalServerChannel.class)
            .bossEventLoopGroup(eventLoop)
            .workerEventLoopGroup(eventLoop)
            // gRPC asks for this option, and Netty would warn that a local channel has none.
            .withChildOption(ChannelOption.SO_KEEPALIVE, null)
            .directExecutor()
            .addStreamTracerFactory(RequestByteCounter.COUNTING)
            .addStreamTracerFactory(StreamReset.ENABLING)
            .addService(dispatcher.service(Rpc.all()))
            .intercept(new CallRecorder(call -> {}))
            .build()
            .start();
    channel =
        NettyChannelBuilder.forAddress(address)
            .channelType(LocalChannel.class, LocalAddress.class)
            .eventLoopGroup(eventLoop)
            .withOption(ChannelOption.SO_KEEPALIVE, null)
            .overrideAuthority("warm-up")
            .usePlaintext()
            .build();
  }

  /**
   * Warms up, and says whether the compiler went quiet in time.
   *
   * @param mustYield whether real work wants the processor now
   */
  public boolean run(Duration longest, BooleanSupplier mustYield) throws InterruptedException {
    List<Consumer<Channel>> calls = WarmUpCalls.all();
    long end = System.nanoTime() + longest.toNanos();
    int quietWindows = 0;
    Window window = new Window();
    for (int done = 0; quietWindows < QUIET_WINDOWS; ) {
      if (System.nanoTime() - end >= 0) {
        return false;
      }
      if (mustYield.getAsBoolean()) {
        Thread.sleep(PAUSE_MILLIS);
        window = new Window();
        continue;
      }
      calls.get(done++ % calls.size()).accept(channel);
      if (done % calls.size() == 0 && window.millis() >= WINDOW_MILLIS) {
        quietWindows = window.isQuiet() ? quietWindows + 1 : 0;
        window = new Window();
      }
    }
    return true;
  }

  Channel channel() {
    return channel;
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // Nothing waits for the event loop's end.
  public void close() {
    channel.shutdownNow();
    server.shutdownNow();
    dispatcher.close();
    eventLoop.shutdownGracefully(1, 5, TimeUnit.SECONDS);
  }

  /** A stretch of time, and how much of it the compiler has used. */
  private static final class Window {
    private final long start = System.nanoTime();
    private final long compiledBefore = compilerMillis();

    long millis() {
      return (System.nanoTime() - start) / 1_000_000;
    }

    boolean isQuiet() {
      return compilerMillis() - compiledBefore < QUIET_SHARE * millis();
    }

    private static long compilerMillis() {
      CompilationMXBean compiler = ManagementFactory.getCompilationMXBean();
      return compiler != null && compiler.isCompilationTimeMonitoringSupported()
          ? compiler.getTotalCompilationTime()
          : 0;
    }
  }
}
