package dev.saltus.engine.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.engine.hybrid.Occurrence;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.simulation.GradientSpec.Functional;
import dev.saltus.engine.simulation.GradientSpec.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;

class GradientsTest {
  private static final int INTERVALS = 3;
  private static final Functional COST =
      new Functional(
          "cost", "x^2 + sin(y) + 0.1*t*u + p*x", "y^2 + abs(x - 0.1) + u^2", "x*u + 0.1*t*y");

  /** Runs at a point that holds p, q, x, y, the controls and then the lengths. */
  private static Gradients.Outcome run(
      Supplier<Trial> model, double[] at, Method method, IntegratorSpec integrator) {
    Trial trial = model.get();
    trial.model.input("u");
    trial
        .scenario
        .parameter("p", at[0])
        .parameter("q", at[1])
        .initial("x", at[2])
        .initial("y", at[3]);
    double[] nodes = new double[INTERVALS + 1];
    for (int k = 0; k < INTERVALS; k++) {
      nodes[k + 1] = nodes[k] + at[4 + INTERVALS + k];
    }
    Series controls =
        new Series(
            List.of("u"),
            List.of(""),
            nodes,
            new double[][] {Arrays.copyOfRange(at, 4, 4 + INTERVALS)});
    Faults faults = new Faults();
    return new Gradients(
            trial.plant(faults),
            integrator,
            new GradientSpec(controls, List.of(COST), method),
            Trial.COMPILER,
            faults)
        .run(Budget.unlimited().limitedTo(20));
  }

  private static List<Double> flat(Gradients.Outcome outcome) {
    assertThat(outcome.termination().usable()).as(outcome.termination().detail()).isTrue();
    Gradients.Gradient gradient = outcome.gradients().get(0);
    List<Double> all =
        new ArrayList<>(
            List.of(
                gradient.byParameters().get("p"),
                gradient.byParameters().get("q"),
                gradient.byInitialState().get("x"),
                gradient.byInitialState().get("y")));
    all.addAll(gradient.byControls().get("u"));
    all.addAll(gradient.byLengths());
    return all;
  }

  private static List<String> story(Gradients.Outcome outcome) {
    return outcome.events().stream().map(Occurrence::what).toList();
  }

  private static void assertAllAgree(
      Supplier<Trial> model, double[] at, IntegratorSpec integrator, String label) {
    Gradients.Outcome forwardRun = run(model, at, Method.FORWARD, integrator);
    List<Double> forward = flat(forwardRun);
    List<Double> adjoint = flat(run(model, at, Method.ADJOINT, integrator));
    IntegratorSpec reference =
        integrator.method() == IntegratorSpec.Method.RK4
            ? integrator
            : integrator.withMethod(IntegratorSpec.Method.EXPLICIT);
    IntegratorSpec tight =
        reference.withRelativeTolerance(1e-12).withDerivativeTolerance(Double.POSITIVE_INFINITY);
    for (int i = 0; i < forward.size(); i++) {
      double[] values = new double[4];
      for (int s = 0; s < 4; s++) {
        double[] moved = at.clone();
        moved[i] += 3e-4 * (s < 2 ? s - 2 : s - 1);
        Gradients.Outcome outcome = run(model, moved, Method.FORWARD, tight);
        // A difference across a change in the order of events measures nothing.
        Assume.that(story(outcome).equals(story(forwardRun)));
        values[s] = outcome.gradients().get(0).value();
      }
      double difference = (values[0] - 8 * values[1] + 8 * values[2] - values[3]) / 36e-4;
      double tolerance = 1e-6 * Math.max(1, Math.abs(difference));
      assertThat(forward.get(i))
          .as("forward %d of %s %s", i, label, story(forwardRun))
          .isCloseTo(difference, within(tolerance));
      assertThat(adjoint.get(i))
          .as("adjoint %d of %s %s", i, label, story(forwardRun))
          .isCloseTo(difference, within(tolerance));
    }
  }

  private static double[] point(Random random) {
    double[] at = random.doubles(4 + 2 * INTERVALS, -1, 1).toArray();
    for (int i : new int[] {0, 1, 4 + INTERVALS, 5 + INTERVALS, 6 + INTERVALS}) {
      at[i] = 1 + 0.5 * at[i];
    }
    return at;
  }

