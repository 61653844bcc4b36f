package dev.saltus.engine.steady;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.linearization.OpenPlant;
import dev.saltus.engine.linearization.RootFinder;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.pwa.Coordinate;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import dev.saltus.engine.starts.StartRange;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What must hold where a plant rests with some values fixed, and what is left to solve for. */
final class EquilibriumEquations {
  /** A real variable to solve for. Its size is what the guess and the bounds suggest. */
  record Unknown(String name, int slot, double min, double max, double size) {}

  final List<Node> equations = new ArrayList<>();
  final List<String> labels = new ArrayList<>();
  final List<Unknown> unknowns = new ArrayList<>();

  /** The components' modes and the discrete inputs that are not fixed. */
  final int[] choices;

  /** The fixed values and the first guess. */
  final double[] start;

  private final OpenPlant open;

  /** Takes values that have passed {@link #check}. */
  EquilibriumEquations(OpenPlant open, Map<String, Double> fixed) {
    this.open = open;
    Plant plant = open.plant;
    Graph graph = plant.graph();
    List<Node> motion = open.motion();
    for (int i = 0; i < motion.size(); i++) {
      boolean update = plant.isDiscrete() && i < open.states;
      equations.add(
          update ? graph.subtract(motion.get(i), graph.variable(open.slots[i])) : motion.get(i));
      labels.add(update ? "the change of " + open.names.get(i) : open.label(i));
    }
    for (Plant.Output output : plant.outputs().subList(open.states, plant.outputs().size())) {
      Double value = fixed.get(output.name());
      if (value != null) {
        equations.add(graph.subtract(output.node(), plant.newSlot("its target", value)));
        labels.add("the error in " + output.name());
      }
    }
    start = open.startFrame();
    for (int j = 0; j < open.slots.length; j++) {
      Coordinate coordinate = open.coordinates.get(j);
      start[open.slots[j]] = fixed.getOrDefault(coordinate.name(), start[open.slots[j]]);
      if (coordinate.isReal() && isFree(open, j, fixed)) {
        addUnknown(coordinate.name(), open.slots[j], coordinate.min(), coordinate.max());
      }
    }
    for (int k = 0; k < plant.algebraicCount(); k++) {
      String name = plant.model().algebraics().get(k).name();
      addUnknown(name, open.algebraicSlot(k), Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    }
    choices = choices(open, fixed);
  }

  static int[] choices(OpenPlant open, Map<String, Double> fixed) {
    Set<String> modes = new HashSet<>();
    open.plant.model().automata().forEach(automaton -> modes.add(automaton.state()));
    return IntStream.range(0, open.slots.length)
        .filter(j -> j >= open.states || modes.contains(open.names.get(j)))
        .filter(j -> !open.coordinates.get(j).isReal() && isFree(open, j, fixed))
        .toArray();
  }

  private static boolean isFree(OpenPlant open, int coordinate, Map<String, Double> fixed) {
    return !fixed.containsKey(open.names.get(coordinate))
        && (coordinate < open.states || !open.isGiven(coordinate));
  }

  static void check(OpenPlant open, Map<String, Double> fixed, Faults faults) {
    List<String> known =
        Stream.concat(open.names.stream(), open.plant.outputs().stream().map(Plant.Output::name))
            .toList();
    new TreeMap<>(fixed)
        .forEach(
            (name, value) -> {
              String field = open.field("fix." + name);
              int index = open.names.indexOf(name);
              if (!known.contains(name) && !faults.isFull()) {
                faults.add(field, Words.unknown("state, input or output", name, known));
              } else if (index < 0) {
                faults.requireFinite(field, value);
              } else if (index >= open.states && open.isGiven(index)) {
                faults.add(field, Words.quote(name) + " is fixed by its signal already");
              } else {
                Coordinate coordinate = open.coordinates.get(index);
                if (coordinate.require(field, value, faults)) {
                  outOfBounds(name, value, coordinate.min(), coordinate.max())
                      .ifPresent(clause -> faults.add(field, clause));
                }
              }
            });
  }

  static Optional<String> outOfBounds(String name, double value, double min, double max) {
    if (min <= value && value <= max) {
      return Optional.empty();
    }
    String bound =
        value < min
            ? "below its min of " + Words.number(min)
            : "above its max of " + Words.number(max);
    return Optional.of(name + " = " + Words.number(value) + " is " + bound);
  }

  private void addUnknown(String name, int slot, double min, double max) {
    double size = Math.abs(start[slot]);
    if (!(size > 0 && Double.isFinite(size))) {
      size = Double.isFinite(max - min) && max > min ? Math.min(1, max - min) : 1;
    }
    unknowns.add(new Unknown(name, slot, min, max, size));
  }

  RootFinder finder(boolean bounded) {
    RootFinder finder =
        new RootFinder(
            equations, unknowns.stream().mapToInt(Unknown::slot).toArray(), open.compiler);
    for (int j = 0; j < unknowns.size(); j++) {
      Unknown unknown = unknowns.get(j);
      double none = Double.POSITIVE_INFINITY;
      finder.describe(j, bounded ? unknown.min : -none, bounded ? unknown.max : none, unknown.size);
    }
    return finder;
  }

  /** The greatest difference between two frames in any unknown, relative to its size. */
  double distance(double[] a, double[] b) {
    return unknowns.stream().mapToDouble(unknown -> distance(unknown, a, b)).max().orElse(0);
  }

  /** How far a frame is from the guess, as a sum of squares in the unknowns' sizes. */
  double departure(double[] frame) {
    return unknowns.stream()
        .mapToDouble(u -> Math.pow((frame[u.slot] - start[u.slot]) / u.size, 2))
        .sum();
  }

  static double distance(Unknown unknown, double[] a, double[] b) {
    double x = a[unknown.slot];
    double y = b[unknown.slot];
    return Math.abs(x - y) / (Math.max(Math.abs(x), Math.abs(y)) + unknown.size);
  }

  /**
   * Moves the unknowns to a random place: anywhere between two bounds, and otherwise up to some
   * decades from the guess, the more often with its sign.
   */
  void scatter(double[] frame, SplittableRandom random, double decades) {
    boolean signsKept = random.nextBoolean();
    for (Unknown unknown : unknowns) {
      double reach = unknown.size * Math.pow(10, decades * random.nextDouble(-1, 1));
      boolean negative = signsKept ? start[unknown.slot] < 0 : random.nextBoolean();
      StartRange range = new StartRange(unknown.min, unknown.max);
      if (range.hasBothBounds()) {
        frame[unknown.slot] = range.uniform(random.nextDouble());
      } else if (range.hasOneBound()) {
        frame[unknown.slot] = range.inside(reach);
      } else {
        frame[unknown.slot] = negative ? -reach : reach;
      }
    }
  }
}
