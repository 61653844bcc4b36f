package dev.saltus.engine.nlp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.engine.staged.Iterate;
import dev.saltus.engine.staged.Multipliers;
import dev.saltus.engine.staged.StageLayout;
import dev.saltus.engine.staged.StagedProgram.Order;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.junit.jupiter.api.Test;

/** Minimises 2x + y, with x + y >= 4 written twice and x >= 1. The optimum is 5, at (1, 3). */
class DescentBoundTest {
  private static double bound(double x, double y, double first, double second) {
    SmallProgram program =
        new SmallProgram("line", 5, z -> z[0].multiply(2).add(z[1]), x, y)
            .positive(z -> z[0].add(z[1]).subtract(4))
            .row(z -> z[0].add(z[1]), 4, 100)
            .box(0, 0, 1, 10);
    StageLayout layout = new StageLayout(program.stages());
    Iterate point = new Iterate(program, layout);
    point.evaluateAt(new double[][] {{x, y}}, Order.SLOPES);
    Multipliers multipliers = new Multipliers(layout);
    multipliers.bounds[0][2] = first;
    multipliers.bounds[0][3] = second;
    return new DescentBound(program, layout)
        .at(point, multipliers, 1e-4, new Iterate(program, layout));
  }

  @Test
  void theOptimumsOwnMultipliersShowThatNothingIsLeft() {
    assertThat(bound(1, 3, -0.25, -0.75)).isCloseTo(0, within(1e-15));
  }

  @Property(tries = 200, seed = "1")
  void noMultipliersCanHideADescent(
      @ForAll @DoubleRange(min = -1e9, max = 1e9) double first,
      @ForAll @DoubleRange(min = -3, max = 3) double sum) {
    // From (2, 2) the optimum is within the box, and a sixth of the objective away.
    assertThat(bound(2, 2, first, sum - first)).isGreaterThanOrEqualTo(1.0 / 6 - 1e-6);
  }
}
