package dev.saltus.engine.fitting;

import static dev.saltus.engine.fitting.Fit.FREE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.engine.run.Termination.Reason;
import java.util.Arrays;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;

/** A fit that is called converged is at a minimum. The references are closed forms. */
class FitConvergenceTest {
  private static final int ROWS = 60;

  @Property(tries = 40, seed = "1", shrinking = ShrinkingMode.OFF)
  void theOptimumDoesNotDependOnUnitsTimeOrInactiveBounds(@ForAll long seed) {
    Random random = new Random(seed);
    double second = Math.pow(10, random.nextInt(-6, 7));
    double metre = Math.pow(10, random.nextInt(-9, 10));
    double start = random.nextBoolean() ? 0 : second * Math.pow(10, random.nextInt(7));
    double loose = random.nextInt(4) == 0 ? FREE : Math.pow(10, random.nextInt(1, 20));
    double level = random.nextDouble(0.1, 1);
    DoubleUnaryOperator truth = t -> metre * (level + 2 * Math.exp(-0.7 * t / second));
    double tiny = random.nextBoolean() ? 0 : Math.pow(10, -random.nextInt(25));
    Fit fit =
        new Fit(start, 6 * second, ROWS, truth, 0.02 * metre, seed)
            .unknown("k", random.nextDouble(0.2, 3) / second, 0, loose / second)
            .unknown("a", random.nextDouble(0.5, 5) * metre, -loose * metre, loose * metre)
            .unknown("c", tiny * metre, -loose * metre, loose * metre)
            .state("x", "a", "-k*x")
            .measuring("x + c");

    FitResult result = fit.solve();

    double rate = bestRate(fit, 0.1 / second, 3 / second);
    assertThat(result.termination().reason()).isEqualTo(Reason.CONVERGED);
    assertThat(Fit.values(result)[0] / rate).isCloseTo(1, within(1e-4));
    assertThat(result.objective() / leastObjectiveAt(fit, rate)).isCloseTo(1, within(1e-5));
  }

  /** Equal guesses keep every Gauss-Newton step on the diagonal, where there is a saddle. */
  @Property(tries = 20, seed = "2", shrinking = ShrinkingMode.OFF)
  void equalGuessesForTwoTimeConstantsDoNotEndOnTheSaddle(@ForAll long seed) {
    Random random = new Random(seed);
    double fast = random.nextDouble(1.5, 4);
    double guess = random.nextDouble(0.3, 3);
    Fit fit =
        new Fit(0, 6, ROWS, t -> Math.exp(-0.5 * t) + Math.exp(-fast * t), 0.002, seed)
            .unknown("p", guess)
            .unknown("q", guess)
            .state("x", "1", "-p*x")
            .state("z", "1", "-q*z")
            .measuring("x + z");

    assertAtAMinimum(fit, v -> t -> Math.exp(-v[0] * t) + Math.exp(-v[1] * t), random);
  }

  /** At zero, neither factor has any effect. The term is too small for the fit to look poor. */
  @Property(tries = 10, seed = "3", shrinking = ShrinkingMode.OFF)
  void aProductOfUnknownsLeavesZero(@ForAll long seed, @ForAll boolean negative) {
    Random random = new Random(seed);
    double drift = negative ? -0.02 : 0.02;
    double unit = Math.pow(10, random.nextInt(-4, 5));
    double loose = unit * Math.pow(10, random.nextInt(1, 20));
    Fit fit =
        new Fit(0, 6, ROWS, t -> Math.exp(-0.7 * t) + drift * t, 0.002, seed)
            .unknown("k", 1)
            .unknown("a", 0, -loose, loose)
            .unknown("b", 0, -loose, loose)
            .state("x", "1", "-k*x")
            .measuring("x + a*b*t / " + unit * unit);

    double[] found = Fit.values(fit.solve());

    assertThat(found[1] * found[2] / (unit * unit)).isCloseTo(drift, within(1e-3));
  }

