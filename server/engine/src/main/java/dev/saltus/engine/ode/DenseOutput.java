package dev.saltus.engine.ode;

/** The dense output of one step: a quartic in the fraction of the step, for each entry. */
public final class DenseOutput {
  public static final int TERMS = 5;

  /** For each entry, its coefficients from the constant up. */
  public final double[] coefficients;

  public DenseOutput(int capacity) {
    coefficients = new double[TERMS * capacity];
  }

  public void set(
      int entry, double constant, double linear, double square, double cube, double fourth) {
    int at = TERMS * entry;
    coefficients[at] = constant;
    coefficients[at + 1] = linear;
    coefficients[at + 2] = square;
    coefficients[at + 3] = cube;
    coefficients[at + 4] = fourth;
  }

  /** An entry's derivative by the fraction. */
  public static double slope(double[] c, int entry, double fraction) {
    int at = TERMS * entry;
    return c[at + 1]
        + fraction * (2 * c[at + 2] + fraction * (3 * c[at + 3] + fraction * 4 * c[at + 4]));
  }

  public static void evaluate(double[] c, int offset, double fraction, double[] into, int count) {
    for (int i = 0, at = offset; i < count; i++, at += TERMS) {
      into[i] =
          c[at]
              + fraction
                  * (c[at + 1]
                      + fraction * (c[at + 2] + fraction * (c[at + 3] + fraction * c[at + 4])));
    }
  }
}
