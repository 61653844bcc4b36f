package dev.saltus.sdk.mpc;

import dev.saltus.sdk.SaltusException;
import dev.saltus.sdk.internal.LoopChannel;
import dev.saltus.v1.Mode;
import dev.saltus.v1.Result;
import dev.saltus.v1.Sample;
import dev.saltus.v1.StepRequest;
import dev.saltus.v1.StepResponse;
import java.time.Duration;

/**
 * Rehearses a loop along its own predictions, until both ends have compiled the code that a sample
 * runs. Nothing of it is kept.
 */
final class WarmUp {
  private static final int MOST_STEPS = 1_000;

  /** The seconds that the first solve may take. */
  static final double OPENING_LIMIT = 5;

  private WarmUp() {}

  static void run(
      LoopChannel channel,
      KeyedLine<StepRequest, StepResponse> line,
      StepResponse opening,
      Duration time) {
    StepRequest first = StepRequest.newBuilder().setTimeLimit(OPENING_LIMIT).build();
    channel.warmOthers(line.whole(first), Duration.ofSeconds(2 * (long) OPENING_LIMIT));
    long start = System.nanoTime();
    StepResponse last = opening;
    for (int step = 0; step < MOST_STEPS && leadsOn(opening); step++) {
      Duration left = time.minusNanos(System.nanoTime() - start);
      if (left.isNegative()) {
        return;
      }
      StepRequest.Builder next =
          StepRequest.newBuilder()
              .setSample(predicted(line.problem(), last.getResult()))
              .setWarmStart(last.getWarmStart())
              .setTimeLimit(Loops.seconds(time));
      try {
        last = line.call(next.build(), Loops.PATIENCE);
      } catch (SaltusException unfit) {
        // A prediction need not be a valid sample, and a cold controller is slower, not wrong.
        return;
      }
      channel.warmOthers(next.setKey(last.getKey()).build(), time);
      last = leadsOn(last) ? last : opening;
    }
  }

  private static boolean leadsOn(StepResponse answer) {
    return !answer.getWarmStart().isEmpty() && answer.getResult().hasTrajectory();
  }

  private static Sample predicted(StepRequest problem, Result plan) {
    Sample.Builder sample = Sample.newBuilder().setTime(plan.getTrajectory().getTimes(1));
    plan.getTrajectory().getSeriesList().forEach(s -> sample.putState(s.getName(), s.getValues(1)));
    plan.getControls()
        .getSeriesList()
        .forEach(s -> sample.putPrevious(s.getName(), s.getValues(0)));
    String first =
        problem.getModel().getModesList().stream().map(Mode::getName).findFirst().orElse("");
    String given = problem.getControl().getInitialMode();
    return sample.setMode(given.isEmpty() ? first : given).build();
  }
}
