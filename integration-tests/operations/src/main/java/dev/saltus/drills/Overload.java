package dev.saltus.drills;

import dev.saltus.sdk.RunOptions;
import dev.saltus.sdk.SaltusClient;
import dev.saltus.sdk.ServerBusyException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;

/**
 * Ten times the solves that a server can take, from clients that do not back off, and then calm.
 */
final class Overload implements Drill {
  private static final int INTERVALS = 500;
  private static final int WORKERS = 2;
  private static final int QUEUE = 8;
  private static final int FACTOR = 10;

  @Override
  public void run(Plan plan, Report report) throws InterruptedException {
    try (ServerProcess server =
            ServerProcess.serve(
                    0,
                    "-Xmx512m -XX:+UseG1GC",
                    plan.warmUp(),
                    "--workers=" + WORKERS,
                    "--queue=" + QUEUE)
                .awaitReady();
        SaltusClient patient = SaltusClient.connect(server.address());
        SaltusClient impatient =
            SaltusClient.builder(server.address()).waitWhenBusy(Duration.ZERO).build()) {
      int seconds = plan.size(10, 2);
      saturate(patient, plan, seconds, new Tally());
      Tally before = new Tally();
      double capacity = saturate(patient, plan, seconds, before);
      report.require(before.isFlawless(), "before: %.1f solves a second; %s", capacity, before);

      flood(impatient, plan, FACTOR * capacity, report);

      Tally after = new Tally();
      double recovered = saturate(impatient, plan, seconds, after);
      report.require(
          after.isFlawless() && (plan.brief() || recovered > 0.7 * capacity),
          "after: %.1f solves a second; %s",
          recovered,
          after);

      burst(patient, plan, report);
      report.requireClean(server);
    }
  }

  /** Keeps every worker busy, and returns the solves a second. */
  private static double saturate(SaltusClient client, Plan plan, int seconds, Tally tally)
      throws InterruptedException {
    Clock clock = new Clock();
    Crowd crowd =
        new Crowd(
            2 * WORKERS,
            tally,
            (number, goOn) -> {
              SplittableRandom random = new SplittableRandom(plan.seed() + number);
              while (goOn.getAsBoolean()) {
                tally.time(() -> solve(client, Regulator.random(random, INTERVALS)));
              }
            });
    clock.sleepUntil(seconds);
    crowd.stop();
    return tally.count() / clock.seconds();
  }

  /** Starts solves on a fixed schedule, whatever becomes of the earlier ones. */
  private static void flood(SaltusClient client, Plan plan, double perSecond, Report report) {
    Tally answered = new Tally();
    Tally refused = new Tally();
    SplittableRandom random = new SplittableRandom(plan.seed());
    List<CompletableFuture<?>> calls = new ArrayList<>();
    Clock schedule = new Clock();
    for (int i = 0; i < Math.max(100, perSecond * plan.size(30, 3)); i++) {
      schedule.sleepUntil(i / perSecond);
      Regulator regulator = Regulator.random(random, INTERVALS);
      Clock clock = new Clock();
      calls.add(
          client
              .start(regulator.problem(), RunOptions.defaults())
              .thenAccept(regulator::check)
              .handle(
                  (nothing, failure) -> {
                    if (failure == null) {
                      answered.add(clock.millis());
                    } else if (failure.getCause() instanceof ServerBusyException) {
                      refused.add(clock.millis());
                    } else {
                      answered.fail(failure);
                    }
                    return null;
                  }));
    }
    double offered = calls.size() / schedule.seconds();
    calls.forEach(CompletableFuture::join);
    report.require(
        plan.brief() || offered > 0.95 * perSecond, "offered %.0f solves a second", offered);
    report.require(answered.isFlawless(), "answered: %s", answered);
    report.require(refused.isFlawless(), "refused as overloaded: %s", refused);
  }

  /**
   * Far more calls at once than there are places. The SDK backs off until each has had its turn.
   */
  private static void burst(SaltusClient client, Plan plan, Report report)
      throws InterruptedException {
    Tally tally = new Tally();
    int size = plan.size(FACTOR, 3) * (WORKERS + QUEUE);
    new Crowd(
            size,
            tally,
            (number, goOn) ->
                tally.time(
                    () ->
                        solve(
                            client,
                            Regulator.random(
                                new SplittableRandom(plan.seed() + number), INTERVALS))))
        .join();
    report.require(tally.isFlawless(), "a burst through the SDK's back-off: %s", tally);
  }

  private static void solve(SaltusClient client, Regulator regulator) {
    regulator.check(client.run(regulator.problem()));
  }
}
