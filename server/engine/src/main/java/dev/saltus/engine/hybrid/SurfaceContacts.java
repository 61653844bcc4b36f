package dev.saltus.engine.hybrid;

import dev.saltus.engine.dae.BoundFunction;
import dev.saltus.engine.dae.Evaluation;
import dev.saltus.engine.dae.EvaluationPoint;
import dev.saltus.engine.hybrid.field.FilippovSliding;
import dev.saltus.engine.hybrid.field.SlidingSurfaces;
import dev.saltus.engine.hybrid.field.SwitchingSurfaces;
import dev.saltus.engine.hybrid.field.VectorField;
import dev.saltus.engine.piecewise.Staircase;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination.Reason;
import dev.saltus.engine.run.Words;
import java.util.Arrays;

/**
 * Which surfaces the state lies on, and how far it is from changing any side.
 *
 * <p>A state on a surface is a rounding error to one side of it, and not always the side that it is
 * bound for. Each such surface gets that much slack, so that a crossing never fires twice.
 */
final class SurfaceContacts implements ZeroCrossingFinder.Margins {
  static final int NONE = -1;

  /** Within this many tolerances of a surface, the state cannot be told from being on it. */
  static final double TOLERANCES = 10;

  /** Sides that agree to rounding have a distance of pure noise, which no search can resolve. */
  private static final double NOISE_MARGIN = 1e4;

  final boolean[] touching;

  private final ResetEffect resets;

  /** The distances and their gradients as of the last survey. */
  Evaluation geometry;

  private final VectorField field;
  private final EvaluationPoint point;
  private final SwitchingSurfaces surfaces;
  private final SlidingSurfaces slides;
  private final FilippovSliding sliding;
  private final BoundFunction status;
  private final int events;
  private final double[] slack;
  private final double[] tolerance;
  private final double[] farthest;
  private final double[] noise;

  /** Whether a surface jumps with some staircase, as that of {@code mod(t, 24) == 0} does. */
  private final boolean[] onStaircase;

  SurfaceContacts(VectorField field, BoundFunction status, ResetEffect resets) {
    this.resets = resets;
    this.field = field;
    this.point = field.point;
    this.surfaces = field.surfaces;
    this.slides = field.slides;
    this.sliding = field.sliding;
    this.status = status;
    this.events = field.system.plant().events().size();
    this.touching = new boolean[surfaces.count];
    this.slack = new double[surfaces.count];
    this.tolerance = new double[surfaces.count];
    this.farthest = new double[surfaces.count];
    this.noise = new double[surfaces.count];
    this.geometry = Evaluation.dense(0, 0);
    this.onStaircase = new boolean[surfaces.count];
    for (Staircase staircase : surfaces.steps.all) {
      surfaces.specs.get(staircase.surface(0)).dependents().forEach(k -> onStaircase[k] = true);
    }
  }

  /** Forgets the earlier run, and takes each side from the point. */
  void restart() {
    slides.clear();
    field.layers.clear();
    Arrays.fill(touching, false);
    Arrays.fill(slack, 0);
    Arrays.fill(farthest, 0);
    if (surfaces.count > 0) {
      surfaces.followSigns(null);
    }
  }

  /**
   * Finds the surfaces that the state lies on. The others take the side that it is on. One that it
   * has jumped onto takes side 0, and one that it has run into keeps its side for now.
   *
   * @param reached a surface that the integrator has just run into, or {@link #NONE}
   */
  void survey(int reached, boolean jumped) {
    if (surfaces.count == 0) {
      return;
    }
    for (int round = 0; ; round++) {
      if (!point.isConsistent() && !(surfaces.followSigns(touching) && point.isConsistent())) {
        point.requireConsistent();
      }
      measure();
      int changed = classify(reached, jumped);
      if (!surfaces.steps.follow(geometry.data, touching) && changed == NONE) {
        break;
      }
      if (round > surfaces.count + 4 * surfaces.steps.all.size() + 8) {
        throw new NumericalFailure(
            Reason.UNRESOLVED_SWITCH,
            "At t = "
                + Words.number(point.time())
                + " neither side of "
                + surfaces.describe(Math.max(0, changed), 0)
                + " is consistent with the algebraic equations.");
      }
    }
    resets.clear();
    findRelevant();
  }

