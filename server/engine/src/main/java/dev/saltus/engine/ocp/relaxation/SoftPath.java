package dev.saltus.engine.ocp.relaxation;

import dev.saltus.engine.ocp.problem.Constraint;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.transcription.Formulation;
import dev.saltus.engine.ocp.transcription.Shooting;
import dev.saltus.engine.staged.Stage;
import java.util.HashMap;
import java.util.Map;

/**
 * Lets a plan pass through its path constraints, at first for nothing and then at a rising price
 * for the square of its depth. An exact penalty would stop it at the first wall that it meets.
 */
public final class SoftPath {
  /** By constraint: the sum of its squared violations where they were free. */
  private final Map<Constraint, Double> depths = new HashMap<>();

  private double objective;

  /** Whether a constraint is a wall: one that has to hold along the path, and reads the states. */
  public static boolean isWall(ControlProblem problem, Constraint constraint) {
    return Formulation.isPenalized(constraint)
        && problem.moves(problem.graph().subtract(constraint.lesser(), constraint.greater()));
  }

  /**
   * Prices the walls that a free answer has broken. Without such an answer all are free.
   *
   * @param growth over the price at which that answer would pay as much as its objective
   */
  public void price(Shooting shooting, double growth) {
    ControlProblem problem = shooting.program.transcription.problem;
    shooting.program.forEachBound(
        (constraint, k, index) -> {
          if (isWall(problem, constraint)) {
            Stage stage = shooting.program.stages().get(k);
            double depth = depths.getOrDefault(constraint, 0.0);
            boolean isFree = depths.isEmpty();
            stage.price[index] = isFree || depth > 0 ? 0 : Double.POSITIVE_INFINITY;
            stage.squarePrice[index] = depth > 0 ? growth * objective / depth : 0;
          }
        });
  }

  /** Takes the prices from an answer for which the walls were free. */
  public void learnFrom(Shooting shooting) {
    double size = Math.abs(shooting.optimizer().objective());
    objective = size > 0 ? size : 1;
    shooting.program.forEachBound(
        (constraint, k, index) ->
            depths.merge(
                constraint, Math.pow(shooting.optimizer().excess(k, index), 2), Double::sum));
  }
}
