package dev.saltus.it.estimate;

import static dev.saltus.it.estimate.Synthetic.DECAY;
import static dev.saltus.it.estimate.Synthetic.integrate;
import static dev.saltus.it.estimate.Synthetic.noisy;
import static dev.saltus.it.estimate.Synthetic.sample;
import static dev.saltus.it.estimate.Synthetic.times;
import static dev.saltus.sdk.Unknown.named;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.saltus.sdk.Algebraic;
import dev.saltus.sdk.Estimation;
import dev.saltus.sdk.EstimationResult;
import dev.saltus.sdk.Event;
import dev.saltus.sdk.Experiment;
import dev.saltus.sdk.Integrator;
import dev.saltus.sdk.Mode;
import dev.saltus.sdk.Model;
import dev.saltus.sdk.RunOptions;
import dev.saltus.sdk.SolverOptions;
import dev.saltus.sdk.State;
import dev.saltus.testing.TestServer;
import dev.saltus.v1.Iteration;
import dev.saltus.v1.Termination.Reason;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Plants and guesses on which a plain descent fails. */
class FitSearchTest {
  @AutoClose static final TestServer server = TestServer.start();

  private static final Model SPRING =
      Model.named("spring").parameter("w", 1).state("x", 1, "v").state("v", 0, "-w^2*x");

  private static void assertRecovers(EstimationResult fit, Map<String, Double> truth) {
    assertThat(fit.termination().getReason()).isEqualTo(Reason.REASON_CONVERGED);
    truth.forEach(
        (name, value) -> {
          assertThat(fit.parameter(name))
              .as(name)
              .isCloseTo(value, within(4 * fit.standardError(name)));
          assertThat(fit.standardError(name)).as(name).isLessThan(0.05 * Math.abs(value));
        });
  }

  private static Estimation decay() {
    double[] t = times(5, 50);
    return Estimation.of(Experiment.at(t).values("x", sample(t, Synthetic::decay, 0.02, 1)));
  }

  private static Estimation oscillation() {
    double[] t = times(30, 300);
    return Estimation.of(Experiment.at(t).values("x", sample(t, s -> Math.cos(3 * s), 0.05, 1)));
  }

  @Test
  void multipleShootingFindsAFrequencyThatSingleShootingMisses() {
    Estimation task = oscillation().unknown(named("w"));
    EstimationResult single =
        server
            .client()
            .run(SPRING, task.solver(SolverOptions.defaults().singleShooting()).starts(1));
    EstimationResult automatic = server.client().run(SPRING, task);

    assertThat(single.warnings()).anyMatch(warning -> warning.contains("local minimum"));
    assertRecovers(automatic, Map.of("w", 3.0));
    assertThat(automatic.report().getSegments()).isPositive();
  }

  @Test
  void startsFindItTooAndRepeat() {
    Estimation task =
        oscillation()
            .unknown(named("w").min(2).max(3.5))
            .solver(SolverOptions.defaults().singleShooting())
            .starts(12);
    EstimationResult fit = server.client().run(SPRING, task);

    assertRecovers(fit, Map.of("w", 3.0));
    assertThat(fit.report().getStartObjectivesList()).hasSizeGreaterThan(6).isSorted();
    assertThat(server.client().run(SPRING, task).parameters()).isEqualTo(fit.parameters());
  }

  @Test
  void fitsChaosFromOneMeasuredState() {
    double[] t = times(20, 1000);
    double[][] truth =
        integrate(
            x ->
                new double[] {
                  10 * (x[1] - x[0]), x[0] * (28 - x[2]) - x[1], x[0] * x[1] - 8 * x[2] / 3
                },
            new double[] {-8, 7, 27},
            t);
    Model lorenz =
        Model.named("lorenz")
            .parameters(Map.of("s", 7.0, "r", 22.0, "b", 2.0))
            .state("x", -8, "s*(y - x)")
            .state("y", 6, "x*(r - z) - y")
            .state("z", 25, "x*y - b*z");
    Estimation task = Estimation.of(Experiment.at(t).values("x", noisy(truth[0], 0.2, 1)));
    for (String name : List.of("s", "r", "b", "x", "y", "z")) {
      task = task.unknown(named(name));
    }

    assertRecovers(
        server.client().run(lorenz, task.solver(SolverOptions.defaults().multipleShooting())),
        Map.of("s", 10.0, "r", 28.0, "b", 8.0 / 3, "z", 27.0));
  }

