package dev.saltus.engine.ocp.problem;

import dev.saltus.engine.simulation.Series;
import java.util.Arrays;
import java.util.List;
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

  public Plan(double[] nodes, double[][] inputs, double[] unknowns, double @Nullable [][] states) {
    this.nodes = nodes;
    this.inputs = inputs;
    this.unknowns = unknowns;
    this.states = states;
  }

  /** A copy of the decisions alone. */
  public Plan withoutStates() {
    return withStates(null);
  }

  public Plan withStates(double @Nullable [][] expected) {
    double[][] copies = Arrays.stream(inputs).map(double[]::clone).toArray(double[][]::new);
    return new Plan(nodes.clone(), copies, unknowns.clone(), expected);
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
}
