package dev.saltus.engine.ocp.strategy;

import static dev.saltus.engine.ocp.strategy.Problems.FREE;
import static dev.saltus.engine.ocp.strategy.Problems.assertOptimum;
import static dev.saltus.engine.ocp.strategy.Problems.at;
import static dev.saltus.engine.ocp.strategy.Problems.mass;
import static dev.saltus.engine.ocp.strategy.Problems.over;
import static dev.saltus.engine.ocp.strategy.Problems.solve;
import static org.assertj.core.api.Assertions.assertThat;

import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.ocp.problem.ControlSpec.Kind;
import java.util.Map;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

/** Optima through friction, impacts and sliding, each against a closed form. */
class ContactTest {
  private static ModelSpec.Builder block(double friction) {
    return ModelSpec.builder()
        .input("F", -100, 100)
        .state("x", "0", "v")
        .state("v", "0", "F - " + friction + "*sign(v)");
  }

  private static ModelSpec.Event event(String name, String when, String state, String value) {
    return new ModelSpec.Event(name, when, "", "", Map.of(state, value), false);
  }

  private static ModelSpec.State count(String name) {
    return new ModelSpec.State(name, "", "0", "", "", ModelSpec.Type.INTEGER, -FREE, FREE);
  }

  /** The least integral of a squared acceleration, held on equal intervals, from rest to rest. */
  private static double leastEffort(double distance, double time, int intervals) {
    double squared = (double) intervals * intervals;
    return 12 * distance * distance / Math.pow(time, 3) * squared / (squared - 1);
  }

  /** It is stuck at the first guess. The force is the acceleration plus the friction. */
  @Property(tries = 8, seed = "1", shrinking = ShrinkingMode.OFF)
  void aBlockIsMovedThroughFriction(
      @ForAll @DoubleRange(min = 0.5, max = 3) double friction,
      @ForAll @DoubleRange(min = 2, max = 5) double distance,
      @ForAll @IntRange(min = 6, max = 16) int intervals) {
    Solution solution =
        solve(
            block(friction),
            over(intervals, 1)
                .minimize("", "F^2", "")
                .require(Kind.TERMINAL, "x == " + distance + " and v == 0"));

    assertOptimum(solution, leastEffort(distance, 1, intervals) + friction * friction);
  }

  /** With time to spare, moving costs friction and sticking nothing. */
  @Test
  void aBlockSticksOnceItIsThere() {
    Solution solution =
        solve(
            block(2),
            over(20, 5).minimize("", "F^2", "").require(Kind.TERMINAL, "x == 1 and v == 0"));
    double stoppingAtANode =
        IntStream.rangeClosed(2, 20)
            .mapToDouble(n -> leastEffort(1, 0.25 * n, n) + 4 * 0.25 * n)
            .min()
            .orElseThrow();

    assertThat(solution.evidence()).isNotNull();
    assertThat(solution.assessment().objective())
        .isBetween(0.9 * stoppingAtANode, stoppingAtANode + 1e-6);
    assertThat(solution.assessment().run().events())
        .anyMatch(event -> event.what().equals("v == 0"));
  }

  /** Two moves from rest to rest are a plan, and turning a little late gains next to nothing. */
  @Test
  void aBlockTurnsRound() {
    Solution solution =
        solve(
            block(1),
            over(12, 2)
                .minimize("", "F^2", "")
                .add(at(1, "x == 3"))
                .require(Kind.TERMINAL, "x == 0 and v == 0"));

    double twoMoves = 2 * (leastEffort(3, 1, 6) + 1);

    assertThat(solution.evidence()).isNotNull();
    assertThat(solution.assessment().objective()).isBetween(0.999 * twoMoves, twoMoves);
  }

  /** Two intervals fill it, 17 hold it, and on the last the inflow costs more than it brings. */
  @Test
  void aTankIsKeptJustFull() {
    ModelSpec.Builder tank =
        ModelSpec.builder().input("q", 0, 3).state("h", "0", "if(h >= 1 and q > 1, 0, q - 1)");
    double inflow = 3 * 0.5 + 17 * 0.25;
    double level = 0.25 + 4.5 - 0.25 * 0.25 / 2;

    assertOptimum(solve(tank, over(20, 5).minimize("", "q - 5*h", "")), inflow - 5 * level);
  }

  @Test
  void aThrowStopsJustShortOfACeiling() {
    ModelSpec.Builder ball =
        ModelSpec.builder()
            .parameter("throw", 1)
            .state("h", "0", "v")
            .state("v", "throw", "-10")
            .add(count("broken"))
            .add(event("crash", "h >= 5", "broken", "1"));
    Solution solution =
        solve(ball, over(3, 1.9).minimize("100*broken - throw", "", "").unknown("throw", 0, 20));

    assertOptimum(solution, -10);
    assertThat(solution.assessment().run().events()).isEmpty();
  }

  /** Doing nothing is an optimum, and no slope leads to the bell. */
  @Test
  void aBellIsJustTouched() {
    Solution solution =
        solve(
            mass(3, 0).add(count("rung")).add(event("bell", "x >= 1", "rung", "1")),
            over(3, 3).minimize("-50*rung", "u^2", "").require(Kind.TERMINAL, "x == 0 and v == 0"));

    // The inputs are a, -2a and a, and the peak is 3a/4 in the middle of the second interval.
    assertOptimum(solution, 6 * Math.pow(4.0 / 3, 2) - 50);
    assertThat(solution.assessment().run().events()).hasSize(1);
  }

  /** A hit hands all the speed over, and only its time and speed matter. */
  @Test
  void aCartIsDrivenAtAnotherThatItWouldNeverMeet() {
    ModelSpec.Builder carts =
        mass(FREE, 0)
            .state("y", "1", "w")
            .state("w", "0", "0")
            .add(new ModelSpec.Event("hit", "x >= y", "", "", Map.of("v", "w", "w", "v"), false));
    Solution solution = solve(carts, over(8, 2).minimize("100*(w - 1)^2", "u^2", ""));

    // A steady push of 1/2 covers the distance of 1 in the whole time, and ends at the speed of 1.
    assertThat(solution.evidence()).isNotNull();
    assertThat(solution.assessment().objective()).isBetween(0.49, 0.5);
  }

  @Test
  void aTrackIsFollowedThoughTheFirstStepsRunIntoItsWall() {
    ModelSpec.Builder car =
        ModelSpec.builder()
            .input("push", -2, 2)
            .input("turn", -3, 3)
            .state("x", "0", "v*cos(heading)")
            .state("y", "0", "v*sin(heading)")
            .state("v", "0", "push")
            .state("heading", "0", "turn*v");
    Solution solution =
        solve(
            car,
            over(20, 5)
                .minimize("", "push^2 + turn^2", "")
                .require(Kind.PATH, "-0.4 <= y - sin(x) <= 0.4")
                .require(Kind.TERMINAL, "x == 2*pi and y == 0"));

    assertThat(solution.evidence()).as(solution.termination().detail()).isNotNull();
    assertThat(solution.assessment().isFeasible()).isTrue();
  }
}
