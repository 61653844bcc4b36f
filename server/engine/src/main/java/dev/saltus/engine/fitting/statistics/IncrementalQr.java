package dev.saltus.engine.fitting.statistics;

/**
 * The factor R of a tall matrix Q R, updated by Givens rotations as its rows arrive. It keeps the
 * digits that the normal equations would lose, and with them small singular values.
 */
final class IncrementalQr {
  final double[][] rows;

  private final double[] incoming;

  IncrementalQr(int size) {
    rows = new double[size][size];
    incoming = new double[size];
  }

  void add(double[] row) {
    System.arraycopy(row, 0, incoming, 0, incoming.length);
    for (int i = 0; i < incoming.length; i++) {
      double[] own = rows[i];
      double length = Math.sqrt(own[i] * own[i] + incoming[i] * incoming[i]);
      if (incoming[i] != 0 && length != 0) {
        double cosine = own[i] / length;
        double sine = incoming[i] / length;
        for (int j = i; j < incoming.length; j++) {
          double rotated = cosine * own[j] + sine * incoming[j];
          incoming[j] = cosine * incoming[j] - sine * own[j];
          own[j] = rotated;
        }
      }
    }
  }

  /** Multiplies a row by the inverse of R, in place. */
  void divide(double[] row) {
    for (int i = 0; i < rows.length; i++) {
      row[i] /= rows[i][i];
      for (int j = i + 1; j < rows.length; j++) {
        row[j] -= row[i] * rows[i][j];
      }
    }
  }
}
