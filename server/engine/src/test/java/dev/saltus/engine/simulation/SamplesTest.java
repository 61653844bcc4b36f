package dev.saltus.engine.simulation;

import static dev.saltus.engine.simulation.OutcomeAssert.assertUsable;
import static org.assertj.core.api.Assertions.assertThat;

import dev.saltus.engine.run.Budget;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A sample that lies on a surface takes the side that its comparison names. */
class SamplesTest {
  private static double sampled(Trial trial, double end, double at) {
    SimulationSpec spec = new SimulationSpec(end, List.of(), List.of(at), 0, 10);
    Simulator.Outcome outcome = trial.simulator(spec).run(Budget.unlimited(), null);
    return assertUsable(outcome).outcome.run().trajectory().values("y")[0];
  }

  @ParameterizedTest
  @CsvSource({
    "t <= 2, 1", "t < 2, 0", "t >= 2, 1", "t > 2, 0", "t == 2, 1", "sign(t - 2), 0",
    "x <= 0.6, 1", "x > 0.6, 0", "x >= 0.6, 1", "z < 0, 0", "z >= 0, 1", "sign(z) == 0, 1"
  })
  void whateverTheEndTime(String condition, double expected) {
    for (double end : new double[] {2, 2.5, 3, 4, 5, 7.3, 10, 100}) {
      for (String rate : List.of("0", "y")) {
        Trial trial =
            new Trial("x(0)' = 0.3", "z(-2)' = 1", "y := " + condition, "w(0)' = " + rate);
        assertThat(sampled(trial, end, 2)).as("until %s, w' = %s", end, rate).isEqualTo(expected);
      }
    }
  }

  @Test
  void atTheStart() {
    assertThat(sampled(new Trial("y := t > 0", "w(0)' = y"), 1, 0)).isZero();
  }

  @Test
  void atAMultipleOfThePeriod() {
    SimulationSpec spec = new SimulationSpec(0.5, List.of(), List.of(), 0.1, 10);
    Simulator.Outcome outcome =
        new Trial("x(0)' = 1", "y := t <= 0.3").simulator(spec).run(Budget.unlimited(), null);
    assertThat(outcome.run().trajectory().values("y")).containsExactly(1, 1, 1, 1, 0, 0);
  }

  @ParameterizedTest
  @ValueSource(doubles = {2, 3, 4})
  void afterEventsThatHoldThereAndBeforeThoseThatHoldOnlyLater(double end) {
    Trial trial = new Trial("y(0)' = 0").when("t > 2", "y", "y + 10").when("t >= 2", "y", "y + 1");
    assertThat(sampled(trial, end, 2)).isEqualTo(1);
  }
}
