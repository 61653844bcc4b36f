package dev.saltus.it.mpc;

import static dev.saltus.it.harness.Command.saltus;
import static dev.saltus.v1.StepResponse.Status.STATUS_CONVERGED;
import static dev.saltus.v1.StepResponse.Status.STATUS_FEASIBLE;
import static dev.saltus.v1.StepResponse.Status.STATUS_RECOVERING;
import static dev.saltus.v1.StepResponse.Status.STATUS_UNCHECKED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.google.protobuf.ByteString;
import dev.saltus.sdk.ControlOptions;
import dev.saltus.sdk.Grid;
import dev.saltus.sdk.Model;
import dev.saltus.sdk.OptimalControl;
import dev.saltus.sdk.Problem;
import dev.saltus.sdk.Signal;
import dev.saltus.sdk.State;
import dev.saltus.sdk.mpc.ControlLoop;
import dev.saltus.sdk.mpc.ControlLostException;
import dev.saltus.sdk.mpc.Controller;
import dev.saltus.sdk.mpc.Sample;
import dev.saltus.sdk.mpc.SimulatedPlant;
import dev.saltus.sdk.mpc.Step;
import dev.saltus.testing.TestServer;
import dev.saltus.v1.StepRequest;
import dev.saltus.v1.StepResponse;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** On an integrator, whose best inputs are known in closed form. */
class ControllerTest {
  @AutoClose static final TestServer server = TestServer.start();

  private static final Model TANK =
      Model.named("tank")
          .parameter("b", 1)
          .input("u", -5, 5)
          .input("d")
          .state(State.named("x").initial(0).derivative("b*u + d").max(10));

  private static OptimalControl task(int intervals) {
    return OptimalControl.on(Grid.uniform(intervals, intervals))
        .input("d", 0)
        .constant("r", 1)
        .signal("goal", Signal.of("2 + t/1e30"))
        .minimizeSum("r*u^2")
        .minimizeTerminal("(x - goal)^2");
  }

  /** Each of n inputs is the same. The miss is that of the end state under no input. */
  private static double best(double miss, double b, double r, int n) {
    return b * miss / (r + n * b * b);
  }

  private static Controller.Builder builder(OptimalControl task) {
    return Controller.of(TANK, task).warmUp(Duration.ZERO);
  }

  private static Sample at(double time, double x) {
    return Sample.at(time).state("x", x);
  }

  private static void expect(Step step, double input) {
    assertThat(step.status()).as("%s", step).isEqualTo(STATUS_CONVERGED);
    assertThat(step.coldStart()).isEmpty();
    assertThat(step.input("u")).isCloseTo(input, within(1e-6));
  }

  @Test
  void honoursEachChangeForOneSampleOnly() {
    Controller mpc = builder(task(4)).open(server.client());
    double usual = best(1, 1, 1, 4);
    Signal ramp = Signal.held(new double[] {0, 10}, new double[] {0, 10}).interpolated();
    Signal pulse = Signal.held(new double[] {0, 2, 3}, new double[] {0, 0.5, 0});
    Object[][] cases = {
      {at(0, 1).set("b", 2).set("r", 3), best(1, 2, 3, 4)},
      {at(0, 1).preview("goal", Signal.constant(5)), best(4, 1, 1, 4)},
      {at(0, 1).preview("goal", ramp), best(3, 1, 1, 4)},
      {at(0, 1).preview("goal", Signal.of("t/2 + 1")), best(2, 1, 1, 4)},
      {at(0, 1).preview("d", pulse), best(0.5, 1, 1, 4)},
      {at(0, 1).max("u", 0.1), 0.1},
      {at(0, 1).max("x", 1.4), 0.1},
      {at(0, 1).min("x", 0.9).preview("goal", Signal.constant(-3)), -0.025},
      {at(0, 1).horizon(Grid.uniform(9, 9)), best(1, 1, 1, 9)}
    };
    for (Object[] one : cases) {
      expect(mpc.step((Sample) one[0]), (Double) one[1]);
      expect(mpc.step(at(0, 1)), usual);
    }
  }

  @Test
  void countsMovesFromTheInputThatWasApplied() {
    OptimalControl slow = task(4).control("u", ControlOptions.held().previous(0).maxMove(0.1));
    Controller mpc = builder(slow).open(server.client());
    expect(mpc.step(at(0, -50)), 0.1);
    expect(mpc.step(at(1, -50)), 0.2);
    expect(mpc.step(at(2, -50).previous("u", 1)), 1.1);
    mpc.retask(task(4).control("u", ControlOptions.held().maxMove(0.5)));
    expect(mpc.step(at(3, -50)), 1.6);
  }

  @Test
  void aLoopKeepsItsClockWhenItsControllerGetsAnotherGrid() {
    OptimalControl first = task(4).startTime(10);
    Controller mpc = builder(first).open(server.client());
    List<Double> times = new ArrayList<>();
    ControlLoop loop =
        ControlLoop.of(mpc, SimulatedPlant.of(server.client(), Problem.of(TANK, first)))
            .onStep(step -> times.add(step.time()));
    loop.run(2);
    mpc.retask(task(4).grid(Grid.uniform(4, 8)));
    loop.run(2);

    assertThat(times).containsExactly(10.0, 11.0, 12.0, 13.0);
  }

