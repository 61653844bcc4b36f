package dev.saltus.engine.simulation;

import static dev.saltus.engine.simulation.OutcomeAssert.assertFails;
import static dev.saltus.engine.simulation.OutcomeAssert.assertUsable;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.engine.model.Signal;
import dev.saltus.engine.ode.IntegratorSpec.Method;
import dev.saltus.engine.run.Termination.Reason;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class SwitchTest {
  @ParameterizedTest
  @EnumSource(names = {"EXPLICIT", "IMPLICIT"})
  void theDerivativeJumpsAtASwitch(Method method) {
    assertUsable(new Trial("x(-1)' = if(x < 0, 1, 3)").with(method).until(2, "x"))
        .ends("x", 3)
        .slope("x", "x", 3)
        .eventsAt(1)
        .eventSlope(0, 0, -1)
        .quietly();
  }

  /** A scalar flow's slope by its start is the ratio of its rates at the two ends. */
  @ParameterizedTest
  @CsvSource({"1e-3, 1", "1e-5, 1", "1e-3, 1000", "1e-2, 100"})
  void aSlowCrossingOfARootIsNotLostInRounding(double speed, double level) {
    String law =
        "x(%s)' = %s * (1 - 0.5*sign(x - %s)*sqrt(abs(x - %3$s)))"
            .formatted(level - speed, speed, level);
    Simulator.Outcome outcome = new Trial(law).until(3, "x");
    double end = outcome.run().finalValues().get("x") - level;
    assertUsable(outcome)
        .slope("x", "x", (1 - 0.5 * Math.sqrt(end)) / (1 + 0.5 * Math.sqrt(speed)));
  }

  /** Each level starts as a high power of the time, far below the tolerance, beside a root. */
  @ParameterizedTest
  @CsvSource({"140, 0", "0, 60"})
  void aRowOfEmptyTanksFillsFromEitherEnd(double left, double right) {
    String first = "10*tanh(a - b)*sqrt(abs(a - b))";
    String second = "10*tanh(b - c)*sqrt(abs(b - c))";
    Trial tanks =
        new Trial(
            "a(0)' = (%s - %s) / 154".formatted(left, first),
            "b(0)' = (%s - %s) / 154".formatted(first, second),
            "c(0)' = (%s + %s - 17*sqrt(c)) / 154".formatted(right, second),
            "drained(0)' = 17*sqrt(c)");

    Simulator.Outcome outcome = tanks.until(100_000);

    assertUsable(outcome).ends("c", Math.pow((left + right) / 17, 2));
    Map<String, Double> end = outcome.run().finalValues();
    assertThat(154 * (end.get("a") + end.get("b") + end.get("c")) + end.get("drained"))
        .isCloseTo(1e5 * (left + right), within(1e-2));
  }

  @Test
  void aTinyDrawFromAnEmptyTankStillLeavesTheDomain() {
    Simulator.Outcome outcome = new Trial("x(1)' = -1e-6 - sqrt(x)").until(5);

    assertThat(outcome.termination().usable()).isFalse();
  }

  @Test
  void twoCrossingsInsideOneStep() {
    assertUsable(
            new Trial("w = 1e-6", "x(0)' = 1", "y(0)' = if((x - 5.03)^2 < w, 1000, 0)")
                .until(10, "w"))
        .eventsAt(5.029, 5.031)
        .ends("y", 2)
        .slope("y", "w", 1e6);
  }

  @Test
  void aFastSwitchOverSlowStates() {
    double duty = (Math.PI - 2 * Math.asin(0.99)) / (2 * Math.PI);
    Simulator.Outcome outcome = new Trial("y(0)' = if(sin(200*pi*t) > 0.99, 1, 0)").until(10);
    assertUsable(outcome).ends("y", 10 * duty);
    assertThat(outcome.run().events()).hasSize(2000);
  }

  @Test
  void aSwitchInABranchNotTakenIsNotAnEvent() {
    assertUsable(new Trial("x(0)' = if(t < 5, 1, if(x > 1, 2, sqrt(-1 - x)))").until(6))
        .eventsAt(5)
        .ends("x", 7);
  }

  @Test
  void nestedSwitchesAreEachLocated() {
    assertUsable(new Trial("x(-3)' = 1", "y(0)' = max(0, min(1, abs(x) - 1))").until(6))
        .eventsAt(1, 2, 3, 4, 5)
        .ends("y", 3);
  }

  @Test
  void switchesAtOneInstantKeepTheirOwnDerivatives() {
    assertUsable(
            new Trial(
                    "a = 1",
                    "b = 1",
                    "x(0)' = 1",
                    "y(0)' = if(x > a, 1, 0)",
                    "z(0)' = if(x > b, 2, 0)")
                .until(3, "a", "b"))
        .slope("y", "a", -1)
        .slope("y", "b", 0)
        .slope("z", "a", 0)
        .slope("z", "b", -2);
  }

  @Test
  void aSwitchAtTheVeryTimeOfAnInputStepKeepsItsDerivative() {
    Signal step = new Signal.Samples(new double[] {0, 5}, new double[] {0, 1}, false);
    assertUsable(
            new Trial("p = 5", "x(0)' = if(t < p, 2, 0)", "y(0)' = u")
                .input("u", step)
                .until(8, "p"))
        .slope("x", "p", 2)
        .eventsAt(5);
  }

  @Test
  void stepsOfSignalsAreNotListed() {
    Signal step = new Signal.Samples(new double[] {0, 1}, new double[] {-1, 1}, false);
    assertUsable(
            new Trial("p = 2", "x(0)' = if(u > y, 1, 0) + w", "y(0.5)' = 1e-3")
                .input("u", step)
                .input("w", new Signal.Formula("if(t > p, 1, 0)"))
                .until(3, "p"))
        .eventsAt()
        .ends("x", 3)
        .slope("x", "p", -1);
  }

  @Test
  void derivativesByTheValuesOfHeldAndLinearSignals() {
    double[] times = {0, 1, 3};
    double[] values = {2, -2, 4};
    assertUsable(
            new Trial("x(0)' = u", "y(0)' = w", "z(0)' = max(w, 0)")
                .input("u", new Signal.Samples(times, values, false))
                .input("w", new Signal.Samples(times, values, true))
                .until(4, "u[1]", "w[1]", "w[2]"))
        .ends("x", 2)
        .ends("y", 6)
        .ends("z", 0.5 + 8.0 / 3 + 4)
        .slope("x", "u[1]", 2)
        .slope("y", "w[1]", 1.5)
        .slope("y", "w[2]", 2)
        .eventsAt(0.5, 5.0 / 3);
  }

  @Test
  void passesThroughAnInfiniteSlope() {
    // y = 2/3 (|x0 + 2|^1.5 - |x0|^1.5)
    assertUsable(new Trial("x(-0.7)' = 1", "y(0)' = sign(x) * sqrt(abs(x))").until(2, "x"))
        .ends("y", 2 * (Math.pow(1.3, 1.5) - Math.pow(0.7, 1.5)) / 3)
        .slope("y", "x", Math.sqrt(1.3) + Math.sqrt(0.7))
        .eventsAt(0.7)
        .quietly();
  }

  @Test
  void startsOnAnInfiniteSlope() {
    // With s = sqrt(h), t = -2 s - 2 log(1 - s).
    double time = -1 - 2 * Math.log(0.5);
    assertUsable(new Trial("q = 1", "h(0)' = q - sqrt(h)").until(time, "q"))
        .ends("h", 0.25)
        .slope("h", "q", 0.5 - 0.5 * time)
        .quietly();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sqrt(h - b)",
        "sqrt(max(h - b, 0))",
        "if(h > b, sqrt(h - b), 0)",
        "sign(h - b) * sqrt(abs(h - b))",
        "(h - b)^0.5"
      })
  void aTankEmptiesAndStaysEmpty(String outflow) {
    for (double bottom : new double[] {0, 1}) {
      assertUsable(
              new Trial("k = 1", "b = " + bottom, "h(b + 1)' = -k * " + outflow, "v(0)' = h - b")
                  .until(10, "k"))
          .ends("h", bottom)
          .ends("v", 2.0 / 3)
          .slope("h", "k", 0)
          .slope("v", "k", -2.0 / 3, 1e-5);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 1000})
  void aCascadeOfEmptyTanksFills(double start) {
    Trial trial =
        new Trial(
            "q = 1",
            "a(0)' = q - sqrt(a)",
            "b(0)' = sqrt(a) - sqrt(b)",
            "c(0)' = sqrt(b) - sqrt(c)");
    trial.scenario.startTime(start);
    assertUsable(trial.until(start + 100, "q")).ends("c", 1).slope("c", "q", 2);
  }

  @Test
  void anEmptyTankFillsAgain() {
    Signal inflow = new Signal.Samples(new double[] {0, 5}, new double[] {0, 1}, false);
    assertUsable(new Trial("h(1)' = q - sqrt(h)").input("q", inflow).until(4 - 2 * Math.log(0.5)))
        .ends("h", 0.25);
  }

  @Test
  void aSmoothFunctionThroughASwitchFromRest() {
    assertUsable(
            new Trial(
                    "a(1)' = -tanh(a - b) * sqrt(abs(a - b))",
                    "b(1)' = tanh(a - b) * sqrt(abs(a - b))")
                .until(5, "a"))
        .ends("a", 1)
        .slope("a", "a", 1)
        .eventsAt()
        .quietly();
  }

  @Test
  void anApproachThatNeverArrivesIsNotASlide() {
    assertUsable(new Trial("x(0)' = -sign(x) * abs(x)").until(1, "x")).eventsAt();
    assertUsable(new Trial("x(0)' = -if(x > 0, x, x)").until(1, "x")).slope("x", "x", Math.exp(-1));
    assertUsable(new Trial("x(2)' = if(x > 1, 1 - x, 2 - 2*x)").until(200, "x"))
        .ends("x", 1)
        .slope("x", "x", 0)
        .quietly();
  }

  @Test
  void leavingASurfaceFromRestIsNotAnEvent() {
    assertUsable(new Trial("x(0)' = v", "v(0)' = 1", "y(0)' = sign(x)").until(2))
        .ends("y", 2)
        .eventsAt();
  }

  @Test
  void notANumberNamesTheExpressionTheTimeAndTheValues() {
    assertFails(
        new Trial("flow := 2 * sqrt(level)", "level(1)' = -1", "y(0)' = flow").until(3),
        Reason.DOMAIN_ERROR,
        "sqrt(level)",
        "t = 1",
        "level = -",
        "flow");
    assertFails(
        new Trial("x(1)' = -1", "y(0)' = if(log(x) > 0, 1, 2)").until(3),
        Reason.DOMAIN_ERROR,
        "log(x)",
        "t = 1");
    assertFails(
        new Trial("p = 0", "x(1)' = 1/p").until(3),
        Reason.DOMAIN_ERROR,
        "1/p is infinite",
        "p = 0");
    assertFails(
        new Trial("p = -1", "x(sqrt(p))' = 1").until(3), Reason.DOMAIN_ERROR, "initial value of x");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "if(u == raw, 3*p*e, 0)",
        "if(u != raw, 0, 3*p*e)",
        "if(abs(u - raw) > 0, 0, 3*p*e)",
        "if(u < raw or u > raw, 0, 3*p*e)",
        "if((raw - u)*e > 0, 0, 3*p*e)",
        "if(sign(e) == sign(raw - u), 0, 3*p*e)"
      })
  void aComparisonSeesItsSidesBecomeIdentical(String rate) {
    Simulator.Outcome plain = antiWindup("if(0 <= raw <= 1, 3*p*e, 0)").until(35, "p");
    for (Trial trial :
        List.of(
            antiWindup(rate, "u := min(1, max(0, raw))"),
            antiWindup(rate, "u := 0.7*min(1/0.7, max(0, raw/0.7))"),
            antiWindup(rate).algebraic("u", "u == min(1, max(0, raw))", "0"))) {
      assertUsable(trial.until(35, "p"))
          .ends("area", Trial.last(plain, "area"))
          .slope("area", "p", plain.sensitivity("area", "p"))
          .quietly();
    }
  }

  @Test
  void aControllerMayStartExactlyAtItsLimit() {
    Trial trial =
        new Trial("raw := 1 - y + i", "y(0)' = 0.1", "i(0)' = if(min(1, raw) == raw, 1, 0)");
    assertUsable(trial.with(trial.integrator.withRelativeTolerance(1e-12)).until(2)).ends("i", 0.2);
  }

  /** It meets both limits, and slides on each. */
  private static Trial antiWindup(String rate, String... more) {
    List<String> lines = new ArrayList<>(List.of(more));
    lines.addAll(
        List.of(
            "p = 1",
            "e := if(t < 14, 0.9, if(t < 22, 0.1, 0.8)) - y",
            "raw := 2*e + i",
            "y(0)' = (min(1, max(0, raw)) - y)/5",
            "i(0)' = " + rate,
            "area(0)' = y"));
    return new Trial(lines.toArray(String[]::new));
  }

  @ParameterizedTest
  @ValueSource(strings = {"if(x < 2, p, 0)", "if(x >= 2, 0, p)"})
  void aStateThatRestsOnASurfaceEqualsIt(String rate) {
    assertUsable(
            new Trial("p = 1", "x(1)' = " + rate, "y(0)' = (x == 2) + 9*(x > 2)").until(3, "p"))
        .ends("y", 2)
        .slope("y", "p", 1)
        .eventsAt(1);
  }

  @Test
  void aBlowUpNamesTheStateAndTheTime() {
    assertFails(
        new Trial("y(0)' = 1", "x(1)' = x^2").until(2), Reason.STEP_TOO_SMALL, "t = 1", "x = ");
  }
}
