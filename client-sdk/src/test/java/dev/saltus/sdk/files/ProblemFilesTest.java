package dev.saltus.sdk.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.util.JsonFormat;
import dev.saltus.v1.Event;
import dev.saltus.v1.Integrator;
import dev.saltus.v1.Mode;
import dev.saltus.v1.Model;
import dev.saltus.v1.OptimalControl;
import dev.saltus.v1.Problem;
import dev.saltus.v1.State;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProblemFilesTest {
  private static final String MODEL =
      """
      name: heater
      parameters: {k: 2, on: 1e-3}
      inputs: [{name: y, min: 0, max: .inf}]
      states:
        - name: T
          unit: °C
          initial: 20
          derivative: if(T > 1, -k*T, y)
      """;
  private static final String PROBLEM =
      """
      model: plant/model.yaml
      optimize:
        integrator: {method: Rk4, steps: 4}
        inputs:
          y:
            times:
              - 0
              - 1
            values: [1, 2]
        signals: {r: 1.5}
        grid: {intervals: 6, endTime: 3}
        minimize: {terminal: t}
        path_constraints:
          - T <= 30
          - {expression: T >= 0, name: warm}
      """;

  @TempDir Path folder;

  private Path write(String name, String text) throws IOException {
    Path file = folder.resolve(name);
    Files.createDirectories(file.getParent());
    return Files.writeString(file, text, UTF_8);
  }

  private Path problem() throws IOException {
    write("plant/model.yaml", MODEL);
    return write("problem.yaml", PROBLEM);
  }

  @Test
  void appliesTheConveniences() throws IOException {
    Problem problem = ProblemFiles.read(problem());

    OptimalControl task = problem.getOptimize();
    assertThat(problem.getModel().getParametersMap()).containsEntry("on", 1e-3);
    assertThat(problem.getModel().getInputs(0).hasMin()).isTrue();
    assertThat(problem.getModel().getInputs(0).getMax()).isInfinite();
    assertThat(problem.getModel().getStates(0).getInitial()).isEqualTo("20");
    assertThat(task.getIntegrator().getMethod()).isEqualTo(Integrator.Method.METHOD_RK4);
    assertThat(task.getSignalsOrThrow("r").getValue()).isEqualTo("1.5");
    assertThat(task.getGrid().getEndTime()).isEqualTo(3);
    assertThat(task.getMinimize().getTerminal().getExpression()).isEqualTo("t");
    assertThat(task.getPathConstraints(0).getExpression()).isEqualTo("T <= 30");
    assertThat(task.getPathConstraints(1).getName()).isEqualTo("warm");
  }

  @Test
  void readsWhatProtobufPrints() throws IOException {
    Problem problem = ProblemFiles.read(problem());
    String json = JsonFormat.printer().print(problem);
    String compact = JsonFormat.printer().omittingInsignificantWhitespace().print(problem);

    assertThat(ProblemFiles.read(write("a.json", json.replace("  ", "\t")))).isEqualTo(problem);
    assertThat(ProblemFiles.read(write("b.json", compact))).isEqualTo(problem);
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8,true",
    "UTF-16LE,true",
    "UTF-16BE,true",
    "UTF-16LE,false",
    "UTF-16BE,false",
    "UTF-32LE,true",
    "windows-1252,false"
  })
  void readsAnyEncodingAndLineEnd(String charset, boolean marked) throws IOException {
    Problem expected = ProblemFiles.read(write("model.yaml", MODEL));
    for (String lineEnd : new String[] {"\r\n", "\r"}) {
      String text = (marked ? "\ufeff" : "") + MODEL.replace("\n", lineEnd);
      Path file =
          Files.write(folder.resolve("saved.yaml"), text.getBytes(Charset.forName(charset)));

      assertThat(ProblemFiles.read(file)).isEqualTo(expected);
    }
    assertThat(expected.getModel().getStates(0).getUnit()).isEqualTo("°C");
  }

  @ParameterizedTest
  @CsvSource({
    "model.states[0].derivative, plant/model.yaml, 8",
    "model.states[0].next, plant/model.yaml, 5",
    "optimize.inputs.y.times[1], problem.yaml, 8",
    "optimize.grid.end_time, problem.yaml, 11",
    "optimize.path_constraints[0].expression, problem.yaml, 14",
    "optimize.path_constraints[7], problem.yaml, 13",
    "simulate, problem.yaml, 0"
  })
  void locatesFields(String field, String file, int line) throws IOException {
    assertThat(ProblemFiles.load(problem()).locate(field))
        .extracting(Location::file, Location::line)
        .containsExactly(folder.resolve(file), line);
  }

  @Test
  void reportsAllMistakesWithLinesAndNearestNames() throws IOException {
    Path file =
        write(
            "p.yaml",
            """
            model:
              states:
                - {name: x, derivitive: -x}
            simulate:
              end_time: soon
              integrator: {method: rk5}
            optimize: {}
            """);

    assertThatThrownBy(() -> ProblemFiles.read(file))
        .hasMessageContainingAll(
            "p.yaml:3: model.states[0]: unknown field 'derivitive'; did you mean 'derivative'?",
            "p.yaml:5: simulate.end_time: expected a number, but found 'soon'",
            "p.yaml:6: simulate.integrator.method: unknown value 'rk5'; did you mean 'rk4'?",
            "p.yaml:7: give only one of 'simulate' and 'optimize'");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "model: {states: [{name: x, derivative: max(x, 1)}]} | put an expression that holds commas",
        "model: {parameters: {k: 1, k: 2}} | given twice",
        "model: {parameters: {k: 1,5}} | model.parameters.5: has no value",
        "simulate: {end_time: 1,5} | decimal point",
        "simulate: {end_time: 1e999} | too large",
        "simulate: {end_time: 1f} | expected a number",
        "optimize: {grid: {intervals: 2.5}} | a whole number",
        "optimize: {grid: {intervals: -1}} | not negative",
        "optimize: {minimize: x^2} | expected fields such as terminal",
        "optimize: {path_constraints: x > 0} | expected a list",
        "model: {events: [{when: !open }]} | negation is written",
        "model: absent.yaml | there is no file 'absent.yaml'",
        "model: p.yaml | name one another",
        "model: &a {states: *a} | no anchor",
        "model: {states: [} | p.yaml:1: not valid YAML",
        "[1, 2] | expected 'model' and a task",
        "'# nothing' | the file is empty"
      })
  void explains(String text, String message) throws IOException {
    Path file = write("p.yaml", text);

    assertThatThrownBy(() -> ProblemFiles.read(file))
        .isInstanceOf(ProblemFileException.class)
        .hasMessageContaining(message);
  }

  @Test
  void readsTextCopiedFromAPage() throws IOException {
    String copied =
        "```yaml\n" + MODEL.replace("-k*T", "\u2013k*T").replace("  ", "\u00a0 ") + "```";

    assertThat(ProblemFiles.read(write("copied.yaml", copied)))
        .isEqualTo(ProblemFiles.read(write("typed.yaml", MODEL)));
  }

  @ParameterizedTest
  @CsvSource({"saved.yaml", "saved.json"})
  void readsTheModelsThatItWrites(String name) throws IOException {
    Model model =
        ProblemFiles.read(write("model.yaml", MODEL)).getModel().toBuilder()
            .setName("null")
            .putParameters("third", 1e-20 / 3)
            .addStates(
                State.newBuilder().setName("n").setUnit("%: #1").setType(State.Type.TYPE_INTEGER))
            .addModes(Mode.newBuilder().setName("~").putDerivatives("T", "max(1, -T)"))
            .addEvents(Event.newBuilder().setWhen("T > 1").setStop(true))
            .build();

    ProblemFiles.write(model, folder.resolve(name));

    assertThat(ProblemFiles.read(folder.resolve(name)).getModel()).isEqualTo(model);
  }

  @Test
  void followsAliasesAndMerges() throws IOException {
    Path file = write("p.yaml", "states: [&x {name: x, initial: 1}, {<<: *x, name: z}]");

    assertThat(ProblemFiles.read(file).getModel().getStates(1).getName()).isEqualTo("z");
    assertThat(ProblemFiles.read(file).getModel().getStates(1).getInitial()).isEqualTo("1");
  }

  @Test
  void refusesAliasBombsAndDeepNesting() throws IOException {
    StringBuilder bomb = new StringBuilder("a0: &a0 [x, x]\n");
    for (int i = 1; i < 60; i++) {
      bomb.append("a%d: &a%d [*a%d, *a%d]\n".formatted(i, i, i - 1, i - 1));
    }
    Path aliases = write("aliases.yaml", bomb.toString());
    Path deep = write("deep.yaml", "[".repeat(100_000));

    assertThatThrownBy(() -> ProblemFiles.read(aliases)).hasMessageContaining("repeat too much");
    assertThatThrownBy(() -> ProblemFiles.read(deep)).hasMessageContaining("levels deep");
  }
}
