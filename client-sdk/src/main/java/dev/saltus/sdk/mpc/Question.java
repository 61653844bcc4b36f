package dev.saltus.sdk.mpc;

import dev.saltus.internal.Outlines;
import dev.saltus.v1.Bounds;
import dev.saltus.v1.ControlOptions;
import dev.saltus.v1.Input;
import dev.saltus.v1.LoopOptions;
import dev.saltus.v1.OptimalControl;
import dev.saltus.v1.Problem;
import dev.saltus.v1.Result;
import dev.saltus.v1.Sample;
import dev.saltus.v1.Signal;
import dev.saltus.v1.SignalBounds;
import dev.saltus.v1.Snapshot;
import dev.saltus.v1.State;
import dev.saltus.v1.StepRequest;
import dev.saltus.v1.StepResponse;
import java.util.Collections;
import java.util.function.Consumer;

/**
 * All that a sample asked.
 *
 * @param lastPlan the last usable one before it, or an empty result
 */
record Question(StepRequest problem, Sample sample, Result lastPlan) {

  /** The same question as an optimisation that stands alone, with what the server made of it. */
  Problem toProblem(StepResponse answer) {
    LoopOptions loop = problem.getControl().getLoop();
    Sample.Builder planned = sample.toBuilder();
    answer
        .getSignalsMap()
        .forEach(
            (name, value) -> {
              if (loop.getNoPreviewList().contains(name)
                  || loop.getNoPreviewList().contains(Outlines.family(name))) {
                planned.putSignals(
                    name, Signal.newBuilder().setValue(Double.toString(value)).build());
              }
            });
    if (answer.hasPredicted()) {
      Snapshot start = answer.getPredicted();
      planned
          .setTime(start.getTime())
          .putAllState(start.getStatesMap())
          .setMode(start.getMode())
          .putAllPast(answer.getPastMap());
      sample
          .getHeldForMap()
          .forEach((name, time) -> planned.putHeldFor(name, time + loop.getLatency()));
    }
    return new Question(problem, planned.build(), lastPlan).toProblem();
  }

  private Problem toProblem() {
    Problem.Builder file =
        Problem.newBuilder().setModel(problem.getModel()).setOptimize(problem.getControl());
    OptimalControl.Builder task = file.getOptimizeBuilder();
    timeLists(task);
    task.clearRunFor().clearLoop().clearResumeFrom().clearInitialState();
    task.setStartTime(sample.getTime()).setInitialMode(sample.getMode());
    task.putAllInitialState(sample.getStateMap());
    if (sample.getPastCount() > 0) {
      task.getResumeFromBuilder().putAllPast(sample.getPastMap());
    }
    if (sample.hasGrid()) {
      task.setGrid(sample.getGrid());
    }
    sample.getParametersMap().forEach((name, value) -> set(task, name, value));
    sample.getSignalsMap().forEach((name, signal) -> preview(task, name, signal));
    sample.getBoundsMap().forEach((name, bounds) -> bound(file, name, bounds));
    sample
        .getPreviousMap()
        .forEach((name, value) -> edit(task, name, own -> own.setPrevious(value)));
    sample.getHeldForMap().forEach((name, time) -> edit(task, name, own -> own.setHeldFor(time)));
    shortenDiscreteHorizon(task);
    if (lastPlan.hasControls()) {
      task.clearGuess()
          .getWarmStartBuilder()
          .clear()
          .setControls(lastPlan.getControls())
          .setTrajectory(lastPlan.getTrajectory())
          .addAllScenarios(lastPlan.getScenariosList())
          .putAllParameters(lastPlan.getParametersMap());
    }
    return file.build();
  }

  /** A bare list counts its samples from the loop's start, which this task does not keep. */
  private void timeLists(OptimalControl.Builder task) {
    OptimalControl loop = problem.getControl();
    loop.getInputsMap().forEach((name, signal) -> task.putInputs(name, timed(signal)));
    loop.getSignalsMap().forEach((name, signal) -> task.putSignals(name, timed(signal)));
    for (var uncertain : task.getUncertainBuilderList()) {
      for (int s = 0; s < uncertain.getSignalsCount(); s++) {
        uncertain.setSignals(s, timed(uncertain.getSignals(s)));
      }
    }
    loop.getBoundsMap()
        .forEach(
            (name, bounds) -> {
              SignalBounds.Builder own = bounds.toBuilder();
              if (bounds.hasMin()) {
                own.setMin(timed(bounds.getMin()));
              }
              if (bounds.hasMax()) {
                own.setMax(timed(bounds.getMax()));
              }
              task.putBounds(name, own.build());
            });
  }

  private Signal timed(Signal signal) {
    return Loops.timed(signal, problem.getControl());
  }

  private static void set(OptimalControl.Builder task, String name, double value) {
    if (task.containsConstants(name)) {
      task.putConstants(name, value);
    } else {
      task.putParameters(name, value);
    }
  }

  private static void preview(OptimalControl.Builder task, String name, Signal signal) {
    if (task.containsSignals(name)) {
      task.putSignals(name, signal);
    } else {
      task.putInputs(name, signal);
    }
  }

  private static void bound(Problem.Builder file, String name, Bounds bounds) {
    for (State.Builder state : file.getModelBuilder().getStatesBuilderList()) {
      if (state.getName().equals(name)) {
        apply(bounds, state::setMin, state::setMax);
        return;
      }
    }
    edit(file.getOptimizeBuilder(), name, own -> apply(bounds, own::setMin, own::setMax));
  }

  private static void apply(Bounds bounds, Consumer<Double> min, Consumer<Double> max) {
    if (bounds.hasMin()) {
      min.accept(bounds.getMin());
    }
    if (bounds.hasMax()) {
      max.accept(bounds.getMax());
    }
  }

  private void shortenDiscreteHorizon(OptimalControl.Builder task) {
    int free = problem.getControl().getLoop().getDiscreteHorizon();
    int intervals = Math.max(task.getGrid().getIntervals(), task.getGrid().getTimesCount() - 1);
    for (Input input : problem.getModel().getInputsList()) {
      boolean discrete = input.getValuesCount() > 0 && !task.containsInputs(input.getName());
      if (discrete && free > 0 && free < intervals) {
        edit(
            task,
            input.getName(),
            own -> own.addAllBlocks(Collections.nCopies(own.getBlocksCount() == 0 ? free : 0, 1)));
      }
    }
  }

  private static void edit(
      OptimalControl.Builder task, String input, Consumer<ControlOptions.Builder> change) {
    ControlOptions.Builder options =
        task.getControlsOrDefault(input, ControlOptions.getDefaultInstance()).toBuilder();
    change.accept(options);
    task.putControls(input, options.build());
  }
}
