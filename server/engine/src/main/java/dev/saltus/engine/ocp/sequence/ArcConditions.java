package dev.saltus.engine.ocp.sequence;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.POSITIVE_INFINITY;

import dev.saltus.engine.expression.Node;
import dev.saltus.engine.hybrid.Indicator;
import dev.saltus.engine.hybrid.Indicator.Kind;
import dev.saltus.engine.hybrid.Regime.Status;
import dev.saltus.engine.model.HybridSystem;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.model.Surface;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.sequence.ArcCondition.Place;
import dev.saltus.engine.ocp.sequence.ArcCondition.Role;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Lists what must hold for a sequence of arcs to be the model's own motion: each switching function
 * keeps its sign, each sliding mix lies between its two sides, and each surface is met and left in
 * the right direction.
 */
public final class ArcConditions {
  private final List<Surface> surfaces;

  /** The surfaces that a decision can move, that change within an arc, and that can jump. */
  private final BitSet decided = new BitSet();

  private final BitSet moving = new BitSet();
  private final BitSet jumping = new BitSet();

  public ArcConditions(ControlProblem problem, HybridSystem system) {
    surfaces = system.surfaces();
    for (int k = 0; k < surfaces.size(); k++) {
      Node distance = system.distances().nodes().get(k);
      boolean nested = surfaces.get(k).nested();
      decided.set(k, problem.isDecided(distance));
      moving.set(k, surfaces.get(k).dependsOnState() || distance.slots().get(Plant.TIME_SLOT));
      jumping.set(k, nested || problem.readsControl(distance) || problem.readsSamples(distance));
    }
  }

  /** Whether a decision can change any side. */
  public boolean anyDecided() {
    return !decided.isEmpty();
  }

  /** Those of one interval, in the order of its arcs. */
  public List<ArcCondition> of(List<Arc> arcs) {
    List<ArcCondition> found = new ArrayList<>();
    for (int a = 0; a < arcs.size(); a++) {
      Arc arc = arcs.get(a);
      OfArc own = new OfArc(arcs, a, found);
      for (int k = 0; k < arc.regime().statuses().size(); k++) {
        Status status = arc.regime().statuses().get(k);
        if (status == Status.SLIDING) {
          own.slide(k);
        } else if (status != Status.IDLE && (decided.get(k) || !moving.get(k))) {
          own.keepSide(k, status);
        }
      }
      Arc.Junction end = arc.end();
      if (end != null) {
        found.add(
            new ArcCondition(
                a, Place.END, end.indicator(), end.level(), end.level(), Role.JUNCTION));
      }
    }
    return found;
  }

  private final class OfArc {
    private final int index;
    private final Arc arc;
    private final @Nullable Arc before;
    private final boolean endsInEvent;
    private final List<ArcCondition> found;

    OfArc(List<Arc> arcs, int index, List<ArcCondition> found) {
      this.index = index;
      arc = arcs.get(index);
      before = index == 0 ? null : arcs.get(index - 1);
      endsInEvent = index + 1 < arcs.size() && !arcs.get(index + 1).events().isEmpty();
      this.found = found;
    }

    void slide(int k) {
      Indicator weight = new Indicator(Kind.WEIGHT, k);
      add(Place.START, weight, 0, 1);
      add(Place.INSIDE, weight, 0, POSITIVE_INFINITY);
      add(Place.INSIDE, weight, NEGATIVE_INFINITY, 1);
      if (!arc.endsAt(weight)) {
        add(Place.END, weight, 0, 1);
      }
    }

    void keepSide(int k, Status status) {
      Indicator distance = new Indicator(Kind.DISTANCE, k);
      Indicator velocity = new Indicator(Kind.VELOCITY, k);
      double lower = status == Status.BELOW ? NEGATIVE_INFINITY : 0;
      double upper = status == Status.ABOVE ? POSITIVE_INFINITY : 0;
      boolean touches = arc.regime().touches(k);
      boolean mayHaveJumped = jumping.get(k) || (!arc.events().isEmpty() && !touches);
      if (!moving.get(k) || (mayHaveJumped && !follows(distance))) {
        add(Place.START, distance, lower, upper);
      }
      if (!moving.get(k)) {
        return;
      }
      if (!arc.endsAt(distance)) {
        add(Place.END, distance, lower, upper);
      }
      if (status == Status.ON) {
        return;
      }
      add(Place.INSIDE, distance, lower, upper);
      // A slide that ends by itself leaves its surface at a tangent.
      if (touches && !follows(new Indicator(Kind.WEIGHT, k))) {
        add(Place.START, velocity, lower, upper);
      }
      if (arc.endsAt(distance)) {
        Role role = endsInEvent ? Role.ARRIVAL : Role.BORDER;
        found.add(new ArcCondition(index, Place.END, velocity, 0 - upper, 0 - lower, role));
      }
    }

    private boolean follows(Indicator indicator) {
      return before != null && before.endsAt(indicator);
    }

    private void add(Place place, Indicator indicator, double lower, double upper) {
      found.add(new ArcCondition(index, place, indicator, lower, upper, Role.BORDER));
    }
  }
}
