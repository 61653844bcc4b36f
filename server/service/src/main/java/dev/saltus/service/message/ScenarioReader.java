package dev.saltus.service.message;

import dev.saltus.engine.model.Plant;
import dev.saltus.engine.model.ScenarioSpec;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Limits;
import dev.saltus.engine.run.Words;
import dev.saltus.internal.Scenario;
import dev.saltus.v1.Integrator;
import dev.saltus.v1.Model;

/** Reads the fields that every task has. */
public final class ScenarioReader {

  private static final double TIGHTEST_TOLERANCE = 1e-14;
  private static final double LOOSEST_TOLERANCE = 0.1;

  private final Scenario common;
  private final String path;
  private final Limits limits;
  private final Faults faults;

  /**
   * Prepares to read a task.
   *
   * @param path the task's field in a problem file, such as {@code simulate}
   */
  public ScenarioReader(Scenario common, String path, Limits limits, Faults faults) {
    this.common = common;
    this.path = path;
    this.limits = limits;
    this.faults = faults;
  }

  /** The model in the task's scenario. */
  public Plant plant(Model model) {
    return new Plant(ModelReader.read(model, limits, faults), scenario().build(), limits, faults);
  }

  /** The scenario, for a task that has more to add to it. */
  public ScenarioSpec.Builder scenario() {
    ScenarioSpec.Builder scenario = ScenarioSpec.builder(path);
    common.resumed().getStatesMap().forEach(scenario::initial);
    common.initialState.forEach(scenario::initial);
    Pasts.read(common.resumed().getPastMap(), path + ".resume_from.past", limits, faults)
        .forEach(scenario::past);
    scenario.initialMode(common.firstMode());
    scenario.startTime(common.firstTime());
    common.parameters.forEach(scenario::parameter);
    common.constants.forEach(scenario::constant);
    common.inputs.forEach(
        (name, signal) ->
            scenario.input(
                name, SignalReader.read(signal, name, path + ".inputs." + name, limits, faults)));
    common.signals.forEach(
        (name, signal) ->
            scenario.signal(
                name, SignalReader.read(signal, name, path + ".signals." + name, limits, faults)));
    return scenario;
  }

  public IntegratorSpec integrator() {
    Integrator given = common.integrator.orElse(Integrator.getDefaultInstance());
    String field = path + ".integrator.";
    IntegratorSpec spec = IntegratorSpec.DEFAULT.withMethod(method(given, field + "method"));
    boolean fixed = spec.hasFixedSteps();
    if (given.hasRelativeTolerance()
        && isAdaptiveOption(fixed, field + "relative_tolerance", given.getRelativeTolerance())) {
      if (given.getRelativeTolerance() < TIGHTEST_TOLERANCE
          || given.getRelativeTolerance() > LOOSEST_TOLERANCE) {
        faults.add(
            field + "relative_tolerance",
            "must be from "
                + Words.number(TIGHTEST_TOLERANCE)
                + " to "
                + Words.number(LOOSEST_TOLERANCE));
      }
      spec = spec.withRelativeTolerance(given.getRelativeTolerance());
    }
    if (given.hasAbsoluteTolerance()
        && isAdaptiveOption(fixed, field + "absolute_tolerance", given.getAbsoluteTolerance())) {
      spec = spec.withAbsoluteTolerance(given.getAbsoluteTolerance());
    }
    if (given.hasMaxStep() && isAdaptiveOption(fixed, field + "max_step", given.getMaxStep())) {
      spec = spec.withMaxStep(given.getMaxStep());
    }
    if (given.hasSteps()) {
      if (!fixed) {
        faults.add(field + "steps", "only the methods rk4 and collocation take a number of steps");
      } else if (faults.requirePositive(field + "steps", given.getSteps())) {
        spec = spec.withSteps(given.getSteps());
      }
    }
    if (given.hasSmoothing() && faults.requirePositive(field + "smoothing", given.getSmoothing())) {
      spec = spec.withSteepness(given.getSmoothing());
    }
    return spec;
  }

  private boolean isAdaptiveOption(boolean fixed, String field, double value) {
    if (fixed) {
      faults.add(field, "this method has fixed steps and no error control: set 'steps'");
    }
    return !fixed && faults.requirePositive(field, value);
  }

  private IntegratorSpec.Method method(Integrator given, String field) {
    if (given.getMethod() == Integrator.Method.UNRECOGNIZED) {
      faults.add(field, "unknown method " + given.getMethodValue());
    }
    return switch (given.getMethod()) {
      case METHOD_EXPLICIT -> IntegratorSpec.Method.EXPLICIT;
      case METHOD_IMPLICIT -> IntegratorSpec.Method.IMPLICIT;
      case METHOD_COLLOCATION -> IntegratorSpec.Method.COLLOCATION;
      case METHOD_RK4 -> IntegratorSpec.Method.RK4;
      default -> IntegratorSpec.Method.AUTOMATIC;
    };
  }
}
