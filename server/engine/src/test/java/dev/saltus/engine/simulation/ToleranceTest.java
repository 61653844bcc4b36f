package dev.saltus.engine.simulation;

import static dev.saltus.engine.simulation.OutcomeAssert.assertUsable;

import dev.saltus.engine.ode.IntegratorSpec;
import org.junit.jupiter.api.Test;

/** The default absolute tolerance follows small states, but not into rounding error. */
class ToleranceTest {
  private static final IntegratorSpec FEW_STEPS = IntegratorSpec.DEFAULT.withMaxSteps(500);

  @Test
  void aStuckBodyDoesNotCreep() {
    Trial motor =
        new Trial(
            "p = 1",
            "x(1e-25)' = v",
            "v(0)' = (p*sin(t) - 40*x - 2.1*sign(v))/1.03",
            "y(1e-30)' = w",
            "w(1e-30)' = x - y");
    assertUsable(motor.with(FEW_STEPS).until(5, "p")).ends("x", 1e-25, 0).slope("x", "p", 0, 0);
  }

  @Test
  void aStateThatIsOnlyRoundingErrorTakesFewSteps() {
    assertUsable(
            new Trial("p = 1", "x(1e-18)' = sin(p*t)^2 + cos(p*t)^2 - 1")
                .with(FEW_STEPS)
                .until(5, "p"))
        .ends("x", 0, 1e-14)
        .slope("x", "p", 0, 1e-13);
    assertUsable(
            new Trial("x(1e-20)' = v", "v(1e-18)' = -x + 0.3*(1 + t) - 0.3 - 0.3*t")
                .with(FEW_STEPS)
                .until(5))
        .ends("x", 0, 1e-14);
  }

  @Test
  void statesThatAllStartAtZeroFindTheirOwnSize() {
    assertUsable(new Trial("x(0)' = 30*v", "v(0)' = 1e-12*sin(t) - 30*x").until(10))
        .ends("x", 1e-12 * (30 * Math.sin(10) - Math.sin(300)) / 899, 1e-20);
  }

  @Test
  void theTailOfAPulseDoesNotSetTheScale() {
    assertUsable(new Trial("x(0)' = exp(-10*(t - 5)^2)").with(FEW_STEPS).until(10))
        .ends("x", Math.sqrt(Math.PI / 10));
  }

  @Test
  void aStateThatIsTrulySmallKeepsItsDigits() {
    assertUsable(new Trial("x(1e-18)' = v", "v(0)' = -1e4*x").until(10))
        .ends("x", 1e-18 * Math.cos(1000), 1e-24);
  }
}
