package dev.saltus.engine.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;

/** The sizes reach from those that get generated code to those that get loops. */
class RiccatiTest {
  /** The parents of a chain's stages, and of a tree's. */
  private static final int[][] SHAPES = {{-1, 0, 1, 2}, {-1, 0, 1, 2, 1, 1, 5, 0, 7}};

  @Property(tries = 80, seed = "1")
  void solvesTheWholeKktSystem(
      @ForAll @IntRange(min = 1, max = 10) int states,
      @ForAll @IntRange(max = 4) int inputs,
      @ForAll boolean branches) {
    Random random = new Random(states + 31L * inputs);
    int[] parents = SHAPES[branches ? 1 : 0];
    int stages = parents.length;
    int[] own = IntStream.range(0, stages).map(k -> k == 0 ? 0 : states).toArray();
    int[] sizes = IntStream.range(0, stages).map(k -> own[k] + (k == 3 ? 0 : inputs)).toArray();
    int variables = Arrays.stream(sizes).sum();
    RealMatrix system =
        MatrixUtils.createRealMatrix(
            variables + (stages - 1) * states, variables + (stages - 1) * states);
    RealVector right = MatrixUtils.createRealVector(system.getRowDimension());
    Riccati riccati = new Riccati(own, sizes, parents);
    double[][] jacobians = new double[stages][];
    for (int k = 0, at = 0; k < stages; at += sizes[k++]) {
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
      jacobians[k] = random.doubles((long) states * size, -1, 1).toArray();
      riccati.setJacobian(k, jacobians[k]);
      for (int i = 0, row = variables + (k - 1) * states; i < own[k]; i++, row++) {
        int above = sizes[parents[k]];
        int first = Arrays.stream(sizes, 0, parents[k]).sum();
        for (int j = 0; j <= above; j++) {
          int column = j < above ? first + j : at + i;
          system.setEntry(row, column, j < above ? jacobians[parents[k]][i * above + j] : -1);
          system.setEntry(column, row, system.getEntry(row, column));
        }
        riccati.offset(k - 1)[i] = random.nextGaussian();
        right.setEntry(row, -riccati.offset(k - 1)[i]);
      }
    }
    double[] expected = new LUDecomposition(system).getSolver().solve(right).toArray();

    for (int k = stages - 1; k >= 0; k--) {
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
