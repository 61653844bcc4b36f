package dev.saltus.drills;

import dev.saltus.sdk.Grid;
import dev.saltus.sdk.Model;
import dev.saltus.sdk.OptimalControl;
import dev.saltus.sdk.OptimizationResult;
import dev.saltus.sdk.Problem;
import dev.saltus.sdk.Result;
import java.util.random.RandomGenerator;

/**
 * A control problem whose answer is known without Saltus. It is nonlinear in its state y, but in z
 * = sinh(y) it is z' = u - decay*z with a quadratic cost, which the Riccati recursion solves. Each
 * caller has numbers of its own, so an answer meant for another shows up as wrong.
 */
record Regulator(double decay, double target, double start, int intervals) {
  static final double PERIOD = 0.1;

  private static final double EFFORT = 0.1;
  private static final double TOLERANCE = 1e-4;

  static Regulator random(RandomGenerator random, int intervals) {
    return new Regulator(
        random.nextDouble(0.5, 2), random.nextDouble(0.5, 2), random.nextDouble(-1, 0), intervals);
  }

  Model model() {
    return Model.named("regulator")
        .parameter("decay", decay)
        .input("u")
        .state("y", start, "(u - decay*sinh(y))/cosh(y)");
  }

  OptimalControl task() {
    return OptimalControl.on(Grid.uniform(intervals, intervals * PERIOD))
        .constant("target", target)
        .minimizeSum("(sinh(y) - target)^2 + " + EFFORT + "*(u - decay*target)^2");
  }

  Problem<OptimizationResult> problem() {
    return Problem.of(model(), task());
  }

  /** The exact state one period later. */
  double advance(double y, double u) {
    double z = retention() * Math.sinh(y) + reach() * u;
    return Math.log(z + Math.sqrt(z * z + 1));
  }

  void check(Result result) {
    result.requireUsable();
    check(start, result.controls().values("u")[0]);
  }

  /** Throws unless this is the best first input from this state. */
  void check(double y, double u) {
    double best = decay * target - firstGain() * (Math.sinh(y) - target);
    if (!(Math.abs(u - best) <= TOLERANCE * Math.max(1, Math.abs(best)))) {
      throw new IllegalStateException(
          "u is " + u + ", not " + best + ", at y = " + y + " of " + this);
    }
  }

  private double firstGain() {
    double a = retention();
    double b = reach();
    double costToGo = 0;
    double gain = 0;
    for (int stage = 0; stage < intervals; stage++) {
      gain = a * b * costToGo / (EFFORT + b * b * costToGo);
      costToGo = 1 + a * costToGo * (a - b * gain);
    }
    return gain;
  }

  private double retention() {
    return Math.exp(-decay * PERIOD);
  }

  private double reach() {
    return (1 - retention()) / decay;
  }
}
