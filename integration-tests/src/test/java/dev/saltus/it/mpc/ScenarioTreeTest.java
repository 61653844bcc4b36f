package dev.saltus.it.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.it.harness.Problems;
import dev.saltus.sdk.Grid;
import dev.saltus.sdk.Model;
import dev.saltus.sdk.OptimalControl;
import dev.saltus.sdk.OptimizationResult;
import dev.saltus.sdk.Result;
import dev.saltus.sdk.Signal;
import dev.saltus.sdk.State;
import dev.saltus.sdk.Uncertain;
import dev.saltus.sdk.mpc.Controller;
import dev.saltus.sdk.mpc.Sample;
import dev.saltus.sdk.mpc.Step;
import dev.saltus.v1.ScenarioPlan;
import dev.saltus.v1.Termination;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Robust plans, against dynamic programming, enumeration and closed forms. */
class ScenarioTreeTest {
  @AutoClose static final Problems problems = new Problems();

  private static final Model MAP =
      Model.named("map")
          .parameter("a", 1)
          .input("u")
          .input("d")
          .state(State.named("x").initial(1).next("a*x + u + d"));

  private static final double[] POLES = {0.5, 1.2};
  private static final double[] LOADS = {0.3, -0.4, 0.1, 0.6};
  private static final double[] OFFSETS = {0, 0.5};

  /** The least cost to go is p x^2 + q x + c. */
  private record Quadratic(double p, double q, double c) {
    double at(double x) {
      return (p * x + q) * x + c;
    }
  }

  /** For the cost x^2 + u^2, with the outcome that a scenario keeps once the tree has ended. */
  private static Quadratic costToGo(int k, int depth, int outcome, double[] chances) {
    if (k == LOADS.length) {
      return new Quadratic(1, 0, 0);
    }
    double xx = 1;
    double xu = 0;
    double uu = 1;
    double x = 0;
    double u = 0;
    double constant = 0;
    for (int next = 0; next < chances.length; next++) {
      double chance = k < depth ? chances[next] : next == outcome ? 1 : 0;
      Quadratic later = costToGo(k + 1, depth, next, chances);
      double a = POLES[next / 2];
      double d = LOADS[k] + OFFSETS[next % 2];
      double slope = 2 * later.p * d + later.q;
      xx += chance * later.p * a * a;
      xu += chance * 2 * later.p * a;
      uu += chance * later.p;
      x += chance * slope * a;
      u += chance * slope;
      constant += chance * later.at(d);
    }
    return new Quadratic(
        xx - xu * xu / (4 * uu), x - xu * u / (2 * uu), constant - u * u / (4 * uu));
  }

