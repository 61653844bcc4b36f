package dev.saltus.engine.simulation;

import static dev.saltus.engine.simulation.Trial.last;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.engine.model.Signal;
import dev.saltus.engine.ode.IntegratorSpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Dead times, against closed forms. */
class DelayTest {
  private static Signal.Samples held(double[] times, double... values) {
    return new Signal.Samples(times, values, false);
  }

  /** The solution of x' = -x(t - d) from 1 is a sum with one more term for each d. */
  private static double feedback(double d, double t) {
    double sum = 1;
    double factorial = 1;
    for (int k = 1; t > (k - 1) * d; k++) {
      factorial *= -k;
      sum += Math.pow(t - (k - 1) * d, k) / factorial;
    }
    return sum;
  }

  @ParameterizedTest
  @EnumSource(IntegratorSpec.Method.class)
  void lateFeedbackIsAPiecewisePolynomial(IntegratorSpec.Method method) {
    Simulator.Outcome outcome =
        new Trial("d = 0.7", "x(1)' = -delay(x, d)").with(method).until(6, "d", "x");

    assertThat(last(outcome, "x")).isCloseTo(feedback(0.7, 6), within(1e-8));
    assertThat(outcome.sensitivity("x", "x")).isCloseTo(feedback(0.7, 6), within(1e-7));
    assertThat(outcome.sensitivity("x", "d"))
        .isCloseTo((feedback(0.70001, 6) - feedback(0.69999, 6)) / 2e-5, within(1e-6));
  }

  @Test
  void aDelayShorterThanTheNaturalStepIsStillExact() {
    assertThat(last(new Trial("x(1)' = -delay(x, 0.02)").until(2), "x"))
        .isCloseTo(feedback(0.02, 2), within(1e-8));
    assertThat(last(new Trial("d = 0", "x(1)' = -delay(x, d)").until(2), "x"))
        .isCloseTo(Math.exp(-2), within(1e-8));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 1e-9, 1, 1.3})
  void aStepArrivesLateAndItsTimeHasADerivative(double delay) {
    Simulator.Outcome outcome =
        new Trial("d = " + delay, "y(0)' = delay(u, d) - y")
            .input("u", held(new double[] {0, 1, 2}, 0, 1, 1))
            .until(5, "d");

    assertThat(last(outcome, "y")).isCloseTo(1 - Math.exp(delay - 4), within(1e-8));
    assertThat(outcome.sensitivity("y", "d")).isCloseTo(-Math.exp(delay - 4), within(1e-7));
  }

  @Test
  void aSignalThatBeginsBeforeTheStartIsItsOwnPast() {
    Trial trial =
        new Trial("y(0)' = delay(u, 3)").input("u", held(new double[] {-2, -1, 0}, 1, 10, 100));

    assertThat(last(trial.until(4), "y")).isCloseTo(2 + 10 + 100, within(1e-9));
  }

  @Test
  void aValueThatIsRougherThanTheStatesIsRecordedFinely() {
    Trial trial = new Trial("x(0)' = 1", "y := delay(sin(40*x), 2)");

    assertThat(last(trial.until(50), "y")).isCloseTo(Math.sin(40 * 48), within(1e-7));
  }

  /** The state turns round at -d, d, -d and so on. */
  @ParameterizedTest
  @ValueSource(strings = {"-delay(sign(x), d)", "-sign(delay(x, d))"})
  void aLateRelayOscillates(String rate) {
    Simulator.Outcome outcome = new Trial("d = 0.5", "x(1)' = " + rate).until(4.2, "d", "x");

    assertThat(last(outcome, "x")).isCloseTo(0.2, within(1e-9));
    assertThat(outcome.sensitivity("x", "d")).isCloseTo(-6, within(1e-7));
    assertThat(outcome.sensitivity("x", "x")).isCloseTo(-1, within(1e-7));
  }

  @Test
  void aJumpGoesRoundAnAlgebraicLoopForEver() {
    Trial trial =
        new Trial("x(0)' = z").algebraic("z", "z == delay(z, 1)/2 + if(t > 0.5, 1, 0)", "0");

    assertThat(last(trial.until(7.5), "x")).isCloseTo(14 - 2 * (1 - Math.pow(2, -7)), within(1e-9));
  }

  @Test
  void inDiscreteTimeALateSumIsFibonaccis() {
    Trial trial = new Trial("x(1)+ = x + delay(x, 0.1)");
    trial.model.samplePeriod(0.1);

    assertThat(last(trial.until(3), "x")).isEqualTo(2178309);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "x(1)' = delay(x, -1)|cannot be negative",
        "x(1)' = delay(x, 1 + x)|parameters only",
        "x(1)' = delay(x)|takes 2 arguments",
        "x(1)+ = delay(x, 1.5)|whole number of sample periods"
      })
  void aFaultyDelayIsRefused(String line, String message) {
    assertThatThrownBy(() -> new Trial(line).until(1)).hasMessageContaining(message);
  }
}
