package dev.saltus.engine.ocp.strategy;

import static dev.saltus.engine.ocp.strategy.Problems.FREE;
import static dev.saltus.engine.ocp.strategy.Problems.NO;
import static dev.saltus.engine.ocp.strategy.Problems.RK4;
import static dev.saltus.engine.ocp.strategy.Problems.integrator;
import static dev.saltus.engine.ocp.strategy.Problems.over;
import static dev.saltus.engine.ocp.strategy.Problems.problem;
import static dev.saltus.engine.ocp.strategy.Problems.soft;
import static dev.saltus.engine.ocp.strategy.Problems.solve;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.model.ScenarioSpec;
import dev.saltus.engine.model.Signal;
import dev.saltus.engine.ocp.problem.ControlSpec;
import dev.saltus.engine.ocp.problem.ControlSpec.Kind;
import dev.saltus.engine.ocp.problem.GridSpec;
import dev.saltus.engine.ocp.verify.Evidence.Grounds;
import dev.saltus.engine.run.Termination.Reason;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Optima that rest on a convex kink or on the tip of a norm, each against a closed form. */
class KinksTest {
  private static final String MISS = "sqrt((x - 3)^2 + (y - 4)^2)";
  private static final String EFFORT = "a^2 + b^2";

  private static ModelSpec.Builder plane() {
    return ModelSpec.builder().input("a").input("b").state("x", "0", "a").state("y", "0", "b");
  }

  private static void assertOptimum(Solution solution, double objective) {
    assertThat(solution.termination().reason())
        .as(solution.termination().detail())
        .isEqualTo(Reason.CONVERGED);
    assertThat(solution.evidence().grounds()).isEqualTo(Grounds.STATIONARY);
    assertThat(solution.assessment().objective()).isCloseTo(objective, within(2e-6));
  }

  private static ScenarioSpec.Builder signal(String name, boolean linear, double[] t, double... v) {
    return ScenarioSpec.builder("optimize").signal(name, new Signal.Samples(t, v, linear));
  }

  @ParameterizedTest
  @ValueSource(strings = {" <= 0", " == 0"})
  void aNormThatHasToBeZero(String relation) {
    assertOptimum(
        solve(plane(), over(5, 1).minimize("", EFFORT, "").require(Kind.TERMINAL, MISS + relation)),
        25);
  }

  @Test
  void aSoftNormIsMetExactlyWhileItsPriceIsHighEnough() {
    ControlSpec.Builder dear = over(5, 1).minimize("", EFFORT, "");
    ControlSpec.Builder cheap = over(5, 1).minimize("", EFFORT, "");

    assertOptimum(solve(plane(), dear.add(soft(Kind.TERMINAL, MISS + " <= 0", 11, 0))), 25);
    assertOptimum(solve(plane(), cheap.add(soft(Kind.TERMINAL, MISS + " <= 0", 6, 0))), 9 + 6 * 2);
  }

  @Test
  void twoNormsInOneConstraint() {
    // The ellipse with foci (3, 4) and (6, 8) comes nearest to the origin on the line through them.
    String ellipse = MISS + " + sqrt((x - 6)^2 + (y - 8)^2) <= 7";

    assertOptimum(
        solve(plane(), over(4, 1).minimize("", EFFORT, "").require(Kind.TERMINAL, ellipse)), 16);
  }

  @Test
  void thrustIsSpentOnlyWhereItIsCheapest() {
    // The price is least on the first of four intervals, where its mean is 1.125.
    ControlSpec.Builder task =
        over(4, 1)
            .minimize("", "(1 + t)*sqrt(" + EFFORT + ")", "")
            .require(Kind.TERMINAL, "x == 3")
            .require(Kind.TERMINAL, "y == 4");

    assertOptimum(solve(plane(), task), 5 * 1.125);
    assertOptimum(solve(problem(plane(), task, RK4)), 5 * 1.125);
  }