  private static OptimalControl regulator(int depth) {
    return OptimalControl.on(Grid.uniform(4, 4))
        .input("d", Signal.held(new double[] {0, 1, 2, 3}, LOADS))
        .minimizeSum("x^2 + u^2")
        .minimizeTerminal("x^2")
        .uncertain(Uncertain.values("a", POLES).weights(3, 1))
        .uncertain(Uncertain.offsets("d", OFFSETS))
        .robustHorizon(depth);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void agreesWithDynamicProgramming(int depth) {
    OptimizationResult result = problems.client().run(MAP, regulator(depth));
    double[] chances = {0.375, 0.375, 0.125, 0.125};
    assertThat(result.objective()).isCloseTo(costToGo(0, depth, 0, chances).at(1), within(1e-7));
    assertThat(result.scenarios()).hasSize(1 << (2 * depth));
    assertThat(result.scenarios().stream().mapToDouble(s -> s.getWeight() * s.getObjective()).sum())
        .isCloseTo(result.objective(), within(1e-9));
    assertThat(result.scenarios().stream().map(s -> input(s, 0)).distinct()).hasSize(1);
    assertThat(result.scenarios().stream().map(s -> input(s, 1)).distinct()).hasSize(4);
  }

  private static double input(ScenarioPlan scenario, int interval) {
    return scenario.getControls().getSeries(0).getValues(interval);
  }

  @Test
  void aWarmStartCarriesEachScenario() {
    OptimizationResult first = problems.client().run(MAP, regulator(2));
    assertThat(first.scenarios().get(7).getName())
        .isEqualTo("a = 0.5, d + 0.5; then a = 1.2, d + 0.5");
    assertThat(problems.client().run(MAP, regulator(2).warmStart(first)).report().getIterations())
        .isZero();
  }

  /** The ends are u - 1 and u + 3. Beyond 1, the second also pays half a unit for each unit. */
  @ParameterizedTest
  @CsvSource({"'', -1, 4", "'{expression: x <= 1, weight: 0.5}', -1.0588235294, 4.2387543253"})
  void theWorstCaseLevelsTheDearestScenarios(String soft, double input, double cost) {
    Result result =
        problems.run(
            """
        model:
          parameters: {d: 0}
          inputs: [{name: u}]
          states: [{name: x, initial: 0, derivative: u + d}]
        optimize:
          grid: {intervals: 1, end_time: 1}
          minimize: {terminal: x^2}
          terminal_constraints: [%s]
          uncertain: [{name: d, values: [0, -1, 3], weights: [5, 1, 0]}]
          worst_case: true
        """
                .formatted(soft));
    assertThat(result.controls().last("u")).isCloseTo(input, within(1e-6));
    assertThat(result.objective()).isCloseTo(cost, within(1e-5));
  }

  /** The gear changes at x = 1, at t = 1 / (k u). The slow plant must reach 3, so u = 2. */
  @Test
  void eachScenarioHasItsOwnEvents() {
    Result result =
        problems.run(
            """
        model:
          parameters: {k: 1}
          inputs: [{name: u, min: 0, max: 5}]
          states: [{name: x, initial: 0, derivative: k*u}]
          modes: [{name: low}, {name: high, derivatives: {x: 2*k*u}}]
          events: [{when: x >= 1, from: low, to: high}]
        optimize:
          grid: {intervals: 1, end_time: 1}
          minimize: {integral: u^2}
          terminal_constraints: [x >= 3]
          uncertain: [{name: k, values: [2, 1]}]
        """);
    assertThat(result.objective()).isCloseTo(4, within(1e-5));
    assertThat(result.toProto().getScenarios(0).getEvents(0).getTime())
        .isCloseTo(0.25, within(1e-6));
    assertThat(result.toProto().getScenarios(1).getEvents(0).getTime())
        .isCloseTo(0.5, within(1e-6));
  }

  /**
   * Only the first input arrives in time, and the least of (k u - 1)^2 is at mean(k) / mean(k^2).
   */
  @Test
  void takesDeadTimeAnUncertainStartAndSharedUnknowns() {
    Result result =
        problems.run(
            """
        model:
          parameters: {k: 1, start: 0, p: 0}
          inputs: [{name: u, min: -5, max: 5}]
          states:
            - {name: x, initial: 0, derivative: "k*delay(u, 1)"}
            - {name: y, initial: start + p, derivative: 0}
        optimize:
          grid: {intervals: 2, end_time: 2}
          controls: {u: {previous: 0}}
          unknowns: [{name: p}]
          minimize: {terminal: (x - 1)^2 + y^2}
          uncertain: [{name: k, values: [1, 3]}, {name: start, values: [0, 4]}]
        """);
    assertThat(result.controls().values("u")[0]).isCloseTo(0.4, within(1e-6));
    assertThat(result.parameter("p")).isCloseTo(-2, within(1e-6));
    assertThat(result.objective()).isCloseTo(0.2 + 4, within(1e-6));
  }

  /** The integrals of the three courses are 1, 2 and 4, and the input cancels their mean. */
  @Test
  void aSignalCanTakeSeveralCourses() {
    problems.write("load.csv", "t,d\n0,0\n1,4\n");
    Result result =
        problems.run(
            """
        model:
          inputs: [{name: u}, {name: d}]
          states: [{name: x, initial: 0, derivative: u + d}]
        optimize:
          grid: {intervals: 1, end_time: 2}
          inputs: {d: sin(t)}
          minimize: {terminal: x^2}
          uncertain:
            - name: d
              signals: [0.5, {times: [0, 2], values: [0, 2], interpolation: linear}, {data: load.csv}]
        """);
    assertThat(result.controls().last("u")).isCloseTo(-7.0 / 6, within(1e-6));
  }

  /** The least cost to go of a store that an on/off pump fills, over every choice. */
  private static double enumerate(
      double level, int k, int depth, int outcome, double[] demands, boolean worst) {
    if (level < 0 || level > 3) {
      return Double.POSITIVE_INFINITY;
    }
    double least = k == 5 ? (level - 1) * (level - 1) : Double.POSITIVE_INFINITY;
    for (int on = 0; on <= 1 && k < 5; on++) {
      double inflow = 1.3 * on;
      DoubleStream later =
          (k < depth ? IntStream.range(0, demands.length) : IntStream.of(outcome))
              .mapToDouble(
                  next ->
                      enumerate(
                          level + inflow - demands[next], k + 1, depth, next, demands, worst));
      least =
          Math.min(
              least,
              on * (1 + Math.sin(2 * k)) + (worst ? later.max() : later.average()).orElseThrow());
    }
    return least;
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8})
  void onOffInputsAgreeWithEnumeration(int seed) {
    Random random = new Random(seed * 7919L);
    double[] demands = {random.nextDouble(0.1, 0.5), random.nextDouble(0.6, 1.1)};
    double level = random.nextDouble(0.7, 1.8);
    int depth = 1 + seed % 3;
    Result result =
        problems.run(
            """
        model:
          parameters: {demand: 0}
          inputs: [{name: pump, values: [0, 1]}]
          states: [{name: h, initial: %s, min: 0, max: 3, derivative: 1.3*pump - demand}]
        optimize:
          grid: {intervals: 5, end_time: 5}
          minimize: {sum: pump*(1 + sin(2*t)), terminal: (h - 1)^2}
          uncertain: [{name: demand, values: %s}]
          robust_horizon: %d
          worst_case: %b
        """
                .formatted(level, Arrays.toString(demands), depth, seed > 5));
    assertThat(result.objective())
        .isCloseTo(enumerate(level, 0, depth, 0, demands, seed > 5), within(1e-6));
  }

