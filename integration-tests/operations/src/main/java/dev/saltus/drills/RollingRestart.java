package dev.saltus.drills;

import dev.saltus.sdk.SaltusClient;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * A rolling update as the chart makes it, under control loops. Each new replica has a new address
 * behind a cached name, and an old one gets SIGTERM as soon as its successor is ready.
 */
final class RollingRestart implements Drill {
  private static final int REPLICAS = 2;

  /** The default of both CoreDNS and the JVM. */
  private static final Duration DNS_CACHE = Duration.ofSeconds(30);

  @Override
  public void run(Plan plan, Report report) throws InterruptedException {
    int speedUp = plan.size(1, 3);
    String[] flags = {
      "--warm-up-time=" + plan.size(10, 0) + "s",
      "--drain-delay=" + chartsDrainDelay().dividedBy(speedUp).toMillis() + "ms"
    };
    List<ServerProcess> replicas = new ArrayList<>();
    try (CachedName name = new CachedName(DNS_CACHE.dividedBy(speedUp), addresses(0))) {
      while (replicas.size() < REPLICAS) {
        startNext(replicas, flags);
      }
      try (SaltusClient client =
          SaltusClient.connect("dns:///" + CachedName.HOST + ":" + replicas.get(0).port())) {
        int count = plan.size(30, 12);
        ControlLoops loops = new ControlLoops(client, count, plan.seed());
        awaitSamples(loops, count, replicas.get(0));
        for (int old = 0; old < REPLICAS; old++) {
          startNext(replicas, flags);
          name.changeTo(addresses(old + 1));
          replicas.get(old).signal();
        }
        for (ServerProcess old : replicas.subList(0, REPLICAS)) {
          int status = old.awaitExit();
          report.require(status == 0, "%s stopped with status %d", old.address(), status);
        }
        awaitSamples(loops, count, replicas.get(REPLICAS));
        Tally steps = loops.stop();
        report.require(steps.isFlawless(), "steps of %d loops: %s", count, steps);
      }
      replicas.subList(REPLICAS, replicas.size()).forEach(report::requireClean);
    } finally {
      replicas.forEach(ServerProcess::close);
    }
  }

  /** A loop that fails takes no more steps. */
  private static void awaitSamples(ControlLoops loops, int count, ServerProcess server) {
    long before = loops.steps();
    server.await(
        "the loops to run on", () -> loops.hasFailed() || loops.steps() > before + 5L * count);
  }

  private static void startNext(List<ServerProcess> replicas, String... common) {
    List<String> flags = new ArrayList<>(List.of(common));
    flags.add("--host=" + address(replicas.size()));
    int port = replicas.isEmpty() ? 0 : replicas.get(0).port();
    replicas.add(ServerProcess.serve(port, "-Xmx256m -XX:+UseG1GC", flags.toArray(String[]::new)));
    replicas.get(replicas.size() - 1).awaitReady();
  }

  private static List<String> addresses(int oldest) {
    return IntStream.range(oldest, oldest + REPLICAS).mapToObj(RollingRestart::address).toList();
  }

  private static String address(int replica) {
    return "127.0.0." + (replica + 2);
  }

  private static Duration chartsDrainDelay() {
    try {
      String values = Files.readString(Path.of(System.getProperty("saltus.chart"), "values.yaml"));
      return Pattern.compile("delaySeconds: (\\d+)")
          .matcher(values)
          .results()
          .map(found -> Duration.ofSeconds(Long.parseLong(found.group(1))))
          .findFirst()
          .orElseThrow();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
