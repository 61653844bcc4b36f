package dev.saltus.engine.ocp.strategy;

import dev.saltus.engine.nlp.SqpIteration;
import dev.saltus.engine.ocp.problem.Plan;
import java.util.function.Supplier;

/** Hears how a {@link Planner} goes. Objectives are those of a minimisation. */
public interface Progress {
  Progress NONE = new Progress() {};

  /**
   * What an iteration belongs to.
   *
   * @param attempt its place in the trace
   * @param steepness of the smoothing that the planner added, or 0
   */
  record Source(int attempt, String strategy, double steepness) {}

  /**
   * An iteration, numbered through all the planner's solves.
   *
   * @param iterate valid during this call
   */
  default void iterated(SqpIteration iteration, Source source, Supplier<Plan> iterate) {}

  /** A round of the smoothed penalty ended with the last iteration. */
  default void finished(PenaltyRound round, Plan iterate) {}
}
