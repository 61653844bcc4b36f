package dev.saltus.engine.run;

import dev.saltus.engine.run.Termination.Reason;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** What a call tried, and where its time went. Safe to share between threads. */
public final class Trace {
  /** A search can make thousands of attempts. Later ones are only counted. */
  private static final int MOST_ENTRIES = 200;

  /** The kinds of work that are timed. They do not overlap. */
  public enum Phase {
    READING,
    COMPILING,
    INTEGRATING,
    HESSIANS,
    SUBPROBLEMS,
    CHECKING
  }

  /**
   * One attempt of a {@link Strategy}.
   *
   * @param objective as a minimisation; NaN where there is none
   */
  public record Entry(
      String strategy, int iterations, double seconds, double objective, Reason ending) {}

  private record Compilation(long start, long nanos, Thread thread, @Nullable Compilation before) {}

  private final Set<String> turnedOff;
  private final List<Entry> entries = new ArrayList<>();
  private final Map<Phase, AtomicLong> nanos = new EnumMap<>(Phase.class);
  private final Set<String> strategies = new LinkedHashSet<>();
  private String latest = "";
  private int attempts;
  private volatile @Nullable Compilation lastCompilation;

  public Trace() {
    this(Set.of());
  }

  /** The trace of a call that does without some strategies, to measure what they win. */
  public Trace(Set<String> turnedOff) {
    this.turnedOff = Set.copyOf(turnedOff);
    for (Phase phase : Phase.values()) {
      nanos.put(phase, new AtomicLong());
    }
  }

  boolean allows(String strategy) {
    return !turnedOff.contains(strategy);
  }

  synchronized void begin(String strategy) {
    strategies.add(strategy);
    latest = strategy;
  }

  /** The strategies that have run, in the order in which they first did. */
  public synchronized List<String> strategies() {
    return List.copyOf(strategies);
  }

  /** The strategy that began last, or nothing. */
  public synchronized String latestStrategy() {
    return latest;
  }

  /** Records an attempt that began at a reading of {@link System#nanoTime} and ends now. */
  public synchronized void record(
      String strategy, int iterations, long startNanos, double objective, Reason ending) {
    if (attempts++ < MOST_ENTRIES) {
      double seconds = (System.nanoTime() - startNanos) / 1e9;
      entries.add(new Entry(strategy, iterations, seconds, objective, ending));
    }
  }

  /** Adds the time since a reading of {@link System#nanoTime} to a phase. */
  public void spent(Phase phase, long startNanos) {
    long span = System.nanoTime() - startNanos;
    if (phase == Phase.COMPILING) {
      lastCompilation = new Compilation(startNanos, span, Thread.currentThread(), lastCompilation);
    } else {
      // Code is compiled when it is first needed, which can be in any other phase.
      for (Compilation c = lastCompilation; c != null && c.start - startNanos >= 0; c = c.before) {
        span -= c.thread.equals(Thread.currentThread()) ? c.nanos : 0;
      }
    }
    nanosOf(phase).addAndGet(span);
  }

  /** The first attempts, in the order in which they ended. */
  public synchronized List<Entry> entries() {
    return List.copyOf(entries);
  }

  /** How many attempts there were, listed or not. */
  public synchronized int attempts() {
    return attempts;
  }

  /** The time of a phase, summed over all threads. */
  public double seconds(Phase phase) {
    return nanosOf(phase).get() / 1e9;
  }

  private AtomicLong nanosOf(Phase phase) {
    return Objects.requireNonNull(nanos.get(phase));
  }
}
