package dev.saltus.it;

import static dev.saltus.it.harness.Checkout.example;
import static dev.saltus.it.harness.Command.saltus;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.protobuf.util.JsonFormat;
import dev.saltus.it.harness.Checkout;
import dev.saltus.it.harness.Command;
import dev.saltus.testing.TestServer;
import dev.saltus.v1.EstimateRequest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.w3c.dom.Document;
import org.w3c.dom.NodeList;

class CommandLineTest {
  private static final String DECAY =
      """
      model:
        parameters: {k: 1}
        states:
          - {name: x, unit: m, initial: 1, derivative: -k*x}
      """;

  @TempDir Path folder;

  private Path write(String text) throws IOException {
    return Files.writeString(folder.resolve("problem.yaml"), text);
  }

  @Test
  void convertPrintsARequestThatStandsAlone() throws IOException {
    String json =
        saltus("convert", Checkout.example("tutorial/fit.yaml"), "--set", "area=3").expect(0).out();

    EstimateRequest.Builder request = EstimateRequest.newBuilder();
    JsonFormat.parser().merge(json, request);
    assertThat(request.getModel().getParametersMap()).containsEntry("area", 3.0);
    assertThat(request.getEstimate().getExperiments(0).getData().getColumns(2).getValuesList())
        .startsWith(0.203, 0.397);
    assertThat(saltus("convert", "no-such-file.yaml").expect(2).out()).isEmpty();
  }

  @Test
  void reportsASimulation() {
    Command run = saltus("run", example("air-tanks/replay.yaml")).expect(0);

    assertThat(run.out()).containsSubsequence("12.3699", "P1", "73.77512", "by k2", "Completed");
    assertThat(run.out()).doesNotContain("\033");
    assertThat(run.err()).isEmpty();
  }

  @Test
  void explainListsTheAttemptsAndThePhases() {
    Path file = example("optimal-control/peak-tariff.yaml");

    assertThat(saltus("run", file, "--explain").expect(0).out())
        .containsSubsequence(
            "Attempts", "local solve", "mode homotopy", "Time", "subproblems", "weaker");
    assertThat(saltus("run", file).expect(0).out()).doesNotContain("Attempts");
    assertThat(saltus("run", example("tutorial/fit.yaml"), "--explain").expect(0).out())
        .containsSubsequence("Attempts", "single shooting", "Time");
  }

  @Test
  void thePhasesOfATraceDoNotOverlap() {
    var result =
        saltus("run", example("optimal-control/goddard.yaml"), "--json").expect(0).result();
    var phases = result.trace().getPhases().getAllFields().values();

    assertThat(phases).hasSize(6);
    assertThat(phases.stream().mapToDouble(Double.class::cast).sum()).isLessThan(result.seconds());
    assertThat(result.trace().getAttempts(0).getObjective()).isEqualTo(result.objective());
  }

  @Test
  void setOverridesTheModelAndTheTask() throws IOException {
    Path file =
        write(DECAY + "simulate: {end_time: 1, parameters: {k: 5}, constants: {unused: 1}}");

    Command run = saltus("run", file, "--json", "--set", "k=2", "--set", "unused=0").expect(0);

    assertThat(run.result().trajectory().last("x")).isCloseTo(Math.exp(-2), within(1e-8));
    assertThat(saltus("run", file, "--set", "K=2").expect(2).err()).contains("'K'", "k, unused");
    assertThat(saltus("run", file, "--set", "k=NaN").expect(2).err()).contains("NAME=NUMBER");
  }

  @Test
  void listsEveryFaultWithItsLineAndPrintsNoResult() throws IOException {
    Path file =
        write(
            """
            model:
              states:
                - {name: x, initial: 1, derivative: -xx}
                - {name: y, initial: 1, derivative: 2 +}
            simulate: {end_time: 1}
            """);

    Command run = saltus("run", file, "--json").expect(2);

    assertThat(run.out()).isEmpty();
    assertThat(run.err()).contains("problem.yaml:3: model.states[0].derivative", "problem.yaml:4");
  }

