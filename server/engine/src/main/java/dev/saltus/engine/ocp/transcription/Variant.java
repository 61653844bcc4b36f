package dev.saltus.engine.ocp.transcription;

import dev.saltus.engine.ocp.problem.RuntimeParameters;

/**
 * One of the programs that stand for a problem on the way to its answer.
 *
 * @param smoothed whether switches are smoothed, as steeply as the {@link RuntimeParameters} say
 * @param pinned whether each switch has a row at each node, to hold it on one side
 * @param penalized whether a smoothed penalty stands in for the path constraints
 * @param refinement how many times the integrator and the search for peaks were made finer
 */
public record Variant(boolean smoothed, boolean pinned, boolean penalized, int refinement) {
  public static final Variant PLAIN = new Variant(false, false, false, 0);
  public static final Variant SMOOTHED = new Variant(true, false, false, 0);
  public static final Variant PINNED = new Variant(false, true, false, 0);
  public static final Variant PENALIZED = new Variant(false, false, true, 0);

  /** What sets it apart, for the end of a name. */
  String describe() {
    return (smoothed ? ", smoothed" : "")
        + (pinned ? ", pinned" : "")
        + (penalized ? ", penalised" : "")
        + (refinement > 0 ? ", refinement " + refinement : "");
  }

  public Variant refined() {
    return new Variant(smoothed, pinned, penalized, refinement + 1);
  }
}
