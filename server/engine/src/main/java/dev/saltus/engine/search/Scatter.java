package dev.saltus.engine.search;

import static java.util.Comparator.comparingDouble;
import static java.util.stream.Collectors.toCollection;

import dev.saltus.engine.control.Conditions;
import dev.saltus.engine.control.ControlProblem;
import dev.saltus.engine.control.Grid;
import dev.saltus.engine.control.Guesses;
import dev.saltus.engine.control.Plan;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Starting points spread over a problem's decisions. Each follows from a seed and its number. */
final class Scatter {
  /** A length is drawn from its first guess over this to its first guess times this. */
  private static final double SPREAD = 4;

  /** A positive range that spans more than this factor is drawn from by its logarithm. */
  private static final double DECADES = 1e3;

  /** A wider range stands for no bound at all. */
  private static final double WIDE = 1e8;

  /** A rough input has at most this many levels, since a plant averages finer noise away. */
  private static final int LEVELS = 12;

  /** An interval is idle within this share of the longest from its least length. */
  private static final double IDLE = 1e-6;

  private Scatter() {}

  /** Odd starts have inputs that jump about their ranges, and even ones inputs that wave. */
  static Plan start(
      ControlProblem problem, Conditions conditions, Plan guess, long seed, int number) {
    Random random = new Random(new SplittableRandom((seed << 32) + number).nextLong());
    Plan plan = Guesses.shaken(problem, conditions, guess, 1, random);
    for (int c = 0; c < plan.inputs.length && number % 2 == 1; c++) {
      roughen(plan.inputs[c], conditions, c, random);
    }
    for (int i = 0; i < plan.unknowns.length; i++) {
      double min = problem.unknowns().get(i).min();
      double max = problem.unknowns().get(i).max();
      if (min > 0 && max > DECADES * min && Double.isFinite(max)) {
        plan.unknowns[i] = min * Math.pow(max / min, random.nextDouble());
      } else if (max - min < WIDE) {
        plan.unknowns[i] = min + (max - min) * random.nextDouble();
      }
    }
    stretch(problem.grid(), guess.nodes, plan.nodes, random);
    return plan;
  }

  /**
   * Where an interval of free length has shrunk to its least, a plan that drops it and halves the
   * longest instead. No slope leads there. Inputs that are linear, or bounded interval by interval,
   * give each interval a role of its own, so those stay.
   */
  static Optional<Plan> withIdleIntervalMoved(
      ControlProblem problem, Conditions conditions, Plan plan) {
    Grid grid = problem.grid();
    if (grid.kind() != Grid.Kind.FREE_LENGTHS || !areIntervalsAlike(problem, conditions)) {
      return Optional.empty();
    }
    IntToDoubleFunction length = k -> plan.nodes[k + 1] - plan.nodes[k];
    List<Integer> order =
        IntStream.range(0, grid.intervals()).boxed().collect(toCollection(ArrayList::new));
    Integer idle = Collections.min(order, comparingDouble(length::applyAsDouble));
    Integer longest = Collections.max(order, comparingDouble(length::applyAsDouble));
    double least = grid.min() + IDLE * length.applyAsDouble(longest);
    if (length.applyAsDouble(idle) > least || length.applyAsDouble(longest) < 2 * least) {
      return Optional.empty();
    }
    order.remove(idle);
    order.add(order.indexOf(longest), longest);
    Plan moved = plan.withoutStates();
    for (int k = 0; k < order.size(); k++) {
      int source = order.get(k);
      moved.nodes[k + 1] =
          moved.nodes[k] + length.applyAsDouble(source) / (source == longest ? 2 : 1);
      for (int c = 0; c < moved.inputs.length; c++) {
        moved.inputs[c][k] = plan.inputs[c][source];
      }
    }
    return Optional.of(moved);
  }

  private static boolean areIntervalsAlike(ControlProblem problem, Conditions conditions) {
    for (int c = 0; c < problem.controls().size(); c++) {
      for (int k = 0; k < problem.grid().intervals(); k++) {
        if (problem.controls().get(c).isLinear()
            || conditions.lowerBound(c, k) != conditions.lowerBound(c, 0)
            || conditions.upperBound(c, k) != conditions.upperBound(c, 0)) {
          return false;
        }
      }
    }
    return true;
  }

  /** Optimal inputs often rest on their bounds, so some levels are put there. */
  private static void roughen(double[] values, Conditions conditions, int control, Random random) {
    double[] levels = random.doubles(Math.min(LEVELS, values.length), -0.2, 1.2).toArray();
    for (int k = 0; k < values.length; k++) {
      double min = conditions.lowerBound(control, k);
      double max = conditions.upperBound(control, k);
      double level = clip(levels[k * levels.length / values.length], 0, 1);
      values[k] = max - min < WIDE ? min + level * (max - min) : values[k];
    }
  }

  private static void stretch(Grid grid, double[] guess, double[] nodes, Random random) {
    int last = grid.intervals();
    if (grid.kind() == Grid.Kind.FREE_END) {
      double end = length(grid, guess[last], random);
      Arrays.setAll(nodes, k -> end * k / last);
    } else if (grid.kind() == Grid.Kind.FREE_LENGTHS) {
      for (int k = 0; k < last; k++) {
        nodes[k + 1] = nodes[k] + length(grid, guess[last] / last, random);
      }
    }
  }

  private static double length(Grid grid, double guess, Random random) {
    double min = clip(guess / SPREAD, grid.min(), grid.max());
    double max = clip(guess * SPREAD, grid.min(), grid.max());
    return min > 0 ? min * Math.pow(max / min, random.nextDouble()) : max;
  }

  private static double clip(double value, double min, double max) {
    return Math.max(min, Math.min(max, value));
  }
}
