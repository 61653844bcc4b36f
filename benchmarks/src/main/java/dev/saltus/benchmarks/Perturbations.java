package dev.saltus.benchmarks;

import dev.saltus.v1.Estimation;
import dev.saltus.v1.Grid;
import dev.saltus.v1.Input;
import dev.saltus.v1.Model;
import dev.saltus.v1.OptimalControl;
import dev.saltus.v1.Problem;
import dev.saltus.v1.State;
import dev.saltus.v1.Unknown;
import java.util.Random;
import java.util.TreeSet;

/** Seeded neighbours of a problem, on which no number of the solvers was tuned. */
final class Perturbations {
  /** At full strength, a plant's numbers change by up to this share. */
  private static final double SHARE = 0.3;

  /** At full strength, a fit's guesses are scattered by up to this many decades. */
  private static final double DECADES = 2;

  private final Random random;
  private final double strength;

  private Perturbations(long seed, double strength) {
    random = new Random(7919 * seed);
    this.strength = strength;
  }

  /** A fit from another guess, or a control task on another plant and grid. */
  static Problem of(Problem problem, long seed, double strength) {
    Perturbations own = new Perturbations(seed, strength);
    Problem.Builder changed = problem.toBuilder();
    if (problem.hasEstimate()) {
      own.scatter(problem.getModel(), changed.getEstimateBuilder());
    } else {
      own.change(changed.getModelBuilder());
      if (problem.hasOptimize()
          && problem.getModel().getStatesList().stream()
              .allMatch(state -> state.getNext().isEmpty())) {
        own.change(changed.getOptimizeBuilder());
      }
    }
    return changed.build();
  }

  private void scatter(Model model, Estimation.Builder task) {
    for (Unknown unknown : task.getUnknownsList()) {
      String name = unknown.getName();
      if (model.containsParameters(name)) {
        double own = task.getParametersOrDefault(name, model.getParametersOrThrow(name));
        double guess = own * Math.pow(10, strength * DECADES * random.nextDouble(-1, 1));
        guess = unknown.hasMin() ? Math.max(guess, unknown.getMin()) : guess;
        task.putParameters(name, unknown.hasMax() ? Math.min(guess, unknown.getMax()) : guess);
      }
    }
  }

  private void change(Model.Builder model) {
    for (String name : new TreeSet<>(model.getParametersMap().keySet())) {
      model.putParameters(name, model.getParametersOrThrow(name) * factor());
    }
    for (State.Builder state : model.getStatesBuilderList()) {
      if (state.getType() == State.Type.TYPE_UNSPECIFIED && !state.hasMin() && !state.hasMax()) {
        state.setInitial(factor() + "*(" + state.getInitial() + ")");
      }
    }
    for (Input.Builder input : model.getInputsBuilderList()) {
      if (input.hasMax() && input.getValuesCount() == 0) {
        input.setMax(input.getMax() * factor());
      }
    }
  }

  private void change(OptimalControl.Builder task) {
    if (!task.hasGrid()) {
      return;
    }
    Grid.Builder grid = task.getGridBuilder();
    if (grid.hasEndTime()) {
      grid.setEndTime(grid.getEndTime() * factor());
    }
    if (grid.getTimesCount() == 0 && task.getModeSequenceCount() == 0) {
      grid.setIntervals((int) Math.round(grid.getIntervals() * factor()));
    }
  }

  private double factor() {
    return 1 + strength * SHARE * random.nextDouble(-1, 1);
  }
}
