package dev.saltus.drills;

import java.util.Locale;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.LongAdder;
import org.HdrHistogram.ConcurrentHistogram;
import org.HdrHistogram.Histogram;

/** The times of calls that ended as they should, and a count of the others. Thread-safe. */
final class Tally {
  private final Histogram micros = new ConcurrentHistogram(3);
  private final LongAdder failures = new LongAdder();
  private final AtomicReference<String> firstFailure = new AtomicReference<>("");

  /** Runs and times a call, which throws if it fails or its answer is wrong. */
  void time(Runnable call) {
    Clock clock = new Clock();
    try {
      call.run();
      add(clock.millis());
    } catch (RuntimeException e) {
      fail(e);
    }
  }

  void add(double millis) {
    micros.recordValue((long) (millis * 1e3));
  }

  void fail(Throwable failure) {
    failures.increment();
    firstFailure.compareAndSet("", "; the first: " + failure);
  }

  long count() {
    return micros.getTotalCount();
  }

  boolean hasFailures() {
    return failures.sum() > 0;
  }

  boolean isFlawless() {
    return count() > 0 && !hasFailures();
  }

  double percentile(double percent) {
    return micros.getValueAtPercentile(percent) / 1e3;
  }

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "%d (median %.1f ms, 99%% %.1f ms, longest %.0f ms), %d failed or wrong%s",
        count(),
        percentile(50),
        percentile(99),
        percentile(100),
        failures.sum(),
        firstFailure.get());
  }
}