  @Test
  void aRunWithoutAnAnswerStillPrintsItsResult() throws IOException {
    Path file =
        write(
            "{model: {states: [{name: x, initial: 1, derivative: x^2}]}, simulate: {end_time: 2}}");

    assertThat(saltus("run", file, "--json").expect(1).result().isUsable()).isFalse();
    assertThat(saltus("run", file, "--plot", folder.resolve("x.svg")).expect(1).out())
        .contains("No usable answer");
  }

  @Test
  void refusesBadFlagsBeforeItRuns() throws IOException {
    Path file = write(DECAY + "simulate: {end_time: 1}");
    List<List<Object>> mistakes =
        List.of(
            List.of("--plot", folder.resolve("x.jpg")),
            List.of("--csv", folder.resolve("missing/x.csv")),
            List.of("--csv", file),
            List.of("--save-model", folder.resolve("m.json")),
            List.of("--phase", "x,y"),
            List.of("--server", "nowhere"),
            List.of("--server-name", "a"),
            List.of("--jsno", "--json"));

    for (List<Object> flags : mistakes) {
      Command run = saltus("run", file, flags.get(0), flags.get(1)).expect(2);
      assertThat(run.out()).as("%s", flags).isEmpty();
      assertThat(run.err()).isNotEmpty().doesNotContain("\tat ");
    }
    assertThat(saltus("run", write(DECAY)).expect(2).err()).contains("no task");
    assertThat(saltus("run", folder.resolve("absent.yaml")).expect(2).err()).contains("absent");
  }

  @Test
  void neverWritesOverAFileThatTheProblemReads() throws IOException {
    Path model = Files.writeString(folder.resolve("decay.yaml"), DECAY);
    Path data = Files.writeString(folder.resolve("log.csv"), "t,x\n0,1\n1,0.4\n");
    Path file =
        write("{model: decay.yaml, estimate: {unknowns: [k], experiments: [{data: log.csv}]}}");

    assertThat(saltus("run", file, "--csv", data).expect(2).err()).contains("the problem reads it");
    saltus("run", file, "--save-model", model).expect(2);

    assertThat(data).hasContent("t,x\n0,1\n1,0.4\n");
    assertThat(model).hasContent(DECAY);
  }

  @Test
  void saysSoWhenTheServerIsGone() {
    TestServer gone = TestServer.start();
    gone.close();

    assertThat(
            saltus("run", example("air-tanks/replay.yaml"), "--server", gone.address())
                .expect(3)
                .err())
        .contains("Cannot reach " + gone.address());
  }

  @Test
  void theCsvOfASimulationIsNotThinned() throws IOException {
    Path file = write(DECAY + "simulate: {end_time: 5, sample_period: 0.001, sensitivities: [k]}");
    Path csv = folder.resolve("x.csv");

    saltus("run", file, "--csv", csv).expect(0);

    List<String> lines = Files.readAllLines(csv);
    assertThat(lines).hasSize(5002).startsWith("t,x,d x / d k");
    String[] atOne = lines.get(1001).split(",", -1);
    assertThat(Double.parseDouble(atOne[1])).isCloseTo(Math.exp(-1), within(1e-7));
    assertThat(Double.parseDouble(atOne[2])).isCloseTo(-Math.exp(-1), within(1e-7));
  }

  @Test
  void drawsAPngAndAnSvgWithTheBoundaries() throws Exception {
    Path png = folder.resolve("replay.png");
    Path svg = folder.resolve("replay.svg");

    saltus("run", example("air-tanks/replay.yaml"), "--plot", png).expect(0);
    saltus("run", example("air-tanks/replay.yaml"), "--plot", svg).expect(0);

    assertThat(ImageIO.read(png.toFile()).getWidth()).isGreaterThan(1000);
    assertThat(texts(parse(svg))).contains("switch", "limit", "P1", "P1 == 2*P2");
  }

