package dev.saltus.service.dispatch;

import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The threads and the queue of one workload. A call takes its place before its request is read, so
 * that a refusal costs next to nothing.
 */
public final class WorkerPool {
  static final int DEEPEST_EXPRESSION = 2_000;

  /** Far more than the deepest expression needs. Only the pages that are touched cost memory. */
  private static final long STACK_BYTES = 16 << 20;

  private final Capacity.PoolSize size;
  private final Semaphore places;
  private final ThreadPoolExecutor threads;

  WorkerPool(Workload workload, Capacity.PoolSize size) {
    this.size = size;
    places = new Semaphore(size.workers() + size.queue());
    AtomicInteger made = new AtomicInteger();
    threads =
        new ThreadPoolExecutor(
            size.workers(),
            size.workers(),
            0,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            work -> {
              String name = "saltus-" + workload.label() + "-" + made.incrementAndGet();
              Thread thread = new Thread(null, work, name, STACK_BYTES);
              thread.setDaemon(true);
              return thread;
            });
  }

  public int count() {
    return size.workers();
  }

  public int busy() {
    return threads.getActiveCount();
  }

  public int queued() {
    return threads.getQueue().size();
  }

  boolean takePlace() {
    return places.tryAcquire();
  }

  void leavePlace() {
    places.release();
  }

  void submit(Runnable work) {
    threads.execute(work);
  }

  void withdraw(Runnable work) {
    threads.remove(work);
  }

  void stop() {
    threads.shutdownNow();
  }
}
