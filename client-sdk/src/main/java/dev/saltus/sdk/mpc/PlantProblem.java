package dev.saltus.sdk.mpc;

import dev.saltus.internal.Scenario;
import dev.saltus.v1.Constraint;
import dev.saltus.v1.ControlOptions;
import dev.saltus.v1.Grid;
import dev.saltus.v1.Model;
import dev.saltus.v1.Objective;
import dev.saltus.v1.OptimalControl;
import dev.saltus.v1.PlantOptions;
import dev.saltus.v1.StepRequest;

/**
 * The problem that a simulated plant follows inputs on: the true model, the running costs, and the
 * path constraints, which it only watches.
 */
final class PlantProblem {
  private PlantProblem() {}

  static Model trueModel(Model controlled, OptimalControl task) {
    PlantOptions truth = task.getLoop().getPlant();
    if (!truth.hasModel()) {
      return controlled;
    }
    // Both read the task's signals, so they must count time alike.
    return truth.getModel().toBuilder().setTimeUnit(controlled.getTimeUnit()).build();
  }

  /** The problem for a true model, whose names are those of an outline. */
  static StepRequest of(Model written, Model model, OptimalControl task) {
    PlantOptions truth = task.getLoop().getPlant();
    OptimalControl.Builder plant =
        OptimalControl.newBuilder()
            .setGrid(Grid.newBuilder().setIntervals(1).setEndTime(Loops.period(task.getGrid())))
            .setStartTime(Loops.startTime(task))
            .putAllConstants(task.getConstantsMap())
            .putAllSignals(task.getSignalsMap())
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
            .putAllInputs(truth.getInputsMap())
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
      plant.setMaximize(running(task.getMaximize()));
    } else {
      plant.setMinimize(running(task.getMinimize()));
    }
    for (Constraint constraint : task.getPathConstraintsList()) {
      plant.addPathConstraints(constraint.toBuilder().clearWeight().clearQuadraticWeight());
    }
    task.getControlsMap().forEach((name, options) -> plant.putControls(name, shapeOf(options)));
    return StepRequest.newBuilder().setModel(written).setControl(plant).build();
  }

  private static Objective running(Objective objective) {
    Objective.Builder running = objective.toBuilder().clearTerminal();
    if (running.getSum().getExpression().isEmpty()) {
      running.getSumBuilder().setExpression("0");
    }
    return running.build();
  }

  private static ControlOptions shapeOf(ControlOptions options) {
    ControlOptions.Builder shape =
        ControlOptions.newBuilder().setInterpolation(options.getInterpolation());
    return options.hasPrevious() ? shape.setPrevious(options.getPrevious()).build() : shape.build();
  }
}
