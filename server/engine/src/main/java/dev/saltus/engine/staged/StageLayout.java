package dev.saltus.engine.staged;

import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Parallel;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The stages of a program, and arrays of their shapes. Gap k, with its costates, is that between
 * stage k + 1 and its parent.
 */
public final class StageLayout {
  public final Stage[] stages;
  public final int count;
  public final int largest;

  /** The number of quantities among the variables. */
  public final int quantities;

  /** By stage; -1 for the first. */
  public final int[] parents;

  /** Where each branch below the first stage begins, and then the count. A chain is one branch. */
  private final int[] branchStarts;

  private final int[] children;

  /** Work on one stage. */
  public interface StageWork {
    /**
     * Says whether to go on along the branch.
     *
     * @param branch no other thread has the same number at this time
     */
    boolean run(int branch, int stage);
  }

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
    parents =
        IntStream.range(0, count)
            .map(k -> this.stages[k].parent < 0 ? k - 1 : this.stages[k].parent)
            .toArray();
    children = new int[count];
    Arrays.stream(parents, 1, count).forEach(parent -> children[parent]++);
    branchStarts =
        IntStream.rangeClosed(1, count).filter(k -> k == count || parents[k] == 0).toArray();
  }

  /** How many stages follow directly on one. The first of them is the next in order. */
  public int children(int k) {
    return children[k];
  }

  public int branches() {
    return Math.max(1, branchStarts.length - 1);
  }

  /** The first stage of the branch that a later stage belongs to. */
  int branchStart(int k) {
    int found = Arrays.binarySearch(branchStarts, k);
    return branchStarts[found >= 0 ? found : -found - 2];
  }

  /** Works on each stage after its parent, and says whether no branch was given up. */
  public boolean sweep(int threads, StageWork work) {
    if (threads == 1 || branches() == 1) {
      return sweep(0, 0, count, work);
    }
    if (!work.run(0, 0)) {
      return false;
    }
    // The first branch that stops decides the outcome, as it does on one thread.
    boolean[] stopped = new boolean[branches()];
    @Nullable NumericalFailure[] failures = new NumericalFailure[branches()];
    Parallel.run(
        branches(),
        threads,
        b -> {
          try {
            stopped[b] = !sweep(b, branchStarts[b], branchStarts[b + 1], work);
          } catch (NumericalFailure undefined) {
            failures[b] = undefined;
          }
        });
    for (int b = 0; b < stopped.length; b++) {
      NumericalFailure failure = failures[b];
      if (failure != null) {
        throw failure;
      } else if (stopped[b]) {
        return false;
      }
    }
    return true;
  }

  private static boolean sweep(int branch, int from, int to, StageWork work) {
    for (int k = from; k < to; k++) {
      if (!work.run(branch, k)) {
        return false;
      }
    }
    return true;
  }

  public int nextStates(int k) {
    return children[k] > 0 ? stages[k + 1].states : 0;
  }

  public double[][] perVariable() {
    return arrays(k -> stages[k].size);
  }

  public double[][] perBound() {
    return arrays(k -> stages[k].bounds());
  }

  public double[][] perGap() {
    return arrays(k -> k + 1 < count ? stages[k + 1].states : 0);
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
