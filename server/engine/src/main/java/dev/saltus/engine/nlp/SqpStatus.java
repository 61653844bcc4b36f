package dev.saltus.engine.nlp;

/** Why a solve ended. */
public enum SqpStatus {
  CONVERGED,
  /** The point breaks its bounds, and no point near it breaks them less. */
  INFEASIBLE,
  UNBOUNDED,
  /** No step helps, though the point is not stationary: it lies on a kink, a jump or an edge. */
  STALLED,
  ITERATION_LIMIT,
  TIME_LIMIT
}
