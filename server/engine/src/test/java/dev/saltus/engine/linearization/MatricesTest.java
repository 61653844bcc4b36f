package dev.saltus.engine.linearization;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.engine.linearization.Spectrum.Stability;
import dev.saltus.engine.pwa.AffineMap;
import dev.saltus.engine.run.Budget;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.hipparchus.complex.Complex;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.QRDecomposition;
import org.hipparchus.linear.RealMatrix;
import org.junit.jupiter.api.Test;

class MatricesTest {
  @Property(tries = 60, seed = "1")
  void discretisesAsTheExponentialOfTheBorderedMatrix(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 6) int states) {
    Random random = new Random(seed);
    double[][] bordered = new double[states + 3][states + 3];
    for (int i = 0; i < states; i++) {
      Arrays.setAll(bordered[i], j -> random.nextInt(3) == 0 ? 0 : random.nextGaussian());
    }
    double period = 0.01 + 2 * random.nextDouble();
    RealMatrix exact =
        MatrixUtils.matrixExponential(new Array2DRowRealMatrix(bordered).scalarMultiply(period));

    AffineMap map =
        new AffineMap(Arrays.copyOf(bordered, states), states)
            .discretized(period, Budget.unlimited());

    for (int i = 0; i < states; i++) {
      for (int j = 0; j < states + 3; j++) {
        assertThat(map.entry(i, j))
            .isCloseTo(exact.getEntry(i, j), within(1e-11 * exact.getNorm1()));
      }
    }
  }

  @Test
  void keepsASlowModeBesideAFastOne() {
    AffineMap map =
        new AffineMap(new double[][] {{-1e12, 0, 0}, {0, -1, 1}}, 2)
            .discretized(1, Budget.unlimited());

    assertThat(map.a(1)[1]).isCloseTo(Math.exp(-1), within(1e-14));
    assertThat(map.c(1)).isCloseTo(1 - Math.exp(-1), within(1e-14));
  }

  @Property(tries = 60, seed = "2")
  void findsEigenvaluesWhateverTheUnits(@ForAll long seed) {
    Random random = new Random(seed);
    double[][] blocks = {{-1, 2, 0, 0}, {-2, -1, 0, 0}, {0, 0, -0.5, 0}, {0, 0, 0, -3}};
    double[][] mixing = new double[4][];
    Arrays.setAll(mixing, i -> random.doubles(4, -1, 1).toArray());
    RealMatrix turn = new QRDecomposition(new Array2DRowRealMatrix(mixing)).getQ();
    RealMatrix a = turn.multiply(new Array2DRowRealMatrix(blocks)).multiplyTransposed(turn);
    double[] units = random.doubles(4, -8, 8).map(power -> Math.pow(10, power)).toArray();
    for (int k = 0; k < 16; k++) {
      a.multiplyEntry(k / 4, k % 4, units[k / 4] / units[k % 4]);
    }

    Spectrum spectrum = Spectrum.of(a, false);

    assertThat(spectrum.stability()).isEqualTo(Stability.STABLE);
    assertThat(
            spectrum.eigenvalues().stream()
                .flatMapToDouble(z -> DoubleStream.of(z.getReal(), z.getImaginary()))
                .toArray())
        .containsExactly(new double[] {-0.5, 0, -1, 2, -1, -2, -3, 0}, within(1e-9));
  }

  @Property(tries = 300, seed = "3")
  void eigenvaluesOfSparseMatricesHaveTheirTraces(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 7) int size) {
    Random random = new Random(seed);
    double[][] entries = new double[size][];
    Arrays.setAll(
        entries, i -> random.ints(size, -5, 6).mapToDouble(v -> Math.abs(v) > 1 ? 0 : v).toArray());
    RealMatrix a = new Array2DRowRealMatrix(entries);

    List<Complex> values = Spectrum.of(a, false).eigenvalues();

    assertThat(values).hasSize(size);
    for (int power = 1; power <= size; power++) {
      int exponent = power;
      assertThat(values.stream().mapToDouble(z -> z.pow(exponent).getReal()).sum())
          .isCloseTo(a.power(power).getTrace(), within(1e-7));
    }
  }

  /** Its eigenvalues share one real part, and its frequency is the length of the axis. */
  @Property(tries = 500, seed = "4")
  void aDampedRotationKeepsItsFrequency(
      @ForAll long seed, @ForAll @IntRange(min = 0, max = 1) int damping) {
    double[] w = new Random(seed).doubles(3, -2, 2).toArray();
    double[][] a = {{-damping, -w[2], w[1]}, {w[2], -damping, -w[0]}, {-w[1], w[0], -damping}};
    double frequency = Math.sqrt(w[0] * w[0] + w[1] * w[1] + w[2] * w[2]);

    List<Complex> values = Spectrum.of(new Array2DRowRealMatrix(a), false).eigenvalues();

    assertThat(values.stream().mapToDouble(Complex::getImaginary).sorted().toArray())
        .containsExactly(new double[] {-frequency, 0, frequency}, within(1e-12));
  }

  @Test
  void judgesStability() {
    assertThat(stability(false, new double[][] {{0}})).isEqualTo(Stability.MARGINAL);
    assertThat(stability(false, new double[][] {{0, 1}, {-4, 0}})).isEqualTo(Stability.MARGINAL);
    assertThat(stability(false, new double[][] {{-1e7, 0}, {1, 1e-4}}))
        .isEqualTo(Stability.UNSTABLE);
    assertThat(stability(true, new double[][] {{-1.2}})).isEqualTo(Stability.UNSTABLE);
    assertThat(stability(true, new double[][] {{0.5}})).isEqualTo(Stability.STABLE);
  }

  private static Stability stability(boolean discrete, double[][] a) {
    return Spectrum.of(new Array2DRowRealMatrix(a), discrete).stability();
  }
}
