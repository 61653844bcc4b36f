package dev.saltus.operations;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.CoercionAction;
import com.fasterxml.jackson.databind.cfg.CoercionInputShape;
import com.fasterxml.jackson.databind.introspect.Annotated;
import com.fasterxml.jackson.databind.introspect.JacksonAnnotationIntrospector;
import com.fasterxml.jackson.databind.type.LogicalType;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.marcnuri.helm.Helm;
import com.marcnuri.helm.TemplateCommand;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.api.model.autoscaling.v2.HorizontalPodAutoscaler;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import io.fabric8.openshift.api.model.monitoring.v1.PrometheusRule;
import io.fabric8.openshift.api.model.monitoring.v1.ServiceMonitor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What Helm renders from the chart, read into Kubernetes' models with no field left over. */
record Release(List<HasMetadata> objects) {
  static final Path CHART = Path.of("../../helm/saltus");
  static final String HOOK = "was-a-hook";
  static final String KUBERNETES = "v1.27.0";

  static final ObjectMapper STRICT =
      YAMLMapper.builder()
          .annotationIntrospector(new WithoutCatchAll())
          .enable(DeserializationFeature.FAIL_ON_READING_DUP_TREE_KEY)
          .disable(DeserializationFeature.ACCEPT_FLOAT_AS_INT)
          .disable(MapperFeature.ALLOW_COERCION_OF_SCALARS)
          .withCoercionConfig(
              LogicalType.Textual,
              text ->
                  text.setCoercion(CoercionInputShape.Integer, CoercionAction.Fail)
                      .setCoercion(CoercionInputShape.Float, CoercionAction.Fail)
                      .setCoercion(CoercionInputShape.Boolean, CoercionAction.Fail))
          .build();

  private static final List<Class<? extends HasMetadata>> KINDS =
      List.of(
          Deployment.class,
          Service.class,
          Secret.class,
          Pod.class,
          NetworkPolicy.class,
          HorizontalPodAutoscaler.class,
          PodDisruptionBudget.class,
          ServiceMonitor.class,
          PrometheusRule.class,
          ConfigMap.class);

  static Path values(String name) {
    return Path.of("src/test/resources/values", name + ".yaml");
  }

  /** Renders the named set of values, changed as {@code --set} would. */
  static Release render(String values, Map<String, ?> changes) throws IOException {
    return render(values, changes, List.of());
  }

  /** Renders for a cluster that already holds these objects. */
  static Release render(String values, Map<String, ?> changes, List<? extends HasMetadata> present)
      throws IOException {
    // This binding leaves hooks out, so in a copy the test pod is made an ordinary object.
    Path copy =
        copyChart(Path.of("target", "chart"), text -> text.replace("helm.sh/hook:", HOOK + ":"));
    TemplateCommand template =
        new Helm(copy)
            .template()
            .withName("plant")
            .withNamespace("control")
            .withKubeVersion(KUBERNETES)
            .withValuesFile(values(values));
    changes.forEach(template::set);
    try (StubCluster unused = new StubCluster(present)) {
      return new Release(read(template.call()));
    }
  }

  static String notes() throws IOException {
    try (StubCluster cluster = new StubCluster(List.of())) {
      return new Helm(CHART)
          .install()
          .withName("plant")
          .withNamespace("control")
          .withKubeVersion(KUBERNETES)
          .clientOnly()
          .dryRun()
          .withKubeConfig(cluster.config())
          .call()
          .getOutput();
    }
  }

  static Path copyChart(Path parent, UnaryOperator<String> edit) throws IOException {
    Path copy = Files.createTempDirectory(Files.createDirectories(parent), "").resolve("saltus");
    try (Stream<Path> files = Files.walk(CHART)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        Path target = copy.resolve(CHART.relativize(file));
        Files.createDirectories(target.getParent());
        Files.writeString(target, edit.apply(Files.readString(file)));
      }
    }
    return copy;
  }

  static List<HasMetadata> read(String manifests) throws IOException {
    List<HasMetadata> objects = new ArrayList<>();
    for (JsonNode object :
        STRICT.readerFor(JsonNode.class).<JsonNode>readValues(manifests).readAll()) {
      Class<? extends HasMetadata> kind =
          KINDS.stream()
              .filter(each -> HasMetadata.getKind(each).equals(object.path("kind").asText()))
              .filter(
                  each ->
                      HasMetadata.getApiVersion(each).equals(object.path("apiVersion").asText()))
              .findFirst()
              .orElseThrow(() -> new IOException("not a known kind: " + object));
      objects.add(STRICT.treeToValue(object, kind));
    }
    return objects;
  }

  static Map<String, String> environment(Container container) {
    return container.getEnv().stream().collect(Collectors.toMap(EnvVar::getName, EnvVar::getValue));
  }

  <T extends HasMetadata> List<T> all(Class<T> kind) {
    return objects.stream().filter(kind::isInstance).map(kind::cast).toList();
  }

  <T extends HasMetadata> T first(Class<T> kind) {
    return all(kind).get(0);
  }

  PodSpec pod() {
    return first(Deployment.class).getSpec().getTemplate().getSpec();
  }

  Container server() {
    return pod().getContainers().get(0);
  }

  /** The models would otherwise put a misspelt field among their additional properties. */
  private static final class WithoutCatchAll extends JacksonAnnotationIntrospector {
    private static final long serialVersionUID = 1;

    @Override
    public Boolean hasAnySetter(Annotated member) {
      return false;
    }
  }
}
