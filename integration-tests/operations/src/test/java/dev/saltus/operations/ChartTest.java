package dev.saltus.operations;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.marcnuri.helm.Helm;
import com.marcnuri.helm.LintResult;
import dev.saltus.cli.ServeCommand;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.Volume;
import io.fabric8.kubernetes.api.model.VolumeMount;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.api.model.autoscaling.v2.HorizontalPodAutoscaler;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import io.fabric8.openshift.api.model.monitoring.v1.ServiceMonitor;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

class ChartTest {
  @ParameterizedTest
  @ValueSource(strings = {"defaults", "production", "mesh", "open"})
  void passesStrictLint(String values, @TempDir Path folder) throws IOException {
    // This binding's lint takes no values, so they become the defaults of a copy.
    Path copy = Release.copyChart(folder, text -> text);
    JsonNode merged = Release.STRICT.readTree(copy.resolve("values.yaml").toFile());
    Release.STRICT.readerForUpdating(merged).readValue(Release.values(values).toFile());
    Release.STRICT.writeValue(copy.resolve("values.yaml").toFile(), merged);

    LintResult lint = new Helm(copy).lint().strict().call();

    assertThat(lint.isFailed()).as("%s", lint.getMessages()).isFalse();
    assertThat(lint.getMessages()).allMatch(message -> message.contains("icon is recommended"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"defaults", "production", "mesh", "open"})
  void rendersObjectsThatFitTogetherAndAreRestricted(String values) throws IOException {
    Release release = Release.render(values, Map.of());
    Deployment deployment = release.first(Deployment.class);
    Map<String, String> selector = deployment.getSpec().getSelector().getMatchLabels();

    assertThat(release.objects())
        .allSatisfy(
            object -> assertThat(object.getMetadata().getName()).matches("[a-z][-a-z0-9]{0,62}"));
    assertThat(deployment.getSpec().getTemplate().getMetadata().getLabels())
        .containsAllEntriesOf(selector);
    assertThat(
            release
                .first(Pod.class)
                .getMetadata()
                .getLabels()
                .entrySet()
                .containsAll(selector.entrySet()))
        .as("the test pod is taken for a server")
        .isFalse();
    assertThat(release.all(Service.class))
        .extracting(service -> service.getSpec().getClusterIP())
        .containsExactlyInAnyOrder(null, "None");
    for (Service service : release.all(Service.class)) {
      assertThat(service.getSpec().getSelector()).isEqualTo(selector);
      assertThat(service.getSpec().getPorts())
          .allSatisfy(
              port ->
                  assertThat(release.server().getPorts())
                      .anyMatch(each -> each.getName().equals(port.getTargetPort().getStrVal())));
    }
    release
        .all(PodDisruptionBudget.class)
        .forEach(
            budget ->
                assertThat(budget.getSpec().getSelector().getMatchLabels()).isEqualTo(selector));
    for (NetworkPolicy policy : release.all(NetworkPolicy.class)) {
      assertThat(policy.getSpec().getPodSelector().getMatchLabels()).isEqualTo(selector);
      assertThat(policy.getSpec().getIngress()).noneMatch(rule -> rule.getFrom().isEmpty());
      assertThat(release.first(Pod.class).getMetadata().getLabels())
          .containsAllEntriesOf(
              policy
                  .getSpec()
                  .getIngress()
                  .get(0)
                  .getFrom()
                  .get(0)
                  .getPodSelector()
                  .getMatchLabels());
    }
    assertThat(release.first(Pod.class).getMetadata().getAnnotations())
        .containsEntry(Release.HOOK, "test");
    assertRestricted(release.pod());
    assertRestricted(release.first(Pod.class).getSpec());
  }

  @Test
  void isSecureByDefault() throws IOException {
    Release release = Release.render("defaults", Map.of());

    assertThat(release.server().getArgs())
        .contains("--tls-cert=tls/tls.crt", "--token-file=tokens/tokens")
        .noneMatch(flag -> flag.startsWith("--allow"));
    assertThat(release.first(NetworkPolicy.class).getSpec().getPolicyTypes())
        .contains("Ingress", "Egress");
    assertThat(release.first(NetworkPolicy.class).getSpec().getEgress()).isEmpty();
    assertThat(release.all(Secret.class))
        .hasSize(2)
        .extracting(Secret::getData)
        .doesNotContainAnyElementsOf(
            Release.render("defaults", Map.of()).all(Secret.class).stream()
                .map(Secret::getData)
                .toList());
  }

  @Test
  void leavesSecretsAndTheReplicaCountToOthersWhereAsked() throws IOException {
    Release release = Release.render("production", Map.of());
    Deployment deployment = release.first(Deployment.class);

    assertThat(release.objects()).extracting(HasMetadata::getKind).doesNotContain("Secret");
    assertThat(deployment.getSpec().getReplicas()).isNull();
    assertThat(release.first(HorizontalPodAutoscaler.class).getSpec().getScaleTargetRef().getName())
        .isEqualTo(deployment.getMetadata().getName());
    assertThat(release.first(ServiceMonitor.class).getSpec().getEndpoints().get(0).getPort())
        .isEqualTo("metrics");
    assertThat(release.server().getImage()).startsWith("registry.example.com/saltus@sha256:");
    assertThat(Release.environment(release.server()))
        .containsEntry("SALTUS_MAX_DATA_ROWS", "5000000")
        .containsEntry("SALTUS_QUEUE", "0");
  }

  @ParameterizedTest
  @CsvSource({"defaults, 1108, 554, 2", "production, 768, 384, 2", "mesh, 256, 128, 3"})
  void sizesJavaByThePodsResources(String values, int heap, int buffers, int cores)
      throws IOException {
    assertThat(
            Release.environment(Release.render(values, Map.of()).server()).get("JAVA_TOOL_OPTIONS"))
        .startsWith(
            "-Xmx"
                + heap
                + "m -XX:MaxDirectMemorySize="
                + buffers
                + "m -XX:ActiveProcessorCount="
                + cores
                + " ");
  }

  @ParameterizedTest
  @CsvSource({
    "auth.tokens.enabled, false, allowUnauthenticated",
    "tls.enabled, false, allowPlaintextTokens",
    "auth.mutualTls.enabled, true, auth.mutualTls.existingSecret",
    "auth.mutualTls.existingSecret, clients, needs auth.mutualTls.enabled",
    "resources.limits.memory, 512Mi, at least 768Mi",
    "resources.limits.memory, 2G, memory",
    "ports.health, 50051, must differ",
    "autoscaling.minReplicas, 11, maxReplicas",
    "prometheusRule.enabled, true, needs serviceMonitor.enabled",
    "replicas, 3, replicas",
    "settings.max-state, 3, max-state",
    "settings.max-call-time, 30, max-call-time"
  })
  void refusesValuesThatAreUnsafeOrWrong(String key, String value, String complaint) {
    assertThatThrownBy(() -> Release.render("defaults", Map.of(key, value)))
        .hasMessageContaining(complaint);
  }

  @Test
  void refusesMoreNamesForACertificateThatItDoesNotMake() {
    assertThatThrownBy(
            () -> Release.render("production", Map.of("tls.extraDnsNames[0]", "a.example.com")))
        .hasMessageContaining("tls.extraDnsNames applies only");
  }

  /** An API server refuses a request above the limit, and takes an absent one to be the limit. */
  @Test
  void aLowerMemoryLimitLeavesNoRequestAboveIt() throws IOException {
    Release release = Release.render("defaults", Map.of("resources.limits.memory", "768Mi"));

    assertThat(release.server().getResources().getRequests()).containsOnlyKeys("cpu");
  }

  @Test
  void canSetEveryFlagOfTheServerAndNoOther() throws IOException {
    Set<String> offered = new HashSet<>();
    new ObjectMapper()
        .readTree(Release.CHART.resolve("values.schema.json").toFile())
        .at("/properties/settings/properties")
        .fieldNames()
        .forEachRemaining(name -> offered.add("--" + name));
    for (String values : List.of("production", "mesh", "open")) {
      Release.render(values, Map.of()).server().getArgs().stream()
          .skip(1)
          .forEach(flag -> offered.add(flag.replaceFirst("=.*", "")));
    }
    List<String> flags =
        new ArrayList<>(new CommandLine(new ServeCommand()).getCommandSpec().optionsMap().keySet());
    flags.removeAll(List.of("-h", "--help"));

    assertThat(offered).containsExactlyInAnyOrderElementsOf(flags);
  }

  @Test
  void anUpgradeKeepsTheSecretsThatTheChartMade() throws IOException {
    List<Secret> made = Release.render("defaults", Map.of()).all(Secret.class);
    assertThat(Release.render("defaults", Map.of(), made).all(Secret.class)).isEqualTo(made);
  }

  @Test
  void turningAutoscalingOnKeepsTheRunningPods() throws IOException {
    Deployment live = Release.render("defaults", Map.of("replicaCount", 5)).first(Deployment.class);

    Release scaled = Release.render("defaults", Map.of("autoscaling.enabled", true), List.of(live));

    assertThat(scaled.first(Deployment.class).getSpec().getReplicas()).isEqualTo(5);
  }

  @Test
  void aUserThatThePlatformChoosesCanReadTheSecrets() throws IOException {
    PodSpec pod = Release.render("defaults", Map.of("runAsUser", "null")).pod();

    assertThat(pod.getSecurityContext().getFsGroup()).isNull();
    assertThat(pod.getVolumes())
        .filteredOn(volume -> volume.getSecret() != null)
        .extracting(volume -> Integer.toOctalString(volume.getSecret().getDefaultMode()))
        .containsExactly("444", "444");
  }

  @Test
  void notesGiveTheAddressToBalanceOver() throws IOException {
    assertThat(Release.notes())
        .contains(
            "\n  dns:///plant-saltus-headless.control.svc.cluster.local:50051\n",
            "--server localhost:50051 --ca-cert ca.crt --token-file token");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "spec: {hostNetwrok: true}",
        "spec: {hostNetwork: 'true'}",
        "metadata: {labels: {a: 1}}"
      })
  void theReaderOfManifestsIsStrict(String mistake) {
    assertThatThrownBy(() -> Release.read("apiVersion: v1\nkind: Pod\n" + mistake))
        .isInstanceOf(IOException.class);
  }

  private static void assertRestricted(PodSpec pod) {
    var container = pod.getContainers().get(0);
    assertThat(pod.getSecurityContext().getRunAsNonRoot()).isTrue();
    assertThat(pod.getSecurityContext().getSeccompProfile().getType()).isEqualTo("RuntimeDefault");
    assertThat(pod.getAutomountServiceAccountToken()).isFalse();
    assertThat(pod.getEnableServiceLinks()).isFalse();
    assertThat(container.getSecurityContext().getReadOnlyRootFilesystem()).isTrue();
    assertThat(container.getSecurityContext().getAllowPrivilegeEscalation()).isFalse();
    assertThat(container.getSecurityContext().getCapabilities().getDrop()).containsExactly("ALL");
    assertThat(container.getVolumeMounts())
        .extracting(VolumeMount::getName)
        .containsExactlyElementsOf(pod.getVolumes().stream().map(Volume::getName).toList());
  }
}
