package dev.saltus.engine.ocp.transcription;

import dev.saltus.engine.expression.Node;
import dev.saltus.engine.hybrid.Flow;
import dev.saltus.engine.hybrid.FlowListener;
import dev.saltus.engine.hybrid.Recording;
import dev.saltus.engine.model.HybridSystem;
import dev.saltus.engine.nlp.Sqp;
import dev.saltus.engine.ocp.problem.Constraint;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Grid;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.sensitivity.Adjoint;
import dev.saltus.engine.staged.Stage;
import dev.saltus.engine.staged.StageModel;
import dev.saltus.engine.staged.StagedProgram;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Hirmajer and Fikar's control vector parameterisation: one stage that holds every decision. One
 * run forward gives the values, and one costate run backward gives the gradient of the objective or
 * of a terminal constraint. Its variables are the unknowns, the free lengths and then the controls.
 */
public final class AdjointProgram implements StagedProgram {
  private static final int SUM = 0;
  private static final int TERMINAL = 1;
  private static final int FIRST_CONSTRAINT = 2;

  private final ControlProblem problem;
  private final RuntimeParameters runtime;
  private final Grid grid;
  private final Recording recording;
  private final Flow flow;
  private final Flow initial;
  private final Adjoint adjoint;
  private final Stage stage;
  private final boolean summed;
  private final int states;
  private final int unknowns;
  private final int firstControl;
  private final int width;
  private final double[] outputs;

  /**
   * By node: the outputs' partial derivatives by the time, the states, the unknowns, the controls.
   */
  private final double[][] partials;

  public AdjointProgram(ControlProblem problem, RuntimeParameters runtime, Budget budget) {
    this.problem = problem;
    this.runtime = runtime;
    grid = problem.grid();
    states = problem.plant().stateCount();
    unknowns = problem.unknowns().size();
    firstControl =
        unknowns
            + switch (grid.kind()) {
              case FIXED -> 0;
              case FREE_END -> 1;
              case FREE_LENGTHS -> grid.intervals();
            };
    summed = !problem.sumCost.is(0);
    HybridSystem system = compile();
    width = 1 + states + system.varying().size();
    outputs = new double[system.outputs().size()];
    int size = firstControl + problem.controls().size() * grid.intervals();
    problem
        .compiler
        .limits()
        .checkDoubles("the optimiser", Sqp.doublesPerStage(size, outputs.length));
    partials = new double[grid.intervals() + 1][outputs.length * width];
    recording = new Recording(system, problem.integrator());
    flow = recording.flow();
    initial = Flow.of(system, problem.integrator(), unknowns);
    for (Flow own : List.of(flow, initial)) {
      own.setBudget(budget);
      runtime.applyTo(own);
    }
    adjoint = recording.adjoint();
    stage = new Stage(0, size, problem.constraints.size());
    bound();
  }

  private HybridSystem compile() {
    List<Node> terms = new ArrayList<>(List.of(problem.sumCost, problem.terminalCost));
    problem.constraints.forEach(c -> terms.add(problem.graph().subtract(c.lesser(), c.greater())));
    List<Integer> varying = new ArrayList<>();
    for (int j = 0; j < unknowns; j++) {
      varying.add(problem.unknownSlot(j));
    }
    problem.controls().forEach(control -> varying.add(control.channel.valueSlot()));
    HybridSystem.Additions additions =
        new HybridSystem.Additions(List.of(problem.integralCost), terms, varying);
    return problem.integrator().compile(problem.plant(), additions, problem.compiler);
  }

  private void bound() {
    for (int j = 0; j < unknowns; j++) {
      stage.bound(j, problem.unknowns().get(j).min(), problem.unknowns().get(j).max());
    }
    for (int j = unknowns; j < firstControl; j++) {
      stage.bound(j, grid.min(0), grid.max(0));
      stage.quantity[j] = unknowns;
    }
    for (int i = 0; i < problem.controls().size(); i++) {
      for (int k = 0; k < grid.intervals(); k++) {
        stage.bound(column(i, k), runtime.lower[i][k], runtime.upper[i][k]);
        stage.quantity[column(i, k)] = column(i, 0);
      }
    }
    for (int c = 0; c < stage.rows; c++) {
      Constraint constraint = problem.constraints.get(c);
      stage.bound(stage.size + c, constraint.isEquality() ? 0 : Double.NEGATIVE_INFINITY, 0);
      stage.price[stage.size + c] = constraint.price();
      stage.squarePrice[stage.size + c] = constraint.squarePrice();
    }
  }

  private int column(int control, int interval) {
    return firstControl + control * grid.intervals() + interval;
  }

  public void write(Plan plan, double[] z) {
    System.arraycopy(plan.unknowns, 0, z, 0, unknowns);
    for (int k = 0; k < firstControl - unknowns; k++) {
      z[unknowns + k] =
          plan.nodes[grid.kind() == Grid.Kind.FREE_END ? grid.intervals() : k + 1] - plan.nodes[k];
    }
    for (int i = 0; i < plan.inputs.length; i++) {
      System.arraycopy(plan.inputs[i], 0, z, column(i, 0), grid.intervals());
    }
  }

