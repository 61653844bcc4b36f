package dev.saltus.engine.ocp.strategy;

import dev.saltus.engine.ocp.problem.Grid;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.transcription.Shooting;
import dev.saltus.engine.run.NumericalFailure;
import java.util.Arrays;

/**
 * Comes down from a grid that may be far too long. Its length multiplies the dynamics, so a
 * linearised step can cut it to nothing, where no input has any effect and the solve is lost. A
 * lower bound that falls in rounds prevents that.
 */
final class LongGrid {
  private LongGrid() {}

  /** A start for the problem as it was written. */
  static Plan shorten(LocalSolver solver, Plan start) {
    Grid grid = solver.problem.grid();
    int last = grid.intervals();
    Shooting shooting = new Shooting(solver.problem, solver.runtime);
    Plan plan = start;
    try {
      shooting.load(start, solver.budget);
      double[] least = start.nodes;
      boolean restsOnBound;
      do {
        shooting.program.boundLengthBelow(least);
        solver.run(shooting, solver.laterOptions());
        plan = shooting.plan();
        restsOnBound =
            shooting.optimizer().isFeasible()
                && plan.nodes[last] < Thresholds.ON_ITS_BOUND * least[last];
        least = Arrays.stream(least).map(node -> node / Thresholds.SHORTENING).toArray();
      } while (restsOnBound && least[last] > grid.end() && !solver.isSpent());
    } catch (NumericalFailure undefined) {
      // The caller's solve meets the same failure, and reports it.
    }
    return plan;
  }
}
