package dev.saltus.engine.simulation;

import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.NumericalFailure;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** How far each state of a smoothed plant strays from the exact one: at worst, and at the end. */
public record SmoothingError(Map<String, Double> peak, Map<String, Double> atEnd) {
  private static final int LEAST_STEPS = 500;

  /** Compares the two at the exact run's steps, which include its switches, while both last. */
  static SmoothingError measure(
      Plant plant,
      IntegratorSpec smoothed,
      double endTime,
      FunctionCompiler compiler,
      Budget budget) {
    double longestStep = Math.min(smoothed.maxStep(), (endTime - plant.startTime()) / LEAST_STEPS);
    IntegratorSpec exact = smoothed.withSteepness(0).withMaxStep(longestStep);
    Series truth = follow(plant, exact, SimulationSpec.until(endTime), compiler, budget);
    double[] times = truth.times();
    List<Double> samples = Arrays.stream(times).distinct().boxed().toList();
    SimulationSpec sampled =
        new SimulationSpec(times[times.length - 1], List.of(), samples, 0, samples.size() + 2);
    Series smooth = follow(plant, smoothed, sampled, compiler, budget);

    Map<String, Double> peak = new LinkedHashMap<>();
    Map<String, Double> atEnd = new LinkedHashMap<>();
    for (int state = 0; state < plant.stateCount(); state++) {
      String name = plant.stateNames().get(state);
      for (int p = 0; p < times.length; p++) {
        int match = Arrays.binarySearch(smooth.times(), times[p]);
        // Around a reset the two differ by the whole jump, however small the error in its time.
        boolean jumps =
            (p > 0 && times[p - 1] == times[p])
                || (p + 1 < times.length && times[p + 1] == times[p]);
        if (match >= 0 && (!jumps || p + 1 == times.length)) {
          double error = Math.abs(smooth.values(state)[match] - truth.values(state)[p]);
          peak.merge(name, error, Math::max);
          atEnd.put(name, error);
        }
      }
    }
    return new SmoothingError(peak, atEnd);
  }

  private static Series follow(
      Plant plant,
      IntegratorSpec integrator,
      SimulationSpec spec,
      FunctionCompiler compiler,
      Budget budget) {
    Simulator.Outcome outcome =
        new Simulator(plant, integrator, spec, compiler, new Faults()).run(budget, null);
    if (!outcome.termination().usable()) {
      throw new NumericalFailure(outcome.termination().reason(), outcome.termination().detail());
    }
    return outcome.run().trajectory();
  }
}
