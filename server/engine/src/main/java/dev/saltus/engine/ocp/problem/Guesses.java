package dev.saltus.engine.ocp.problem;

import dev.saltus.engine.model.Signal;
import dev.saltus.engine.simulation.Series;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Plans to start a search from. */
public final class Guesses {
  /** A range wider than this many times its nearer end stands for no bound at all. */
  private static final double WIDE = 1e5;

  private Guesses() {}

  /** Each input in the middle of its range, or as near to zero as it can be. */
  public static Plan usual(ControlProblem problem, RuntimeParameters runtime) {

    double[][] inputs = new double[problem.controls().size()][];
    for (int i = 0; i < inputs.length; i++) {
      double[] lower = runtime.lower[i];
      double[] upper = runtime.upper[i];
      double previous = runtime.previous[i];
      inputs[i] = new double[lower.length];
      Arrays.setAll(
          inputs[i],
          k ->
              Double.isNaN(previous)
                  ? middle(lower[k], upper[k])
                  : clip(previous, lower[k], upper[k]));
    }
    double[] unknowns = new double[problem.unknowns().size()];
    Arrays.setAll(unknowns, i -> runtime.get(problem.unknownSlot(i)));
    return new Plan(problem.grid().nodes(), inputs, unknowns, null);
  }

  private static double middle(double min, double max) {
    return isRange(min, max) ? (min + max) / 2 : clip(0, min, max);
  }

  private static boolean isRange(double min, double max) {
    return max - min < WIDE * Math.max(1e3, Math.min(Math.abs(min), Math.abs(max)))
        && max - min < 1e9;
  }

  private static double clip(double value, double min, double max) {
    return Math.max(min, Math.min(max, value));
  }

  /** A held input takes the value in the middle of each interval, and a linear one at each node. */
  public static void sample(Plan plan, int control, DoubleUnaryOperator function) {
    double[] nodes = plan.nodes;
    boolean linear = plan.inputs[control].length == nodes.length;
    Arrays.setAll(
        plan.inputs[control],
        k -> function.applyAsDouble(linear ? nodes[k] : (nodes[k] + nodes[k + 1]) / 2));
  }

  /**
   * A plan taken from an earlier answer, on any grid. Its parts must be well formed. Its times are
   * absolute, unless the grid's length is decided: then the grid is stretched over them.
   */
  public static Plan warm(
      ControlProblem problem,
      Plan usual,
      @Nullable Series controls,
      @Nullable Series trajectory,
      Map<String, Double> unknowns) {
    Plan plan = usual.withoutStates();
    Series timed = controls != null ? controls : trajectory;
    double origin =
        timed == null || problem.grid().kind() == Grid.Kind.FIXED
            ? problem.plant().startTime()
            : stretch(problem.grid(), timed.times(), controls != null, plan.nodes);
    for (int i = 0; i < plan.unknowns.length; i++) {
      plan.unknowns[i] = unknowns.getOrDefault(problem.unknowns().get(i).name(), plan.unknowns[i]);
    }
    for (int i = 0; i < plan.inputs.length && controls != null; i++) {
      String name = problem.controls().get(i).name();
      if (controls.names().contains(name)) {
        Signal.Samples samples = samples(controls, name);
        sample(plan, i, time -> samples.valueAt(origin + time));
      }
    }
    List<String> names = problem.plant().stateNames();
    if (trajectory == null || !trajectory.names().containsAll(names)) {
      return plan;
    }
    double[][] states = new double[plan.nodes.length][names.size()];
    for (int i = 0; i < names.size(); i++) {
      Signal.Samples samples = samples(trajectory, names.get(i));
      for (int k = 0; k < states.length; k++) {
        states[k][i] = samples.valueAt(origin + plan.nodes[k]);
      }
    }
    return plan.withStates(states);
  }

  private static Signal.Samples samples(Series series, String name) {
    double[] values = series.values(name);
    return new Signal.Samples(
        Arrays.copyOf(series.times(), values.length),
        values,
        values.length == series.times().length);
  }

