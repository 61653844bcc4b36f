package dev.saltus.engine.ocp.discrete;

import static org.assertj.core.api.Assertions.assertThat;

import dev.saltus.engine.ocp.discrete.problem.ConvexityAnalysis;
import dev.saltus.engine.ocp.discrete.problem.DiscreteRules;
import dev.saltus.engine.ocp.problem.ControlSpec.Kind;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConvexityAnalysisTest {
  private static Task task(String law, String cost) {
    return new Task(4, 2)
        .discrete("u", -1, 2)
        .input("w", 0, 1)
        .parameter("q", 3)
        .state("x", "1", law)
        .minimize("", cost, "");
  }

  private static ConvexityAnalysis convexity(Task task) {
    DiscreteRules rules = task.rules();
    return new ConvexityAnalysis(rules, rules.runtime());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "u + w - sin(t)*x;     q*x*x + abs(u - w) + exp(x)/q;  true;  true",
        "if(t > 1, u, -u) + w; max(0, x - 1)^2 - min(x, w);    true;  true",
        "u*x + w;              x^2;                            false; true",
        "u^2 + w;              x^2;                            false; true",
        "u + w;                u^2 * x^2;                      false; true",
        "u + w;                u * x^2;                        false; false",
        "u + w;                sin(t) * x^2;                   false; false",
        "u + w;                (2 - q) * x^2;                  false; false",
        "u + w;                x^3;                            false; false",
        "u + w;                (x^2 - 1)^2;                    false; false",
        "u + w;                abs(abs(x) - 1);                false; false",
        "u + w;                x*w;                            false; false",
        "u + w;                if(x > 0, x, 0);                false; false",
        "u + w*x;              x^2;                            false; false",
        "u + abs(x);           x^2;                            false; false"
      })
  void claimsConvexityOnlyWhereItHolds(
      String law, String cost, boolean convex, boolean givenChoices) {
    ConvexityAnalysis convexity = convexity(task(law, cost));

    assertThat(convexity.isConvex).isEqualTo(convex);
    assertThat(convexity.isConvexGivenChoices).isEqualTo(givenChoices);
  }

  @ParameterizedTest
  @CsvSource({"x^2 <= 4, true", "x^2 >= 4, false", "x^2 == 4, false", "x + w == 4, true"})
  void readsTheConstraints(String constraint, boolean convex) {
    assertThat(convexity(task("u + w", "x").require(Kind.PATH, constraint)).isConvex)
        .isEqualTo(convex);
  }

  @Test
  void followsAWeightThatChangesItsSign() {
    DiscreteRules rules = task("u + w", "q * x^2").rules();
    RuntimeParameters runtime = rules.runtime();
    runtime.set(rules.problem.plant().parameterSlots().getOrDefault("q", 0), -1);

    assertThat(new ConvexityAnalysis(rules, runtime).isConvex).isFalse();
  }

  @ParameterizedTest
  @CsvSource({"x^2 + w, 0", "abs(x) + q*u, -3", "cos(x) - w, -2", "x, -Infinity", "1/u, -Infinity"})
  void boundsTheCostOfTheLastUnitOfTime(String cost, double least) {
    assertThat(convexity(task("u", cost)).leastCostFrom(2)).isEqualTo(least);
  }

  /** The input u is -1, -1, -1 and 2 on intervals of 0.5. */
  @ParameterizedTest
  @CsvSource({"x^2 + w + q*u, -1.5", "abs(x) + abs(u - 2), 4.5", "u*w, -1.5", "u*x, -Infinity"})
  void boundsTheCostOfAPlanByItsChoices(String cost, double least) {
    assertThat(convexity(task("u", cost)).leastCostOf(new int[] {0, 0, 0, 1})).isEqualTo(least);
  }
}