  @Test
  void fallsBackOnThePlanThenTheSafeInputAndThenGoesOn() {
    Controller mpc = builder(task(2)).safeInput("u", -1).open(server.client());
    expect(mpc.step(at(0, 0)), best(2, 1, 1, 2));
    Step planned = mpc.step(at(1, Double.NaN));
    assertThat(planned.source()).isEqualTo(Step.Source.LAST_PLAN);
    assertThat(planned.input("u")).isCloseTo(best(2, 1, 1, 2), within(1e-6));
    assertThat(planned.failure().orElseThrow()).contains("sample.state.x", "NaN");
    Step safe = mpc.step(Sample.at(2));
    assertThat(safe.source()).isEqualTo(Step.Source.SAFE_INPUTS);
    assertThat(safe.input("u")).isEqualTo(-1);
    assertThat(safe.failure().orElseThrow()).contains("sample.state.x", "missing");
    Step again = mpc.step(at(3, 0));
    assertThat(again.input("u")).isCloseTo(best(2, 1, 1, 2), within(1e-6));
    assertThat(again.coldStart().orElseThrow()).contains("from t = 0 to 2");
    assertThat(mpc.report().getMissedCount()).isEqualTo(2);
  }

  @Test
  void savesAnInfeasibleSampleForReplay(@TempDir Path folder) throws IOException {
    Controller mpc = builder(task(4)).refuseInfeasible().open(server.client());
    Sample flooded = at(0, 9).preview("d", Signal.constant(8)).max("x", 9.5);
    Path file = folder.resolve("sample.json");
    assertThatThrownBy(() -> mpc.step(flooded))
        .isInstanceOfSatisfying(
            ControlLostException.class,
            lost -> assertThat(lost.step().source()).isEqualTo(Step.Source.NONE))
        .hasMessageContaining("'x <= 9.5' is broken");
    expect(mpc.step(at(0, 1)), best(1, 1, 1, 4));
    mpc.step(flooded).save(file);
    var replay = saltus("run", file, "--json", "--server", server.address()).expect(1).result();
    assertThat(replay.termination().getDetail()).contains("'x <= 9.5' is broken");
    expect(mpc.step(at(1, 1)), best(1, 1, 1, 4));
  }

  @Test
  void bringsBackAStateThatIsOutsideItsBounds() {
    Step step = builder(task(4)).open(server.client()).step(at(0, 30));
    assertThat(step.status()).isEqualTo(STATUS_RECOVERING);
    assertThat(step.input("u")).isCloseTo(-5, within(1e-6));
  }

  @Test
  void oneRealTimeIterationSolvesALinearQuadraticProblem() {
    Controller mpc = builder(task(4)).realTime().open(server.client());
    expect(mpc.step(at(0, 0)), best(2, 1, 1, 4));
    Step step = mpc.step(at(1, 0.5));
    assertThat(step.status()).isEqualTo(STATUS_UNCHECKED);
    assertThat(step.input("u")).isCloseTo(best(1.5, 1, 1, 4), within(1e-6));
  }

  @Test
  void withoutTimeAnswersWithTheRestOfThePlanChecked() {
    StepResponse first = send(whole());
    StepResponse hurried = send(next(first, first.getWarmStart()).setTimeLimit(1e-9));
    assertThat(hurried.getStatus()).isEqualTo(STATUS_FEASIBLE);
    assertThat(hurried.getResult().getTermination().getDetail()).contains("time ran out");
    assertThat(hurried.getInputsOrThrow("u")).isCloseTo(best(2, 1, 1, 4), within(1e-6));
  }

  @Test
  void noWarmStartChangesTheAnswer() {
    StepResponse first = send(whole());
    Random random = new Random(3);
    double[] wild = {0, -1, 1e9, -1e300, Double.NaN, 3, 1e-300};
    for (int trial = 0; trial < 60; trial++) {
      byte[] bytes = first.getWarmStart().toByteArray();
      ByteBuffer view = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
      view.putDouble(
          8 + 8 * random.nextInt(bytes.length / 8 - 1),
          wild[trial % wild.length] + 0.5 * (trial % 2));
      boolean resealed = trial % 6 != 1;
      if (resealed) {
        CRC32C sum = new CRC32C();
        sum.update(bytes, 0, bytes.length - 4);
        view.putInt(bytes.length - 4, (int) sum.getValue());
      }
      StepResponse answer = send(next(first, ByteString.copyFrom(bytes)));
      assertThat(answer.getInputsOrThrow("u"))
          .as("trial %d", trial)
          .isCloseTo(best(1.5, 1, 1, 4), within(1e-5));
      if (!resealed) {
        assertThat(answer.getColdStart()).contains("damaged");
      }
    }
    Model other = Model.named("other").input("u", -5, 5).input("d").state("x", 0, "u - x");
    ByteString foreign = send(whole().setModel(other.toProto())).getWarmStart();
    assertThat(send(next(first, foreign)).getColdStart()).contains("another problem");
  }

  private static StepRequest.Builder whole() {
    return StepRequest.newBuilder().setModel(TANK.toProto()).setControl(task(4).toProto());
  }

  private static StepRequest.Builder next(StepResponse first, ByteString warmStart) {
    return StepRequest.newBuilder()
        .setKey(first.getKey())
        .setSample(at(1, 0.5).toProto())
        .setWarmStart(warmStart);
  }

  private static StepResponse send(StepRequest.Builder request) {
    return server.client().loopChannel().step(request.build(), Duration.ofMinutes(1));
  }
}
