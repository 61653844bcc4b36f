package dev.saltus.engine.ocp.transcription;

import static dev.saltus.engine.ocp.transcription.Columns.NONE;

import dev.saltus.engine.hybrid.Flow;
import dev.saltus.engine.ocp.problem.Constraint;
import dev.saltus.engine.ocp.problem.Constraint.Place;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Grid;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ocp.transcription.Transcription.Entry;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.staged.Stage;
import dev.saltus.engine.staged.StageModel;
import dev.saltus.engine.staged.StagedProgram;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A transcription as stages: one that opens with the initial state and the shared decisions, one
 * for each interval, and one that only holds the final states within their bounds.
 */
public final class ShootingProgram implements StagedProgram {
  /** Second derivatives are taken on an integrator whose tolerance is this much looser. */
  private static final double ROUGHNESS = 1e3;

  public final Transcription transcription;

  public final Concessions concessions;
  final Junctions junctions;
  private final ControlProblem problem;
  private final Columns columns;
  private final RuntimeParameters runtime;
  private final int intervals;
  private final Flow flow;
  private final IntervalEvaluator pass;
  private @Nullable Flow roughFlow;
  private @Nullable IntervalEvaluator roughPass;
  private Budget budget = Budget.unlimited();
  private final List<Stage> stages = new ArrayList<>();

  ShootingProgram(Transcription transcription, RuntimeParameters runtime, Junctions junctions) {
    this.transcription = transcription;
    this.junctions = junctions;
    this.runtime = runtime;
    problem = transcription.problem;
    columns = transcription.columns;
    intervals = problem.grid().intervals();
    flow = transcription.newFlow(transcription.integrator);
    stages.add(opening());
    for (int k = 0; k < intervals; k++) {
      stages.add(interval(k));
    }
    stages.add(shareScales(new Stage(columns.states, 0, 0)));
    boundLengthBelow(new double[intervals + 1]);
    boundJunctions();
    concessions = new Concessions(this, runtime);
    pass = new IntervalEvaluator(transcription, runtime, junctions, flow, newModel(0));
  }

  /** Gives the variables and rows of the junctions the bounds that those ask for now. */
  public void boundJunctions() {
    for (int k = 0; k < stages.size(); k++) {
      junctions.bound(k, stages.get(k));
    }
  }

  /** Keeps what a free grid decides within its bounds, and no shorter than some nodes have it. */
  public void boundLengthBelow(double[] nodes) {
    Grid grid = problem.grid();
    for (int j = 0; j < columns.opening.length; j++) {
      if (columns.opening[j] == columns.total) {
        stages.get(0).bound(j, Math.max(grid.min(0), nodes[intervals]), grid.max(0));
      }
    }
    for (int k = 0; k < intervals && columns.length != NONE; k++) {
      double least = Math.min(grid.max(k), Math.max(grid.min(k), nodes[k + 1] - nodes[k]));
      stages
          .get(k + 1)
          .bound(columns.length, grid.isTied(k) ? 0 : least, grid.isTied(k) ? 0 : grid.max(k));
    }
  }

  private Stage opening() {
    Stage stage = new Stage(0, columns.opening.length, junctions.rows(0));
    for (int j = 0; j < stage.size; j++) {
      int column = columns.opening[j];
      stage.quantity[j] = columns.sourceOf(column);
      if (j < problem.unknowns().size()) {
        stage.bound(j, problem.unknowns().get(j).min(), problem.unknowns().get(j).max());
      }
    }
    return stage;
  }

