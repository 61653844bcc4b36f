package dev.saltus.engine.simulation;

import static dev.saltus.engine.simulation.OutcomeAssert.assertFails;
import static dev.saltus.engine.simulation.OutcomeAssert.assertUsable;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.saltus.engine.model.Signal;
import dev.saltus.engine.run.Termination.Reason;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EventTest {
  private static Trial ball(double e, double floor, String condition) {
    return new Trial("e = " + e, "f = " + floor, "h(f + 1)' = v", "v(0)' = -2")
        .when(condition, "v", "-e * v");
  }

  private static Trial thermostat() {
    return new Trial("high = 2", "x(0)' = ")
        .mode("on", "x", "1")
        .mode("off", "x", "-2")
        .change("on", "off", "x >= high")
        .change("off", "on", "x <= 1");
  }

  @ParameterizedTest
  @ValueSource(strings = {"h <= f", "h < f", "h == f", "h <= f and v < 0", "not h > f"})
  void aBallBounces(String condition) {
    // Bounces at 1 and 1 + 2e; then h = 2 e^2 s - s^2, with s the time since.
    assertUsable(ball(0.5, 0, condition).until(2.2, "e"))
        .eventsAt(1, 2)
        .ends("h", 0.06)
        .slope("h", "e", 0.4 - 2 * 0.1)
        .eventSlope(1, 0, 2)
        .quietly();
  }

  @ParameterizedTest
  @CsvSource({
    "0.8, 0",
    "0.8, 100",
    "0.99, 1",
    "0.3, 1",
    "0.05, 0",
    "0.01, 1",
    "0.05, 100",
    "0.999, 3"
  })
  void bouncesThatAccumulateAreZeno(double e, double floor) {
    Simulator.Outcome outcome = ball(e, floor, "h <= f").until(5000);
    assertFails(outcome, Reason.ZENO, "Zeno", "h <= f");
    assertThat(outcome.run().finalTime()).isCloseTo((1 + e) / (1 - e), withinPercentage(0.1));
    assertThat(Trial.last(outcome, "h")).isGreaterThan(floor - 1e-7);
  }

  @Test
  void aStrictEventFiresOnceIfItsResetLeavesTheStatePastTheThreshold() {
    assertUsable(
            new Trial("due(1)' = 0", "n(0)' = 0")
                .when("t > due", "due", "min(due + 1, 3)", "n", "n + 1")
                .until(6))
        .eventsAt(1, 2, 3);
    assertUsable(
            new Trial("x(0)' = 1", "n(0)' = 0")
                .when("x > 1", "x", "if(n < 2, 0, x)", "n", "n + 1")
                .until(6))
        .eventsAt(1, 2, 3);
    assertUsable(
            new Trial("x(0)' = 1", "y(1)' = 0").when("x > y", "x", "x + 1", "y", "y + 1").until(6))
        .eventsAt(1);
  }

  @Test
  void aStrictEventThatPutsTheStateBackOnItsThresholdIsALoop() {
    assertFails(
        new Trial("x(0)' = 1").when("x > 1", "x", "1").until(6), Reason.EVENT_LOOP, "x > 1");
  }

  @Test
  void aModelsOwnRuleMayEndTheBounces() {
    Trial trial =
        new Trial("h(1)' = v", "v(0)' = -2")
            .mode("flight")
            .mode("rest", "v", "0")
            .change("flight", "rest", "h <= 0 and abs(v) < 1e-7", "v", "0")
            .change("flight", "", "h <= 0", "v", "-0.5*v");
    assertUsable(trial.until(10)).ends("h", 0);
  }

  @Test
  void aBallThatDoesNotBounceIsWarnedOf() {
    assertUsable(ball(0, 0, "h <= f").until(2)).warns("at rest");
  }

  @Test
  void hysteresisGivesEpochs() {
    Simulator.Outcome outcome = thermostat().until(3.75, "high");
    assertUsable(outcome).eventsAt(2, 2.5, 3.5).ends("x", 1.5).slope("x", "high", 1 + 2 * 2.5);
    assertThat(outcome.run().epochs())
        .extracting(Run.Epoch::mode)
        .containsExactly("on", "off", "on", "off");
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 2, 2.2, 2.5})
  void aRunResumesFromItsFinalState(double pause) {
    Run first = thermostat().until(pause).run();
    Trial second = thermostat();
    second
        .scenario
        .startTime(first.finalTime())
        .initialMode(first.finalMode())
        .initial("x", first.finalValues().get("x"));
    assertUsable(second.until(3.75)).ends("x", 1.5);
  }

  @ParameterizedTest
  @ValueSource(strings = {"t >= 1", "t > 1", "t == 1"})
  void aTimedEventAtAPauseFiresOnce(String condition) {
    Run first = new Trial("n(0)' = 0").when(condition, "n", "n + 1").until(1).run();
    Trial second = new Trial("n(0)' = 0").when(condition, "n", "n + 1");
    second.scenario.startTime(1).initial("n", first.finalValues().get("n"));
    assertUsable(second.until(2)).ends("n", 1);
  }

  @Test
  void aChangeOfModeThatAlreadyHoldsIsTakenAtOnce() {
    Trial trial = thermostat();
    trial.scenario.initial("x", 5);
    assertUsable(trial.until(1)).eventsAt(0).ends("x", 3);
    assertUsable(
            new Trial("x(0)' = 1")
                .mode("a")
                .mode("b")
                .mode("c", "x", "5")
                .change("a", "b", "x > 1")
                .change("b", "c", "x > 0.5")
                .until(2))
        .eventsAt(1, 1)
        .ends("x", 6);
  }

  @Test
  void modesThatShareOneThresholdAreCrossedCleanly() {
    assertUsable(
            new Trial("x(0)' = 1")
                .mode("a")
                .mode("b", "x", "2")
                .change("a", "b", "x >= 1")
                .change("b", "a", "x <= 1")
                .until(2, "x"))
        .eventsAt(1)
        .ends("x", 3)
        .slope("x", "x", 2);
  }

  @Test
  void simultaneousEventsGoInTheModelsOrder() {
    assertUsable(
            new Trial("x(0)' = 1", "y(1)' = 0")
                .when("x >= 1", "y", "y + 1", "x", "-5")
                .when("x >= 1", "y", "10 * y")
                .until(2))
        .ends("y", 20)
        .eventsAt(1, 1);
    assertUsable(
            new Trial("x(0)' = 1", "y(1)' = 0", "z(0)' = abs(x - 1)")
                .when("t >= 1", "y", "y + 1")
                .when("x >= 1", "y", "10 * y")
                .until(2))
        .ends("y", 20);
  }

  @Test
  void eventsCauseEvents() {
    assertUsable(
            new Trial("p = 1", "x(0)' = 1", "y(0)' = 1", "z(0)' = 0")
                .when("x > p", "y", "y + 10")
                .when("y > 5", "z", "y * t")
                .until(2, "p"))
        .eventsAt(1, 1)
        .ends("z", 11)
        .slope("z", "p", 12)
        .eventSlope(1, 0, 1);
  }

  @Test
  void aPeriodicEventSamplesAndHolds() {
    assertUsable(
            new Trial("period = 0.1", "x(1)' = -held", "held(1)' = 0", "due(period)' = 0")
                .when("t >= due", "held", "x", "due", "due + period")
                .until(1.05, "period"))
        .ends("x", Math.pow(0.9, 10) * 0.95)
        .slope("x", "period", -10 * Math.pow(0.9, 9) * 0.95 + 10 * Math.pow(0.9, 10));
  }

  @Test
  void aStepOfAnInputFiresAnEvent() {
    Signal button = new Signal.Samples(new double[] {0, 1, 2, 3}, new double[] {0, 1, 0, 1}, false);
    assertUsable(new Trial("n(0)' = 0").input("u", button).when("u > 0.5", "n", "n + 1").until(4))
        .eventsAt(1, 3)
        .ends("n", 2);
  }

  @Test
  void anEventEndsTheRunAndDerivativesFollowItsTime() {
    Simulator.Outcome outcome =
        new Trial("g = 2", "h(1)' = v", "v(0)' = -g").stopWhen("h <= 0").until(5, "g");
    assertUsable(outcome)
        .ends("v", -2)
        .slope("v", "g", -0.5)
        .slope("h", "g", 0)
        .eventSlope(0, 0, -0.25);
    assertThat(outcome.termination().reason()).isEqualTo(Reason.STOPPED_BY_EVENT);
  }

  @Test
  void endlessLoopsAreNamed() {
    assertFails(
        new Trial("x(0)' = 1")
            .mode("a")
            .mode("b")
            .change("a", "b", "x > 1")
            .change("b", "a", "x > 0")
            .until(2),
        Reason.EVENT_LOOP,
        "t = 1",
        "x > 1",
        "x > 0");
    assertFails(
        new Trial("x(0)' = 1")
            .mode("a")
            .mode("b", "x", "-1")
            .change("a", "b", "x > 1")
            .change("b", "a", "x < 1")
            .until(2),
        Reason.EVENT_LOOP,
        "t = 1");
    assertFails(
        new Trial("x(0)' = 1").when("x > 1", "x", "1").until(2), Reason.EVENT_LOOP, "t = 1");
  }

  @ParameterizedTest
  @ValueSource(doubles = {-1e-10, 0, 1e-10})
  void aGrazingContactIsFlagged(double clearance) {
    assertUsable(
            new Trial("top = " + (1 + clearance), "h(0)' = v", "v(2)' = -2")
                .when("h >= top", "v", "-v")
                .until(1.7, "top"))
        .warns("Grazing");
  }

  @Test
  void aClearMissIsNotFlagged() {
    assertUsable(new Trial("h(0)' = v", "v(2)' = -2").when("h >= 1.0001", "v", "-v").until(1.7))
        .eventsAt()
        .quietly();
  }

  @Test
  void aConditionThatHoldsAtTheStartIsPointedOut() {
    assertUsable(new Trial("h(0)' = -1").when("h <= 0", "h", "1").until(1))
        .eventsAt()
        .warns("already holds");
  }
}
