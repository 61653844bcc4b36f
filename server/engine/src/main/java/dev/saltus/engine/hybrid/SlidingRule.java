package dev.saltus.engine.hybrid;

import dev.saltus.engine.dae.Evaluation;
import dev.saltus.engine.dae.EvaluationPoint;
import dev.saltus.engine.hybrid.field.SwitchingSurfaces;
import dev.saltus.engine.hybrid.field.VectorField;
import dev.saltus.engine.model.Surface;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination.Reason;
import dev.saltus.engine.run.Words;
import java.util.Arrays;

/**
 * Decides where a state that lies on a surface goes: to one side, along it, or nowhere. It slides
 * if both sides push toward the surface (Filippov), and otherwise takes a side that leads away.
 */
final class SlidingRule {
  /** A decision, beside the sides -1, 0 and 1. */
  static final int SLIDE = 2;

  /** For each surface: 1 or -1 if it coincides with the one last decided, by orientation; or 0. */
  private final double[] twins;

  /** The distance's rate on the upper and lower side, as last decided. */
  double above;

  double below;

  private final VectorField field;
  private final EvaluationPoint point;
  private final SwitchingSurfaces surfaces;
  private final SurfaceContacts contacts;
  private final boolean[] kept;
  private final double[] home;
  private final double[] homeSides;
  private final double[] normal;
  private final double[] otherNormal;
  private final double[] probed;
  private final double[] near;
  private final double[] far;
  private final DependentSurfaces followers;

  /** How far from the surface a slide that was just decided must take its branches. */
  private double offset;

  private boolean equalitySteers;
  private boolean soft;

  SlidingRule(VectorField field, SurfaceContacts contacts) {
    this.field = field;
    this.point = field.point;
    this.surfaces = field.surfaces;
    this.contacts = contacts;
    this.twins = new double[surfaces.count];
    this.followers = new DependentSurfaces(field, contacts);
    this.kept = new boolean[surfaces.count];
    this.homeSides = surfaces.newSides();
    this.home = new double[1 + point.states];
    this.normal = new double[1 + point.states];
    this.otherNormal = new double[1 + point.states];

    this.probed = new double[field.core()];
    this.near = new double[field.core()];
    this.far = new double[field.core()];
  }

  /**
   * The side to take on a surface that does not slide now, or {@link #SLIDE}.
   *
   * @param preferred the side to take if the equations allow it, or 0 to let them choose
   */
  int decide(int k, int preferred) {
    if (surfaces.isFlat(contacts.geometry, k)) {
      followers.clear();
      equalitySteers = false;
      return 0;
    }
    examine(k);
    offset = 0;
    above = velocityOn(k, 1, probed);
    below = velocityOn(k, -1, probed);
    equalitySteers = equalitySteers(k);
    if (equalitySteers && surfaces.side(k) == 0 && ownDirection(k) == 0) {
      // The model says what happens on the surface, as one of static friction does: it stays.
      return 0;
    }
    if (surfaces.specs.get(k).dependsOnState() && isTrapped(k)) {
      return SLIDE;
    }
    int side = preferred != 0 ? preferred : ownDirection(k);
    if (side == 0 && above > 0 && below < 0) {
      throw unresolved(
          "the state lies on "
              + surfaces.specs.get(k).describe(0)
              + " and both sides lead away from it, so the equations do not say which it takes");
    }
    double velocity = side > 0 ? above : below;
    if (velocity == 0 && surfaces.side(k) == 0 && ownDirection(k) == 0) {
      // It has come to rest on the surface.
      return 0;
    }
    return side * velocity < 0 ? -side : side;
  }

  /** Whether an {@code ==} on the surface or on a twin changes the motion across it. */
  private boolean equalitySteers(int k) {
    boolean any = false;
    for (int j = 0; j < twins.length; j++) {
      if (twins[j] != 0 && surfaces.specs.get(j).hasEquality()) {
        twins[j] *= Surface.WHILE_ON_IT;
        any = true;
      }
    }
    if (!any) {
      return false;
    }
    boolean steers =
        Double.compare(velocityOn(k, 1, probed), above) != 0
            || Double.compare(velocityOn(k, -1, probed), below) != 0;
    for (int j = 0; j < twins.length; j++) {
      twins[j] = Math.signum(twins[j]);
    }
    return steers;
  }

