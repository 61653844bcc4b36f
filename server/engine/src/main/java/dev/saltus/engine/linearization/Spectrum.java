package dev.saltus.engine.linearization;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import org.hipparchus.complex.Complex;
import org.hipparchus.exception.MathIllegalStateException;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.SchurTransformer;

/** The eigenvalues of a state matrix, the least stable first, and what they say. */
public record Spectrum(List<Complex> eigenvalues, Stability stability) {
  public static final Spectrum UNKNOWN = new Spectrum(List.of(), Stability.UNKNOWN);

  /** The decomposition cannot be cancelled, and its time grows with the cube of the size. */
  private static final int MOST_STATES = 500;

  /** Relative to the matrix's norm, what rounding can do to a simple eigenvalue. */
  private static final double ROUNDING = 1e-13;

  /** Relative to an eigenvalue's size, a damping too slight to tell from none. */
  private static final double UNDAMPED = 1e-9;

  /** What becomes of a small disturbance. */
  public enum Stability {
    STABLE,
    /** An eigenvalue lies on the boundary and none beyond it, so higher terms decide. */
    MARGINAL,
    UNSTABLE,
    UNKNOWN
  }

  public static Spectrum of(RealMatrix matrix, boolean discrete) {
    if (matrix.getRowDimension() > MOST_STATES) {
      return UNKNOWN;
    }
    RealMatrix balanced = balanced(matrix.getData());
    double norm = balanced.getNorm1();
    List<Complex> values;
    try {
      values =
          norm == 0
              ? new ArrayList<>(Collections.nCopies(matrix.getRowDimension(), Complex.ZERO))
              : eigenvalues(balanced, Math.scalb(1.0, Math.getExponent(norm)));
    } catch (MathIllegalStateException notConverged) {
      return UNKNOWN;
    }
    values.sort(
        Comparator.<Complex>comparingDouble(value -> growth(value, discrete))
            .thenComparingDouble(Complex::getImaginary)
            .reversed());
    IntToDoubleFunction doubt =
        k ->
            ROUNDING * norm
                + (values.get(k).getImaginary() == 0 ? 0 : UNDAMPED * values.get(k).norm());
    return new Spectrum(values, verdict(values, doubt, discrete));
  }

  /**
   * This spectrum, judged beside that of a point close by. At a multiple root an eigenvalue is just
   * the root's own error, and its sign says nothing.
   */
  public Spectrum checkedAgainst(Spectrum nearby, boolean discrete) {
    if (nearby.eigenvalues.size() != eigenvalues.size()
        || stability == Stability.MARGINAL
        || stability == Stability.UNKNOWN) {
      return this;
    }
    IntToDoubleFunction doubt =
        k ->
            2
                * Math.abs(
                    growth(nearby.eigenvalues.get(k), discrete)
                        - growth(eigenvalues.get(k), discrete));
    return new Spectrum(eigenvalues, verdict(eigenvalues, doubt, discrete));
  }

  private static double growth(Complex value, boolean discrete) {
    return discrete ? value.norm() - 1 : value.getReal();
  }

  private static Stability verdict(
      List<Complex> values, IntToDoubleFunction doubt, boolean discrete) {
    Stability stability = Stability.STABLE;
    for (int k = 0; k < values.size(); k++) {
      double growth = growth(values.get(k), discrete);
      if (growth > doubt.applyAsDouble(k)) {
        return Stability.UNSTABLE;
      } else if (growth >= -doubt.applyAsDouble(k)) {
        stability = Stability.MARGINAL;
      }
    }
    return stability;
  }

  /** A warning, if there are no eigenvalues. */
  public Optional<String> absence(int states) {
    String why =
        states > MOST_STATES
            ? "they are computed for at most " + MOST_STATES + " states"
            : "their iteration failed";
    return eigenvalues.isEmpty()
        ? Optional.of("There are no eigenvalues: " + why + ".")
        : Optional.empty();
  }

  /** The spectrum of the exact map over a period, which is as stable as this. */
  Spectrum sampled(double period) {
    return new Spectrum(
        eigenvalues.stream().map(value -> value.multiply(period).exp()).toList(), stability);
  }

  /** Reads the blocks of the real Schur form, whose own thresholds suit a norm near 1. */
  private static List<Complex> eigenvalues(RealMatrix matrix, double scale) {
    double[][] t = new SchurTransformer(matrix.scalarMultiply(1 / scale)).getT().getData();
    List<Complex> values = new ArrayList<>();
    while (values.size() < t.length) {
      int i = values.size();
      boolean block = beginsBlock(t, i);
      double half = block ? (t[i][i] - t[i + 1][i + 1]) / 2 : 0;
      double discriminant = block ? half * half + t[i][i + 1] * t[i + 1][i] : 0;
      if (discriminant < 0) {
        Complex value = new Complex(t[i][i] - half, Math.sqrt(-discriminant)).multiply(scale);
        values.add(value);
        values.add(value.conjugate());
      } else {
        values.add(new Complex(t[i][i] * scale + 0.0, 0));
      }
    }
    return values;
  }

  /**
   * Rounding stays below the diagonal too. Of two neighbours there, only the larger can be more.
   */
  private static boolean beginsBlock(double[][] t, int row) {
    return row + 1 < t.length
        && (row + 2 == t.length || Math.abs(t[row + 1][row]) > Math.abs(t[row + 2][row + 1]));
  }

  /** Parlett and Reinsch's scaling by powers of two, so that the states' units do not matter. */
  private static RealMatrix balanced(double[][] a) {
    for (boolean changed = true; changed; ) {
      changed = false;
      for (int i = 0; i < a.length; i++) {
        double column = 0;
        double row = 0;
        for (int j = 0; j < a.length; j++) {
          column += j == i ? 0 : Math.abs(a[j][i]);
          row += j == i ? 0 : Math.abs(a[i][j]);
        }
        // Without a row or without a column the diagonal entry is an eigenvalue, whatever the rest.
        boolean isolated = (row == 0) != (column == 0);
        double factor = Math.scalb(1.0, (Math.getExponent(row) - Math.getExponent(column)) / 2);
        if (isolated || column * factor + row / factor < 0.95 * (column + row)) {
          changed = true;
          for (int j = 0; j < a.length; j++) {
            if (j != i) {
              a[j][i] = isolated ? 0 : a[j][i] * factor;
              a[i][j] = isolated ? 0 : a[i][j] / factor;
            }
          }
        }
      }
    }
    return new Array2DRowRealMatrix(a, false);
  }
}
