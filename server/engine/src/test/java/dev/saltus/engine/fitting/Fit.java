package dev.saltus.engine.fitting;

import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.fitting.leastsquares.FitProgress;
import dev.saltus.engine.fitting.problem.Experiment;
import dev.saltus.engine.fitting.problem.FitSpec;
import dev.saltus.engine.fitting.problem.FitSpec.Shooting;
import dev.saltus.engine.fitting.statistics.Statistics.Estimate;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.model.ScenarioSpec;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** A fit for a test, built part by part. What is measured is the model's definition {@code y}. */
final class Fit {
  static final double FREE = Double.POSITIVE_INFINITY;

  private static final FunctionCompiler COMPILER = FunctionCompiler.standalone();

  final double[] times;
  final double[] measured;
  IntegratorSpec integrator = IntegratorSpec.DEFAULT;
  Shooting shooting = Shooting.AUTOMATIC;
  int starts;

  private final ModelSpec.Builder model = ModelSpec.builder();
  private final List<FitSpec.Unknown> unknowns = new ArrayList<>();

  /** Samples a function of the time since the start, with seeded noise. */
  Fit(double start, double span, int rows, DoubleUnaryOperator truth, double noise, long seed) {
    Random random = new Random(seed);
    times = IntStream.range(0, rows).mapToDouble(i -> start + i * span / (rows - 1)).toArray();
    measured =
        Arrays.stream(times)
            .map(t -> truth.applyAsDouble(t - start) + noise * random.nextGaussian())
            .toArray();
  }

  Fit unknown(String name, double guess) {
    return unknown(name, guess, -FREE, FREE);
  }

  Fit unknown(String name, double guess, double min, double max) {
    model.parameter(name, guess);
    unknowns.add(new FitSpec.Unknown(name, min, max, false, false));
    return this;
  }

  Fit state(String name, String initial, String derivative) {
    model.state(name, initial, derivative);
    return this;
  }

  Fit measuring(String expression) {
    model.definition("y", expression);
    return this;
  }

  FitResult solve() {
    return solve(Budget.unlimited(), (iteration, values) -> {});
  }

  FitResult solve(Budget budget, FitProgress progress) {
    Faults faults = new Faults();
    ScenarioSpec scenario = ScenarioSpec.builder("estimate").startTime(times[0]).build();
    Plant plant = new Plant(model.build(), scenario, COMPILER.limits(), faults);
    faults.throwIfAny();
    int output = plant.outputs().stream().map(Plant.Output::name).toList().indexOf("y");
    List<Experiment.Measured> columns =
        List.of(new Experiment.Measured(output, measured, 1, new double[0]));
    Experiment log =
        new Experiment("log", plant, times, columns, new BitSet(), Set.of(), false, null);
    FitSpec spec =
        new FitSpec(
            unknowns,
            List.of(log),
            integrator,
            1e-6,
            500,
            shooting,
            0,
            starts,
            FREE,
            false,
            0.95,
            10);
    return Fitter.fit(spec, COMPILER, budget, progress);
  }

  /** The sum of the squared errors of a function of the time since the start. */
  double objectiveOf(DoubleUnaryOperator closedForm) {
    return IntStream.range(0, times.length)
        .mapToDouble(i -> Math.pow(closedForm.applyAsDouble(times[i] - times[0]) - measured[i], 2))
        .sum();
  }

  static double[] values(FitResult result) {
    return result.statistics().estimates().stream().mapToDouble(Estimate::value).toArray();
  }
}
