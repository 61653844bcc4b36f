package dev.saltus.it.language;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.it.harness.Problems;
import dev.saltus.sdk.LookupTable;
import dev.saltus.sdk.Model;
import dev.saltus.sdk.Result;
import dev.saltus.sdk.Simulation;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tables in files and in the SDK, through each task. */
class TablesTest {
  @AutoClose static final Problems problems = new Problems();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "speed,load,a,b\\n|data: table.csv, x_column: speed, column: b|0,9,9,1\\n2,9,9,5\\n|f(0.5)|2",
        "f,speed\\n||1,0\\n5,2\\n|f(0.5)|2",
        "speed;torque\\n||0;1,0\\n2;5,0\\n|f(0.5)|2",
        "a,b,c\\n|data: table.csv, y_column: b|2,10,7\\n0,10,1\\n0,20,3\\n2,20,9\\n|f(1, 12.5)|4.5",
        "x,10,20\\n|data: {file: table.csv, format: {header_row: 1}}|0,1,3\\n2,7,9\\n|f(1, 12.5)|4.5",
        ",10,20\\n||0,1,3\\n2,7,9\\n|f(1, 12.5)|4.5"
      })
  void aTableIsReadFromADataFile(
      String top, String options, String rows, String call, double value) {
    problems.write("table.csv", (top + rows).replace("\\n", "\n"));
    Result result =
        problems.run(
            """
            model:
              tables: [{name: f, %s}]
              definitions: [{name: y, expression: "%s"}]
            simulate: {end_time: 1}
            """
                .formatted(options == null ? "data: table.csv" : options, call));

    assertThat(result.trajectory().last("y")).isCloseTo(value, within(1e-12));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "x: [0, 2, 1], values: [1, 2, 3]|tables[0].x: breakpoints must rise, but 1 follows 2",
        "x: [0, 1, 2], values: [1, 2]|tables[0].values: there are 2 values for 3 breakpoints",
        "x: [0], values: [1]|at least 2 breakpoints",
        "x: [0, 1], values: [1, .nan]|f[2] is missing",
        "x: [0, 1], y: [0, 1, 2], values: [[1, 2], [3, 4], [5, 6]]|values[0]: a row has a value for each of the 3",
        "x: [0, 1], y: [0, 1], values: [1, 2, 3, 4]|the table 'f' takes 2 arguments, but has 1"
      })
  void aFaultyTableIsRefused(String table, String message) {
    assertThat(
            problems.refusal(
                """
                model:
                  tables: [{name: f, %s}]
                  states: [{name: x, initial: 0, derivative: f(x)}]
                simulate: {end_time: 1}
                """
                    .formatted(table)))
        .contains(message);
  }

  @Test
  void leavingTheRangeWarnsOnceButNotInABranchThatIsNotTaken() {
    Result result =
        problems.run(
            """
            model:
              tables:
                - {name: left, x: [0, 0.5], values: [1, 1]}
                - {name: guarded, x: [0, 0.5], values: [1, 1]}
                - {name: meant, x: [0, 0.5], values: [1, 1], extrapolation: hold}
              states:
                - name: x
                  initial: 0
                  derivative: left(sin(9*t)) + meant(t) + if(t < 0.5, guarded(t), 1)
            simulate: {end_time: 3}
            """);

    assertThat(result.trajectory().last("x")).isCloseTo(9, within(1e-9));
    assertThat(result.warnings()).singleElement().asString().contains("the table left");
  }

  /** The level is the integral of the table, whose values are 1, 3 and 2. */
  @Test
  void valuesAreFittedAndStayInTheFittedModel() {
    Model model =
        Model.named("")
            .table(LookupTable.of("feed", new double[] {0, 2, 4}, new double[] {1, 1, 1}))
            .state("level", 0, "feed(t)");
    Result fit =
        problems.run(
            """
            model: %s
            estimate:
              unknowns: [feed]
              experiments:
                - data: {columns: [{name: t, values: [0, 1, 2, 3, 4]}, {name: level, values: [0, 1.5, 4, 6.75, 9]}]}
            """
                .formatted(model.toString().replace("\n", " ")));

    assertThat(fit.parameter("feed[2]")).isCloseTo(3, within(1e-7));
    Model fitted = Model.fromProto(fit.toProto().getEstimation().getFittedModel());
    assertThat(problems.client().run(fitted, Simulation.until(3)).trajectory().last("level"))
        .isCloseTo(6.75, within(1e-7));
  }

  @Test
  void aLinearisationSaysThatItIsOnABreakpoint() {
    String problem =
        """
        model: {states: [{name: x, initial: 0, derivative: "-interp(x, [0, 1, 3], [0, 2, 3])"}]}
        linearize: {at: {x: %s}}
        """;

    assertThat(problems.run(problem.formatted(1)).warnings())
        .singleElement()
        .asString()
        .contains("breakpoint x == 1");
    assertThat(
            problems
                .run(problem.formatted(3))
                .toProto()
                .getLinearization()
                .getContinuous()
                .getA()
                .getRows(0)
                .getValues(0))
        .isEqualTo(-0.5);
  }

  /** Each unit of u is worth 2 up to the breakpoint and 0.5 beyond it, and costs 1. */
  @Test
  void anOptimumRestsOnABreakpointOrOnTheLastOne() {
    String problem =
        """
        model:
          tables: [{name: yield, x: [0, 1, 2, 3], values: [0, 2, 2.5, 2.6]}]
          inputs: [{name: u, min: 0, max: 3}]
          states: [{name: x, initial: 0, derivative: yield(u)}]
        optimize:
          grid: {intervals: 3, end_time: 3}
          maximize: {terminal: x, integral: -%s*u}
          guess: {u: 3}
        """;

    assertThat(problems.run(problem.formatted(1)).objective()).isCloseTo(3, within(1e-5));
    assertThat(problems.run(problem.formatted(0.05)).objective()).isCloseTo(7.35, within(1e-5));
  }
}
