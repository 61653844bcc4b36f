package dev.saltus.engine.ocp.discrete;

import java.util.OptionalInt;

/**
 * How far a {@link DiscreteSearch} goes.
 *
 * @param gap the relative distance between the best plan and the bound at which to stop
 */
public record SearchSettings(Method method, double gap, OptionalInt maxNodes, Effort effort) {
  public static final SearchSettings DEFAULTS =
      new SearchSettings(Method.AUTOMATIC, 1e-6, OptionalInt.empty(), Effort.THOROUGH);

  /** Named and explained as in the schema. */
  public enum Method {
    AUTOMATIC,
    ROUNDING,
    BRANCH_AND_BOUND,
    ENUMERATION
  }

  /** How much work each part may do. It is counted, not timed, so that results repeat. */
  public enum Effort {
    THOROUGH(32, 4, 300_000, 4_000, 400_000, 12_000, 30_000),
    /** For the samples of a control loop. */
    QUICK(8, 1, 2_000, 20, 2_000, 200, 2_000);

    /** The partial plans that rounding keeps, and the whole ones that it hands on. */
    final int width;

    final int roundings;

    /** For improvement: the intervals that it simulates, and those that it optimises. */
    final int improvingSimulations;

    final int improvingSolves;

    /** Likewise for enumeration. */
    final int enumeratingSimulations;

    final int enumeratingSolves;

    /** The intervals that a tree nobody asked for optimises. */
    final int branchingSolves;

    Effort(
        int width,
        int roundings,
        int improvingSimulations,
        int improvingSolves,
        int enumeratingSimulations,
        int enumeratingSolves,
        int branchingSolves) {
      this.width = width;
      this.roundings = roundings;
      this.improvingSimulations = improvingSimulations;
      this.improvingSolves = improvingSolves;
      this.enumeratingSimulations = enumeratingSimulations;
      this.enumeratingSolves = enumeratingSolves;
      this.branchingSolves = branchingSolves;
    }
  }

  /** The same, with the effort that suits a control loop. */
  public SearchSettings forLoop() {
    return new SearchSettings(method, gap, maxNodes, Effort.QUICK);
  }

  public SearchSettings withMethod(Method value) {
    return new SearchSettings(value, gap, maxNodes, effort);
  }
}
