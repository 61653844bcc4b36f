package dev.saltus.engine.ocp.strategy;

import static dev.saltus.engine.ocp.strategy.Problems.FREE;
import static dev.saltus.engine.ocp.strategy.Problems.NO;
import static dev.saltus.engine.ocp.strategy.Problems.RK4;
import static dev.saltus.engine.ocp.strategy.Problems.assertOptimum;
import static dev.saltus.engine.ocp.strategy.Problems.at;
import static dev.saltus.engine.ocp.strategy.Problems.blocks;
import static dev.saltus.engine.ocp.strategy.Problems.freeLengths;
import static dev.saltus.engine.ocp.strategy.Problems.given;
import static dev.saltus.engine.ocp.strategy.Problems.integrator;
import static dev.saltus.engine.ocp.strategy.Problems.linear;
import static dev.saltus.engine.ocp.strategy.Problems.mass;
import static dev.saltus.engine.ocp.strategy.Problems.movesFromZero;
import static dev.saltus.engine.ocp.strategy.Problems.over;
import static dev.saltus.engine.ocp.strategy.Problems.planner;
import static dev.saltus.engine.ocp.strategy.Problems.problem;
import static dev.saltus.engine.ocp.strategy.Problems.soft;
import static dev.saltus.engine.ocp.strategy.Problems.solve;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.nlp.SqpOptions;
import dev.saltus.engine.nlp.SqpStatus;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.ControlSpec;
import dev.saltus.engine.ocp.problem.ControlSpec.Kind;
import dev.saltus.engine.ocp.problem.GridSpec;
import dev.saltus.engine.ocp.problem.Guesses;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ocp.transcription.Shooting;
import dev.saltus.engine.ocp.verify.ConstraintMultipliers;
import dev.saltus.engine.run.Budget;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Test;

/** What a task can ask for, each against a closed form. */
class FeaturesTest {
  private static void assertInputs(Solution solution, double... values) {
    assertThat(solution.plan().inputs[0]).containsExactly(values, within(1e-5));
  }

  private static ControlSpec.Builder overFreeLengths(double least) {
    GridSpec.FreeLength length = new GridSpec.FreeLength(least, 20, OptionalDouble.empty());
    return ControlSpec.on(new GridSpec(3, OptionalDouble.empty(), null, length, List.of()))
        .minimize("t", "", "");
  }

  @Test
  void anIdleIntervalMovesIntoTheLongest() {
    ControlProblem problem = problem(mass(9, 0), overFreeLengths(0.25));
    double[][] inputs = {{1, 2, 3}};
    Plan wasteful = new Plan(new double[] {0, 0.25, 1.25, 7.25}, inputs, new double[0], null);
    Plan busy = new Plan(new double[] {0, 0.5, 1.25, 7.25}, inputs, new double[0], null);

    Plan moved =
        IdleIntervals.moved(problem, new RuntimeParameters(problem), wasteful).orElseThrow();

    assertThat(moved.nodes).containsExactly(0, 1, 4, 7);
    assertThat(moved.inputs[0]).containsExactly(2, 3, 3);
    assertThat(IdleIntervals.moved(problem, new RuntimeParameters(problem), busy)).isEmpty();
  }

  /** With two intervals the speed is a triangle, and the trip takes 10 whatever their lengths. */
  @Test
  void anOptimumWithAnIdleIntervalIsNotTheEnd() {
    ControlProblem problem =
        problem(
            mass(2, 0),
            overFreeLengths(0)
                .require(Kind.PATH, "v <= 2")
                .require(Kind.TERMINAL, "x == 10")
                .require(Kind.TERMINAL, "v == 0"));
    Plan triangle =
        new Plan(
            new double[] {0, 1, 10, 10}, new double[][] {{2, -2.0 / 9, -2}}, new double[0], null);

    Solution solution =
        planner(problem, Settings.DEFAULTS, Budget.unlimited()).solveFromRandomStart(triangle);

    assertThat(solution.assessment().objective()).isCloseTo(6, within(1e-6));
  }