  private Stage interval(int k) {
    Entry[] entries = transcription.entries[k];
    Stage stage =
        shareScales(
            new Stage(
                columns.states,
                columns.size - columns.states,
                entries.length + junctions.rows(k + 1)));
    List<Rows.Slack> slacks = transcription.formulation.slacks;
    for (int i = 0; i < slacks.size(); i++) {
      boolean used = slacks.get(i).appliesTo().test(k);
      stage.slack[columns.firstSlack + i] = true;
      stage.linear[columns.firstSlack + i] = slacks.get(i).isLinear();
      stage.bound(
          columns.firstSlack + i,
          used ? slacks.get(i).min() : 0,
          used ? Double.POSITIVE_INFINITY : 0);
    }
    for (Entry entry : entries) {
      Row row = entry.row();
      int index = columns.size + entry.position();
      stage.rowQuantity[entry.position()] = row.output();
      if (entry.part() > 0) {
        continue;
      }
      stage.tail[entry.position()] = row.tailLength();
      stage.hasTips |= row.site() == Row.Site.SEGMENT && row.tailLength() > 0;
      if (!row.site().isPin()) {
        stage.bound(index, row.isEquality() ? 0 : Double.NEGATIVE_INFINITY, 0);
      }
      stage.price[index] = row.price();
      stage.squarePrice[index] = row.squarePrice();
    }
    stage.hasLinearCost = k + 1 < intervals && transcription.formulation.hasLinearCosts();
    Arrays.fill(stage.linear, columns.firstIntegral, columns.states, true);
    if (columns.elapsed != NONE) {
      stage.linear[columns.elapsed] = !transcription.readsTime && k + 1 < intervals;
    }
    return stage;
  }

  private Stage shareScales(Stage stage) {
    Arrays.setAll(stage.quantity, columns::sourceOf);
    return stage;
  }

  /** Takes the bounds and the data that the run-time parameters hold now. */
  void refresh(Budget allowed) {
    budget = allowed;
    refresh(flow);
    if (roughFlow != null) {
      refresh(roughFlow);
    }
    for (int i = 0; i < columns.previous.length; i++) {
      int shift = problem.controls().get(i).isLinear() ? 1 : 0;
      for (int k = 0; k < intervals; k++) {
        stages
            .get(k + 1)
            .bound(
                columns.firstControl + i, runtime.lower[i][k + shift], runtime.upper[i][k + shift]);
      }
      for (int j = 0; j < columns.opening.length; j++) {
        if (columns.opening[j] == columns.previous[i]) {
          double previous = runtime.previous[i];
          boolean free = Double.isNaN(previous);
          stages
              .get(0)
              .bound(
                  j, free ? runtime.lower[i][0] : previous, free ? runtime.upper[i][0] : previous);
        }
      }
    }
    if (!transcription.variant.penalized() && !transcription.variant.condensed()) {
      boundStates();
      concessions.apply();
    }
  }

  /** Hears where a stage bounds one of its states or rows for a constraint. */
  public interface BoundVisitor {
    void visit(Constraint constraint, int stage, int index);
  }

  public void forEachBound(BoundVisitor visitor) {
    for (int k = 0; k < intervals; k++) {
      for (Entry entry : transcription.entries[k]) {
        Constraint source = entry.row().source();
        if (source != null && entry.part() == 0) {
          visitor.visit(source, k + 1, columns.size + entry.position());
        }
      }
    }
    for (Constraint bound : problem.constraints) {
      for (int k = 1; k < stages.size() && bound.place() == Place.BOUND; k++) {
        visitor.visit(bound, k, bound.index());
      }
    }
  }

  /** Holds a constraint to a tolerance in its own units, and not only to the solver's. */
  public void tighten(String name, double tolerance) {
    forEachBound(
        (constraint, stage, index) -> {
          if (constraint.name().equals(name) && index >= columns.size) {
            stages.get(stage).tolerance[index] = tolerance;
          }
        });
  }

  private void refresh(Flow own) {
    own.setBudget(budget);
    runtime.applyTo(own);
  }

  /** The integrator's steps so far: a measure of work that is the same on every machine. */
  public long steps() {
    return flow.steps() + (roughFlow == null ? 0 : roughFlow.steps());
  }

  private void boundStates() {
    int first = problem.unknowns().isEmpty() || runtime.initialState != null ? 2 : 1;
    for (int c = 0; c < problem.constraints.size(); c++) {
      Constraint bound = problem.constraints.get(c);
      for (int k = first; k < stages.size() && bound.place() == Place.BOUND; k++) {
        double[] side = bound.isUpper() ? stages.get(k).upper : stages.get(k).lower;
        side[bound.index()] = runtime.get(bound.limit().slot());
      }
    }
  }

  @Override
  public List<Stage> stages() {
    return stages;
  }

  @Override
  public boolean offersCurvature() {
    return transcription.formulation.isLeastSquares();
  }

