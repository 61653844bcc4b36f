package dev.saltus.sdk;

import static dev.saltus.sdk.ScriptedServer.MODEL;
import static dev.saltus.sdk.ScriptedServer.TASK;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.NoSuchElementException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BuildersTest {
  @TempDir Path folder;

  private dev.saltus.v1.Problem read(String yaml) throws IOException {
    return Problem.read(Files.writeString(folder.resolve("problem.yaml"), yaml)).toProto();
  }

  @Test
  void buildsWhatAFileSays() throws IOException {
    Model model =
        Model.named("room")
            .parameter("k", 2)
            .input("u", 0, 1)
            .input(Input.named("fan").unit("-").oneOf(0, 1))
            .definition("loss", "k*T", "W")
            .state(State.named("T").unit("K").initial("k").derivative("-loss").min(0).max(9))
            .algebraic(Algebraic.of("z", "z == T").guess("k"))
            .mode(Mode.named("on").derivative("T", "u"))
            .event(Event.when("T > 3").named("hot").from("on").to("on").reset("T", "0").stop());
    OptimalControl task =
        OptimalControl.on(Grid.freeIntervals(6, 0.1, 30, 7))
            .parameter("k", 3)
            .initialState("T", 1)
            .initialMode("on")
            .constant("w", 5)
            .signal("r", Signal.held(new double[] {0, 1}, new double[] {2, 3}).interpolated())
            .input("fan", Signal.of("t"))
            .integrator(Integrator.rk4(2))
            .startTime(0)
            .minimizeTerminal("t")
            .minimizeIntegral("u^2")
            .pathConstraint(Constraint.of("T <= 5").named("cool").weight(10))
            .constraintAtNode(0, Constraint.of("u == 0"))
            .terminalConstraint("T == 2")
            .control("u", ControlOptions.held().maxMove(0.5).blocks(1, 2))
            .unknown(Unknown.named("k").min(0))
            .solver(SolverOptions.defaults().singleShooting().timeLimit(Duration.ofMillis(1500)));

    assertThat(Problem.of(model, task).toProto())
        .isEqualTo(
            read(
                """
                model:
                  name: room
                  parameters: {k: 2}
                  inputs: [{name: u, min: 0, max: 1}, {name: fan, unit: "-", values: [0, 1]}]
                  definitions: [{name: loss, expression: k*T, unit: W}]
                  states: [{name: T, unit: K, initial: k, derivative: -loss, min: 0, max: 9}]
                  algebraics: [{name: z, equation: z == T, guess: k}]
                  modes: [{name: on, derivatives: {T: u}}]
                  events: [{when: T > 3, name: hot, from: on, to: on, reset: {T: 0}, stop: true}]
                optimize:
                  grid: {intervals: 6, interval_length: {min: 0.1, max: 30, guess: 7}}
                  parameters: {k: 3}
                  initial_state: {T: 1}
                  initial_mode: on
                  constants: {w: 5}
                  signals: {r: {times: [0, 1], values: [2, 3], interpolation: linear}}
                  inputs: {fan: t}
                  integrator: {method: rk4, steps: 2}
                  start_time: 0
                  minimize: {terminal: t, integral: u^2}
                  path_constraints: [{expression: T <= 5, name: cool, weight: 10}]
                  point_constraints: [{expression: u == 0, node: 0}]
                  terminal_constraints: [T == 2]
                  controls: {u: {max_move: 0.5, blocks: [1, 2]}}
                  unknowns: [{name: k, min: 0}]
                  solver: {shooting: single, time_limit: 1.5}
                """));
  }

  @Test
  void aProblemSavedAsJsonReadsBackTheSame() throws IOException {
    Problem<SimulationResult> problem =
        Problem.of(Model.named("a").state("x", 1e-7, "-x"), Simulation.until(2).sensitivities("x"));

    assertThat(read(problem.toJson())).isEqualTo(problem.toProto());
  }

  @Test
  void aChangeLeavesTheOriginalAndReplacesWholeValues() {
    Simulation fixed = TASK.integrator(Integrator.rk4(4)).input("u", Signal.of("t"));
    Simulation changed = fixed.integrator(Integrator.implicit()).input("u", 2);

    assertThat(fixed.toProto().getIntegrator().getSteps()).isEqualTo(4);
    assertThat(changed.toProto().getIntegrator().hasSteps()).isFalse();
    assertThat(changed.toProto().getInputsOrThrow("u").getValue()).isEqualTo("2.0");
  }

  @Test
  void everyTaskNumbersTheSharedFieldsAlike() {
    var simulation = dev.saltus.v1.Simulation.getDescriptor();
    for (var task : dev.saltus.v1.Problem.getDescriptor().getOneofs().get(0).getFields()) {
      for (int number = 1; number <= 9; number++) {
        assertThat(task.getMessageType().findFieldByNumber(number).getName())
            .as(task.getName())
            .isEqualTo(simulation.findFieldByNumber(number).getName());
      }
    }
  }

  @Test
  void refusesATaskOfAnotherKindAndNegativeCounts() {
    assertThatThrownBy(() -> OptimalControl.from(Problem.of(MODEL, TASK)))
        .hasMessageContaining("SIMULATE");
    assertThatThrownBy(() -> Grid.uniform(-1, 1)).hasMessageContaining("intervals");
  }

  @Test
  void aMissingNameListsThoseThatExist() {
    var message = dev.saltus.v1.Result.newBuilder();
    message.getTerminationBuilder().setDetail("It blew up.");
    message.getTrajectoryBuilder().addTimes(0).addSeriesBuilder().setName("h1").addValues(4);
    Result result = Result.fromProto(message.build());

    assertThat(result.trajectory().last("h1")).isEqualTo(4);
    assertThatThrownBy(() -> result.trajectory().values("H1"))
        .isInstanceOf(NoSuchElementException.class)
        .hasMessageContaining("it has h1");
    assertThatThrownBy(result::objective).hasMessageContaining("It blew up.");
    assertThatThrownBy(result::requireUsable).isInstanceOf(UnusableResultException.class);
    assertThat(result.toJson()).contains("\"usable\": false");
  }

  @Test
  void refusesSettingsThatCannotWork() throws IOException {
    Path text = Files.writeString(folder.resolve("ca.pem"), "hello");

    assertThatThrownBy(() -> SaltusClient.connect("localhost")).hasMessageContaining("HOST:PORT");
    assertThatThrownBy(() -> SaltusClient.connect("localhost:70000"))
        .hasMessageContaining("HOST:PORT");
    assertThatThrownBy(() -> SaltusClient.builder("localhost:1").tls(text).build())
        .hasMessageContaining("ca.pem: no certificate");
    // Refused while building, before any connection is made.
    assertThatThrownBy(() -> SaltusClient.builder("saltus.invalid:1").token("secret").build())
        .hasMessageContaining("unencrypted")
        .hasMessageNotContaining("secret");
  }
}
