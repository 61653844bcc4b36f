package dev.saltus.engine.hybrid.field;

import dev.saltus.engine.dae.BoundFunction;
import dev.saltus.engine.dae.Evaluation;
import dev.saltus.engine.dae.EvaluationPoint;
import dev.saltus.engine.expression.Sparsity;
import dev.saltus.engine.model.HybridSystem;
import dev.saltus.engine.model.Surface;
import dev.saltus.engine.run.Words;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Which side of each switching surface the equations are frozen on, and the surfaces' geometry. */
public final class SwitchingSurfaces {
  /** How many units in the last place count as no distance, in time and in each state. */
  public static final int ULPS = 16;

  public final int count;
  public final List<Surface> specs;
  public final BoundFunction distances;
  public final StaircaseSteps steps;

  /** Whether each can affect the run now, and whether its crossings are listed. */
  public final boolean[] watched;

  public final boolean[] listed;

  /** Counts the evaluations that fell outside a frozen branch's domain. */
  public int overshoots;

  /** A nested distance is zero within this many bounds of its rounding error. */
  private static final double NOISE = 4;

  private final EvaluationPoint point;
  private final boolean anyNested;
  private final ErrorScale scale;

  /** Those of the sides, and then those of the staircases' steps. */
  private final int[] slots;

  private final double[] savedSides;

  SwitchingSurfaces(HybridSystem system, EvaluationPoint point, ErrorScale scale) {
    this.specs = system.surfaces();
    this.count = specs.size();
    this.point = point;
    this.anyNested = specs.stream().anyMatch(Surface::nested);
    this.scale = scale;
    this.distances = new BoundFunction(system.distances(), point);
    this.steps = new StaircaseSteps(system, point);
    this.slots =
        IntStream.concat(
                specs.stream().mapToInt(Surface::slot),
                steps.all.stream().flatMapToInt(own -> IntStream.of(own.slot(0), own.slot(1))))
            .toArray();
    this.watched = new boolean[count];
    this.listed = new boolean[count];
    this.savedSides = newSides();
  }

  /** -1 or 1; 0 while resting on the surface; NaN where its distance is not a number. */
  public double side(int k) {
    return point.frame[slots[k]];
  }

  public void setSide(int k, double side) {
    point.set(slots[k], side);
  }

  /** The relation that holds on a side, with the number of a staircase's present step. */
  public String describe(int k, double side) {
    double level = steps.level(k);
    return Double.isNaN(level)
        ? specs.get(k).describe(side)
        : specs.get(k).describe(side, Words.number(level));
  }

  /** An array for {@link #saveSides}. It begins with the sides, by surface. */
  public double[] newSides() {
    return new double[slots.length];
  }

  public void saveSides(double[] into) {
    for (int k = 0; k < slots.length; k++) {
      into[k] = point.frame[slots[k]];
    }
  }

  public void restoreSides(double[] from) {
    for (int k = 0; k < slots.length; k++) {
      point.set(slots[k], from[k]);
    }
  }

  /**
   * Evaluates on the frozen sides. A trial point past a surface may lie outside the frozen branch's
   * domain; the branch that holds there stands in, so that the step can end past the surface.
   */
  Evaluation evaluate(BoundFunction function, boolean withJacobian) {
    return evaluate(function, withJacobian, null);
  }

  /** The same, but some surfaces keep their sides wherever the point is. */
  Evaluation evaluate(BoundFunction function, boolean withJacobian, boolean @Nullable [] kept) {
    Evaluation result = function.evaluate(withJacobian);
    if (count == 0 || result.isFinite()) {
      return result;
    }
    saveSides(savedSides);
    if (followSigns(kept)) {
      overshoots++;
      result = function.evaluate(withJacobian);
      restoreSides(savedSides);
    }
    return result;
  }

  /** Gives surfaces the side that the point is on, but for those kept. Says whether any changed. */
  public boolean followSigns(boolean @Nullable [] kept) {
    boolean changed = false;
    // One surface's distance can depend on another's side, so go round until nothing changes.
    for (int round = 0; round <= count + 4 * steps.all.size(); round++) {
      double[] distance = distances.evaluateAsIs().data;
      double[] bounds = anyNested ? distances.roundingBounds() : distance;
      boolean again = steps.follow(distance, kept);
      for (int k = 0; k < count; k++) {
        boolean vanishes = specs.get(k).nested() && Math.abs(distance[k]) <= NOISE * bounds[k];
        double side = vanishes ? 0 : Math.signum(distance[k]) + 0.0;
        if ((kept == null || !kept[k]) && Double.compare(side, side(k)) != 0) {
          setSide(k, side);
          again = true;
        }
      }
      if (!again) {
        break;
      }
      changed = true;
    }
    return changed;
  }

