package dev.saltus.engine.optimization;

/**
 * The finite bounds of a quadratic subproblem, as one flat list of scaled functions c that should
 * be at most zero. Each is the same convex penalty, given by its multiplier: {@code least} where c
 * is negative, {@code most + stiffness * c} where it is positive, and between them where it is
 * zero. That covers inequalities, equalities, and hard, elastic and soft ones alike.
 */
final class Sides {
  /** The price of a bound that is never broken. */
  private static final double HARD = 1e20;

  /** The sides of stage k are those from {@code first[k]} up to {@code first[k + 1]}. */
  final int[] first;

  int count;

  /** Which of its stage's bounds a side belongs to. */
  final int[] index;

  /** c is {@code factor * (value - limit)}. */
  final double[] factor;

  final double[] limit;

  /** c where the step is zero. */
  final double[] start;

  final double[] least;
  final double[] most;
  final double[] stiffness;
  final double[] multiplier;

  /** Whether the price is the solver's own penalty on a bound that has to hold. */
  final boolean[] elastic;

  private final Layout layout;

  Sides(Layout layout) {
    this.layout = layout;
    int capacity = 0;
    for (Stage stage : layout.stages) {
      capacity += 2 * stage.bounds();
    }
    first = new int[layout.count + 1];
    index = new int[capacity];
    factor = new double[capacity];
    limit = new double[capacity];
    start = new double[capacity];
    least = new double[capacity];
    most = new double[capacity];
    stiffness = new double[capacity];
    multiplier = new double[capacity];
    elastic = new boolean[capacity];
  }

  int capacity() {
    return index.length;
  }

  /**
   * Lists the sides at a point.
   *
   * @param unit the amount of the objective that counts as 1
   * @param penalty the price of an elastic side
   */
  void gather(Point point, Scales scales, double unit, double penalty) {
    count = 0;
    for (int k = 0; k < layout.count; k++) {
      Stage stage = layout.stages[k];
      for (int i = 0; i < stage.bounds(); i++) {
        double scale = scales.of[k][i];
        double inverse = scales.inverse[k][i];
        boolean soft = stage.isSoft(i);
        double price = soft ? stage.price[i] * scale / unit : stage.isInput(i) ? HARD : penalty;
        double square = soft ? 2 * stage.squarePrice[i] * scale * scale / unit : 0;
        if (price == 0 && square == 0) {
          continue;
        }
        int from = count;
        if (stage.lower[i] == stage.upper[i] && square == 0) {
          add(i, inverse, stage.upper[i], -price);
        } else {
          add(i, inverse, stage.upper[i], 0);
          add(i, -inverse, stage.lower[i], 0);
        }
        for (int s = from; s < count; s++) {
          start[s] = factor[s] * (point.value(k, i) - limit[s]);
          most[s] = price;
          stiffness[s] = square;
          elastic[s] = !soft && !stage.isInput(i);
        }
      }
      first[k + 1] = count;
    }
  }

  private void add(int bound, double scaling, double value, double leastMultiplier) {
    if (Double.isFinite(value)) {
      index[count] = bound;
      factor[count] = scaling;
      limit[count] = value;
      least[count++] = leastMultiplier;
    }
  }

  boolean isEquality(int s) {
    return least[s] < 0;
  }

  /** By how much a side is broken where it has this value. */
  double excess(int s, double c) {
    return c > 0 ? c : isEquality(s) ? -c : 0;
  }

  void readMultipliers(Multipliers from, double unit) {
    for (int k = 0; k < layout.count; k++) {
      for (int s = first[k]; s < first[k + 1]; s++) {
        double given = from.bounds[k][index[s]];
        double value = given == 0 ? 0 : given / (unit * factor[s]);
        multiplier[s] =
            value < least[s] ? least[s] : value > most[s] && stiffness[s] == 0 ? most[s] : value;
      }
    }
  }

  void writeMultipliers(Multipliers to, double unit) {
    Layout.clear(to.bounds);
    for (int k = 0; k < layout.count; k++) {
      for (int s = first[k]; s < first[k + 1]; s++) {
        to.bounds[k][index[s]] += multiplier[s] * unit * factor[s];
      }
    }
  }
}
