package dev.saltus.engine.fitting.problem;

import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.run.Limits;
import java.util.List;

/** A fit's experiments, compiled, and the values that are to be found from them. */
public final class FitProblem {
  /** An unknown that moves the outputs by less than this share of them does so by rounding. */
  public static final double NO_EFFECT = 1e-12;

  /** The relative error of a map, which has none but rounding. */
  private static final double ROUNDING = 1e-13;

  public final List<CompiledExperiment> all;
  public final List<CompiledExperiment> fitted;
  public final Unknowns unknowns;
  public final HuberLoss loss;
  public final Limits limits;

  /** How many measurements are fitted. */
  public final int measurements;

  public final NoiseLevels noise;

  /** The relative error of a simulation. */
  public final double precision;

  public FitProblem(FitSpec spec, FunctionCompiler compiler) {
    limits = compiler.limits();
    checkMemory(spec);
    List<FitSpec.Unknown> ordered = Unknowns.sharedFirst(spec.unknowns());
    all =
        spec.experiments().stream()
            .map(
                experiment ->
                    new CompiledExperiment(experiment, ordered, spec.integrator(), compiler))
            .toList();
    fitted = all.stream().filter(compiled -> !compiled.experiment.validation()).toList();
    unknowns = new Unknowns(spec.unknowns(), fitted);
    loss = new HuberLoss(spec.huberThreshold());
    measurements = fitted.stream().mapToInt(compiled -> compiled.experiment.measurements()).sum();
    Plant plant = all.get(0).experiment.plant();
    precision = spec.integrator().locates(plant) ? spec.integrator().relativeTolerance() : ROUNDING;
    noise =
        new NoiseLevels(
            fitted.stream().map(compiled -> compiled.experiment).toList(),
            spec.fitsNoise(),
            precision);
  }

  private void checkMemory(FitSpec spec) {
    double values =
        spec.unknowns().stream()
            .mapToDouble(unknown -> unknown.perExperiment() ? spec.experiments().size() : 1)
            .sum();
    limits.checkDoubles("the correlations of the unknowns", 40 * values * values);
    double points = 0;
    for (Experiment experiment : spec.experiments()) {
      double series =
          experiment.plant().outputs().size()
              + 4.0 * experiment.measured().size()
              + 2.0 * experiment.plant().inputs().size();
      points += series * Math.min(experiment.rows(), spec.maxPoints());
    }
    limits.checkDoubles("the series of the result", 5 * points);
  }

  /** The length of the vector of the measurements, with their weights. */
  public double signal() {
    return noise.signal();
  }

  public boolean hasSwitches() {
    return fitted.stream().anyMatch(compiled -> !compiled.system.surfaces().isEmpty());
  }

  public int states() {
    return all.get(0).experiment.plant().stateCount();
  }
}
