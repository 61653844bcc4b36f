package dev.saltus.engine.simulation;

import static dev.saltus.engine.simulation.Trial.last;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.engine.language.TableSpec.Interpolation;
import dev.saltus.engine.model.HybridSystem;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Floors, tables and timed events, against closed forms. */
class StaircaseTest {
  private static final double[] NONE = {};

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "floor(t)|3.9",
        "ceil(t)|7.2",
        "round(t)|5.4",
        "floor(-t)|-7.2",
        "t % 2|2.845",
        "mod(-t, 2)|3.755",
        "clamp(t, 1, 2)|5.1",
        "hypot(3*t, 4*t)|27.225",
        "floor(floor(2*t)/2)|3.9",
        "mod(floor(t), 2) == 0|2"
      })
  void integralsToThreePointThree(String rate, double integral) {
    assertThat(last(new Trial("x(0)' = " + rate).until(3.3), "x"))
        .isCloseTo(integral, within(1e-9));
  }

  @Test
  void theStepsOfAFloorMoveWithAParameter() {
    Trial trial = new Trial("k = 1.3", "x(0)' = floor(k*t)");

    assertThat(trial.until(3.3, "k").sensitivity("x", "k")).isCloseTo(10 / 1.69, within(1e-9));
    assertThat(trial.adjointSlope(3.3, "x", "k")).isCloseTo(10 / 1.69, within(1e-9));
  }

  @Test
  void theStateSlidesOnAStepAndFollowsAResetAcrossMany() {
    Trial trial = new Trial("x(-3.2)' = 2.5 - floor(x)").when("t >= 10", "x", "1000.5");

    assertThat(last(trial.until(9), "x")).isCloseTo(3, within(1e-9));
    assertThat(last(trial.until(10.0001), "x")).isCloseTo(1000.5 - 0.09975, within(1e-7));
    assertThat(last(trial.until(30), "x")).isCloseTo(3, within(1e-9));
  }

  @Test
  void aNameOfANewFunctionCanStillBeAVariable() {
    Trial trial = new Trial("floor = 2", "delay = 3", "sum(0)' = floor * delay + floor(1.5)");

    assertThat(last(trial.until(1), "sum")).isCloseTo(7, within(1e-12));
  }

  @Test
  void aNarrowSpikeBetweenWideCellsIsNotMissed() {
    Trial trial = new Trial("x(0)' = interp(t, [0, 50, 50.001, 50.002, 100], [0, 0, 1000, 0, 0])");

    assertThat(last(trial.until(100), "x")).isCloseTo(1, within(1e-8));
  }

  @Test
  void breakpointsThatCrowdTogetherAreNotZenoBehaviour() {
    double[] x =
        IntStream.rangeClosed(0, 40).mapToDouble(i -> i == 0 ? 0 : Math.pow(2, i - 40)).toArray();
    Trial trial =
        new Trial("x(1)' = -1", "y(0)' = f(x)").table("f", Interpolation.LINEAR, x, NONE, x);

    assertThat(last(trial.until(2), "y")).isCloseTo(0.5, within(1e-9));
  }

  @ParameterizedTest
  @EnumSource(Interpolation.class)
  void neitherTheCodeNorTheSurfacesGrowWithATableAndNewValuesCompileNothing(Interpolation between) {
    IntFunction<Trial> ofSize =
        size -> {
          double[] x = IntStream.range(0, size).asDoubleStream().toArray();
          return new Trial("x(0.5)' = f(x)").table("f", between, x, NONE, x);
        };
    HybridSystem small = ofSize.apply(5).simulator(SimulationSpec.until(1)).system();
    HybridSystem large = ofSize.apply(5000).simulator(SimulationSpec.until(1)).system();
    Trial changed = ofSize.apply(5);
    changed.scenario.parameter("f[2]", 7);

    assertThat(large.surfaces()).hasSize(2);
    assertThat(large.laws().jacobian().operations())
        .isEqualTo(small.laws().jacobian().operations());
    assertThat(changed.simulator(SimulationSpec.until(1)).system().laws().jacobian())
        .isSameAs(small.laws().jacobian());
  }

  /** The values are those of SciPy's PchipInterpolator. */
  @ParameterizedTest
  @CsvSource({
    "0.4, 0.7840000000000001",
    "1.5, -4.0",
    "3.1, -1.042553738317756",
    "4.2, 5.044227263938123",
    "6, 6.730220689655171",
    "7, 9.0"
  })
  void theCubicIsFritschAndButlands(double at, double value) {
    Trial trial =
        new Trial("y := f(t)")
            .table(
                "f",
                Interpolation.CUBIC,
                new double[] {0, 1, 2, 4, 4.5, 7},
                NONE,
                new double[] {0, 1, -9, 5, 5.1, 9});

    assertThat(last(trial.until(at), "y")).isCloseTo(value, within(1e-12));
  }

  @ParameterizedTest
  @CsvSource({"LINEAR, 3.25", "CUBIC, 3.25", "STEP, 1"})
  void aTableOfTwoVariablesHoldsAPlane(Interpolation between, double value) {
    double[] values = {0, 2, 6, 1, 3, 7, 4, 6, 10};
    Trial trial =
        new Trial("z := f(1.75, t)")
            .table("f", between, new double[] {0, 1, 4}, new double[] {0, 1, 3}, values);

    assertThat(last(trial.until(0.75), "z")).isCloseTo(value, within(1e-12));
  }

  @Test
  void aDoseEveryPeriodDecaysAsAGeometricSeries() {
    Trial trial = new Trial("P = 0.3", "x(0)' = -x").timed(List.of(), "P", "", "x", "x + 1");
    double level = IntStream.rangeClosed(1, 10).mapToDouble(k -> Math.exp(0.3 * k - 3.1)).sum();
    double slope = IntStream.rangeClosed(1, 10).mapToDouble(k -> k * Math.exp(0.3 * k - 3.1)).sum();

    assertThat(last(trial.until(3.1), "x")).isCloseTo(level, within(1e-8));
    assertThat(trial.until(3.1, "P").sensitivity("x", "P")).isCloseTo(slope, within(1e-6));
    assertThat(trial.adjointSlope(3.1, "x", "P")).isCloseTo(slope, within(1e-6));
  }

  @Test
  void anEventAtTheEndFiresOnceAcrossAResumedRun() {
    Trial trial = new Trial("n(0)' = 0").timed(List.of(), "0.1", "", "n", "n + 1");
    assertThat(last(trial.until(0.3), "n")).isEqualTo(3);

    trial.scenario.startTime(0.3).initial("n", 3);
    assertThat(last(trial.until(0.7), "n")).isEqualTo(7);
  }

  @Test
  void timesRepeatFromEachFirstOneWhereTheConditionHolds() {
    Trial trial = new Trial("n(0)' = 0").timed(List.of("30", "42"), "24", "t > 40", "n", "n + t");

    assertThat(last(trial.until(70), "n")).isCloseTo(42 + 54 + 66, within(1e-9));
  }

  @Test
  void inDiscreteTimeAnEventCanFireAtEveryUpdate() {
    Trial trial =
        new Trial("n(0)+ = n")
            .timed(List.of(), "0.1", "", "n", "n + 1")
            .timed(List.of("0.3", "0.7"), "", "", "n", "n + 100*t");
    trial.model.samplePeriod(0.1);

    assertThat(last(trial.until(3), "n")).isCloseTo(130, within(1e-9));
  }

  @Test
  void aRemainderOfZeroIsAnEvent() {
    assertThat(last(new Trial("n(0)' = 0").when("mod(t, 0.7) == 0", "n", "n + 1").until(3), "n"))
        .isEqualTo(4);
  }
}
