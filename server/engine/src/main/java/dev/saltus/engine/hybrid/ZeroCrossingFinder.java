package dev.saltus.engine.hybrid;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleConsumer;

/**
 * Finds the first time in a step at which any margin turns negative, however briefly.
 *
 * <p>Each margin is sampled at five Chebyshev points of the dense output. Its Chebyshev
 * coefficients show that it stays clear of zero or that it is monotone; where they show neither,
 * the span is halved. A root is then narrowed to a bracket of neighbouring times.
 */
final class ZeroCrossingFinder {
  /** Functions of the point that are not negative while nothing happens. */
  interface Margins {
    int count();

    int countInUse();

    /** Writes the margins at the point. One that is not watched is infinite. */
    void margins(double[] into);

    /** Below what a margin cannot be told from zero. */
    double nearness(int margin);
  }

  static final int NONE = -1;

  private static final double ROOT_HALF = Math.sqrt(0.5);
  private static final double[] FRACTIONS = {0, (1 - ROOT_HALF) / 2, 0.5, (1 + ROOT_HALF) / 2, 1};
  private static final int DEEPEST = 50;
  private static final int MOST_SPLITS = 400;
  private static final double MOST_GROWTH = 3;

  /** The share of a margin's variation that its cubic and quartic terms should keep below. */
  private static final double RESOLUTION = 0.02;

  /** The first time past the crossing. */
  double time;

  /** Whether the margin that crossed would have turned back within its nearness. */
  boolean grazing;

  /** A margin that came within its nearness and turned back, or {@link #NONE}; and when. */
  int touched;

  double touchTime;

  private final Margins margins;
  private final DoubleConsumer moveTo;
  private final List<double[][]> samples = new ArrayList<>();
  private final double[] trial;

  private final double[] atHigh;
  private final double[] curvature;
  private final double[] height;
  private final double[] series = new double[5];
  private boolean startKnown;
  private int splits;

  /** The longest span that five samples resolve, where margins oscillate; else infinite. */
  private double reach = Double.POSITIVE_INFINITY;

  private double growth;
  private double slope;

  /**
   * Watches some margins.
   *
   * @param moveTo moves the point to a time inside the step
   */
  ZeroCrossingFinder(Margins margins, DoubleConsumer moveTo) {
    this.margins = margins;
    this.moveTo = moveTo;
    this.trial = new double[margins.count()];

    this.atHigh = new double[margins.count()];
    this.curvature = new double[margins.count()];
    this.height = new double[margins.count()];
  }

  /** The margins have changed, so the last step's end is not the next one's start. */
  void restart() {
    startKnown = false;
  }

  /** From now on searches in pieces, the first of this length, that follow the margins' pace. */
  void limitReach(double first) {
    reach = first;
  }

  /** Keeps the pieces of one step few. */
  double longestStep() {
    return 1000 * reach;
  }

  /** How fast the margin that crossed was falling. */
  double speed() {
    return Math.abs(slope);
  }

  /** The margin that turns negative first in a step, or {@link #NONE}. */
  int find(double start, double end) {
    touched = NONE;
    int crossed = NONE;
    for (double from = start; from < end && crossed == NONE; ) {
      double to =
          Math.min(end, from + Math.max(reach, Math.max(1e-4 * (end - start), 8 * Math.ulp(end))));
      crossed = findInPiece(from, to);
      if (Double.isFinite(reach)) {
        reach =
            to == end && growth >= 1 ? Math.max(reach, growth * (to - from)) : growth * (to - from);
      }
      from = to;
    }
    if (crossed != NONE && Math.abs(time - touchTime) < 1e-6 * (end - start)) {
      // So close to a crossing, a margin's shape is rounding error.
      touched = NONE;
    }
    return crossed;
  }

  private int findInPiece(double start, double end) {
    double[][] top = level(0);
    if (startKnown) {
      System.arraycopy(top[4], 0, top[0], 0, margins.countInUse());
    } else {
      sample(start, top[0]);
      for (int m = 0; m < margins.countInUse(); m++) {
        top[0][m] = Math.max(0, top[0][m]);
      }
    }
    sample(end, top[4]);
    startKnown = true;
    splits = 0;
    growth = MOST_GROWTH;
    int crossed = scan(0, start, end);
    grazing = crossed != NONE && slope * slope < 2 * curvature[crossed] * margins.nearness(crossed);
    return crossed;
  }

  private int scan(int depth, double start, double end) {
    double[][] at = level(depth);
    for (int i = 1; i < 4; i++) {
      sample(start + FRACTIONS[i] * (end - start), at[i]);
    }
    boolean doubtful = false;
    for (int m = 0; m < margins.countInUse(); m++) {
      if (at[0][m] < Double.POSITIVE_INFINITY) {
        expand(at, m);
        if (depth == 0) {
          noteShape(m, end - start);
        }
        doubtful |= isDoubtful(m, (start + end) / 2);
      }
    }
    double middle = start + 0.5 * (end - start);
    if (!doubtful
        || depth == DEEPEST
        || splits++ > MOST_SPLITS
        || middle <= start
        || middle >= end) {
      return firstNegative(at, start, end);
    }
    int crossed = scanHalf(depth, at[0], at[2], start, middle);
    return crossed != NONE ? crossed : scanHalf(depth, at[2], at[4], middle, end);
  }

