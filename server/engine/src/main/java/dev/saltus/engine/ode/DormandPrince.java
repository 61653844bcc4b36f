package dev.saltus.engine.ode;

/** Dormand and Prince's explicit pair of orders 5 and 4, with Shampine's dense output. */
final class DormandPrince extends Stepper {
  private final double[] k2;
  private final double[] k3;
  private final double[] k4;
  private final double[] k5;
  private final double[] k6;
  private final double[] stage;

  DormandPrince(Ode ode, int capacity) {
    super(ode, capacity);
    k2 = new double[capacity];
    k3 = new double[capacity];
    k4 = new double[capacity];
    k5 = new double[capacity];
    k6 = new double[capacity];
    stage = new double[capacity];
  }

  @Override
  Attempt attempt(double t, double h, double[] y, double[] k1) {
    int size = ode.size();
    for (int i = 0; i < size; i++) {
      stage[i] = y[i] + h * (0.2 * k1[i]);
    }
    if (!ode.rates(t + 0.2 * h, stage, k2)) {
      return Attempt.NOT_FINITE;
    }
    for (int i = 0; i < size; i++) {
      stage[i] = y[i] + h * (3.0 / 40 * k1[i] + 9.0 / 40 * k2[i]);
    }
    if (!ode.rates(t + 0.3 * h, stage, k3)) {
      return Attempt.NOT_FINITE;
    }
    for (int i = 0; i < size; i++) {
      stage[i] = y[i] + h * (44.0 / 45 * k1[i] - 56.0 / 15 * k2[i] + 32.0 / 9 * k3[i]);
    }
    if (!ode.rates(t + 0.8 * h, stage, k4)) {
      return Attempt.NOT_FINITE;
    }
    for (int i = 0; i < size; i++) {
      stage[i] =
          y[i]
              + h
                  * (19372.0 / 6561 * k1[i]
                      - 25360.0 / 2187 * k2[i]
                      + 64448.0 / 6561 * k3[i]
                      - 212.0 / 729 * k4[i]);
    }
    if (!ode.rates(t + 8.0 / 9 * h, stage, k5)) {
      return Attempt.NOT_FINITE;
    }
    for (int i = 0; i < size; i++) {
      stage[i] =
          y[i]
              + h
                  * (9017.0 / 3168 * k1[i]
                      - 355.0 / 33 * k2[i]
                      + 46732.0 / 5247 * k3[i]
                      + 49.0 / 176 * k4[i]
                      - 5103.0 / 18656 * k5[i]);
    }
    if (!ode.rates(t + h, stage, k6)) {
      return Attempt.NOT_FINITE;
    }
    for (int i = 0; i < size; i++) {
      next[i] =
          y[i]
              + h
                  * (35.0 / 384 * k1[i]
                      + 500.0 / 1113 * k3[i]
                      + 125.0 / 192 * k4[i]
                      - 2187.0 / 6784 * k5[i]
                      + 11.0 / 84 * k6[i]);
    }
    if (!ode.rates(t + h, next, nextRates)) {
      return Attempt.NOT_FINITE;
    }
    for (int i = 0; i < size; i++) {
      error[i] =
          h
              * (71.0 / 57600 * k1[i]
                  - 71.0 / 16695 * k3[i]
                  + 71.0 / 1920 * k4[i]
                  - 17253.0 / 339200 * k5[i]
                  + 22.0 / 525 * k6[i]
                  - 0.025 * nextRates[i]);
    }
    ode.weigh(y, next, weights);
    return Attempt.TAKEN;
  }

  @Override
  void fit(double h, double[] y, double[] k1, DenseOutput polynomial, int count) {
    for (int i = 0; i < count; i++) {
      double change = next[i] - y[i];
      double startBend = h * k1[i] - change;
      double endBend = change - h * nextRates[i] - startBend;
      double bulge =
          h
              * (-12715105075.0 / 11282082432.0 * k1[i]
                  + 87487479700.0 / 32700410799.0 * k3[i]
                  - 10690763975.0 / 1880347072.0 * k4[i]
                  + 701980252875.0 / 199316789632.0 * k5[i]
                  - 1453857185.0 / 822651844.0 * k6[i]
                  + 69997945.0 / 29380423.0 * nextRates[i]);
      polynomial.set(i, y[i], h * k1[i], endBend - startBend + bulge, -endBend - 2 * bulge, bulge);
    }
  }

  @Override
  int errorOrder() {
    return 5;
  }

  /** Hairer's estimate, from the two stages that share the step's end. */
  @Override
  double stiffness(double h) {
    double rateChange = 0;
    double stateChange = 0;
    for (int i = 0; i < ode.size(); i++) {
      double rate = (nextRates[i] - k6[i]) * weights[i];
      double state = (next[i] - stage[i]) * weights[i];
      rateChange += rate * rate;
      stateChange += state * state;
    }
    return stateChange > 0 ? h * Math.sqrt(rateChange / stateChange) : 0;
  }
}
