package dev.saltus.engine.ocp.verify;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.model.HybridSystem;
import dev.saltus.engine.ocp.problem.Constraint;
import dev.saltus.engine.ocp.problem.Constraint.Place;
import dev.saltus.engine.ocp.problem.Constraints;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.transcription.Columns;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.simulation.Recorder;
import java.util.ArrayList;
import java.util.List;

/**
 * A problem's costs and constraints compiled as they were written, with none of the solver's
 * reformulations, so that a {@link Replay} is a check on those too.
 */
final class ReplaySystem {
  /**
   * A function that is at most zero where a constraint holds. The next output is its first term.
   *
   * @param integralRow the flow's row that is added to it, or {@link Columns#NONE}
   * @param sign of that row
   */
  record Side(int constraint, int output, int integralRow, double sign) {}

  final HybridSystem system;
  final int sumOutput;
  final int terminalOutput;
  final int costRow;
  final List<Side> sides = new ArrayList<>();

  /** Those that hold along the path. */
  final List<Side> pathSides = new ArrayList<>();

  /** By constraint: whether it reads a decided input, and whether it changes within an interval. */
  final boolean[] steps;

  final boolean[] moves;

  private final List<Node> outputs;
  private final List<Node> integrals = new ArrayList<>();
  private final ControlProblem problem;

  static ReplaySystem of(ControlProblem problem, IntegratorSpec integrator) {
    return problem.compiled(
        integrator, ReplaySystem.class, () -> new ReplaySystem(problem, integrator));
  }

  private ReplaySystem(ControlProblem problem, IntegratorSpec integrator) {
    this.problem = problem;
    outputs = new ArrayList<>(Recorder.outputsOf(problem.plant()));
    sumOutput = outputs.size();
    terminalOutput = sumOutput + 1;
    outputs.addAll(List.of(problem.sumCost, problem.terminalCost));
    costRow = problem.plant().stateCount();
    integrals.add(problem.integralCost);
    steps = new boolean[problem.constraints.size()];
    moves = new boolean[steps.length];
    for (int c = 0; c < steps.length; c++) {
      add(c, problem.constraints.get(c));
    }
    if (integrator.locates(problem.plant())) {
      // The integrator locates the switches of what it integrates.
      pathSides.stream()
          .map(side -> outputs.get(side.output))
          .filter(problem::jumps)
          .forEach(integrals::add);
    }
    system =
        integrator.compile(
            problem.plant(),
            new HybridSystem.Additions(integrals, outputs, List.of()),
            problem.compiler);
  }

  private void add(int index, Constraint constraint) {
    Graph graph = problem.graph();
    Node lesser = constraint.lesser();
    Node greater = constraint.greater();
    steps[index] = problem.readsControl(graph.subtract(lesser, greater));
    moves[index] = problem.moves(graph.subtract(lesser, greater));
    int row = Columns.NONE;
    double sign = 0;
    if (constraint.place() == Place.INTEGRAL) {
      boolean below = Constraints.isConstant(problem.plant(), greater);
      row = costRow + integrals.size();
      sign = below ? 1 : -1;
      integrals.add(below ? lesser : greater);
      lesser = below ? graph.constant(0) : lesser;
      greater = below ? greater : graph.constant(0);
    }
    addSide(new Side(index, outputs.size(), row, sign), lesser, greater);
    if (constraint.isEquality()) {
      addSide(new Side(index, outputs.size(), row, -sign), greater, lesser);
    }
  }

  private void addSide(Side side, Node first, Node second) {
    outputs.addAll(List.of(problem.graph().subtract(first, second), first));
    sides.add(side);
    if (problem.constraints.get(side.constraint).isOnPath()) {
      pathSides.add(side);
    }
  }
}