  public Plan read(double[] z) {
    double[] nodes = new double[grid.intervals() + 1];
    for (int k = 1; k < nodes.length; k++) {
      nodes[k] =
          switch (grid.kind()) {
            case FIXED -> grid.node(k);
            case FREE_END -> z[unknowns] * k / grid.intervals();
            case FREE_LENGTHS -> nodes[k - 1] + z[unknowns + k - 1];
          };
    }
    double[][] inputs = new double[problem.controls().size()][];
    Arrays.setAll(inputs, i -> Arrays.copyOfRange(z, column(i, 0), column(i + 1, 0)));
    return new Plan(nodes, inputs, Arrays.copyOf(z, unknowns), null);
  }

  @Override
  public List<Stage> stages() {
    return List.of(stage);
  }

  @Override
  public double precision() {
    return 100 * problem.integrator().relativeTolerance();
  }

  @Override
  public void evaluate(int only, double[] z, int mode, Order order, StageModel model) {
    runForward(read(z), model);
    if (order != Order.VALUES) {
      runBackward(TERMINAL, model.gradient, 0);
      for (int c = 0; c < stage.rows; c++) {
        runBackward(FIRST_CONSTRAINT + c, model.rowJacobian, c * stage.size);
      }
    }
  }

  private void runForward(Plan plan, StageModel model) {
    recording.clear();
    for (int j = 0; j < unknowns; j++) {
      flow.set(problem.unknownSlot(j), plan.unknowns[j]);
      initial.set(problem.unknownSlot(j), plan.unknowns[j]);
      initial.seed(problem.unknownSlot(j), j, 1);
    }
    runtime.start(initial);
    model.cost = 0;
    for (int k = 0; k < grid.intervals(); k++) {
      for (int i = 0; i < plan.inputs.length; i++) {
        flow.set(problem.controls().get(i).channel.valueSlot(), plan.inputs[i][k]);
      }
      if (k == 0) {
        runtime.start(flow);
      }
      if (summed) {
        flow.advance(flow.time(), FlowListener.NONE);
        flow.outputPartials(outputs, partials[k]);
        model.cost += outputs[SUM];
      }
      flow.advance(runtime.startTime + plan.nodes[k + 1], FlowListener.NONE);
    }
    flow.outputPartials(outputs, partials[grid.intervals()]);
    model.cost += outputs[TERMINAL] + flow.value(states);
    System.arraycopy(outputs, FIRST_CONSTRAINT, model.rows, 0, stage.rows);
  }

  /** The gradient of a terminal output; for the terminal cost, with the other costs. */
  private void runBackward(int output, double[] gradient, int offset) {
    Arrays.fill(gradient, offset, offset + stage.size, 0);
    int last = grid.intervals() - 1;
    double[] byNode = new double[last + 2];
    adjoint.reset();
    adjoint.add(states, output == TERMINAL ? 1 : 0);
    inject(output, last + 1, last, gradient, offset);
    for (int k = last; k >= 0; k--) {
      rewind(k, k + 1, byNode, gradient, offset);
      if (summed && output == TERMINAL) {
        inject(SUM, k, k, gradient, offset);
      }
      if (summed) {
        rewind(k, k, byNode, gradient, offset);
      }
    }
    for (int j = 0; j < unknowns; j++) {
      for (int i = 0; i < states; i++) {
        gradient[offset + j] += adjoint.costate(i) * initial.tangent(i, j);
      }
    }
    double byLaterNodes = 0;
    for (int k = last; k >= 0 && grid.kind() != Grid.Kind.FIXED; k--) {
      byLaterNodes += byNode[k + 1];
      boolean shared = grid.kind() == Grid.Kind.FREE_END;
      gradient[offset + unknowns + (shared ? 0 : k)] += byLaterNodes / (shared ? last + 1 : 1);
    }
  }

  private void inject(int output, int node, int interval, double[] gradient, int offset) {
    double[] slopes = partials[node];
    adjoint.addTime(slopes[output * width]);
    for (int i = 0; i < states; i++) {
      adjoint.add(i, slopes[output * width + 1 + i]);
    }
    for (int v = 0; v < width - 1 - states; v++) {
      gradient[offset + columnOfVarying(v, interval)] += slopes[output * width + 1 + states + v];
    }
  }

  private void rewind(int interval, int endNode, double[] byNode, double[] gradient, int offset) {
    adjoint.rewind();
    byNode[interval] += adjoint.byStart();
    byNode[endNode] += adjoint.byEnd();
    for (int v = 0; v < width - 1 - states; v++) {
      gradient[offset + columnOfVarying(v, interval)] += adjoint.take(v);
    }
  }

  private int columnOfVarying(int varying, int interval) {
    return varying < unknowns ? varying : column(varying - unknowns, interval);
  }
}
