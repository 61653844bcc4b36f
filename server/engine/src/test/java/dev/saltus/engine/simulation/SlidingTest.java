package dev.saltus.engine.simulation;

import static dev.saltus.engine.simulation.OutcomeAssert.assertFails;
import static dev.saltus.engine.simulation.OutcomeAssert.assertUsable;
import static org.assertj.core.api.Assertions.assertThat;

import dev.saltus.engine.model.Signal;
import dev.saltus.engine.ode.IntegratorSpec.Method;
import dev.saltus.engine.run.Termination.Reason;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class SlidingTest {
  @ParameterizedTest
  @EnumSource(names = {"EXPLICIT", "IMPLICIT"})
  void slidesAndLeavesAtTheRightTime(Method method) {
    assertUsable(new Trial("a = 0.2", "x(1)' = a*t - sign(x)").with(method).until(8, "a", "x"))
        .ends("x", 0.9)
        .slope("x", "a", 19.5)
        .slope("x", "x", 0)
        .eventsAt(5 - Math.sqrt(15), 5)
        .eventSlope(1, 0, -25)
        .quietly();
  }

  @Test
  void anEventAtTheEndOfASlideMovesWithIt() {
    DerivativeAssert.assertSlopes(
        () ->
            new Trial("p = 1", "x(-1)' = 0.2*p*t - sign(x)", "left(0)' = 0")
                .when("x > 0", "left", "t"),
        8,
        "left",
        -5);
  }

  @Test
  void aSlideGoesOnWhileAnotherStatePassesARoot() {
    assertUsable(
            new Trial("x(0)' = 0.5 - sign(x)", "y(-1)' = 1", "z(0)' = sign(y)*sqrt(abs(y))")
                .until(5))
        .ends("x", 0)
        .ends("z", 14.0 / 3);
  }

  @Test
  void anEqualityHoldsWhileTheStateSlidesOnIt() {
    String[] lines = {"p = 1", "x(1)' = -p*sign(x - y)", "y(0)' = 0.2", "together(0)' = x == y"};
    assertUsable(new Trial(lines).until(3)).ends("together", 3 - 1 / 1.2);
    DerivativeAssert.assertSlopes(() -> new Trial(lines), 3, "together", 1 / 1.44);
  }

  /**
   * It stops, holds until the push reaches 1.4 p at t = 7 p, and then slips against a force of 1.
   */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "if(v == 0 and abs(push) <= 1.4*p, 0, push - sign(v))",
        "push - if(v == 0, max(-1.4*p, min(1.4*p, push)), sign(v))",
        "push - if(v != 0, sign(v), if(abs(push) < 1.4*p, push, sign(push)))"
      })
  void staticFrictionHoldsMoreThanSlidingFriction(String rate) {
    String[] lines = {"p = 1", "push := 0.2*t", "v(1)' = " + rate};
    assertUsable(new Trial(lines).until(9)).ends("v", 1.2);
    DerivativeAssert.assertSlopes(() -> new Trial(lines), 9, "v", -0.4 * 7);
  }

  @Test
  void aDefinitionShowsTheMixWhileSliding() {
    assertUsable(
            new Trial(
                    "a = 0.2", "friction := sign(x)", "x(0)' = a*t - friction", "w(0)' = friction")
                .until(3, "a"))
        .ends("friction", 0.6)
        .slope("friction", "a", 3)
        .ends("w", 0.9)
        .slope("w", "a", 4.5);
  }

  @Test
  void dryFrictionStopsAnOscillator() {
    // Each half swing loses 2 mu, and it sticks once |x| < mu.
    assertUsable(new Trial("mu = 0.3", "x(2)' = v", "v(0)' = -x - mu*sign(v)").until(20, "mu", "x"))
        .ends("x", -0.2)
        .slope("x", "mu", 6)
        .slope("x", "x", -1)
        .eventsAt(Math.PI, 2 * Math.PI, 3 * Math.PI);
  }

  @Test
  void slidesAlongACurvedSurface() {
    // It reaches radius r at t = log(2/r), and turns at the rate x^2 + y^2.
    double angle = (4 - 1) / 2.0 + (3 - Math.log(2));
    double angleByR = -1 + 2 * (3 - Math.log(2)) + 1;
    assertUsable(
            new Trial(
                    "r = 1",
                    "s := sign(x^2 + y^2 - r^2)",
                    "w := x^2 + y^2",
                    "x(2)' = -s*x - w*y",
                    "y(0)' = -s*y + w*x")
                .until(3, "r"))
        .ends("x", Math.cos(angle))
        .slope("x", "r", Math.cos(angle) - Math.sin(angle) * angleByR)
        .eventsAt(Math.log(2));
  }

  @Test
  void slidesOnTwoSurfacesAtOnce() {
    assertUsable(
            new Trial("a = 0.1", "x(1)' = a*t - sign(x) + 0.2*sign(y)", "y(2)' = 0.5 - sign(y)")
                .until(12, "a"))
        .ends("x", 0.05 * 9)
        .slope("x", "a", (144 - 81) / 2.0)
        .ends("y", 0);
  }

  @Test
  void oneSurfaceWrittenTwoWays() {
    assertUsable(
            new Trial("x(0)' = if(x > 1, -1, 0) + if(2*x < 2, 3, 0)", "y(0)' = if(3*x > 3, 1, 0)")
                .until(1))
        .ends("x", 1)
        .ends("y", 0.75 * 2 / 3)
        .eventsAt(1.0 / 3);
  }

  @Test
  void aStepOfAnInputEndsASlide() {
    Signal push = new Signal.Samples(new double[] {0, 3}, new double[] {0.5, -3}, false);
    assertUsable(new Trial("x(1)' = u - sign(x)").input("u", push).until(4, "u[0]", "u[1]"))
        .ends("x", -2)
        .slope("x", "u[0]", 0)
        .slope("x", "u[1]", 1)
        .eventsAt(2, 3);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "if(x >= top and net > 0, 0, net)",
        "net - if(x >= top, max(net, 0), 0)",
        "if(x < top, net, min(net, 0))",
        "if(x < top, net, -1)"
      })
  void aFullTankSticksAndReleases(String rate) {
    // It fills by t = 0.52, overflows until the net flow turns at pi/2, and then falls.
    assertUsable(
            new Trial("top = 0.5", "k = 1", "net := k*cos(t)", "x(0)' = " + rate)
                .until(3, "top", "k", "x"))
        .ends("x", Math.sin(3) - 0.5)
        .slope("x", "top", 1)
        .slope("x", "k", Math.sin(3) - 1)
        .slope("x", "x", 0)
        .quietly();
  }

  @Test
  void aTankThatStartsFull() {
    assertUsable(new Trial("x(1)' = if(x >= 1 and cos(t) > 0, 0, cos(t))").until(3, "x"))
        .ends("x", Math.sin(3))
        .slope("x", "x", 0);
  }

  @Test
  void twoTanksLevelOutAndStayLevel() {
    Simulator.Outcome outcome =
        new Trial("k = 1", "q := k * sign(a - b) * sqrt(abs(a - b))", "a(3)' = -q", "b(1)' = q / 3")
            .until(1000, "k", "a");
    assertUsable(outcome).ends("a", 1.5).ends("b", 1.5).slope("a", "k", 0).slope("b", "a", 0.25);
    assertThat(outcome.run().events()).hasSizeLessThan(4);
  }

  @Test
  void threeTanksLevelOutAndThenPart() {
    Signal feed = new Signal.Samples(new double[] {0, 50}, new double[] {0, 3}, false);
    Simulator.Outcome outcome =
        new Trial(
                "p := sign(a - b) * sqrt(abs(a - b))",
                "q := sign(b - c) * sqrt(abs(b - c))",
                "a(4)' = u - p",
                "b(1.5)' = p - q",
                "c(0.5)' = q")
            .input("u", feed)
            .until(250, "a");
    // In the end all rise together, 4 and 1 apart.
    assertUsable(outcome).ends("c", 200).ends("a", 205).slope("c", "a", 1.0 / 3);
    assertThat(outcome.run().events()).hasSizeLessThan(20);
  }

  @Test
  void aStartWhereBothSidesLeadAwayIsNamed() {
    assertFails(new Trial("x(0)' = sign(x)").until(1), Reason.UNRESOLVED_SWITCH, "x == 0", "t = 0");
    assertUsable(new Trial("x(0)' = if(x >= 0, 1, -1)").until(1)).ends("x", 1);
  }

  @Test
  void interactingSlidesAreNamed() {
    assertFails(
        new Trial("x(1)' = -sign(x)", "y(2)' = -sign(y)", "z(0)' = sign(x) * sign(y)").until(3),
        Reason.UNRESOLVED_SWITCH,
        "not unique",
        "t = 2");
  }

  @Test
  void switchesThatAccumulateAreZeno() {
    assertFails(
        new Trial("x(1)' = v", "v(0)' = -2*sign(x) - sign(v)").until(20), Reason.ZENO, "Zeno");
  }
}
