package dev.saltus.engine.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.engine.hybrid.Occurrence;
import dev.saltus.engine.run.Termination.Reason;

/** Compares a simulation with known values. */
final class OutcomeAssert {
  final Simulator.Outcome outcome;

  private OutcomeAssert(Simulator.Outcome outcome) {
    this.outcome = outcome;
  }

  static OutcomeAssert assertUsable(Simulator.Outcome outcome) {
    assertThat(outcome.termination().usable()).as(outcome.termination().detail()).isTrue();
    return new OutcomeAssert(outcome);
  }

  static void assertFails(Simulator.Outcome outcome, Reason reason, String... words) {
    assertThat(outcome.termination().reason()).as(outcome.termination().detail()).isEqualTo(reason);
    assertThat(outcome.termination().usable()).isFalse();
    assertThat(outcome.termination().detail()).contains(words);
  }

  OutcomeAssert ends(String name, double value) {
    return ends(name, value, 1e-7 * Math.max(1, Math.abs(value)));
  }

  OutcomeAssert ends(String name, double value, double tolerance) {
    assertThat(Trial.last(outcome, name)).as(name).isCloseTo(value, within(tolerance));
    return this;
  }

  OutcomeAssert slope(String of, String to, double value) {
    return slope(of, to, value, 1e-6 * Math.max(1, Math.abs(value)));
  }

  OutcomeAssert slope(String of, String to, double value, double tolerance) {
    assertThat(outcome.sensitivity(of, to))
        .as("d %s / d %s", of, to)
        .isCloseTo(value, within(tolerance));
    return this;
  }

  OutcomeAssert eventsAt(double... times) {
    assertThat(outcome.run().events().stream().mapToDouble(Occurrence::time).toArray())
        .as("%s", outcome.run().events())
        .containsExactly(times, within(1e-6));
    return this;
  }

  OutcomeAssert eventSlope(int event, int direction, double value) {
    assertThat(outcome.run().events().get(event).timeTangents().get(direction))
        .isCloseTo(value, within(1e-6 * Math.max(1, Math.abs(value))));
    return this;
  }

  OutcomeAssert warns(String words) {
    assertThat(outcome.run().warnings()).anyMatch(warning -> warning.contains(words));
    return this;
  }

  OutcomeAssert quietly() {
    assertThat(outcome.run().warnings()).isEmpty();
    return this;
  }
}