  @Override
  public double precision() {
    return transcription.integrator.locates(problem.plant())
        ? transcription.integrator.relativeTolerance()
        : 1e-15;
  }

  @Override
  public void evaluate(int stage, double[] z, int mode, Order order, StageModel model) {
    if (stage == 0) {
      open(z, order != Order.VALUES, model);
    } else if (stage <= intervals) {
      pass.evaluate(stage - 1, z, mode, order, model);
    }
  }

  /** A smoothed penalty bends within a far shorter distance than a plant does. */
  @Override
  public double differenceStep() {
    return transcription.variant.penalized() ? 1e-10 : StagedProgram.super.differenceStep();
  }

  @Override
  public boolean offersRoughSlopes() {
    boolean integratesKinks = !transcription.formulation.kinks.integrated.isEmpty();
    return (integratesKinks || transcription.integrator.locates(problem.plant()))
        && !transcription.variant.penalized();
  }

  @Override
  public void evaluateRoughly(
      int stage, double[] z, int mode, double[] multipliers, StageModel model) {
    if (stage == 0 || stage > intervals || !offersRoughSlopes()) {
      evaluate(stage, z, mode, Order.SLOPES, model);
      return;
    }
    if (roughPass == null) {
      double tolerance = Math.min(1e-4, ROUGHNESS * transcription.integrator.relativeTolerance());
      IntegratorSpec rough =
          transcription
              .integrator
              .withRelativeTolerance(tolerance)
              .withDerivativeTolerance(Math.min(1e-3, ROUGHNESS * tolerance));
      roughFlow = transcription.newFlow(rough);
      roughPass = new IntervalEvaluator(transcription, runtime, junctions, roughFlow, model);
      refresh(roughFlow);
    }
    roughPass.evaluateWeighted(stage - 1, z, mode, multipliers, model);
  }

  private void open(double[] z, boolean sloped, StageModel model) {
    int unknowns = problem.unknowns().size();
    flow.differentiate(sloped && unknowns > 0);
    flow.clearSeeds();
    for (int j = 0; j < unknowns; j++) {
      flow.set(problem.unknownSlot(j), z[j]);
      flow.seed(problem.unknownSlot(j), j, 1);
    }
    runtime.start(flow);
    for (int i = 0; i < columns.plantStates; i++) {
      model.next[i] = flow.value(i);
      for (int j = 0; j < unknowns && sloped; j++) {
        model.nextJacobian[i * z.length + j] = flow.tangent(i, j);
      }
    }
    for (int i = 0; i < columns.previous.length; i++) {
      if (columns.previous[i] != NONE) {
        model.next[columns.previous[i]] =
            Double.isNaN(runtime.previous[i]) ? 0 : runtime.previous[i];
      }
    }
    for (int j = 0; j < z.length; j++) {
      model.next[columns.opening[j]] = z[j];
      model.nextJacobian[columns.opening[j] * z.length + j] = 1;
    }
    junctions.open(z, model);
    model.mode = runtime.initialMode;
  }

  /** Puts each slack of an interval on the greatest of the pieces that it stands above. */
  public void lowerSlacks(int stage, double[] z, int mode, StageModel model) {
    Stage own = stages.get(stage);
    if (stage == 0 || stage > intervals || columns.firstSlack == columns.size) {
      return;
    }
    Arrays.fill(z, columns.firstSlack, columns.size, 0);
    evaluate(stage, z, mode, Order.VALUES, model);
    System.arraycopy(
        own.lower, columns.firstSlack, z, columns.firstSlack, columns.size - columns.firstSlack);
    for (Entry entry : transcription.entries[stage - 1]) {
      double value = own.rowValue(model.rows, entry.position());
      if (entry.row().slack() != NONE && entry.part() == 0) {
        int column = columns.firstSlack + entry.row().slack();
        z[column] = Math.max(z[column], value);
      }
    }
  }

  public StageModel newModel(int stage) {
    return new StageModel(stages.get(stage), stage <= intervals ? columns.states : 0);
  }

  /** When a row of the interval that was evaluated last was read. */
  double timeOfRow(int row) {
    return pass.rowTimes[row];
  }

  /** The integral of the smoothed violations over the interval that was evaluated last. */
  public double lastPenalty() {
    return pass.penalty;
  }
}
