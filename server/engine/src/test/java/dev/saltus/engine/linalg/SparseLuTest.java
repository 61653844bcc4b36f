package dev.saltus.engine.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.engine.run.Limits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.junit.jupiter.api.Test;

/** Sparse factorisations beside Hipparchus' dense one. */
class SparseLuTest {
  private static final int COLUMNS = 3;

  /** Each round has other values and some new entries, so patterns and pivots change. */
  @Property(tries = 150, seed = "1")
  void realSolvesAndSigns(@ForAll @IntRange(min = 1, max = 30) int size, @ForAll long seed) {
    Random random = new Random(seed);
    int leading = 1 + random.nextInt(size);
    SparseMatrix matrix = new SparseMatrix(size);
    SparseLu lu = real(matrix, leading);
    for (int round = 0; round < 6; round++) {
      double shift = round % 2 * random.nextGaussian();
      RealMatrix dense = fill(matrix, new Random(seed + round / 3), random);
      IntStream.range(0, leading).forEach(i -> dense.addToEntry(i, i, shift));
      double[] sides = random.doubles(leading * (1L + COLUMNS)).toArray();
      double[] solved = sides.clone();
      double[] transposed = sides.clone();

      lu.factor(shift);
      lu.solve(solved);
      lu.solve(solved, leading, COLUMNS);
      lu.solveTransposed(transposed);

      LUDecomposition expected = new LUDecomposition(dense);
      RealMatrix inverse =
          expected.getSolver().getInverse().getSubMatrix(0, leading - 1, 0, leading - 1);
      assertThat(lu.isRegular()).isTrue();
      assertThat(lu.signOfDeterminant()).isEqualTo((int) Math.signum(expected.getDeterminant()));
      assertThat(column(transposed, leading, 0))
          .containsExactly(inverse.preMultiply(column(sides, leading, 0)), within(error(inverse)));
      for (int c = 0; c <= COLUMNS; c++) {
        assertThat(column(solved, leading, c))
            .containsExactly(inverse.operate(column(sides, leading, c)), within(error(inverse)));
      }
    }
  }

  @Property(tries = 150, seed = "2")
  void complexSolves(@ForAll @IntRange(min = 1, max = 30) int size, @ForAll long seed) {
    Random random = new Random(seed);
    int leading = 1 + random.nextInt(size);
    SparseMatrix matrix = new SparseMatrix(size);
    ComplexSparseLu lu = new ComplexSparseLu(matrix, leading, "", Limits.defaults(), () -> {});
    for (int round = 0; round < 4; round++) {
      RealMatrix part = fill(matrix, new Random(seed + round / 2), random);
      double a = random.nextGaussian();
      double b = random.nextGaussian();
      RealMatrix dense = MatrixUtils.createRealMatrix(2 * size, 2 * size);
      for (int i = 0; i < leading; i++) {
        part.addToEntry(i, i, a);
        dense.setEntry(i, size + i, -b);
        dense.setEntry(size + i, i, b);
      }
      dense.setSubMatrix(part.getData(), 0, 0);
      dense.setSubMatrix(part.getData(), size, size);
      int[] seen = IntStream.range(0, 2 * size).filter(i -> i % size < leading).toArray();
      RealMatrix inverse =
          new LUDecomposition(dense).getSolver().getInverse().getSubMatrix(seen, seen);
      double[] re = random.doubles(leading * (1L + COLUMNS)).toArray();
      double[] im = random.doubles(re.length).toArray();
      List<double[]> expected =
          IntStream.rangeClosed(0, COLUMNS)
              .mapToObj(c -> inverse.operate(both(re, im, leading, c)))
              .toList();

      lu.factor(a, b);
      lu.solve(re, im);
      lu.solve(re, im, leading, COLUMNS);

      for (int c = 0; c <= COLUMNS; c++) {
        assertThat(both(re, im, leading, c))
            .containsExactly(expected.get(c), within(error(inverse)));
      }
    }
  }

  @Test
  void cancellationIsSingularButASmallScaleIsNot() {
    assertThat(isRegular(0.1, 0.3, 0.3, 0.9)).isFalse();
    assertThat(isRegular(0, 0, 1, 1)).isFalse();
    assertThat(isRegular(1, 0, 1, 0)).isFalse();
    assertThat(isRegular(1, 1e-20, 1, 2e-20)).isTrue();
  }

  /** In the order given, the factors would be full. */
  @Test
  void aShuffledChainWithAHubFillsNothing() {
    int size = 2000;
    List<Integer> cells = new ArrayList<>(IntStream.range(1, size).boxed().toList());
    Collections.shuffle(cells, new Random(1));
    SparseMatrix matrix = new SparseMatrix(size);
    for (int i = 0; i < cells.size(); i++) {
      matrix.set(0, cells.get(i), 1);
      matrix.set(cells.get(i), 0, 1);
      matrix.set(cells.get(i), cells.get(Math.max(0, i - 1)), 1);
    }

    assertThat(matrix.factoringWork()).isLessThanOrEqualTo(4.0 * size);
  }

  private static boolean isRegular(double... entries) {
    SparseMatrix matrix = new SparseMatrix(2);
    IntStream.range(0, 4).forEach(e -> matrix.set(e / 2, e % 2, entries[e]));
    SparseLu lu = real(matrix, 2);
    lu.factor(0);
    return lu.isRegular();
  }

  private static SparseLu real(SparseMatrix matrix, int leading) {
    return new SparseLu(matrix, leading, "", Limits.defaults(), () -> {});
  }

  /** A permutation and a few more entries, so that most of the diagonal is zero. */
  private static RealMatrix fill(SparseMatrix matrix, Random places, Random values) {
    int size = matrix.size;
    List<Integer> partners = new ArrayList<>(IntStream.range(0, size).boxed().toList());
    Collections.shuffle(partners, places);
    RealMatrix dense = MatrixUtils.createRealMatrix(size, size);
    matrix.clear();
    for (int row = 0; row < size; row++) {
      for (int column = 0; column < size; column++) {
        if (column == partners.get(row) || places.nextInt(size) < 2) {
          double value = (values.nextBoolean() ? 1 : -1) * values.nextDouble(0.1, 2);
          dense.setEntry(row, column, value);
          matrix.set(row, column, value);
        }
      }
    }
    return dense;
  }

  private static double error(RealMatrix inverse) {
    return 1e-11 * Math.pow(1 + inverse.getNorm1(), 2);
  }

  /** Column 0 is a vector, and the others follow it by rows. */
  private static double[] column(double[] sides, int rows, int c) {
    return IntStream.range(0, rows)
        .mapToDouble(row -> sides[c == 0 ? row : rows + row * COLUMNS + c - 1])
        .toArray();
  }

  private static double[] both(double[] re, double[] im, int rows, int c) {
    double[] joined = Arrays.copyOf(column(re, rows, c), 2 * rows);
    System.arraycopy(column(im, rows, c), 0, joined, rows, rows);
    return joined;
  }
}
