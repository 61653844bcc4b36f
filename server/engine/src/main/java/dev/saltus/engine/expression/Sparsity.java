package dev.saltus.engine.expression;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Where a matrix has entries, row by row (compressed sparse rows). Immutable. */
public final class Sparsity {
  private final int width;
  private final int[] rowStart;
  private final int[] columns;

  Sparsity(int width, int[] rowStart, int[] columns) {
    this.width = width;
    this.rowStart = rowStart;
    this.columns = columns;
  }

  /** The pattern with every entry. */
  public static Sparsity dense(int rows, int width) {
    int[] rowStart = new int[rows + 1];
    int[] columns = new int[rows * width];
    Arrays.setAll(rowStart, row -> row * width);
    Arrays.setAll(columns, entry -> entry % width);
    return new Sparsity(width, rowStart, columns);
  }

  /** The same entries in fewer columns, or null if the others have any. */
  public @Nullable Sparsity narrowedTo(int fewer) {
    return Arrays.stream(columns).allMatch(column -> column < fewer)
        ? new Sparsity(fewer, rowStart, columns)
        : null;
  }

  public int rows() {
    return rowStart.length - 1;
  }

  public int width() {
    return width;
  }

  public int entries() {
    return columns.length;
  }

  /** The first entry of a row. The row ends where the next starts. */
  public int start(int row) {
    return rowStart[row];
  }

  public int column(int entry) {
    return columns[entry];
  }
}
