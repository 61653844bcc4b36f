package dev.saltus.engine.ocp.condensing;

import dev.saltus.engine.hybrid.Flow;
import dev.saltus.engine.linalg.Dense;
import dev.saltus.engine.nlp.Sqp;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ocp.transcription.Row.Site;
import dev.saltus.engine.ocp.transcription.Shooting;
import dev.saltus.engine.ocp.transcription.Transcription;
import dev.saltus.engine.ocp.transcription.Variant;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.staged.Stage;
import dev.saltus.engine.staged.StageModel;
import dev.saltus.engine.staged.StagedProgram;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * All stages as one, whose variables are their inputs and whose rows are theirs. The states follow
 * by simulation. Each interval carries derivatives only along the {@link LowRankSlopes} of its
 * start, so nothing grows with the square of the states.
 */
public final class CondensedProgram implements StagedProgram {
  /**
   * With fewer states, derivatives by all of them are cheap, and multiple shooting is more robust.
   */
  private static final int LEAST_STATES = 40;

  /**
   * The subproblem is dense in the decisions, so beyond this many for each state it costs more than
   * it saves.
   */
  private static final int MOST_DECISIONS_PER_STATE = 4;

  /**
   * Intervals are laid out for multiples of so many directions, since each layout has code of its
   * own.
   */
  private static final int DIRECTIONS_STEP = 4;

  /** Over half the horizon. A chain of three integrators stays below it. */
  private static final double MOST_GROWTH = 10;

  /** The stages without the plant's states. It holds the plan, and the multipliers by stage. */
  public final Shooting stages;

  private record Layout(Shooting shooting, StateBasis basis, List<StageModel> models) {}

  private final @Nullable CondensedProgram rough;
  private final ControlProblem problem;
  private final RuntimeParameters runtime;
  private final Budget budget;
  private final double[][] nodes;
  private final Map<Integer, Layout> layouts = new HashMap<>();
  private final List<Stage> parts;

  // By part: the place of its first input and of its first row, and after the last part their
  // counts.
  private final int[] firstInput;
  private final int[] firstRow;

  private final Stage whole;
  private final LowRankSlopes lowRank;

  /** By decision, and then by state. */
  private final double[][] slopes;

  private final double[] decisionSizes;

  /** The slopes of the other states that stages hand on, such as unknowns and integrals. */
  private List<double[]> carried = List.of();

  /** Whether a problem gains by it. */
  public static boolean suits(ControlProblem problem) {
    int states = problem.plant().stateCount();
    if (states < LEAST_STATES
        || !problem.integrator().locates(problem.plant())
        || problem.canStop()) {
      return false;
    }
    Transcription own = Transcription.of(problem, Variant.condensed(0, false));
    long decisions = (long) (own.columns.size - own.columns.firstControl) * own.entries.length;
    return decisions > 0
        && decisions <= (long) MOST_DECISIONS_PER_STATE * states
        && Arrays.stream(own.entries)
            .flatMap(Arrays::stream)
            .noneMatch(entry -> entry.row().site() == Site.SEGMENT);
  }

  /**
   * @throws dev.saltus.engine.run.NumericalFailure if the initial state is not defined
   */
  public CondensedProgram(ControlProblem problem, RuntimeParameters runtime, Budget budget) {
    this(problem, runtime, budget, new CondensedProgram(problem, runtime, budget, null));
  }

  private CondensedProgram(
      ControlProblem problem,
      RuntimeParameters runtime,
      Budget budget,
      @Nullable CondensedProgram rough) {
    this.rough = rough;
    this.problem = problem;
    this.runtime = runtime;
    this.budget = budget;
    int states = problem.plant().stateCount();
    int count = problem.grid().intervals() + 1;
    nodes = new double[count][states];
    stages = layout(0).shooting;
    parts = stages.program.stages().subList(0, count);
    firstInput = new int[count + 1];
    firstRow = new int[count + 1];
    for (int k = 0; k < count; k++) {
      firstInput[k + 1] = firstInput[k] + parts.get(k).inputs;
      firstRow[k + 1] = firstRow[k] + parts.get(k).rows;
    }
    int size = firstInput[count];
    problem
        .compiler
        .limits()
        .checkDoubles(
            "the condensed optimiser",
            Sqp.doublesPerStage(size, firstRow[count]) + 3.0 * size * states);
    whole = new Stage(0, size, firstRow[count]);
    for (int k = 0; k < count; k++) {
      copyBounds(k);
    }
    lowRank =
        new LowRankSlopes(
            states,
            size,
            Math.min(
                stages.program.transcription.integrator.derivativeTolerance(), 10 * precision()));
    slopes = new double[size][states];
    decisionSizes = new double[size];
  }

