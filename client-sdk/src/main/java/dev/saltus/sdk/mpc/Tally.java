package dev.saltus.sdk.mpc;

import dev.saltus.v1.LoopReport;
import dev.saltus.v1.StepResponse;
import java.util.Arrays;

/** A loop's counters and latencies, in bounded memory. Any thread may read them. */
final class Tally {
  private static final int LATENCIES_KEPT = 10_000;
  private static final int MISSES_KEPT = 100;

  private final LoopReport.Builder counts = LoopReport.newBuilder();
  private final double[] latencies = new double[LATENCIES_KEPT];
  private long steps;

  synchronized void add(Step step) {
    double seconds = Loops.seconds(step.latency());
    latencies[(int) (steps++ % LATENCIES_KEPT)] = seconds;
    counts
        .setSamples(counts.getSamples() + 1)
        .setMaxLatency(Math.max(counts.getMaxLatency(), seconds))
        .setConverged(counts.getConverged() + has(step, StepResponse.Status.STATUS_CONVERGED))
        .setRecovering(counts.getRecovering() + has(step, StepResponse.Status.STATUS_RECOVERING))
        .setLeastViolation(
            counts.getLeastViolation() + has(step, StepResponse.Status.STATUS_LEAST_VIOLATION))
        .setColdStarts(counts.getColdStarts() + (step.coldStart().isPresent() ? 1 : 0));
    if (step.source() == Step.Source.LAST_PLAN) {
      counts.setFromLastPlan(counts.getFromLastPlan() + 1);
    } else if (step.source() == Step.Source.SAFE_INPUTS) {
      counts.setFromSafeInputs(counts.getFromSafeInputs() + 1);
    }
    if (step.isFallback() && counts.getMissedCount() < MISSES_KEPT) {
      counts.addMissedBuilder().setTime(step.time()).setDetail(step.failure().orElseThrow());
    }
  }

  private static int has(Step step, StepResponse.Status status) {
    return step.status() == status ? 1 : 0;
  }

  synchronized void addSkipped(long samples) {
    counts.setSkipped(counts.getSkipped() + samples);
  }

  LoopReport report() {
    LoopReport.Builder report;
    double[] sorted;
    synchronized (this) {
      report = counts.build().toBuilder();
      sorted = Arrays.copyOf(latencies, (int) Math.min(steps, LATENCIES_KEPT));
    }
    Arrays.sort(sorted);
    return report
        .setMedianLatency(quantile(sorted, 0.5))
        .setP99Latency(quantile(sorted, 0.99))
        .build();
  }

  private static double quantile(double[] sorted, double share) {
    return sorted.length == 0 ? 0 : sorted[(int) Math.ceil(share * sorted.length) - 1];
  }
}
