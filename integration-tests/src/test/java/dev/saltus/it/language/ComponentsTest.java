package dev.saltus.it.language;

import static dev.saltus.it.harness.Problems.slope;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.it.harness.Checkout;
import dev.saltus.it.harness.Problems;
import dev.saltus.sdk.Component;
import dev.saltus.sdk.LimitExceededException;
import dev.saltus.sdk.Model;
import dev.saltus.sdk.Problem;
import dev.saltus.sdk.Result;
import dev.saltus.sdk.Simulation;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Components, their modes, and the library. */
class ComponentsTest {
  @AutoClose static final Problems problems = new Problems();

  private static final String SWITCHED =
      """
      model:
        components:
          - {name: lag, type: lag, inputs: {input: 2 + relay.output}}
          - {name: relay, type: relay, inputs: {input: lag.output}}
      """;

  /** Each room warms at the rate i to 1 and cools at that rate to 0, by its own thermostat. */
  @Test
  void fortyComponentsKeepTheirOwnModes() {
    problems.write(
        "room.yaml",
        """
        parameters: {rate: 1}
        states: [{name: T, initial: 0}]
        modes: [{name: heating, derivatives: {T: rate}}, {name: idle, derivatives: {T: -rate}}]
        events: [{from: heating, to: idle, when: T >= 1}, {from: idle, to: heating, when: T <= 0}]
        """);
    Result result =
        problems.run(
            """
            model:
              component_types: {room: room.yaml}
              components: [{name: "room[i]", each: i in 1..40, type: room, parameters: {rate: i}}]
            simulate: {end_time: 0.53, sensitivities: ["room[3].rate"]}
            """);

    for (int i = 1; i <= 40; i++) {
      double phase = 0.53 * i % 2;
      assertThat(result.trajectory().last("room[" + i + "].T"))
          .isCloseTo(1 - Math.abs(1 - phase), within(1e-9));
      assertThat(result.trajectory().last("room[" + i + "].mode")).isEqualTo(Math.floor(phase));
    }
    assertThat(slope(result, "room[3].T", "room[3].rate")).isCloseTo(-0.53, within(1e-8));
    assertThat(result.events().get(0).getTo()).isEqualTo("room[40].idle");
  }

  @Test
  void componentsNestAndAnOpenInputBelongsToTheWholeModel() {
    Model pair =
        Model.named("")
            .input("feed")
            .component(Component.of("first", "lag").input("input", "feed"))
            .component(Component.of("second", "lag").input("input", "first.output"));
    Model model =
        Model.named("")
            .componentType("pair", pair)
            .component(Component.of("line", "pair"))
            .parameter("line.second.gain", 3);
    Result result = problems.client().run(model, Simulation.until(1).input("line.feed", 1));

    assertThat(result.trajectory().last("line.second.output"))
        .isCloseTo(3 * (1 - 2 / Math.E), within(1e-8));
  }

  /** After ten seconds at its limit, the integral is near that limit and not near 50. */
  @Test
  void theControllerDoesNotWindUpAndThePumpFollowsItsCurve() {
    Result result =
        problems.run(
            """
            model:
              components:
                - {name: pi1, type: pi_controller, inputs: {setpoint: 5, measurement: 0}}
                - {name: pump, type: pump, parameters: {max_flow: 2, max_head: 4}, inputs: {speed: pi1.output, head: 3}}
            simulate: {end_time: 10}
            """);

    assertThat(result.trajectory().last("pi1.integral")).isCloseTo(1 - Math.exp(-10), within(1e-8));
    assertThat(result.trajectory().last("pump.flow")).isCloseTo(1, within(1e-12));
  }

  @Test
  void aSteadyStateIsSoughtInEachModeOfAComponent() {
    Result result = problems.run(SWITCHED + "steady_state:");

    assertThat(result.toProto().getSteadyState().getEquilibriaList())
        .singleElement()
        .satisfies(
            rest -> assertThat(rest.getStatesOrThrow("lag.output")).isCloseTo(3, within(1e-9)));
  }

  @Test
  void theAffineModelOfComponentsRuns() {
    Result linear = problems.run(SWITCHED + "linearize: {at: {lag.output: 2}}");
    Model affine = Model.fromProto(linear.toProto().getLinearization().getModel());

    assertThat(problems.client().run(affine, Simulation.until(1)).trajectory().last("lag.output"))
        .isCloseTo(3 * (1 - 1 / Math.E), within(1e-8));
  }

  @Test
  void theThreeTanksAreThoseOfThePaper() {
    Result built =
        problems.client().run(Problem.read(Checkout.example("language/three-tanks.yaml")));
    Result written =
        problems
            .client()
            .run(
                Model.read(Checkout.example("three-tanks/model.yaml")),
                Simulation.until(300).input("Q1", 60).input("Q3", 20));

    assertThat(built.trajectory().last("tank[2].level"))
        .isCloseTo(written.trajectory().last("h2"), within(1e-6));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "{name: a, type: tnak}|did you mean 'tank'?",
        "{name: a, type: tank, inputs: {inflw: 1}}|components[0].inputs.inflw: in the type 'tank': unknown input",
        "{name: a, type: tank, parameters: {aera: 1}}|did you mean 'area'?",
        "{name: a, type: lag, inputs: {input: 1 + b}}|components[0].inputs.input: column 5: unknown name 'b'",
        "{name: a, type: loop}|component_types.loop.components[0].type: the type 'loop' contains itself",
        "{name: a, type: relay, initial_mode: of}|did you mean 'off'?"
      })
  void aFaultyComponentIsRefused(String component, String message) {
    assertThat(
            problems.refusal(
                """
                model:
                  component_types: {loop: {components: [{name: inner, type: loop}]}}
                  components: [%s]
                simulate: {end_time: 1}
                """
                    .formatted(component)))
        .contains(message);
  }

  @Test
  void aFileThatContainsItselfIsRefused() {
    problems.write(
        "self.yaml", "{component_types: {again: self.yaml}, components: [{name: a, type: again}]}");

    assertThat(problems.refusal("{model: self.yaml, simulate: {end_time: 1}}"))
        .contains("contains itself");
  }

  @Test
  void aTypeThatDoublesAtEachLevelIsRefusedBeforeItIsWrittenOut() {
    Model model = Model.named("").componentType("t0", Model.named("").definition("y", "1"));
    for (int level = 1; level <= 30; level++) {
      String inner = "t" + (level - 1);
      Model twice =
          Model.named("").component(Component.of("a", inner)).component(Component.of("b", inner));
      model = model.componentType("t" + level, twice);
    }
    Model bomb = model.component(Component.of("top", "t30"));

    assertThatThrownBy(() -> problems.client().validate(bomb))
        .isInstanceOf(LimitExceededException.class);
  }
}
