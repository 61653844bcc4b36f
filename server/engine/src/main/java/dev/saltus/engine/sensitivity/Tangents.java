package dev.saltus.engine.sensitivity;

import dev.saltus.engine.dae.AlgebraicSolver;
import dev.saltus.engine.dae.Evaluation;
import dev.saltus.engine.expression.Sparsity;
import dev.saltus.engine.linalg.SparseProduct;
import java.nio.IntBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The directions of forward sensitivities: how the time and each varying slot move along them, and
 * the chain rule that carries them through a Jacobian. A state vector holds its {@code core} values
 * and then, for each, a row of derivatives.
 */
public final class Tangents {
  public final int directions;
  public final int core;

  /** How the present instant moves. */
  public final double[] time;

  /** Whether derivatives are being carried. */
  public boolean active;

  private final int states;
  private final double[] seeds;
  private final double[] stillTime;

  // Most slots move in one direction only, so each keeps the range that it has used.
  private final int[] firstSeeded;
  private final int[] endSeeded;

  /** Where the algebraic variables begin among the seeds: to the chain rule they are slots. */
  private final int firstAlgebraic;

  private final double[] residualTangents;

  public Tangents(int states, int core, int varying, int algebraics, int directions) {
    this.states = states;
    this.core = core;
    this.directions = directions;
    this.active = directions > 0;
    this.time = new double[directions];
    this.stillTime = new double[directions];
    this.seeds = new double[(varying + algebraics) * directions];
    this.firstSeeded = new int[varying + algebraics];
    this.endSeeded = new int[varying + algebraics];
    this.firstAlgebraic = varying;
    this.residualTangents = new double[algebraics * directions];
  }

  /** The length of a state vector's part that is in use. */
  public int size() {
    return active ? core * (1 + directions) : core;
  }

  public int index(int row, int direction) {
    return core + row * directions + direction;
  }

  public double seed(int varying, int direction) {
    return seeds[varying * directions + direction];
  }

  public void seed(int varying, int direction, double value) {
    seeds[varying * directions + direction] = value;
    firstSeeded[varying] =
        endSeeded[varying] == 0 ? direction : Math.min(firstSeeded[varying], direction);
    endSeeded[varying] = Math.max(endSeeded[varying], direction + 1);
  }

  public void clearSeeds() {
    Arrays.fill(seeds, 0);
    Arrays.fill(firstSeeded, 0);
    Arrays.fill(endSeeded, 0);
  }

  /** Writes the derivatives of all a function's rows, with the time held or moving. */
  public void push(
      Evaluation function, double[] state, boolean timeMoves, double[] into, int offset) {
    if (function.algebraics != null) {
      followAlgebraics(function.algebraics, state, timeMoves);
    }
    if (function.chainRuleOffset != offset) {
      function.chainRule = generate(function.pattern, offset);
      function.chainRuleOffset = offset;
    }
    SparseProduct product = function.chainRule;
    if (product != null) {
      product.multiply(function.data, timeMoves ? time : stillTime, state, seeds, into);
      return;
    }
    for (int row = 0; row < function.rows; row++) {
      pushRow(function, row, state, timeMoves, into, offset + row * directions);
    }
  }

  /** The variables move so as to undo what the rest does to their equations. */
  private void followAlgebraics(AlgebraicSolver algebraics, double[] state, boolean timeMoves) {
    int first = firstAlgebraic * directions;
    Arrays.fill(seeds, first, seeds.length, 0);
    Arrays.fill(endSeeded, firstAlgebraic, endSeeded.length, directions);
    push(algebraics.residuals(), state, timeMoves, residualTangents, 0);
    algebraics.solve(residualTangents, 0, directions);
    add(-1, residualTangents, 0, seeds, first, residualTangents.length);
  }

  /** The chain rule as generated code, which reads the time's row, the state and the seeds. */
  private @Nullable SparseProduct generate(Sparsity pattern, int offset) {
    int[] rowStarts = IntStream.rangeClosed(0, pattern.rows()).map(pattern::start).toArray();
    int[] sources = new int[pattern.entries()];
    int[] places = new int[pattern.entries()];
    for (int e = 0; e < sources.length; e++) {
      int column = pattern.column(e);
      if (column > 0) {
        sources[e] = column <= states ? 1 : 2;
        places[e] = column <= states ? index(column - 1, 0) : (column - states - 1) * directions;
      }
    }
    return SparseProduct.of(
        new SparseProduct.Plan(
            IntBuffer.wrap(rowStarts),
            IntBuffer.wrap(sources),
            IntBuffer.wrap(places),
            pattern.rows(),
            offset,
            directions));
  }

  public void pushRow(
      Evaluation function, int row, double[] state, boolean timeMoves, double[] into, int offset) {
    Sparsity pattern = function.pattern;
    int first = pattern.start(row);
    int end = pattern.start(row + 1);
    int firstState = first < end && pattern.column(first) == 0 ? first + 1 : first;
    int endState = end;
    while (endState > firstState && pattern.column(endState - 1) > states) {
      endState--;
    }
    sumStates(function, firstState, endState, state, into, offset);
    if (timeMoves && firstState > first) {
      add(function.entry(first), time, 0, into, offset, directions);
    }
    for (int e = endState; e < end; e++) {
      int slot = pattern.column(e) - states - 1;
      int from = firstSeeded[slot];
      add(
          function.entry(e),
          seeds,
          slot * directions + from,
          into,
          offset + from,
          endSeeded[slot] - from);
    }
  }

  /** Three entries a pass, since reading and writing the sums costs more than the products. */
  private void sumStates(
      Evaluation function, int first, int end, double[] state, double[] into, int offset) {
    int count = directions;
    int e = first + (end - first) % 3;
    if (e == first) {
      Arrays.fill(into, offset, offset + count, 0);
    } else if (e == first + 1) {
      double a = function.entry(first);
      for (int j = 0, p = rowOf(function, first); j < count; j++) {
        into[offset + j] = a * state[p + j];
      }
    } else {
      double a = function.entry(first);
      double b = function.entry(first + 1);
      for (int j = 0, p = rowOf(function, first), q = rowOf(function, first + 1); j < count; j++) {
        into[offset + j] = a * state[p + j] + b * state[q + j];
      }
    }
    for (; e < end; e += 3) {
      double a = function.entry(e);
      double b = function.entry(e + 1);
      double c = function.entry(e + 2);
      int p = rowOf(function, e);
      int q = rowOf(function, e + 1);
      int r = rowOf(function, e + 2);
      for (int j = 0; j < count; j++) {
        into[offset + j] += a * state[p + j] + b * state[q + j] + c * state[r + j];
      }
    }
  }

  private int rowOf(Evaluation function, int entry) {
    return index(function.pattern.column(entry) - 1, 0);
  }

  /** Adds {@code factor * rates * shift} to the state's derivatives. */
  public void shift(double[] state, double factor, double[] rates, double[] shift) {
    for (int row = 0; row < core; row++) {
      add(factor * rates[row], shift, 0, state, index(row, 0), directions);
    }
  }

  public List<Double> timeAsList() {
    return active ? Arrays.stream(time).boxed().toList() : List.of();
  }

  public boolean timeMoves() {
    for (int j = 0; j < directions && active; j++) {
      if (time[j] != 0) {
        return true;
      }
    }
    return false;
  }

  private static void add(
      double factor, double[] from, int fromOffset, double[] into, int offset, int count) {
    for (int j = 0; j < count; j++) {
      into[offset + j] += factor * from[fromOffset + j];
    }
  }
}
