package dev.saltus.engine.simulation;

import static dev.saltus.engine.simulation.OutcomeAssert.assertFails;
import static dev.saltus.engine.simulation.OutcomeAssert.assertUsable;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.engine.ode.IntegratorSpec.Method;
import dev.saltus.engine.run.Termination.Reason;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Tanks joined by flows that go as the root of a difference in level, and are empty or level. */
class TanksTest {
  private static final String[] FLOWS = {
    "sign(%1$s - %2$s)*sqrt(abs(%1$s - %2$s))",
    "if(%1$s > %2$s, sqrt(%1$s - %2$s), -sqrt(%2$s - %1$s))",
    "sign(%1$s - %2$s)*abs(%1$s - %2$s)^0.54"
  };
  private static final String[] DRAINS = {
    "sqrt(%s)", "sqrt(max(%s, 0))", "sign(%1$s)*sqrt(abs(%1$s))"
  };

  /** It drains dry, stands empty, and is fed again from t = 20 p. */
  private static Trial chain(long seed) {
    Random random = new Random(seed);
    int tanks = 2 + random.nextInt(4);
    int fed = random.nextInt(tanks);
    List<String> lines =
        new ArrayList<>(List.of("p = 1", "feed := if(t > 20*p, 0.5, 0)", "q0 := 0"));
    StringBuilder spilt = new StringBuilder("spilt := net");
    for (int i = 1; i <= tanks; i++) {
      double area = 0.5 + random.nextDouble();
      double level = random.nextBoolean() ? 0 : random.nextDouble();
      spilt.append(" - %s*(h%d - %s)".formatted(area, i, level));
      String flow = (i < tanks ? FLOWS : DRAINS)[random.nextInt(3)];
      lines.add(
          "q%d := %s*p*".formatted(i, 1 + random.nextDouble())
              + flow.formatted("h" + i, "h" + (i + 1)));
      lines.add(
          "h%d(%s)' = (q%d - q%1$d + %s)/%s"
              .formatted(i, level, i - 1, i == fed + 1 ? "feed" : "0", area));
    }
    lines.addAll(List.of("held(0)' = h1 + 2*h2", "net(0)' = feed - q" + tanks, spilt.toString()));
    return new Trial(lines.toArray(String[]::new));
  }

  @Property(seed = "1", tries = 8, shrinking = ShrinkingMode.OFF)
  void aChainRunsDryAndFillsAgain(@ForAll long seed) {
    assertUsable(chain(seed).until(25)).ends("spilt", 0, 1e-8).quietly();
    DerivativeAssert.assertSlopesMatchDifferences(() -> chain(seed), 25, "held");
  }

  @ParameterizedTest
  @EnumSource(names = {"AUTOMATIC", "EXPLICIT", "IMPLICIT"})
  void anEmptyRingFillsToItsSteadyState(Method method) {
    Trial ring =
        new Trial(
            "u = 2",
            "ab := " + FLOWS[0].formatted("a", "b"),
            "bc := " + FLOWS[0].formatted("b", "c"),
            "ac := " + FLOWS[0].formatted("a", "c"),
            "a(0)' = if(t > 5, u, 0) - ab - ac",
            "b(0)' = ab - bc",
            "c(0)' = ac + bc - 2*sqrt(c)");
    // Each of the two flows in series takes half of the drop from a to c.
    double drop = Math.pow(1 + Math.sqrt(0.5), -2);
    assertUsable(ring.with(method).until(300, "u"))
        .ends("c", 1)
        .ends("a", 1 + 4 * drop)
        .slope("a", "u", 1 + 4 * drop)
        .quietly();
  }

  @Test
  void flowsMayBeAlgebraicVariables() {
    DerivativeAssert.assertSlopesMatchDifferences(
        () ->
            new Trial(
                    "p = 1", "a(1)' = if(t > 8, 1, 0) - q", "b(0)' = q - r", "c(0)' = r - sqrt(c)")
                .algebraic("q", "q == p*" + FLOWS[0].formatted("a", "b"), "1")
                .algebraic("r", "r == " + FLOWS[0].formatted("b", "c"), "0"),
        10,
        "b");
  }

  @Test
  void theAdjointPassesATankThatRunsDry() {
    Trial tank = new Trial("p = 1", "h(1)' = -p*sqrt(h)", "held(0)' = h");
    assertThat(tank.adjointSlope(10, "held", "p")).isCloseTo(-2.0 / 3, within(1e-6));
  }

  /** With r = sqrt(x), the time from 0 to x is -2 r - 2 log(1 - r), and the rate there 1 - r. */
  @Test
  void theAdjointPassesALevelThatBeginsToSpill() {
    for (double start = 0.1; start < 1; start += 0.07) {
      Trial weir = new Trial("p = " + start, "x(-p)' = 1 - sqrt(max(x, 0))");
      assertThat(weir.adjointSlope(start - 1 - 2 * Math.log(0.5), "x", "p"))
          .isCloseTo(-0.5, within(3e-7));
    }
  }

  @Test
  void theTimeToRunDryHasADerivativeAndAWarning() {
    Trial tank = new Trial("p = 1", "h(1)' = -p*sqrt(h)", "time(0)' = 1").stopWhen("h <= 0");
    assertUsable(tank.until(10, "p"))
        .ends("time", 2, 1e-5)
        .slope("time", "p", -2, 1e-3)
        .warns("Grazing");
  }

  @Test
  void anEventFiresWhenLevelsPart() {
    Trial tanks =
        new Trial(
                "p = 5",
                "q := " + FLOWS[0].formatted("a", "b"),
                "a(0)' = if(t > p, 1, 0) - q",
                "b(1)' = q",
                "parted(0)' = 0")
            .when("a > b", "parted", "t");
    assertUsable(tanks.until(10, "p")).ends("parted", 5).slope("parted", "p", 1);
  }

  @Test
  void aDrawFromEmptyTanksLeavesTheDomain() {
    Trial tanks =
        new Trial(
            "q := " + FLOWS[0].formatted("a", "b"),
            "a(0)' = -q",
            "b(0)' = q - sqrt(b) - if(t > 1, 1e-7, 0)");
    assertFails(tanks.until(10), Reason.DOMAIN_ERROR, "sqrt(b)");
  }
}
