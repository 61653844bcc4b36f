package dev.saltus.engine.ocp.discrete;

import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.strategy.Solution;
import dev.saltus.engine.run.Budget;

/** Decides a problem's inputs with values, in one scenario or on a tree of them. */
public interface ChoiceSearch {
  /** For how long a control has been at its previous value. One without values has no such past. */
  void setHeldFor(int control, double time);

  /** Searches from a plan, under the run-time parameters as they are now. */
  DiscreteOutcome solve(Plan seed, Budget budget, SearchListener listener);

  /** Replays an outcome's plan, and words the verdict. */
  Solution check(DiscreteOutcome outcome, Budget budget);
}
