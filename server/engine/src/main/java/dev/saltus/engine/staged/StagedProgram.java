package dev.saltus.engine.staged;

import java.util.List;

/**
 * Minimise the sum of the stages' costs, where each stage maps its variables z = (states, inputs)
 * to the next stage's states, and keeps its variables and rows within bounds.
 *
 * <p>The first stage has no states: it makes the initial state from its inputs, if it has any. An
 * unknown that many stages share is an input of the first and a state of the rest.
 *
 * <p>The stages are a chain, or a tree in depth-first order: see {@link Stage#parent}. A stage
 * hands the same next states to each of its children.
 */
public interface StagedProgram {
  /** How much of a {@link StageModel} to fill. Each includes those before it. */
  enum Order {
    VALUES,
    SLOPES,
    CURVATURE
  }

  /** The stages, the same objects on each call. Their bounds may change between solves. */
  List<Stage> stages();

  /**
   * Evaluates one stage. The result depends on the arguments alone.
   *
   * @param mode the {@link StageModel#mode} that the stage before handed on; 0 for the first
   * @param model takes the result; its arrays keep what an earlier call for this stage wrote
   * @throws dev.saltus.engine.run.NumericalFailure where the stage is not defined at z
   */
  void evaluate(int stage, double[] z, int mode, Order order, StageModel model);

  /**
   * As {@link #evaluate} with slopes, for differencing: they need only a few digits, as long as
   * their error changes smoothly with z.
   *
   * @param multipliers by bound; a row whose multiplier is zero may be given as zero
   */
  default void evaluateRoughly(
      int stage, double[] z, int mode, double[] multipliers, StageModel model) {
    evaluate(stage, z, mode, Order.SLOPES, model);
  }

  /** Whether {@link #evaluateRoughly} gives other numbers than {@link #evaluate}. */
  default boolean offersRoughSlopes() {
    return false;
  }

  /** Whether {@link Order#CURVATURE} gives a useful guess, such as Gauss and Newton's. */
  default boolean offersCurvature() {
    return false;
  }

  /** The shift of a variable, over its scale, across which to difference the slopes. */
  default double differenceStep() {
    return Math.max(1e-7, Math.sqrt(precision()) / 30);
  }

  /** On how many threads at once the branches below the first stage may be evaluated. */
  default int threads() {
    return 1;
  }

  /** The relative error of the values, such as an integrator's tolerance. */
  default double precision() {
    return 1e-15;
  }
}
