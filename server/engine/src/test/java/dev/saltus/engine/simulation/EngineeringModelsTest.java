package dev.saltus.engine.simulation;

import static dev.saltus.engine.simulation.OutcomeAssert.assertUsable;
import static org.assertj.core.api.Assertions.assertThat;

import dev.saltus.engine.ode.IntegratorSpec;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Switches as engineers write them. The reference is the plain RK4 map with very short steps, which
 * locates nothing and chatters toward Filippov's solution; derivatives are checked by differences.
 */
class EngineeringModelsTest {
  private static final double END = 10;

  private static Named<String[]> model(String name, String... lines) {
    return Named.of(name, lines);
  }

  static Stream<Named<String[]>> models() {
    return Stream.of(
        model(
            "three blocks with friction",
            "a(-1)' = u",
            "b(1)' = v",
            "x(-1)' = w",
            "u(-1)' = -a + (b - a) - u + (v - u) - 0.3*p*sign(u)",
            "v(1)' = (a - b) + (x - b) + (u - v) + (w - v) - 0.3*sign(v)",
            "w(1)' = (b - x) + (v - w) - 0.3*sign(w) + cos(pi*t)"),
        model(
            "a block on a belt",
            "slip := v - 0.2",
            "x(0)' = v",
            "v(0.2)' = -x - p*sign(slip)/(1 + 3*abs(slip))"),
        model(
            "conditional integration",
            "e := 3*sign(sin(0.7*t + 0.1)) - x",
            "raw := 0.5*e + i",
            "x(0)' = 2*max(-1.6, min(1.6, raw)) - x",
            "i(0)' = if(abs(raw) > 1.6 and e*raw > 0, 0, 3*p*e)"),
        model(
            "a check valve", "q := p*sqrt(max(a - x, 0))", "a(2)' = -q + 0.3*sin(t)", "x(0)' = q"),
        model(
            "a guarded check valve",
            "q := if(a > x, p*sqrt(a - x), 0)",
            "a(2)' = -q + if(t > 6, 0.5, 0)",
            "x(0)' = q"),
        model(
            "a converter with a diode",
            "drive := if(sin(6*t) > 0.3, 2*p, 0) - x",
            "i(0)' = if(i > 0 or drive > 0, 5*drive, 0)",
            "x(0)' = i - 0.3*x"),
        model(
            "backlash",
            "gap := m - x",
            "m(0)' = 2*p*cos(t)",
            "x(0)' = if(gap >= 0.5, max(2*p*cos(t), 0), if(gap <= -0.5, min(2*p*cos(t), 0), 0))"),
        model(
            "a sliding-mode controller",
            "s := v + p*x",
            "x(2)' = v",
            "v(0)' = sin(3*t) - 0.8*sign(s)"),
        model("a rate limiter", "x(0)' = p*sign(2*sin(t) - x)"),
        model(
            "a dead-band relay",
            "x(2)' = 0.5*sin(t) - 0.02 - if(x > 0.5*p, 1, if(x < -0.5, -1, 0))"),
        model(
            "static friction",
            "push := 2*p*sin(t) - x",
            "x(0)' = v",
            "v(0)' = push - if(v > 0, 1, if(v < 0, -1, max(-1, min(1, push))))"),
        model(
            "overflowing tanks",
            "net := 1.3*p + sin(t) - sqrt(a)",
            "spill := if(a >= 2 and net > 0, net, 0)",
            "flow := sqrt(a) + spill - 1.1*sqrt(x)",
            "a(1)' = net - spill",
            "x(1)' = if(x >= 1.8 and flow > 0, 0, flow)"),
        model(
            "a contact spring",
            "x(1)' = v",
            "v(0)' = -p + if(x < 0, max(0, 200*(-x)^1.5 - 2*v), 0)"));
  }

  private static Trial trial(String[] lines, double p) {
    Trial trial = new Trial(lines);
    trial.model.parameter("p", p);
    return trial;
  }

  @ParameterizedTest
  @MethodSource("models")
  void agreeWithBruteForce(String[] lines) {
    IntegratorSpec bruteForce =
        IntegratorSpec.DEFAULT.withMethod(IntegratorSpec.Method.RK4).withSteps(400_000);
    IntegratorSpec tight = IntegratorSpec.DEFAULT.withRelativeTolerance(1e-11);
    double reference = Trial.last(trial(lines, 1.03).with(bruteForce).until(END), "x");
    double above = Trial.last(trial(lines, 1.03 + 1e-4).with(tight).until(END), "x");
    double below = Trial.last(trial(lines, 1.03 - 1e-4).with(tight).until(END), "x");
    double slope = (above - below) / 2e-4;

    Simulator.Outcome outcome = trial(lines, 1.03).until(END, "p");

    assertUsable(outcome)
        .ends("x", reference, 5e-4)
        .slope("x", "p", slope, 1e-5 * Math.max(1, Math.abs(slope)))
        .quietly();
    assertThat(outcome.run().events()).hasSizeBetween(1, 100);
  }
}
