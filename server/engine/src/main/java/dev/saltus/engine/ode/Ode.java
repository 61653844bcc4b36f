package dev.saltus.engine.ode;

import dev.saltus.engine.linalg.SparseMatrix;
import dev.saltus.engine.run.NumericalFailure;

/**
 * A smooth system as a stepper sees it: {@code core} equations, and after them a block of linear
 * ones, by rows, that share the core's Jacobian.
 */
public interface Ode {
  int core();

  /** How many of the first entries are states. The rest are derivatives, with integrable poles. */
  default int exact() {
    return core();
  }

  /** The length in use now, the linear block included. */
  int size();

  /** Writes the derivatives, and says whether the core's are finite. */
  boolean rates(double time, double[] state, double[] rates);

  /** How many algebraic variables follow the core in its Jacobian. */
  default int algebraics() {
    return 0;
  }

  /**
   * Sets the entries of the core's Jacobian. Algebraic variables may stay in it, with their
   * equations below the core's.
   *
   * @return about the size of its largest eigenvalue, such as the largest row sum
   */
  double jacobian(double time, double[] state, SparseMatrix matrix);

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

  /** Takes the infinite slope out of the roots that vanish at a state. Says if there were any. */
  default boolean regularizeRoots(double time, double[] state) {
    return false;
  }

  /** The same for the roots whose zero a state is about to pass. It changes no rate there. */
  default boolean regularizeCrossings(double time, double[] state) {
    return false;
  }

  /** Whether a step is long beside a root whose slope derivatives will have to follow. */
  default boolean passedRoot(double start, double[] from, double end, double[] to) {
    return false;
  }

  /** Whether some root is regularised, which makes the equations stiff. */
  default boolean isRegularized() {
    return false;
  }

  /** Widens each tolerance that the rounding of the rates alone exceeds in a step. */
  default void allowForNoise(double time, double[] state, double stepSize) {}

  /** Why the last call of {@link #rates} that failed did. */
  NumericalFailure whyNotFinite();

  /** Says that steps fell to nothing because of one of the core's entries. */
  NumericalFailure stalled(double time, double[] state, int entry);
}
