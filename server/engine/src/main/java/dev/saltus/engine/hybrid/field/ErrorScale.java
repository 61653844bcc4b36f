package dev.saltus.engine.hybrid.field;

import dev.saltus.engine.dae.EvaluationPoint;
import dev.saltus.engine.model.HybridSystem;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.sensitivity.Tangents;
import java.util.Arrays;

/** The error that each state and each of its derivatives may have in one step. */
public final class ErrorScale {
  /** A state is followed to its relative tolerance down to this share of its largest value. */
  private static final double SHARE_OF_PEAK = 1e-3;

  /** A derivative matters down to this share of what its state and its direction suggest. */
  private static final double SHARE_OF_NATURAL_SIZE = 1e-2;

  /** A state at zero is taken to be this share of the largest state, or of 1. */
  private static final double BORROWED = 1e-3;

  public final double relative;

  private final IntegratorSpec spec;
  private final EvaluationPoint point;
  private final Tangents tangents;
  private final int[] varying;

  private final double[] peak;
  private final double[] directionSize;

  /** Whether every state has been zero so far, so that nothing shows their size. */
  private boolean isGuess;

  ErrorScale(HybridSystem system, IntegratorSpec spec, EvaluationPoint point, Tangents tangents) {
    this.relative = spec.relativeTolerance();
    this.spec = spec;
    this.point = point;
    this.tangents = tangents;
    this.varying = system.varying().stream().mapToInt(Integer::intValue).toArray();

    this.peak = new double[tangents.core];
    this.directionSize = new double[tangents.directions];
  }

  /** Forgets the earlier run. A state at zero borrows its scale from the others. */
  public void restart(double[] state) {
    double largest = largestOf(state);
    isGuess = largest == 0;
    double borrowed = BORROWED * (isGuess ? 1 : Math.min(1, largest));
    for (int i = 0; i < peak.length; i++) {
      boolean ownScale = Math.abs(state[i]) > 1e-12 * largest;
      peak[i] =
          i >= point.states ? 1 : ownScale ? Math.min(borrowed, Math.abs(state[i])) : borrowed;
    }
    Arrays.fill(directionSize, 0);
    note(state);
  }

  public boolean isGuess() {
    return isGuess;
  }

  /**
   * Takes the scale from the first motion of states that were all zero, if that shows them to be
   * far smaller than was guessed. Says whether it did, and so whether the step has to be taken
   * again.
   *
   * @param steps how many steps like this one the run is long
   */
  public boolean replaceGuess(double[] halfway, double[] state, double steps) {
    double largest = largestOf(state);
    isGuess = largest == 0;
    // As if it went on with a constant acceleration. The far tail of a pulse grows much faster.
    double reach = largest * steps * steps;
    boolean foreseeable = largest < 100 * largestOf(halfway) && largest > 1e-100;
    if (!foreseeable || reach > BORROWED || spec.absoluteTolerance() > 0) {
      return false;
    }
    Arrays.fill(peak, 0, point.states, BORROWED * reach);
    return true;
  }

  private double largestOf(double[] state) {
    double largest = 0;
    for (int i = 0; i < point.states; i++) {
      largest = Math.max(largest, Math.abs(state[i]));
    }
    return largest;
  }

  public void copyFrom(ErrorScale other) {
    System.arraycopy(other.peak, 0, peak, 0, peak.length);
  }

  public void note(double[] state) {
    for (int i = 0; i < peak.length; i++) {
      peak[i] = Math.max(peak[i], Math.abs(state[i]));
    }
  }

  /** Widens a row's default tolerance to an error, but not past that of the largest row or of 1. */
  void allowAtLeast(int row, double error) {
    if (spec.absoluteTolerance() == 0) {
      double largest = 1;
      for (int i = 0; i < peak.length; i++) {
        largest = Math.max(largest, peak[i]);
      }
      peak[row] = Math.max(peak[row], Math.min(largest, error / (relative * SHARE_OF_PEAK)));
    }
  }

  /** Notes how large each direction is, relative to the values that it moves. */
  public void noteDirections(double[] state) {
    for (int j = 0; j < directionSize.length && tangents.active; j++) {
      double size = directionSize[j];
      for (int i = 0; i < point.states && size < 1; i++) {
        size = Math.max(size, Math.abs(state[tangents.index(i, j)]) / peak[i]);
      }
      for (int v = 0; v < varying.length && size < 1; v++) {
        if (tangents.seed(v, j) != 0) {
          size = Math.max(size, Math.abs(tangents.seed(v, j) / point.frame[varying[v]]));
        }
      }
      directionSize[j] = Math.min(1, size);
    }
  }

  public double size(int row) {
    return peak[row];
  }

  public double allowed(int row, double value) {
    double absolute =
        spec.absoluteTolerance() > 0
            ? spec.absoluteTolerance()
            : relative * SHARE_OF_PEAK * peak[row];
    return absolute + relative * Math.abs(value);
  }

  /**
   * Moves to zero the point's states that are negative by less than so many tolerances, if any are.
   */
  boolean raiseToZero(double tolerances) {
    boolean moved = false;
    for (int i = 0; i < point.states; i++) {
      double value = point.coordinate(1 + i);
      if (value < 0 && -value < tolerances * allowed(i, 0)) {
        point.setCoordinate(1 + i, 0);
        moved = true;
      }
    }
    return moved;
  }

  /** Writes the reciprocal of the error allowed in each entry, over a step between two states. */
  void weigh(double[] from, double[] to, double[] weights) {
    for (int i = 0; i < peak.length; i++) {
      weights[i] = 1 / allowed(i, Math.max(Math.abs(from[i]), Math.abs(to[i])));
    }
    for (int i = 0; i < peak.length && tangents.active; i++) {
      double natural = SHARE_OF_NATURAL_SIZE * Math.max(peak[i], Math.abs(to[i]));
      for (int j = 0, at = tangents.index(i, 0); j < directionSize.length; j++, at++) {
        double floor = natural * (directionSize[j] > 0 ? directionSize[j] : 1);
        weights[at] =
            1 / (spec.derivativeTolerance() * (floor + Math.abs(from[at]) + Math.abs(to[at])));
      }
    }
  }
}
