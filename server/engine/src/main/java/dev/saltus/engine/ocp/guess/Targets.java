package dev.saltus.engine.ocp.guess;

import dev.saltus.engine.expression.Kernel;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.ocp.convexity.Terms;
import dev.saltus.engine.ocp.problem.Constraint;
import dev.saltus.engine.ocp.problem.Constraints;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import java.util.Arrays;
import java.util.List;

/** Where the states are meant to go, as far as the end's constraints and the costs say. */
public final class Targets {
  private final ControlProblem problem;
  private final RuntimeParameters runtime;
  private final double[] start;
  private final double[] end;

  public Targets(ControlProblem problem, RuntimeParameters runtime, double[] start) {
    this.problem = problem;
    this.runtime = runtime;
    this.start = start;
    end = start.clone();
    for (Node cost : List.of(problem.integralCost, problem.sumCost, problem.terminalCost)) {
      Node.inOrder(List.of(cost)).stream().filter(Terms::isSquare).forEach(this::aimAtZeroOf);
    }
    for (Constraint constraint : problem.constraints) {
      if (constraint.place() == Constraint.Place.TERMINAL) {
        aim(constraint.lesser(), constraint.greater(), constraint.isEquality() ? 0 : 1);
        aim(constraint.greater(), constraint.lesser(), constraint.isEquality() ? 0 : -1);
      }
    }
  }

  private void aimAtZeroOf(Node square) {
    Node residual = square.argument(0);
    if (residual.op() == Op.SUBTRACT || residual.op() == Op.ADD) {
      for (int side = 0; side < 2; side++) {
        Node other = residual.argument(1 - side);
        aim(
            residual.argument(side),
            residual.op() == Op.ADD ? problem.graph().negate(other) : other,
            0);
      }
    } else {
      aim(residual, problem.graph().constant(0), 0);
    }
  }

  /**
   * Takes in a relation, if it is one between a state and a constant.
   *
   * @param side 1 where the state may also be less, -1 where it may be more, and else 0
   */
  private void aim(Node variable, Node target, int side) {
    int state = variable.op() == Op.VARIABLE ? variable.slot() - Plant.FIRST_STATE_SLOT : -1;
    if (state >= 0 && state < end.length && Constraints.isConstant(problem.plant(), target)) {
      double value = valueOf(target);
      end[state] = side * (value - end[state]) > 0 || !Double.isFinite(value) ? end[state] : value;
    }
  }

  private double valueOf(Node constant) {
    if (constant.isConstant()) {
      return constant.value();
    }

    Kernel kernel = problem.compiler.values(List.of(constant));
    double[] output = kernel.newOutput();
    kernel.evaluate(runtime.frame(), output);
    return output[0];
  }

  /**
   * A plan whose states run straight to their targets, and stay there.
   *
   * @param arrival the share of the nodes that they take
   */
  public Plan straight(Plan plan, double arrival) {
    double[][] states = new double[plan.nodes.length][start.length];
    for (int k = 0; k < states.length; k++) {
      double share = Math.min(1, k / (arrival * (states.length - 1)));
      Arrays.setAll(states[k], i -> start[i] + share * (end[i] - start[i]));
    }
    return plan.withStates(states);
  }
}
