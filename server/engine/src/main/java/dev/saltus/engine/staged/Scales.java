package dev.saltus.engine.staged;

import java.util.Arrays;

/**
 * The typical size of each variable, each row and the objective, learnt from the iterates. The data
 * are never rescaled, since the linear algebra does not need it: scales only weigh tolerances,
 * penalties and damping, so they are free to change during a solve.
 */
public final class Scales {
  /** A scale stays while it is within this factor above what it measures. */
  private static final double PATIENCE = 10;

  /** An input's range says more about it than its present values do. Without one, 1 does. */
  private static final double PATIENCE_WITH_RANGE = 1e3;

  /** A quantity that tends to zero keeps this much of its greatest size. */
  private static final double MEMORY = 1e-4;

  private static final double STALE = 2e3;
  private static final double NEGLIGIBLE = 1e-10;

  /** A row without a slope that is broken by less says nothing about its size. */
  private static final double ROUNDING = 1e-9;

  /** By stage and bound index, and their reciprocals. Stages that are alike share one array. */
  public final double[][] of;

  public final double[][] inverse;

  /** How much the objective can change where every variable changes by its scale. */
  public double objective;

  /** The part of that change which is of first order. */
  public double slope;

  private final StageLayout layout;
  private final double[] rowScales;
  private final double[] rowPeaks;
  private final double[] rowSizes;
  private final double[] scales;
  private final double[] peaks;
  private final double[] ranges;
  private final double[] sizes;
  private final double[] reach;
  private final double[] moves;
  private double objectivePeak;
  private double presentChange;
  private boolean stale;

  public Scales(StageLayout layout) {
    this.layout = layout;
    of = new double[layout.count][];
    inverse = new double[layout.count][];
    for (int k = 0; k < layout.count; k++) {
      boolean alike = k > 0 && layout.stages[k].hasQuantitiesOf(layout.stages[k - 1]);
      of[k] = alike ? of[k - 1] : new double[layout.stages[k].bounds()];
      inverse[k] = alike ? inverse[k - 1] : new double[of[k].length];
    }
    int rowQuantities = 0;
    int quantities = layout.quantities;
    for (Stage stage : layout.stages) {
      for (int quantity : stage.rowQuantity) {
        rowQuantities = Math.max(rowQuantities, quantity + 1);
      }
    }
    rowScales = new double[rowQuantities];
    rowPeaks = new double[rowQuantities];
    rowSizes = new double[rowQuantities];
    scales = new double[quantities];
    peaks = new double[quantities];
    ranges = new double[quantities];
    sizes = new double[quantities];
    reach = new double[quantities];
    moves = new double[layout.largest];
  }

  /** Forgets all earlier points. */
  public void reset() {
    Arrays.fill(ranges, 0);
    Arrays.fill(scales, 0);
    Arrays.fill(peaks, 0);
    Arrays.fill(rowScales, 0);
    Arrays.fill(rowPeaks, 0);
    objectivePeak = 0;
    for (Stage stage : layout.stages) {
      for (int j = stage.states; j < stage.size; j++) {
        double range = stage.upper[j] - stage.lower[j];
        int quantity = stage.quantity[j];
        range = range < Double.POSITIVE_INFINITY ? range : 1;
        if (range > ranges[quantity] && !stage.slack[j]) {
          scales[quantity] = peaks[quantity] = ranges[quantity] = range;
        }
      }
    }
  }

  /** After a {@link #reset}: starts the inputs from other sizes than their ranges, by quantity. */
  public void startFrom(double[] sizes) {
    for (int q = 0; q < scales.length; q++) {
      if (ranges[q] > 0) {
        scales[q] = peaks[q] = ranges[q] = sizes[q];
      }
    }
  }

  /** Follows a point whose slopes are known. */
  public void update(Iterate point) {
    measureVariables(point);
    stale = false;
    for (int q = 0; q < scales.length; q++) {
      double size = Math.max(sizes[q], reach[q]);
      peaks[q] = Math.max(peaks[q], size);
      double patience = ranges[q] > 0 ? PATIENCE_WITH_RANGE : PATIENCE;
      scales[q] = follow(scales[q], size, ranges[q] > 0 ? 0 : peaks[q], patience);
      stale |= size > 0 && scales[q] > STALE * Math.max(size, ranges[q]);
    }
    slope = 0;
    double change = 0;
    for (int k = 0; k < layout.count; k++) {
      Stage stage = layout.stages[k];
      for (int j = 0; j < stage.size && isFirstOfItsKind(k); j++) {
        set(k, j, scales[stage.quantity[j]]);
      }
    }
    updateRows(point);
    for (int k = 0; k < layout.count; k++) {
      double stageSlope = steepestCost(point, k);
      slope += stageSlope;
      change += Math.max(stageSlope, sharpestBend(point.models[k].hessian, k));
    }
    double previous = objectivePeak > 0 ? objective : 0;
    objectivePeak = Math.max(objectivePeak, change);
    objective = orOne(follow(previous, change, objectivePeak, PATIENCE));
    presentChange = change;
  }

  /** Whether they are mostly the memory of larger iterates, and would make a tolerance too lax. */
  public boolean areStale(double[][] hessians) {
    double change = presentChange;
    for (int k = 0; k < layout.count; k++) {
      change += sharpestBend(hessians[k], k);
    }
    return stale || (change > 0 && objective > STALE * change);
  }