  /** A large level makes the bound on the integrator's error larger than what is left to gain. */
  @Property(tries = 30, seed = "4", shrinking = ShrinkingMode.OFF)
  void aLargeLevelDoesNotPassForTheIntegratorsError(@ForAll long seed) {
    Random random = new Random(seed);
    double level = Math.pow(10, random.nextInt(3, 9));
    Fit fit =
        new Fit(0, 6, ROWS, t -> level + Math.exp(-0.3 * t) * Math.cos(2 * t), 0.01, seed)
            .unknown("w", random.nextDouble(1.2, 3))
            .unknown("d", random.nextDouble(0.05, 2))
            .state("x", "1", "-d*x - w*z")
            .state("z", "0", "w*x - d*z")
            .measuring("x + " + level);
    fit.integrator = fit.integrator.withRelativeTolerance(1e-6);

    assertAtAMinimum(fit, v -> t -> level + Math.exp(-v[1] * t) * Math.cos(v[0] * t), random);
  }

  @Test
  void anUnknownWithoutSlopeLeavesItsBound() {
    Fit fit =
        new Fit(0, 6, ROWS, t -> Math.exp(-0.7 * t) + 0.04, 0.002, 1)
            .unknown("k", 1)
            .unknown("c", 0, 0, FREE)
            .state("x", "1", "-k*x")
            .measuring("x + c^2");

    assertThat(Fit.values(fit.solve())).containsExactly(new double[] {0.7, 0.2}, within(0.01));
  }

  @Test
  void aLooseBoundDoesNotPutAValueOnTheOtherOne() {
    FitResult result =
        new Fit(0, 6, ROWS, t -> 5 * t, 0.01, 1)
            .unknown("k", 0, 0, 1e20)
            .state("x", "0", "k")
            .measuring("x")
            .solve();

    assertThat(Fit.values(result)[0]).isCloseTo(5, within(0.01));
    assertThat(result.statistics().estimates().get(0).onBound()).isZero();
    assertThat(result.warnings()).isEmpty();
  }

  @Test
  void unknownsThatReallyHaveNoEffectStayAtTheirGuesses() {
    Fit fit =
        new Fit(0, 6, ROWS, t -> Math.exp(-0.7 * t), 0.002, 1)
            .unknown("k", 1)
            .unknown("idle", 3)
            .state("x", "1", "-k*x")
            .state("z", "1", "-idle*z")
            .measuring("x");

    assertThat(Fit.values(fit.solve())[1]).isEqualTo(3);
  }

  /** No point near the answer is better by a tenth of a standard error. */
  private static void assertAtAMinimum(
      Fit fit, Function<double[], DoubleUnaryOperator> closedForm, Random random) {
    FitResult result = fit.solve();
    double[] found = Fit.values(result);
    double objective = fit.objectiveOf(closedForm.apply(found));
    double least = objective;
    for (int trial = 0; trial < 500; trial++) {
      double reach = Math.pow(10, -random.nextDouble(1, 5));
      double[] near = Arrays.stream(found).map(v -> v + reach * random.nextGaussian()).toArray();
      least = Math.min(least, fit.objectiveOf(closedForm.apply(near)));
    }
    assertThat(result.termination().reason()).isEqualTo(Reason.CONVERGED);
    assertThat(objective - least)
        .as(result.termination().detail())
        .isLessThan(0.01 * objective / ROWS);
  }

  /** Variable projection: a ternary search for the rate, with the rest by linear regression. */
  private static double bestRate(Fit fit, double min, double max) {
    double low = min;
    double high = max;
    for (int round = 0; round < 60; round++) {
      double third = (high - low) / 3;
      if (leastObjectiveAt(fit, low + third) < leastObjectiveAt(fit, high - third)) {
        high -= third;
      } else {
        low += third;
      }
    }
    return low;
  }

  private static double leastObjectiveAt(Fit fit, double rate) {
    double[] decay =
        Arrays.stream(fit.times).map(t -> Math.exp(-rate * (t - fit.times[0]))).toArray();
    double meanDecay = Arrays.stream(decay).sum() / ROWS;
    double mean = Arrays.stream(fit.measured).sum() / ROWS;
    double covariance = 0;
    double variance = 0;
    for (int i = 0; i < ROWS; i++) {
      covariance += (decay[i] - meanDecay) * (fit.measured[i] - mean);
      variance += (decay[i] - meanDecay) * (decay[i] - meanDecay);
    }
    double slope = covariance / variance;
    return fit.objectiveOf(t -> mean + slope * (Math.exp(-rate * t) - meanDecay));
  }
}
