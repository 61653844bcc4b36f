package dev.saltus.engine.run;

/**
 * How large a request may be. Each is checked before the work that it guards.
 *
 * @param sparseStates replaces {@code states} where the work grows only about in step with them
 * @param graphNodes the operations in one expression graph, derivatives included
 * @param memoryBytes the working memory of one call
 * @param threads the cores that one call may use
 */
public record Limits(
    int states,
    int sparseStates,
    int intervals,
    int dataRows,
    int expressionDepth,
    int graphNodes,
    long memoryBytes,
    int threads,
    Memory memory) {

  /** About what a node costs while it is differentiated and compiled. */
  private static final int BYTES_PER_NODE = 400;

  /** The heap that concurrent calls share. */
  public interface Memory {
    Memory UNTRACKED = (what, bytes) -> {};

    /**
     * Sets heap aside until the call ends, or throws if there is none. Repeats of one {@code what}
     * count once, at their largest. Safe to call from several threads.
     */
    void reserve(String what, long bytes);
  }

  /** With one limit on the states for every method. */
  public Limits(
      int states,
      int intervals,
      int dataRows,
      int expressionDepth,
      int graphNodes,
      long memoryBytes,
      int threads,
      Memory memory) {
    this(
        states,
        states,
        intervals,
        dataRows,
        expressionDepth,
        graphNodes,
        memoryBytes,
        threads,
        memory);
  }

  public static Limits defaults() {
    Runtime runtime = Runtime.getRuntime();
    return new Limits(
        1_000,
        10_000,
        20_000,
        2_000_000,
        200,
        500_000,
        runtime.maxMemory() / 2,
        runtime.availableProcessors(),
        Memory.UNTRACKED);
  }

  public Limits withThreads(int count) {
    return new Limits(
        states,
        sparseStates,
        intervals,
        dataRows,
        expressionDepth,
        graphNodes,
        memoryBytes,
        count,
        memory);
  }

  /** For a task that only integrates, and so holds no dense matrix of the states. */
  public Limits forSparseMethods() {
    return new Limits(
        sparseStates,
        intervals,
        dataRows,
        expressionDepth,
        graphNodes,
        memoryBytes,
        threads,
        memory);
  }

  /** The same limits, with what is reserved charged to another account. */
  public Limits chargedTo(Memory account) {
    return new Limits(
        states,
        sparseStates,
        intervals,
        dataRows,
        expressionDepth,
        graphNodes,
        memoryBytes,
        threads,
        account);
  }

  public void checkStates(int count) {
    check("max-states", "states and algebraic variables", count, states);
  }

  public void checkIntervals(long count) {
    check("max-intervals", "control intervals", count, intervals);
  }

  public void checkDataRows(long count) {
    check("max-data-rows", "rows of data", count, dataRows);
  }

  public void checkGraphNodes(int count) {
    check(
        "max-graph-nodes",
        "operations in the expressions and their derivatives",
        count,
        graphNodes);
    if (count % 1024 == 0) {
      memory.reserve("expressions", (long) count * BYTES_PER_NODE);
    }
  }

  /** Refuses arrays, sums and components that would be written out to this many parts. */
  public void checkExpansion(long count) {
    check("max-graph-nodes", "members of arrays, sums and components", count, graphNodes);
  }

  /** Refuses work whose arrays would hold this many doubles. */
  public void checkDoubles(String what, double count) {
    long bytes = (long) (count * Double.BYTES);
    check("max-call-memory", "bytes for " + what, bytes, memoryBytes);
    memory.reserve(what, bytes);
  }

  private static void check(String limit, String what, long needed, long allowed) {
    if (needed > allowed) {
      throw new LimitExceededException(limit, what, needed, allowed);
    }
  }
}
