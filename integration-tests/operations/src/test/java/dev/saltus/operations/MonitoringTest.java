package dev.saltus.operations;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.saltus.drills.ServerProcess;
import dev.saltus.v1.SaltusServiceGrpc;
import dev.saltus.v1.ValidateRequest;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.openshift.api.model.monitoring.v1.PrometheusRule;
import io.fabric8.openshift.api.model.monitoring.v1.Rule;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.stub.MetadataUtils;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class MonitoringTest {
  private static final Pattern SELECTOR = Pattern.compile("(\\w+)\\{([^}]*)}");
  private static final Pattern SERVERS_LABEL = Pattern.compile("(outcome|area)=\"\\w+\"");

  @AutoClose
  static final ServerProcess server = ServerProcess.serve(0, "-Xmx256m", "--warm-up-time=0");

  @Test
  void theAlertsAndTheDashboardReadSeriesThatANewServerHas() throws IOException {
    Release release = Release.render("production", Map.of());
    List<Rule> rules = release.first(PrometheusRule.class).getSpec().getGroups().get(0).getRules();
    JsonNode dashboard =
        new ObjectMapper().readTree(release.first(ConfigMap.class).getData().get("saltus.json"));
    List<String> queries =
        new ArrayList<>(rules.stream().map(r -> r.getExpr().getStrVal()).toList());
    assertThat(queries)
        .allMatch(
            query -> query.contains("namespace=\"control\",service=\"plant-saltus-headless\""))
        .noneMatch(query -> query.contains("job="));
    assertThat(dashboard.get("title").asText()).isEqualTo("Saltus (control/plant-saltus)");
    queries.addAll(dashboard.findValuesAsText("expr"));

    assertThat(queries.stream().flatMap(query -> SELECTOR.matcher(query).results()))
        .hasSizeGreaterThan(10)
        .allSatisfy(
            selector -> {
              String[] labels =
                  SERVERS_LABEL
                      .matcher(selector.group(2))
                      .results()
                      .map(label -> label.group())
                      .toArray(String[]::new);
              assertThat(server.series(selector.group(1), labels))
                  .as(selector.group())
                  .isNotEmpty();
            });
  }

  @Test
  void theLogCarriesTheCallersTrace() {
    Metadata headers = new Metadata();
    headers.put(
        Metadata.Key.of("traceparent", Metadata.ASCII_STRING_MARSHALLER),
        "00-4bf92f3577b34da6a3ce929d0e0e4736-00f067aa0ba902b7-01");
    ManagedChannel channel =
        Grpc.newChannelBuilder(server.address(), InsecureChannelCredentials.create()).build();
    var stub =
        SaltusServiceGrpc.newBlockingStub(channel)
            .withInterceptors(MetadataUtils.newAttachHeadersInterceptor(headers));
    assertThatThrownBy(() -> stub.validate(ValidateRequest.getDefaultInstance()))
        .hasMessageContaining("INVALID_ARGUMENT");
    channel.shutdownNow();

    server.await("the call's line", () -> server.log().contains("call ended"));
    assertThat(server.log())
        .contains(
            "\"trace_id\":\"4bf92f3577b34da6a3ce929d0e0e4736\",\"span_id\":\"00f067aa0ba902b7\"");
  }
}