  /** Alone, one scenario would switch on and the other stay off. Off costs 2.72, and on 3.22. */
  @Test
  void onOffAndContinuousInputsAreSharedTogether() {
    Result result =
        problems.run(
            """
        model:
          parameters: {d: 0}
          inputs: [{name: pump, values: [0, 1]}, {name: trim, min: -5, max: 5}]
          states: [{name: x, initial: 0, derivative: 3*pump + trim - d}]
        optimize:
          grid: {intervals: 1, end_time: 1}
          minimize: {sum: trim^2 + 0.8*pump, terminal: x^2}
          uncertain: [{name: d, values: [0.4, 2.8]}]
        """);
    // With a mean miss of m, the best trim leaves m^2 / 2, and the spread adds 1.2^2.
    assertThat(result.controls().last("pump")).isZero();
    assertThat(result.objective()).isCloseTo(1.6 * 1.6 / 2 + 1.44, within(1e-6));
  }

  @Test
  void aPlanThatBreaksADwellTimeIsNoAnswer() {
    Step step =
        Controller.of(
                problems.read(
                    """
    model:
      parameters: {d: 0}
      inputs: [{name: pump, values: [0, 1]}]
      states: [{name: x, initial: 0, derivative: pump - d}]
    control:
      grid: {intervals: 2, end_time: 2}
      controls: {pump: {previous: 1, min_dwell: 2, held_for: 0}}
      minimize: {terminal: x^2}
      uncertain: [{name: d, values: [0, 1]}]
      loop: {safe_inputs: {pump: 0}}
    """))
            .warmUp(Duration.ZERO)
            .open(problems.client())
            .step(Sample.at(0).state("x", 0).max("pump", 0));
    assertThat(step.failure().orElseThrow()).contains("the dwell time of pump");
  }

  /** The long axis of the correlations moves a + b by 2 sqrt(2 (1 + 0.5)) errors. */
  @Test
  void takesItsScenariosFromTheResultOfAFit() {
    problems.write(
        "fit.json",
        """
        {"objective": 1, "estimation": {"iterations": 3, "estimates": [
          {"name": "a", "value": 1, "standardError": 0.1, "lower": 0.8, "correlations": {"b": 0.5}},
          {"name": "b", "value": 2, "standardError": 0.1, "correlations": {"a": 0.5}},
          {"name": "x"}]}}
        """);
    String problem =
        """
        model:
          parameters: {a: 0, b: 0}
          inputs: [{name: u}]
          states: [{name: x, initial: 0, derivative: a + b + u, max: 5}]
        optimize:
          grid: {intervals: 1, end_time: 1}
          maximize: {sum: u}
          uncertain: [{fit: fit.json, names: [a, b]}]
        """;
    Result result = problems.run(problem);
    assertThat(result.toProto().getScenariosCount()).isEqualTo(5);
    assertThat(result.objective()).isCloseTo(2 - 0.2 * Math.sqrt(3), within(1e-6));
    assertThat(problems.refusal(problem.replace(", names: [a, b]", "")))
        .contains("'x' has no finite value and standard error");
  }

