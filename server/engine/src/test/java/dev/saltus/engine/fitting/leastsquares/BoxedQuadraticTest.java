package dev.saltus.engine.fitting.leastsquares;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.engine.run.Budget;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.RealMatrix;

class BoxedQuadraticTest {
  @Property(tries = 300, seed = "1")
  void meetsTheConditionsOfOptimality(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 9) int size) {
    Random random = new Random(seed);
    BoxedQuadratic problem = new BoxedQuadratic(size, Budget.unlimited());
    RealMatrix jacobian =
        new Array2DRowRealMatrix(size + 1, size).map(zero -> random.nextGaussian());
    RealMatrix matrix = jacobian.transposeMultiply(jacobian);
    double[] widths = {0, 0.1, 1, Double.POSITIVE_INFINITY};
    for (int j = 0; j < size; j++) {
      problem.matrix[j] = matrix.getRow(j);
      problem.gradient[j] = random.nextGaussian();
      problem.lower[j] = -widths[random.nextInt(4)];
      problem.upper[j] = widths[random.nextInt(4)];
    }

    double[] step = new double[size];
    double decrease = problem.solve(step);

    double[] curvature = matrix.operate(step);
    double value = 0;
    for (int j = 0; j < size; j++) {
      double downhill = step[j] - (problem.gradient[j] + curvature[j]);
      assertThat(Math.max(problem.lower[j], Math.min(problem.upper[j], downhill)))
          .isCloseTo(step[j], within(1e-8));
      value += step[j] * (2 * problem.gradient[j] + curvature[j]);
    }
    assertThat(decrease).isCloseTo(-value, within(1e-8));
  }
}
