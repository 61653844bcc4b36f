package dev.saltus.engine.optimization;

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

  /** Whether a variable enters everything linearly, which saves work on second derivatives. */
  public final boolean[] linear;

  /** Whether the cost is linear in the variables, so that only multipliers give it curvature. */
  public boolean hasLinearCost;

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
    linear = new boolean[size];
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

  boolean hasQuantitiesOf(Stage other) {
    return states == other.states
        && Arrays.equals(quantity, other.quantity)
        && Arrays.equals(rowQuantity, other.rowQuantity);
  }

  boolean isInput(int index) {
    return index >= states && index < size;
  }

  boolean isSoft(int index) {
    return price[index] != Double.POSITIVE_INFINITY;
  }

  void clipInputs(double[] z) {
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
