package dev.saltus.engine.simulation;

import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.hybrid.Occurrence;
import dev.saltus.engine.hybrid.Recording;
import dev.saltus.engine.model.HybridSystem;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Differentiates costs and constraints by controls, interval lengths, parameters and states. */
public final class Gradients {
  /** A pass back costs about as much as this many directions carried forward. */
  private static final int DIRECTIONS_PER_ADJOINT = 8;

  /** One functional's value and derivatives. In discrete time there are none by lengths. */
  public record Gradient(
      String name,
      double value,
      Map<String, List<Double>> byControls,
      List<Double> byLengths,
      Map<String, Double> byParameters,
      Map<String, Double> byInitialState) {}

  /** How the run ended, and what it found. One that failed has no gradients. */
  public record Outcome(
      Termination termination,
      List<Gradient> gradients,
      List<Occurrence> events,
      List<String> warnings) {}

  private final GradientProblem problem;
  private final IntegratorSpec integrator;
  private final HybridSystem system;
  private final boolean byAdjoint;
  private final boolean declinesAdjoint;

  /** Checks the task, and throws if it or the plant has faults. */
  public Gradients(
      Plant plant,
      IntegratorSpec integrator,
      GradientSpec spec,
      FunctionCompiler compiler,
      Faults faults) {
    compiler.limits().checkIntervals(spec.controls().times().length - 1L);

    this.problem = new GradientProblem(plant, spec, faults);
    faults.throwIfAny();
    compiler
        .limits()
        .checkDoubles(
            "the gradients",
            10.0 * problem.count * problem.intervals * (problem.controls.size() + 1.0));
    this.integrator =
        integrator.orStepsWithin(problem.nodes[problem.intervals] - plant.startTime());
    this.system = integrator.compile(plant, problem.additions(), compiler);
    boolean wanted =
        spec.method() == GradientSpec.Method.AUTOMATIC
            ? problem.size() > DIRECTIONS_PER_ADJOINT * problem.count
            : spec.method() == GradientSpec.Method.ADJOINT;
    this.byAdjoint = wanted && plant.taps().isEmpty();
    this.declinesAdjoint = spec.method() == GradientSpec.Method.ADJOINT && !byAdjoint;
  }

  public Plant plant() {
    return problem.plant;
  }

  public Outcome run(Budget budget) {
    Sweep sweep =
        byAdjoint
            ? new AdjointSweep(problem, system, new Recording(system, integrator))
            : new ForwardSweep(problem, system, integrator);
    sweep.flow.setBudget(budget);
    EventLog log = new EventLog();
    if (declinesAdjoint) {
      log.warned(
          "adjoint",
          "A model with delay() has no adjoint, so the same gradients were found by forward sensitivities.");
    }
    try {
      sweep.run(log);
    } catch (NumericalFailure failure) {
      return new Outcome(failure.termination(), List.of(), log.events(), log.warnings());
    }
    List<Gradient> gradients = new ArrayList<>();
    for (int f = 0; f < problem.count; f++) {
      gradients.add(name(problem.names.get(f), sweep.values[f], sweep.gradients[f]));
      if (!Arrays.stream(sweep.gradients[f]).allMatch(Double::isFinite)) {
        log.warned(
            "overflow",
            "Some derivatives of "
                + Words.quote(problem.names.get(f))
                + " are not finite numbers.");
      }
    }
    return new Outcome(
        Simulator.terminationOf(sweep.flow), gradients, log.events(), log.warnings());
  }

  private Gradient name(String name, double value, double[] gradient) {
    Plant plant = problem.plant;
    Map<String, List<Double>> byControls = new LinkedHashMap<>();
    for (int c = 0; c < problem.controls.size(); c++) {
      byControls.put(problem.controls.get(c).name(), overIntervals(gradient, c));
    }
    Map<String, Double> byParameters = new LinkedHashMap<>();
    problem.parameterNames.forEach(
        parameter -> byParameters.put(parameter, gradient[byParameters.size()]));
    Map<String, Double> byState = new LinkedHashMap<>();
    plant
        .stateNames()
        .forEach(state -> byState.put(state, gradient[problem.stateIndex(byState.size())]));
    List<Double> byLengths =
        plant.isDiscrete() ? List.of() : overIntervals(gradient, problem.controls.size());
    return new Gradient(name, value, byControls, byLengths, byParameters, byState);
  }

  private List<Double> overIntervals(double[] gradient, int column) {
    return IntStream.range(0, problem.intervals)
        .mapToObj(k -> gradient[problem.controlIndex(column, k)])
        .toList();
  }
}