  private static String pick(Random random, String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private static Trial randomModel(long seed) {
    Random random = new Random(seed);
    String first =
        pick(
            random,
            "if(y > 0.2*q, 0.5, -0.3*x)",
            "max(y, q*x)",
            "-0.4*q*sign(x - 0.3*u)",
            "if(t > 2*q, -x, u)",
            "0.3*abs(y - u)",
            "z");
    String second =
        pick(
            random,
            "-0.5*q*sign(y)",
            "min(x^2, q - y)",
            "if(x > 0 and y < q, 1, -0.2)",
            "-0.7*sign(y + p*x - 0.2*sin(t))",
            "0.5*sign(x)*sqrt(abs(x))",
            "cos(q*t)");
    Trial trial =
        new Trial(
            "p = 1",
            "q = 1",
            "x(0)' = y + 0.3*(" + first + ")",
            "y(0)' = u - p*sin(x) - 0.1*y + " + second);
    if (first.equals("z")) {
      trial.algebraic("z", "z^3 + q*z == x - abs(y)", "");
    }
    switch (random.nextInt(5)) {
      case 0 -> trial.when("x > 0.6*q", "y", "-p*y - 0.5", "x", "x - 0.3 - 0.01*t");
      case 1 ->
          trial
              .mode("a")
              .mode("b", "x", "y - q")
              .change("a", "b", "x + 0.1*t > 0.5*p", "y", "y + u")
              .change("b", "a", "x < -0.6");
      case 2 -> trial.stopWhen("t + 0.3*x > 2*p");
      default -> {}
    }
    return trial;
  }

  @Property(seed = "4", tries = 40, shrinking = ShrinkingMode.OFF)
  void forwardAdjointAndDifferencesAgreeOnRandomHybridModels(@ForAll long seed) {
    assertAllAgree(
        () -> randomModel(seed),
        point(new Random(seed + 1)),
        IntegratorSpec.DEFAULT,
        "seed " + seed);
  }

  @Property(seed = "5", tries = 4, shrinking = ShrinkingMode.OFF)
  void theyAgreeUnderTheImplicitMethod(@ForAll long seed) {
    assertAllAgree(
        () -> randomModel(seed),
        point(new Random(seed + 1)),
        IntegratorSpec.DEFAULT.withMethod(IntegratorSpec.Method.IMPLICIT),
        "seed " + seed);
  }

  @Property(seed = "6", tries = 10)
  void theyAgreeOnTheRk4Map(@ForAll long seed) {
    assertAllAgree(
        () ->
            new Trial("p = 1", "q = 1", "x(0)' = y + cos(q*t)", "y(0)' = u - p*sin(x)")
                .when("t > 0.01", "y", "q*y + t"),
        point(new Random(seed)),
        IntegratorSpec.DEFAULT.withMethod(IntegratorSpec.Method.RK4),
        "rk4");
  }

  @Test
  void theyAgreeWhereTwoSlidesHoldOnlyTogether() {
    long seed = 290 * 7919;
    assertAllAgree(
        () -> randomModel(seed), point(new Random(seed + 1)), IntegratorSpec.DEFAULT, "two slides");
  }

  @Test
  void theyAgreeInDiscreteTime() {
    assertAllAgree(
        () ->
            new Trial(
                "p = 1", "q = 1", "x(0)+ = if(x > 0, 0.5*p*x + y, u - x)", "y(0)+ = q*sin(y + u)"),
        new double[] {1.1, 0.7, 0.3, -0.9, 0.4, -0.3, 0.8, 2, 1, 3},
        IntegratorSpec.DEFAULT,
        "discrete");
  }

  @Test
  void theyAgreeOnAStiffModel() {
    assertAllAgree(
        () ->
            new Trial(
                "p = 1",
                "q = 1",
                "x(0)' = -3e3*(x - q*sin(y))",
                "y(0)' = u - p*x + if(y > 0.5, -0.1, 0.4)"),
        new double[] {1.1, 0.7, 0.3, -0.9, 0.4, 1.3, 0.8, 1, 1, 1},
        IntegratorSpec.DEFAULT,
        "stiff");
  }

  @Test
  void aConstraintIsItsLeftSideLessItsRightAndParametersActThroughInitialValues() {
    for (Method method : List.of(Method.FORWARD, Method.ADJOINT)) {
      Faults faults = new Faults();
      Series grid = new Series(List.of(), List.of(), new double[] {0, 1}, new double[0][]);
      GradientSpec spec =
          new GradientSpec(
              grid,
              List.of(new Functional("", "x <= 1", "", ""), new Functional("", "x >= 1", "", "")),
              method);
      List<Gradients.Gradient> gradients =
          new Gradients(
                  new Trial("p = 3", "x(p^2)' = p").plant(faults),
                  IntegratorSpec.DEFAULT,
                  spec,
                  Trial.COMPILER,
                  faults)
              .run(Budget.unlimited())
              .gradients();
      assertThat(gradients)
          .hasSize(2)
          .allSatisfy(
              gradient -> {
                assertThat(gradient.value()).isCloseTo(11, within(1e-9));
                assertThat(gradient.byParameters().get("p")).isCloseTo(7, within(1e-9));
              });
    }
  }

  private static Gradients integralOf(String text) {
    Faults faults = new Faults();
    Series grid = new Series(List.of(), List.of(), new double[] {0, 4}, new double[0][]);
    return new Gradients(
        new Trial("p = 2", "x(0)' = p", "hot := x > 1").plant(faults),
        IntegratorSpec.DEFAULT,
        new GradientSpec(grid, List.of(new Functional("", "", text, "")), Method.AUTOMATIC),
        Trial.COMPILER,
        faults);
  }

  @Test
  void aConditionIsNeverTakenForAConstraint() {
    for (String text :
        List.of("hot", "1*(x > 1)", "not x <= 1", "0 < x < 1", "x != 1", "hot or x < 0")) {
      assertThatThrownBy(() -> integralOf(text))
          .hasMessageContainingAll("of[0].integral", "if(condition, 1, 0)");
    }

    // The time spent above 1 is 4 - 1/p.
    Gradients.Gradient time =
        integralOf("if(hot, 1, 0)").run(Budget.unlimited()).gradients().get(0);

    assertThat(time.value()).isCloseTo(3.5, within(1e-9));
    assertThat(time.byParameters().get("p")).isCloseTo(0.25, within(1e-9));
  }
}
