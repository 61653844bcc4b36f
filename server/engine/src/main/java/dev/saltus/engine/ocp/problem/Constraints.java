package dev.saltus.engine.ocp.problem;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.language.Origin;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.model.Relation;
import dev.saltus.engine.ocp.problem.Constraint.Place;
import dev.saltus.engine.ocp.problem.ControlSpec.ConstraintSpec;
import dev.saltus.engine.ocp.problem.ControlSpec.Kind;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** Reads all that a task must hold: its constraints, the states' bounds and the modes to avoid. */
public final class Constraints {
  final List<Constraint> all = new ArrayList<>();

  private final Plant plant;
  private final Graph graph;
  private final Grid grid;
  private final Faults faults;

  Constraints(Plant plant, Grid grid, Faults faults) {
    this.plant = plant;
    this.graph = plant.graph();
    this.grid = grid;
    this.faults = faults;
  }

  /** The limits are slots, so that they can change without recompiling. */
  void addStateBounds() {
    for (int i = 0; i < plant.stateCount(); i++) {
      ModelSpec.State state = plant.model().states().get(i);
      Node value = graph.variable(Plant.FIRST_STATE_SLOT + i);
      if (Double.isFinite(state.min())) {
        Node limit = plant.newSlot("the least " + state.name(), state.min());
        String name = state.name() + " >= " + Words.number(state.min());
        all.add(Constraint.hard(name, Place.BOUND, limit, value, i));
      }
      if (Double.isFinite(state.max())) {
        Node limit = plant.newSlot("the greatest " + state.name(), state.max());
        String name = state.name() + " <= " + Words.number(state.max());
        all.add(Constraint.hard(name, Place.BOUND, value, limit, i));
      }
    }
  }

  void addWritten(List<ConstraintSpec> specs) {
    addWritten(specs, plant.scenario().path(), null);
  }

  void addWritten(Phase phase) {
    addWritten(phase.spec().constraints(), phase.field(), phase);
  }

  private void addWritten(List<ConstraintSpec> specs, String owner, @Nullable Phase phase) {
    for (Kind kind : Kind.values()) {
      int count = 0;
      for (ConstraintSpec spec : specs) {
        if (spec.kind() == kind) {
          String field = owner + "." + kind.field + "[" + count++ + "]";
          plant.members(spec.each(), field).forEach(member -> add(spec, field, member, phase));
        }
      }
    }
  }

  private void add(ConstraintSpec spec, String field, Origin member, @Nullable Phase phase) {
    boolean soft = spec.weight().isPresent() || spec.quadraticWeight().isPresent();
    double price =
        soft ? weight(spec.weight(), field + ".weight", faults) : Double.POSITIVE_INFINITY;
    double squarePrice = weight(spec.quadraticWeight(), field + ".quadratic_weight", faults);
    if (soft && spec.priority().isPresent()) {
      faults.add(
          field + ".priority",
          "a constraint with a weight gives way at that price, so it has no priority");
    }
    Instant instant = instant(spec, field);
    if (phase != null && instant.place == Place.TERMINAL && phase.end() < grid.intervals()) {
      instant = new Instant(Place.END, phase.end() - 1);
    }
    String written =
        Words.brief(spec.expression()) + (phase == null ? "" : " in " + Words.brief(phase.name()));
    String name = member.annotate(spec.name().isEmpty() ? written : Words.brief(spec.name()));
    for (Relation relation :
        plant.parseRelations(spec.expression(), field + ".expression", member)) {
      if (spec.kind() == Kind.INTEGRAL
          && isConstant(plant, relation.lesser()) == isConstant(plant, relation.greater())) {
        faults.add(
            field + ".expression",
            "one side is what is integrated, and the other may use only parameters and constants");
      }
      all.add(
          new Constraint(
              name,
              instant.place,
              relation.lesser(),
              relation.greater(),
              relation.isEquality(),
              instant.interval,
              spec.at().orElse(0),
              price,
              squarePrice,
              phase,
              spec.priority().isPresent()
                  ? spec.priority().getAsInt()
                  : readsOnlyInputs(spec, relation) ? Constraint.OF_INPUTS : 0));
    }
  }