  private static final String FILLING =
      """
      model:
        parameters: {k: 1}
        inputs: [{name: u, min: 0, max: 1}, {name: d}]
        states: [{name: x, initial: 0, derivative: k*u + d - x, max: 0.5}]
      %s:
        grid: {intervals: 12, end_time: 12}
        inputs: {d: 0}
        maximize: {integral: x}
        %s
      """;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      uncertain: [{name: kk, values: [1]}] | uncertain[0].name: unknown parameter, constant or signal 'kk'
      uncertain: [{name: k, values: []}] | uncertain[0].values: is empty
      uncertain: [{name: k, values: [1, 2], weights: [1, -1]}] | weights[1]: cannot be negative
      uncertain: [{name: k, values: [1, 2], weights: [0, 0]}] | at least one must be above 0
      uncertain: [{name: k, values: [1, 2], weights: [1]}] | 1 weights for 2 outcomes
      uncertain: [{name: k, values: [1, .nan]}] | values[1]
      uncertain: [{name: k, values: [1], factors: [1]}] | give only one of
      uncertain: [{name: k, values: [1]}, {name: k, values: [2]}] | 'k' is listed twice
      uncertain: [{name: u, values: [1]}] | 'u' is decided
      uncertain: [{name: k, signals: [1, 2]}] | takes no 'signals'
      uncertain: [{name: d, signals: [sin(t)]}] | must be a number or samples
      uncertain: [{name: k, values: [1, 2]}]; robust_horizon: 10 | 1024 scenarios, and the limit is 1000
      uncertain: [{name: k, values: [1, 2]}]; robust_horizon: 2000000000 | must be from 1 to
      uncertain: [{name: k, values: [1, 2]}]; robust_horizon: 0 | must be from 1 to
      uncertain: [{name: k, values: [1, 2]}]; starts: 3 | cannot be used beside 'uncertain'
      uncertain: [{name: k, values: [1, 2]}]; linearize_at: {x: 0, u: 0, d: 0} | built in
      robust_horizon: 2 | applies only beside 'uncertain'
      """)
  void namesWhatIsWrong(String task, String cause) {
    assertThat(
            problems
                .refusal(FILLING.formatted("optimize", task.replace("; ", "\n  ")))
                .replaceAll("\\s+", " "))
        .contains(cause);
  }

  @Test
  void saysInWhichScenarioAPlanFails() {
    Result result =
        problems
            .command(
                "run",
                FILLING.formatted("optimize", "uncertain: [{name: d, values: [0, 0.7]}]"),
                "--json")
            .expect(1)
            .result();
    assertThat(result.termination().getReason()).isEqualTo(Termination.Reason.REASON_INFEASIBLE);
    assertThat(result.termination().getDetail()).contains("'x <= 0.5' is broken", "'d = 0.7'");
    assertThat(result.toProto().getScenarios(0).getViolationsList()).isEmpty();
  }

  /** The nominal loop aims at 0.5 with half the true gain, and so reaches 1 at its first sample. */
  @ParameterizedTest
  @CsvSource({"'', 1", "'uncertain: [{name: k, factors: [1, 2]}]', 0.5"})
  void aRobustLoopHoldsALimitThatANominalOneBreaks(String uncertain, double peak) {
    Result result =
        problems.run(
            FILLING.formatted(
                "control", uncertain + "\n  run_for: 4\n  loop: {plant: {parameters: {k: 2}}}"));
    assertThat(Arrays.stream(result.trajectory().values("x")).max().orElseThrow())
        .isCloseTo(peak, within(1e-5));
    assertThat(result.toProto().getLoop().getColdStarts()).isZero();
  }

  @Test
  void theReportThePlotAndTheSheetShowEachScenario() throws IOException {
    Path csv = problems.write("plan.csv", "");
    Path plot = problems.write("plan.svg", "");
    String task = FILLING.formatted("optimize", "uncertain: [{name: k, values: [1, 2, 3]}]");
    assertThat(problems.command("run", task, "--csv", csv, "--plot", plot).expect(0).out())
        .contains("Scenarios", "k = 3");
    assertThat(Files.readAllLines(csv))
        .startsWith("scenario,t,x,u")
        .last()
        .asString()
        .startsWith("3.0,12.0,");
    assertThat(Files.readString(plot).split("stroke-width='0.7", -1)).hasSize(1 + 2 * 2);
  }
}
