package dev.saltus.it;

import static dev.saltus.it.harness.Command.saltus;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.google.protobuf.ByteString;
import com.google.protobuf.util.JsonFormat;
import dev.saltus.it.harness.Checkout;
import dev.saltus.sdk.Result;
import dev.saltus.sdk.files.ProblemFiles;
import dev.saltus.sdk.internal.LoopChannel;
import dev.saltus.testing.TestServer;
import dev.saltus.v1.ObserveRequest;
import dev.saltus.v1.ObserveResponse;
import dev.saltus.v1.StepRequest;
import dev.saltus.v1.StepResponse;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** What a release stored, every later version must read, and answer alike. */
class StoredSamplesTest {
  private static final Path SAMPLES =
      Checkout.ROOT.resolve("integration-tests/compatibility/samples");
  private static final Duration AMPLE = Duration.ofMinutes(1);
  private static final boolean RECORDING = Boolean.getBoolean("saltus.record");

  @AutoClose static final TestServer server = TestServer.start();

  @TestFactory
  Stream<DynamicTest> problemsGiveTheirStoredResults() throws IOException {
    List<Path> problems;
    try (Stream<Path> files = Files.list(SAMPLES)) {
      problems = files.filter(f -> name(f).matches("[\\w-]+\\.(yaml|json)")).sorted().toList();
    }
    assertThat(problems).isNotEmpty();
    return problems.stream().map(file -> dynamicTest(name(file), () -> compare(file)));
  }

  @Test
  void aStoredWarmStartIsUsed() throws IOException {
    var loop = ProblemFiles.read(SAMPLES.resolve("control.yaml"));
    var request = StepRequest.newBuilder().setModel(loop.getModel()).setControl(loop.getControl());
    LoopChannel channel = server.client().loopChannel();
    request.setWarmStart(
        stored("warm-start.bin", () -> channel.step(request.build(), AMPLE).getWarmStart()));
    request.getSampleBuilder().setTime(0.5).putState("h", 1.5);

    StepResponse next = channel.step(request.build(), AMPLE);

    assertThat(next.getColdStart()).isEmpty();
    assertThat(next.getStatus()).isEqualTo(StepResponse.Status.STATUS_CONVERGED);
  }

  @Test
  void aStoredEstimatorsMemoryIsUsed() throws IOException {
    var loop = ProblemFiles.read(SAMPLES.resolve("control.yaml"));
    var request =
        ObserveRequest.newBuilder()
            .setModel(loop.getModel())
            .setObserver(loop.getControl().getLoop().getObserver());
    request.addReadingsBuilder().putMeasurements("h", 1.2);
    LoopChannel channel = server.client().loopChannel();
    request.setMemory(
        stored("memory.bin", () -> channel.observe(request.build(), AMPLE).getMemory()));

    ObserveResponse recalled = channel.observe(request.clearReadings().build(), AMPLE);

    assertThat(recalled.getColdStart()).isEmpty();
    assertClose(recalled.getEstimate().getStatesOrThrow("h"), 1 + 0.2 * 100 / 101, "h");
  }

  private static ByteString stored(String name, Supplier<ByteString> today) throws IOException {
    if (RECORDING) {
      Files.write(SAMPLES.resolve(name), today.get().toByteArray());
    }
    byte[] bytes = Files.readAllBytes(SAMPLES.resolve(name));
    assertThat(bytes).isNotEmpty();
    return ByteString.copyFrom(bytes);
  }

  private static void compare(Path problem) throws IOException {
    Path stored = SAMPLES.resolve(name(problem).replaceFirst("\\.\\w+$", ".result.json"));
    Result now = saltus("run", problem, "--json", "--server", server.address()).expect(0).result();
    if (RECORDING) {
      Files.writeString(stored, now.toJson() + "\n");
    }
    var then = dev.saltus.v1.Result.newBuilder();
    JsonFormat.parser().merge(Files.readString(stored), then);

    assertThat(now.toProto().getAllFields().keySet())
        .as("the fields of %s", name(stored))
        .containsAll(then.clone().clearWarnings().getAllFields().keySet());
    assertClose(now.toProto().getObjective(), then.getObjective(), "objective");
    assertClose(now.parameters(), then.getParametersMap());
    assertClose(now.toProto().getFinalState().getStatesMap(), then.getFinalState().getStatesMap());
    for (int i = 0; i < then.getGradientsCount(); i++) {
      assertClose(
          now.toProto().getGradients(i).getByParametersMap(),
          then.getGradients(i).getByParametersMap());
    }
  }

  private static void assertClose(Map<String, Double> now, Map<String, Double> then) {
    then.forEach((name, value) -> assertClose(now.getOrDefault(name, Double.NaN), value, name));
  }

  private static void assertClose(double now, double then, String what) {
    assertThat(now).as(what).isCloseTo(then, within(1e-5 * Math.max(1, Math.abs(then))));
  }

  private static String name(Path file) {
    return file.getFileName().toString();
  }
}
