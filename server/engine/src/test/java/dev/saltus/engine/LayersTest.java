package dev.saltus.engine;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class LayersTest {
  private static final String ENGINE = "dev.saltus.engine.";

  /** A nested package is a layer of its own. */
  private static final List<Set<String>> LOW_TO_HIGH =
      List.of(
          Set.of("run", "starts"),
          Set.of("expression", "linalg"),
          Set.of("language", "history"),
          Set.of("piecewise"),
          Set.of("model", "staged"),
          Set.of("qp", "deadtime"),
          Set.of("ode", "dae", "nlp"),
          Set.of("sensitivity"),
          Set.of("hybrid.field"),
          Set.of("hybrid.poles"),
          Set.of("hybrid"),
          Set.of("simulation"),
          Set.of("pwa"),
          Set.of("linearization"),
          Set.of("steady", "pwa.approximation"),
          Set.of("ocp.problem"),
          Set.of("ocp.convexity", "ocp.sequence"),
          Set.of("ocp.transcription"),
          Set.of("ocp.condensing"),
          Set.of("ocp.verify", "ocp.relaxation", "ocp.guess"),
          Set.of("ocp.strategy"),
          Set.of("ocp.discrete.problem"),
          Set.of("ocp.discrete"),
          Set.of("ocp.robust"),
          Set.of("ocp.multistart"),
          Set.of("fitting.problem", "loop"),
          Set.of("fitting.leastsquares", "fitting.statistics"),
          Set.of("fitting", "mpc", "observer"));

  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.saltus.engine");

  private static String layerOf(JavaClass type) {
    return type.getPackageName().substring(ENGINE.length());
  }

  @Test
  void everyPackageHasALayer() {
    assertThat(CLASSES.stream().map(LayersTest::layerOf).distinct())
        .isSubsetOf(LOW_TO_HIGH.stream().flatMap(Set::stream).toList());
  }

  @Test
  void eachPackageUsesOnlyThoseBelowIt() {
    for (int level = 0; level < LOW_TO_HIGH.size(); level++) {
      for (String layer : LOW_TO_HIGH.get(level)) {
        String[] barred =
            LOW_TO_HIGH.stream()
                .skip(level)
                .flatMap(Set::stream)
                .filter(other -> !other.equals(layer))
                .map(other -> ENGINE + other)
                .toArray(String[]::new);
        noClasses()
            .that()
            .resideInAPackage(ENGINE + layer)
            .should()
            .dependOnClassesThat()
            .resideInAnyPackage(barred)
            .check(CLASSES);
      }
    }
  }

  @Test
  void noTwoClassesShareAName() {
    assertThat(
            CLASSES.stream()
                .filter(JavaClass::isTopLevelClass)
                .map(JavaClass::getSimpleName)
                .filter(name -> !name.equals("package-info")))
        .doesNotHaveDuplicates();
  }

  @Test
  void theEngineKnowsNothingOfTransportOrFiles() {
    noClasses()
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("io.grpc..", "com.google.protobuf..", "java.nio.file..", "java.net..")
        .check(CLASSES);
  }
}
