package dev.saltus.drills;

import com.google.protobuf.Message;
import dev.saltus.v1.ValidateRequest;
import io.grpc.ManagedChannel;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;

/**
 * Cancels each extreme request at a few moments, on a server with one worker a lane, and times the
 * next call of that lane: it is answered only when the worker is free.
 */
final class Cancellation implements Drill {
  private static final int[] MOMENTS_MILLIS = {30, 200, 1_000};

  @Override
  public void run(Plan plan, Report report) {
    double allowedMillis = plan.size(100, 10_000);
    int moments = plan.size(MOMENTS_MILLIS.length, 1);
    SplittableRandom random = new SplittableRandom(plan.seed());
    Tally all = new Tally();
    try (ServerProcess server =
        ServerProcess.serve(
                0,
                "-Xms1g -Xmx1g -XX:+UseG1GC -XX:MaxGCPauseMillis=20",
                plan.warmUp(),
                "--workers=1",
                "--step-workers=1")
            .awaitReady()) {
      ManagedChannel channel = RawCall.connect(server);
      // Connecting, in a cold client, must not count against the first cancellation.
      RawCall.start(channel, ValidateRequest.getDefaultInstance()).ended().join();
      Extremes.named(plan.only())
          .forEach(
              (name, request) -> {
                Message problem = request.get().build();
                double longest = -1;
                for (int i = 0; i < moments; i++) {
                  RawCall call = RawCall.start(channel, problem);
                  long millis = (long) (MOMENTS_MILLIS[i] * random.nextDouble(1, 2));
                  if (call.ended()
                          .copy()
                          .completeOnTimeout(null, millis, TimeUnit.MILLISECONDS)
                          .join()
                      != null) {
                    break;
                  }
                  Clock clock = new Clock();
                  call.cancel();
                  var next = call.followUp().ended();
                  if (next.copy().completeOnTimeout(null, 1, TimeUnit.SECONDS).join() == null) {
                    report.note("still at %s", server.busyFrames());
                  }
                  next.orTimeout(60, TimeUnit.SECONDS).join();
                  all.add(clock.millis());
                  longest = Math.max(longest, clock.millis());
                }
                if (longest >= 0) {
                  report.require(
                      longest <= allowedMillis, "%s: free within %.0f ms", name, longest);
                }
              });
      channel.shutdownNow();
      report.require(all.isFlawless(), "cancellations: %s", all);
      report.requireClean(server);
    }
  }
}
