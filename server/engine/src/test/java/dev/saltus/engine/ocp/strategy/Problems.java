package dev.saltus.engine.ocp.strategy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.model.ScenarioSpec;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.ControlSpec;
import dev.saltus.engine.ocp.problem.ControlSpec.ConstraintSpec;
import dev.saltus.engine.ocp.problem.ControlSpec.InputOptions;
import dev.saltus.engine.ocp.problem.ControlSpec.Kind;
import dev.saltus.engine.ocp.problem.GridSpec;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Termination.Reason;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalInt;

/** Short ways to write the problems of these tests. */
final class Problems {
  static final double FREE = Double.POSITIVE_INFINITY;
  static final OptionalDouble NO = OptionalDouble.empty();
  static final IntegratorSpec RK4 = IntegratorSpec.DEFAULT.withMethod(IntegratorSpec.Method.RK4);

  private static final FunctionCompiler COMPILER = FunctionCompiler.standalone();

  private Problems() {}

  static ModelSpec.Builder integrator(double limit) {
    return ModelSpec.builder().input("u", -limit, limit).state("x", "0", "u");
  }

  static ModelSpec.Builder mass(double limit, double speed) {
    return ModelSpec.builder()
        .input("u", -limit, limit)
        .state("x", "0", "v")
        .state("v", "" + speed, "u");
  }

  static ControlSpec.Builder over(int intervals, double endTime) {
    return ControlSpec.on(GridSpec.equal(intervals, endTime));
  }

  static GridSpec freeEnd(int intervals) {
    return new GridSpec(intervals, NO, new GridSpec.FreeLength(0.1, 10, NO), null, List.of());
  }

  static GridSpec freeLengths(int intervals) {
    return new GridSpec(
        intervals, NO, null, new GridSpec.FreeLength(0.01, 10, given(0.4)), List.of());
  }

  static OptionalDouble given(double value) {
    return OptionalDouble.of(value);
  }

  static ConstraintSpec soft(Kind kind, String text, double weight, double quadratic) {
    return new ConstraintSpec(
        kind, text, "", given(weight), given(quadratic), NO, OptionalInt.empty());
  }

  static ConstraintSpec at(double time, String text) {
    return new ConstraintSpec(Kind.POINT, text, "", NO, NO, given(time), OptionalInt.empty());
  }

  static InputOptions linear() {
    return new InputOptions(true, NO, NO, NO, NO, NO, NO, NO, List.of());
  }

  static InputOptions movesFromZero(
      OptionalDouble limit, OptionalDouble weight, OptionalDouble absolute) {
    return new InputOptions(false, NO, NO, given(0), limit, NO, weight, absolute, List.of());
  }

  static InputOptions blocks(Integer... lengths) {
    return new InputOptions(false, NO, NO, NO, NO, NO, NO, NO, List.of(lengths));
  }

  static ControlProblem problem(ModelSpec.Builder model, ControlSpec.Builder task) {
    return problem(model, task, IntegratorSpec.DEFAULT);
  }

  static ControlProblem problem(
      ModelSpec.Builder model, ControlSpec.Builder task, IntegratorSpec integrator) {
    return problem(model, ScenarioSpec.builder("optimize"), task, integrator);
  }

  static ControlProblem problem(
      ModelSpec.Builder model, ScenarioSpec.Builder scenario, ControlSpec.Builder task) {
    return problem(model, scenario, task, IntegratorSpec.DEFAULT);
  }

  static ControlProblem problem(
      ModelSpec.Builder model,
      ScenarioSpec.Builder scenario,
      ControlSpec.Builder task,
      IntegratorSpec integrator) {
    Faults faults = new Faults();
    ControlProblem problem =
        new ControlProblem(
            model.build(), scenario.build(), task.build(), integrator, COMPILER, faults);
    faults.throwIfAny();
    return problem;
  }

  static Planner planner(ControlProblem problem, Settings settings, Budget budget) {
    return new Planner(problem, new RuntimeParameters(problem), settings, budget, Progress.NONE);
  }

  static Solution solve(ControlProblem problem) {
    return planner(problem, Settings.DEFAULTS, Budget.unlimited()).solve();
  }

  static Solution solve(ModelSpec.Builder model, ControlSpec.Builder task) {
    return solve(problem(model, task));
  }

  static void assertOptimum(Solution solution, double objective) {
    assertThat(solution.termination().reason())
        .as(solution.termination().detail())
        .isEqualTo(Reason.CONVERGED);
    assertThat(solution.assessment().objective()).isCloseTo(objective, within(2e-6));
  }
}
