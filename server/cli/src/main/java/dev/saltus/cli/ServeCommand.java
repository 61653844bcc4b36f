package dev.saltus.cli;

import dev.saltus.cli.serve.Amounts;
import dev.saltus.cli.serve.CapacityFlags;
import dev.saltus.cli.serve.Environment;
import dev.saltus.cli.serve.Logging;
import dev.saltus.cli.serve.SecurityFlags;
import dev.saltus.service.SaltusServer;
import dev.saltus.service.ServerSettings;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.spi.LoggingEventBuilder;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Runs a server until the process is told to stop, and then drains it. */
@Command(
    name = "serve",
    description = "Starts a server.",
    footer =
        "%nEach flag can be an environment variable: --max-states is SALTUS_MAX_STATES. Times are like 500ms, 30s, 10m or 2h; sizes are like 64MB.",
    sortOptions = false,
    abbreviateSynopsis = true,
    usageHelpWidth = 100,
    defaultValueProvider = Environment.class)
public final class ServeCommand implements Callable<Integer> {
  @Option(
      names = "--host",
      paramLabel = "ADDRESS",
      description = "The address to listen on (default: loopback).")
  InetAddress host = InetAddress.getLoopbackAddress();

  @Option(
      names = "--port",
      paramLabel = "PORT",
      converter = Amounts.Port.class,
      description = "The gRPC port; 0 takes a free one (default: 50051).")
  int port = 50051;

  @Option(
      names = "--metrics-port",
      paramLabel = "PORT",
      converter = Amounts.Port.class,
      description = "Serves /metrics for Prometheus.")
  @Nullable Integer metricsPort;

  @Option(
      names = "--health-port",
      paramLabel = "PORT",
      converter = Amounts.Port.class,
      description = "Serves gRPC health alone, without TLS, for probes.")
  @Nullable Integer healthPort;

  @Mixin SecurityFlags security = new SecurityFlags();

  @Mixin CapacityFlags capacity = new CapacityFlags();

  @Option(
      names = "--warm-up-time",
      paramLabel = "TIME",
      converter = Amounts.Time.class,
      description = "The longest warm-up before the server is ready; 0 skips it (default: 30s).")
  Duration warmUpTime = Duration.ofSeconds(30);

  @Option(
      names = "--max-connection-age",
      paramLabel = "TIME",
      converter = Amounts.PositiveTime.class,
      description = "When a client is asked to connect again (default: 5m).")
  Duration connectionAge = Duration.ofMinutes(5);

  @Option(
      names = "--drain-delay",
      paramLabel = "TIME",
      converter = Amounts.Time.class,
      description = "After SIGTERM, how long to go on taking calls while not ready (default: 0).")
  Duration drainDelay = Duration.ZERO;

  @Option(
      names = "--drain-time",
      paramLabel = "TIME",
      converter = Amounts.Time.class,
      description = "Then, how long calls may run before they must answer (default: 10s).")
  Duration drainTime = Duration.ofSeconds(10);

  @Option(
      names = "--log-level",
      paramLabel = "LEVEL",
      description = "debug, info, warn or error (default: info).")
  Logging.Detail logLevel = Logging.Detail.INFO;

  @Option(
      names = "--log-format",
      paramLabel = "FORMAT",
      description = "json or text (default: json).")
  Logging.Format logFormat = Logging.Format.JSON;

  /** The settings that the flags give, or an {@link IllegalArgumentException} that says why not. */
  public ServerSettings settings() {
    return new ServerSettings(
        host,
        port,
        healthPort,
        metricsPort,
        connectionAge,
        security.security(),
        capacity.capacity());
  }

  @Override
  public Integer call() throws InterruptedException {
    Logging.startForServer(logLevel, logFormat);
    SaltusServer server;
    try {
      server = SaltusServer.start(settings());
    } catch (IllegalArgumentException | UncheckedIOException e) {
      System.err.println("saltus serve: " + e.getMessage());
      return ExitCode.USAGE;
    }
    Runtime.getRuntime().addShutdownHook(new Thread(() -> drainAndExit(server), "saltus-drain"));
    if (Boolean.getBoolean("saltus.endsWithInput")) {
      new Thread(ServeCommand::exitWhenInputEnds, "saltus-parent").start();
    }
    logPorts(server);
    server.warmUp(warmUpTime);
    new CountDownLatch(1).await(); // The shutdown hook ends the process.
    return ExitCode.OK;
  }

  /** For a server that a program starts for itself: the pipe closes however that program ends. */
  private static void exitWhenInputEnds() {
    try {
      System.in.transferTo(OutputStream.nullOutputStream());
    } catch (IOException e) {
      log().warn("standard input failed", e);
    }
    CtrlC.exit(ExitCode.OK);
  }

  private void logPorts(SaltusServer server) {
    LoggingEventBuilder line =
        log()
            .atInfo()
            .addKeyValue("host", host.getHostAddress())
            .addKeyValue("port", server.port());
    if (server.healthPort().isPresent()) {
      line = line.addKeyValue("health_port", server.healthPort().getAsInt());
    }
    if (server.metricsPort().isPresent()) {
      line = line.addKeyValue("metrics_port", server.metricsPort().getAsInt());
    }
    line.log("listening");
  }

  private void drainAndExit(SaltusServer server) {
    log().info("draining");
    server.withdraw();
    try {
      Thread.sleep(drainDelay.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    server.drain(drainTime);
    log().info("stopped");
    Logging.flush();
    // Java would exit with 128 plus the signal, which supervisors count as a failure.
    Runtime.getRuntime().halt(ExitCode.OK);
  }

  /** Not a constant: every command loads this class, and most have no use for a logger. */
  private static Logger log() {
    return LoggerFactory.getLogger(ServeCommand.class);
  }
}
