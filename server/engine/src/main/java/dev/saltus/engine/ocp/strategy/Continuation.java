package dev.saltus.engine.ocp.strategy;

import dev.saltus.engine.model.Plant;
import dev.saltus.engine.nlp.SqpOptions;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.transcription.Shooting;
import dev.saltus.engine.ocp.transcription.Variant;
import dev.saltus.engine.run.NumericalFailure;
import java.util.List;

/** Solves with the switches smoothed, at each of the steepnesses that the user has given. */
final class Continuation {
  private Continuation() {}

  /** Each solve starts from the answer of the one before. Gives the last answer. */
  static Plan through(LocalSolver solver, Plan start, List<Double> steepnesses) {
    Shooting shooting = solver.workspace(Variant.SMOOTHED);
    SqpOptions options =
        solver
            .options()
            .withTolerance(Thresholds.GIVEN_SMOOTHING_TOLERANCE)
            .withMaxIterations(Thresholds.ITERATIONS_OF_A_STEP);
    Plan plan = start;
    try {
      for (int i = 0; i < steepnesses.size() && !solver.isSpent(); i++) {
        solver.runtime.set(Plant.STEEPNESS_SLOT, steepnesses.get(i));
        if (i == 0) {
          shooting.load(start, solver.budget);
        }
        solver.run(shooting, options);
        plan = shooting.plan();
      }
      return plan;
    } catch (NumericalFailure undefined) {
      return plan;
    } finally {
      solver.runtime.set(Plant.STEEPNESS_SLOT, solver.problem.integrator().steepness());
    }
  }
}
