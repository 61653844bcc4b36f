package dev.saltus.sdk.mpc;

import dev.saltus.internal.Disturbances;
import dev.saltus.internal.Scenario;
import dev.saltus.v1.Constraint;
import dev.saltus.v1.ControlOptions;
import dev.saltus.v1.Grid;
import dev.saltus.v1.Model;
import dev.saltus.v1.Objective;
import dev.saltus.v1.OptimalControl;
import dev.saltus.v1.PlantOptions;
import dev.saltus.v1.StepRequest;
import dev.saltus.v1.Uncertain;
import java.util.List;

/**
 * The problem that a simulated plant follows inputs on: the true model, the running costs, and the
 * path constraints, which it only watches.
 */
final class PlantProblem {
  private PlantProblem() {}

  /** Is 1 where a run begins as new inputs take effect, so that a sample's sum counts once. */
  static final String COUNTS = "plant.counts_sum";

  /** From a sample until its inputs take effect on the plant. */
  static double latency(OptimalControl task) {
    PlantOptions truth = task.getLoop().getPlant();
    return truth.hasLatency() ? truth.getLatency() : task.getLoop().getLatency();
  }

  /**
   * The problem for a true model, whose names are those of an outline.
   *
   * @param drawn each with the one outcome that it has in this run
   */
  static StepRequest of(Model written, Model model, OptimalControl task, List<Uncertain> drawn) {
    PlantOptions truth = task.getLoop().getPlant();
    OptimalControl.Builder plant =
        OptimalControl.newBuilder()
            .setGrid(Grid.newBuilder().setIntervals(1).setEndTime(Loops.period(task.getGrid())))
            .setStartTime(Loops.startTime(task))
            .putAllConstants(task.getConstantsMap())
            .putAllSignals(task.getSignalsMap())
            .putAllSignals(Loops.only(task.getSignalsMap().keySet(), truth.getDisturbancesMap()))
            .putAllBounds(task.getBoundsMap())
            .putAllParameters(
                Loops.onlyOrArrays(model.getParametersMap().keySet(), task.getParametersMap()))
            .putAllParameters(truth.getParametersMap())
            .putAllInitialState(
                Loops.onlyOrArrays(Loops.variables(model), task.getResumeFrom().getStatesMap()))
            .putAllInitialState(
                Loops.onlyOrArrays(Loops.variables(model), task.getInitialStateMap()))
            .putAllInitialState(truth.getInitialStateMap())
            .putAllInputs(Loops.onlyOrArrays(Loops.inputs(model), task.getInputsMap()))
            .putAllInputs(Disturbances.ofInputs(task))
            .setIntegrator(
                truth.hasIntegrator()
                    ? truth.getIntegrator()
                    : task.getIntegrator().toBuilder().clearSmoothing().build());
    if (!truth.hasModel() && task.getResumeFrom().getPastCount() > 0) {
      plant.getResumeFromBuilder().putAllPast(task.getResumeFrom().getPastMap());
    }
    if (model.getModesCount() > 0) {
      plant.setInitialMode(Scenario.of(task).firstMode());
    }
    if (task.hasMaximize()) {
      plant.setMaximize(running(task.getMaximize(), latency(task) > 0));
    } else {
      plant.setMinimize(running(task.getMinimize(), latency(task) > 0));
    }
    if (latency(task) > 0) {
      plant.putConstants(COUNTS, 0);
    }
    drawn.forEach(one -> take(one, model, plant));
    for (Constraint constraint : task.getPathConstraintsList()) {
      plant.addPathConstraints(constraint.toBuilder().clearWeight().clearQuadraticWeight());
    }
    task.getControlsMap().forEach((name, options) -> plant.putControls(name, shapeOf(options)));
    return StepRequest.newBuilder().setModel(written).setControl(plant).build();
  }

  /** A plain value can stand wherever a parameter does, as in the time of a delay. */
  private static void take(Uncertain drawn, Model model, OptimalControl.Builder plant) {
    if (drawn.getValuesCount() > 0 && model.containsParameters(drawn.getName())) {
      plant.putParameters(drawn.getName(), drawn.getValues(0));
    } else {
      plant.addUncertain(drawn);
    }
  }

  private static Objective running(Objective objective, boolean isLate) {
    Objective.Builder running = objective.toBuilder().clearTerminal();
    if (running.getSum().getExpression().isEmpty()) {
      running.getSumBuilder().setExpression("0");
    } else if (isLate) {
      running.getSumBuilder().setExpression("(" + running.getSum().getExpression() + ")*" + COUNTS);
    }
    return running.build();
  }

  private static ControlOptions shapeOf(ControlOptions options) {
    ControlOptions.Builder shape =
        ControlOptions.newBuilder().setInterpolation(options.getInterpolation());
    return options.hasPrevious() ? shape.setPrevious(options.getPrevious()).build() : shape.build();
  }
}
