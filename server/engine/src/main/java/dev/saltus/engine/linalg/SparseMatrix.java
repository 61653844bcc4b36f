package dev.saltus.engine.linalg;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A square matrix in compressed columns that is filled again and again. Its pattern is the diagonal
 * and every entry that was ever set, so a filling that brings no new one allocates nothing.
 */
public final class SparseMatrix {
  final int size;

  /** Each column's first entry, and then the end of the last. Rows rise within a column. */
  final int[] starts;

  int[] rows;
  double[] values;

  // The entries that the pattern does not have yet, each at column * size + row.
  private long[] newPlaces = {};
  private double[] newValues = {};
  private int newCount;

  private @Nullable MinimumDegree ordering;

  public SparseMatrix(int size) {
    this.size = size;
    starts = new int[size + 1];
    rows = new int[size];
    values = new double[size];
    Arrays.setAll(starts, column -> column);
    Arrays.setAll(rows, column -> column);
  }

  /** Makes every entry zero. */
  public void clear() {
    Arrays.fill(values, 0);
    newCount = 0;
  }

  /** Sets an entry, at most once between two clearings. */
  public void set(int row, int column, double value) {
    int entry = find(row, column);
    if (entry >= 0) {
      values[entry] = value;
      return;
    }
    if (newCount == newPlaces.length) {
      newPlaces = Arrays.copyOf(newPlaces, 2 * newCount + 16);
      newValues = Arrays.copyOf(newValues, newPlaces.length);
    }
    newPlaces[newCount] = (long) column * size + row;
    newValues[newCount++] = value;
  }

  private int find(int row, int column) {
    return Arrays.binarySearch(rows, starts[column], starts[column + 1], row);
  }

  /** Takes the new entries into the pattern. */
  private void compress() {
    if (newCount == 0) {
      return;
    }
    int old = rows.length;
    long[] places = Arrays.copyOf(newPlaces, newCount + old);
    double[] entries = Arrays.copyOf(newValues, newCount + old);
    for (int column = 0; column < size; column++) {
      for (int e = starts[column]; e < starts[column + 1]; e++) {
        places[newCount + e] = (long) column * size + rows[e];
        entries[newCount + e] = values[e];
      }
    }
    long[] sorted = places.clone();
    Arrays.sort(sorted);
    rows = new int[sorted.length];
    values = new double[sorted.length];
    for (int e = 0; e < sorted.length; e++) {
      rows[e] = (int) (sorted[e] % size);
      starts[(int) (sorted[e] / size) + 1] = e + 1;
    }
    for (int e = 0; e < places.length; e++) {
      values[find((int) (places[e] % size), (int) (places[e] / size))] = entries[e];
    }
    newPlaces = new long[0];
    newValues = new double[0];
    newCount = 0;
    ordering = null;
  }

  /** The columns in an order that keeps the factors sparse. */
  MinimumDegree ordering() {
    compress();
    if (ordering == null) {
      ordering = new MinimumDegree(size, starts, rows);
    }
    return ordering;
  }

  /** About how many multiplications a factorisation takes. */
  public double factoringWork() {
    return ordering().work;
  }
}
