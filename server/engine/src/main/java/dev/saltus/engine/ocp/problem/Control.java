package dev.saltus.engine.ocp.problem;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import dev.saltus.engine.hybrid.Flow;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.model.Channel;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.ocp.problem.Constraint.Place;
import dev.saltus.engine.ocp.problem.ControlSpec.InputOptions;
import dev.saltus.engine.ocp.transcription.Shooting;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalDouble;

/** An input that is decided, and the limits and costs of its moves. */
public final class Control {
  public final Channel channel;
  public final OptionalDouble previous;

  /** Where the frame holds the value before this interval's. */
  public final int previousSlot;

  /** The change that an interval makes. */
  public final Node move;

  /** What the moves add to the sum of costs. */
  final Node moveCost;

  final List<Constraint> moveLimits = new ArrayList<>();

  /** Whether an interval needs to know the value before its own. */
  public final boolean remembers;

  private final ModelSpec.Input input;
  private final double min;
  private final double max;

  /** By value, where phases have bounds of their own; else empty. */
  private final double[] least;

  private final double[] greatest;
  private final BitSet blocked = new BitSet();

  Control(Plant plant, int index, InputOptions options, Grid grid, Node length, Faults faults) {
    Graph graph = plant.graph();
    input = plant.model().inputs().get(index);
    channel = plant.inputs().get(index);
    String field = plant.scenario().path() + ".controls." + input.name();
    min = options.min().orElse(input.values().stream().min(Double::compare).orElse(input.min()));
    max = options.max().orElse(input.values().stream().max(Double::compare).orElse(input.max()));
    if (options.min().isPresent() || options.max().isPresent()) {
      faults.requireRange(field, min, max);
    }
    boolean varies =
        grid.phases().stream().anyMatch(phase -> phase.spec().inputs().containsKey(input.name()));
    least = new double[varies ? grid.intervals() + (isLinear() ? 1 : 0) : 0];
    greatest = new double[least.length];
    Arrays.fill(least, Double.NEGATIVE_INFINITY);
    Arrays.fill(greatest, Double.POSITIVE_INFINITY);
    if (varies) {
      grid.phases().forEach(phase -> bound(phase, faults));
    }
    previous = options.previous();
    faults.requireFinite(field + ".previous", previous.orElse(0));
    if (isLinear()) {
      checkLinear(plant, options, field, faults);
      previousSlot = channel.valueSlot();
      move = graph.multiply(graph.variable(channel.slopeSlot()), length);
    } else {
      Node before = plant.newSlot("the previous " + input.name(), 0);
      previousSlot = before.slot();
      move = graph.subtract(channel.node(), before);
    }
    Node size = graph.apply(Op.ABS, move);
    moveCost =
        graph.add(
            graph.multiply(
                slot(plant, options.moveWeight(), field, "move_weight", faults),
                graph.square(move)),
            graph.multiply(
                slot(plant, options.absoluteMoveWeight(), field, "absolute_move_weight", faults),
                size));
    if (options.maxMove().isPresent()) {
      Node limit = slot(plant, options.maxMove(), field, "max_move", faults);
      moveLimits.add(Constraint.hard("max_move of " + name(), Place.MOVE, size, limit, 0));
    }
    if (options.maxRate().isPresent()) {
      Node limit =
          graph.multiply(slot(plant, options.maxRate(), field, "max_rate", faults), length);
      moveLimits.add(Constraint.hard("max_rate of " + name(), Place.MOVE, size, limit, 0));
    }
    block(options.blocks(), grid, field + ".blocks", faults);
    remembers =
        isLinear()
            || !moveCost.is(0)
            || !moveLimits.isEmpty()
            || !blocked.isEmpty()
            || plant.events().stream()
                .anyMatch(e -> e.condition().slots().get(channel.valueSlot()));
  }

  /** A linear input has one value where two phases meet, which holds the bounds of both. */
  private void bound(Phase phase, Faults faults) {
    PhaseSpec.InputBounds own = phase.spec().inputs().get(name());
    String field = phase.field() + ".controls" + (own == null ? "" : "." + name());
    double lower = own == null ? min : own.min().orElse(min);
    double upper = own == null ? max : own.max().orElse(max);
    if (own != null && !values().isEmpty()) {
      faults.add(field, "an input with 'values' has no bounds in a phase: use a path constraint");
    } else if (own != null) {
      faults.requireRange(field, lower, upper);
    }
    if (lower <= upper && (lower > greatest[phase.first()] || upper < least[phase.first()])) {
      faults.add(
          field,
          Words.quote(name())
              + " is linear, but no value holds both these bounds and those of the phase before");
    }
    for (int k = phase.first(); k < phase.end() + (isLinear() ? 1 : 0); k++) {
      least[k] = Math.max(least[k], lower);
      greatest[k] = Math.min(greatest[k], upper);
    }
  }

  private void checkLinear(Plant plant, InputOptions options, String field, Faults faults) {
    if (plant.isDiscrete() || !input.values().isEmpty()) {
      faults.add(
          field + ".interpolation",
          plant.isDiscrete()
              ? "a model in discrete time holds its inputs"
              : "an input with 'values' cannot pass between them");
    }
    if (!options.blocks().isEmpty()) {
      faults.add(field + ".blocks", "only an input that is held has blocks");
    }
  }

  private Node slot(Plant plant, OptionalDouble given, String field, String option, Faults faults) {
    return given.isEmpty()
        ? plant.graph().constant(0)
        : plant.newSlot(
            option + " of " + name(), Constraints.weight(given, field + "." + option, faults));
  }

  private void block(List<Integer> blocks, Grid grid, String field, Faults faults) {
    blocked.set(0, blocks.isEmpty() ? 0 : grid.intervals());
    long start = 0;
    for (int b = 0; b < blocks.size() && !grid.isStandIn(); b++) {
      if (blocks.get(b) < 1) {
        faults.add(field + "[" + b + "]", "must be from 1 to the number of intervals");
        return;
      }
      blocked.clear((int) Math.min(start, grid.intervals()));
      start += blocks.get(b);
    }
    if (start > grid.intervals()) {
      faults.add(
          field,
          "the blocks take "
              + Words.number((double) start)
              + " intervals, but the grid has "
              + grid.intervals());
    }
  }

  public String name() {
    return input.name();
  }

  public String unit() {
    return input.unit();
  }

  public double min() {
    return min;
  }

  public double max() {
    return max;
  }

  /** The bound of one value, which a phase may have replaced. */
  public double min(int index) {
    return least.length == 0 ? min : least[index];
  }

  public double max(int index) {
    return greatest.length == 0 ? max : greatest[index];
  }

  /** The only values that it can take, or none. A {@link Shooting} solve relaxes them. */
  public List<Double> values() {
    return input.values();
  }

  /** Whether it runs straight from node to node, and so has one value more than the intervals. */
  public boolean isLinear() {
    return channel.isRamp();
  }

  /** Whether an interval has to keep the value of the one before. */
  public boolean isBlocked(int interval) {
    return blocked.get(interval);
  }

  public boolean hasBlocks() {
    return !blocked.isEmpty();
  }

  /** Sets the slots for an interval that moves the input from one value to another. */
  public void apply(Flow flow, double from, double to, double start, double length) {
    flow.set(previousSlot, from);
    if (isLinear()) {
      flow.set(channel.slopeSlot(), length > 0 ? (to - from) / length : 0);
      flow.set(channel.anchorSlot(), start);
    } else {
      flow.set(channel.valueSlot(), to);
    }
  }
}
