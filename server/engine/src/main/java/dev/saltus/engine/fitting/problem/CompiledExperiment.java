package dev.saltus.engine.fitting.problem;

import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.fitting.problem.FitSpec.Unknown;
import dev.saltus.engine.hybrid.Flow;
import dev.saltus.engine.hybrid.Settling;
import dev.saltus.engine.model.HybridSystem;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.ode.IntegratorSpec;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An experiment compiled for a fit: it knows where each unknown acts on its plant. */
public final class CompiledExperiment {
  static final int NONE = -1;

  public final Experiment experiment;
  final HybridSystem system;
  final IntegratorSpec integrator;

  /** For each unknown, the slot that it sets in this experiment, or {@link #NONE}. */
  final int[] slots;

  /** For each unknown, the state whose initial value it sets, or {@link #NONE}. */
  final int[] states;

  /** For a steady start, the plant that settles, and its own {@link #slots}. */
  final @Nullable HybridSystem atRest;

  final int[] slotsAtRest;

  /** With the unknowns in the order of a piece's variables. */
  CompiledExperiment(
      Experiment experiment,
      List<Unknown> unknowns,
      IntegratorSpec integrator,
      FunctionCompiler compiler) {
    this.experiment = experiment;
    this.integrator = integrator;
    Plant plant = experiment.plant();
    slots = new int[unknowns.size()];
    states = new int[unknowns.size()];
    slotsAtRest = new int[unknowns.size()];
    Plant settling = Objects.requireNonNullElse(experiment.atRest(), plant);
    for (int j = 0; j < slots.length; j++) {
      Unknown unknown = unknowns.get(j);
      boolean acts =
          unknown.perExperiment()
              ? !experiment.validation()
              : !experiment.own().contains(unknown.name());
      slots[j] = acts ? plant.parameterSlots().getOrDefault(unknown.name(), NONE) : NONE;
      slotsAtRest[j] = acts ? settling.parameterSlots().getOrDefault(unknown.name(), NONE) : NONE;
      states[j] = acts ? plant.stateNames().indexOf(unknown.name()) : NONE;
    }
    HybridSystem.Additions additions =
        new HybridSystem.Additions(
            List.of(), plant.outputs().stream().map(Plant.Output::node).toList(), used(slots));
    system = integrator.compile(plant, additions, compiler);
    atRest =
        experiment.atRest() == null || plant.stateCount() == 0
            ? null
            : Settling.compile(settling, used(slotsAtRest), integrator, compiler);
  }

  private static List<Integer> used(int[] slots) {
    return Arrays.stream(slots).filter(slot -> slot != NONE).boxed().toList();
  }

  boolean sets(int unknown) {
    return slots[unknown] != NONE || states[unknown] != NONE;
  }

  /** The value that the task gives, or for a state without one that which was measured first. */
  double guess(int unknown) {
    Plant plant = experiment.plant();
    if (slots[unknown] != NONE) {
      return plant.frame()[slots[unknown]];
    }
    int state = states[unknown];
    double measured = experiment.measuredState(state, 0, plant.startTime());
    if (!Double.isNaN(measured)
        && !plant.scenario().initialState().containsKey(plant.stateNames().get(state))) {
      return measured;
    }
    if (plant.initial().get(state).isConstant()) {
      return plant.initial().get(state).value();
    }
    Flow flow = Flow.of(system, integrator, 0);
    flow.start();
    return flow.value(state);
  }
}
