package dev.saltus.engine.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.run.Fault;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.InvalidProblemException;
import dev.saltus.engine.run.Limits;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class PlantTest {
  private static List<String> faults(ModelSpec.Builder model, ScenarioSpec.Builder scenario) {
    Faults faults = new Faults();
    Plant plant = new Plant(model.build(), scenario.build(), Limits.defaults(), faults);
    assertThat(plant.laws()).hasSize(plant.stateCount());
    return faults.isEmpty()
        ? List.of()
        : catchThrowableOfType(InvalidProblemException.class, faults::throwIfAny).faults().stream()
            .map(Fault::toString)
            .toList();
  }

  private static List<String> faults(ModelSpec.Builder model) {
    return faults(model, ScenarioSpec.builder("simulate"));
  }

  @Test
  void reportsAllFaultsAtOnce() {
    ModelSpec.Builder model =
        ModelSpec.builder()
            .parameter("gain", 1)
            .parameter("bad", Double.NaN)
            .input("u", 2, 1)
            .definition("a", "b + 1")
            .definition("b", "2 * a")
            .state("x", "0", "-gian * x")
            .state("gain", "x", "1 +");
    ScenarioSpec.Builder scenario =
        ScenarioSpec.builder("simulate")
            .input("u", new Signal.Samples(new double[] {0, 2, 1}, new double[3], false))
            .initial("X", 1);
    assertThat(faults(model, scenario))
        .containsExactlyInAnyOrder(
            "model.states[1].name: duplicate name 'gain': it is already a parameter, at model.parameters.gain",
            "model.parameters.bad: must be a finite number, but is NaN",
            "model.inputs[0].min: min 2 is above max 1",
            "simulate.inputs.u.times[2]: times must rise, but 1 follows 2",
            "model.definitions[0].expression: a cycle of definitions: a -> b -> a",
            "model.states[1].initial: an initial value can use parameters only, but this uses x",
            "simulate.initial_state.X: unknown state 'X'; did you mean 'x'?",
            "model.states[0].derivative: column 2: unknown name 'gian'; did you mean 'gain'?",
            "model.states[1].derivative: column 4: expected a number, a name or '(', but the expression ends");
  }

  @Test
  void namesAnUnknownModeAndAMissingDerivative() {
    ModelSpec.Builder model =
        ModelSpec.builder()
            .state("x", "0", "")
            .add(new ModelSpec.Mode("heating", Map.of("x", "1"), Map.of()))
            .add(new ModelSpec.Mode("cooling", Map.of(), Map.of()))
            .add(new ModelSpec.Event("", "x > 1", "heating", "coolng", Map.of(), false));
    assertThat(faults(model))
        .containsExactly(
            "model.states[0].derivative: 'x' has no derivative in mode 'cooling'",
            "model.events[0].to: unknown mode 'coolng'; did you mean 'cooling'?");
  }

  @Test
  void aModelCannotUseItsTasksNames() {
    assertThat(
            faults(
                ModelSpec.builder().state("x", "0", "r"),
                ScenarioSpec.builder("simulate").constant("r", 1)))
        .singleElement()
        .asString()
        .contains("'r' is a constant of the task, which the model cannot use");
  }

  @Test
  void refusesAHigherIndex() {
    assertThat(
            faults(
                ModelSpec.builder()
                    .state("x", "0", "z")
                    .add(new ModelSpec.Algebraic("z", "", "x == sin(t)", ""))))
        .singleElement()
        .asString()
        .contains("model.algebraics[0].equation", "singular", "'z'");
  }

  @Test
  void aLongChainOfDefinitionsInReverseOrderResolves() {
    ModelSpec.Builder model = ModelSpec.builder().state("x", "0", "d0");
    for (int i = 0; i < 20_000; i++) {
      model.definition("d" + i, "d" + (i + 1) + " + 1");
    }
    assertThat(faults(model.definition("d20000", "x"))).isEmpty();
  }
}
