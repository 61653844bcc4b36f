package dev.saltus.operations;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.Message;
import dev.saltus.drills.ServerProcess;
import dev.saltus.service.dispatch.Rpc;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.KeyToPath;
import io.fabric8.kubernetes.api.model.KeyToPathBuilder;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.Probe;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.Volume;
import io.fabric8.kubernetes.api.model.VolumeMount;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ChannelCredentials;
import io.grpc.ClientInterceptors;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.TlsChannelCredentials;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.health.v1.HealthGrpc;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.MetadataUtils;
import java.io.IOException;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Plays the kubelet: mounts the volumes, starts the containers' commands and runs the probes. */
class ChartRunTest {
  @TempDir Path folder;
  private final Map<String, Map<String, String>> secrets = new HashMap<>();

  @ParameterizedTest
  @ValueSource(strings = {"defaults", "production"})
  void theServerRunsAsRenderedAndPassesTheHelmTest(String values) throws IOException {
    Release release = Release.render(values, quickValuesWithFreePorts());
    provideSecrets(release);
    Container container = release.server();
    Path workingFolder = mount(release.pod(), Map.of(), "server");

    try (ServerProcess server =
        new ServerProcess(container.getArgs(), Release.environment(container), workingFolder)) {
      server.awaitReady();
      for (Probe probe :
          List.of(
              container.getStartupProbe(),
              container.getLivenessProbe(),
              container.getReadinessProbe())) {
        assertThat(run(probe)).isEqualTo(ServingStatus.SERVING);
      }

      assertRefusesStrangers(server, workingFolder);

      Pod test = release.first(Pod.class);
      // The one change: there is no cluster's DNS here.
      List<String> arguments =
          test.getSpec().getContainers().get(0).getArgs().stream()
              .map(argument -> argument.replaceFirst("dns:///[^:]+", "localhost"))
              .toList();
      Path testFolder = mount(test.getSpec(), test.getMetadata().getAnnotations(), "test");
      try (ServerProcess client = new ServerProcess(arguments, Map.of(), testFolder)) {
        assertThat(client.awaitExit()).as(client::log).isZero();
      }
      assertThat(server.metric("saltus_terminations_total", "reason=\"converged\"")).isOne();
      assertThat(server.terminate()).isZero();
    }
  }

  @Test
  void theManualsClientGetsAnAnswer() throws IOException, InterruptedException {
    Release release = Release.render("defaults", quickValuesWithFreePorts());
    provideSecrets(release);
    Container container = release.server();
    Path workingFolder = mount(release.pod(), Map.of(), "server");
    String snippet =
        Files.readString(Path.of("../../docs/kubernetes.md"))
            .replaceFirst("(?s).*?```java\n(.*?)```.*", "$1")
            .replace("/secrets/ca.crt", "tls/ca.crt")
            .replace("/secrets/tokens", "tokens/tokens");

    try (ServerProcess server =
        new ServerProcess(container.getArgs(), Release.environment(container), workingFolder)) {
      String program =
          """
          import dev.saltus.sdk.*;
          import java.nio.file.*;

          class Page {
            public static void main(String[] arguments) throws Exception {
              %s
              client.validate(Model.named("decay").state("x", 1, "-x"));
              client.close();
            }
          }
          """
              .formatted(snippet.replaceFirst("dns:///[^\"]+", "localhost:" + server.port()));
      Path source = Files.writeString(folder.resolve("Page.java"), program);
      String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
      Process page =
          new ProcessBuilder(java, "-cp", System.getProperty("java.class.path"), source.toString())
              .directory(workingFolder.toFile())
              .redirectErrorStream(true)
              .start();
      String said = new String(page.getInputStream().readAllBytes(), StandardCharsets.UTF_8);

      assertThat(page.waitFor()).as(said).isZero();
      assertThat(server.metric("saltus_calls_total", "Validate", "outcome=\"ok\"")).isOne();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "-XX:+UseParallelGC, -XX:+UseParallelGC",
    "-XX:+UseSerialGC, -XX:+UseSerialGC",
    "-XX:+UseGCOverheadLimit, -XX:+UseG1GC",
    "-Xmx512m, -XX:MaxHeapSize=536870912",
    "-XX:MaxRAM=2g -XX:MaxRAMPercentage=25, -XX:MaxHeapSize=536870912"
  })
  void javaFollowsTheOptionsThatAreGiven(String option, String effect) throws Exception {
    Release release = Release.render("defaults", Map.of("javaOptions[0]", option));
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    ProcessBuilder command = new ProcessBuilder(java, "-XX:+PrintCommandLineFlags", "-version");
    command.environment().putAll(Release.environment(release.server()));
    Process jvm = command.redirectError(ProcessBuilder.Redirect.DISCARD).start();
    String flags = new String(jvm.getInputStream().readAllBytes(), StandardCharsets.UTF_8);

    assertThat(jvm.waitFor()).as(flags).isZero();
    assertThat(flags).contains(effect);
  }

