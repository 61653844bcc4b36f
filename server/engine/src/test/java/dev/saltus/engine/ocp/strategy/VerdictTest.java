package dev.saltus.engine.ocp.strategy;

import static dev.saltus.engine.ocp.strategy.Problems.FREE;
import static dev.saltus.engine.ocp.strategy.Problems.NO;
import static dev.saltus.engine.ocp.strategy.Problems.integrator;
import static dev.saltus.engine.ocp.strategy.Problems.mass;
import static dev.saltus.engine.ocp.strategy.Problems.over;
import static dev.saltus.engine.ocp.strategy.Problems.planner;
import static dev.saltus.engine.ocp.strategy.Problems.problem;
import static dev.saltus.engine.ocp.strategy.Problems.solve;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.nlp.SqpIteration;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.ControlSpec;
import dev.saltus.engine.ocp.problem.ControlSpec.Kind;
import dev.saltus.engine.ocp.problem.GridSpec;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ocp.verify.Evidence.Grounds;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Termination.Reason;
import dev.saltus.engine.run.Trace;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a result claims, on which grounds, and what its trace says of how it came about. */
class VerdictTest {
  private static ControlSpec.Builder kilometreInLeastTime() {
    GridSpec grid = new GridSpec(50, NO, new GridSpec.FreeLength(10, 500, NO), null, List.of());
    return ControlSpec.on(grid)
        .minimize("t", "", "")
        .require(Kind.PATH, "v >= 0")
        .require(Kind.TERMINAL, "x == 1000")
        .require(Kind.TERMINAL, "v == 0");
  }

  /** Heat comes at half the rate above a power of 1, where the optimum rests. */
  private static ControlProblem heater() {
    return problem(
        ModelSpec.builder().input("u", 0, 2).state("x", "0", "min(u, 0.5 + 0.5*u)"),
        over(10, 1).minimize("-4*x", "(1 + t)*u^2", ""));
  }

  private static Solution heard(
      ControlProblem problem, Budget budget, Consumer<Progress.Source> ear) {
    Progress progress =
        new Progress() {
          @Override
          public void iterated(SqpIteration iteration, Source source, Supplier<Plan> iterate) {
            ear.accept(source);
          }
        };
    return new Planner(problem, new RuntimeParameters(problem), Settings.DEFAULTS, budget, progress)
        .solve();
  }

