package dev.saltus.engine.ocp.problem;

import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.simulation.Series;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A value for each decision of a problem. It owns its arrays, which its holder may change. */
public final class Plan {
  /** The N + 1 nodes, counted from the start. */
  public final double[] nodes;

  /** By control: a value for each interval, or for each node where it is linear. */
  public final double[][] inputs;

  public final double[] unknowns;

  /** By node, the states that the plan expects; null where they follow from the inputs. */
  public final double @Nullable [][] states;

  /** On a {@link ScenarioTree}: the plan of each scenario, of which the fields hold the first. */
  private final List<Plan> scenarios;

  public Plan(double[] nodes, double[][] inputs, double[] unknowns, double @Nullable [][] states) {
    this(nodes, inputs, unknowns, states, List.of());
  }

  private Plan(
      double[] nodes,
      double[][] inputs,
      double[] unknowns,
      double @Nullable [][] states,
      List<Plan> scenarios) {
    this.nodes = nodes;
    this.inputs = inputs;
    this.unknowns = unknowns;
    this.states = states;
    this.scenarios = scenarios;
  }

  /** The plan that consists of one for each scenario. */
  public static Plan of(List<Plan> scenarios) {
    Plan first = scenarios.get(0);
    return scenarios.size() == 1
        ? first
        : new Plan(first.nodes, first.inputs, first.unknowns, first.states, List.copyOf(scenarios));
  }

  /** The plans that it consists of, or else itself alone. */
  public List<Plan> scenarios() {
    return scenarios.isEmpty() ? List.of(this) : scenarios;
  }

  /** The plan of one scenario. A single plan serves them all. */
  public Plan scenario(int index) {
    return scenarios.isEmpty() ? this : scenarios.get(index);
  }

  /** Whether it has the states of every scenario. */
  public boolean hasStates() {
    return scenarios().stream().allMatch(plan -> plan.states != null);
  }

  /** The same with a change made to each scenario. */
  public Plan map(UnaryOperator<Plan> change) {
    return of(scenarios().stream().map(change).toList());
  }

  /** A copy of the decisions alone. */
  public Plan withoutStates() {
    return map(plan -> plan.withStates(null));
  }

  public Plan withStates(double @Nullable [][] expected) {
    double[][] copies = Arrays.stream(inputs).map(double[]::clone).toArray(double[][]::new);
    return new Plan(nodes.clone(), copies, unknowns.clone(), expected);
  }

  /** The same values on as many other nodes. */
  public Plan withNodes(double[] others) {
    return new Plan(others, inputs, unknowns, states);
  }

  /** On as many other nodes. A held input takes its mean, and all else is interpolated. */
  public Plan resampled(double[] others) {
    if (Arrays.equals(nodes, others)) {
      return this;
    }
    double[][] values = new double[inputs.length][];
    for (int i = 0; i < inputs.length; i++) {
      double[] own = inputs[i];
      values[i] = new double[own.length];
      Arrays.setAll(
          values[i],
          k ->
              own.length == nodes.length
                  ? interpolate(n -> own[n], others[k])
                  : mean(own, others[k], others[k + 1]));
    }
    double[][] known = states;
    double[][] moved = known == null ? null : new double[nodes.length][known[0].length];
    for (int k = 0; known != null && moved != null && k < moved.length; k++) {
      double time = others[k];
      Arrays.setAll(moved[k], i -> interpolate(n -> known[n][i], time));
    }
    return new Plan(others, values, unknowns, moved);
  }

  private int intervalAt(double time) {
    int k = 0;
    while (k + 2 < nodes.length && nodes[k + 1] <= time + 1e-12 * Math.abs(time)) {
      k++;
    }
    return k;
  }

  private double interpolate(IntToDoubleFunction byNode, double time) {
    int k = intervalAt(time);
    double length = nodes[k + 1] - nodes[k];
    double share = length > 0 ? Math.min(1, (time - nodes[k]) / length) : 0;
    return (1 - share) * byNode.applyAsDouble(k) + share * byNode.applyAsDouble(k + 1);
  }

  private double mean(double[] held, double from, double to) {
    int first = intervalAt(from);
    double mean = held[first];
    for (int k = first + 1; k < held.length && nodes[k] < to; k++) {
      mean += (held[k] - held[k - 1]) * (to - nodes[k]) / (to - from);
    }
    return mean;
  }

  /** The inputs by name, in absolute time. */
  public Series controls(ControlProblem problem, double startTime) {
    List<Control> controls = problem.controls();
    return new Series(
        controls.stream().map(Control::name).toList(),
        controls.stream().map(Control::unit).toList(),
        Arrays.stream(nodes).map(node -> startTime + node).toArray(),
        inputs);
  }

  /** The states that it expects at its nodes, by name and in absolute time. It must have them. */
  public Series states(ControlProblem problem, double startTime) {
    double[][] known = Objects.requireNonNull(states);
    List<String> names = problem.plant().stateNames();
    List<String> units =
        problem.plant().model().states().stream().map(ModelSpec.State::unit).toList();
    double[][] columns = new double[names.size()][known.length];
    for (int i = 0; i < columns.length; i++) {
      for (int k = 0; k < known.length; k++) {
        columns[i][k] = known[k][i];
      }
    }
    double[] times = new double[known.length];
    Arrays.setAll(times, k -> startTime + nodes[k]);
    return new Series(names, units, times, columns);
  }
}
