package dev.saltus.it.estimate;

import static dev.saltus.it.estimate.Synthetic.DECAY;
import static dev.saltus.it.estimate.Synthetic.sample;
import static dev.saltus.it.estimate.Synthetic.times;
import static dev.saltus.sdk.Unknown.named;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.saltus.sdk.Algebraic;
import dev.saltus.sdk.Estimation;
import dev.saltus.sdk.EstimationResult;
import dev.saltus.sdk.Event;
import dev.saltus.sdk.Experiment;
import dev.saltus.sdk.InvalidProblemException;
import dev.saltus.sdk.Mode;
import dev.saltus.sdk.Model;
import dev.saltus.sdk.Signal;
import dev.saltus.sdk.State;
import dev.saltus.testing.TestServer;
import dev.saltus.v1.Estimate;
import dev.saltus.v1.Trace;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Logarithmic unknowns, stated and unknown noise, and steady starts, beside closed forms. */
class FitOptionsTest {
  @AutoClose static final TestServer server = TestServer.start();

  private static final double[] T = times(5, 50);
  private static final Model LEVEL =
      Model.named("level").parameter("c", 1).definition("a", "c").definition("b", "c");

  private static EstimationResult run(Model model, Estimation task) {
    return server.client().run(model, task);
  }

  private static double sum(IntToDoubleFunction term) {
    return IntStream.range(0, T.length).mapToDouble(term).sum();
  }

  @Test
  void aLogarithmicUnknownCrossesDecadesToTheSameFit() {
    Estimation task =
        Estimation.of(Experiment.at(T).values("x", sample(T, Synthetic::decay, 0.2, 1)))
            .initialState("x", 2);

    EstimationResult plain = run(DECAY, task.unknown(named("k")));
    EstimationResult fit = run(DECAY.parameter("k", 1e-9), task.unknown(named("k").logarithmic()));

    Estimate k = fit.estimate("k");
    assertThat(k.getValue())
        .isCloseTo(0.7, within(3 * k.getStandardError()))
        .isCloseTo(plain.parameter("k"), within(1e-5));
    assertThat(k.getStandardError()).isCloseTo(plain.standardError("k"), withinPercentage(0.1));
    assertThat(k.getLower() * k.getUpper()).isCloseTo(k.getValue() * k.getValue(), within(1e-12));
    assertThat(fit.report().getIterations()).isLessThan(25);
  }

  @Test
  void aLogarithmicUnknownMayBeBestAtZeroOrInfinity() {
    Estimation task =
        Estimation.of(Experiment.at(T).values("y", sample(T, t -> 0.9, 0.01, 1)))
            .unknown(named("k").logarithmic());

    for (String expression : List.of("1 + k", "1 + 1/k")) {
      EstimationResult fit =
          run(Model.named("m").parameter("k", 1).definition("y", expression), task);

      assertThat(fit.isUsable()).isTrue();
      assertThat(fit.fits().get(0).getSeries(0).getFitted(0)).isCloseTo(1, within(1e-6));
      assertThat(fit.warnings()).anyMatch(warning -> warning.contains("cannot determine k"));
    }
  }

  @Test
  void statedDeviationsGiveTheWeightedMean() {
    double[] deviations = Arrays.stream(T).map(t -> 0.1 + t).toArray();
    double[] noise = sample(T, t -> 0, 1, 2);
    double[] a =
        IntStream.range(0, T.length).mapToDouble(i -> 3 + deviations[i] * noise[i]).toArray();
    double weights = sum(i -> Math.pow(deviations[i], -2));
    double mean = sum(i -> a[i] * Math.pow(deviations[i], -2)) / weights;
    double squares = sum(i -> Math.pow((a[i] - mean) / deviations[i], 2));

    EstimationResult fit = run(LEVEL, withDeviations(a, deviations));
    EstimationResult modest =
        run(LEVEL, withDeviations(a, Arrays.stream(deviations).map(d -> d / 10).toArray()));

    assertThat(fit.parameter("c")).isCloseTo(mean, within(1e-6));
    assertThat(fit.objective()).isCloseTo(squares, within(1e-6));
    assertThat(fit.standardError("c"))
        .isCloseTo(Math.sqrt(squares / (T.length - 1) / weights), within(1e-6));
    assertThat(fit.warnings()).isEmpty();
    assertThat(fit.toProto().getTrace().getAttemptsList()).hasSize(1);
    assertThat(modest.warnings())
        .anyMatch(warning -> warning.contains("times its stated deviations"));
  }

