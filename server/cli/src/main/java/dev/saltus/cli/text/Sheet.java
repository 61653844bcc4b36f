package dev.saltus.cli.text;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Named columns of numbers, for a CSV file. NaN is an empty cell, as are those past an end. */
public final class Sheet {
  private final List<String> headers = new ArrayList<>();
  private final List<List<Double>> columns = new ArrayList<>();

  public Sheet column(String header, List<Double> values) {
    headers.add(header);
    columns.add(values);
    return this;
  }

  /**
   * Some sheets with the same columns, one below the other, after a column that counts them from 1.
   */
  public static Sheet stacked(String header, List<Sheet> parts) {
    Sheet whole = new Sheet().column(header, new ArrayList<>());
    parts.get(0).headers.forEach(own -> whole.column(own, new ArrayList<>()));
    for (int p = 0; p < parts.size(); p++) {
      Sheet part = parts.get(p);
      whole.columns.get(0).addAll(Collections.nCopies(part.rows(), p + 1.0));
      for (int c = 1; c < whole.columns.size(); c++) {
        int own = part.headers.indexOf(whole.headers.get(c));
        for (int row = 0; row < part.rows(); row++) {
          whole.columns.get(c).add(own < 0 ? Double.NaN : part.cell(row, own));
        }
      }
    }
    return whole;
  }

  public List<String> headers() {
    return Collections.unmodifiableList(headers);
  }

  public int rows() {
    return columns.stream().mapToInt(List::size).max().orElse(0);
  }

  public double cell(int row, int column) {
    List<Double> values = columns.get(column);
    return row < values.size() ? values.get(row) : Double.NaN;
  }
}
