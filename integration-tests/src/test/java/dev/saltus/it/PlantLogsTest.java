package dev.saltus.it;

import static dev.saltus.it.harness.Command.saltus;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.it.harness.Command;
import dev.saltus.sdk.Problem;
import dev.saltus.sdk.Result;
import dev.saltus.sdk.Signal;
import dev.saltus.sdk.files.DataFiles;
import dev.saltus.sdk.mpc.Controller;
import dev.saltus.sdk.mpc.Sample;
import dev.saltus.sdk.mpc.SimulatedPlant;
import dev.saltus.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Synthetic logs of a room with K = 10 and tau = 3600 s, whose valve is open every other hour. */
class PlantLogsTest {
  private static final ZonedDateTime WINTER =
      ZonedDateTime.parse("2025-02-03T21:00+01:00[Europe/Berlin]");
  private static final Function<ZonedDateTime, Object> LOCAL = ZonedDateTime::toLocalDateTime;
  private static final String FIT =
      """
      model:
        parameters: {tau: 3000, K: 15}
        inputs: [{name: valve}]
        states: [{name: temp, initial: 20, derivative: (20 + K*valve - temp)/tau}]
      estimate:
        unknowns: [{name: tau, min: 1}, {name: K}]
      """;
  private static final String TWO_FILES =
      FIT + "  experiments: [{data: temp.csv, inputs: {valve: {data: valve.csv}}}]";
  private static final String BILL =
      """
      model:
        inputs: [{name: price}, {name: load}]
        states: [{name: cost, initial: 0, derivative: price*load/3600}]
      """;