  /** Evaluates {@link #geometry} into a buffer that other evaluations leave alone. */
  void measure() {
    Evaluation fresh = surfaces.distances.evaluate(true);
    if (geometry.rows == 0) {
      geometry = new Evaluation(fresh.pattern, new double[fresh.rows + fresh.pattern.entries()]);
    }
    System.arraycopy(fresh.data, 0, geometry.data, 0, geometry.data.length);
    surfaces.zeroIdentities(geometry, noise);
  }

  private int classify(int reached, boolean jumped) {
    int changed = NONE;
    for (int k = 0; k < surfaces.count; k++) {
      double distance = Math.abs(geometry.data[k]);
      tolerance[k] = surfaces.tolerance(geometry, k);
      boolean wasTouching = touching[k];
      touching[k] =
          k == reached
              ? distance <= slack[k] + 2 * TOLERANCES * tolerance[k] + 4 * timeRounding(k)
              : liesOn(k);
      double near = distance + surfaces.rounding(geometry, k) + noise[k];
      slack[k] = touching[k] ? Math.max(slack[k], near) : 0;
      boolean leapt = jumped || (onStaircase[k] && !wasTouching && k != reached);
      boolean keepsSide =
          (!leapt || (wasTouching && resets.keepsSide(geometry, k)))
              && !Double.isNaN(surfaces.side(k));
      double side = !touching[k] ? Math.signum(geometry.data[k]) : keepsSide ? surfaces.side(k) : 0;
      if (!touching[k] || !keepsSide) {
        field.layers.set(k, false);
      }
      if (slides.leads(k) && !touching[k]) {
        slides.leave(k, side);
        changed = k;
      } else if (!slides.includes(k) && Double.compare(side, surfaces.side(k)) != 0) {
        surfaces.setSide(k, side);
        changed = k;
      }
    }
    return changed;
  }

  /** Once a staircase's argument has passed a step, moves the surface behind it to the next. */
  void climbStaircases() {
    for (int s = 0; s < surfaces.steps.all.size(); s++) {
      Staircase staircase = surfaces.steps.all.get(s);
      double side = surfaces.side(staircase.surface(0));
      boolean passed = Math.abs(side) == 1 && side == surfaces.side(staircase.surface(1));
      if (passed && !isHeld(staircase.surface(0)) && !isHeld(staircase.surface(1))) {
        int moved = surfaces.steps.climb(staircase, side);
        if (moved != NONE) {
          surfaces.setSide(moved, -side);
          touching[moved] = false;
          slack[moved] = 0;
          farthest[moved] = 0;
        }
      }
    }
  }

  private boolean isHeld(int k) {
    return slides.includes(k) || field.layers.includes(k);
  }

  /** Whether the state has just passed a surface, or is about to. */
  boolean isBesideAny() {
    for (int k = 0; k < surfaces.count; k++) {
      if (touching[k] && surfaces.side(k) != 0) {
        return true;
      }
    }
    return false;
  }

  /** Whether the measured distance is within the slack, or within rounding error. */
  boolean liesOn(int k) {
    double distance = Math.abs(geometry.data[k]);
    double near = Math.max(slack[k], surfaces.rounding(geometry, k));
    return distance <= near
        || (distance <= near + tolerance[k] && distance <= near + timeRounding(k));
  }

  /** The distance covered in a time too short to represent. */
  private double timeRounding(int k) {
    Evaluation rates = field.evaluate(field.laws, false);
    double speed = rates.isFinite() ? Math.abs(surfaces.velocity(geometry, k, rates.data)) : 0;
    return speed * SwitchingSurfaces.ULPS * Math.ulp(point.time());
  }

