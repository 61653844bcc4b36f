package dev.saltus.engine.run;

import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** Shares short, independent jobs between the calling thread and whichever others are idle. */
public final class Parallel {
  private Parallel() {}

  /**
   * Runs the jobs from 0 up to a count, and returns when all have ended. Where several throw, the
   * exception is that of the lowest number, so the outcome does not depend on the threads.
   */
  public static void run(int count, int threads, IntConsumer job) {
    int helpers = Math.min(count, threads) - 1;
    if (helpers < 1) {
      for (int i = 0; i < count; i++) {
        job.accept(i);
      }
      return;
    }
    AtomicInteger next = new AtomicInteger();
    Semaphore ended = new Semaphore(0);
    @Nullable Throwable[] thrown = new Throwable[count];
    Runnable worker =
        () -> {
          for (int i = next.getAndIncrement(); i < count; i = next.getAndIncrement()) {
            try {
              job.accept(i);
            } catch (RuntimeException | Error failure) {
              thrown[i] = failure;
            } finally {
              ended.release();
            }
          }
        };
    // A helper that starts late finds nothing left, so a busy pool never holds the caller up.
    for (int i = 0; i < helpers; i++) {
      ForkJoinPool.commonPool().execute(worker);
    }
    worker.run();
    ended.acquireUninterruptibly(count);
    for (Throwable failure : thrown) {
      if (failure instanceof Error error) {
        throw error;
      } else if (failure instanceof RuntimeException exception) {
        throw exception;
      }
    }
  }
}
