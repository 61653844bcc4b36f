package dev.saltus.engine.ocp.transcription;

import static dev.saltus.engine.ocp.transcription.Columns.NONE;

import dev.saltus.engine.nlp.Sqp;
import dev.saltus.engine.nlp.SqpIteration;
import dev.saltus.engine.nlp.SqpOptions;
import dev.saltus.engine.nlp.SqpStatus;
import dev.saltus.engine.ocp.problem.Control;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Grid;
import dev.saltus.engine.ocp.problem.Phase;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.staged.Iterate;
import dev.saltus.engine.staged.Stage;
import dev.saltus.engine.staged.StageLayout;
import dev.saltus.engine.staged.StageModel;
import dev.saltus.engine.staged.StagedProgram;
import dev.saltus.engine.staged.StagedProgram.Order;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/**
 * One local solve of a problem, unchecked and without second tries: the workspace that a control
 * loop or a search uses again and again, on one thread. {@link #load} a plan once; each solve then
 * starts from the last answer, under the run-time parameters as they are then.
 */
public final class Shooting implements PlanOptimizer {
  /** A guess whose states grow by more than this has run away, and is held instead. */
  private static final double RUNAWAY = 1e4;

  public final ShootingProgram program;

  private final ControlProblem problem;
  public final RuntimeParameters runtime;
  private final Columns columns;
  private final Sqp sqp;
  private final double[][] z;
  private final int intervals;
  private final StageModel opening;

  public Shooting(ControlProblem problem, RuntimeParameters runtime) {
    this(problem, runtime, Variant.PLAIN);
  }

  public Shooting(ControlProblem problem, RuntimeParameters runtime, Variant variant) {
    this(Transcription.of(problem, variant), runtime, Junctions.LOCATED);
  }

  public Shooting(Transcription transcription, RuntimeParameters runtime, Junctions junctions) {
    this.problem = transcription.problem;
    this.runtime = runtime;
    program = new ShootingProgram(transcription, runtime, junctions);
    columns = program.transcription.columns;
    sqp = new Sqp(program);
    z = sqp.variables();
    intervals = problem.grid().intervals();
    opening = program.newModel(0);
  }

  /**
   * The optimiser, for its objective, its multipliers and its raw variables. Interval k is its
   * stage k + 1, whose first variables are the plant's states.
   */
  @Override
  public Sqp optimizer() {
    return sqp;
  }

  @Override
  public List<Shooting> chains() {
    return List.of(this);
  }

  /** The stages that the optimiser solves, as {@link #prepare} last left them. */
  public StagedProgram program() {
    return program;
  }

  /** Where a control stands among an interval's variables. A free length and slacks follow them. */
  public int column(int control) {
    return columns.firstControl + control;
  }

  /** Options with the kind of shooting that suits the problem. */
  public static SqpOptions defaults(ControlProblem problem) {
    return SqpOptions.DEFAULTS.withSingleShooting(problem.hasDiscreteState());
  }

  @Override
  public void load(Plan plan, Budget budget) {
    sqp.multipliers().clear();
    loadDecisions(plan);
    for (int k = 0; k <= intervals; k++) {
      program.junctions.guess(k, z[k]);
    }
    prepare(budget);
    int mode = runtime.initialMode;
    for (int k = 1; k <= intervals; k++) {
      Stage stage = program.stages().get(k);
      clip(stage, z[k], stage.states, stage.size);
      for (int i = 0; i < columns.states; i++) {
        int source =
            i == columns.heldLength ? columns.lengthOf(problem.grid(), k - 1) : columns.sourceOf(i);
        z[k + 1][i] = i == columns.elapsed ? plan.nodes[k] : z[k][source];
      }
      if (plan.states != null) {
        System.arraycopy(plan.states[k], 0, z[k + 1], 0, columns.plantStates);
      }
      if (plan.states == null
          || columns.states > columns.firstIntegral
          || columns.size > columns.firstSlack) {
        mode = follow(k, mode, plan.states == null);
      }
    }
  }

