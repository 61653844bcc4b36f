package dev.saltus.engine.observer;

import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.nlp.Sqp;
import dev.saltus.engine.observer.ObserverSpec.Method;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
import java.util.List;

/** Estimates a plant's state from noisy readings. Threads can share it. */
public final class StateEstimator {
  private static final int USUAL_WINDOW = 10;
  private static final int USUAL_OUTLIERS_IN_A_ROW = 3;

  private final NoisyPlant model;
  private final Method method;
  private final int window;
  private final OutlierGate.Settings gate;

  /** Compiles an estimator, or throws if it has faults. */
  public StateEstimator(
      Plant plant,
      IntegratorSpec integrator,
      ObserverSpec spec,
      FunctionCompiler compiler,
      Faults faults) {
    method = spec.method();
    window = method == Method.MOVING_HORIZON ? spec.window().orElse(USUAL_WINDOW) : 1;
    String field = plant.scenario().path() + ".window";
    if (spec.window().isPresent() && method != Method.MOVING_HORIZON) {
      faults.add(field, "only the method moving_horizon has a window");
    } else if (window < 1) {
      faults.add(field, "must be at least 1");
    }
    gate = gateOf(spec, plant.scenario().path(), faults);
    compiler.limits().checkIntervals(window);
    model = new NoisyPlant(plant, integrator, spec, compiler, faults);
    int largest = Math.max(model.size, model.sensors.size());
    compiler
        .limits()
        .checkDoubles(
            "the estimator",
            (window + 1.0) * (Sqp.doublesPerStage(2 * largest, 0) + 4 * model.parameters.size()));
  }

  private static OutlierGate.Settings gateOf(ObserverSpec spec, String path, Faults faults) {
    spec.outlierThreshold()
        .ifPresent(threshold -> faults.requirePositive(path + ".outlier_threshold", threshold));
    int most = spec.maxOutliers().orElse(USUAL_OUTLIERS_IN_A_ROW);
    if (most < 1 || (spec.maxOutliers().isPresent() && spec.outlierThreshold().isEmpty())) {
      faults.add(
          path + ".max_outliers",
          most < 1 ? "must be at least 1" : "applies only beside 'outlier_threshold'");
    }
    return new OutlierGate.Settings(spec.outlierThreshold().orElse(Double.POSITIVE_INFINITY), most);
  }

  /**
   * Takes in readings, or throws if they have faults.
   *
   * @param memory that of the last estimate, or empty to begin
   */
  public Estimate update(byte[] memory, List<Reading> readings, Budget budget) {
    return new EstimatorUpdate(
            new ProcessModel(model, budget),
            method,
            window,
            new OutlierGate(gate, model.sensors),
            budget)
        .run(memory, readings);
  }
}
