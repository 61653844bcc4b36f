package dev.saltus.engine.ocp.strategy;

import static dev.saltus.engine.ocp.strategy.Problems.FREE;
import static dev.saltus.engine.ocp.strategy.Problems.at;
import static dev.saltus.engine.ocp.strategy.Problems.blocks;
import static dev.saltus.engine.ocp.strategy.Problems.integrator;
import static dev.saltus.engine.ocp.strategy.Problems.linear;
import static dev.saltus.engine.ocp.strategy.Problems.mass;
import static dev.saltus.engine.ocp.strategy.Problems.over;
import static dev.saltus.engine.ocp.strategy.Problems.planner;
import static dev.saltus.engine.ocp.strategy.Problems.problem;
import static dev.saltus.engine.ocp.strategy.Problems.soft;
import static dev.saltus.engine.ocp.strategy.Problems.solve;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.nlp.SqpOptions;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.ControlSpec;
import dev.saltus.engine.ocp.problem.ControlSpec.Kind;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.InvalidProblemException;
import dev.saltus.engine.run.Termination.Reason;
import java.util.List;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;

class FailureTest {
  private static Settings with(Settings.Method method, OptionalInt iterations) {
    return new Settings(
        method, 1e-6, iterations, SqpOptions.Hessian.AUTOMATIC, false, List.of(), null);
  }

  @Test
  void anInfeasibleProblemNamesWhatBreaksWhenAndByHowMuch() {
    // Full braking stops the mass at x = 2, at t = 2.
    Solution solution =
        solve(mass(1, 2), over(8, 4).minimize("", "u^2", "").require(Kind.PATH, "x <= 1"));

    assertThat(solution.termination().reason()).isEqualTo(Reason.INFEASIBLE);
    assertThat(solution.termination().usable()).isFalse();
    assertThat(solution.termination().detail()).contains("'x <= 1' is broken by 1 at t = 2");
    assertThat(solution.plan().inputs[0][0]).isCloseTo(-1, within(1e-6));
  }

  @Test
  void aStartThatBreaksAConstraintIsBlamedAndTheRestIsStillPlanned() {
    Solution solution =
        solve(integrator(FREE), over(2, 2).minimize("", "u^2", "").require(Kind.PATH, "x >= 1"));

    assertThat(solution.termination().reason()).isEqualTo(Reason.INFEASIBLE);
    assertThat(solution.termination().detail()).contains("from the start", "by 1 at t = 0");
    assertThat(solution.plan().inputs[0]).containsExactly(new double[] {1, 0}, within(1e-5));
  }

  @Test
  void aGuessThatLeavesTheModelsDomainIsOnlyAGuess() {
    // A mean input above 0.25 ends the model before t = 4.
    ModelSpec.Builder narrowing =
        ModelSpec.builder().input("u", 0, 1.8).state("x", "0", "u / (2*sqrt(1 - x)) * 4/3");
    Solution solution =
        solve(narrowing, over(16, 4).minimize("", "u^2", "").require(Kind.TERMINAL, "x == 0.19"));

    // (1 - x)^1.5 falls at the rate u.
    double even = (1 - 0.729) / 4;
    assertThat(solution.termination().reason()).isEqualTo(Reason.CONVERGED);
    assertThat(solution.assessment().objective()).isCloseTo(4 * even * even, within(1e-8));
  }

  @Test
  void anUnboundedProblemNamesTheInputThatRunsAway() {
    Solution solution = solve(integrator(FREE), over(3, 1).minimize("x", "", ""));

    assertThat(solution.termination().reason()).isEqualTo(Reason.UNBOUNDED);
    assertThat(solution.termination().detail()).contains("with u at -");
  }

  @Test
  void aLimitSaysWhetherTheBestPlanIsFeasible() {
    ControlSpec.Builder task = over(4, 1).minimize("exp(x) - 9*x", "u^4", "");
    Settings once = with(Settings.Method.AUTOMATIC, OptionalInt.of(1));
    Solution feasible = planner(problem(integrator(FREE), task), once, Budget.unlimited()).solve();
    Budget spent = Budget.unlimited();
    spent.expire();
    Solution infeasible =
        planner(
                problem(integrator(FREE), task.require(Kind.TERMINAL, "x == 1")),
                Settings.DEFAULTS,
                spent)
            .solve();

    assertThat(feasible.termination().reason()).isEqualTo(Reason.ITERATION_LIMIT);
    assertThat(feasible.iterations()).isEqualTo(1);
    assertThat(feasible.termination().usable()).isTrue();
    assertThat(infeasible.termination().reason()).isEqualTo(Reason.TIME_LIMIT);
    assertThat(infeasible.termination().usable()).isFalse();
    assertThat(infeasible.termination().detail()).contains("not feasible", "x == 1");
  }

  @Test
  void aModelThatIsNowhereDefinedSaysWhy() {
    Solution solution =
        solve(
            ModelSpec.builder().input("u", 0, 1).state("x", "-1", "log(x) + u"),
            over(2, 1).minimize("x", "", ""));

    assertThat(solution.termination().reason()).isEqualTo(Reason.DOMAIN_ERROR);
    assertThat(solution.termination().detail()).contains("log(x)");
  }

  @Test
  void aGuessThatBlowsUpDoesNotLoosenTheTolerance() {
    ControlProblem problem =
        problem(
            ModelSpec.builder().input("u").state("x", "1", "10*x + u"),
            over(200, 10).minimize("", "x^2 + u^2", ""));

    for (Settings.Method method : Settings.Method.values()) {
      Solution solution =
          planner(problem, with(method, OptionalInt.empty()), Budget.unlimited()).solve();

      assertThat(solution.assessment().objective()).isCloseTo(20.4689684, within(1e-5));
      assertThat(solution.warnings()).singleElement().asString().contains("without feedback");
    }
  }

  @Test
  void allFaultsComeAtOnceWithTheirFields() {
    ControlSpec.Builder task =
        over(4, 1)
            .minimize("y", "", "")
            .add(at(2, "x == 1"))
            .add(soft(Kind.PATH, "x <= 1", -1, 0))
            .require(Kind.INTEGRAL, "x <= u")
            .input("u", blocks(3, 2))
            .input("uu", linear())
            .unknown("k", 1, 0)
            .avoid("off");

    assertThatThrownBy(() -> problem(integrator(1), task))
        .isInstanceOf(InvalidProblemException.class)
        .hasMessageContainingAll(
            "optimize.minimize.terminal.expression",
            "optimize.point_constraints[0].at",
            "optimize.path_constraints[0].weight",
            "optimize.integral_constraints[0].expression",
            "optimize.controls.u.blocks",
            "optimize.controls.uu: unknown input 'uu'; did you mean 'u'?",
            "optimize.unknowns[0].min",
            "optimize.unknowns[0].name",
            "optimize.avoid_modes[0]");
  }
}
