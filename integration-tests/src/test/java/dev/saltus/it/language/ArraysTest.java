package dev.saltus.it.language;

import static dev.saltus.it.harness.Problems.slope;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.saltus.it.harness.Checkout;
import dev.saltus.it.harness.Command;
import dev.saltus.it.harness.Problems;
import dev.saltus.sdk.Definition;
import dev.saltus.sdk.Model;
import dev.saltus.sdk.Problem;
import dev.saltus.sdk.Result;
import dev.saltus.sdk.Simulation;
import dev.saltus.sdk.State;
import dev.saltus.v1.Occurrence;
import java.nio.file.Path;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Arrays in models and tasks, and the faults that point into them. */
class ArraysTest {
  @AutoClose static final Problems problems = new Problems();

  private static final String ROD =
      """
      model:
        sizes: {n: 3}
        parameters: {k: [1, 1, 1]}
        inputs: [{name: "u[j]", each: j in 1..2, min: 0, max: 2}]
        states:
          - name: T[i]
            each: i in 1..n
            initial: 0
            derivative: k[i] * (if(i == 1, u[1] + u[2], T[i-1]) - T[i])
      """;

  @Test
  void aChainOfLagsFollowsErlangsDistribution() {
    Result result =
        problems.run(ROD + "simulate: {end_time: 2, inputs: {u: 0.5}, sensitivities: [k, 'u[2]']}");

    double[][] members = result.trajectory().array("T");
    assertThat(members).hasNumberOfRows(3);
    assertThat(members[2][members[2].length - 1]).isCloseTo(1 - 5 * Math.exp(-2), within(1e-8));
    assertThat(slope(result, "T[1]", "k[1]")).isCloseTo(2 * Math.exp(-2), within(1e-7));
    assertThat(slope(result, "T[1]", "u[2]")).isCloseTo(1 - Math.exp(-2), within(1e-7));
  }

  @Test
  void aMatrixTurnsAVector() {
    Model model =
        Model.named("")
            .size("n", 2)
            .parameter("A", new double[][] {{0, 1}, {-1, 0}})
            .definition(Definition.of("top", "max(i in 1..n, x[i])"))
            .state(
                State.named("x[i]")
                    .each("i in 1..n")
                    .initial("i - 1")
                    .derivative("sum(j in 1..n, A[i,j]*x[j])"));
    Result result = problems.client().run(model, Simulation.until(1));

    assertThat(result.trajectory().last("x[2]")).isCloseTo(Math.cos(1), within(1e-8));
    assertThat(result.trajectory().last("top")).isCloseTo(Math.sin(1), within(1e-8));
  }

  @Test
  void modesAndEventsReachMembers() {
    Result result =
        problems.run(
            """
            model:
              sizes: {n: 3}
              states: [{name: "x[i]", each: i in 1..n, initial: i, derivative: 0}]
              modes: [{name: a, derivatives: {"x[j]": j, "x[2]": 10}}, {name: b}]
              events:
                - {from: a, to: b, at: 1}
                - {each: i in 1..n, name: "full[i]", when: "x[i] >= 5", reset: {"x[i]": 0}}
            simulate: {end_time: 2}
            """);

    assertThat(result.events())
        .extracting(Occurrence::getWhat)
        .containsExactly("full[2]", "full[3]", "full[2]", "at 1");
    assertThat(result.trajectory().last("x[1]")).isCloseTo(2, within(1e-9));
    assertThat(result.trajectory().last("x[3]")).isCloseTo(1, within(1e-9));
  }

  @Test
  void aConstraintHoldsForEachMember() {
    Result result =
        problems.run(
            """
            model:
              inputs: [{name: "u[i]", each: i in 1..3}]
              states: [{name: "x[i]", each: i in 1..3, initial: 0, derivative: "u[i]"}]
            optimize:
              grid: {intervals: 2, end_time: 1}
              minimize: {integral: "sum(i in 1..3, u[i]^2)"}
              terminal_constraints: [{expression: "x[i] >= i", each: i in 2..3}]
            """);

    assertThat(result.objective()).isCloseTo(4 + 9, within(1e-6));
  }

  @Test
  void aLoopWithAnObserverKnowsTheMembers() {
    Result result =
        problems.run(
            ROD
                + """
                control:
                  run_for: 15
                  grid: {intervals: 6, end_time: 3}
                  signals: {target: [1, 1, 1, 0.5]}
                  controls: {u: {previous: 0, move_weight: 0.1}}
                  minimize: {integral: "(T[n] - target)^2"}
                  loop: {observer: {process_noise: {T: 0.01}, measurement_noise: {"T[3]": 0.01}}}
                """);

    assertThat(result.trajectory().last("T[3]")).isCloseTo(0.5, within(1e-3));
  }

  @Test
  void aFaultNamesTheLineAndTheIndexOnce() {
    String message =
        problems.refusal(
            ROD.replace("T[i-1]", "T[i+1]") + "simulate: {end_time: 1, inputs: {u: 1}}");

    assertThat(message.strip())
        .contains("problem.yaml:9: model.states[0].derivative: column 33: 'T[4]' is outside")
        .endsWith("from T[1] to T[3] (i = 3)");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "x[i]|i in 1..900000000|0|max-graph-nodes",
        "x[i]|i in 1..20000|0|max-states",
        "x[i]|i in 1..1000|sum(j in 1..900, sum(k in 1..900, 0))|max-graph-nodes",
        "x|i in 1..2|0|write x[i]",
        "x[1]|i in 1..2|0|'x[1]' is declared twice (i = 2)",
        "x[i]|i in 1:2|0|a range is written 'i in 1..n'",
        "x[i]|i in 1..2|x[i/2]|must be a whole number of up to nine digits, but is 0.5 (i = 1)",
        "x[i]|i in 1..2|x[t]|an index can use only whole numbers",
        "x[i]|i in 1..2|min(j in 2..i, x[j])|the range is empty"
      })
  void aFaultyArrayIsRefused(String name, String each, String derivative, String message) {
    String problem =
        """
        model: {states: [{name: "%s", each: "%s", initial: 0, derivative: "%s"}]}
        simulate: {end_time: 1}
        """
            .formatted(name, each, derivative);
    Command command = problems.command("run", problem);

    assertThat(command.status()).isNotZero();
    assertThat(command.err()).contains(message);
  }

  @Test
  void theReportShowsAFewMembersOfALongArray() {
    String problem =
        ROD.replace("n: 3", "n: 51").replace("k[i] * ", "")
            + "simulate: {end_time: 1, inputs: {u: 1}}";

    assertThat(problems.command("run", problem).expect(0).out())
        .contains("T[1] ", "T[11] ", "T[51] ")
        .doesNotContain("T[2] ");
  }

  @Test
  void aRaggedMatrixIsRefused() {
    assertThat(
            problems.refusal(ROD.replace("[1, 1, 1]", "[[1, 2], [3]]") + "simulate: {end_time: 1}"))
        .contains("model.parameters.k: row 2 is not as long as the first");
  }

  /** The other file was written by a script, which found the rest position with SciPy. */
  @Test
  void theHangingChainIsOneFile() {
    Path chain = Checkout.ROOT.resolve("benchmarks/problems/chain.yaml");
    Path writtenOut = chain.resolveSibling("chain-21.yaml");

    assertThat(problems.client().run(Problem.read(chain)).objective())
        .isCloseTo(
            problems.client().run(Problem.read(writtenOut)).objective(), withinPercentage(1e-3));
  }
}
