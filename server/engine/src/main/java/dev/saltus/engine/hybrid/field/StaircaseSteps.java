package dev.saltus.engine.hybrid.field;

import dev.saltus.engine.dae.EvaluationPoint;
import dev.saltus.engine.model.HybridSystem;
import dev.saltus.engine.piecewise.Staircase;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Keeps the two surfaces of each {@link Staircase} on the steps around its argument. */
public final class StaircaseSteps {
  public final List<Staircase> all;

  private final EvaluationPoint point;

  /** By surface: the staircase that it belongs to, if any. */
  private final @Nullable Staircase[] owners;

  StaircaseSteps(HybridSystem system, EvaluationPoint point) {
    this.all = system.staircases();
    this.point = point;
    this.owners = new Staircase[system.surfaces().size()];
    for (Staircase staircase : all) {
      owners[staircase.surface(0)] = staircase;
      owners[staircase.surface(1)] = staircase;
    }
  }

  /** Where the argument of a surface's staircase meets it; NaN for any other surface. */
  public double level(int surface) {
    Staircase staircase = owners[surface];
    return staircase == null
        ? Double.NaN
        : staircase.level(step(staircase, staircase.surface(0) == surface ? 0 : 1));
  }

  /** Whether a surface lies on a breakpoint of a table. */
  public boolean isBreakpoint(int surface) {
    Staircase staircase = owners[surface];
    return staircase != null && !staircase.isEndless();
  }

  /**
   * Moves each pair that its argument has left to where that now is, and says whether any moved.
   * The distances and the sides of those are then stale.
   */
  public boolean follow(double[] distances, boolean @Nullable [] kept) {
    boolean moved = false;
    for (int s = 0; s < all.size(); s++) {
      Staircase staircase = all.get(s);
      int even = staircase.surface(0);
      int odd = staircase.surface(1);
      double side = Math.signum(distances[even]);
      if (side * distances[odd] > 0 && (kept == null || !(kept[even] || kept[odd]))) {
        // From afar the argument is known only roughly, so it may take another round.
        double step = staircase.stepAt(level(even) + distances[even]);
        double next = lowerStep(staircase) + side;
        moved |= moveTo(staircase, side > 0 ? Math.max(step, next) : Math.min(step, next));
      }
    }
    return moved;
  }

  /**
   * Moves a pair by one step up (1) or down (-1). Gives the surface that has leapt over the other,
   * or -1 if the staircase ends there.
   */
  public int climb(Staircase staircase, double direction) {
    double even = step(staircase, 0);
    return moveTo(staircase, lowerStep(staircase) + direction)
        ? staircase.surface(step(staircase, 0) == even ? 1 : 0)
        : -1;
  }

  private boolean moveTo(Staircase staircase, double step) {
    double lower = staircase.withinRange(step);
    if (lower == lowerStep(staircase) || !(Math.abs(lower) < 0x1p52)) {
      return false;
    }
    int parity = lower % 2 == 0 ? 0 : 1;
    point.set(staircase.slot(parity), lower);
    point.set(staircase.slot(1 - parity), lower + 1);
    return true;
  }

  private double lowerStep(Staircase staircase) {
    return Math.min(step(staircase, 0), step(staircase, 1));
  }

  private double step(Staircase staircase, int parity) {
    return point.frame[staircase.slot(parity)];
  }
}