  private void loadDecisions(Plan plan) {
    for (int j = 0; j < columns.opening.length; j++) {
      z[0][j] = j < plan.unknowns.length ? plan.unknowns[j] : plan.nodes[intervals];
    }
    for (int k = 0; k < intervals; k++) {
      Arrays.fill(z[k + 1], 0);
      if (columns.length != NONE) {
        z[k + 1][columns.length] = plan.nodes[k + 1] - plan.nodes[k];
      }
    }
    for (Phase phase : columns.heldLength == NONE ? List.<Phase>of() : problem.grid().phases()) {
      z[phase.first() + 1][columns.length] =
          (plan.nodes[phase.end()] - plan.nodes[phase.first()]) / phase.intervals();
    }
    for (int i = 0; i < plan.inputs.length; i++) {
      int shift = plan.inputs[i].length - intervals;
      for (int k = 0; k < intervals; k++) {
        z[k + 1][columns.firstControl + i] = plan.inputs[i][k + shift];
      }
      for (int j = 0; j < columns.opening.length; j++) {
        z[0][j] = columns.opening[j] == columns.previous[i] ? plan.inputs[i][0] : z[0][j];
      }
    }
  }

  /** Guesses the next node by simulation. Where that fails or runs away, the states are held. */
  private int follow(int k, int mode, boolean plantStatesToo) {
    StageModel model = program.newModel(k);
    if (!crosses(k, mode, model)) {
      return plantStatesToo ? retreat(k, mode, model) : mode;
    }
    System.arraycopy(
        model.next,
        columns.firstIntegral,
        z[k + 1],
        columns.firstIntegral,
        columns.states - columns.firstIntegral);
    double start = 1;
    double size = 0;
    double before = 0;
    for (int i = 0; i < columns.plantStates; i++) {
      start = Math.max(start, Math.abs(z[1][i]));
      before = Math.max(before, Math.abs(z[k][i]));
      size = Math.max(size, Math.abs(model.next[i]));
    }
    boolean runsAway = size > RUNAWAY * start && size > before * Math.pow(RUNAWAY, 1.0 / intervals);
    if (plantStatesToo && !runsAway) {
      System.arraycopy(model.next, 0, z[k + 1], 0, columns.plantStates);
      clip(program.stages().get(k + 1), z[k + 1], 0, columns.plantStates);
    }
    return model.mode;
  }

  /**
   * Moves a node from which the plant cannot go on to an earlier one, so that a solve can begin.
   */
  private int retreat(int k, int mode, StageModel model) {
    for (int back = 1; back < 2 * (k - 1); back *= 2) {
      System.arraycopy(z[Math.max(1, k - back)], 0, z[k], 0, columns.plantStates);
      System.arraycopy(z[k], 0, z[k + 1], 0, columns.plantStates);
      if (crosses(k, mode, model)) {
        return model.mode;
      }
    }
    return mode;
  }

  private boolean crosses(int k, int mode, StageModel model) {
    try {
      program.lowerSlacks(k, z[k], mode, model);
      program.evaluate(k, z[k], mode, Order.VALUES, model);
      return true;
    } catch (NumericalFailure undefined) {
      return false;
    }
  }

  private static void clip(Stage stage, double[] values, int from, int to) {
    for (int j = from; j < to; j++) {
      values[j] = Math.max(stage.lower[j], Math.min(stage.upper[j], values[j]));
    }
  }

  /**
   * Brings the stages and the initial state up to date with the run-time parameters. Each solve
   * does.
   */
  public void prepare(Budget budget) {
    program.refresh(budget);
    clip(program.stages().get(0), z[0], 0, z[0].length);
    program.evaluate(0, z[0], 0, Order.VALUES, opening);
    System.arraycopy(opening.next, 0, z[1], 0, columns.states);
  }

  @Override
  public SqpStatus solve(SqpOptions options, Budget budget, Consumer<SqpIteration> progress) {
    prepare(budget);
    return sqp.solve(options, budget, progress);
  }

