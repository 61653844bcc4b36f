package dev.saltus.engine.hybrid;

import dev.saltus.engine.hybrid.field.SlidingSurfaces;
import dev.saltus.engine.hybrid.field.VectorField;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/** Which smooth equations hold on an arc: the side of each surface, and the surfaces that slide. */
public final class Regime {
  /** How the state stands to one surface. */
  public enum Status {
    BELOW,
    /** On it, under equations that keep it there. */
    ON,
    ABOVE,
    SLIDING,
    /** The motion does not read it, or it only follows another. */
    IDLE
  }

  private final List<Status> statuses = new ArrayList<>();
  private final double[] sides;
  private final boolean[] watched;
  private final boolean[] touching;
  private final Consumer<SlidingSurfaces> slides;
  private boolean hasLayers;

  private Regime(VectorField field, boolean[] touching) {
    sides = field.surfaces.newSides();
    field.surfaces.saveSides(sides);
    watched = field.surfaces.watched.clone();
    this.touching = touching.clone();
    slides = field.slides.snapshot();
    for (int k = 0; k < watched.length; k++) {
      statuses.add(statusOf(field.slides, k));
      hasLayers |= field.layers.includes(k);
    }
  }

  /** That of a flow which locates its switches, once it has settled. */
  public static Regime of(Flow flow) {
    return new Regime(flow.field, ((AdaptiveFlow) flow).contacts.touching);
  }

  private Status statusOf(SlidingSurfaces sliding, int k) {
    if (sliding.leads(k)) {
      return Status.SLIDING;
    }
    if (!watched[k] || sliding.includes(k) || Double.isNaN(sides[k])) {
      return Status.IDLE;
    }
    return sides[k] > 0 ? Status.ABOVE : sides[k] < 0 ? Status.BELOW : Status.ON;
  }

  /** Equal for two regimes that have the same equations. */
  public Object equations() {
    return List.of(statuses, Arrays.stream(sides, watched.length, sides.length).boxed().toList());
  }

  /** By surface. */
  public List<Status> statuses() {
    return statuses;
  }

  /** Whether the arc begins on a surface. */
  public boolean touches(int surface) {
    return touching[surface];
  }

  /** Whether a root holds the state on some surface, which no prescribed flow can follow. */
  public boolean hasLayers() {
    return hasLayers;
  }

  /** Makes a {@link Flow#prescribed} flow follow these equations, wherever its state goes. */
  public void imposeOn(Flow flow) {
    slides.accept(flow.field.slides);
    flow.field.surfaces.restoreSides(sides);
    System.arraycopy(watched, 0, flow.field.surfaces.watched, 0, watched.length);
  }
}