  /** Spreads the nodes over earlier times, keeping their pattern if it may be kept. */
  private static double stretch(Grid grid, double[] times, boolean areNodes, double[] nodes) {
    int last = times.length - 1;
    for (int k = 0; k < nodes.length && times[last] > times[0]; k++) {
      double share = (double) k / grid.intervals();
      int before = Math.min(last - 1, (int) (share * last));
      double patterned =
          times[before] + (share * last - before) * (times[before + 1] - times[before]) - times[0];
      nodes[k] =
          areNodes && grid.kind() == Grid.Kind.FREE_LENGTHS
              ? patterned
              : share * (times[last] - times[0]);
    }
    return times[0];
  }

  /** Breaks the symmetry of a guess, at which slopes may vanish that do nowhere else. */
  public static Plan nudged(ControlProblem problem, RuntimeParameters runtime, Plan plan) {
    return shaken(problem, runtime, plan, 1e-3, new Random(0));
  }

  /**
   * A plan whose decisions have moved at random, within their bounds. Inputs move in a few smooth
   * waves, since a plant averages noise away.
   *
   * @param strength 1 for about the whole range
   */
  public static Plan shaken(
      ControlProblem problem,
      RuntimeParameters runtime,
      Plan plan,
      double strength,
      Random random) {
    Plan result = plan.withoutStates();
    for (int i = 0; i < result.inputs.length; i++) {
      double[] values = result.inputs[i];
      double[] waves = random.doubles(4, -1, 1).toArray();
      for (int k = 0; k < values.length; k++) {
        double shift = 0;
        for (int w = 0; w < waves.length; w++) {
          shift += waves[w] * Math.cos(Math.PI * w * (k + 0.5) / values.length) / 2;
        }
        values[k] = moved(values[k], runtime.lower[i][k], runtime.upper[i][k], strength * shift);
      }
    }
    for (int i = 0; i < result.unknowns.length; i++) {
      ControlSpec.Unknown unknown = problem.unknowns().get(i);
      result.unknowns[i] =
          moved(
              result.unknowns[i],
              unknown.min(),
              unknown.max(),
              strength * (random.nextDouble() - 0.5));
    }
    return result;
  }

  /** A move that would leave the bounds is reflected. */
  private static double moved(double value, double min, double max, double share) {
    double target =
        value + share * (isRange(min, max) ? max - min : 2 * Math.max(1, Math.abs(value)));
    return clip(
        target < min && value == min
            ? 2 * min - target
            : target > max && value == max ? 2 * max - target : target,
        min,
        max);
  }

  /** A plan with each input near one end of its range, or far out where it has none. */
  public static Plan extreme(RuntimeParameters runtime, Plan plan, boolean high) {
    Plan result = plan.withoutStates();
    for (int i = 0; i < result.inputs.length; i++) {
      double[] values = result.inputs[i];
      for (int k = 0; k < values.length; k++) {
        double min = runtime.lower[i][k];
        double max = runtime.upper[i][k];
        values[k] =
            isRange(min, max)
                ? min + (high ? 0.95 : 0.05) * (max - min)
                : moved(values[k], min, max, high ? 2 : -2);
      }
    }
    return result;
  }

  /** A plan whose grid is longer by a factor, as far as it may be. */
  public static Plan stretched(Grid grid, Plan plan, double factor) {
    Plan result = plan.withoutStates();
    double total = plan.nodes[grid.intervals()];
    for (int k = 1; k < result.nodes.length && grid.kind() != Grid.Kind.FIXED; k++) {
      result.nodes[k] =
          grid.kind() == Grid.Kind.FREE_END
              ? clip(factor * total, grid.min(0), grid.max(0)) * k / grid.intervals()
              : result.nodes[k - 1]
                  + clip(
                      factor * (plan.nodes[k] - plan.nodes[k - 1]),
                      grid.min(k - 1),
                      grid.max(k - 1));
    }
    return result;
  }
}
