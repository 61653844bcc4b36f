package dev.saltus.engine.ocp.verify;

import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.run.Budget;

/** Simulates plans: in one scenario, or in each of a tree's. It serves one thread. */
public interface PlanReplay {
  /** Applies the plan's inputs from the initial state on. */
  Assessment openLoop(Plan plan, Budget budget);

  /**
   * Starts each interval from the plan's own state, as feedback would. That checks a plan for a
   * plant too unstable to follow it blindly; the drift is then the largest gap at a node.
   */
  Assessment intervalByInterval(Plan plan, Budget budget);

  /** As {@link #intervalByInterval}, for a caller that needs no trajectory. */
  Assessment checkIntervals(Plan plan, Budget budget);
}
