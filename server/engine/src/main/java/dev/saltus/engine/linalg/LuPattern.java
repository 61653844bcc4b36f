package dev.saltus.engine.linalg;

import java.util.Arrays;
import java.util.function.IntConsumer;

/**
 * Where sparse LU factors have entries, and their pivots, found a column at a time (Gilbert and
 * Peierls). The pattern of the last factorisation serves again for as long as the pivots stay the
 * same. The pivots themselves never depend on an earlier factorisation.
 *
 * <p>Step k eliminates column {@code order[k]}. Its entries run from {@code starts[k]}: those of U,
 * the pivot at {@code pivots[k]}, and those of L. Rows keep the matrix's own numbers.
 */
final class LuPattern {
  /** A pivot has at least this share of the largest entry that could be chosen. */
  private static final double THRESHOLD = 0.1;

  private static final int STEPS_BETWEEN_CHECKPOINTS = 64;

  final SparseMatrix matrix;
  final int[] starts;
  final int[] pivots;

  /** The step at which each row is the pivot's. */
  final int[] steps;

  /** What each row is multiplied by, so that its largest entry is 1. */
  final double[] rowScales;

  int[] order = {};
  int[] rows = {};

  private final IntConsumer onGrowth;
  private final Runnable checkpoint;
  private final int[] rowCounts;
  private final int[] reached;
  private final boolean[] isReached;

  /** The steps whose pattern is known. */
  private int known;

  /** Tells a listener before the entries need longer arrays. */
  LuPattern(SparseMatrix matrix, IntConsumer onGrowth, Runnable checkpoint) {
    this.matrix = matrix;
    this.onGrowth = onGrowth;
    this.checkpoint = checkpoint;
    starts = new int[matrix.size + 1];
    pivots = new int[matrix.size];
    steps = new int[matrix.size];
    rowScales = new double[matrix.size];
    rowCounts = new int[matrix.size];
    reached = new int[matrix.size];
    isReached = new boolean[matrix.size];
  }

  /**
   * Begins to factor the matrix, with a number of some size added to its first diagonal entries.
   */
  @SuppressWarnings("ReferenceEquality") // A new pattern brings a new array.
  void begin(double shiftSize, int shifted) {
    int[] wanted = matrix.ordering().order;
    if (order != wanted) {
      order = wanted;
      known = 0;
      Arrays.fill(rowCounts, 0);
      for (int row : matrix.rows) {
        rowCounts[row]++;
      }
    }
    Arrays.fill(rowScales, 0, shifted, shiftSize);
    Arrays.fill(rowScales, shifted, rowScales.length, Double.MIN_NORMAL);
    int[] own = matrix.rows;
    double[] values = matrix.values;
    for (int e = 0; e < own.length; e++) {
      double size = Math.abs(values[e]);
      if (size > rowScales[own[e]]) {
        rowScales[own[e]] = size;
      }
    }
    for (int row = 0; row < rowScales.length; row++) {
      rowScales[row] = 1 / rowScales[row];
    }
  }

  /** Lays out a step's entries, and writes its scaled column of the matrix into a dense one. */
  void open(int step, double[] dense) {
    if ((step + 1) % STEPS_BETWEEN_CHECKPOINTS == 0) {
      checkpoint.run();
    }
    if (step >= known) {
      layOut(step);
    }
    int column = order[step];
    for (int e = matrix.starts[column], end = matrix.starts[column + 1]; e < end; e++) {
      int row = matrix.rows[e];
      dense[row] = matrix.values[e] * rowScales[row];
    }
  }

