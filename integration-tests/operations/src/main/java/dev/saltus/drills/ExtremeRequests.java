package dev.saltus.drills;

import com.google.protobuf.Message;
import dev.saltus.sdk.SaltusClient;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * Each extreme request is answered or refused with a reason, by a small server that stays sound.
 */
final class ExtremeRequests implements Drill {
  private static final int CLIENTS = 6;
  private static final Set<Status.Code> CLEAN =
      EnumSet.of(Status.Code.OK, Status.Code.INVALID_ARGUMENT, Status.Code.RESOURCE_EXHAUSTED);

  @Override
  public void run(Plan plan, Report report) throws InterruptedException {
    int callMillis = plan.size(3_000, 500);
    int patienceSeconds = plan.size(10, 120);
    try (ServerProcess server =
            ServerProcess.serve(
                    0,
                    "-Xmx256m -XX:MaxDirectMemorySize=128m -XX:+UseG1GC",
                    plan.warmUp(),
                    "--max-call-time=" + callMillis + "ms",
                    "--max-step-time=" + callMillis + "ms")
                .awaitReady();
        SaltusClient client = SaltusClient.connect(server.address())) {
      ManagedChannel channel = RawCall.connect(server);
      Map<String, Supplier<Message.Builder>> requests = Extremes.named(plan.only());
      requests.forEach(
          (name, request) -> {
            Message problem = request.get().build();
            Clock clock = new Clock();
            Status status = outcome(RawCall.start(channel, problem), patienceSeconds, server);
            report.require(
                isClean(status),
                "%s: %s in %.1f s %.300s",
                name,
                status.getCode(),
                clock.seconds(),
                said(status));
          });

      List<Supplier<Message.Builder>> shuffled = new ArrayList<>(requests.values());
      Collections.shuffle(shuffled, new Random(plan.seed()));
      Queue<Supplier<Message.Builder>> waiting = new ConcurrentLinkedQueue<>(shuffled);
      Tally together = new Tally();
      new Crowd(
              CLIENTS,
              together,
              (number, goOn) -> {
                for (var request = waiting.poll(); request != null; request = waiting.poll()) {
                  RawCall call = RawCall.start(channel, request.get().build());
                  together.time(
                      () -> {
                        Status status = outcome(call, CLIENTS * patienceSeconds, server);
                        if (!isClean(status)) {
                          throw status.asRuntimeException();
                        }
                      });
                }
              })
          .join();
      report.require(together.isFlawless(), "%d at a time: %s", CLIENTS, together);
      channel.shutdownNow();

      Regulator ordinary = Regulator.random(new SplittableRandom(plan.seed()), 5);
      Tally after = new Tally();
      after.time(() -> ordinary.check(client.run(ordinary.problem())));
      report.require(after.isFlawless(), "an ordinary solve afterwards: %s", after);
      report.requireClean(server);
    }
  }

  private static Status outcome(RawCall call, int patienceSeconds, ServerProcess server) {
    Status status =
        call.ended().copy().completeOnTimeout(null, patienceSeconds, TimeUnit.SECONDS).join();
    if (status == null) {
      status = Status.DEADLINE_EXCEEDED.withDescription("still at " + server.busyFrames());
      call.cancel();
    }
    return status;
  }

  /** A limit that was checked beforehand gives its numbers; an OutOfMemoryError has none. */
  private static boolean isClean(Status status) {
    return CLEAN.contains(status.getCode())
        && !said(status).contains("more memory than the server has");
  }

  private static String said(Status status) {
    return Objects.requireNonNullElse(status.getDescription(), "");
  }
}
