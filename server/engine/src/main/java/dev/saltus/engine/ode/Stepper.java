package dev.saltus.engine.ode;

/** A one-step method with an error estimate and dense output. */
abstract class Stepper {
  /** What became of an attempt. */
  enum Attempt {
    TAKEN,
    NOT_FINITE,
    NOT_CONVERGED
  }

  final Ode ode;

  // The outcome of the last attempt.
  final double[] next;
  final double[] nextRates;
  final double[] error;
  final double[] weights;

  Stepper(Ode ode, int capacity) {
    this.ode = ode;
    this.next = new double[capacity];
    this.nextRates = new double[capacity];
    this.error = new double[capacity];
    this.weights = new double[capacity];
  }

  abstract Attempt attempt(double time, double stepSize, double[] state, double[] rates);

  /** Fits the last attempt's dense output for the first entries. */
  abstract void fit(
      double stepSize, double[] state, double[] rates, DenseOutput polynomial, int count);

  /** The power of the step size that the error estimate grows with. */
  abstract int errorOrder();

  /** The last step's size times the fastest rate of decay. */
  abstract double stiffness(double stepSize);

  /** Makes a state inside the last step agree with the dense output's slope, if need be. */
  void polish(double time, double fraction, double[] state) {}

  /** The last attempt was accepted. */
  void accepted() {}

  /** The equations or the state jumped, so nothing remembered holds. */
  void forget() {}

  /** The root of the mean square of some weighted entries. */
  final double norm(double[] values, int from, int to) {
    double sum = 0;
    for (int i = from; i < to; i++) {
      double weighted = values[i] * weights[i];
      sum += weighted * weighted;
    }
    return to > from ? Math.sqrt(sum / (to - from)) : 0;
  }
}
