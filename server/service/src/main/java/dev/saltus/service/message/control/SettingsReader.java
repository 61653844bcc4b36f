package dev.saltus.service.message.control;

import static dev.saltus.service.message.Fields.optional;
import static dev.saltus.service.message.Fields.optionalCount;

import com.google.common.primitives.Doubles;
import dev.saltus.engine.nlp.SqpOptions.Hessian;
import dev.saltus.engine.ocp.strategy.Settings;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import dev.saltus.v1.SmoothedPenalty;
import dev.saltus.v1.SolverOptions;

/** Reads the options of the optimiser. */
public final class SettingsReader {
  private static final double TIGHTEST_TOLERANCE = 1e-12;
  private static final double LOOSEST_TOLERANCE = 0.1;
  private static final int MOST_STEEPNESSES = 100;

  private SettingsReader() {}

  /**
   * Reads the options.
   *
   * @param field their path, such as {@code optimize.solver}
   */
  public static Settings read(SolverOptions given, String field, Faults faults) {
    double tolerance = given.hasTolerance() ? given.getTolerance() : Settings.DEFAULTS.tolerance();
    if (!(tolerance >= TIGHTEST_TOLERANCE && tolerance <= LOOSEST_TOLERANCE)) {
      faults.add(
          field + ".tolerance",
          "must be from "
              + Words.number(TIGHTEST_TOLERANCE)
              + " to "
              + Words.number(LOOSEST_TOLERANCE)
              + ", but is "
              + Words.number(tolerance));
    }
    if (given.hasTimeLimit()) {
      faults.requirePositive(field + ".time_limit", given.getTimeLimit());
    }
    checkEnums(given, field, faults);
    double[] steepnesses = Doubles.toArray(given.getContinuationList());
    if (steepnesses.length > MOST_STEEPNESSES) {
      faults.add(field + ".continuation", "can have at most " + MOST_STEEPNESSES + " values");
    }
    for (int i = 0; i < Math.min(steepnesses.length, MOST_STEEPNESSES); i++) {
      String own = field + ".continuation[" + i + "]";
      if (faults.requirePositive(own, steepnesses[i])
          && i > 0
          && steepnesses[i] <= steepnesses[i - 1]) {
        faults.add(own, "must be above the value before it");
      }
    }
    return new Settings(
        switch (given.getShooting()) {
          case SHOOTING_SINGLE -> Settings.Method.SINGLE_SHOOTING;
          case SHOOTING_MULTIPLE -> Settings.Method.MULTIPLE_SHOOTING;
          default -> Settings.Method.AUTOMATIC;
        },
        tolerance,
        optionalCount(given.hasMaxIterations(), given.getMaxIterations()),
        switch (given.getHessian()) {
          case HESSIAN_GAUSS_NEWTON -> Hessian.OFFERED;
          case HESSIAN_EXACT -> Hessian.EXACT;
          default -> Hessian.AUTOMATIC;
        },
        given.getGradients() == SolverOptions.Gradients.GRADIENTS_ADJOINT,
        given.getContinuationList(),
        given.hasSmoothedPenalty()
            ? penalty(given.getSmoothedPenalty(), field + ".smoothed_penalty", faults)
            : null);
  }

  /** A call's budget, cut to the options' time limit. */
  public static Budget budget(SolverOptions given, Budget call) {
    return given.hasTimeLimit() ? call.limitedTo(given.getTimeLimit()) : call;
  }

  private static void checkEnums(SolverOptions given, String field, Faults faults) {
    if (given.getShooting() == SolverOptions.Shooting.UNRECOGNIZED) {
      faults.add(field + ".shooting", "unknown value " + given.getShootingValue());
    }
    if (given.getHessian() == SolverOptions.Hessian.UNRECOGNIZED) {
      faults.add(field + ".hessian", "unknown value " + given.getHessianValue());
    }
    if (given.getGradients() == SolverOptions.Gradients.UNRECOGNIZED) {
      faults.add(field + ".gradients", "unknown value " + given.getGradientsValue());
    }
  }

  private static Settings.Penalty penalty(SmoothedPenalty given, String field, Faults faults) {
    Settings.Penalty usual = Settings.Penalty.DEFAULTS;
    Settings.Penalty penalty =
        new Settings.Penalty(
            given.hasTolerance() ? given.getTolerance() : usual.tolerance(),
            given.hasRho() ? given.getRho() : usual.rho(),
            optional(given.hasEpsilon(), given.getEpsilon()),
            given.hasGrowth() ? given.getGrowth() : usual.growth());
    faults.requirePositive(field + ".tolerance", penalty.tolerance());
    faults.requirePositive(field + ".rho", penalty.rho());
    faults.requirePositive(field + ".epsilon", penalty.epsilon().orElse(1));
    if (faults.requireFinite(field + ".growth", penalty.growth()) && penalty.growth() <= 1) {
      faults.add(field + ".growth", "must be above 1, but is " + Words.number(penalty.growth()));
    }
    return penalty;
  }
}