  @AutoClose static final TestServer server = TestServer.start();
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "local, local",
    "offset, utc",
    "utc, millis",
    "millis, millis",
    "seconds, offset",
    "clock, clock",
    "local, clock"
  })
  void filesShareOneClock(String temperatures, String valves) throws IOException {
    write("temp.csv", "time,temp", temperatures(WINTER, 10, spelling(temperatures)));
    write("valve.csv", "time,valve", valves(WINTER, -2, spelling(valves)));

    assertTrueParameters(run(TWO_FILES).expect(0).result());
  }

  @Test
  void theNewestRowMayComeFirst() throws IOException {
    List<String> temperatures = temperatures(WINTER, 10, LOCAL);
    List<String> valves = valves(WINTER, -2, LOCAL);
    Collections.reverse(temperatures);
    Collections.reverse(valves);
    write("temp.csv", "time,temp", temperatures);
    write("valve.csv", "time,valve", valves);

    Result result = run(TWO_FILES).expect(0).result();

    assertTrueParameters(result);
    assertThat(result.toProto().getStartDate()).isEqualTo("2025-02-03T21:00");
    assertThat(result.warnings()).anyMatch(warning -> warning.contains("converted to seconds"));
  }

  @Test
  void experimentsShareTheClockOfTheTasksSignal() throws IOException {
    write("a.csv", "time,temp", temperatures(WINTER, 10, LOCAL).subList(0, 10));
    write("b.csv", "time,temp", temperatures(WINTER.plusHours(2), 10, LOCAL).subList(0, 20));
    write("valve.csv", "time,valve", valves(WINTER, -2, LOCAL));

    Command fit =
        run(
            FIT
                + "  inputs: {valve: {data: valve.csv}}\n  experiments: [{data: b.csv}, {data: a.csv}]");

    assertTrueParameters(fit.expect(0).result());
  }

  @Test
  void anExperimentsOwnSignalNeedsToCoverNoOther() throws IOException {
    write("a.csv", "time,temp", temperatures(WINTER, 10, LOCAL).subList(0, 10));
    write("b.csv", "time,temp", temperatures(WINTER.plusHours(4), 10, LOCAL));
    write("valve.csv", "time,valve", valves(WINTER, 0, LOCAL));
    write("own.csv", "time,valve", valves(WINTER.plusHours(4), 0, LOCAL));
    String task =
        """
          inputs: {valve: {data: valve.csv}}
          experiments: [{data: a.csv}, {data: b.csv, inputs: {valve: {data: own.csv}}}]
        """;

    Result result = run(FIT + task).expect(0).result();

    assertTrueParameters(result);
    assertThat(result.warnings()).noneMatch(warning -> warning.contains("taken back"));
  }

  @Test
  void aSignalThatBeginsLateIsTakenBackWithAWarning() throws IOException {
    List<String> valves = valves(WINTER, 0, LOCAL);
    valves.set(0, "2025-02-03T21:00:20,1");
    write("temp.csv", "time,temp", temperatures(WINTER, 10, LOCAL));
    write("valve.csv", "time,valve", valves);

    Result result = run(TWO_FILES).expect(0).result();

    assertTrueParameters(result);
    assertThat(result.warnings()).anyMatch(warning -> warning.contains("comes 20 s after"));
  }

  @Test
  void filesThatCannotShareAClockAreRefused() throws IOException {
    write("temp.csv", "time,temp", temperatures(WINTER, 10, LOCAL));
    write("valve.csv", "time,valve", valves(WINTER.minusDays(1), 0, LOCAL));
    assertThat(run(TWO_FILES).expect(2).err())
        .contains("inputs.valve.data", "do not overlap", "valve.csv runs from 2025-02-02T21:00");

    write("valve.csv", "time,valve", valves(WINTER, 0, ZonedDateTime::toInstant));
    assertThat(run(TWO_FILES).expect(2).err()).contains("offset", "format.time_zone");
  }

  @Test
  void timesInMinutesAreNamed() throws IOException {
    write("temp.csv", "time (min),valve,temp", List.of("0,1,20", "60,1,26.321", "120,1,28.647"));

    assertThat(run(FIT + "  experiments: [{data: temp.csv}]").out()).contains("are not in seconds");
  }

  @ParameterizedTest
  @CsvSource({"s, 3600", "min, 60", "h, 1", "d, 0.041666667"})
  void datesAndHeadersAreConvertedToTheModelsUnit(String unit, double tau) throws IOException {
    write("temp.csv", "time,temp", temperatures(WINTER, 10, LOCAL));
    write(
        "valve.csv",
        "time (min),valve",
        valves(WINTER, 0, time -> Duration.between(WINTER, time).toMinutes()));

    String fit = TWO_FILES.replace("tau: 3000", "tau: " + tau / 2).replace("min: 1}", "min: 0}");
    Result result = run(inUnit(unit, fit)).expect(0).result();

    assertThat(result.parameter("tau")).isCloseTo(tau, within(1e-4 * tau));
    assertThat(result.warnings()).noneMatch(warning -> warning.contains("seconds"));
  }

  @Test
  void unitsOfTimeMustBeKnownAndAlike() throws IOException {
    String parts =
        """
        model:
          component_types: {clock: {time_unit: h, states: [{name: x, initial: 0, derivative: 1}]}}
          components: [{name: a, type: clock}]
        simulate: {end_time: 1}
        """;
    String loop =
        """
        model:
          inputs: [u]
          states: [{name: x, initial: 0, derivative: u}]
        control:
          grid: {intervals: 2, end_time: 1}
          run_for: 1
          minimize: {integral: u^2}
          loop: {plant: {model: {time_unit: h, inputs: [u], states: [{name: x, initial: 0, derivative: u}]}}}
        """;

    run(inUnit("h", parts)).expect(0);
    assertThat(run(inUnit("weeks", parts)).expect(2).err())
        .contains("model.time_unit: must be s, min, h or d");
    assertThat(run(parts).expect(2).err()).contains("clock.time_unit", "has none");
    assertThat(run(inUnit("min", loop)).expect(2).err()).contains("plant.model.time_unit", "'min'");
  }

  @Test
  void aPlantsOwnModelCountsInTheControllersUnit() throws IOException {
    writePricesAndLoads();
    String loop =
        """
        model:
          time_unit: h
          inputs: [price, u]
          states: [{name: cost, initial: 0, derivative: price}]
        control:
          grid: {intervals: 2, end_time: 1}
          run_for: 2
          minimize: {integral: u^2}
          inputs: {price: {data: prices.csv}}
          loop: {plant: {model: {inputs: [price, u], states: [{name: cost, initial: 0, derivative: 2*price}]}}}
        """;

    assertThat(run(loop).expect(0).result().trajectory().last("cost"))
        .isCloseTo(2 * (1.5 * 3 + 0.5 * 5), within(1e-6));
  }

  @Test
  void aLookupTablePassesOnWhatItsReaderAssumed() throws IOException {
    write("curve.csv", "x,share,unused", List.of("0,10%,1%", "1,30%,2%"));
    String problem =
        """
        model:
          tables: [{name: share, data: curve.csv}]
          states: [{name: y, initial: 0, derivative: share(0.5)}]
        simulate: {end_time: 1}
        """;

    Result result = run(problem).expect(0).result();

    assertThat(result.trajectory().last("y")).isCloseTo(0.2, within(1e-9));
    assertThat(result.warnings()).singleElement().asString().contains("curve.csv", "share", "%");
  }

  private static String inUnit(String unit, String problem) {
    return problem.replaceFirst("model:\n", "model:\n  time_unit: " + unit + "\n");
  }

  @Test
  void plainTimesBesideDatesAreNamed() throws IOException {
    write("temp.csv", "time,temp", temperatures(WINTER, 10, LOCAL));
    write(
        "valve.csv",
        "time,valve",
        valves(WINTER, 0, time -> Duration.between(WINTER, time).toSeconds()));

    Result result = run(TWO_FILES).expect(0).result();

    assertTrueParameters(result);
    assertThat(result.warnings()).anyMatch(warning -> warning.contains("valve.csv has not"));
  }

  @ParameterizedTest
  @CsvSource({
    "2025-10-26T00:00+02:00, 10, 2",
    "2025-10-26T00:00+02:00, 60, 0",
    "2025-03-30T00:00+01:00, 10, 0",
    "2025-03-30T00:00+01:00, 60, 0"
  })
  void summerTimeIsNamedUntilTheZoneIsGiven(String midnight, int minutes, int status)
      throws IOException {
    ZonedDateTime start = ZonedDateTime.parse(midnight + "[Europe/Berlin]");
    write("temp.csv", "time,temp", temperatures(start, minutes, LOCAL));
    write("valve.csv", "time,valve", valves(start, 0, LOCAL));

    Command unzoned = run(TWO_FILES).expect(status);
    assertThat(unzoned.out() + unzoned.err()).contains("summer time", "format.time_zone");

    Result zoned =
        run(TWO_FILES.replaceAll("(\\w+\\.csv)", "{file: $1, format: {time_zone: CET}}"))
            .expect(0)
            .result();
    assertTrueParameters(zoned);
    assertThat(zoned.warnings()).noneMatch(warning -> warning.contains("summer time"));
  }

  @ParameterizedTest
  @CsvSource({"-9999, 1", "-9999, 20", "0, 20", "850, 30", "-127, 37"})
  void anOutlierIsNamedByItsRow(int value, int row) throws IOException {
    List<String> temperatures = temperatures(WINTER, 10, LOCAL);
    write("temp.csv", "time,temp", temperatures);
    write("valve.csv", "time,valve", valves(WINTER, 0, LOCAL));
    assertThat(run(TWO_FILES).out()).doesNotContain("outlier");

    temperatures.set(row - 1, temperatures.get(row - 1).replaceFirst(",.*", "," + value));
    write("temp.csv", "time,temp", temperatures);

    assertThat(run(TWO_FILES).out()).contains("outlier: " + value + " in row " + (row + 1) + ".");
  }

  /** The load is 2 from 18:00 and 1 from 19:00. The price is 3 until 18:30 and then 5. */
  @Test
  void aTaskStartsWhereItsLastFileBeginsOrAtAGivenDate() throws IOException {
    writePricesAndLoads();
    String task =
        BILL + "simulate: {end_time: 3600, inputs: {price: {data: prices.csv}, load: {data: %s}}}";

    Result usual = run(task.formatted("loads.csv")).expect(0).result();
    assertThat(usual.trajectory().last("cost")).isCloseTo(0.5 * 6 + 0.5 * 10, within(1e-9));
    assertThat(usual.warnings()).anyMatch(warning -> warning.contains("t = 0 is 2025-01-14T18:00"));

    String from = "{file: loads.csv, format: {start_date: %s}}";
    Result later = run(task.formatted(from.formatted("2025-01-14 18:45"))).expect(0).result();
    assertThat(later.trajectory().last("cost")).isCloseTo(0.25 * 10 + 0.75 * 5, within(1e-9));
    assertThat(run(task.formatted(from.formatted("2025-01-15"))).expect(2).err())
        .contains("the task starts at 2025-01-15T00:00, but");
  }

  @Test
  void aClosedLoopAndItsPlantShareTheClock() throws IOException {
    writePricesAndLoads();
    // The plant has its own load, so only the controller sees the file that begins last.
    String loop =
        BILL.replace("{name: load}", "{name: load}, {name: u}")
            + """
            control:
              grid: {intervals: 2, end_time: 1800}
              run_for: 3600
              minimize: {integral: u^2}
              inputs: {price: {data: prices.csv}, load: {data: loads.csv}}
              loop: {plant: {inputs: {load: 1}}}
            """;

    assertThat(run(loop).expect(0).result().trajectory().last("cost"))
        .isCloseTo(0.5 * 3 + 0.5 * 5, within(1e-6));
    Path endless =
        Files.writeString(folder.resolve("endless.yaml"), loop.replace("  run_for: 3600\n", ""));
    SimulatedPlant alone = SimulatedPlant.of(server.client(), Problem.read(endless));
    assertThat(alone.measure(3600).get("cost")).isCloseTo(0.5 * 3 + 0.5 * 5, within(1e-6));
  }

  @Test
  void aDatedPreviewJoinsTheClockOfItsLoop() throws IOException {
    writePricesAndLoads();
    Path forecast =
        write("forecast.csv", "time,goal", List.of("2025-01-14 18:00,7", "2025-01-14 19:00,8"));
    Path file =
        Files.writeString(
            folder.resolve("loop.yaml"),
            """
            model: {inputs: [{name: u}], states: [{name: x, initial: 0, derivative: u}]}
            control:
              grid: {intervals: 2, end_time: 600}
              signals: {goal: {data: prices.csv, column: price}}
              minimize: {integral: (u - goal)^2}
            """);
    Controller controller =
        Controller.of(Problem.read(file)).warmUp(Duration.ZERO).open(server.client());

    // The prices begin at 17:00, so this is 18:10.
    Sample sample =
        Sample.at(4200)
            .state("x", 0)
            .preview("goal", Signal.column(DataFiles.read(forecast), "goal"));

    assertThat(controller.step(sample).input("u")).isCloseTo(7, within(1e-4));
  }

  private void writePricesAndLoads() throws IOException {
    write(
        "prices.csv",
        "time,price",
        List.of("2025-01-14 17:00,3", "2025-01-14 18:30,5", "2025-01-14 22:00,5"));
    write("loads.csv", "time,load", List.of("2025-01-14 18:00,2", "2025-01-14 19:00,1"));
  }

  private static Function<ZonedDateTime, Object> spelling(String name) {
    return switch (name) {
      case "offset" -> ZonedDateTime::toOffsetDateTime;
      case "utc" -> ZonedDateTime::toInstant;
      case "millis" -> time -> time.toInstant().toEpochMilli();
      case "seconds" -> ZonedDateTime::toEpochSecond;
      case "clock" -> ZonedDateTime::toLocalTime;
      default -> LOCAL;
    };
  }

  /** Six hours of the exact solution. */
  private static List<String> temperatures(
      ZonedDateTime start, int minutes, Function<ZonedDateTime, Object> spelling) {
    List<String> rows = new ArrayList<>();
    double temperature = 20;
    for (int at = 0; at <= 360; at += minutes) {
      rows.add(spelling.apply(start.plusMinutes(at)) + "," + temperature);
      double settled = at / 60 % 2 == 0 ? 30 : 20;
      temperature = settled + (temperature - settled) * Math.exp(-minutes / 60.0);
    }
    return rows;
  }

  /** Before the start the valve is in other positions, which a wrong zero would bring in. */
  private static List<String> valves(
      ZonedDateTime start, int firstHour, Function<ZonedDateTime, Object> spelling) {
    List<String> rows = new ArrayList<>();
    for (int hour = firstHour; hour <= 6; hour++) {
      rows.add(spelling.apply(start.plusHours(hour)) + "," + (hour < 0 ? 0.5 : 1 - hour % 2));
    }
    return rows;
  }

  private static void assertTrueParameters(Result result) {
    assertThat(result.parameter("K")).isCloseTo(10, within(1e-3));
    assertThat(result.parameter("tau")).isCloseTo(3600, within(1.0));
  }

  private Path write(String name, String header, List<String> rows) throws IOException {
    return Files.writeString(folder.resolve(name), header + "\n" + String.join("\n", rows));
  }

  private Command run(String problem) throws IOException {
    Path file = Files.writeString(folder.resolve("problem.yaml"), problem);
    return saltus("run", file, "--json", "--server", server.address());
  }
}
