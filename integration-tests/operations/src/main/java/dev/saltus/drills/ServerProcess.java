package dev.saltus.drills;

import dev.saltus.cli.Saltus;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The command line in a JVM of its own, most often as a server, with its output in a file. */
public final class ServerProcess implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(3);

  private final String host;
  private final Process process;
  private final Path output;
  private final Thread reaper;

  /** Runs these arguments in this folder, with no settings but those given. */
  public ServerProcess(List<String> arguments, Map<String, String> environment, Path folder) {
    host =
        arguments.stream()
            .filter(flag -> flag.startsWith("--host=127."))
            .map(flag -> flag.substring("--host=".length()))
            .findFirst()
            .orElse("127.0.0.1");
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Saltus.class.getName()));
    command.addAll(arguments);
    ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
    builder.environment().clear();
    builder.environment().putAll(environment);
    try {
      output = Files.createTempFile("saltus-", ".log");
      process = builder.redirectErrorStream(true).redirectOutput(output.toFile()).start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    reaper = new Thread(process::destroyForcibly);
    Runtime.getRuntime().addShutdownHook(reaper);
  }

  /** Starts a server with metrics on loopback. Port 0 is any free one. */
  public static ServerProcess serve(int port, String javaOptions, String... flags) {
    List<String> arguments =
        new ArrayList<>(List.of("serve", "--port=" + port, "--metrics-port=0"));
    arguments.addAll(Arrays.asList(flags));
    return new ServerProcess(
        arguments, Map.of("JAVA_TOOL_OPTIONS", javaOptions), Path.of("").toAbsolutePath());
  }

  public ServerProcess awaitReady() {
    await("readiness", () -> metric("saltus_ready") == 1);
    return this;
  }

  public int port() {
    return logged("port");
  }

  public String address() {
    return host + ":" + port();
  }

  /** The sum of the series of this name that have all these labels, each as {@code key="value"}. */
  public double metric(String name, String... labels) {
    return series(name, labels).stream()
        .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
        .sum();
  }

  /** The lines of those series. */
  public List<String> series(String name, String... labels) {
    URI uri = URI.create("http://" + host + ":" + logged("metrics_port") + "/metrics");
    try (InputStream text = uri.toURL().openStream()) {
      return new String(text.readAllBytes(), StandardCharsets.UTF_8)
          .lines()
          .filter(line -> line.startsWith(name + " ") || line.startsWith(name + "{"))
          .filter(line -> Arrays.stream(labels).allMatch(line::contains))
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Has the server collect all its garbage, so that its meters show what it really keeps. */
  void collectGarbage() {
    jcmd("GC.run");
  }

  /** Where in the engine the busy workers are, innermost first. */
  String busyFrames() {
    return jcmd("Thread.print")
        .lines()
        .map(String::strip)
        .filter(line -> line.matches("at dev\\.saltus\\.(engine|service\\.(task|message)).*"))
        .map(line -> line.substring(line.indexOf('(')))
        .limit(10)
        .collect(Collectors.joining(" "));
  }

  private String jcmd(String command) {
    String tool = Path.of(System.getProperty("java.home"), "bin", "jcmd").toString();
    try {
      Process jcmd =
          new ProcessBuilder(tool, Long.toString(process.pid()), command)
              .redirectErrorStream(true)
              .start();
      String said = new String(jcmd.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      if (jcmd.onExit().join().exitValue() != 0) {
        throw new IllegalStateException("jcmd failed: " + said);
      }
      return said;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The most memory that the whole process has taken, where the system says. */
  OptionalDouble peakMegabytes() {
    try (Stream<String> lines =
        Files.lines(Path.of("/proc", Long.toString(process.pid()), "status"))) {
      return lines
          .filter(line -> line.startsWith("VmHWM:"))
          .mapToDouble(line -> Long.parseLong(line.replaceAll("\\D", "")) / 1024.0)
          .findFirst();
    } catch (IOException e) {
      return OptionalDouble.empty();
    }
  }

  public String log() {
    try {
      return new String(Files.readAllBytes(output), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Waits a while for the server to hold no worker and no memory, and says whether it came to. */
  boolean becomesIdle() {
    for (Clock clock = new Clock(); clock.seconds() < 20; Clock.sleep(Duration.ofMillis(50))) {
      if (metric("saltus_workers_busy") + metric("saltus_reserved_bytes") == 0) {
        return true;
      }
    }
    return false;
  }

  /** Sends SIGTERM. */
  void signal() {
    process.destroy();
  }

  /** Sends SIGTERM, and returns the exit status. */
  public int terminate() {
    signal();
    return awaitExit();
  }

  public int awaitExit() {
    await("the exit", () -> !process.isAlive());
    return process.exitValue();
  }

  /** Waits for the condition. Fails, with the log, if the process ends or takes minutes. */
  public void await(String what, BooleanSupplier condition) {
    long end = System.nanoTime() + PATIENCE.toNanos();
    while (!condition.getAsBoolean()) {
      if ((!process.isAlive() && !condition.getAsBoolean()) || System.nanoTime() - end > 0) {
        throw new IllegalStateException("waited in vain for " + what + ":\n" + log());
      }
      Clock.sleep(Duration.ofMillis(50));
    }
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
    Runtime.getRuntime().removeShutdownHook(reaper);
    try {
      Files.deleteIfExists(output);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private int logged(String port) {
    Pattern field = Pattern.compile("listening.*?[\" ]" + port + "\"?[:=](\\d+).*\n");
    await("the server's " + port, () -> field.matcher(log()).find());
    return field
        .matcher(log())
        .results()
        .mapToInt(found -> Integer.parseInt(found.group(1)))
        .findFirst()
        .orElseThrow();
  }
}
