package dev.saltus.cli.report;

import dev.saltus.cli.plot.TimeScale;
import dev.saltus.internal.ModelTime;
import dev.saltus.v1.Iteration;
import dev.saltus.v1.Model;
import dev.saltus.v1.OptimalControl;
import dev.saltus.v1.Problem;
import dev.saltus.v1.Result;
import java.util.List;

/**
 * What was asked, and what came back.
 *
 * @param outline the model's names as the result has them, with their units and bounds
 * @param iterations those that were streamed, without their iterates
 */
public record Run(Problem problem, Model outline, Result result, List<Iteration> iterations) {
  /** The task, if it is an optimisation or a closed loop; otherwise an empty one. */
  OptimalControl optimalControl() {
    return problem.hasControl() ? problem.getControl() : problem.getOptimize();
  }

  TimeScale time() {
    Model model = problem.getModel();
    return new TimeScale(
        result.getStartDate(), model.getTimeUnit(), ModelTime.seconds(model).orElse(1));
  }
}
