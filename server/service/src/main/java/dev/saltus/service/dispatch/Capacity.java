package dev.saltus.service.dispatch;

import dev.saltus.engine.run.Limits;
import java.time.Duration;

/**
 * How much work a server takes on.
 *
 * @param steps the size of the pool for control steps
 * @param others the size of each other pool
 * @param limits what the engine allows one call
 * @param messageBytes the largest request
 * @param stallTime how long a client may take to send its request, or leave a stream unread
 * @param cacheNodes the operations that the cache of compiled functions keeps
 */
public record Capacity(
    PoolSize steps,
    PoolSize others,
    Limits limits,
    long messageBytes,
    Duration stallTime,
    long cacheNodes) {

  private static final long HEAP = Runtime.getRuntime().maxMemory();

  /** The heap that all calls share. The rest is for the cache, the server and the collector. */
  static final long SHARED_BYTES = HEAP / 10 * 6;

  /** The part of that which long work may take, so that control steps always find room. */
  static final long LONG_WORK_BYTES = HEAP / 2;

  private static final long HEAP_BYTES_PER_CACHED_NODE = 1_024;
  private static final Duration FOREVER = Duration.ofDays(36_500);

  /**
   * The size of one pool of workers.
   *
   * @param workers the calls that run at once
   * @param queue the calls that may wait
   * @param callTime how long a call runs before it must answer with what it has
   */
  public record PoolSize(int workers, int queue, Duration callTime) {
    private Duration longestCall() {
      return callTime.multipliedBy(queue / workers + 2);
    }
  }

  public Capacity {
    if (messageBytes > 1 << 30) {
      throw new IllegalArgumentException("max-message-size can be at most 1GB");
    }
    if (limits.expressionDepth() > WorkerPool.DEEPEST_EXPRESSION) {
      throw new IllegalArgumentException(
          "max-expression-depth can be at most " + WorkerPool.DEEPEST_EXPRESSION);
    }
    if (limits.memoryBytes() > LONG_WORK_BYTES) {
      throw new IllegalArgumentException(
          "max-call-memory is "
              + limits.memoryBytes()
              + " bytes, but can be at most half of the heap, "
              + LONG_WORK_BYTES
              + "; give Java a larger heap");
    }
  }

  /** For a server that others share. */
  public static Capacity defaults() {
    int cores = Runtime.getRuntime().availableProcessors();
    return new Capacity(
        new PoolSize(cores, 256, Duration.ofSeconds(30)),
        new PoolSize(cores, 64, Duration.ofMinutes(10)),
        Limits.defaults(),
        64 << 20,
        Duration.ofMinutes(1),
        Math.min(1_000_000, HEAP / HEAP_BYTES_PER_CACHED_NODE));
  }

  /** For a server inside its only client, whose user decides how long to wait. */
  public static Capacity unhurried() {
    Capacity shared = defaults();
    PoolSize workload = new PoolSize(shared.others.workers, 1_024, FOREVER);
    return new Capacity(
        workload, workload, shared.limits, shared.messageBytes, FOREVER, shared.cacheNodes);
  }

  /** The longest that a call can last: behind a full queue of slow calls, and then slow itself. */
  public Duration longestCall() {
    Duration step = steps.longestCall();
    Duration other = others.longestCall();
    return (step.compareTo(other) > 0 ? step : other).plus(stallTime.multipliedBy(2));
  }

  PoolSize of(Workload workload) {
    return workload == Workload.STEP ? steps : others;
  }
}