  private static Estimation withDeviations(double[] a, double[] deviations) {
    return Estimation.of(Experiment.at(T).values("a", a).deviations("a", deviations))
        .unknown(named("c"));
  }

  @Test
  void noiseLevelsMaximizeTheLikelihood() {
    double[] a = sample(T, t -> 3, 0.1, 3);
    double[] b = sample(T, t -> 3, 2, 4);
    double c = 3;
    double varianceA = 1;
    double varianceB = 1;
    for (int round = 0; round < 100; round++) {
      double mean = c;
      varianceA = sum(i -> Math.pow(a[i] - mean, 2)) / T.length;
      varianceB = sum(i -> Math.pow(b[i] - mean, 2)) / T.length;
      c =
          (sum(i -> a[i]) / varianceA + sum(i -> b[i]) / varianceB)
              / (T.length / varianceA + T.length / varianceB);
    }
    Estimation task =
        Estimation.of(Experiment.at(T).values("a", a).values("b", b))
            .unknown(named("c"))
            .fitNoise();

    for (Estimation variant : List.of(task, task.starts(3), task.segments(4))) {
      EstimationResult fit = run(LEVEL.state("idle", 1, "-idle"), variant);

      assertThat(fit.parameter("c")).isCloseTo(c, within(1e-5));
      assertThat(fit.report().getNoiseOrThrow("a"))
          .isCloseTo(Math.sqrt(varianceA), withinPercentage(0.01));
      assertThat(fit.report().getNoiseOrThrow("b"))
          .isCloseTo(Math.sqrt(varianceB), withinPercentage(0.01));
      assertThat(fit.report().getNegativeLogLikelihood())
          .isCloseTo(
              T.length * (Math.log(2 * Math.PI * Math.sqrt(varianceA * varianceB)) + 1),
              within(1e-5));
      assertThat(fit.standardError("c"))
          .isCloseTo(Math.sqrt(varianceA / T.length), withinPercentage(2));
    }
  }

  /** Each is a lag of gain 2 and time constant 0.8, whose input steps from 1 to 3 at t = 1. */
  @Test
  void everyKindOfModelStartsFromRest() {
    double[] y = sample(T, t -> t < 1 ? 2 : 6 - 4 * Math.exp(-(t - 1) / 0.8), 0, 1);
    Model base = Model.named("m").parameter("gain", 1).parameter("lag", 2).input("u");
    Model lag = base.state("y", 0, "(gain*u - y)/lag");
    Experiment log = Experiment.at(T).values("y", y);
    Signal step = Signal.held(new double[] {0, 1}, new double[] {1, 3});
    Experiment stepped = log.input("u", step).steadyStart();
    Experiment earlier = log.input("u", Signal.constant(3)).steadyStart(Map.of("u", 1.0));
    List<Map.Entry<Model, Estimation>> cases =
        List.of(
            Map.entry(lag, Estimation.of(stepped)),
            Map.entry(lag, Estimation.of(stepped).segments(5)),
            Map.entry(
                base.state("y", 0, "(gain*(u + if(t < 1, 0, 2)) - y)/lag"),
                Estimation.of(log.input("u", Signal.constant(1)).steadyStart())),
            Map.entry(base.state("y", 0, "(gain*delay(u, 1) - y)/lag"), Estimation.of(earlier)),
            Map.entry(
                base.state("y", 0, "r").algebraic(Algebraic.of("r", "lag*r + y == gain*u")),
                Estimation.of(stepped)),
            Map.entry(
                base.state(State.named("y").initial(0).next("gain*u + exp(-0.1/lag)*(y - gain*u)"))
                    .samplePeriod(0.1),
                Estimation.of(stepped)));

    for (Map.Entry<Model, Estimation> one : cases) {
      EstimationResult fit =
          run(one.getKey(), one.getValue().unknown(named("gain")).unknown(named("lag").min(0.01)));

      assertThat(fit.isUsable()).as(one.getKey().toString()).isTrue();
      assertThat(fit.parameter("gain")).isCloseTo(2, within(1e-6));
      assertThat(fit.parameter("lag")).isCloseTo(0.8, within(1e-6));
    }
  }

