package dev.saltus.engine.run;

import dev.saltus.engine.run.Termination.Reason;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLongArray;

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

  private final Set<String> turnedOff;
  private final List<Entry> entries = new ArrayList<>();
  private final AtomicLongArray nanos = new AtomicLongArray(Phase.values().length);
  private int attempts;

  public Trace() {
    this(Set.of());
  }

  /** The trace of a call that does without some strategies, to measure what they win. */
  public Trace(Set<String> turnedOff) {
    this.turnedOff = Set.copyOf(turnedOff);
  }

  public boolean allows(String strategy) {
    return !turnedOff.contains(strategy);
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
    nanos.addAndGet(phase.ordinal(), System.nanoTime() - startNanos);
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
    return nanos.get(phase.ordinal()) / 1e9;
  }
}