  /**
   * Zeroes the distances that the present sides make zero all around the point, as that of {@code
   * min(1, u) == u} is below 1, and writes how far rounding can move each of those.
   */
  public void zeroIdentities(Evaluation geometry, double[] noise) {
    if (!anyNested) {
      return;
    }
    double[] bounds = distances.roundingBounds();
    Sparsity pattern = geometry.pattern;
    for (int k = 0; k < count; k++) {
      noise[k] = 0;
      if (!specs.get(k).nested() || !(Math.abs(geometry.data[k]) <= NOISE * bounds[k])) {
        continue;
      }
      double change = 0;
      for (int e = pattern.start(k); e < pattern.start(k + 1); e++) {
        int column = pattern.column(e);
        if (column <= point.states) {
          change += Math.abs(geometry.entry(e)) * (column == 0 ? 1 : scale.size(column - 1));
        }
      }
      if (change <= 1e3 * bounds[k]) {
        noise[k] = ULPS * bounds[k];
        geometry.data[k] = 0;
        Arrays.fill(geometry.data, count + pattern.start(k), count + pattern.start(k + 1), 0);
      }
    }
  }

  /** Whether no move of the time or the states changes a distance. */
  public boolean isFlat(Evaluation geometry, int k) {
    return specs.get(k).nested() && rounding(geometry, k) == 0 && geometry.data[k] == 0;
  }

  public boolean anyWatched() {
    for (boolean isWatched : watched) {
      if (isWatched) {
        return true;
      }
    }
    return false;
  }

  /** How fast the distance grows under some rates; zero where that is lost in rounding. */
  public double velocity(Evaluation geometry, int k, double[] rates) {
    Sparsity pattern = geometry.pattern;
    double sum = 0;
    double size = 0;
    for (int e = pattern.start(k);
        e < pattern.start(k + 1) && pattern.column(e) <= point.states;
        e++) {
      double term = geometry.entry(e) * (pattern.column(e) == 0 ? 1 : rates[pattern.column(e) - 1]);
      sum += term;
      size += Math.abs(term);
    }
    return Math.abs(sum) <= 1e-13 * size ? 0 : sum;
  }

  /** The distance that rounding the time and the states can account for. */
  public double rounding(Evaluation geometry, int k) {
    Sparsity pattern = geometry.pattern;
    double sum = 0;
    for (int e = pattern.start(k);
        e < pattern.start(k + 1) && pattern.column(e) <= point.states;
        e++) {
      sum += Math.abs(geometry.entry(e)) * Math.ulp(point.coordinate(pattern.column(e)));
    }
    return ULPS * sum;
  }

  /** The distance that the integrator's error can account for. */
  public double tolerance(Evaluation geometry, int k) {
    Sparsity pattern = geometry.pattern;
    double sum = 0;
    for (int e = pattern.start(k);
        e < pattern.start(k + 1) && pattern.column(e) <= point.states;
        e++) {
      int column = pattern.column(e);
      sum +=
          column == 0
              ? 0
              : Math.abs(geometry.entry(e)) * scale.allowed(column - 1, point.coordinate(column));
    }
    return sum + rounding(geometry, k);
  }

  /** Writes the smallest move of the states, or else of the time, that adds 1 to the distance. */
  public void normal(Evaluation geometry, int k, double[] into, int offset) {
    Sparsity pattern = geometry.pattern;
    boolean byState = specs.get(k).dependsOnState();
    Arrays.fill(into, offset, offset + 1 + point.states, 0);
    double gain = 0;
    for (int e = pattern.start(k);
        e < pattern.start(k + 1) && pattern.column(e) <= point.states;
        e++) {
      int column = pattern.column(e);
      if (byState == (column > 0)) {
        double size = byState ? scale.size(column - 1) : 1;
        into[offset + column] = size * size * geometry.entry(e);
        gain += into[offset + column] * geometry.entry(e);
      }
    }
    for (int c = 0; c <= point.states && gain > 0; c++) {
      into[offset + c] /= gain;
    }
  }
}
