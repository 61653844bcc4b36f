package dev.saltus.operations;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.fabric8.kubernetes.api.model.HasMetadata;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Answers the chart's lookups. Unlike the {@code helm template} command, this binding makes them
 * for real, so without a stub it would ask whichever cluster the developer uses.
 */
final class StubCluster implements AutoCloseable {
  private static final Path CONFIG = Path.of("target", "kubeconfig").toAbsolutePath();
  private static final String DISCOVERY =
      """
      {"kind": "APIResourceList", "groupVersion": "%s",
       "resources": [{"name": "%s", "kind": "%s", "namespaced": true, "verbs": ["get"]}]}
      """;

  private final Map<String, String> bodies =
      new HashMap<>(
          Map.of(
              "/api/v1", DISCOVERY.formatted("v1", "secrets", "Secret"),
              "/apis/apps/v1", DISCOVERY.formatted("apps/v1", "deployments", "Deployment")));
  private final HttpServer server;

  StubCluster(List<? extends HasMetadata> objects) throws IOException {
    if (!CONFIG.toString().equals(System.getenv("KUBECONFIG"))) {
      throw new IllegalStateException("set KUBECONFIG to " + CONFIG + ", as Maven does");
    }
    for (HasMetadata object : objects) {
      bodies.put(
          "/%s/%s/namespaces/%s/%s/%s"
              .formatted(
                  object.getApiVersion().contains("/") ? "apis" : "api",
                  object.getApiVersion(),
                  object.getMetadata().getNamespace(),
                  object.getPlural(),
                  object.getMetadata().getName()),
          new ObjectMapper().writeValueAsString(object));
    }
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext("/", this::answer);
    server.start();
    Files.writeString(
        CONFIG,
        """
        apiVersion: v1
        kind: Config
        current-context: stub
        contexts: [{name: stub, context: {cluster: stub}}]
        clusters: [{name: stub, cluster: {server: "http://127.0.0.1:%d"}}]
        """
            .formatted(server.getAddress().getPort()));
  }

  Path config() {
    return CONFIG;
  }

  @Override
  public void close() {
    server.stop(0);
  }

  private void answer(HttpExchange exchange) throws IOException {
    try (exchange) {
      String body = bodies.get(exchange.getRequestURI().getPath());
      exchange.getResponseHeaders().set("Content-Type", "application/json");
      exchange.sendResponseHeaders(body == null ? 404 : 200, body == null ? -1 : 0);
      if (body != null) {
        exchange.getResponseBody().write(body.getBytes(StandardCharsets.UTF_8));
      }
    }
  }
}