  private Layout layout(int directions) {
    return layouts.computeIfAbsent(
        directions,
        key -> {
          StateBasis basis = new StateBasis(nodes, key);
          Shooting shooting =
              new Shooting(
                  Transcription.of(problem, Variant.condensed(key, rough == null)), runtime, basis);
          // That also starts the plant, and must not disturb the run that needs the layout.
          double[] first = nodes[0].clone();
          shooting.prepare(budget);
          nodes[0] = first;
          List<StageModel> models =
              IntStream.range(0, nodes.length).mapToObj(shooting.program::newModel).toList();
          return new Layout(shooting, basis, models);
        });
  }

  /** Where an input or a row of one of the {@link #stages} stands among the bounds of the whole. */
  public int place(int stage, int index) {
    Stage part = parts.get(stage);
    return index < part.size
        ? firstInput[stage] + index - part.states
        : whole.size + firstRow[stage] + index - part.size;
  }

  private void copyBounds(int k) {
    Stage part = parts.get(k);
    for (int index = part.states; index < part.bounds(); index++) {
      int place = place(k, index);
      whole.bound(place, part.lower[index], part.upper[index]);
      whole.price[place] = part.price[index];
      whole.squarePrice[place] = part.squarePrice[index];
      if (index < part.size) {
        whole.quantity[place] = part.quantity[index];
        whole.slack[place] = part.slack[index];
      } else {
        whole.rowQuantity[place - whole.size] = part.rowQuantity[index - part.size];
        whole.tail[place - whole.size] = part.tail[index - part.size];
      }
    }
  }

  /** Writes the decisions of a plan. */
  public void write(Plan plan, double[] decisions) {
    stages.load(plan.withoutStates(), budget);
    for (int k = 0; k < parts.size(); k++) {
      System.arraycopy(
          variables(k), parts.get(k).states, decisions, firstInput[k], parts.get(k).inputs);
    }
  }

  /** The plan of some decisions, without states. */
  public Plan read(double[] decisions) {
    for (int k = 0; k < parts.size(); k++) {
      System.arraycopy(
          decisions, firstInput[k], variables(k), parts.get(k).states, parts.get(k).inputs);
    }
    return stages.plan().withoutStates();
  }

  /**
   * The plan of a solve with its states. It leaves the iterate and the multipliers in {@link
   * #stages}.
   */
  public Plan conclude(Sqp sqp) {
    double[] decisions = sqp.variables()[0];
    evaluate(0, decisions, 0, Order.VALUES, new StageModel(whole, 0));
    for (int k = 0; k < parts.size(); k++) {
      for (int index = parts.get(k).states; index < parts.get(k).bounds(); index++) {
        stages.optimizer().multipliers().bounds[k][index] =
            sqp.multipliers().bounds[0][place(k, index)];
      }
    }
    return read(decisions)
        .withStates(Arrays.stream(nodes).map(double[]::clone).toArray(double[][]::new));
  }

  private double[] variables(int stage) {
    return stages.optimizer().variables()[stage];
  }

  /**
   * Whether the last slopes grew as those of an unstable plant do. Early decisions then drown the
   * late ones in every test of optimality, so no answer can be trusted.
   */
  public boolean isUnstable() {
    return !(lowRank.lateGrowth() <= MOST_GROWTH);
  }

  /** The same program on a looser integrator, which takes several times fewer steps. */
  public CondensedProgram rough() {
    return rough == null ? this : rough;
  }

  @Override
  public boolean offersRoughSlopes() {
    return rough != null;
  }

  @Override
  public void evaluateRoughly(
      int only, double[] decisions, int mode, double[] multipliers, StageModel result) {
    rough().evaluate(only, decisions, mode, Order.SLOPES, result);
  }

  /** The integrator's steps so far. */
  public long steps() {
    return layouts.values().stream().mapToLong(layout -> layout.shooting.program.steps()).sum()
        + (rough == null ? 0 : rough.steps());
  }

  @Override
  public List<Stage> stages() {
    return List.of(whole);
  }

  @Override
  public boolean offersCurvature() {
    return stages.program.offersCurvature();
  }

  @Override
  public double precision() {
    return stages.program.precision();
  }

