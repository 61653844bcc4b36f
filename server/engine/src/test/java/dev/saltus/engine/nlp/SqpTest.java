package dev.saltus.engine.nlp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.engine.run.Budget;
import java.util.List;
import org.hipparchus.analysis.differentiation.Gradient;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class SqpTest {
  private static final double FREE = Double.POSITIVE_INFINITY;

  /** By their numbers in Hock and Schittkowski's collection, from its starting points. */
  static List<SmallProgram> knownOptima() {
    return List.of(
        new SmallProgram("1", 0, SqpTest::rosenbrock, -2, 1).box(1, 1, -1.5, FREE),
        new SmallProgram("6", 0, x -> x[0].subtract(1).square(), -1.2, 1)
            .zero(x -> x[1].subtract(x[0].square()).multiply(10)),
        new SmallProgram("7", -Math.sqrt(3), x -> x[0].square().log1p().subtract(x[1]), 2, 2)
            .row(x -> x[0].square().add(1).square().add(x[1].square()), 4, 4),
        new SmallProgram("10", -1, x -> x[0].subtract(x[1]), -10, 10)
            .row(x -> x[0].square().multiply(2).add(x[0].subtract(x[1]).square()), -FREE, 1),
        new SmallProgram("15", 306.5, SqpTest::rosenbrock, 0.4, 1)
            .box(0, 0, -FREE, 0.5)
            .row(x -> x[0].multiply(x[1]), 1, FREE)
            .positive(x -> x[0].add(x[1].square())),
        new SmallProgram(
                "26",
                0,
                x -> x[0].subtract(x[1]).square().add(x[1].subtract(x[2]).pow(4)),
                -2.6,
                2,
                2)
            .row(x -> x[1].square().add(1).multiply(x[0]).add(x[2].pow(4)), 3, 3),
        new SmallProgram(
                "27",
                0.04,
                x ->
                    x[0].subtract(1)
                        .square()
                        .divide(100)
                        .add(x[1].subtract(x[0].square()).square()),
                2,
                2,
                2)
            .zero(x -> x[0].add(x[2].square()).add(1)),
        new SmallProgram("37", -3456, x -> x[0].multiply(x[1]).multiply(x[2]).negate(), 10, 10, 10)
            .box(0, 2, 0, 42)
            .row(x -> sum(x, 1, 2, 2), 0, 72),
        new SmallProgram("39", -1, x -> x[0].negate(), 2, 2, 2, 2)
            .zero(x -> x[1].subtract(x[0].pow(3)).subtract(x[2].square()))
            .zero(x -> x[0].square().subtract(x[1]).subtract(x[3].square())),
        new SmallProgram("40", -0.25, x -> product(x).negate(), 0.8, 0.8, 0.8, 0.8)
            .row(x -> x[0].pow(3).add(x[1].square()), 1, 1)
            .zero(x -> x[0].square().multiply(x[3]).subtract(x[2]))
            .zero(x -> x[3].square().subtract(x[1])),
        new SmallProgram(
                "61", -143.6461422, x -> squares(x, 4, 2, 2).add(sum(x, -33, 16, -24)), 0, 0, 0)
            .row(x -> sum(x, 3).subtract(squares(x, 0, 2)), 7, 7)
            .row(x -> sum(x, 4).subtract(squares(x, 0, 0, 1)), 11, 11),
        new SmallProgram(
                "63",
                961.7151721,
                x -> squares(x, 1, 2, 1).add(x[0].multiply(sum(x, 0, 1, 1))).negate().add(1000),
                2,
                2,
                2)
            .box(0, 2, 0, FREE)
            .row(x -> sum(x, 8, 14, 7), 56, 56)
            .row(x -> squares(x, 1, 1, 1), 25, 25),
        new SmallProgram(
                "64",
                6299.842428,
                x -> sum(x, 5, 20, 10).add(inverses(x, 50000, 72000, 144000)),
                1,
                1,
                1)
            .box(0, 2, 1e-5, FREE)
            .row(x -> inverses(x, 4, 32, 120), -FREE, 1),
        new SmallProgram(
                "71",
                17.0140173,
                x -> x[0].multiply(x[3]).multiply(sum(x, 1, 1, 1)).add(x[2]),
                1,
                5,
                5,
                1)
            .box(0, 3, 1, 5)
            .row(SqpTest::product, 25, FREE)
            .row(x -> squares(x, 1, 1, 1, 1), 40, 40),
        new SmallProgram("78", -2.91970041, SqpTest::product, -2, 1.5, 2, -1, -1)
            .row(x -> squares(x, 1, 1, 1, 1, 1), 10, 10)
            .zero(x -> x[1].multiply(x[2]).subtract(x[3].multiply(x[4]).multiply(5)))
            .zero(x -> x[0].pow(3).add(x[1].pow(3)).add(1)),
        new SmallProgram("100", 680.6300573, SqpTest::cost100, 1, 2, 0, 4, 0, 1, 1)
            .row(
                x -> squares(x, 2, 0, 0, 4).add(x[1].pow(4).multiply(3)).add(sum(x, 0, 0, 1, 0, 5)),
                -FREE,
                127)
            .row(x -> sum(x, 7, 3, 0, 1, -1).add(squares(x, 0, 0, 10)), -FREE, 282)
            .row(x -> sum(x, 23, 0, 0, 0, 0, 0, -8).add(squares(x, 0, 1, 0, 0, 0, 6)), -FREE, 196)
            .row(
                x ->
                    squares(x, 4, 1, 2)
                        .subtract(x[0].multiply(x[1]).multiply(3))
                        .add(sum(x, 0, 0, 0, 0, 0, 5, -11)),
                -FREE,
                0),
        new SmallProgram(
                "106", 7049.248021, x -> sum(x, 1, 1, 1), 5000, 5000, 5000, 200, 350, 150, 225, 425)
            .box(0, 0, 100, 10000)
            .box(1, 2, 1000, 10000)
            .box(3, 7, 10, 1000)
            .row(x -> sum(x, 0, 0, 0, 0.0025, 0, 0.0025), -FREE, 1)
            .row(x -> sum(x, 0, 0, 0, -0.0025, 0.0025, 0, 0.0025), -FREE, 1)
            .row(x -> sum(x, 0, 0, 0, 0, -0.01, 0, 0, 0.01), -FREE, 1)
            .row(x -> x[0].multiply(x[5]).add(sum(x, -100, 0, 0, -833.33252)), -83333.333, FREE)
            .positive(x -> x[1].multiply(x[6].subtract(x[3])).add(sum(x, 0, 0, 0, 1250, -1250)))
            .row(x -> x[2].multiply(x[7].subtract(x[4])).add(x[4].multiply(2500)), 1250000, FREE),
        new SmallProgram("the same equality three times", 2, x -> squares(x, 1, 1), 5, -1)
            .row(x -> sum(x, 1, 1), 2, 2)
            .row(x -> sum(x, 3, 3), 6, 6)
            .row(x -> sum(x, 1, 1).pow(3), 8, 8),
        new SmallProgram("Wachter and Biegler's trap", 1, x -> x[0], -2, 1, 1)
            .box(1, 2, 0, FREE)
            .row(x -> x[0].square().subtract(x[1]), 1, 1)
            .row(x -> x[0].subtract(x[2]), 0.5, 0.5),
        new SmallProgram(
            "scales of 1e-6 and 1e6",
            0,
            x -> rosenbrock(new Gradient[] {x[0].multiply(1e6), x[1].divide(1e6)}),
            -1.2e-6,
            1e6),
        new SmallProgram("a step out of the domain", 1, x -> x[0].subtract(x[0].log()), 30));
  }

  @ParameterizedTest
  @MethodSource("knownOptima")
  void findsTheKnownOptimum(SmallProgram program) {
    Sqp sqp = program.solver();

    assertThat(solve(sqp, SqpOptions.DEFAULTS)).isEqualTo(SqpStatus.CONVERGED);
    assertThat(sqp.objective())
        .isCloseTo(program.optimum, within(1e-7 * (1 + Math.abs(program.optimum))));
    assertThat(sqp.iterations()).isLessThan(60);
  }

  @Test
  void returnsTheLeastViolatingPointOfAnInfeasibleProgram() {
    Sqp sqp =
        new SmallProgram("", 0, x -> x[1], 0, 0)
            .box(0, 0, 2, 3)
            .row(x -> squares(x, 1, 1), -FREE, 1)
            .solver();

    assertThat(solve(sqp, SqpOptions.DEFAULTS)).isEqualTo(SqpStatus.INFEASIBLE);
    assertThat(sqp.variables()[0]).containsExactly(new double[] {2, 0}, within(1e-4));
  }

  @Test
  void seesThatAnObjectiveFallsWithoutLimit() {
    Sqp sqp = new SmallProgram("", 0, x -> sum(x, -1, -1), 0, 0).zero(x -> sum(x, 1, -2)).solver();

    assertThat(solve(sqp, SqpOptions.DEFAULTS)).isEqualTo(SqpStatus.UNBOUNDED);
  }

  @Test
  void doesNotCallAKinkConverged() {
    Sqp sqp =
        new SmallProgram("", 0, x -> sum(x, 1, -1).abs().multiply(9).add(squares(x, 1, 1)), 3, 2)
            .solver();

    SqpStatus status = solve(sqp, SqpOptions.DEFAULTS);

    assertThat(status != SqpStatus.CONVERGED || sqp.objective() < 1e-8).isTrue();
    assertThat(sqp.iterations()).isLessThan(100);
  }

  @Test
  void stopsAtItsLimitsWithAFeasiblePointIfItMetOne() {
    SmallProgram program = new SmallProgram("", 0, SqpTest::rosenbrock, -2, 1);
    Sqp sqp = program.solver();

    assertThat(solve(sqp, SqpOptions.DEFAULTS.withMaxIterations(3)))
        .isEqualTo(SqpStatus.ITERATION_LIMIT);
    assertThat(sqp.iterations()).isEqualTo(3);
    assertThat(sqp.objective()).isLessThan(909);

    Budget spent = Budget.unlimited();
    spent.expire();
    assertThat(sqp.solve(SqpOptions.DEFAULTS, spent, iteration -> {}))
        .isEqualTo(SqpStatus.TIME_LIMIT);
    assertThat(sqp.isFeasible()).isTrue();
  }

  private static SqpStatus solve(Sqp sqp, SqpOptions options) {
    return sqp.solve(options, Budget.unlimited(), iteration -> {});
  }

  private static Gradient rosenbrock(Gradient[] x) {
    return x[1].subtract(x[0].square()).square().multiply(100).add(x[0].subtract(1).square());
  }

  private static Gradient cost100(Gradient[] x) {
    return squares(x, 1, 5, 0, 3, 0, 7)
        .add(sum(x, -20, -120, 0, -66, 0, -10, -8))
        .add(x[2].pow(4).add(x[4].pow(6).multiply(10)).add(x[6].pow(4)))
        .subtract(x[5].multiply(x[6]).multiply(4))
        .add(1183);
  }

  private static Gradient product(Gradient[] x) {
    return List.of(x).stream().reduce(Gradient::multiply).orElseThrow();
  }

  private static Gradient sum(Gradient[] x, double... weights) {
    return powers(x, 1, weights);
  }

  private static Gradient squares(Gradient[] x, double... weights) {
    return powers(x, 2, weights);
  }

  private static Gradient inverses(Gradient[] x, double... weights) {
    return powers(x, -1, weights);
  }

  private static Gradient powers(Gradient[] x, int power, double... weights) {
    Gradient sum = x[0].newInstance(0);
    for (int j = 0; j < weights.length; j++) {
      sum = sum.add(x[j].pow(power).multiply(weights[j]));
    }
    return sum;
  }
}
