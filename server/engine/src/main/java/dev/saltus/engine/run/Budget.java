package dev.saltus.engine.run;

import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/**
 * How long work may go on. Every loop that can run for more than a millisecond asks {@link
 * #isSpent}. Safe to share between threads.
 */
public final class Budget {
  private static final long UNLIMITED = Long.MAX_VALUE;

  private final @Nullable Budget parent;
  private final long start = System.nanoTime();
  private final long nanos;
  private final Trace trace;
  private volatile boolean cancelled;
  private volatile boolean expired;

  private Budget(@Nullable Budget parent, long nanos, Trace trace) {
    this.parent = parent;
    this.trace = trace;
    this.nanos = nanos;
  }

  public static Budget unlimited() {
    return new Budget(null, UNLIMITED, new Trace());
  }

  /** A budget that ends with this one, and whose work is recorded in another trace. */
  public Budget tracedBy(Trace other) {
    return new Budget(this, UNLIMITED, other);
  }

  /** The record of how this budget was spent, which those made from it share. */
  public Trace trace() {
    return trace;
  }

  /** A budget that ends with this one, or this many seconds from now if that is sooner. */
  public Budget limitedTo(double seconds) {
    return new Budget(this, (long) (seconds * 1e9), trace);
  }

  /**
   * The check for work that has no budget, because what it builds can outlive its call.
   *
   * @throws CancellationException if the thread has been interrupted
   */
  public static void stopIfInterrupted() {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException();
    }
  }

  /** Nobody wants the answer any more. */
  public void cancel() {
    cancelled = true;
  }

  /** The answer is wanted now, however good it is. */
  public void expire() {
    expired = true;
  }

  /**
   * Whether to stop and return the best point so far.
   *
   * @throws CancellationException if nobody wants it
   */
  public boolean isSpent() {
    if (cancelled) {
      throw new CancellationException();
    }
    return (parent != null && parent.isSpent())
        || expired
        || (nanos != UNLIMITED && System.nanoTime() - start >= nanos);
  }

  /**
   * The check for work that has no partial answer to give.
   *
   * @throws NumericalFailure if the time has run out
   * @throws CancellationException if nobody wants the answer, or the thread has been interrupted
   */
  public void checkpoint() {
    stopIfInterrupted();
    if (isSpent()) {
      throw new NumericalFailure(Termination.Reason.TIME_LIMIT, "The time ran out.");
    }
  }
}
