package dev.saltus.engine.ocp.discrete;

/**
 * The upper and the lower bound on the optimum, as a minimisation, and the work done.
 *
 * @param incumbent the objective of the best feasible plan; infinite while there is none
 * @param bound the least objective that is not ruled out; minus infinity while nothing is
 */
public record SearchBounds(
    double incumbent, double bound, boolean boundIsProven, long nodes, int starts) {

  /** The distance between incumbent and bound over the larger of them; infinite without both. */
  public double gap() {
    if (!Double.isFinite(incumbent) || !Double.isFinite(bound)) {
      return Double.POSITIVE_INFINITY;
    }
    return incumbent <= bound
        ? 0
        : (incumbent - bound) / Math.max(Math.abs(incumbent), Math.abs(bound));
  }
}
