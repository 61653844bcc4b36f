package dev.saltus.engine.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;

/** The sizes reach from those that get generated code to those that get loops. */
class RiccatiTest {
  private static final int STAGES = 4;

  @Property(tries = 80, seed = "1")
  void solvesTheWholeKktSystem(
      @ForAll @IntRange(min = 1, max = 10) int states, @ForAll @IntRange(max = 4) int inputs) {
    Random random = new Random(states + 31L * inputs);
    int[] own = {0, states, states, states};
    int[] sizes = {inputs, states + inputs, states + inputs, states};
    int variables = Arrays.stream(sizes).sum();
    RealMatrix system =
        MatrixUtils.createRealMatrix(variables + 3 * states, variables + 3 * states);
    RealVector right = MatrixUtils.createRealVector(system.getRowDimension());
    Riccati riccati = new Riccati(own, sizes);
    for (int k = 0, at = 0; k < STAGES; at += sizes[k++]) {
      int size = sizes[k];
      for (int i = 0; i < size; i++) {
        for (int j = 0; j <= i; j++) {
          double entry = i == j ? size : random.nextDouble(-1, 1);
          riccati.matrix(k)[i * size + j] = entry;
          system.setEntry(at + i, at + j, entry);
          system.setEntry(at + j, at + i, entry);
        }
        riccati.vector(k)[i] = random.nextGaussian();
        right.setEntry(at + i, -riccati.vector(k)[i]);
      }
      double[] jacobian = random.doubles((long) riccati.offset(k).length * size, -1, 1).toArray();
      riccati.setJacobian(k, jacobian);
      for (int i = 0, row = variables + k * states; i < riccati.offset(k).length; i++, row++) {
        for (int j = 0; j <= size; j++) {
          int column = j < size ? at + j : at + size + i;
          system.setEntry(row, column, j < size ? jacobian[i * size + j] : -1);
          system.setEntry(column, row, system.getEntry(row, column));
        }
        riccati.offset(k)[i] = random.nextGaussian();
        right.setEntry(row, -riccati.offset(k)[i]);
      }
    }
    double[] expected = new LUDecomposition(system).getSolver().solve(right).toArray();

    for (int k = STAGES - 1; k >= 0; k--) {
      assertThat(riccati.factor(k)).isTrue();
    }
    double[][] z = Arrays.stream(sizes).mapToObj(double[]::new).toArray(double[][]::new);
    riccati.solve(z);

    assertThat(Arrays.stream(z).flatMapToDouble(Arrays::stream).toArray())
        .containsExactly(Arrays.copyOf(expected, variables), within(1e-10));
    double[] costates = new double[states];
    riccati.costates(2, z[2], costates);
    assertThat(costates)
        .containsExactly(
            Arrays.copyOfRange(expected, variables + states, variables + 2 * states), within(1e-8));
  }

  @Property(tries = 20, seed = "2")
  void refusesAStageThatIsNotStrictlyConvex(
      @ForAll @IntRange(min = 1, max = 10) int states,
      @ForAll @IntRange(min = -1, max = 0) int bend) {
    Riccati riccati = new Riccati(new int[] {0, states, states}, new int[] {0, states + 1, states});
    riccati.setJacobian(1, new double[states * (states + 1)]);
    riccati.matrix(1)[(states + 1) * (states + 1) - 1] = bend;

    assertThat(riccati.factor(2)).isTrue();
    assertThat(riccati.factor(1)).isFalse();
  }
}
