package dev.saltus.engine.ocp.transcription;

import dev.saltus.engine.nlp.Sqp;
import dev.saltus.engine.nlp.SqpIteration;
import dev.saltus.engine.nlp.SqpOptions;
import dev.saltus.engine.nlp.SqpStatus;
import dev.saltus.engine.ocp.problem.Control;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.run.Budget;
import java.util.List;
import java.util.function.Consumer;

/** Local solves of a problem, again and again on one thread: on one chain of stages, or a tree. */
public interface PlanOptimizer {
  /**
   * Makes a plan the start of the next solve, and forgets the multipliers.
   *
   * @throws dev.saltus.engine.run.NumericalFailure if the initial state is not defined
   */
  void load(Plan plan, Budget budget);

  /** See {@link Sqp#solve}. */
  SqpStatus solve(SqpOptions options, Budget budget, Consumer<SqpIteration> progress);

  /** See {@link Sqp#iterateOnce}. */
  boolean iterateOnce(Budget budget);

  /** The present iterate. */
  Plan plan();

  /** The optimiser that solves, for its iterations and its evidence. */
  Sqp optimizer();

  /** One for each scenario. Between solves they hold the iterate and the multipliers. */
  List<Shooting> chains();

  /** Fixes each input with values at those of a plan, in the chains' run-time parameters. */
  default void fixChoices(Plan plan) {
    for (int s = 0; s < chains().size(); s++) {
      Shooting chain = chains().get(s);
      List<Control> controls = chain.program.transcription.problem.controls();
      double[][] inputs = plan.scenario(s).inputs;
      for (int i = 0; i < inputs.length; i++) {
        for (int k = 0; k < inputs[i].length && !controls.get(i).values().isEmpty(); k++) {
          chain.runtime.setInputBounds(i, k, inputs[i][k], inputs[i][k]);
        }
      }
    }
  }
}
