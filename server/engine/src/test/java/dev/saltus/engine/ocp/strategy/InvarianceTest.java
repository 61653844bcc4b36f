package dev.saltus.engine.ocp.strategy;

import static dev.saltus.engine.ocp.strategy.Problems.FREE;
import static dev.saltus.engine.ocp.strategy.Problems.NO;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.engine.ocp.problem.GridSpec;
import dev.saltus.engine.run.Termination.Reason;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import net.jqwik.api.AfterFailureMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.ShrinkingMode;
import org.hipparchus.analysis.solvers.BrentSolver;

/**
 * The optimum and the verdict do not depend on how a problem is written. See {@link Restatement}.
 */
@PropertyDefaults(
    tries = 20,
    shrinking = ShrinkingMode.OFF,
    afterFailure = AfterFailureMode.PREVIOUS_SEED)
class InvarianceTest {
  private static void assertOptimum(Solution solution, Restatement written, double optimum) {
    assertThat(solution.termination().reason())
        .as(solution.termination().detail())
        .isEqualTo(Reason.CONVERGED);
    assertThat(solution.assessment().objective() / written.costUnit)
        .isCloseTo(optimum, within(2e-5 * Math.abs(optimum) + 1e-7));
  }

  @Property(seed = "1")
  void theLeastTimeAndThePriceOfDistance(@ForAll long seed) {
    Random random = new Random(seed);
    double length = Math.pow(10, random.nextDouble(1, 3.5));
    double brake = random.nextDouble(1, 2);
    double top = random.nextDouble(0.5, 2) * Math.sqrt(length);
    int intervals = random.nextInt(10, 50);
    double least = leastTime(length, brake, top, intervals);
    GridSpec.FreeLength time = new GridSpec.FreeLength(0.1, least * random.nextDouble(2, 20), NO);
    Restatement written =
        Restatement.random(new GridSpec(intervals, NO, time, null, List.of()), random);

    Solution solution =
        written
            .input("a", -brake, 1)
            .state("s", 0, "v", random.nextBoolean() ? 0 : -FREE, FREE)
            .state("v", 0, "a", random.nextBoolean() ? 0 : -FREE, top)
            .atEnd("s == " + length)
            .atEnd("v == 0")
            .minimize("t - " + written.startTime, "0");

    assertOptimum(solution, written, least);
    double slope =
        (leastTime(length * (1 + 1e-7), brake, top, intervals) - least) / (1e-7 * length);
    assertThat(total(solution, "s == ") / written.costUnit).isCloseTo(-slope, within(1e-3 * slope));
    // These bounds are met at both ends, but loosening them gains nothing.
    for (String idle : List.of("s >= ", "s_ >= ", "v >= ", "v_ >= ")) {
      assertThat(total(solution, idle)).as(idle).isZero();
    }
  }

  private static double total(Solution solution, String constraint) {
    return solution.multipliers().byConstraint.entrySet().stream()
        .filter(entry -> entry.getKey().startsWith(constraint))
        .flatMap(entry -> entry.getValue().values().stream())
        .mapToDouble(Double::doubleValue)
        .sum();
  }

  /** At each node the speed is as high as pushing, braking and the limit allow. */
  private static double leastTime(double length, double brake, double top, int intervals) {
    return new BrentSolver(1e-15, 1e-13)
        .solve(
            200,
            time -> {
              double step = time / intervals;
              double reach = 0;
              for (int k = 0; k < intervals; k++) {
                reach += step * Math.min(top, step * Math.min(k, brake * (intervals - k)));
              }
              return reach - length;
            },
            1e-3,
            1e4);
  }

  @Property(seed = "2")
  void aStoreThatBuysDearAndSellsCheap(@ForAll long seed) {
    Random random = new Random(seed);
    int hours = random.nextInt(4, 24);
    int size = random.nextInt(2, 8);
    int start = size * random.nextInt(2);
    double[] price = random.doubles(hours, 0.1, 0.5).toArray();
    double[] load = random.ints(hours, -2, 4).asDoubleStream().toArray();
    Restatement written = Restatement.random(GridSpec.equal(hours, hours), random);
    String cost =
        written.oneOf(
            "max(price*(load + u), 0.08*(load + u))",
            "price*max(load + u, 0) + 0.08*min(load + u, 0)",
            "price*max(0, u + load) - 0.08*max(0, -u - load)",
            "if(load + u > 0, price*(load + u), 0.08*(load + u))",
            "(load + u)*if(u <= -load, 0.08, price)",
            "(price + 0.08)/2*(load + u) + (price - 0.08)/2*abs(load + u)");

    Solution solution =
        written
            .signal("price", price)
            .signal("load", load)
            .input("u", -2, 2)
            .state("store", start, "u", 0, size)
            .atEnd("store >= " + start)
            .minimize("0", cost);

    assertOptimum(solution, written, leastBill(price, load, size, start));
  }