  /** Whether the surface last decided has equations of its own for a state that lies on it. */
  boolean hasOwnMotion() {
    return equalitySteers;
  }

  /** Finds the surfaces that change sides together with one. */
  void examine(int k) {
    surfaces.normal(contacts.geometry, k, normal, 0);
    findTwins(k);
    followers.find(k, twins, normal);
  }

  /** Puts the surface last examined on a side, with its followers, which that decides. */
  void take(int k, int side, boolean[] decided) {
    surfaces.setSide(k, side);
    for (int j = 0; j < decided.length && side != 0; j++) {
      if (followers.includes(j)) {
        surfaces.setSide(j, followers.sideOf(j, side));
        decided[j] = true;
      }
    }
  }

  /** Begins the slide that was just decided. */
  void slide(int k) {
    field.slides.join(k, twins, offset, !equalitySteers);
    for (int j = 0; j < twins.length; j++) {
      if (followers.includes(j) && contacts.touching[j]) {
        field.slides.addFollower(k, j, followers.distance());
      }
    }
    if (field.slides.count() > 1 && !field.sliding.isAdditive()) {
      throw unresolved(
          "the state slides on both "
              + surfaces.specs.get(field.slides.member(0)).describe(0)
              + " and "
              + surfaces.specs.get(k).describe(0)
              + ", and their switches interact, so the motion along them is not unique");
    }
  }

  /** Takes boundary layers in place of the slide that was just decided. */
  void enterLayers() {
    for (int j = 0; j < twins.length; j++) {
      if (twins[j] != 0) {
        surfaces.setSide(j, 0);
        contacts.enterLayer(j);
      }
    }
  }

  NumericalFailure unresolved(String why) {
    return new NumericalFailure(
        Reason.UNRESOLVED_SWITCH, "At t = " + Words.number(point.time()) + " " + why + ".");
  }

  /**
   * Where the state heads from the surface. A hair off it, a root may be defined on one side only.
   */
  private int ownDirection(int k) {
    double velocity = velocityAt(k, 0, 0, probed);
    return (int) Math.signum(Double.isNaN(velocity) ? contacts.geometry.data[k] : velocity);
  }

  /** Whether a slide that was just decided is held by a root's pull and not by a jump. */
  boolean isSoft() {
    return soft;
  }

  /** The distance's rate on a side, with the surface alone moved there. NaN outside its domain. */
  double velocityAlone(int k, int side, double[] rates) {
    surfaces.normal(contacts.geometry, k, normal, 0);
    Arrays.fill(twins, 0);
    twins[k] = 1;
    followers.find(k, twins, normal);
    return velocityOn(k, side, rates);
  }

  private void findTwins(int k) {
    Arrays.fill(twins, 0);
    for (int j = 0; j < twins.length && surfaces.specs.get(k).dependsOnState(); j++) {
      if (j != k
          && contacts.touching[j]
          && !field.slides.includes(j)
          && surfaces.specs.get(j).dependsOnState()) {
        surfaces.normal(contacts.geometry, j, otherNormal, 0);
        twins[j] = alignment();
      }
    }
    twins[k] = 1;
  }

  /** 1 or -1 where the two normals are parallel, else 0. */
  private double alignment() {
    double product = 0;
    double first = 0;
    double second = 0;
    for (int c = 1; c < normal.length; c++) {
      double size = field.scale.size(c - 1);
      product += normal[c] * otherNormal[c] / (size * size);
      first += normal[c] * normal[c] / (size * size);
      second += otherNormal[c] * otherNormal[c] / (size * size);
    }
    return product * product > (1 - 1e-14) * first * second ? Math.signum(product) : 0;
  }