  @Override
  public void evaluate(int only, double[] decisions, int unused, Order order, StageModel result) {
    boolean sloped = order != Order.VALUES;
    result.cost = 0;
    result.events = 0;
    if (sloped) {
      clearSlopes(decisions, result);
    }
    int mode = 0;
    for (int k = 0; k < parts.size(); k++) {
      Stage part = parts.get(k);
      System.arraycopy(decisions, firstInput[k], variables(k), part.states, part.inputs);
      int directions =
          sloped && k > 0
              ? Math.min(
                  nodes[0].length,
                  (lowRank.directions.size() + DIRECTIONS_STEP - 1)
                      / DIRECTIONS_STEP
                      * DIRECTIONS_STEP)
              : 0;
      Layout layout = layout(directions);
      StageModel model = layout.models.get(k);
      double[] z = new double[directions + part.size];
      System.arraycopy(variables(k), 0, z, directions, part.size);
      layout.basis.directions = lowRank.directions;
      layout.shooting.program.evaluate(k, z, mode, order, model);

      mode = model.mode;
      result.cost += model.cost;
      result.events += model.events;
      System.arraycopy(model.rows, 0, result.rows, firstRow[k], part.rows);
      System.arraycopy(model.next, directions, variables(k + 1), 0, model.next.length - directions);
      if (sloped) {
        List<double[]> chain = slopesOfVariables(k, directions);
        addSlopes(k, chain, model, order, result);
        handOn(k, chain, directions, model, layout.basis.flow());
      }
    }
    result.mode = mode;
    if (order == Order.CURVATURE) {
      Dense.mirrorLower(result.hessian, whole.size);
    }
  }

  private void clearSlopes(double[] decisions, StageModel result) {
    Arrays.fill(result.gradient, 0);
    Arrays.fill(result.rowJacobian, 0);
    Arrays.fill(result.hessian, 0);
    lowRank.reset();
    carried = List.of();
    for (int j = 0; j < whole.size; j++) {
      double range = whole.upper[j] - whole.lower[j];
      decisionSizes[j] =
          decisions[j] != 0 ? Math.abs(decisions[j]) : range > 0 && range < 1 ? range : 1;
    }
  }

  /** By variable of a stage, and then by decision. */
  private List<double[]> slopesOfVariables(int k, int directions) {
    List<double[]> chain = new ArrayList<>(k == 0 ? List.of() : lowRank.coordinates);
    while (chain.size() < directions) {
      chain.add(new double[whole.size]);
    }
    chain.addAll(carried);
    for (int j = firstInput[k]; j < firstInput[k + 1]; j++) {
      double[] unit = new double[whole.size];
      unit[j] = 1;
      chain.add(unit);
    }
    return chain;
  }

  /** The chain rule, for a row of slopes by a stage's variables. */
  private double[] byDecisions(double[] matrix, int row, List<double[]> chain) {
    double[] sum = new double[whole.size];
    for (int v = 0; v < chain.size(); v++) {
      Dense.addScaled(matrix[row * chain.size() + v], chain.get(v), 0, sum, sum.length);
    }
    return sum;
  }

  private void addSlopes(
      int k, List<double[]> chain, StageModel model, Order order, StageModel result) {
    int size = whole.size;
    Dense.addScaled(1, byDecisions(model.gradient, 0, chain), 0, result.gradient, size);
    for (int row = 0; row < model.rows.length; row++) {
      System.arraycopy(
          byDecisions(model.rowJacobian, row, chain),
          0,
          result.rowJacobian,
          (firstRow[k] + row) * size,
          size);
    }
    for (int v = 0; v < chain.size() && order == Order.CURVATURE; v++) {
      double[] left = chain.get(v);
      double[] right = byDecisions(model.hessian, v, chain);
      for (int i = 0; i < firstInput[k + 1]; i++) {
        double factor = left[i];
        for (int j = 0; j <= i && factor != 0; j++) {
          result.hessian[i * size + j] += factor * right[j];
        }
      }
    }
  }

  /** Finds the slopes of all that the next stage starts from. */
  private void handOn(int k, List<double[]> chain, int directions, StageModel model, Flow flow) {
    List<double[]> next = new ArrayList<>();
    for (int i = directions; i < model.next.length; i++) {
      next.add(byDecisions(model.nextJacobian, i, chain));
    }
    carried = next;
    int used = firstInput[k + 1];
    Arrays.stream(slopes, 0, used).forEach(own -> Arrays.fill(own, 0));
    double[] tangents = new double[nodes[0].length];
    // Before the first interval, only the unknowns move the states.
    for (int v = 0; v < (k == 0 ? problem.unknowns().size() : chain.size()); v++) {
      for (int i = 0; i < tangents.length; i++) {
        tangents[i] = flow.tangent(i, v);
      }
      for (int j = 0; j < used; j++) {
        if (chain.get(v)[j] != 0) {
          Dense.addScaled(chain.get(v)[j], tangents, 0, slopes[j], tangents.length);
        }
      }
    }
    lowRank.factor(slopes, used, nodes[k], decisionSizes);
    if (k == parts.size() / 2) {
      lowRank.passMiddle();
    }
  }
}
