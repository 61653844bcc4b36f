package dev.saltus.service.dispatch;

import dev.saltus.engine.run.Budget;
import java.time.Duration;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Stops one call's work, by degrees: its budget runs out, then it is cancelled, and last it is
 * reported as stuck, since Java cannot safely kill a thread.
 */
final class CallCanceller {
  /** How long work may take to wrap up after its time, as a share of that time and at least. */
  private static final double GRACE_SHARE = 0.1;

  private static final double LEAST_GRACE_NANOS = 2e9;

  private final Budget wanted = Budget.unlimited();
  private final long allowedNanos;
  private @Nullable Thread worker;
  private long started;
  private long cancelledAt;
  private boolean cancelled;
  private volatile boolean overran;
  private volatile boolean hurried;

  CallCanceller(Duration callTime) {
    allowedNanos = callTime.toNanos();
  }

  /** Runs the work on this thread, which is interrupted only while it does. */
  <R> R run(Function<Budget, R> work) {
    synchronized (this) {
      worker = Thread.currentThread();
      started = System.nanoTime();
    }
    try {
      return work.apply(wanted.limitedTo(allowedNanos / 1e9));
    } finally {
      synchronized (this) {
        worker = null;
      }
      Thread.interrupted();
    }
  }

  /** Asks for the best point so far. */
  void expire() {
    hurried = true;
    wanted.expire();
  }

  /** Gives up the answer. The compiler sees no budget, so the worker is interrupted as well. */
  synchronized void cancel() {
    if (!cancelled) {
      cancelled = true;
      cancelledAt = System.nanoTime();
      wanted.cancel();
      if (worker != null) {
        worker.interrupt();
      }
    }
  }

  /** Cancels work that has not answered some time after its budget ran out. */
  synchronized void checkTime() {
    double grace = Math.max(LEAST_GRACE_NANOS, GRACE_SHARE * allowedNanos);
    if (worker != null && System.nanoTime() - started > allowedNanos + grace) {
      overran = true;
      cancel();
    }
  }

  /** The worker, if it is still at work this long after it was cancelled. */
  synchronized @Nullable Thread stuckFor(Duration time) {
    return cancelled && System.nanoTime() - cancelledAt > time.toNanos() ? worker : null;
  }

  boolean overran() {
    return overran;
  }

  boolean wasExpired() {
    return hurried;
  }
}
