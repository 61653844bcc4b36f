package dev.saltus.engine.steady;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.linearization.Plants;
import dev.saltus.engine.linearization.Spectrum.Stability;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Termination;
import java.util.List;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class SteadyStatesTest {
  private static SteadyStates.Outcome solve(ModelSpec.Builder model, Map<String, Double> fixed) {
    Faults faults = new Faults();
    return new SteadyStates(
            Plants.plant(model.build(), Map.of(), faults), fixed, "", Plants.COMPILER, faults)
        .run(Budget.unlimited());
  }

  private static Equilibrium only(SteadyStates.Outcome outcome) {
    assertThat(outcome.unique()).as(outcome.termination().detail()).isTrue();
    return outcome.equilibria().get(0);
  }

  private static void assertNone(SteadyStates.Outcome outcome, String why) {
    assertThat(outcome.termination().reason()).isEqualTo(Termination.Reason.INFEASIBLE);
    assertThat(outcome.termination().usable()).isFalse();
    assertThat(outcome.termination().detail()).contains(why);
  }

  @Test
  void aSearchWithoutTimeDoesNotSayThatThereIsNone() {
    Faults faults = new Faults();
    var plant = Plants.plant(Plants.states("x", "0", "1 + x^2").build(), Map.of(), faults);
    Budget spent = Budget.unlimited();
    spent.expire();

    SteadyStates.Outcome outcome =
        new SteadyStates(plant, Map.of(), "", Plants.COMPILER, faults).run(spent);

    assertThat(outcome.termination().reason()).isEqualTo(Termination.Reason.TIME_LIMIT);
  }

  @Test
  void findsTheModeThatHolds() {
    Equilibrium high = only(solve(Plants.weir(), Map.of("q", 8.0)));
    Equilibrium low = only(solve(Plants.weir(), Map.of("q", 0.7)));

    assertThat(high.mode()).isEqualTo("high");
    assertThat(high.states().get("h")).isCloseTo(4, within(1e-12));
    assertThat(high.spectrum().eigenvalues().get(0).getReal()).isCloseTo(-2.25, within(1e-12));
    assertThat(low.mode()).isEqualTo("low");
    assertThat(low.states().get("h")).isCloseTo(0.49, within(1e-12));
  }

  @Test
  void solvesForInputsFromStatesOrOutputs() {
    assertThat(only(solve(Plants.weir(), Map.of("h", 4.0))).inputs().get("q"))
        .isCloseTo(8, within(1e-12));

    Equilibrium implicit = only(solve(Plants.implicit().definition("y", "3*z"), Map.of("y", 6.0)));

    assertThat(implicit.states().get("x")).isCloseTo(10, within(1e-11));
    assertThat(implicit.inputs().get("u")).isCloseTo(2, within(1e-12));
  }

  @Test
  void triesEachValueOfADiscreteInput() {
    var valves =
        new ModelSpec.Input(
            "valves", "", -Plants.INFINITY, Plants.INFINITY, List.of(0.0, 1.0, 2.0));
    var model = Plants.states("h", "1", "3 - valves*sqrt(h)").add(valves);

    assertThat(only(solve(model, Map.of("h", 2.25))).inputs()).containsEntry("valves", 2.0);
  }

  @Property(tries = 25, seed = "1")
  void unitsDoNotMatter(
      @ForAll @IntRange(min = -9, max = 9) int length,
      @ForAll @IntRange(min = -9, max = 9) int time) {
    var model =
        Plants.states("x", "3*L", "(L - x*abs(x)/L*y)/T", "y", "3", "(4 - y)/T")
            .parameter("L", Math.pow(10, length))
            .parameter("T", Math.pow(10, time));

    Equilibrium found = only(solve(model, Map.of()));

    assertThat(found.states().get("x") / Math.pow(10, length)).isCloseTo(0.5, within(1e-12));
    assertThat(found.spectrum().stability()).isEqualTo(Stability.STABLE);
  }

  @Test
  void listsAllThreeOfAStirredReactor() {
    var reactor =
        Plants.states(
                "c", "0.9", "1 - c - r", "T", "320", "350 - T + 209.205*r + 2.09205*(300 - T)")
            .definition("r", "7.2e10*exp(-8750/T)*c");

    var outcome = solve(reactor, Map.of());

    assertThat(outcome.unique()).isFalse();
    assertThat(outcome.termination().detail()).contains("not unique");
    assertThat(outcome.equilibria().stream().mapToDouble(e -> e.states().get("T")).toArray())
        .containsExactly(new double[] {324.48, 350.01, 369.70}, within(0.01));
    assertThat(outcome.equilibria().stream().map(e -> e.spectrum().stability()))
        .containsExactly(Stability.STABLE, Stability.UNSTABLE, Stability.UNSTABLE);
  }

  @Test
  void namesWhatAContinuumLeavesOpenAndKeepsItsGuess() {
    var outcome =
        solve(Plants.states("h", "0.3", "1 - q", "T", "20", "(50 - T)/h").input("q"), Map.of());

    assertThat(outcome.unique()).isFalse();
    Equilibrium found = outcome.equilibria().get(0);
    assertThat(found.undetermined()).containsExactly("h");
    assertThat(found.states().get("h")).isCloseTo(0.3, within(1e-9));
    assertThat(found.spectrum().stability()).isEqualTo(Stability.MARGINAL);
  }

  @Test
  void aMultipleRootIsUniqueAndDecidesNothing() {
    for (String rate : List.of("x^2", "x^2 - 2.2*x + 1.21", "-(x - 1)^3")) {
      assertThat(only(solve(Plants.states("x", "3", rate), Map.of())).spectrum().stability())
          .as(rate)
          .isEqualTo(Stability.MARGINAL);
    }
  }

  @Test
  void anEmptyTankRestsWithoutASlope() {
    var outcome = solve(Plants.weir(), Map.of("q", 0.0));

    assertThat(only(outcome).states()).containsEntry("h", 0.0);
    assertThat(only(outcome).spectrum().stability()).isEqualTo(Stability.UNKNOWN);
    assertThat(outcome.warnings()).singleElement().asString().contains("infinite slope");
  }

  @Test
  void findsTheFixedPointsOfAMap() {
    Equilibrium found = solve(Plants.map("0.5", "2.5*x*(1 - x)"), Map.of()).equilibria().get(0);

    assertThat(found.states().get("x")).isCloseTo(0.6, within(1e-14));
    assertThat(found.spectrum().stability()).isEqualTo(Stability.STABLE);
  }

  @Test
  void saysWhyThereIsNone() {
    assertNone(solve(Plants.weir(), Map.of("h", 9.0)), "q = 19 is above its max of 10");
    assertNone(solve(Plants.states("x", "1", "x^2 + 1e-6"), Map.of()), "the derivative of x");
    assertNone(solve(Plants.states("x", "1", "exp(-x^2)"), Map.of()), "the derivative of x");
    assertNone(
        solve(Plants.states("x", "1", "1/(x - 1 + 2e-16)"), Map.of()), "the derivative of x");
    var thermostat =
        Plants.states("T", "20", "")
            .add(new ModelSpec.Mode("on", Map.of("T", "30 - T"), Map.of()))
            .add(new ModelSpec.Mode("off", Map.of("T", "10 - T"), Map.of()))
            .add(new ModelSpec.Event("", "T > 21", "on", "off", Map.of(), false))
            .add(new ModelSpec.Event("", "T < 19", "off", "on", Map.of(), false));
    assertNone(solve(thermostat, Map.of()), "leads at once to mode 'off'");
  }
}
