package dev.saltus.service.message.loop;

import static dev.saltus.service.message.Fields.optionalCount;

import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.observer.ObserverSpec;
import dev.saltus.engine.observer.StateEstimator;
import dev.saltus.engine.run.Faults;
import dev.saltus.internal.Scenario;
import dev.saltus.service.message.Fields;
import dev.saltus.service.message.ScenarioReader;
import dev.saltus.service.message.control.ControlReader;
import dev.saltus.v1.Model;
import dev.saltus.v1.Observer;

/** Reads a state estimator. */
public final class ObserverReader {
  private ObserverReader() {}

  /** Compiles it, or throws if it has faults. */
  public static StateEstimator read(
      Model model, Observer given, String path, FunctionCompiler compiler, Faults faults) {
    ScenarioReader common = new ScenarioReader(Scenario.of(given), path, compiler.limits(), faults);
    ObserverSpec spec =
        new ObserverSpec(
            method(given, path + ".method", faults),
            given.getMeasurementNoiseMap(),
            given.getProcessNoiseMap(),
            given.getInitialUncertaintyMap(),
            ControlReader.unknowns(given.getUnknownsList(), path + ".unknowns", faults),
            optionalCount(given.hasWindow(), given.getWindow()),
            Fields.optional(given.hasOutlierThreshold(), given.getOutlierThreshold()),
            optionalCount(given.hasMaxOutliers(), given.getMaxOutliers()));
    return new StateEstimator(common.plant(model), common.integrator(), spec, compiler, faults);
  }

  private static ObserverSpec.Method method(Observer given, String field, Faults faults) {
    if (given.getMethod() == Observer.Method.UNRECOGNIZED) {
      faults.add(field, "unknown method " + given.getMethodValue());
    }
    return switch (given.getMethod()) {
      case METHOD_UNSCENTED -> ObserverSpec.Method.UNSCENTED;
      case METHOD_MOVING_HORIZON -> ObserverSpec.Method.MOVING_HORIZON;
      default -> ObserverSpec.Method.EXTENDED;
    };
  }
}