  @Test
  void theTrajectoryShowsAParabolaThatOneStepSpans() {
    Solution thrown = solve(mass(100, 10), over(1, 2).minimize("x^2", "", ""));

    assertThat(
            Arrays.stream(thrown.assessment().run().trajectory().values("x")).max().orElseThrow())
        .isCloseTo(5, within(1e-3));
  }

  @Test
  void aPathConstraintHoldsBetweenTheNodesButUnderRk4OnlyAtThem() {
    // The peak of t + u t^2 / 2 is -1 / (2 u), and its value at t = 1 is 1 + u / 2.
    ControlSpec.Builder task = over(1, 1).minimize("", "u^2", "").require(Kind.PATH, "x <= 0.1");

    assertOptimum(solve(mass(FREE, 1), task), 25);
    assertOptimum(solve(problem(mass(FREE, 1), task, RK4)), 1.8 * 1.8);
  }

  @Test
  void aNarrowMovingConstraintIsNotSteppedOver() {
    Solution solution =
        solve(
            integrator(FREE),
            over(1, 1)
                .minimize("-x", "", "")
                .require(Kind.PATH, "x / (t + 1e-12) <= 2 - exp(-((t - 0.4321)/0.001)^2)"));

    assertOptimum(solution, -1);
  }

  @Test
  void aPeakThatAResetMakesIsHeld() {
    // The clock reaches 1 at t = 1 / u, and the jump there takes y to 3 + 1 / u.
    ModelSpec.Builder model =
        ModelSpec.builder()
            .input("u", 0.6, 5)
            .state("clock", "0", "u")
            .state("y", "0", "if(clock < 1, 1, -1)")
            .add(new ModelSpec.Event("", "clock >= 1", "", "", Map.of("y", "y + 3"), false));

    assertOptimum(
        solve(model, over(1, 2).minimize("u", "", "").require(Kind.PATH, "y <= 3.8")), 1.25);
  }

  @Test
  void aSoftConstraintGivesWayAtItsPrice() {
    ControlSpec.Builder task = over(1, 1).minimize("(x - 3)^2", "", "");
    Solution solution = solve(integrator(FREE), task.add(soft(Kind.PATH, "x <= 1", 1, 0.5)));

    assertOptimum(solution, 2.5);
    assertInputs(solution, 2);
    assertThat(solution.termination().detail()).contains("'x <= 1' is broken by 1 ");
    assertOptimum(solve(problem(integrator(FREE), task, RK4)), 2.5);
  }

  @Test
  void movesHaveLimitsAndCosts() {
    ControlSpec.Builder reach = over(3, 3).minimize("-x", "", "");
    assertInputs(
        solve(integrator(1), reach.input("u", movesFromZero(given(0.4), NO, NO))), 0.4, 0.8, 1);
    // A move is felt by as many intervals as follow it.
    assertInputs(
        solve(integrator(FREE), reach.input("u", movesFromZero(NO, given(0.5), NO))), 3, 5, 6);
    assertOptimum(solve(integrator(1), reach.input("u", movesFromZero(NO, NO, given(2)))), -1);
    assertInputs(solve(integrator(1), reach.input("u", movesFromZero(NO, NO, given(4)))), 0, 0, 0);
  }

  @Test
  void aBlockHoldsItsValue() {
    ControlSpec.Builder task = over(5, 5).minimize("", "", "(u - t)^2").input("u", blocks(2, 1));

    assertInputs(solve(integrator(FREE), task), 0.5, 0.5, 3, 3, 3);
  }

  @Test
  void linearControlsReachTheContinuousOptimum() {
    ControlSpec.Builder task =
        over(2, 1)
            .minimize("", "u^2", "")
            .require(Kind.TERMINAL, "x == 1 and v == 0")
            .input("u", linear());
    Solution solution = solve(mass(FREE, 0), task);

    assertOptimum(solution, 12);
    assertInputs(solution, 6, 0, -6);
  }