  private int scanHalf(int depth, double[] atStart, double[] atEnd, double start, double end) {
    double[][] half = level(depth + 1);
    System.arraycopy(atStart, 0, half[0], 0, margins.countInUse());
    System.arraycopy(atEnd, 0, half[4], 0, margins.countInUse());
    return scan(depth + 1, start, end);
  }

  /** The mean, and then the sizes of the Chebyshev coefficients. */
  private void expand(double[][] at, int m) {
    double outerSum = (at[4][m] + at[0][m]) / 2;
    double outerRise = (at[4][m] - at[0][m]) / 2;
    double innerSum = at[3][m] + at[1][m];
    double innerRise = ROOT_HALF * (at[3][m] - at[1][m]);
    series[0] = (outerSum + innerSum + at[2][m]) / 4;
    series[1] = Math.abs(outerRise + innerRise) / 2;
    series[2] = Math.abs(outerSum - at[2][m]) / 2;
    series[3] = Math.abs(outerRise - innerRise) / 2;
    series[4] = Math.abs(outerSum - innerSum + at[2][m]) / 4;
  }

  private void noteShape(int m, double span) {
    curvature[m] = 16 * series[2] / (span * span);
    height[m] = series[0] + series[1] + series[2];
    if (reach == Double.POSITIVE_INFINITY) {
      return;
    }
    double resolved = series[1] + series[2] + 0.01 * Math.abs(series[0]) + margins.nearness(m);
    double rough = series[3] + series[4];
    if (rough > 1e-3 * RESOLUTION * resolved) {
      growth = Math.min(growth, Math.max(0.5, Math.cbrt(RESOLUTION * resolved / rough)));
    }
  }

  /** Whether the margin may dip between samples. */
  private boolean isDoubtful(int m, double middle) {
    double variation = series[1] + series[2] + 3 * (series[3] + series[4]);
    double nearness = margins.nearness(m);
    boolean clear = series[0] - variation > nearness;
    boolean monotone = series[1] > 1.5 * (4 * series[2] + 9 * series[3] + 16 * series[4]);
    if (clear || monotone) {
      return false;
    }
    if (variation > 1e-4 * nearness) {
      return true;
    }
    if (height[m] > 1e3 * nearness) {
      touched = m;
      touchTime = middle;
    }
    return false;
  }

  private int firstNegative(double[][] at, double start, double end) {
    int count = margins.countInUse();
    for (int i = 1; i < 5; i++) {
      time = i == 4 ? end : start + FRACTIONS[i] * (end - start);
      System.arraycopy(at[i], 0, atHigh, 0, count);
      int crossed = NONE;
      for (int m = 0; m < count; m++) {
        if (atHigh[m] < 0) {
          double low = start + FRACTIONS[i - 1] * (end - start);
          narrow(m, low, at[i - 1][m], end - start);
          crossed = m;
        }
      }
      if (crossed != NONE) {
        return crossed;
      }
    }
    return NONE;
  }

  /** Moves {@link #time} back to one margin's root, by the Illinois method. */
  private void narrow(int m, double from, double valueAtFrom, double span) {
    double low = from;
    double lowValue = valueAtFrom;
    double highValue = atHigh[m];
    double lowWeight = 1;
    double highWeight = 1;
    int lastMoved = 0;
    slope = (lowValue - highValue) / (time - low);
    for (int iteration = 0; iteration < 200; iteration++) {
      double resolution = Math.max(Math.ulp(time), 1e-18 * span);
      if (time - low <= 2 * resolution) {
        break;
      }
      double share =
          iteration % 8 == 7
              ? 0.5
              : lowWeight * lowValue / (lowWeight * lowValue - highWeight * highValue);
      double guess =
          Math.max(
              low + resolution,
              Math.min(time - resolution, low + (share >= 0 ? share : 0.5) * (time - low)));
      sample(guess, trial);
      if (trial[m] < 0) {
        time = guess;
        highValue = trial[m];
        System.arraycopy(trial, 0, atHigh, 0, margins.countInUse());
        lowWeight = lastMoved > 0 ? lowWeight / 2 : 1;
        highWeight = 1;
        lastMoved = 1;
      } else {
        low = guess;
        lowValue = trial[m];
        highWeight = lastMoved < 0 ? highWeight / 2 : 1;
        lowWeight = 1;
        lastMoved = -1;
      }
    }
    double back = 1e-4 * (time - from);
    if (back > 100 * Math.ulp(time)) {
      sample(time - back, trial);
      slope = (trial[m] - highValue) / back;
    }
  }

  private void sample(double at, double[] into) {
    moveTo.accept(at);
    margins.margins(into);
  }

  private double[][] level(int depth) {
    if (depth == samples.size()) {
      samples.add(new double[5][margins.count()]);
    }
    return samples.get(depth);
  }
}
