package dev.saltus.engine.fitting;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.engine.fitting.problem.FitSpec.Shooting;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Termination.Reason;
import dev.saltus.engine.run.Trace;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What a fit says of its ending is what happened. */
class FitTerminationTest {
  /** Single shooting ends in a false minimum, and multiple shooting finds the frequency. */
  private static Fit oscillation() {
    return new Fit(0, 30, 120, t -> Math.cos(3 * t), 0.05, 1)
        .unknown("w", 1)
        .state("x", "1", "v")
        .state("v", "0", "-w^2*x")
        .measuring("x");
  }

  /** Its valley is so narrow and curved that single shooting needs more than its first turn. */
  private static Fit valley() {
    return new Fit(0, 1, 40, t -> 0, 1e-3, 1)
        .unknown("a", -1.2)
        .unknown("b", 1)
        .state("x", "0", "1 - a")
        .measuring("x + 300*(b - a^2)*cos(20*t)");
  }

  /** The guess is so fast that the measurements do not depend on it. */
  private static Fit withoutSlope() {
    Fit fit =
        new Fit(0, 5, 30, t -> Math.exp(-0.7 * t), 0.01, 1)
            .unknown("k", 1e4, 0, Fit.FREE)
            .state("x", "1", "-k*x")
            .measuring("x");
    fit.shooting = Shooting.SINGLE;
    return fit;
  }

  static Stream<Fit> fitsOfSeveralAttempts() {
    Fit fromThreeStarts = oscillation();
    fromThreeStarts.starts = 3;
    fromThreeStarts.shooting = Shooting.SINGLE;
    return Stream.of(oscillation(), valley(), withoutSlope(), fromThreeStarts);
  }

  @ParameterizedTest
  @MethodSource("fitsOfSeveralAttempts")
  void whereverTheTimeRunsOutThatIsTheReason(Fit fit) {
    AtomicInteger all = new AtomicInteger();
    Budget ample = Budget.unlimited();
    fit.solve(ample, (iteration, values) -> all.incrementAndGet());
    assertThat(ample.trace().attempts()).isGreaterThan(1);

    for (int reports = 1; reports <= all.get(); reports += 1 + reports / 10) {
      AtomicInteger left = new AtomicInteger(reports);
      Budget budget = Budget.unlimited();
      FitResult result =
          fit.solve(
              budget,
              (iteration, values) -> {
                if (left.decrementAndGet() == 0) {
                  budget.expire();
                }
              });

      assertThat(result.termination().reason())
          .as("after %d reports", reports)
          .isEqualTo(Reason.TIME_LIMIT);
      assertThat(result.termination().detail()).doesNotContain("max_iterations");
    }
  }

  @Test
  void eachAttemptIsTraced() {
    Budget budget = Budget.unlimited();
    FitResult result = oscillation().solve(budget, (iteration, values) -> {});

    assertThat(Fit.values(result)[0]).isCloseTo(3, within(0.01));
    assertThat(budget.trace().entries())
        .extracting(Trace.Entry::strategy)
        .containsExactly("single shooting", "multiple shooting", "segments removed");
    assertThat(budget.trace().entries().get(2).objective()).isEqualTo(result.objective());
  }

  /** The data ask for a negative square, so Gauss and Newton promise a step that does not exist. */
  @Test
  void aSmoothModelIsNotCalledNonsmooth() {
    FitResult result =
        new Fit(0, 5, 30, t -> -0.1 * t, 0.01, 1)
            .unknown("k", 2)
            .state("x", "0", "(k - 1)^2")
            .measuring("x")
            .solve();

    assertThat(Fit.values(result)[0]).isCloseTo(1, within(1e-2));
    assertThat(result.termination().detail()).doesNotContain("smooth", "switch", "jump");
  }

  @Test
  void aPlainIntegratorIsNotSaidToAmplifyErrors() {
    Fit fit =
        new Fit(0, 5, 200, t -> t * t, 1e-3, 1)
            .unknown("k", 1)
            .state("v", "0", "k")
            .state("x", "0", "v")
            .measuring("x");
    fit.shooting = Shooting.MULTIPLE;
    fit.integrator = fit.integrator.withRelativeTolerance(1e-3);

    FitResult result = fit.solve();

    assertThat(Fit.values(result)[0]).isCloseTo(2, within(1e-3));
    assertThat(result.warnings()).noneMatch(w -> w.contains("amplif") || w.contains("one piece"));
  }
}