  /** A surface matters if it does on either side of those that the state slides on. */
  private void findRelevant() {
    Arrays.fill(surfaces.watched, false);
    Arrays.fill(surfaces.listed, false);
    for (int side = slides.count() > 0 ? 1 : -1; side >= -1; side -= 2) {
      slides.setSides(side);
      double[] truth = status.evaluateAsIs().data;
      for (int k = 0; k < surfaces.count; k++) {
        surfaces.watched[k] |= truth[events + k] != 0;
        surfaces.listed[k] |= truth[events + surfaces.count + k] == 1;
      }
    }
  }

  /** Keeps the state in contact with a surface for as long as it stays in a layer around it. */
  void enterLayer(int k) {
    field.layers.set(k, true);
    slack[k] = Math.max(Math.abs(geometry.data[k]), TOLERANCES * tolerance[k]) * 2;
  }

  void leaveLayer(int k) {
    field.layers.set(k, false);
    surfaces.setSide(k, Math.signum(geometry.data[k]));
    touching[k] = false;
    slack[k] = 0;
  }

  /** Beside a pole of a distance, its tolerance says nothing of that at its zeros. */
  void forgetTolerances() {
    Arrays.fill(tolerance, 0);
    Arrays.fill(farthest, 0);
  }

  /** Lets the state stray by the integrator's error before the surface is met again. */
  void loosen(int k) {
    slack[k] = Math.max(slack[k], Math.abs(geometry.data[k])) + tolerance[k];
  }

  /**
   * Notes the state at the end of a stretch: sliding has drifted, and other contacts may be over.
   */
  void noteEndOfStep() {
    double[] distance = surfaces.distances.evaluate(false).data;
    for (int k = 0; k < surfaces.count; k++) {
      double size = Math.abs(distance[k]);
      farthest[k] = size > farthest[k] && size < Double.POSITIVE_INFINITY ? size : farthest[k];
      if (slides.includes(k)) {
        slack[k] = Math.max(slack[k], size + tolerance[k]);
      } else if (touching[k] && !(size <= 2 * slack[k] + nearness(k))) {
        touching[k] = false;
        slack[k] = 0;
      }
    }
  }

  /** One margin for each surface, then for each the two ends of its sliding weight. */
  @Override
  public int count() {
    return 3 * surfaces.count;
  }

  @Override
  public int countInUse() {
    return surfaces.count + 2 * slides.count();
  }

  @Override
  public void margins(double[] into) {
    double[] distance = surfaces.distances.evaluate(false).data;
    for (int k = 0; k < surfaces.count; k++) {
      into[k] =
          surfaces.watched[k] && !slides.includes(k)
              ? margin(k, distance[k])
              : Double.POSITIVE_INFINITY;
    }
    if (slides.count() > 0) {
      field.evaluate(field.laws, false);
      for (int a = 0; a < slides.count(); a++) {
        double weight = sliding.weight(a);
        into[surfaces.count + 2 * a] = Double.isNaN(weight) ? -1 : weight;
        into[surfaces.count + 2 * a + 1] = Double.isNaN(weight) ? -1 : 1 - weight;
      }
    }
  }

  private double margin(int k, double distance) {
    double side = surfaces.side(k);
    if (Double.isNaN(side) || Double.isNaN(distance)) {
      return Double.isNaN(side) == Double.isNaN(distance) ? 1 : -1;
    }
    return slack[k] + (side == 0 ? -Math.abs(distance) : side * distance);
  }

  @Override
  public double nearness(int margin) {
    double relative = field.scale.relative;
    return TOLERANCES
        * (margin < surfaces.count
            ? Math.max(tolerance[margin], relative * farthest[margin])
                + NOISE_MARGIN * noise[margin]
            : relative);
  }
}
