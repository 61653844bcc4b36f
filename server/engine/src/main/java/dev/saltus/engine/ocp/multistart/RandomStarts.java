package dev.saltus.engine.ocp.multistart;

import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Grid;
import dev.saltus.engine.ocp.problem.Guesses;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.starts.StartRange;
import java.util.Arrays;
import java.util.Random;
import java.util.SplittableRandom;

/** Starting points spread over a problem's decisions. Each follows from a seed and its number. */
final class RandomStarts {
  /** A length is drawn from its first guess over this to its first guess times this. */
  private static final double SPREAD = 4;

  /** A wider range stands for no bound at all. */
  private static final double WIDE = 1e8;

  /** A rough input has at most this many levels, since a plant averages finer noise away. */
  private static final int LEVELS = 12;

  private RandomStarts() {}

  /** Odd starts have inputs that jump about their ranges, and even ones inputs that wave. */
  static Plan start(
      ControlProblem problem, RuntimeParameters runtime, Plan guess, long seed, int number) {
    Random random = new Random(new SplittableRandom((seed << 32) + number).nextLong());
    Plan plan = Guesses.shaken(problem, runtime, guess, 1, random);
    for (int c = 0; c < plan.inputs.length && number % 2 == 1; c++) {
      roughen(plan.inputs[c], runtime, c, random);
    }
    for (int i = 0; i < plan.unknowns.length; i++) {
      StartRange range =
          new StartRange(problem.unknowns().get(i).min(), problem.unknowns().get(i).max());
      if (range.spansDecades() || range.max() - range.min() < WIDE) {
        plan.unknowns[i] = range.spread(random.nextDouble());
      }
    }
    stretch(problem.grid(), guess.nodes, plan.nodes, random);
    return plan;
  }

  /** Optimal inputs often rest on their bounds, so some levels are put there. */
  private static void roughen(
      double[] values, RuntimeParameters runtime, int control, Random random) {
    double[] levels = random.doubles(Math.min(LEVELS, values.length), -0.2, 1.2).toArray();
    for (int k = 0; k < values.length; k++) {
      double min = runtime.lowerBound(control, k);
      double max = runtime.upperBound(control, k);
      double level = clip(levels[k * levels.length / values.length], 0, 1);
      values[k] = max - min < WIDE ? min + level * (max - min) : values[k];
    }
  }

  private static void stretch(Grid grid, double[] guess, double[] nodes, Random random) {
    int last = grid.intervals();
    if (grid.kind() == Grid.Kind.FREE_END) {
      double end = length(grid, 0, guess[last], random);
      Arrays.setAll(nodes, k -> end * k / last);
    } else if (grid.kind() == Grid.Kind.FREE_LENGTHS) {
      for (int k = 0; k < last; k++) {
        double usual = grid.phases().isEmpty() ? guess[last] / last : guess[k + 1] - guess[k];
        nodes[k + 1] =
            nodes[k] + (grid.isTied(k) ? nodes[k] - nodes[k - 1] : length(grid, k, usual, random));
      }
    }
  }

  private static double length(Grid grid, int interval, double guess, Random random) {
    double min = clip(guess / SPREAD, grid.min(interval), grid.max(interval));
    double max = clip(guess * SPREAD, grid.min(interval), grid.max(interval));
    return min > 0 ? new StartRange(min, max).logUniform(random.nextDouble()) : max;
  }

  private static double clip(double value, double min, double max) {
    return Math.max(min, Math.min(max, value));
  }
}
