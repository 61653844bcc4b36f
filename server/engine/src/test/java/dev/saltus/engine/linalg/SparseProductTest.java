package dev.saltus.engine.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.IntBuffer;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class SparseProductTest {
  @Property(tries = 60, seed = "1")
  void equalsThePlainSum(
      @ForAll @IntRange(max = 30) int rows,
      @ForAll @IntRange(max = 128) int longestRow,
      @ForAll @IntRange(min = 1, max = 900) int width) {
    Random random = new Random(rows + 31L * longestRow);
    int[] starts = new int[rows + 1];
    for (int row = 0; row < rows; row++) {
      starts[row + 1] = starts[row] + random.nextInt(longestRow + 1);
    }
    int[] sources = random.ints(starts[rows], 0, 3).toArray();
    int[] places = random.ints(starts[rows], 0, 40_000).toArray();
    double[] entries = random.doubles(2 + starts[rows]).toArray();
    double[][] dense = new double[3][];
    for (int source = 0; source < 3; source++) {
      dense[source] = random.doubles(40_000 + width).toArray();
    }
    double[] result = random.doubles(5 + (long) rows * width).toArray();
    double[] expected = result.clone();
    for (int at = 0; at < rows * width; at++) {
      expected[5 + at] = 0;
      for (int e = starts[at / width]; e < starts[at / width + 1]; e++) {
        expected[5 + at] += entries[2 + e] * dense[sources[e]][places[e] + at % width];
      }
    }

    SparseProduct.of(
            new SparseProduct.Plan(
                IntBuffer.wrap(starts),
                IntBuffer.wrap(sources),
                IntBuffer.wrap(places),
                2,
                5,
                width))
        .multiply(entries, dense[0], dense[1], dense[2], result);

    assertThat(result).containsExactly(expected, within(1e-12));
  }
}
