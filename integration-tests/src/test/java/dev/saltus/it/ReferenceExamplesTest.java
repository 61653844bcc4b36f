package dev.saltus.it;

import static dev.saltus.it.harness.Command.saltus;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.saltus.it.harness.Checkout;
import dev.saltus.sdk.Result;
import dev.saltus.testing.TestServer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.tomlj.Toml;
import org.tomlj.TomlArray;
import org.tomlj.TomlParseResult;
import org.tomlj.TomlTable;

/** Runs the examples through the command line and a socket, against examples/expected.toml. */
class ReferenceExamplesTest {
  @AutoClose static final TestServer server = TestServer.start();

  @TestFactory
  Stream<DynamicTest> giveTheirReferenceValues() throws IOException {
    TomlParseResult cases = Toml.parse(Checkout.example("expected.toml"));
    assertThat(cases.errors()).isEmpty();
    assertThat(cases.keySet()).isNotEmpty();
    return cases.keySet().stream()
        .map(name -> dynamicTest(name, () -> check(name, cases.getTable(List.of(name)))));
  }

  private static void check(String name, TomlTable expected) {
    Path file = Checkout.example(name + ".yaml");
    Result result =
        saltus("run", file, "--json", "--server", server.address())
            .expect((int) expected.getLong("exit", () -> 0))
            .result();
    for (Object word : expected.getArrayOrEmpty("says").toList()) {
      assertThat(result.termination().getDetail()).as(name).containsIgnoringCase((String) word);
    }
    for (var value : expected.getTableOrEmpty("values").entrySet()) {
      double[] range = range(value.getValue());
      assertThat(probe(result, value.getKey().split(" ", -1)))
          .as("%s: %s", name, value.getKey())
          .isBetween(range[0], range[1]);
    }
  }

  private static double[] range(Object wanted) {
    if (wanted instanceof TomlTable bounds) {
      return new double[] {number(bounds.get("min")), number(bounds.get("max"))};
    }
    double value = number(((TomlArray) wanted).get(0));
    double tolerance = number(((TomlArray) wanted).get(1));
    return new double[] {value - tolerance, value + tolerance};
  }

  private static double number(Object value) {
    return ((Number) value).doubleValue();
  }

  private static double probe(Result result, String[] words) {
    return switch (words[0]) {
      case "objective" -> result.objective();
      case "final" -> result.trajectory().last(words[1]);
      case "least" -> Arrays.stream(result.trajectory().values(words[1])).min().orElseThrow();
      case "events" -> result.events().size();
      case "event" -> result.events().get(Integer.parseInt(words[1])).getTime();
      case "parameter" -> result.parameter(words[1]);
      case "d" ->
          result.toProto().getSensitivitiesList().stream()
              .filter(entry -> entry.getOf().equals(words[1]) && entry.getTo().equals(words[2]))
              .findFirst()
              .orElseThrow()
              .getValue();
      case "fraction" ->
          Arrays.stream(result.controls().values(words[1]))
              .map(value -> Math.abs(value - Math.rint(value)))
              .max()
              .orElseThrow();
      default -> throw new IllegalArgumentException("no such probe: " + words[0]);
    };
  }
}