  private static Map<String, ?> quickValuesWithFreePorts() throws IOException {
    try (ServerSocket grpc = new ServerSocket(0);
        ServerSocket health = new ServerSocket(0);
        ServerSocket metrics = new ServerSocket(0)) {
      return Map.of(
          "ports.grpc", grpc.getLocalPort(),
          "ports.health", health.getLocalPort(),
          "ports.metrics", metrics.getLocalPort(),
          "warmUpSeconds", 0,
          "drain.delaySeconds", 0);
    }
  }

  /** The secrets that an operator would bring are borrowed from another release's. */
  private void provideSecrets(Release release) throws IOException {
    for (Secret made : Release.render("defaults", Map.of()).all(Secret.class)) {
      List<String> names =
          made.getData().containsKey("tokens")
              ? List.of("team-tokens")
              : List.of("issued", "client-authority", "test-client");
      names.forEach(name -> secrets.put(name, made.getData()));
    }
    release
        .all(Secret.class)
        .forEach(own -> secrets.put(own.getMetadata().getName(), own.getData()));
  }

  /** Lays out a pod's files under a root of its own, and returns its working folder. */
  private Path mount(PodSpec pod, Map<String, String> annotations, String name) throws IOException {
    Path root = folder.resolve(name);
    Container container = pod.getContainers().get(0);
    for (VolumeMount mount : container.getVolumeMounts()) {
      Path target = Files.createDirectories(root.resolve(mount.getMountPath().substring(1)));
      Volume volume =
          pod.getVolumes().stream()
              .filter(each -> each.getName().equals(mount.getName()))
              .findFirst()
              .orElseThrow();
      if (volume.getSecret() != null) {
        Map<String, String> data = secrets.get(volume.getSecret().getSecretName());
        List<KeyToPath> items =
            volume.getSecret().getItems().isEmpty()
                ? data.keySet().stream()
                    .map(key -> new KeyToPathBuilder().withKey(key).withPath(key).build())
                    .toList()
                : volume.getSecret().getItems();
        for (KeyToPath item : items) {
          Files.write(
              target.resolve(item.getPath()), Base64.getDecoder().decode(data.get(item.getKey())));
        }
      } else if (volume.getDownwardAPI() != null) {
        for (var item : volume.getDownwardAPI().getItems()) {
          String key =
              item.getFieldRef()
                  .getFieldPath()
                  .replaceFirst("metadata.annotations\\['(.*)']", "$1");
          Files.writeString(target.resolve(item.getPath()), annotations.get(key));
        }
      }
    }
    return Files.createDirectories(root.resolve(container.getWorkingDir().substring(1)));
  }

  private static void assertRefusesStrangers(ServerProcess server, Path workingFolder)
      throws IOException {
    ChannelCredentials tls =
        TlsChannelCredentials.newBuilder()
            .trustManager(workingFolder.resolve("tls/ca.crt").toFile())
            .build();
    ManagedChannel channel =
        Grpc.newChannelBuilderForAddress("localhost", server.port(), tls).build();
    Metadata wrong = new Metadata();
    wrong.put(
        Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER),
        "Bearer a-wrong-token-0123456789");
    try {
      for (Metadata headers : List.of(new Metadata(), wrong)) {
        Channel stranger =
            ClientInterceptors.intercept(
                channel, MetadataUtils.newAttachHeadersInterceptor(headers));
        Rpc.all()
            .forEach(
                rpc ->
                    assertThatThrownBy(() -> call(stranger, rpc))
                        .hasMessageStartingWith("UNAUTHENTICATED"));
        assertThat(
                HealthGrpc.newBlockingStub(stranger)
                    .check(HealthCheckRequest.getDefaultInstance())
                    .getStatus())
            .isEqualTo(ServingStatus.SERVING);
      }
    } finally {
      channel.shutdownNow();
    }
  }

  private static <Q extends Message, R extends Message> void call(Channel channel, Rpc<Q, R> rpc) {
    ClientCalls.blockingUnaryCall(channel, rpc.method(), CallOptions.DEFAULT, rpc.prototype());
  }

  private static ServingStatus run(Probe probe) {
    ManagedChannel channel =
        Grpc.newChannelBuilderForAddress(
                "127.0.0.1", probe.getGrpc().getPort(), InsecureChannelCredentials.create())
            .build();
    try {
      String service = Objects.requireNonNullElse(probe.getGrpc().getService(), "");
      return HealthGrpc.newBlockingStub(channel)
          .check(HealthCheckRequest.newBuilder().setService(service).build())
          .getStatus();
    } finally {
      channel.shutdownNow();
    }
  }
}