  @Test
  void aBoundThatIsMetAtBothEndsDoesNotHideTheObjective() {
    Solution solution = solve(mass(1, 0), kilometreInLeastTime().require(Kind.PATH, "v <= 20"));

    // The root of: the sum over the nodes of h*min(20, h*k, h*(50 - k)) is 1000.
    assertThat(solution.assessment().objective()).isCloseTo(70.01984, within(1e-5));
    assertThat(solution.evidence().grounds()).isEqualTo(Grounds.STATIONARY);
    assertThat(solution.evidence().descent()).isBetween(0.0, 1e-4);
    assertThat(solution.multipliers().byConstraint).doesNotContainKey("v >= 0");
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-2, 1e-4, 1e-6})
  void aTripFarLongerThanTheFirstGuessIsNotInfeasible(double push) {
    GridSpec grid = new GridSpec(20, NO, new GridSpec.FreeLength(0.1, FREE, NO), null, List.of());
    ControlSpec.Builder task =
        ControlSpec.on(grid)
            .minimize("t", "", "")
            .require(Kind.TERMINAL, "x == 1000")
            .require(Kind.TERMINAL, "v == 0");
    double least = 2 * Math.sqrt(1000 / push);

    assertThat(solve(mass(push, 0), task).assessment().objective())
        .isCloseTo(least, within(1e-6 * least));
  }

  @ParameterizedTest
  @CsvSource({"1e-2, 1e6, 1e5", "1e-4, 4e8, 1e8", "1e-7, 25, 2e5"})
  void aLongGridDoesNotCollapseToItsLowerBound(double push, double distance, double most) {
    GridSpec grid = new GridSpec(10, NO, new GridSpec.FreeLength(1, most, NO), null, List.of());
    ControlSpec.Builder task =
        ControlSpec.on(grid)
            .minimize("t", "", "")
            .require(Kind.TERMINAL, "x == " + distance)
            .require(Kind.TERMINAL, "v == 0");
    double least = 2 * Math.sqrt(distance / push);

    assertThat(solve(mass(push, 0), task).assessment().objective())
        .isCloseTo(least, within(1e-6 * least));
  }

  @Test
  void aPenaltyThatIsRaisedAndLoweredDoesNotCycle() {
    GridSpec grid = new GridSpec(10, NO, new GridSpec.FreeLength(1, 1e5, NO), null, List.of());
    ModelSpec.Builder battery = ModelSpec.builder().input("P", 0, 1e5).state("E", "0", "P");
    ControlSpec.Builder task =
        ControlSpec.on(grid).minimize("t", "", "").require(Kind.TERMINAL, "E >= 3.6e8");

    assertThat(solve(battery, task).assessment().objective()).isCloseTo(3600, within(1e-4));
  }

  @Test
  void aTargetFarBeyondTheFirstScalesIsReachedBySingleShooting() {
    ModelSpec.Builder model =
        integrator(FREE)
            .add(new ModelSpec.Event("gift", "t >= 0.5", "", "", Map.of("x", "x + 1"), false));
    Solution solution =
        solve(model, over(10, 1).minimize("", "u^2", "").require(Kind.TERMINAL, "x >= 3e7"));

    assertThat(solution.termination().reason()).isEqualTo(Reason.CONVERGED);
    assertThat(Math.sqrt(solution.assessment().objective())).isCloseTo(3e7 - 1, within(0.1));
  }

  @Test
  void aViolationThatAnOffsetHidesGetsAWarning() {
    ModelSpec.Builder model = ModelSpec.builder().input("u", 0, 0.1).state("x", "1e9", "u");
    Solution solution =
        solve(model, over(4, 1).minimize("", "u^2", "").require(Kind.TERMINAL, "x >= 1e9 + 0.5"));

    assertThat(solution.warnings()).singleElement().asString().contains("x >= 1e9 + 0.5", "offset");
  }

  @Test
  void aConditionOnAnEmptyTankGetsAWarningButAThresholdDoesNot() {
    ControlSpec.Builder task = over(2, 10).minimize("n", "u^2", "");
    ModelSpec.Builder atZero = integrator(1).state("h", "1", "-sqrt(h)").state("n", "0", "h > 0");
    Solution clear =
        solve(integrator(1).state("h", "1", "-sqrt(h)").state("n", "0", "h > 1e-6"), task);

    assertThat(solve(atZero, task).assessment().run().warnings())
        .anyMatch(w -> w.contains("rests on h == 0"));
    assertThat(clear.assessment().run().warnings()).noneMatch(w -> w.contains("rests on"));
    assertThat(clear.assessment().objective()).isCloseTo(2 - 2e-3, within(1e-6));
  }

  @Test
  void aLimitThatJumpsIsHeldAtItsJumps() {
    Solution solution =
        solve(
            mass(1, 0),
            kilometreInLeastTime().require(Kind.PATH, "v <= if(x > 400 and x < 600, 10, 20)"));

    // With free controls it takes 85, and held ones can only add to that.
    assertThat(solution.termination().reason()).isEqualTo(Reason.CONVERGED);
    assertThat(solution.assessment().objective()).isBetween(85.0, 85.35);
  }

  @Test
  void anInputInTinyUnitsIsNotOverlookedBesideALooseBound() {
    ModelSpec.Builder model =
        ModelSpec.builder()
            .input("a", -1e6, 1e6)
            .input("b")
            .state("x", "0", "a")
            .state("y", "0", "b/1e6");
    Solution solution =
        solve(model, over(7, 1).minimize("(x - 1)^2 + abs(y - 1)", "a^2 + (b/1e6)^2", ""));

    assertThat(solution.assessment().objective()).isCloseTo(0.5 + 0.75, within(1e-7));
  }

  @Test
  void weakerGroundsAreInTheEvidenceAndInTheSentence() {
    Solution solution = solve(heater());

    assertThat(solution.assessment().objective()).isCloseTo(-2.5, within(1e-6));
    assertThat(solution.evidence().grounds()).isEqualTo(Grounds.ON_A_SWITCH);
    assertThat(solution.termination().detail()).contains("weaker", "rests on a switch");
  }

  @Test
  void timeThatRunsOutAfterALocalVerdictIsNoInfeasibility() {
    ControlProblem outOfReach =
        problem(integrator(1), over(4, 1).minimize("", "u^2", "").require(Kind.TERMINAL, "x == 2"));
    Budget budget = Budget.unlimited();
    Solution cutShort =
        heard(
            outOfReach,
            budget,
            source -> {
              if (source.attempt() > 0) {
                budget.expire();
              }
            });

    assertThat(budget.trace().entries().get(0).ending()).isEqualTo(Reason.INFEASIBLE);
    assertThat(cutShort.termination().reason()).isEqualTo(Reason.TIME_LIMIT);
    assertThat(solve(outOfReach).termination().reason()).isEqualTo(Reason.INFEASIBLE);
  }

  @Test
  void aPlainIntegratorGetsNoWarningOfFeedback() {
    ModelSpec.Builder model = integrator(FREE).state("rest", "0", "1e3*(u - 1)");

    assertThat(solve(model, over(50, 1).minimize("", "(u - 1)^2 + 1", "")).warnings()).isEmpty();
  }

  @Test
  void theTraceAccountsForEveryIterationUnderTheStrategyThatWasStreamed() {
    Budget budget = Budget.unlimited();
    List<Progress.Source> streamed = new ArrayList<>();
    Solution solution = heard(heater(), budget, streamed::add);
    List<Trace.Entry> attempts = budget.trace().entries();

    assertThat(attempts)
        .extracting(Trace.Entry::strategy)
        .startsWith("local solve", "mode homotopy");
    assertThat(attempts.stream().mapToInt(Trace.Entry::iterations).sum())
        .isEqualTo(solution.iterations());
    assertThat(streamed)
        .allSatisfy(s -> assertThat(s.strategy()).isEqualTo(attempts.get(s.attempt()).strategy()));
  }

  @Test
  void aStrategyCanBeTurnedOff() {
    Trace trace = new Trace(Set.of("mode homotopy"));
    planner(heater(), Settings.DEFAULTS, Budget.unlimited().tracedBy(trace)).solve();

    assertThat(trace.strategies()).contains("local solve").doesNotContain("mode homotopy");
  }
}
