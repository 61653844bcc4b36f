package dev.saltus.engine.staged;

import java.util.List;
import java.util.function.IntUnaryOperator;

/** The stages of a program, and arrays of their shapes. */
public final class StageLayout {
  public final Stage[] stages;
  public final int count;
  public final int largest;

  /** The number of quantities among the variables. */
  public final int quantities;

  public StageLayout(List<Stage> stages) {
    if (stages.get(0).states != 0) {
      throw new IllegalArgumentException("the first stage must have no states");
    }
    this.stages = stages.toArray(Stage[]::new);
    count = stages.size();
    largest = stages.stream().mapToInt(stage -> stage.size).max().orElseThrow();
    int last = -1;
    for (Stage stage : stages) {
      for (int quantity : stage.quantity) {
        last = Math.max(last, quantity);
      }
    }
    quantities = last + 1;
  }

  public int nextStates(int k) {
    return k + 1 < count ? stages[k + 1].states : 0;
  }

  public double[][] perVariable() {
    return arrays(k -> stages[k].size);
  }

  public double[][] perBound() {
    return arrays(k -> stages[k].bounds());
  }

  public double[][] perNextState() {
    return arrays(this::nextStates);
  }

  public double[][] arrays(IntUnaryOperator length) {
    double[][] arrays = new double[count][];
    for (int k = 0; k < count; k++) {
      arrays[k] = new double[length.applyAsInt(k)];
    }
    return arrays;
  }

  public static void copy(double[][] from, double[][] to) {
    for (int k = 0; k < from.length; k++) {
      for (int j = 0; j < from[k].length; j++) {
        to[k][j] = from[k][j];
      }
    }
  }

  public static void clear(double[][] arrays) {
    for (double[] array : arrays) {
      for (int j = 0; j < array.length; j++) {
        array[j] = 0;
      }
    }
  }

  /** Moves each entry of {@code moved} a fraction of the way to that of {@code goal}. */
  static void approach(double[][] goal, double fraction, double[][] moved) {
    for (int k = 0; k < goal.length; k++) {
      for (int j = 0; j < goal[k].length; j++) {
        moved[k][j] += fraction * (goal[k][j] - moved[k][j]);
      }
    }
  }
}
