package dev.saltus.engine.simulation;

import static dev.saltus.engine.simulation.OutcomeAssert.assertFails;
import static dev.saltus.engine.simulation.OutcomeAssert.assertUsable;
import static org.assertj.core.api.Assertions.assertThat;

import dev.saltus.engine.run.Termination.Reason;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The jumps and poles of functions and operators: each is located, or ends the run. */
class SingularityTest {
  /** It passes zero at t = 1/p. */
  private static Trial along(String rate) {
    return new Trial("p = 1", "x(-1)' = p", "y(0)' = " + rate);
  }

  @Test
  void theWrapOfAnAngleIsAJump() {
    String[] lines = {"p = 1", "a(0)' = p", "y(0)' = atan2(sin(a), cos(a))"};
    double area = Math.pow(5 - 2 * Math.PI, 2) / 2;
    assertUsable(new Trial(lines).until(5)).ends("y", area).eventsAt(Math.PI).quietly();
    DerivativeAssert.assertSlopes(() -> new Trial(lines), 5, "y", 5 * (5 - 2 * Math.PI) - area);
  }

  @Test
  void anAngleWrapsInGuardsAndAlgebraicEquations() {
    DerivativeAssert.assertSlopesMatchDifferences(
        () ->
            new Trial("p = 1", "a(0)' = p", "b := atan2(sin(a), cos(a))", "y(0)' = z + (b > 2)")
                .algebraic("z", "z^3 + z == b", "0")
                .when("b < -1", "y", "y + t"),
        12,
        "y");
  }

  @Test
  void derivativesThroughTheOriginOfAnAngleComeWithAWarning() {
    assertUsable(
            new Trial("p = 1", "x(1)' = -p", "y(0.3)' = -0.3*p", "z(0)' = atan2(y, x)")
                .until(3, "p"))
        .ends("z", 3 * Math.atan(0.3) - 2 * Math.PI)
        .warns("both arguments of atan2(y, x) are zero");
  }

  @Test
  void aSmallAngleKeepsItsDigits() {
    assertUsable(new Trial("x(1)' = 1", "y(1e-14)' = atan2(1e-14*x, x)").until(2))
        .ends("y", 3e-14, 1e-27);
  }

  /** With y = the integral of f from -1 to 2p - 1, over p, the slope by p is 2 f(1) - y. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          sin(x)/x                | 1.8921661407343660 | 0.8414709848078965
          x/(1 - exp(-x))         | 2.0550092682244965 | 1.5819767068693265
          x/abs(x)                | 0                  | 1
          x/sqrt(x^2)             | 0                  | 1
          x/sqrt(x^2 + 3*x^2)     | 0                  | 0.5
          1/(1 + 2/x)             | -0.1972245773362196 | 0.3333333333333333
          atan(1/x)               | 0                  | 0.7853981633974483
          atan2(0, x)             | 3.141592653589793  | 0
          atan2(x, 0)             | 0                  | 1.5707963267948966
          atan2(x, x)             | -1.5707963267948966 | 0.7853981633974483
          max(-5, min(5, 1/x))    | 0                  | 1
          min(4, 1/x^2)           | 6                  | 1
          if(1/x > 0, 1, 0)       | 1                  | 1
          x*log(abs(x))           | 0                  | 0
          if(abs(x) < 0.1, 0, 1/x) | 0                 | 1
          """)
  void aBoundedExpressionPassesTheZeroOfItsDivisor(String rate, double integral, double atOne) {
    assertUsable(along(rate).until(2)).ends("y", integral).quietly();
    DerivativeAssert.assertSlopes(() -> along(rate), 2, "y", 2 * atOne - integral);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1e-9/x",
        "1 + 1e-12/x^2",
        "1e-10/(t - 1)",
        "1e-10*tan(t)",
        "1e-10*x^(-p)",
        "1/sqrt(abs(x))",
        "abs(x)^-0.1",
        "log(abs(x))",
        "log(x^2)",
        "1/(1 - cos(x))",
        "1e-10/(1 - cos(x))",
        "atanh(cos(x))",
        "min(5, 1/x)"
      })
  void aPoleEndsTheRun(String rate) {
    assertThat(along(rate).until(2.3).termination().reason())
        .isIn(Reason.DOMAIN_ERROR, Reason.STEP_TOO_SMALL);
    assertThat(along(rate).adjointSlope(2.3, "y", "p")).isNaN();
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-4, 1e-6, 1e-9})
  void aSphericalTankCannotFillPastItsTop(double tolerance) {
    Trial tank = new Trial("area := pi*(2.4*h - h^2)", "h(0.5)' = (9 - 4*sqrt(h))/area");
    Simulator.Outcome outcome =
        tank.with(tank.integrator.withRelativeTolerance(tolerance)).until(10);
    assertFails(outcome, Reason.DOMAIN_ERROR, "the derivative of h passes a pole", "2.4*h - h^2");
    assertThat(Trial.last(outcome, "h")).isBetween(2.3, 2.4);
  }

  @Test
  void anAlgebraicVariableMayPassASingularPointOnlyIfItIsBounded() {
    assertUsable(along("z").algebraic("z", "x*z == 3*x", "1").until(2.3)).ends("y", 6.9);
    assertFails(
        along("1 + 1e-11*z").algebraic("z", "x*z == 1", "-1").until(2.3),
        Reason.DOMAIN_ERROR,
        "passes a pole",
        "singular");
  }

  @Test
  void aPoleOfADefinitionThatNothingUsesIsAWarning() {
    assertUsable(new Trial("x(-1)' = 1", "ratio := 1/x").until(2.3)).warns("ratio passes a pole");
  }

  @Test
  void aGuardChangesSideAtItsPole() {
    String[] lines = {"p = 1", "x(0)' = p", "y(0)' = if(tan(x) > 1, 1, 0)"};
    assertUsable(new Trial(lines).until(9)).ends("y", 0.75 * Math.PI).quietly();
    DerivativeAssert.assertSlopes(() -> new Trial(lines), 9, "y", -0.75 * Math.PI);
  }

  @Test
  void slidingOnAJumpThatIsNoSwitchIsRefused() {
    assertFails(new Trial("x(1)' = -atan(1/x)").until(3), Reason.UNRESOLVED_SWITCH, "x is zero");
    assertFails(
        new Trial("r := sqrt(x^2 + y^2)", "x(1)' = -x/r", "y(2)' = -y/r").until(4),
        Reason.UNRESOLVED_SWITCH,
        "t = 2.236");
  }
}
