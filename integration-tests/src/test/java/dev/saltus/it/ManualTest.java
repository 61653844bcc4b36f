package dev.saltus.it;

import static dev.saltus.it.harness.Command.saltus;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.saltus.it.harness.Checkout;
import dev.saltus.it.harness.Snippets;
import dev.saltus.sdk.Result;
import dev.saltus.testing.TestServer;
import dev.saltus.v1.Termination;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the manual's problems and snippets, and checks that its links lead somewhere. */
class ManualTest {
  private static final Pattern YAML = Pattern.compile("(?ms)^```yaml\\n(.*?)^```");
  private static final Pattern INLINE_MODEL = Pattern.compile("(?m)^model:\\n");
  private static final Pattern TASK =
      Pattern.compile(
          "(?m)^(simulate|gradient|optimize|control|steady_state|linearize|approximate):");
  private static final Pattern LINK = Pattern.compile("]\\((?!https?:|#)([^)#]+)");

  @AutoClose static final TestServer server = TestServer.start();

  private static List<Path> pages() throws IOException {
    try (Stream<Path> docs = Files.list(Checkout.ROOT.resolve("docs"))) {
      return Stream.concat(
              Stream.of(Checkout.ROOT.resolve("README.md")),
              docs.filter(page -> page.toString().endsWith(".md")).sorted())
          .toList();
    }
  }

  @TestFactory
  List<DynamicTest> wholeProblemsRun(@TempDir Path scratch) throws IOException {
    List<DynamicTest> tests = new ArrayList<>();
    for (Path page : pages()) {
      for (MatchResult block : YAML.matcher(Files.readString(page)).results().toList()) {
        String text = block.group(1);
        if (INLINE_MODEL.matcher(text).find() && TASK.matcher(text).find()) {
          Path file =
              Files.writeString(
                  scratch.resolve(page.getFileName() + "-" + tests.size() + ".yaml"), text);
          tests.add(
              dynamicTest(
                  file.getFileName().toString(),
                  () -> saltus("run", file, "--json", "--server", server.address()).expect(0)));
        }
      }
    }
    assertThat(tests).hasSizeGreaterThan(4);
    return tests;
  }

  @ParameterizedTest
  @ValueSource(strings = {"README.md", "docs/tutorial.md"})
  void theJavaRuns(String page, @TempDir Path scratch) throws Exception {
    Snippets.run(page, server.address(), scratch);
  }

  @Test
  void theTutorialShowsItsFilesAndTheirResults() throws IOException {
    String page = Files.readString(Checkout.ROOT.resolve("docs/tutorial.md"));
    for (String name : List.of("tank", "simulate", "fit", "fastest", "loop")) {
      String file = Files.readString(Checkout.example("tutorial/" + name + ".yaml"));
      assertThat(page).contains(file.replaceAll("(?m)^#.*\\n", ""));
    }
    assertThat(tutorial("simulate").events().get(1).getTime()).isCloseTo(13.64, within(0.005));
    assertThat(tutorial("fit").parameter("rim")).isCloseTo(1.198, within(5e-4));
    assertThat(tutorial("fastest").controls().times()[1]).isCloseTo(1.72, within(0.005));
    assertThat(tutorial("loop").trajectory().last("level")).isCloseTo(0.8, within(0.005));
  }

  /** A level of 1.5 spills weir * (1.5 - rim) = 0.48. */
  @Test
  void theTutorialsLowerLimitOnTheSpillCannotHold(@TempDir Path scratch) throws IOException {
    Files.copy(Checkout.example("tutorial/fitted.yaml"), scratch.resolve("fitted.yaml"));
    String fastest = Files.readString(Checkout.example("tutorial/fastest.yaml"));
    Path file = Files.writeString(scratch.resolve("low.yaml"), fastest.replace("0.6", "0.3"));
    Result result = saltus("run", file, "--json", "--server", server.address()).expect(1).result();

    assertThat(result.termination().getReason()).isEqualTo(Termination.Reason.REASON_INFEASIBLE);
    assertThat(result.termination().getDetail()).contains("'level == 1.5' is broken by 0.113");
  }

  private static Result tutorial(String name) {
    return saltus(
            "run",
            Checkout.example("tutorial/" + name + ".yaml"),
            "--json",
            "--server",
            server.address())
        .expect(0)
        .result();
  }

  @TestFactory
  List<DynamicTest> linksLeadSomewhere() throws IOException {
    List<DynamicTest> tests = new ArrayList<>();
    for (Path page : pages()) {
      List<Path> targets =
          LINK.matcher(Files.readString(page))
              .results()
              .map(link -> page.resolveSibling(link.group(1)))
              .toList();
      tests.add(
          dynamicTest(
              page.getFileName().toString(), () -> assertThat(targets).allMatch(Files::exists)));
    }
    return tests;
  }
}