  /** The column has an entry in each row that its own entries reach through the columns of L. */
  private void layOut(int step) {
    int count = reach(matrix.rows, matrix.starts[order[step]], matrix.starts[order[step] + 1], 0);
    int upper = 0;
    for (int i = 0; i < count; i++) {
      if (isPivotBefore(reached[i], step)) {
        int earlier = steps[reached[i]];
        count = reach(rows, pivots[earlier] + 1, starts[earlier + 1], count);
        upper++;
      }
    }
    int first = starts[step];
    if (first + count > rows.length) {
      int capacity = Math.max(matrix.rows.length, first + first / 2 + count);
      onGrowth.accept(capacity);
      rows = Arrays.copyOf(rows, capacity);
    }
    pivots[step] = first + upper;
    starts[step + 1] = first + count;
    for (int i = 0, u = first, l = first + upper; i < count; i++) {
      isReached[reached[i]] = false;
      if (isPivotBefore(reached[i], step)) {
        rows[u++] = steps[reached[i]];
      } else {
        rows[l++] = reached[i];
      }
    }
    // The earlier steps must act in their order.
    Arrays.sort(rows, first, first + upper);
    for (int e = first; e < first + upper; e++) {
      rows[e] = rows[pivots[rows[e]]];
    }
    known = step + 1;
  }

  private int reach(int[] list, int from, int to, int before) {
    int count = before;
    for (int e = from; e < to; e++) {
      if (!isReached[list[e]]) {
        isReached[list[e]] = true;
        reached[count++] = list[e];
      }
    }
    return count;
  }

  private boolean isPivotBefore(int row, int step) {
    return steps[row] < step && rows[pivots[steps[row]]] == row;
  }

  /**
   * Chooses a step's pivot among the large entries of its eliminated column: the diagonal, or else
   * that of the shortest row.
   *
   * @param sizes by row, up to their signs
   */
  void choosePivot(int step, double[] sizes) {
    int first = pivots[step];
    int end = starts[step + 1];
    double largest = 0;
    for (int e = first; e < end; e++) {
      double size = Math.abs(sizes[rows[e]]);
      largest = size > largest ? size : largest;
    }
    int best = -1;
    for (int e = first; e < end; e++) {
      if (!(Math.abs(sizes[rows[e]]) < THRESHOLD * largest)) {
        if (rows[e] == order[step]) {
          best = e;
          break;
        }
        best = best < 0 || isBetter(rows[e], rows[best]) ? e : best;
      }
    }
    int row = rows[best];
    if (best != first) {
      rows[best] = rows[first];
      rows[first] = row;
      known = step + 1;
    }
    steps[row] = step;
  }

  private boolean isBetter(int row, int other) {
    return rowCounts[row] != rowCounts[other] ? rowCounts[row] < rowCounts[other] : row < other;
  }

  /** That of the permutation from the pivots' rows to their columns. */
  int sign() {
    int sign = 1;
    for (int first = 0; first < order.length; first++) {
      for (int row = first; !isReached[row]; row = order[steps[row]]) {
        isReached[row] = true;
        sign = row == first ? sign : -sign;
      }
    }
    Arrays.fill(isReached, false);
    return sign;
  }

  /**
   * Copies scaled right-hand sides into an array for each row, which the JIT can vectorise.
   *
   * @param reusable what the last call returned
   */
  double[][] load(double[] sides, int offset, int columns, int leading, double[][] reusable) {
    double[][] block =
        reusable.length > 0 && reusable[0].length >= columns
            ? reusable
            : new double[order.length][columns];
    for (int row = 0; row < leading; row++) {
      double[] line = block[row];
      double scale = rowScales[row];
      for (int c = 0, at = offset + row * columns; c < columns; c++) {
        line[c] = scale * sides[at + c];
      }
    }
    for (int row = leading; row < block.length; row++) {
      Arrays.fill(block[row], 0);
    }
    return block;
  }

  /** Copies the solutions back, each of which stands in its pivot's row. */
  void store(double[][] block, double[] sides, int offset, int columns, int leading) {
    for (int step = 0; step < order.length; step++) {
      if (order[step] < leading) {
        System.arraycopy(
            block[rows[pivots[step]]], 0, sides, offset + order[step] * columns, columns);
      }
    }
  }

  /**
   * A solution that decays along a band ends in subnormal numbers, on which processors are slow.
   */
  static double flushed(double value) {
    return Math.abs(value) < 1e-290 ? 0 : value;
  }
}
