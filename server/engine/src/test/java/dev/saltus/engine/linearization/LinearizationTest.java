package dev.saltus.engine.linearization;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.model.ScenarioSpec;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.pwa.AffineMap;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.InvalidProblemException;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LinearizationTest {
  private static Linearization.Outcome linearize(ModelSpec.Builder model, Linearization.Spec spec) {
    Faults faults = new Faults();
    return new Linearization(
            Plants.plant(model.build(), Map.of(), faults),
            IntegratorSpec.DEFAULT,
            spec,
            Plants.COMPILER,
            faults)
        .run(Budget.unlimited());
  }

  private static Linearization.Outcome linearize(ModelSpec.Builder model, Map<String, Double> at) {
    return linearize(model, Linearization.Spec.at(at));
  }

  private static void assertRow(AffineMap map, int row, double... expected) {
    double[] actual =
        IntStream.range(0, expected.length).mapToDouble(j -> map.entry(row, j)).toArray();
    assertThat(actual).containsExactly(expected, within(1e-12));
  }

  @Test
  void givesBothFormsAndTheOutputsAwayFromRest() {
    var spec =
        new Linearization.Spec(
            Map.of("h", 4.0, "q", 3.0),
            "",
            List.of(),
            OptionalDouble.of(2),
            OptionalDouble.empty());

    var outcome =
        linearize(
            Plants.states("h", "1", "q - sqrt(h)").input("q").definition("power", "q*h"), spec);

    assertThat(outcome.steady()).isFalse();
    assertRow(outcome.continuous().laws(), 0, -0.25, 1, -1);
    double gain = 4 * (1 - Math.exp(-0.5));
    assertRow(outcome.discrete().laws(), 0, Math.exp(-0.5), gain, -gain);
    assertThat(outcome.discrete().spectrum().eigenvalues().get(0).getReal())
        .isCloseTo(Math.exp(-0.5), within(1e-14));
    assertRow(outcome.outputs(), 0, 3, 4, -12);
  }

  @Test
  void eliminatesAlgebraicVariables() {
    var outcome = linearize(Plants.implicit(), Map.of("u", 1.0));

    assertThat(outcome.steady()).isTrue();
    assertRow(outcome.continuous().laws(), 0, -0.25, 1, -0.5);
    assertRow(outcome.outputs(), 0, 0.25, 0, 0.5);
  }

  @Test
  void takesAMapAsItIs() {
    var outcome = linearize(Plants.map("0.25", "4*x*(1 - x)"), Map.of());

    assertThat(outcome.continuous()).isNull();
    assertRow(outcome.discrete().laws(), 0, 2, 0.25);
  }

  @Test
  void detectsTheModeUnlessItIsGiven() {
    assertThat(linearize(Plants.weir(), Map.of("h", 4.0)).mode()).isEqualTo("high");

    var spec =
        new Linearization.Spec(
            Map.of("h", 4.0), "low", List.of(), OptionalDouble.empty(), OptionalDouble.empty());
    var forced = linearize(Plants.weir(), spec);

    assertRow(forced.continuous().laws(), 0, -0.25);
    assertThat(forced.warnings())
        .singleElement()
        .asString()
        .contains("leads at once to mode 'high'");
  }

  @Test
  void namesWhyAPointHasNoSlope() {
    assertRefused(Plants.weir(), Map.of("h", 1.0), "switching surface h == 1 between the modes");
    assertRefused(Plants.weir(), Map.of("h", -1.0), "sqrt(h) is not a number");
    assertRefused(Plants.weir(), Map.of("h", 0.0), "sqrt(h) has an infinite slope");
    assertRefused(Plants.states("x", "0.3", "abs(x - 0.1 - 0.2)"), Map.of(), "switching surface");
    assertRefused(Plants.states("x", "sqrt(-1)", "1"), Map.of(), "x is not a finite number");
    assertRefused(Plants.states("x", "0", "sign(x)"), Map.of(), "switching surface x == 0");
    assertRefused(
        Plants.states("x", "0", "max(u, 0)").input("u"),
        Map.of("u", 0.0),
        "switching surface u == 0");
    assertRefused(Plants.states("x", "0", "u*x").input("u"), Map.of(), "'u' needs a value");
  }

  private static void assertRefused(ModelSpec.Builder model, Map<String, Double> at, String cause) {
    assertThatThrownBy(() -> linearize(model, at))
        .isInstanceOf(InvalidProblemException.class)
        .hasMessageContaining("task.at")
        .hasMessageContaining(cause);
  }

  @Test
  void acceptsASurfaceThatTheEquationsPassSmoothly() {
    var outcome = linearize(Plants.states("v", "0", "sign(v)*abs(v) - v*abs(v)"), Map.of());

    assertRow(outcome.continuous().laws(), 0, 1, 0);
    assertThat(outcome.warnings()).singleElement().asString().contains("both sides agree");
  }

  @Test
  void ignoresABranchThatIsNotTaken() {
    var model =
        Plants.states("x", "0", "if(x > 1, sqrt(x) + abs(x), -2*x)").definition("root", "sqrt(x)");

    var outcome = linearize(model, Map.of());

    assertRow(outcome.continuous().laws(), 0, -2, 0);
    assertThat(outcome.outputNames()).isEmpty();
    assertThat(outcome.warnings()).singleElement().asString().contains("root is left out");
  }

  @Test
  void standsInForThePlantInEitherKindOfTime() {
    ScenarioSpec scenario = ScenarioSpec.builder("optimize").build();
    AffinePlant affine =
        AffinePlant.at(
            Plants.weir().build(),
            scenario,
            Map.of("h", 4.0),
            List.of(),
            Plants.COMPILER,
            new Faults());

    // In the mode 'high', h' = -2.25 h + q + 1.
    double expected = 4 / 2.25 + (0.25 - 4 / 2.25) * Math.exp(-2.25);
    for (ModelSpec model : List.of(affine.continuous(), affine.discrete(0.25))) {
      assertThat(Plants.simulate(model, Map.of("q", "3"), 1).run().finalValues().get("h"))
          .isCloseTo(expected, within(1e-8));
    }
  }

  @Test
  void refusesToDecideAParameterThatItFreezes() {
    Faults faults = new Faults();
    ModelSpec model = Plants.states("x", "1", "-k*x").parameter("k", 1).build();

    assertThat(
            AffinePlant.at(
                model,
                ScenarioSpec.builder("optimize").build(),
                Map.of("x", 1.0),
                List.of("k"),
                Plants.COMPILER,
                faults))
        .isNull();
    assertThatThrownBy(faults::throwIfAny).hasMessageContaining("optimize.unknowns[0].name");
  }
}