  @Test
  void aShortestPathOnIntervalsOfAnyLength() {
    GridSpec grid = new GridSpec(5, NO, null, new GridSpec.FreeLength(0, 10, NO), List.of());
    ControlSpec.Builder task =
        ControlSpec.on(grid)
            .minimize("", "sqrt(" + EFFORT + ")", "")
            .require(Kind.TERMINAL, "x == 3")
            .require(Kind.TERMINAL, "y == 4");

    assertOptimum(solve(plane(), task), 5);
  }

  @Test
  void aBudgetOfFuelGoesToTheIntervalThatMovesMost() {
    ModelSpec.Builder fading =
        ModelSpec.builder()
            .input("a")
            .input("b")
            .parameter("size", 2)
            .state("x", "0", "(1 - t)*a")
            .state("y", "0", "(1 - t)*b");
    ControlSpec.Builder task =
        over(4, 1)
            .minimize("-3*x - 4*y", "", "")
            .require(Kind.INTEGRAL, "sqrt(size*a^2 + size*b^2) <= sqrt(size)");

    assertOptimum(solve(fading, task), -5 * 0.875);
  }

  @Test
  void aRootOfADifferenceOfSquaresIsNoNorm() {
    ModelSpec.Builder model = plane().parameter("c", -1);

    assertOptimum(
        solve(model, over(1, 1).minimize("-sqrt((5 - 0*y)^2 + c*x^2) - 0.75*x + y^2", "", "")),
        -6.25);
  }

  @Test
  void aLoadThatStepsInsideAnIntervalGivesEachPartItsKink() {
    // The input is a weighted median of the load, which is 1, 5 and 2 for 0.3, 0.3 and 0.4.
    ScenarioSpec.Builder load = signal("load", false, new double[] {0, 0.3, 0.6}, 1, 5, 2);
    Solution solution =
        solve(problem(integrator(FREE), load, over(1, 1).minimize("", "abs(u - load)", "")));

    assertOptimum(solution, 0.3 * 1 + 0.3 * 3);
    assertThat(solution.plan().inputs[0][0]).isCloseTo(2, within(1e-7));
  }

  @Test
  void aLoadThatRampsCrossesTheKinkInsideTheInterval() {
    ScenarioSpec.Builder load = signal("load", true, new double[] {0, 1}, 0, 1);

    // Shortage costs three times what excess does, so the input is the load's upper quartile.
    assertOptimum(
        solve(
            problem(
                integrator(FREE),
                load,
                over(1, 1).minimize("", "max(3*(load - u), u - load)", ""))),
        0.375);
  }

  @Test
  void aTariffWithThreeStepsAndAPriceThatVaries() {
    String tariff = "max(0.5*(1 + t)*(u - 1), (1 + t)*(u - 1), 3*(1 + t)*(u - 1) - 2*(1 + t))";

    // A unit is worth 1.5: it pays up to the second step at first, and up to the first later.
    assertOptimum(
        solve(integrator(5), over(2, 1).minimize("-1.5*x", tariff, "")), -1.5 * 1.5 + 1.25 / 2);
  }

  @Test
  void piecesThatAgreeToRoundingUnderAnOscillatingPrice() {
    String price = "(1 + 0.1*sin(t))";
    String tariff = "max(P*u, 0.1*u, 3*P*u - 1.4*P)".replace("P", price);

    assertOptimum(
        solve(integrator(5), over(4, 2).minimize("-2*x", tariff, "")),
        0.7 * (0.1 * (1 - Math.cos(2)) - 2));
  }

  @Test
  void aStateThatComesToRestOnItsKink() {
    ModelSpec.Builder model = ModelSpec.builder().input("u", -1, 1).state("x", "1", "u");

    // It is never better to overshoot than to arrive, here at the second node.
    assertOptimum(solve(model, over(8, 4).minimize("", "abs(x) + 0.2*abs(u)", "")), 0.5 + 0.2);
  }

  @Test
  void aKinkIsPaidOnlyUntilAnEventStopsTheRun() {
    ModelSpec.Builder model =
        integrator(2).add(new ModelSpec.Event("end", "t > 0.5", "", "", Map.of(), true));

    // Over half a unit of time a unit of input gains 0.75 and costs 0.5.
    assertOptimum(solve(model, over(1, 1).minimize("-1.5*x", "abs(u)", "")), -0.5);
  }
}
