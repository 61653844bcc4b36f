package dev.saltus.engine.ocp.strategy;

/**
 * Another start, for a problem on which nothing has converged.
 *
 * @param spread how far the inputs move at random from the guess; 1 for about their whole range
 * @param stretch how much longer than the guess's a free grid is made
 */
record Restart(double spread, double stretch, States states) {
  /** Where the states at the nodes come from. */
  enum States {
    SIMULATED,
    /** A line from the start to the values that the end prescribes. */
    STRAIGHT,
    /** Simulated, at every iterate. */
    SINGLE_SHOOTING
  }
}