  @Test
  void fitsAnUnstablePlantThatWasLoggedUnderFeedback() {
    double[] t = times(50, 500);
    double[] x = new double[t.length + 1];
    double[] u = new double[t.length];
    for (int i = 0; i < t.length; i++) {
      u[i] = Math.signum(Math.sin(t[i])) - 4 * x[i];
      x[i + 1] = Math.exp(0.2) * x[i] + Math.expm1(0.2) / 2 * 1.5 * u[i];
    }
    Model plant =
        Model.named("m").parameter("a", 1).parameter("b", 1).input("u").state("x", 0, "a*x + b*u");
    Experiment log =
        Experiment.at(t).values("u", u).values("x", noisy(Arrays.copyOf(x, t.length), 0.01, 1));
    EstimationResult fit =
        server
            .client()
            .run(
                plant,
                Estimation.of(log).unknown(named("a")).unknown(named("b")).unknown(named("x")));

    assertRecovers(fit, Map.of("a", 2.0, "b", 1.5));
    assertThat(fit.rmse(0, "x")).isCloseTo(0.01, withinPercentage(10));
    assertThat(fit.warnings()).anyMatch(warning -> warning.contains("a simulation in one piece"));
  }

  @Test
  void fitsADeadTimeThroughItsSwitch() {
    double[] t = times(20, 100);
    double[] y = sample(t, s -> s > 3.3 ? -2 * Math.expm1(-(s - 3.3) / 4) : 0, 0.03, 1);
    Model lag =
        Model.named("m")
            .parameters(Map.of("gain", 1.0, "lag", 1.0, "delay", 1.0))
            .state("y", 0, "(if(t > delay, gain, 0) - y) / lag");
    Estimation task =
        Estimation.of(Experiment.at(t).values("y", y))
            .unknown(named("gain"))
            .unknown(named("lag").min(0))
            .unknown(named("delay"));

    assertRecovers(server.client().run(lag, task), Map.of("gain", 2.0, "lag", 4.0, "delay", 3.3));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.9, 0.5})
  void fitsABallThroughItsBouncesEvenFromAGuessThatIsZeno(double guess) {
    double[] t = times(4, 200);
    Model ball =
        Model.named("ball")
            .parameter("g", 9)
            .parameter("e", guess)
            .state("h", 2, "v")
            .state("v", 0, "-g")
            .event(Event.when("h <= 0").reset("v", "-e*v"));
    Estimation task =
        Estimation.of(Experiment.at(t).values("h", sample(t, FitSearchTest::height, 0.01, 1)))
            .unknown(named("g"))
            .unknown(named("e").min(0).max(1));

    assertRecovers(server.client().run(ball, task), Map.of("g", 9.81, "e", 0.8));
  }

  private static double height(double t) {
    double speed = Math.sqrt(2 * 9.81 * 2);
    double since = t + speed / 9.81;
    while (since > 2 * speed / 9.81) {
      since -= 2 * speed / 9.81;
      speed *= 0.8;
    }
    return since * (speed - 9.81 * since / 2);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.45, 1.1})
  void fitsTheThresholdsOfAnAutomaton(double guess) {
    double[] t = times(40, 200);
    double[] x = sample(t, s -> 1 - Math.abs((0.5 * s + 1) % 4 - 2), 0.03, 1);
    Model relay =
        Model.named("relay")
            .parameter("r", guess)
            .parameter("edge", 0.9)
            .state("x", 0, "-r")
            .mode(Mode.named("up").derivative("x", "r"))
            .mode(Mode.named("down"))
            .event(Event.when("x >= edge").from("up").to("down"))
            .event(Event.when("x <= -edge").from("down").to("up"));
    Estimation task =
        Estimation.of(Experiment.at(t).values("x", x))
            .unknown(named("r").min(0))
            .unknown(named("edge").min(0.1));

    assertRecovers(server.client().run(relay, task), Map.of("r", 0.5, "edge", 1.0));
  }

  @Test
  void convergesOnAKink() {
    Model model = Model.named("m").parameter("k", 1).state("x", 1, "-(0.8 + abs(k - 0.3))*x");
    EstimationResult fit =
        server.client().run(model, decay().unknown(named("k")).unknown(named("x")));
    EstimationResult smooth =
        server.client().run(DECAY.parameter("k", 0.8), decay().unknown(named("x")));

    assertThat(fit.termination().getDetail()).contains("within 0.05 standard errors");
    assertThat(fit.parameter("k")).isCloseTo(0.3, within(1e-3));
    assertThat(fit.parameter("x"))
        .isCloseTo(smooth.parameter("x"), within(0.05 * smooth.standardError("x")));
  }

  @ParameterizedTest
  @CsvSource({"1, 1", "1e-9, 1e-12", "1e9, 1e12"})
  void exactDataGiveExactValuesInAnyUnits(double second, double metre) {
    double[] t = times(5 * second, 20);
    Experiment log =
        Experiment.at(t).values("x", sample(t, s -> metre * Synthetic.decay(s / second), 0, 1));
    Estimation task =
        Estimation.of(log)
            .parameter("k", 30 / second)
            .initialState("x", metre)
            .unknown(named("k"))
            .unknown(named("x"));
    EstimationResult fit = server.client().run(DECAY, task);

    assertThat(fit.parameter("k") * second).isCloseTo(0.7, within(1e-7));
    assertThat(fit.warnings()).isEmpty();
  }

  @Test
  void everyKindOfModelAndShootingGivesOneAnswer() {
    Estimation task = decay().unknown(named("k")).unknown(named("x"));
    Model base = Model.named("m").parameter("k", 3);
    Model discrete = base.state(State.named("x").next("exp(-k/10)*x")).samplePeriod(0.1);
    Model implicit = base.state("x", 1, "-k*z").algebraic(Algebraic.of("z", "z^3 + z == x^3 + x"));
    EstimationResult expected = server.client().run(DECAY, task);

    for (Model model : List.of(DECAY, discrete, implicit)) {
      for (Estimation variant :
          List.of(task, task.segments(7), task.integrator(Integrator.rk4(4)))) {
        if (model.equals(discrete) && variant.toProto().hasIntegrator()) {
          continue;
        }
        EstimationResult fit = server.client().run(model, variant);
        assertThat(fit.parameter("k")).isCloseTo(expected.parameter("k"), within(1e-6));
        assertThat(fit.standardError("k")).isCloseTo(expected.standardError("k"), within(1e-7));
      }
    }
  }

  @Test
  void startsElsewhereFromAGuessWithoutSlopeAndSaysSo() {
    EstimationResult fit =
        server
            .client()
            .run(
                DECAY.parameter("k", 1e4), decay().initialState("x", 2).unknown(named("k").min(0)));

    assertRecovers(fit, Map.of("k", 0.7));
    assertThat(fit.warnings()).anyMatch(warning -> warning.contains("started elsewhere"));
  }

  @Test
  void saysWhenThereIsNoAnswer() {
    Estimation task = decay().unknown(named("k")).unknown(named("x"));
    Model root = Model.named("m").parameter("k", -1).state("x", 2, "-sqrt(k)*x");
    Map<Reason, EstimationResult> failures =
        Map.of(
            Reason.REASON_ITERATION_LIMIT,
                server.client().run(DECAY, task.solver(SolverOptions.defaults().maxIterations(2))),
            Reason.REASON_TIME_LIMIT,
                server
                    .client()
                    .run(
                        DECAY,
                        task.solver(SolverOptions.defaults().timeLimit(Duration.ofNanos(1)))),
            Reason.REASON_DOMAIN_ERROR, server.client().run(root, task));

    failures.forEach(
        (reason, fit) -> {
          assertThat(fit.termination().getReason()).isEqualTo(reason);
          assertThat(fit.isUsable()).isFalse();
          assertThat(fit.parameters()).containsKeys("k", "x");
          assertThat(fit.toProto().getStandardErrorsMap()).isEmpty();
          assertThat(fit.report().hasFittedModel()).isFalse();
        });
  }

  @Test
  void streamsFallingObjectives() {
    List<Iteration> heard = new ArrayList<>();
    RunOptions options = RunOptions.defaults().onIteration(heard::add).withIterates();
    EstimationResult fit =
        server.client().run(DECAY, decay().unknown(named("k")).unknown(named("x")), options);

    assertThat(heard).hasSize(fit.report().getIterations() + 1);
    assertThat(heard.stream().map(iteration -> -iteration.getObjective())).isSorted();
    assertThat(heard.get(heard.size() - 1).getParametersMap()).isEqualTo(fit.parameters());
  }
}