  /** At rest a = total / (1 + k), so the mean of the measurements gives k and its error. */
  @Test
  void aSteadyStartKeepsWhatIsConserved() {
    double[] a = sample(T, t -> 1, 0.05, 5);
    double mean = sum(i -> a[i]) / T.length;
    double error = Math.sqrt(sum(i -> Math.pow(a[i] - mean, 2)) / (T.length - 1) / T.length);
    Model exchange =
        Model.named("m")
            .parameter("k", 1)
            .state("a", 4, "(b - k*a)/1000")
            .state("b", 0, "(k*a - b)/1000");

    EstimationResult fit =
        run(
            exchange,
            Estimation.of(Experiment.at(T).values("a", a).steadyStart())
                .unknown(named("k").min(0)));

    assertThat(fit.parameter("k")).isCloseTo(4 / mean - 1, within(1e-5));
    assertThat(fit.standardError("k")).isCloseTo(4 * error / (mean * mean), withinPercentage(0.1));
  }

  /**
   * Each rests at h = k: on a relay's threshold, where two tanks are level, and in another mode.
   */
  @Test
  void aSteadyStartPassesThroughSwitches() {
    Model base = Model.named("m").parameter("k", 1.3);
    Estimation task =
        Estimation.of(Experiment.at(T).values("h", sample(T, t -> 1, 0, 1)).steadyStart())
            .unknown(named("k"));

    for (Model model :
        List.of(
            base.state("h", 0, "if(h < k, 2, 0) - h/2"),
            base.definition("q", "sign(g - h)*sqrt(abs(g - h))")
                .state(State.named("g").initial("2*k").derivative("-q"))
                .state("h", 0, "q"),
            base.state("h", 0, "k - h")
                .mode(Mode.named("fill").derivative("h", "1"))
                .mode(Mode.named("hold"))
                .event(Event.when("h >= 0.5").from("fill").to("hold")))) {
      EstimationResult fit = run(model, task);

      assertThat(fit.isUsable()).as(model.toString()).isTrue();
      assertThat(fit.parameter("k")).isCloseTo(1, within(1e-6));
    }
  }

  @Test
  void aModelThatNeverRestsIsNamed() {
    Estimation task = Estimation.of(Experiment.at(T).values("x", T).steadyStart());

    for (Model model :
        List.of(
            Model.named("ramp").state("x", 0, "1"),
            Model.named("swing").state("x", 1, "v").state("v", 0, "-x"),
            Model.named("cycle").state(State.named("x").initial(1).next("-x")))) {
      EstimationResult fit = run(model, task);

      assertThat(fit.isUsable()).isFalse();
      assertThat(fit.termination().getDetail()).contains("no steady start", "keeps moving");
    }
  }

  /** The sensor is a little off in a run without a dose, which has no variation to explain. */
  @Test
  void aQuietExperimentDoesNotMakeAGoodFitPoor() {
    Experiment dosed =
        Experiment.at(T).values("x", sample(T, Synthetic::decay, 0.02, 1)).initialState("x", 2);
    Experiment control =
        Experiment.at(T).values("x", sample(T, t -> 0.02, 0.005, 2)).initialState("x", 0);

    EstimationResult fit = run(DECAY, Estimation.of(dosed).experiment(control).unknown(named("k")));

    assertThat(fit.parameter("k")).isCloseTo(0.7, within(0.02));
    assertThat(fit.warnings()).noneMatch(warning -> warning.contains("poorly"));
    assertThat(fit.toProto().getTrace().getAttemptsList())
        .extracting(Trace.Attempt::getStrategy)
        .containsExactly("single shooting");
  }

  @Test
  void misuseIsNamed() {
    Experiment log = Experiment.at(T).values("a", T);
    Estimation task = Estimation.of(log);
    Map<String, Estimation> faulty =
        Map.of(
            "needs a positive guess", task.parameter("c", 0).unknown(named("c").logarithmic()),
            "unknowns[0].logarithmic", task.unknown(named("c").min(-1).logarithmic()),
            "row 1: each measurement needs a positive deviation", withDeviations(T, T),
            "deviations.b", Estimation.of(log.deviations("b", T)),
            "estimate.weights", task.fitNoise().weight("a", 2),
            "estimate.huber_threshold", task.fitNoise().huberThreshold(1),
            "steady_inputs.u", Estimation.of(log.steadyStart(Map.of("u", 1.0))));

    faulty.forEach(
        (words, one) ->
            assertThatThrownBy(() -> run(LEVEL, one))
                .isInstanceOf(InvalidProblemException.class)
                .hasMessageContaining(words));
  }
}
