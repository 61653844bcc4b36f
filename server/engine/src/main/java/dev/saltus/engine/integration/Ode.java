package dev.saltus.engine.integration;

import dev.saltus.engine.run.NumericalFailure;

/**
 * A smooth system as a stepper sees it: {@code core} equations, and after them a block of linear
 * ones, by rows, that share the core's Jacobian.
 */
interface Ode {
  int core();

  /** How many of the first entries are states. The rest are derivatives, with integrable poles. */
  default int exact() {
    return core();
  }

  /** The length in use now, the linear block included. */
  int size();

  /** Writes the derivatives, and says whether the core's are finite. */
  boolean rates(double time, double[] state, double[] rates);

  /** Writes the core's Jacobian by rows. */
  void jacobian(double time, double[] state, double[] matrix);

  /** Writes the reciprocal of the error allowed in each entry over a step. */
  void weigh(double[] from, double[] to, double[] weights);

  /** Whether, since this was last asked, some rates were taken past the edge of their domain. */
  default boolean passedEdge() {
    return false;
  }

  /**
   * Moves a state that is within its tolerance of a domain's edge onto it, if it can rest there.
   */
  default boolean restOnEdge(double time, double[] state, double[] rates) {
    return false;
  }

  /**
   * Takes the infinite slope out of an edge that the state lingers at. Says whether there was one.
   */
  default boolean cushionEdges(double time, double[] state) {
    return false;
  }

  /** Widens each tolerance that the rounding of the rates alone exceeds in a step. */
  default void allowForNoise(double time, double[] state, double stepSize) {}

  /** Why the last call of {@link #rates} that failed did. */
  NumericalFailure whyNotFinite();

  /** Says that steps fell to nothing because of one of the core's entries. */
  NumericalFailure stalled(double time, double[] state, int entry);
}
