package dev.saltus.engine.ocp.discrete;

import dev.saltus.engine.nlp.SqpStatus;

/**
 * Where a {@link Relaxation} ended, and all that a later one needs to start from there.
 *
 * @param variables by stage; those of the plain program come first
 * @param costates empty where there are none yet, as are the multipliers of the bounds
 */
@SuppressWarnings("ArrayRecordComponent")
record RelaxedSolution(
    SqpStatus status,
    double objective,
    boolean isFeasible,
    RelaxedWeights relaxedWeights,
    double[][] variables,
    double[][] costates,
    double[][] multipliers) {

  boolean isSolved() {
    return status == SqpStatus.CONVERGED;
  }

  /** This point with a status that says it is no answer. */
  RelaxedSolution unsolved(SqpStatus why) {
    return new RelaxedSolution(
        why, Double.NaN, false, relaxedWeights, variables, costates, multipliers);
  }

  /** The same multipliers at another point. */
  RelaxedSolution movedTo(double[][] point) {
    return new RelaxedSolution(
        SqpStatus.STALLED, Double.NaN, false, relaxedWeights, point, costates, multipliers);
  }
}