  @Test
  void aConstraintHoldsAtAnInstantInsideAnInterval() {
    Solution solution =
        solve(integrator(FREE), over(2, 2).minimize("", "u^2", "").add(at(1.5, "x == 1")));

    assertInputs(solution, 0.8, 0.4);
  }

  @Test
  void anIntegralIsLimitedOnEitherSide() {
    ControlSpec.Builder energy =
        over(4, 4).minimize("-x", "", "").require(Kind.INTEGRAL, "1 >= u^2");
    ControlSpec.Builder fuel =
        over(4, 4).minimize("-x", "", "").require(Kind.INTEGRAL, "abs(u) <= 1.5");

    assertOptimum(solve(integrator(FREE), energy), -2);
    assertInputs(solve(mass(1, 0), fuel), 1, 0.5, 0, 0);
  }

  @Test
  void theOptimumRestsExactlyOnTheKinkOfACost() {
    Solution absolute =
        solve(integrator(1), over(3, 3).minimize("2*abs(x - 1.5)", "", "abs(x - 1.5)"));
    Solution greatest =
        solve(integrator(FREE), over(1, 1).minimize("max(x, 3 - 2*x, x^2 - 9)", "", ""));

    assertInputs(absolute, 1, 0.5, 0);
    assertOptimum(greatest, 1);
  }

  @Test
  void anAvoidedModeLimitsTheSpeed() {
    ModelSpec.Builder model =
        mass(1, 0)
            .add(new ModelSpec.Mode("running", Map.of(), Map.of()))
            .add(new ModelSpec.Mode("boosted", Map.of("v", "9*u"), Map.of()))
            .add(new ModelSpec.Event("", "v >= 1", "running", "boosted", Map.of(), false));
    Solution solution =
        solve(
            model,
            ControlSpec.on(freeLengths(3))
                .minimize("t", "", "")
                .require(Kind.TERMINAL, "x == 4 and v == 0")
                .avoid("boosted"));

    assertOptimum(solution, 5);
    assertThat(solution.assessment().run().events()).isEmpty();
  }

  @Test
  void aBetterModeIsFoundThoughNoSlopeLeadsToIt() {
    ModelSpec.Builder model =
        integrator(2)
            .add(new ModelSpec.Mode("slow", Map.of(), Map.of()))
            .add(new ModelSpec.Mode("fast", Map.of("x", "u + 6"), Map.of()))
            .add(new ModelSpec.Event("", "x >= 1.5", "slow", "fast", Map.of(), false));

    // Staying slow gives -0.5. Switching at t = 1.5 / u gives 2 u^2 - 2 u - 12 + 9 / u, least at
    // 1.5.
    assertOptimum(solve(model, over(1, 2).minimize("-x", "u^2", "")), -4.5);
  }

  @Test
  void theOptimumStopsJustShortOfAReset() {
    ModelSpec.Builder model =
        integrator(3).add(new ModelSpec.Event("", "x >= 2", "", "", Map.of("x", "0"), false));

    assertOptimum(solve(model, over(5, 1).minimize("-x", "0.1*u^2", "")), -1.6);
  }

  @Test
  void aGuessOnAMaximumIsLeft() {
    ControlProblem problem = problem(integrator(1), over(5, 1).minimize("-x^2", "", ""));
    Plan rest = Guesses.usual(problem, new RuntimeParameters(problem));

    assertOptimum(planner(problem, Settings.DEFAULTS, Budget.unlimited()).solve(rest), -1);
  }

