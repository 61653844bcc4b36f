package dev.saltus.engine.ocp.robust;

import dev.saltus.engine.nlp.Sqp;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.staged.Multipliers;
import dev.saltus.engine.staged.Stage;
import dev.saltus.engine.staged.StageLayout;
import dev.saltus.engine.staged.StageModel;
import dev.saltus.engine.staged.StagedProgram;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A tree whose cost is that of its dearest scenario, in epigraph form. The root decides a ceiling,
 * which is the cost. What is left of it travels as one more state, and must not be negative at any
 * leaf. Each soft row gets a slack, so that its cost can be taken from that state too.
 *
 * <p>A stage's variables are the tree's states, what is left, the tree's inputs and the slacks. The
 * root has the ceiling in the place of what is left.
 */
final class WorstCaseProgram implements StagedProgram {
  /**
   * The mean counts this much too. Without it, no scenario but the dearest would have a best plan.
   */
  private static final double MEAN_SHARE = 1e-4;

  /** A slack by which a row may be above its bound, with sign 1, or below it. */
  private record RowSlack(int row, int sign) {}

  private final TreeProgram tree;
  private final StageLayout inner;
  private final List<Stage> stages = new ArrayList<>();
  private final List<List<RowSlack>> slacks = new ArrayList<>();
  private final StageModel[] models;
  private final double[][] points;
  private final double[][] weights;

  WorstCaseProgram(TreeProgram tree, StageLayout inner) {
    this.tree = tree;
    this.inner = inner;
    points = inner.perVariable();
    weights = inner.perBound();
    models = new StageModel[inner.count];
    for (int k = 0; k < inner.count; k++) {
      models[k] = new StageModel(inner.stages[k], inner.nextStates(k));
      slacks.add(slacksOf(inner.stages[k]));
      stages.add(widened(k));
    }
  }

  private static List<RowSlack> slacksOf(Stage given) {
    List<RowSlack> found = new ArrayList<>();
    for (int r = 0; r < given.rows; r++) {
      if (given.isSoft(given.size + r)) {
        found.add(new RowSlack(r, 1));
        if (Double.isFinite(given.lower[given.size + r])) {
          found.add(new RowSlack(r, -1));
        }
      }
    }
    return found;
  }

  private Stage widened(int k) {
    Stage given = inner.stages[k];
    int states = k == 0 ? 0 : given.states + 1;
    Stage stage = new Stage(states, given.size + 1 + slacks.get(k).size() - states, given.rows);
    stage.parent = given.parent;
    stage.hasTips = given.hasTips;
    for (int j = 0; j < given.size; j++) {
      stage.quantity[place(k, j)] = given.quantity[j];
      stage.slack[place(k, j)] = given.slack[j];
    }
    stage.quantity[given.states] = inner.quantities;
    stage.linear[given.states] = true;
    if (inner.children(k) == 0) {
      stage.lower[given.states] = 0;
    }
    int column = given.size + 1;
    for (RowSlack slack : slacks.get(k)) {
      stage.quantity[column] = inner.quantities + 1 + given.rowQuantity[slack.row];
      stage.slack[column] = true;
      stage.linear[column] = given.squarePrice[given.size + slack.row] == 0;
      stage.lower[column++] = 0;
    }
    System.arraycopy(given.rowQuantity, 0, stage.rowQuantity, 0, given.rows);
    System.arraycopy(given.tail, 0, stage.tail, 0, given.rows);
    return stage;
  }

  /** Where one of the tree's variables or rows stands among this program's bounds. */
  private int place(int k, int index) {
    Stage given = inner.stages[k];
    return index < given.states
        ? index
        : index + 1 + (index < given.size ? 0 : slacks.get(k).size());
  }

  /** Takes the tree's present bounds, and makes one of its iterates the start of a solver. */
  void load(double[][] z, Multipliers multipliers, Sqp sqp) {
    double[][] own = sqp.variables();
    sqp.multipliers().clear();
    double ceiling = Double.NEGATIVE_INFINITY;
    double[] spent = new double[inner.count];
    for (int k = 0; k < inner.count; k++) {
      Stage given = inner.stages[k];
      takeBounds(k);
      for (int i = 0; i < given.bounds(); i++) {
        sqp.multipliers().bounds[k][place(k, i)] = multipliers.bounds[k][i];
      }
      for (int j = 0; j < given.size; j++) {
        own[k][place(k, j)] = z[k][j];
      }
      double before = k == 0 ? 0 : spent[inner.parents[k]];
      own[k][given.states] = -before;
      spent[k] = before + lowerSlacks(k, z[k], own[k]);
      if (k > 0) {
        // Until a solve says which is the dearest, each scenario counts as it does in the mean.
        System.arraycopy(
            multipliers.costates[k - 1], 0, sqp.multipliers().costates[k - 1], 0, given.states);
        sqp.multipliers().costates[k - 1][given.states] = -tree.nodes.get(k).weight();
      }
      ceiling = inner.children(k) == 0 ? Math.max(ceiling, before) : ceiling;
    }
    for (int k = 0; k < inner.count; k++) {
      own[k][inner.stages[k].states] += ceiling;
    }
  }

