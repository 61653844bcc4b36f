package dev.saltus.engine.staged;

import dev.saltus.engine.linalg.Dense;
import java.util.Arrays;

/**
 * The sizes and bounds of one stage. Bounds are indexed by the states, then the inputs, then the
 * rows. Those of inputs hold at every iterate. The others are elastic: they may be broken on the
 * way, and are broken least where they cannot hold.
 */
public final class Stage {
  public final int states;
  public final int inputs;
  public final int rows;

  /** The number of variables: states and inputs. */
  public final int size;

  public final double[] lower;
  public final double[] upper;

  /** The cost of each unit by which a bound is broken. Infinite where it has to hold. */
  public final double[] price;

  /** For a bound with a finite price, the cost of the square of that amount. */
  public final double[] squarePrice;

  /** By how much a bound may be broken at most, where that is less than the solver would allow. */
  public final double[] tolerance;

  /** A small number for each variable. Those of all stages that have the same share a scale. */
  public final int[] quantity;

  /** Likewise for each row. */
  public final int[] rowQuantity;

  /**
   * For each row, how many of those after it are its tail, or 0. Such a row's upper bound holds for
   * it plus the Euclidean norm of its tail, whose rows share its quantity and have no bounds.
   */
  public final int[] tail;

  /** Whether a variable enters everything linearly, which saves work on second derivatives. */
  public final boolean[] linear;

  /** Whether an input only stands above some rows, so that it takes its size from those. */
  public final boolean[] slack;

  /** Whether the cost is linear in the variables, so that only multipliers give it curvature. */
  public boolean hasLinearCost;

  /**
   * Whether a row is convex but can bend without limit, as the integral of a norm does near zero.
   */
  public boolean hasTips;

  /** The stage that hands this one its states. It is negative for the stage just before. */
  public int parent = -1;

  /** A stage without bounds, each of whose variables and rows is the quantity of its own index. */
  public Stage(int states, int inputs, int rows) {
    this.states = states;
    this.inputs = inputs;
    this.rows = rows;
    size = states + inputs;
    lower = filled(Double.NEGATIVE_INFINITY);
    upper = filled(Double.POSITIVE_INFINITY);
    price = filled(Double.POSITIVE_INFINITY);
    squarePrice = filled(0);
    tolerance = filled(Double.POSITIVE_INFINITY);
    quantity = new int[size];
    Arrays.setAll(quantity, index -> index);
    rowQuantity = new int[rows];
    Arrays.setAll(rowQuantity, index -> index);
    tail = new int[rows];
    linear = new boolean[size];
    slack = new boolean[size];
  }

  public void bound(int index, double least, double greatest) {
    lower[index] = least;
    upper[index] = greatest;
  }

  /** The number of things that can have bounds: variables and rows. */
  public int bounds() {
    return size + rows;
  }

  /** By how much a value breaks a bound, or 0. */
  public double excess(int index, double value) {
    return value < lower[index]
        ? lower[index] - value
        : value > upper[index] ? value - upper[index] : 0;
  }

  /** What a row's bounds hold for: its own value, with the norm of its tail. */
  public double rowValue(double[] values, int row) {
    return tail[row] == 0 ? values[row] : values[row] + Dense.norm(values, row + 1, tail[row]);
  }

  /** What it costs to break a bound with a finite price by some amount. */
  public double softCost(int index, double excess) {
    return excess * (price[index] + squarePrice[index] * excess);
  }

  /** The row in whose tail a row stands, or else that row itself. */
  public int headOf(int row) {
    int head = row;
    while (head > 0 && tail[head] == 0 && rowQuantity[head - 1] == rowQuantity[row]) {
      head--;
    }
    return head + tail[head] >= row ? head : row;
  }

  boolean hasQuantitiesOf(Stage other) {
    return states == other.states
        && Arrays.equals(quantity, other.quantity)
        && Arrays.equals(rowQuantity, other.rowQuantity);
  }

  public boolean isInput(int index) {
    return index >= states && index < size;
  }

  public boolean isSoft(int index) {
    return price[index] != Double.POSITIVE_INFINITY;
  }

  public void clipInputs(double[] z) {
    for (int j = states; j < size; j++) {
      z[j] = z[j] < lower[j] ? lower[j] : z[j] > upper[j] ? upper[j] : z[j];
    }
  }

  private double[] filled(double value) {
    double[] array = new double[size + rows];
    Arrays.fill(array, value);
    return array;
  }
}
