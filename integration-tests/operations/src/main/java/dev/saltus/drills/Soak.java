package dev.saltus.drills;

import dev.saltus.sdk.SaltusClient;
import java.util.SplittableRandom;

/** A hundred control loops, while long solves keep the solving lane full. */
final class Soak implements Drill {
  private static final int LOOPS = 100;
  private static final int SOLVERS = 3;

  /** What the steps in progress hold at the moment of a measurement. */
  private static final double SLACK_MEGABYTES = 8;

  @Override
  public void run(Plan plan, Report report) throws InterruptedException {
    int rounds = plan.size(5, 2);
    int secondsARound = plan.size(120, 6);
    try (ServerProcess server =
            ServerProcess.serve(
                    0, "-Xmx1g -XX:+UseG1GC -XX:MaxGCPauseMillis=20", plan.warmUp(), "--workers=2")
                .awaitReady();
        SaltusClient client = SaltusClient.connect(server.address())) {
      Clock clock = new Clock();
      ControlLoops loops = new ControlLoops(client, LOOPS, plan.seed());
      Tally solves = new Tally();
      Footprint first = null;
      for (int round = 1; round <= rounds; round++) {
        solveUntil(clock, round * secondsARound, client, plan, solves);
        // Between rounds no solve holds memory, so what is left is what the server keeps.
        Footprint now = Footprint.of(server);
        first = first == null ? now : first;
        report.require(
            now.isFlatSince(first, SLACK_MEGABYTES), "after %.0f s: %s", clock.seconds(), now);
      }
      Tally steps = loops.stop();

      report.require(
          steps.isFlawless(), "steps, %.0f a second: %s", steps.count() / clock.seconds(), steps);
      report.require(solves.isFlawless(), "long solves: %s", solves);
      report.requireClean(server);
    }
  }

  private static void solveUntil(
      Clock clock, int seconds, SaltusClient client, Plan plan, Tally solves)
      throws InterruptedException {
    Crowd solvers =
        new Crowd(
            SOLVERS,
            solves,
            (number, goOn) -> {
              SplittableRandom random = new SplittableRandom(plan.seed() + seconds + number);
              while (goOn.getAsBoolean()) {
                Regulator regulator = Regulator.random(random, plan.size(20_000, 2_000));
                solves.time(() -> regulator.check(client.run(regulator.problem())));
              }
            });
    clock.sleepUntil(seconds);
    solvers.stop();
  }
}