  /** Whether both sides push toward the surface so hard that it is reached in a finite time. */
  private boolean isTrapped(int k) {
    boolean nearRoot = field.roots.anyVanishes();
    if (nearRoot) {
      field.roots.extendAll(false);
    }
    // A root's branches part as soon as the state is a hair off the surface, unless it is extended.
    boolean trapped =
        nearRoot
            ? pushesFromBothSides(k, velocityAt(k, 1, 0, probed), velocityAt(k, -1, 0, probed))
            : pushesFromBothSides(k, above, below);
    if (nearRoot) {
      field.roots.restore();
    }
    return trapped;
  }

  /** Regularises the roots that vanish here, and says whether the two sides then have one rate. */
  boolean isContinuousWhenRegularized(int k) {
    field.roots.begin();
    if (!point.regularized) {
      return false;
    }
    double band = SurfaceContacts.TOLERANCES * surfaces.tolerance(contacts.geometry, k);
    field.roots.extendAll(true);
    velocityAt(k, 1, band, far);
    velocityAt(k, 1, 1e-6 * band, near);
    velocityAt(k, -1, 1e-6 * band, probed);
    field.roots.restore();
    for (int i = 0; i < probed.length; i++) {
      double allowed = 1e-4 * Math.abs(far[i] - near[i]) + 1e-12 * Math.abs(near[i]);
      if (!(Math.abs(near[i] - probed[i]) <= allowed)) {
        return false;
      }
    }
    return true;
  }

  private boolean pushesFromBothSides(int k, double above, double below) {
    double band = SurfaceContacts.TOLERANCES * surfaces.tolerance(contacts.geometry, k);
    boolean opposed = above < 0 && below > 0;
    double farAbove = velocityAt(k, 1, band, probed);
    if (!opposed && !(farAbove < 0)) {
      return false;
    }
    double farBelow = velocityAt(k, -1, band, probed);
    double pull = farBelow - farAbove;
    soft = !opposed || below - above <= 0.9 * pull;
    if (!soft) {
      return true;
    }
    if (!(farAbove < 0 && farBelow > 0)) {
      return false;
    }
    // A pull that fades in proportion to the distance never gets there; a root's does.
    offset = band;
    return velocityAt(k, -1, band / 100, probed) - velocityAt(k, 1, band / 100, probed) > pull / 70;
  }

  /** Steps a rounding error onto the side if its branch is not defined where the state is. */
  private double velocityOn(int k, int side, double[] rates) {
    double velocity = velocityAt(k, side, 0, rates);
    if (Double.isNaN(velocity)) {
      double aside = Math.abs(contacts.geometry.data[k]) + surfaces.rounding(contacts.geometry, k);
      offset = SurfaceContacts.TOLERANCES * surfaces.tolerance(contacts.geometry, k);
      return velocityAt(k, side, aside, rates);
    }
    return velocity;
  }

  /** The distance's rate on a side: at the state, or at a given distance from the surface. */
  private double velocityAt(int k, int side, double distance, double[] rates) {
    point.save(home);
    surfaces.saveSides(homeSides);
    for (int j = 0; j < twins.length; j++) {
      kept[j] = contacts.touching[j] || !surfaces.specs.get(k).dependents().contains(j);
      if (twins[j] != 0) {
        surfaces.setSide(j, side * twins[j] + 0.0);
      } else if (followers.includes(j) && side != 0) {
        surfaces.setSide(j, followers.sideOf(j, side));
        kept[j] = true;
      }
    }
    for (int c = 0; c < home.length && distance > 0; c++) {
      point.setCoordinate(c, home[c] + (side * distance - contacts.geometry.data[k]) * normal[c]);
    }
    if (!surfaces.specs.get(k).dependents().isEmpty()) {
      surfaces.followSigns(kept);
    }
    int overshoots = surfaces.overshoots;
    Evaluation result = field.evaluate(field.laws, false);
    boolean defined = result.isFinite() && (surfaces.overshoots == overshoots || distance > 0);
    System.arraycopy(result.data, 0, rates, 0, rates.length);
    point.restore(home);
    surfaces.restoreSides(homeSides);
    return defined ? surfaces.velocity(contacts.geometry, k, rates) : Double.NaN;
  }
}
