package dev.saltus.engine.ocp.discrete;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.ocp.discrete.SearchSettings.Method;
import dev.saltus.engine.ocp.multistart.SearchResult;
import dev.saltus.engine.ocp.problem.ControlSpec.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/** On seeded small problems, every tree ends at the optimum that trying all plans gives. */
class AgainstBruteForceTest {
  private static Task random(int intervals, long seed) {
    Random random = new Random(seed);
    Task task = new Task(intervals, intervals / 2.0);
    for (String name : List.of("a", "b", "c", "d")) {
      task.parameter(name, 2 * random.nextDouble() - 1);
    }
    return task;
  }

  private static Task oscillator(int intervals, long seed, String force) {
    return random(intervals, seed)
        .state("x", "a", "v")
        .state("v", "b", force + " + (c - 1)*x + 0.3*d*v");
  }

  private static void assertEqualsBruteForce(
      Task task, SearchSettings settings, Predicate<double[][]> lawful, boolean provable) {
    double best = task.bestByBruteForce(lawful);
    List<SearchBounds> reports = new ArrayList<>();
    SearchResult answer = task.solve(settings, (bounds, plan) -> reports.add(bounds));

    assertThat(answer.solution().termination().usable()).isEqualTo(Double.isFinite(best));
    assertThat(answer.isProvenOptimal() || answer.isProvenInfeasible()).isEqualTo(provable);
    if (Double.isFinite(best)) {
      double tolerance = 2e-6 * Math.max(1, Math.abs(best));
      assertThat(answer.solution().assessment().objective()).isCloseTo(best, within(tolerance));
      assertThat(answer.solution().plan().inputs).matches(lawful);
      assertThat(reports)
          .allMatch(report -> report.incumbent() >= best - tolerance)
          .allMatch(report -> !report.boundIsProven() || report.bound() <= best + tolerance);
    }
  }

  @Property(tries = 3, seed = "1", shrinking = ShrinkingMode.OFF)
  void unevenValuesThatEnterNonlinearly(@ForAll long seed) {
    Task task =
        oscillator(5, seed, "sin(2*u) + if(u > 1, -x, 0.2*u^2)")
            .discrete("u", 2.5, -1, -0.7)
            .minimize("-x*v", "cos(3*x) + 0.1*u", "")
            .require(Kind.PATH, "x <= 1.05");
    assertEqualsBruteForce(task, SearchSettings.DEFAULTS, plan -> true, true);
  }

  @Property(tries = 3, seed = "2", shrinking = ShrinkingMode.OFF)
  void softConstraintsAndKinks(@ForAll long seed) {
    Task task =
        oscillator(6, seed, "u - 0.5*x^3")
            .discrete("u", -1, 1)
            .minimize("abs(v)", "0.1*x^2", "max(x, max(-2*x, v))")
            .prefer("v <= 0.3", 2);
    assertEqualsBruteForce(task, SearchSettings.DEFAULTS, plan -> true, true);
  }

  @Property(tries = 3, seed = "3", shrinking = ShrinkingMode.OFF)
  void eventsThatResetTheState(@ForAll long seed) {
    Task task = oscillator(6, seed, "u - 1").discrete("u", 0, 2).minimize("", "(x - d)^2", "");
    task.model.add(new ModelSpec.Event("", "x < -1.1", "", "", Map.of("v", "-0.9*v"), false));
    assertEqualsBruteForce(task, SearchSettings.DEFAULTS, plan -> true, true);
  }

  /** A loop's effort is too small to enumerate these, so the tree of relaxations decides. */
  @Property(tries = 2, seed = "4", shrinking = ShrinkingMode.OFF)
  void convexRelaxationsProveTheOptimum(@ForAll long seed) {
    Task task =
        oscillator(7, seed, "u")
            .discrete("u", -1, 0.1, 1.7)
            .minimize("3*x^2", "x^2 + 0.1*u^2", "0.2*abs(v)")
            .require(Kind.TERMINAL, "v >= 0");
    SearchSettings settings = SearchSettings.DEFAULTS.withMethod(Method.BRANCH_AND_BOUND);
    assertEqualsBruteForce(task, settings.forLoop(), plan -> true, true);
  }

  @Property(tries = 3, seed = "5", shrinking = ShrinkingMode.OFF)
  void continuousInputsBesideDwellTimesAndALimitOnSwitches(@ForAll long seed) {
    Task task =
        oscillator(7, seed, "u + w")
            .discrete("u", -1, 0.2, 1)
            .input("w", -0.2, 0.2)
            .switching("u", 0.9, 2)
            .minimize("", "x^2 + v^2 + w^2", "")
            .require(Kind.TERMINAL, "x == 0");
    assertEqualsBruteForce(
        task, SearchSettings.DEFAULTS, plan -> Task.switchesWithin(plan[0], 2, 2), true);
  }

  @Property(tries = 3, seed = "6", shrinking = ShrinkingMode.OFF)
  void logicAndBlocks(@ForAll long seed) {
    Task task =
        oscillator(4, seed, "p - 1.5*q + w")
            .discrete("p", 0, 1)
            .discrete("q", 0, 1)
            .input("w", -0.1, 0.1)
            .logic("p or q")
            .blocks("q", 1, 2, 1)
            .minimize("x^2", "v^2 + w^2", "0.05*p");
    assertEqualsBruteForce(
        task,
        SearchSettings.DEFAULTS,
        plan ->
            plan[1][1] == plan[1][2]
                && IntStream.range(0, 4).allMatch(k -> plan[0][k] + plan[1][k] > 0),
        true);
  }

  @Property(tries = 3, seed = "7", shrinking = ShrinkingMode.OFF)
  void switchedLinearSystemsAreProvedPlanByPlan(@ForAll long seed) {
    Task task =
        oscillator(4, seed, "if(u == 1, -3*x, v) + u*w")
            .discrete("u", 1, 2)
            .input("w", -0.5, 0.5)
            .minimize("x^2", "v^2 + u*w^2", "");
    assertEqualsBruteForce(task, SearchSettings.DEFAULTS, plan -> true, true);
  }

  @Property(tries = 3, seed = "8", shrinking = ShrinkingMode.OFF)
  void nonlinearPlantsWithContinuousInputsAreNotProved(@ForAll long seed) {
    Task task =
        oscillator(4, seed, "u^2 - 1 + w - sin(x)")
            .discrete("u", -1.5, 0.5)
            .input("w", -0.5, 0.5)
            .minimize("x^2", "v^2 + w^2", "");
    assertEqualsBruteForce(task, SearchSettings.DEFAULTS, plan -> true, false);
    assertEqualsBruteForce(task, SearchSettings.DEFAULTS.forLoop(), plan -> true, false);
  }
}
