package dev.saltus.drills;

import dev.saltus.sdk.SaltusClient;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** Three replicas are stopped and started again, one by one, under control loops. */
final class RollingRestart implements Drill {
  private static final int REPLICAS = 3;

  @Override
  public void run(Plan plan, Report report) throws InterruptedException {
    List<ServerProcess> replicas = new ArrayList<>();
    try {
      for (int i = 0; i < REPLICAS; i++) {
        replicas.add(start(0, plan));
      }
      String[] addresses = replicas.stream().map(ServerProcess::address).toArray(String[]::new);
      try (SaltusClient client = SaltusClient.connect(addresses)) {
        int count = plan.size(30, 12);
        ControlLoops loops = new ControlLoops(client, count, plan.seed());
        List<ServerProcess> originals = new ArrayList<>(replicas);
        for (int i = 0; i < REPLICAS; i++) {
          long before = loops.steps();
          originals.get(0).await("the loops to run on", () -> loops.steps() > before + 5L * count);
          // A loop stays with its replica, so some may have none. The busiest goes first.
          ServerProcess old =
              Collections.max(originals, Comparator.comparingDouble(RollingRestart::served));
          originals.remove(old);
          double served = served(old);
          int port = old.port();
          Clock clock = new Clock();
          int status = old.terminate();
          report.require(
              status == 0,
              "replica %d served %.0f steps, and stopped in %.1f s with status %d",
              i + 1,
              served,
              clock.seconds(),
              status);
          replicas.set(replicas.indexOf(old), start(port, plan));
          old.close();
        }
        Tally steps = loops.stop();
        report.require(steps.isFlawless(), "steps of %d loops: %s", count, steps);
      }
      replicas.forEach(report::requireClean);
    } finally {
      replicas.forEach(ServerProcess::close);
    }
  }

  private static double served(ServerProcess replica) {
    return replica.metric("saltus_calls_total", "method=\"Step\"", "outcome=\"ok\"");
  }

  private static ServerProcess start(int port, Plan plan) {
    return ServerProcess.serve(
            port, "-Xmx256m -XX:+UseG1GC", "--warm-up-time=" + plan.size(10, 0) + "s")
        .awaitReady();
  }
}
