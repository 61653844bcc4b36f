package dev.saltus.engine.ocp.discrete;

import dev.saltus.engine.ocp.discrete.problem.DiscreteRules;
import dev.saltus.engine.ocp.transcription.Shooting;
import dev.saltus.engine.ocp.transcription.ShootingProgram;
import dev.saltus.engine.ocp.verify.Violation;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.staged.Stage;
import dev.saltus.engine.staged.StageModel;
import dev.saltus.engine.staged.StagedProgram.Order;
import java.util.List;

/**
 * Simulates choices one interval at a time, on the optimiser's own stages, so that plans with a
 * common beginning share its cost. The continuous decisions stay as they were given.
 */
final class IntervalSimulator {
  /** Half of what a replay lets pass, at the least. */
  private static final double TOLERANCE = Violation.TOLERANCE / 2;

  /** Over the size of the states: what integration errs by. */
  private static final double NOISE = 1e-9;

  private final DiscreteRules rules;
  private final ShootingProgram program;
  private final List<Stage> stages;
  private final StageModel[] models;
  private final double[][] z;
  private final int[] columns;

  private long simulatedIntervals;

  IntervalSimulator(DiscreteRules rules, Shooting shooting) {
    this.rules = rules;
    program = shooting.program;
    stages = program.stages();
    int states = stages.get(1).states;
    models = stages.stream().map(stage -> new StageModel(stage, states)).toArray(StageModel[]::new);
    z = stages.stream().map(stage -> new double[stage.size]).toArray(double[][]::new);
    columns = rules.inputs.stream().mapToInt(input -> shooting.column(input.index)).toArray();
  }

  /** The intervals simulated so far. */
  long simulatedIntervals() {
    return simulatedIntervals;
  }

  NodeState newNodeState() {
    return new NodeState(stages.get(1).states);
  }

  /** Takes the continuous decisions from the optimiser's variables, and gives the first node. */
  NodeState start(double[][] variables) {
    for (int k = 0; k < z.length; k++) {
      System.arraycopy(variables[k], 0, z[k], 0, z[k].length);
    }
    NodeState start = newNodeState();
    evaluate(0, start, start);
    return start;
  }

  /** Simulates one interval. The two node states may be the same. */
  void cross(int interval, int[] choices, int firstCell, NodeState from, NodeState to) {
    double[] own = z[interval + 1];
    System.arraycopy(from.states, 0, own, 0, from.states.length);
    for (int i = 0; i < columns.length; i++) {
      own[columns[i]] = rules.inputs.get(i).values[choices[firstCell + i]];
    }
    simulatedIntervals++;
    evaluate(interval + 1, from, to);
  }

  /** Simulates a whole plan. */
  Candidate walk(int[] choices, double[][] variables) {
    NodeState nodeState = start(variables);
    for (int k = 0; k < rules.intervals(); k++) {
      cross(k, choices, rules.cell(k, 0), nodeState, nodeState);
    }
    System.arraycopy(nodeState.states, 0, z[z.length - 1], 0, nodeState.states.length);
    double cost = nodeState.hasFailed() ? Double.NaN : nodeState.cost;
    return new Candidate(choices.clone(), Relaxation.copyOf(z), cost, nodeState.violation, true);
  }

  private void evaluate(int k, NodeState from, NodeState to) {
    StageModel model = models[k];
    double violation = Double.POSITIVE_INFINITY;
    try {
      if (!from.hasFailed()) {
        program.lowerSlacks(k, z[k], from.mode, model);
        program.evaluate(k, z[k], from.mode, Order.VALUES, model);
        violation = from.violation + violation(k);
        to.cost = from.cost + model.cost + softCost(k);
        to.mode = model.mode;
        System.arraycopy(model.next, 0, to.states, 0, to.states.length);
      }
    } catch (NumericalFailure undefined) {
      violation = Double.POSITIVE_INFINITY;
    }
    to.violation = Double.isFinite(violation + to.cost) ? violation : Double.POSITIVE_INFINITY;
  }

  private double violation(int k) {
    Stage stage = stages.get(k);
    double[] next = models[k].next;
    double tolerance = TOLERANCE;
    for (double state : next) {
      tolerance = Math.max(tolerance, NOISE * Math.abs(state));
    }
    double sum = Double.isFinite(tolerance) ? 0 : Double.POSITIVE_INFINITY;
    for (int i = 0; i < next.length; i++) {
      double excess = stages.get(k + 1).isSoft(i) ? 0 : stages.get(k + 1).excess(i, next[i]);
      sum += excess > TOLERANCE * Math.max(1, Math.abs(next[i])) ? excess : 0;
    }
    for (int r = 0; r < stage.rows; r++) {
      double excess = stage.excess(stage.size + r, stage.rowValue(models[k].rows, r));
      sum += excess > tolerance && Double.isInfinite(stage.price[stage.size + r]) ? excess : 0;
    }
    return sum;
  }

  private double softCost(int k) {
    Stage stage = stages.get(k);
    double sum = 0;
    double[] next = models[k].next;
    for (int i = 0; i < next.length; i++) {
      Stage later = stages.get(k + 1);
      sum += later.isSoft(i) ? later.softCost(i, later.excess(i, next[i])) : 0;
    }
    for (int i = stage.size; i < stage.bounds(); i++) {
      if (Double.isFinite(stage.price[i])) {
        sum += stage.softCost(i, stage.excess(i, stage.rowValue(models[k].rows, i - stage.size)));
      }
    }
    return sum;
  }
}
