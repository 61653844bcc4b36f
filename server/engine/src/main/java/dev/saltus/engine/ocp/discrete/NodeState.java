package dev.saltus.engine.ocp.discrete;

/** The state of a simulated plan at a node, with its cost and its violations so far. */
final class NodeState {
  final double[] states;
  int mode;
  double cost;

  /** The sum of the amounts by which constraints are broken; infinite once a simulation fails. */
  double violation;

  NodeState(int states) {
    this.states = new double[states];
  }

  boolean hasFailed() {
    return violation == Double.POSITIVE_INFINITY;
  }
}