  /** A state that rests at zero takes its size from how far the others can move it. */
  private void measureVariables(Iterate point) {
    Arrays.fill(sizes, 0);
    Arrays.fill(reach, 0);
    for (int k = 0; k < layout.count; k++) {
      int[] quantity = layout.stages[k].quantity;
      for (int j = 0; j < quantity.length; j++) {
        double size = Math.abs(point.z[k][j]);
        if (size > sizes[quantity[j]]) {
          sizes[quantity[j]] = size;
        }
      }
    }
    for (int k = 0; k < layout.count; k++) {
      Stage stage = layout.stages[k];
      double[] jacobian = point.models[k].nextJacobian;
      for (int j = 0; j < stage.size && isFirstOfItsKind(k); j++) {
        int from = stage.quantity[j];
        moves[j] = j < stage.states ? sizes[from] : orOne(Math.max(scales[from], sizes[from]));
      }
      for (int i = 0; i < layout.nextStates(k); i++) {
        int to = layout.stages[k + 1].quantity[i];
        double farthest = reach[to];
        for (int j = 0; j < stage.size; j++) {
          double effect = Math.abs(jacobian[i * stage.size + j]) * moves[j];
          if (effect > farthest && to != stage.quantity[j]) {
            farthest = effect;
          }
        }
        reach[to] = farthest;
      }
      for (int j = stage.states; j < stage.size; j++) {
        if (stage.slack[j]) {
          measureSlack(stage, point.models[k].rowJacobian, j);
        }
      }
    }
  }

  private void measureSlack(Stage stage, double[] rowJacobian, int slack) {
    int quantity = stage.quantity[slack];
    for (int r = 0; r < stage.rows; r++) {
      int end = (r + 1 + stage.tail[r]) * stage.size;
      for (int at = r * stage.size; at < end && rowJacobian[r * stage.size + slack] < 0; at++) {
        if (!stage.slack[at % stage.size]) {
          reach[quantity] =
              Math.max(reach[quantity], Math.abs(rowJacobian[at]) * moves[at % stage.size]);
        }
      }
    }
  }

  private void updateRows(Iterate point) {
    Arrays.fill(rowSizes, 0);
    for (int k = 0; k < layout.count; k++) {
      Stage stage = layout.stages[k];
      for (int i = 0; i < stage.rows; i++) {
        double change = steepest(point.models[k].rowJacobian, i * stage.size, k);
        double excess = point.excess(k, stage.size + i);
        double size = excess > ROUNDING ? Math.max(change, excess) : change;
        rowSizes[stage.rowQuantity[i]] = Math.max(rowSizes[stage.rowQuantity[i]], size);
      }
    }
    for (int q = 0; q < rowScales.length; q++) {
      rowPeaks[q] = Math.max(rowPeaks[q], rowSizes[q]);
      rowScales[q] = follow(rowScales[q], rowSizes[q], rowPeaks[q], PATIENCE);
    }
    for (int k = 0; k < layout.count; k++) {
      Stage stage = layout.stages[k];
      for (int i = 0; i < stage.rows && isFirstOfItsKind(k); i++) {
        set(k, stage.size + i, rowScales[stage.rowQuantity[i]]);
      }
    }
  }

  private boolean isFirstOfItsKind(int k) {
    return k == 0 || of[k] != of[k - 1];
  }

  private void set(int k, int index, double scale) {
    of[k][index] = orOne(scale);
    inverse[k][index] = 1 / of[k][index];
  }

  private double steepestCost(Iterate point, int k) {
    Stage stage = layout.stages[k];
    double steepest = steepest(point.models[k].gradient, 0, k);
    for (int i = 0; i < stage.bounds(); i++) {
      if (stage.isSoft(i)) {
        double excess = point.excess(k, i);
        if (excess > 0) {
          double price = stage.price[i] + 2 * stage.squarePrice[i] * excess;
          steepest = Math.max(steepest, price * of[k][i]);
        }
      }
    }
    return steepest;
  }

  private double sharpestBend(double[] hessian, int k) {
    int size = layout.stages[k].size;
    double sharpest = 0;
    for (int j = 0; j < size; j++) {
      double bend = Math.abs(hessian[j * size + j]) * of[k][j] * of[k][j];
      sharpest = bend > sharpest ? bend : sharpest;
    }
    return sharpest;
  }

  /** The largest change that one variable of a stage makes through these slopes. */
  public double steepest(double[] slopes, int offset, int k) {
    double[] scale = of[k];
    double steepest = 0;
    for (int j = 0; j < layout.stages[k].size; j++) {
      double change = Math.abs(slopes[offset + j]) * scale[j];
      steepest = change > steepest ? change : steepest;
    }
    return steepest;
  }

  /** The largest entry of a step, each over its variable's scale. */
  public double length(double[][] step) {
    double longest = 0;
    for (int k = 0; k < layout.count; k++) {
      for (int j = 0; j < step[k].length; j++) {
        double length = Math.abs(step[k][j]) * inverse[k][j];
        longest = length > longest ? length : longest;
      }
    }
    return longest;
  }

  private static double follow(double scale, double size, double peak, double patience) {
    if (size <= NEGLIGIBLE * scale) {
      return scale;
    }
    return Math.max(size, Math.min(scale, patience * Math.max(size, MEMORY * peak)));
  }

  private static double orOne(double scale) {
    return scale > 1e-100 ? scale : 1;
  }
}