  private Path house() throws IOException {
    Files.writeString(
        folder.resolve("weather.csv"), "time,outside\n2025-01-14 18:00,2\n2025-01-15 00:00,-3\n");
    return write(
        """
        model:
          time_unit: h
          parameters: {hot: 55}
          inputs: [{name: heat, min: 0, max: 9}, {name: outside}]
          states:
            - {name: room, unit: C, initial: 21, derivative: (tank - room)/100 + (outside - room)/50}
            - {name: tank, unit: C, initial: 45, derivative: heat - (tank - room)/10}
        optimize:
          grid: {intervals: 6, end_time: 12}
          inputs: {outside: {data: weather.csv}}
          signals: {comfort: {times: [0, 6], values: [20, 19]}}
          minimize: {integral: heat^2}
          path_constraints: [comfort <= room <= 22, tank <= hot - 3]
        """);
  }

  @Test
  void aPlotShowsDatesSignalsAndChainedLimitsAndNoIdlePlane() throws Exception {
    Path svg = folder.resolve("house.svg");

    Command run = saltus("run", house(), "--plot", svg).expect(0);

    assertThat(run.out()).contains("2025-01-14 18:00");
    assertThat(texts(parse(svg)))
        .contains("room (C)", "tank (C)", "comfort", "outside", "15 Jan", "02:00")
        .doesNotContain("start");
    assertThat(texts(parse(svg))).filteredOn("limit"::equals).hasSize(3);
  }

  @Test
  void panelsCanBeChosen() throws Exception {
    Path svg = folder.resolve("house.svg");

    saltus("run", house(), "--plot", svg, "--panel", "room, outside").expect(0);

    assertThat(texts(parse(svg))).contains("room", "outside").doesNotContain("tank", "heat");
    assertThat(saltus("run", house(), "--plot", svg, "--panel", "rom").expect(2).err())
        .contains("no series 'rom'", "room");
  }

  @Test
  void aFitsPlotShowsItsInputs() throws Exception {
    Path svg = folder.resolve("fit.svg");

    saltus("run", example("tutorial/fit.yaml"), "--plot", svg).expect(0);

    assertThat(texts(parse(svg))).contains("measured", "residual", "pump");
  }

  @Test
  void aUsersTextStaysText() throws Exception {
    Path file =
        write(
            """
            model:
              name: "<script>x</script> & \\e[2J"
              states: [{name: x, unit: "</text><g>", initial: 1, derivative: -x}]
            simulate: {end_time: 1}
            """);
    Path svg = folder.resolve("x.svg");

    Command run = saltus("run", file, "--plot", svg).expect(0);

    assertThat(run.out()).doesNotContain("\033");
    assertThat(parse(svg).getElementsByTagName("script").getLength()).isZero();
    assertThat(texts(parse(svg))).anyMatch(text -> text.contains("<script>x</script> &"));
  }

  @Test
  void validateExplainsAModel() {
    assertThat(saltus("validate", example("classic/bouncing-ball.yaml")).expect(0).out())
        .contains("2 states", "der(v) = -g", "v := -e * v", "simulate task are valid");
  }

  @Test
  void everyCommandHasHelp() {
    assertThat(saltus().expect(0).out()).contains("run", "validate", "serve");
    for (String command : List.of("run", "validate", "serve")) {
      assertThat(saltus(command, "--help").expect(0).out()).contains("Usage: saltus " + command);
    }
  }

  private static Document parse(Path svg) throws Exception {
    return DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(svg.toFile());
  }

  private static List<String> texts(Document svg) {
    NodeList nodes = svg.getElementsByTagName("text");
    return IntStream.range(0, nodes.getLength())
        .mapToObj(i -> nodes.item(i).getTextContent())
        .toList();
  }
}
