package dev.saltus.cli.serve;

import dev.saltus.engine.run.Limits;
import dev.saltus.service.dispatch.Capacity;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How much work a server takes on. A refusal names its limit by these flags. */
public final class CapacityFlags {
  private final Capacity shared = Capacity.defaults();

  @Option(
      names = "--workers",
      paramLabel = "N",
      converter = Amounts.PositiveCount.class,
      description = "The solves that run at once, and as many simulations (default: the cores).")
  int workers = shared.others().workers();

  @Option(
      names = "--queue",
      paramLabel = "N",
      converter = Amounts.Count.class,
      description = "The solves that may wait, and as many simulations (default: 64).")
  int queue = shared.others().queue();

  @Option(
      names = "--step-workers",
      paramLabel = "N",
      converter = Amounts.PositiveCount.class,
      description = "The control steps that run at once (default: the cores).")
  int stepWorkers = shared.steps().workers();

  @Option(
      names = "--step-queue",
      paramLabel = "N",
      converter = Amounts.Count.class,
      description = "The control steps that may wait (default: 256).")
  int stepQueue = shared.steps().queue();

  @Option(
      names = "--max-call-threads",
      paramLabel = "N",
      converter = Amounts.PositiveCount.class,
      description = "The threads that one call may use (default: the cores).")
  int callThreads = shared.limits().threads();

  @Option(
      names = "--max-message-size",
      paramLabel = "SIZE",
      converter = Amounts.Size.class,
      description = "The largest request (default: 64MB).")
  long messageBytes = shared.messageBytes();

  @Option(
      names = "--max-states",
      paramLabel = "N",
      converter = Amounts.PositiveCount.class,
      description =
          "The most states and algebraic variables (default: 10000 to simulate, differentiate or fit, and 1000 in other tasks).")
  @Nullable Integer states;

  @Option(
      names = "--max-intervals",
      paramLabel = "N",
      converter = Amounts.PositiveCount.class,
      description = "The most control intervals (default: 20000).")
  int intervals = shared.limits().intervals();

  @Option(
      names = "--max-data-rows",
      paramLabel = "N",
      converter = Amounts.PositiveCount.class,
      description = "The most rows of data (default: 2000000).")
  int dataRows = shared.limits().dataRows();

  @Option(
      names = "--max-expression-depth",
      paramLabel = "N",
      converter = Amounts.PositiveCount.class,
      description = "The deepest nesting in an expression (default: 200).")
  int expressionDepth = shared.limits().expressionDepth();

  @Option(
      names = "--max-graph-nodes",
      paramLabel = "N",
      converter = Amounts.PositiveCount.class,
      description =
          "The most operations in a call's expressions and their derivatives (default: 500000).")
  int graphNodes = shared.limits().graphNodes();

  @Option(
      names = "--max-call-memory",
      paramLabel = "SIZE",
      converter = Amounts.Size.class,
      description = "The heap that one call may use (default, and at most: half of it).")
  long callBytes = shared.limits().memoryBytes();

  @Option(
      names = "--max-call-time",
      paramLabel = "TIME",
      converter = Amounts.PositiveTime.class,
      description = "When a call must answer with what it has (default: 10m).")
  Duration callTime = shared.others().callTime();

  @Option(
      names = "--max-step-time",
      paramLabel = "TIME",
      converter = Amounts.PositiveTime.class,
      description = "The same for a control step (default: 30s).")
  Duration stepTime = shared.steps().callTime();

  @Option(
      names = "--max-stall-time",
      paramLabel = "TIME",
      converter = Amounts.PositiveTime.class,
      description =
          "How long a client may take to send its request, or leave a stream unread (default: 1m).")
  Duration stallTime = shared.stallTime();

  @Option(
      names = "--cache-nodes",
      paramLabel = "N",
      converter = Amounts.Count.class,
      description =
          "The operations that the cache of compiled functions keeps (default: by the heap).")
  int cacheNodes = (int) shared.cacheNodes();

  public Capacity capacity() {
    return new Capacity(
        new Capacity.PoolSize(stepWorkers, stepQueue, stepTime),
        new Capacity.PoolSize(workers, queue, callTime),
        new Limits(
            states == null ? shared.limits().states() : states,
            states == null ? shared.limits().sparseStates() : states,
            intervals,
            dataRows,
            expressionDepth,
            graphNodes,
            callBytes,
            callThreads,
            Limits.Memory.UNTRACKED),
        messageBytes,
        stallTime,
        cacheNodes);
  }
}
