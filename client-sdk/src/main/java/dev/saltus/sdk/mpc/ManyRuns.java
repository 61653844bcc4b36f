package dev.saltus.sdk.mpc;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.saltus.v1.OptimalControl;
import dev.saltus.v1.Result;
import dev.saltus.v1.Study;
import dev.saltus.v1.Termination;
import dev.saltus.v1.Violation;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** A closed loop that runs many times, each with its own seed, on all replicas at once. */
final class ManyRuns {
  /** A run waits for its client as well as its server, so a second one keeps a replica busy. */
  private static final int RUNS_A_REPLICA = 2;

  private static final int MOST_AT_ONCE = 64;

  /** A scaled violation of a limit of 0 is at most 1, so amounts tell those apart. */
  private static final Comparator<Result> SEVERITY =
      Comparator.comparing((Result result) -> !result.getTermination().getUsable())
          .thenComparingDouble(result -> greatest(result, Violation::getScaled))
          .thenComparingDouble(result -> greatest(result, Violation::getAmount));

  /** Runs the loop once. */
  interface Runner {
    Result run(int seed, Draw draw, BooleanSupplier stop);
  }

  private final OptimalControl task;
  private final Runner runner;
  private final BooleanSupplier stop;
  private final AtomicInteger next = new AtomicInteger();
  private final SortedMap<Integer, Study.Run> finished = new TreeMap<>();
  private volatile @Nullable RuntimeException failure;
  private Result shown = Result.getDefaultInstance();
  private int shownNumber = -1;
  private double seconds;

  ManyRuns(OptimalControl task, Runner runner, BooleanSupplier stop) {
    this.task = task;
    this.runner = runner;
    this.stop = stop;
  }

  /** The result of the worst run, with the report of all. It does not depend on their order. */
  Result run(int replicas) {
    int threads =
        Math.min(
            task.getLoop().getRuns(),
            Math.min(MOST_AT_ONCE, RUNS_A_REPLICA * Math.max(1, replicas)));
    List<Thread> helpers = new ArrayList<>();
    for (int i = 1; i < threads; i++) {
      Thread helper = new Thread(this::work, "saltus-run");
      helper.setDaemon(true);
      helper.start();
      helpers.add(helper);
    }
    work();
    helpers.forEach(Uninterruptibles::joinUninterruptibly);
    RuntimeException thrown = failure;
    if (thrown != null) {
      throw thrown;
    }
    return report();
  }

  private void work() {
    try {
      for (int number = next.getAndIncrement();
          number < task.getLoop().getRuns() && (number == 0 || !isStopped());
          number = next.getAndIncrement()) {
        int seed = task.getLoop().getPlant().getSeed() + number;
        Draw draw = new Draw(task, seed);
        Result result = runner.run(seed, draw, this::isStopped);
        take(number, seed, draw, result);
      }
    } catch (RuntimeException thrown) {
      failure = thrown;
    }
  }

  private synchronized boolean isStopped() {
    return failure != null || stop.getAsBoolean();
  }

  private synchronized void take(int number, int seed, Draw draw, Result result) {
    // A run that the user has cut short says nothing of its limits.
    if (isStopped() && !result.getTermination().getUsable() && number > 0) {
      return;
    }
    Study.Run.Builder run =
        Study.Run.newBuilder()
            .setSeed(seed)
            .putAllDrawn(draw.numbers)
            .setObjective(result.getObjective())
            .setUsable(result.getTermination().getUsable());
    result
        .getOptimization()
        .getViolationsList()
        .forEach(broken -> run.putViolations(broken.getConstraint(), broken.getAmount()));
    finished.put(number, run.build());
    seconds += result.getSeconds();
    int order = SEVERITY.compare(result, shown);
    if (shownNumber < 0 || order > 0 || (order == 0 && number < shownNumber)) {
      shown = result;
      shownNumber = number;
    }
  }

  private static double greatest(Result result, ToDoubleFunction<Violation> measure) {
    return result.getOptimization().getViolationsList().stream()
        .mapToDouble(measure)
        .max()
        .orElse(0);
  }

  private synchronized Result report() {
    Result.Builder result = shown.toBuilder().setSeconds(seconds);
    Study.Builder study =
        result
            .getLoopBuilder()
            .getStudyBuilder()
            .addAllRuns(finished.values())
            .setShown(finished.headMap(shownNumber).size());
    SortedMap<String, DoubleSummaryStatistics> broken = new TreeMap<>();
    finished
        .values()
        .forEach(
            run ->
                run.getViolationsMap()
                    .forEach(
                        (name, amount) ->
                            broken
                                .computeIfAbsent(name, key -> new DoubleSummaryStatistics())
                                .accept(amount)));
    int count = finished.size();
    broken.entrySet().stream()
        .sorted(Comparator.comparingLong(entry -> -entry.getValue().getCount()))
        .forEach(
            entry -> {
              DoubleSummaryStatistics amounts = entry.getValue();
              study
                  .addLimitsBuilder()
                  .setConstraint(entry.getKey())
                  .setShare((double) amounts.getCount() / count)
                  .setAmount(amounts.getMax());
              result.addWarnings(
                  "'%s' is broken in %d of %d runs."
                      .formatted(entry.getKey(), amounts.getCount(), count));
            });
    long failed = finished.values().stream().filter(run -> !run.getUsable()).count();
    String summary =
        failed == 0
            ? "All " + count + " runs had a usable answer at each sample."
            : failed + " of " + count + " runs failed.";
    Termination.Builder ending = result.getTerminationBuilder();
    if (count < task.getLoop().getRuns()) {
      ending.setReason(Termination.Reason.REASON_TIME_LIMIT).setUsable(false);
      summary = "Stopped by the user after " + count + " of " + task.getLoop().getRuns() + " runs.";
    }
    ending.setDetail(
        summary
            + " The result shows the one with seed "
            + Integer.toUnsignedString(study.getRuns(study.getShown()).getSeed())
            + ". "
            + ending.getDetail());
    return result.build();
  }
}
