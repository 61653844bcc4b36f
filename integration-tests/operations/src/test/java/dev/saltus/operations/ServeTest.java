package dev.saltus.operations;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.saltus.cli.ServeCommand;
import dev.saltus.drills.ServerProcess;
import dev.saltus.sdk.AuthenticationException;
import dev.saltus.sdk.InvalidProblemException;
import dev.saltus.sdk.LimitExceededException;
import dev.saltus.sdk.Model;
import dev.saltus.sdk.RunOptions;
import dev.saltus.sdk.SaltusClient;
import dev.saltus.sdk.Simulation;
import dev.saltus.sdk.SimulationResult;
import dev.saltus.service.ServerSettings;
import dev.saltus.service.dispatch.Capacity;
import dev.saltus.v1.Termination;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class ServeTest {
  private static final String TOKEN = "confidential-token-0123";

  @TempDir Path folder;

  @Test
  void aServerReadsItsEnvironmentKeepsSecretsFromItsLogAndDrainsOnSigterm() throws IOException {
    Files.writeString(folder.resolve("tokens"), TOKEN);
    List<String> flags =
        List.of(
            "serve",
            "--port=0",
            "--metrics-port=0",
            "--warm-up-time=0",
            "--drain-time=0",
            "--max-states=2");
    Map<String, String> environment =
        Map.of(
            "SALTUS_TOKEN_FILE", "tokens", "SALTUS_LOG_LEVEL", "debug", "SALTUS_MAX_STATES", "1");
    Model swing =
        Model.named("confidential")
            .state("confidential_x", 1, "v")
            .state("v", 0, "-confidential_x");

    try (ServerProcess server = new ServerProcess(flags, environment, folder);
        SaltusClient client = SaltusClient.builder(server.address()).token(TOKEN).build();
        SaltusClient stranger = SaltusClient.builder(server.address()).token(TOKEN + "x").build()) {
      assertThatThrownBy(() -> stranger.validate(swing))
          .isInstanceOf(AuthenticationException.class);
      assertThatThrownBy(() -> client.validate(Model.named("m").state("x", 0, "confidential_typo")))
          .isInstanceOf(InvalidProblemException.class)
          .hasMessageContaining("confidential_typo");
      assertThatThrownBy(() -> client.validate(swing.state("w", 0, "1")))
          .isInstanceOf(LimitExceededException.class)
          .hasMessageContaining("limit of 2 (max-states)");
      CompletableFuture<Void> running = new CompletableFuture<>();
      CompletableFuture<SimulationResult> endless =
          client.start(
              swing,
              Simulation.until(1e12),
              RunOptions.defaults().onBatch(batch -> running.complete(null)));
      CompletableFuture.anyOf(running, endless).join();

      assertThat(server.terminate()).isZero();

      assertThat(endless.join().termination().getReason())
          .isEqualTo(Termination.Reason.REASON_TIME_LIMIT);
      assertThat(server.log()).doesNotContain("confidential");
      List<JsonNode> lines = new ArrayList<>();
      for (String line : server.log().lines().toList()) {
        lines.add(new ObjectMapper().readTree(line));
      }
      assertThat(lines)
          .filteredOn(line -> line.has("request_id"))
          .extracting(line -> line.get("outcome").asText())
          .containsExactly("unauthenticated", "invalid_argument", "limit_exceeded", "ok");
      assertThat(lines.get(lines.size() - 1).get("message").asText()).isEqualTo("stopped");
    }
  }

  @Test
  void aSoundStartLogsNoWarning() {
    try (ServerProcess server = ServerProcess.serve(0, "-Xmx256m", "--warm-up-time=1s")) {
      assertThat(server.awaitReady().log())
          .doesNotContain("\"level\":\"warn\"", "\"level\":\"error\"");
    }
  }

  @Test
  void aTakenPortEndsTheProcessWithOneLine() throws IOException {
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        ServerProcess server =
            new ServerProcess(
                List.of("serve", "--metrics-port=0", "--port=" + taken.getLocalPort()),
                Map.of(),
                folder)) {
      assertThat(server.awaitExit()).isEqualTo(2);
      assertThat(server.log())
          .hasLineCount(1)
          .contains("cannot listen on", ":" + taken.getLocalPort());
    }
  }

  @Test
  void withoutFlagsAServerIsOnLoopbackWithTheStatedLimits() {
    ServerSettings settings = settings();
    assertThat(settings.host().isLoopbackAddress()).isTrue();
    assertThat(settings.capacity()).isEqualTo(Capacity.defaults());
    assertThat(settings.capacity().messageBytes()).isEqualTo(64 << 20);
  }

  @Test
  void amountsHaveUnits() {
    Capacity capacity =
        settings("--max-message-size=1.5kb", "--max-call-time=2h", "--max-step-time=250ms")
            .capacity();
    assertThat(capacity.messageBytes()).isEqualTo(1_536);
    assertThat(capacity.others().callTime()).isEqualTo(Duration.ofHours(2));
    assertThat(capacity.steps().callTime()).isEqualTo(Duration.ofMillis(250));
  }

  @ParameterizedTest
  @CsvSource({
    "--host=0.0.0.0, --allow-unauthenticated",
    "--tls-cert=a, --tls-key",
    "--tls-client-ca=a, --tls-cert",
    "--port=65536, a port",
    "--workers=0, from 1",
    "--queue=1.5, whole number",
    "--max-call-time=30, 30s",
    "--max-message-size=2GB, at most 1GB",
    "--max-expression-depth=100000, at most",
    "--max-call-memory=100000GB, half of the heap"
  })
  void aBadFlagIsExplained(String flag, String complaint) {
    assertThatThrownBy(() -> settings(flag)).hasMessageContaining(complaint);
  }

  private static ServerSettings settings(String... flags) {
    return CommandLine.populateCommand(new ServeCommand(), flags).settings();
  }
}