  @Override
  public boolean iterateOnce(Budget budget) {
    prepare(budget);
    return sqp.iterateOnce(budget);
  }

  /**
   * Moves the answer and its multipliers one interval on, and repeats the last interval's inputs.
   */
  public void shift() {
    double[][] bounds = sqp.multipliers().bounds;
    double[][] costates = sqp.multipliers().costates;
    Transcription.Entry[][] entries = program.transcription.entries;
    for (int k = 1; k <= intervals; k++) {
      System.arraycopy(z[k + 1], 0, z[k], 0, z[k + 1].length);
      System.arraycopy(costates[k], 0, costates[k - 1], 0, columns.states);
      if (k < intervals) {
        System.arraycopy(bounds[k + 1], 0, bounds[k], 0, columns.size);
        for (int own = 0, next = 0; own < entries[k - 1].length; own++) {
          Transcription.Entry entry = entries[k - 1][own];
          while (next < entries[k].length && entries[k][next].index() < entry.index()) {
            next++;
          }
          boolean same = next < entries[k].length && entries[k][next].index() == entry.index();
          bounds[k][columns.size + own] = same ? bounds[k + 1][columns.size + next++] : 0;
        }
      }
    }
  }

  /** The value of a held control on an interval, or of a linear one at that interval's end. */
  public double input(int control, int interval) {
    return z[interval + 1][columns.firstControl + control];
  }

  @Override
  public Plan plan() {
    double[] nodes = new double[intervals + 1];
    double[][] states = new double[intervals + 1][];
    for (int k = 0; k <= intervals; k++) {
      states[k] = Arrays.copyOf(z[k + 1], columns.plantStates);
      if (columns.total != NONE) {
        nodes[k] = z[0][columns.total - columns.firstUnknown] * ((double) k / intervals);
      } else if (k > 0) {
        nodes[k] =
            columns.length != NONE ? nodes[k - 1] + decidedLength(k - 1) : problem.grid().node(k);
      }
    }
    double[][] inputs = new double[problem.controls().size()][];
    Arrays.setAll(inputs, this::values);
    return new Plan(nodes, inputs, Arrays.copyOf(z[0], problem.unknowns().size()), states);
  }

  /** Read where it is decided, so that a phase keeps its bounds even if the stages have gaps. */
  private double decidedLength(int interval) {
    Grid grid = problem.grid();
    return z[(grid.isTied(interval) ? grid.phaseOf(interval).first() : interval) + 1][
        columns.length];
  }

  private double[] values(int i) {
    Control control = problem.controls().get(i);
    int shift = control.isLinear() ? 1 : 0;
    double[] values = new double[intervals + shift];
    for (int j = 0; j < columns.opening.length; j++) {
      values[0] = columns.opening[j] == columns.previous[i] ? z[0][j] : values[0];
    }
    for (int k = 0; k < intervals; k++) {
      values[k + shift] = control.isBlocked(k) ? values[k - 1] : input(i, k);
    }
    return values;
  }

  /**
   * The costs and the rows at the present iterate, under the conditions of the last solve.
   *
   * @throws NumericalFailure if they are not defined
   */
  public Iterate evaluated(Order order) {
    Iterate point = new Iterate(program, new StageLayout(program.stages()));
    point.evaluateAt(z, order);
    return point;
  }

  /** Evaluates each interval at the present iterate, in order. */
  public void forEachInterval(IntervalVisitor visitor) {
    int mode = runtime.initialMode;
    List<Stage> stages = program.stages();
    for (int k = 0; k < intervals; k++) {
      StageModel model = program.newModel(k + 1);
      program.evaluate(k + 1, z[k + 1], mode, Order.VALUES, model);
      visitor.visit(k, stages.get(k + 1), model);
      mode = model.mode;
    }
  }

  /** Hears what an interval gives. */
  public interface IntervalVisitor {
    void visit(int interval, Stage stage, StageModel model);
  }
}