  @Test
  void anEventThatStopsTheRunEndsTheProblem() {
    ModelSpec.Builder model =
        ModelSpec.builder()
            .parameter("angle", 0.3)
            .state("x", "0", "10*cos(angle)")
            .state("y", "1e-9", "10*sin(angle) - 10*t")
            .add(new ModelSpec.Event("", "y <= 0", "", "", Map.of(), true));
    Solution solution = solve(model, over(4, 5).minimize("-x", "", "").unknown("angle", 0.1, 1.5));

    assertOptimum(solution, -10);
    assertThat(solution.plan().unknowns[0]).isCloseTo(Math.PI / 4, within(1e-5));
  }

  @Test
  void aDiscreteModelHoldsItsConstraintsAtEveryUpdate() {
    // After k updates x is k + u k (k - 1) / 2, which may reach 1.5 at k = 2.
    ModelSpec.Builder model =
        ModelSpec.builder()
            .input("u")
            .add(new ModelSpec.State("x", "", "0", "", "x + v", ModelSpec.Type.REAL, -FREE, 1.5))
            .add(new ModelSpec.State("v", "", "1", "", "v + u", ModelSpec.Type.REAL, -FREE, FREE));

    assertInputs(solve(model, over(1, 6).minimize("", "", "u^2")), -0.5);
  }

  @Test
  void multipliersAreTheSlopesOfTheBestObjective() {
    // The least energy to reach b from a in unit time is (b - a)^2.
    ConstraintMultipliers prices =
        solve(integrator(FREE), over(4, 1).minimize("", "u^2", "").require(Kind.TERMINAL, "x >= 3"))
            .multipliers();

    assertThat(prices.byConstraint.get("x >= 3").get(4)).isCloseTo(6, within(1e-5));
    assertThat(prices.costates[0][0]).isCloseTo(-6, within(1e-5));
  }

  @Test
  void anAnswerStartsASearchOnAFinerGrid() {
    ModelSpec.Builder model =
        ModelSpec.builder().input("u").state("a", "0", "w").state("w", "0", "u - sin(a)");
    ControlProblem coarse =
        problem(
            model,
            over(10, 5).minimize("", "u^2", "").require(Kind.TERMINAL, "a == pi and w == 0"));
    ControlProblem fine =
        problem(
            model,
            over(35, 5).minimize("", "u^2", "").require(Kind.TERMINAL, "a == pi and w == 0"));
    Solution first = solve(coarse);
    Solution cold = solve(fine);

    Plan start =
        Guesses.warm(
            fine,
            Guesses.usual(fine, new RuntimeParameters(fine)),
            first.plan().controls(coarse, 0),
            first.assessment().run().trajectory(),
            Map.of());
    Solution warm = planner(fine, Settings.DEFAULTS, Budget.unlimited()).solve(start);

    assertOptimum(warm, cold.assessment().objective());
    assertThat(warm.iterations()).isLessThan(cold.iterations());
  }

  @Test
  void aWorkspaceFollowsItsConditions() {
    ControlProblem problem =
        problem(
            integrator(9).parameter("goal", 1),
            over(2, 2).minimize("(x - goal)^2", "", "u^2"),
            RK4);
    RuntimeParameters runtime = new RuntimeParameters(problem);
    Shooting shooting = new Shooting(problem, runtime);
    shooting.load(Guesses.usual(problem, runtime), Budget.unlimited());
    assertThat(shooting.solve(SqpOptions.DEFAULTS, Budget.unlimited(), iteration -> {}))
        .isEqualTo(SqpStatus.CONVERGED);
    assertThat(shooting.input(0, 0)).isCloseTo(1 / 3.0, within(1e-7));

    runtime.startAt(1, new double[] {2}, 0);
    runtime.set(problem.plant().parameterSlots().get("goal"), 7);
    runtime.setInputBounds(0, 1, 1, 1);
    shooting.shift();

    assertThat(shooting.iterateOnce(Budget.unlimited())).isTrue();
    assertThat(shooting.plan().inputs[0]).containsExactly(new double[] {2, 1}, within(1e-7));
  }
}