  private void takeBounds(int k) {
    Stage given = inner.stages[k];
    Stage stage = stages.get(k);
    for (int i = 0; i < given.bounds(); i++) {
      stage.bound(place(k, i), given.lower[i], given.upper[i]);
      stage.price[place(k, i)] = given.price[i];
      stage.tolerance[place(k, i)] = given.tolerance[i];
    }
    for (int j = 0; j < given.size; j++) {
      stage.linear[place(k, j)] = given.linear[j];
    }
    slacks.get(k).forEach(slack -> stage.price[stage.size + slack.row] = Double.POSITIVE_INFINITY);
  }

  /** Puts a stage's slacks on their rows, and gives its cost. */
  private double lowerSlacks(int k, double[] z, double[] own) {
    Stage given = inner.stages[k];
    try {
      tree.evaluate(k, z, k == 0 ? 0 : models[inner.parents[k]].mode, Order.VALUES, models[k]);
    } catch (NumericalFailure undefined) {
      // The solver says so, unless it finds other states by following the inputs.
      Arrays.fill(own, given.size + 1, own.length, 0);
      return 0;
    }
    int column = given.size + 1;
    for (RowSlack slack : slacks.get(k)) {
      own[column++] = Math.max(0, slack.sign * given.rowValue(models[k].rows, slack.row));
    }
    return weightedCost(k, own) / tree.nodes.get(k).weight();
  }

  /** The reverse of {@link #load}. */
  void store(Sqp sqp, double[][] z, Multipliers multipliers) {
    for (int k = 0; k < inner.count; k++) {
      narrow(k, sqp.variables()[k], z[k]);
      narrow(k, sqp.multipliers().bounds[k], multipliers.bounds[k]);
      System.arraycopy(
          sqp.multipliers().costates[k],
          0,
          multipliers.costates[k],
          0,
          multipliers.costates[k].length);
    }
  }

  private double[] narrow(int k, double[] wide, double[] result) {
    for (int i = 0; i < result.length; i++) {
      result[i] = wide[place(k, i)];
    }
    return result;
  }

  @Override
  public void evaluate(int k, double[] z, int mode, Order order, StageModel model) {
    boolean sloped = order != Order.VALUES;
    tree.evaluate(
        k, narrow(k, z, points[k]), mode, sloped ? Order.SLOPES : Order.VALUES, models[k]);
    widen(k, z, sloped, model);
  }

  @Override
  public void evaluateRoughly(int k, double[] z, int mode, double[] multipliers, StageModel model) {
    tree.evaluateRoughly(
        k, narrow(k, z, points[k]), mode, narrow(k, multipliers, weights[k]), models[k]);
    widen(k, z, true, model);
  }

  private double weightedCost(int k, double[] z) {
    Stage given = inner.stages[k];
    double cost = models[k].cost;
    int column = given.size + 1;
    for (RowSlack slack : slacks.get(k)) {
      cost += given.softCost(given.size + slack.row, z[column++]);
    }
    return cost;
  }

  private void widen(int k, double[] z, boolean sloped, StageModel model) {
    Stage given = inner.stages[k];
    StageModel own = models[k];
    double cost = weightedCost(k, z);
    model.mode = own.mode;
    model.events = own.events;
    model.cost = MEAN_SHARE * cost + (k == 0 ? z[0] : 0);
    System.arraycopy(own.next, 0, model.next, 0, own.next.length);
    System.arraycopy(own.rows, 0, model.rows, 0, own.rows.length);
    if (model.next.length > 0) {
      model.next[own.next.length] = z[given.states] - cost / tree.nodes.get(k).weight();
    }
    int column = given.size + 1;
    for (RowSlack slack : slacks.get(k)) {
      model.rows[slack.row] -= slack.sign * z[column++];
    }
    if (sloped && model.next.length > 0) {
      widenSlopes(k, z, model);
    }
  }

  private void widenSlopes(int k, double[] z, StageModel model) {
    Stage given = inner.stages[k];
    StageModel own = models[k];
    widenRows(k, own.gradient, model.gradient);
    widenRows(k, own.nextJacobian, model.nextJacobian);
    widenRows(k, own.rowJacobian, model.rowJacobian);
    int column = given.size + 1;
    for (RowSlack slack : slacks.get(k)) {
      int index = given.size + slack.row;
      model.gradient[column] = given.price[index] + 2 * given.squarePrice[index] * z[column];
      model.rowJacobian[slack.row * z.length + column++] = -slack.sign;
    }
    int left = own.next.length * z.length;
    for (int j = 0; j < z.length; j++) {
      model.nextJacobian[left + j] = -model.gradient[j] / tree.nodes.get(k).weight();
      model.gradient[j] *= MEAN_SHARE;
    }
    model.nextJacobian[left + given.states] = 1;
    model.gradient[given.states] = k == 0 ? 1 : 0;
  }

  private void widenRows(int k, double[] narrow, double[] wide) {
    int size = inner.stages[k].size;
    for (int at = 0; at < narrow.length; at++) {
      wide[at / size * stages.get(k).size + place(k, at % size)] = narrow[at];
    }
  }

  @Override
  public List<Stage> stages() {
    return stages;
  }

  @Override
  public boolean offersRoughSlopes() {
    return tree.offersRoughSlopes();
  }

  @Override
  public double precision() {
    return tree.precision();
  }

  @Override
  public int threads() {
    return tree.threads();
  }
}