  private boolean readsOnlyInputs(ConstraintSpec spec, Relation relation) {
    BitSet slots = graph.subtract(relation.lesser(), relation.greater()).slots();
    return spec.kind() == Kind.PATH
        && slots
            .get(
                Plant.FIRST_STATE_SLOT,
                Plant.FIRST_STATE_SLOT + plant.stateCount() + plant.algebraicCount())
            .isEmpty();
  }

  /** A number that must not be negative, or 0 where it is absent. */
  static double weight(OptionalDouble given, String field, Faults faults) {
    double value = given.orElse(0);
    if (faults.requireFinite(field, value) && value < 0) {
      faults.add(field, "cannot be negative, but is " + Words.number(value));
    }
    return value;
  }

  /** Whether an expression reads nothing but parameters and constants. */
  public static boolean isConstant(Plant plant, Node node) {
    return plant.isConstant(node);
  }

  private record Instant(Place place, int interval) {}

  private Instant instant(ConstraintSpec spec, String field) {
    if (spec.kind() != Kind.POINT) {
      if (spec.at().isPresent() || spec.node().isPresent()) {
        faults.add(
            field + (spec.at().isPresent() ? ".at" : ".node"),
            "only an entry of 'point_constraints' has an instant");
      }
      return new Instant(
          spec.kind() == Kind.PATH
              ? Place.PATH
              : spec.kind() == Kind.TERMINAL ? Place.TERMINAL : Place.INTEGRAL,
          0);
    }
    if (spec.at().isPresent() == spec.node().isPresent()) {
      faults.add(field, "give exactly one of 'at' and 'node'");
    } else if (spec.at().isPresent() && !grid.isStandIn()) {
      return instantAt(spec.at().getAsDouble(), field + ".at");
    } else if (spec.node().orElse(0) > grid.intervals() && !grid.isStandIn()) {
      faults.add(field + ".node", "the last node is " + grid.intervals());
    }
    return node(spec.node().orElse(0));
  }

  private Instant instantAt(double time, String field) {
    double rounding = 1e-12 * grid.end();
    if (grid.kind() != Grid.Kind.FIXED) {
      faults.add(field, "on a grid whose length is decided, name the instant by 'node'");
    } else if (!(time >= 0 && time <= grid.end() + rounding)) {
      faults.add(
          field,
          Words.number(time) + " is outside the grid, from 0 to " + Words.number(grid.end()));
    }
    int next = 0;
    while (next < grid.intervals() && grid.node(next) < time - rounding) {
      next++;
    }
    return grid.node(next) <= time + rounding ? node(next) : new Instant(Place.INSIDE, next - 1);
  }

  private Instant node(int index) {
    return new Instant(index == grid.intervals() ? Place.TERMINAL : Place.NODE, index);
  }

  /** A mode has no slope to follow, so the solver holds the guards that lead into it. */
  void addAvoided(List<String> modes) {
    for (int m = 0; m < modes.size(); m++) {
      String field = plant.scenario().path() + ".avoid_modes[" + m + "]";
      int mode = plant.mode(modes.get(m), field);
      if (modes.get(m).isEmpty()) {
        faults.add(field, "a name is required");
      } else if (mode == plant.initialMode()) {
        faults.add(field, "the plant starts in " + Words.quote(modes.get(m)));
      }
      if (mode < 0 || !faults.isEmpty()) {
        continue;
      }
      String name = "stay out of " + Words.brief(modes.get(m));
      all.add(Constraint.hard(name, Place.MODE, plant.modeIs(mode), graph.constant(0), 0));
      for (ModelSpec.Event event : plant.model().events()) {
        boolean enters =
            event.changesModelMode()
                && event.to().equals(modes.get(m))
                && !modes.contains(event.from());
        if (enters && event.isTimed()) {
          faults.add(field, "an event with 'at' or 'every' leads there, which cannot be avoided");
        } else if (enters) {
          Node depth =
              EventGuards.depth(
                  graph, graph.truth(plant.parse(event.when(), field, event.origin())), true);
          if (!event.from().isEmpty()) {
            depth =
                graph.select(
                    plant.modeIs(plant.mode(event.from(), field)), depth, graph.constant(-1));
          }
          all.add(Constraint.hard(name, Place.GUARD, depth, graph.constant(0), 0));
        }
      }
    }
  }
}
