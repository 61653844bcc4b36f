package dev.saltus.engine.simulation;

import static dev.saltus.engine.simulation.OutcomeAssert.assertUsable;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.function.Supplier;

/** Checks forward and adjoint derivatives by a parameter p whose value is 1. */
final class DerivativeAssert {
  private static final double STEP = 3e-4;

  private DerivativeAssert() {}

  static void assertSlopes(Supplier<Trial> model, double end, String of, double expected) {
    assertSlopes(model, end, of, expected, 1e-6);
  }

  static void assertSlopesMatchDifferences(Supplier<Trial> model, double end, String of) {
    double rise = valueAt(model.get(), 1 + STEP, end, of) - valueAt(model.get(), 1 - STEP, end, of);
    assertSlopes(model, end, of, rise / (2 * STEP), 1e-5);
  }

  private static void assertSlopes(
      Supplier<Trial> model, double end, String of, double expected, double relative) {
    double tolerance = relative * Math.max(1, Math.abs(expected));
    assertUsable(model.get().until(end, "p")).slope(of, "p", expected, tolerance);
    assertThat(model.get().adjointSlope(end, of, "p"))
        .as("adjoint")
        .isCloseTo(expected, within(tolerance));
  }

  private static double valueAt(Trial trial, double p, double end, String of) {
    trial.scenario.parameter("p", p);
    trial.with(trial.integrator.withRelativeTolerance(1e-11));
    return Trial.last(assertUsable(trial.until(end)).outcome, of);
  }
}