  /** With whole numbers for data, some optimum moves whole amounts, so those can be enumerated. */
  private static double leastBill(double[] price, double[] load, int size, int start) {
    double[] toGo = new double[size + 1];
    Arrays.fill(toGo, 0, start, FREE);
    for (int k = price.length - 1; k >= 0; k--) {
      double[] before = new double[size + 1];
      Arrays.fill(before, FREE);
      for (int level = 0; level <= size; level++) {
        for (int next = Math.max(0, level - 2); next <= Math.min(size, level + 2); next++) {
          double net = load[k] + next - level;
          before[level] = Math.min(before[level], (net > 0 ? price[k] : 0.08) * net + toGo[next]);
        }
      }
      toGo = before;
    }
    return toGo[start];
  }

  @Property(seed = "3")
  void aMissThatIsPricedByItsLength(@ForAll long seed) {
    Random random = new Random(seed);
    double goalX = random.nextDouble(-3, 3);
    double goalY = random.nextDouble(-3, 3);
    double weight = random.nextDouble(0.05, 1);
    Restatement written = Restatement.random(GridSpec.equal(random.nextInt(1, 20), 2), random);
    String squares = "(x - " + goalX + ")^2 + (y - " + goalY + ")^2";

    Solution solution =
        written
            .input("a", -FREE, FREE)
            .input("b", -FREE, FREE)
            .state("x", 0, "a")
            .state("y", 0, "b")
            .minimize(
                written.oneOf("sqrt(" + squares + ")", "(4*(" + squares + "))^0.5/2"),
                weight + "*(a^2 + b^2)");

    // It heads for the goal as far as that pays, and often reaches the tip of the norm.
    double distance = Math.hypot(goalX, goalY);
    double covered = Math.min(distance, 1 / weight);
    assertOptimum(solution, written, distance - covered + weight * covered * covered / 2);
  }

  @Property(seed = "4")
  void anOscillatorAgainstABound(@ForAll long seed) {
    Random random = new Random(seed);
    double damping = random.nextDouble(0.5, 1.5);
    double bound = random.nextDouble(-0.4, -0.2);
    assertSameOptimum(
        GridSpec.equal(random.nextInt(10, 30), 5),
        random,
        written ->
            written
                .input("u", -1, 1)
                .state("x", 0, damping + "*(1 - y^2)*x - y + u", bound, FREE)
                .state("y", 1, "x")
                .minimize("0", "x^2 + y^2 + u^2"));
  }

  @Property(seed = "5")
  void aTankThatOverflows(@ForAll long seed) {
    Random random = new Random(seed);
    double goal = random.nextDouble(1.2, 2);
    assertSameOptimum(
        GridSpec.equal(random.nextInt(5, 15), 4),
        random,
        written -> {
          String overflow =
              written.oneOf(
                  "max(0, h - 1)",
                  "if(h > 1, h - 1, 0)",
                  "if(1 >= h, 0, h - 1)",
                  "(h - 1 + abs(h - 1))/2",
                  "(h - 1)*(1 + sign(h - 1))/2");
          return written
              .input("pump", 0, 3)
              .state("h", 0.2, "pump - sqrt(h) - " + overflow, 0, FREE)
              .minimize("0", "(h - " + goal + ")^2 + 0.05*pump^2");
        });
  }

  private static void assertSameOptimum(
      GridSpec grid, Random random, Function<Restatement, Solution> solve) {
    Solution plain = solve.apply(Restatement.plain(grid));
    Restatement written = Restatement.random(grid, random);

    assertThat(plain.termination().reason()).isEqualTo(Reason.CONVERGED);
    assertOptimum(solve.apply(written), written, plain.assessment().objective());
  }
}
