package dev.saltus.engine.ocp.robust;

import dev.saltus.engine.ocp.problem.ScenarioTree;
import dev.saltus.engine.ocp.transcription.ShootingProgram;
import dev.saltus.engine.staged.Stage;
import dev.saltus.engine.staged.StageModel;
import dev.saltus.engine.staged.StagedProgram;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The stages of all scenarios as one tree, whose cost is their weighted mean.
 *
 * <p>An input that scenarios share is decided by a stage of its own, which hands it to its children
 * as a state. Each child is then its scenario's usual stage, with the same variables in the same
 * order. So the size of a stage does not grow with the number of scenarios.
 */
final class TreeProgram implements StagedProgram {
  /** A scenario without any weight would leave its own inputs undecided. */
  private static final double LEAST_WEIGHT = 1e-7;

  enum Kind {
    /** Decides what the opening stage of a chain does, and the inputs of the first interval. */
    ROOT,
    /** Makes an initial state, which can depend on what is uncertain. */
    OPENING,
    /** Decides the shared inputs of a later interval. */
    DECISION,
    /** An interval whose inputs its parent has decided. */
    BRANCH,
    /** A stage of one scenario, as it is in its chain. */
    OWN
  }

  /**
   * What a stage stands for.
   *
   * @param first the first of the scenarios that pass through it, whose chain evaluates it
   * @param place among that chain's stages
   */
  record TreeNode(Kind kind, int first, int count, int place, double weight) {}

  final List<TreeNode> nodes = new ArrayList<>();

  /**
   * The numbers of an opening stage's inputs, of an interval's states, and of its shared inputs.
   */
  final int opening;

  final int states;
  final int shared;

  private final ScenarioTree tree;
  private final List<ShootingProgram> chains;
  private final int threads;
  private final List<Stage> stages = new ArrayList<>();
  private final double[][] points;
  private final StageModel[] openings;

  TreeProgram(ScenarioTree tree, List<ShootingProgram> chains, int threads) {
    this.tree = tree;
    this.chains = chains;
    this.threads = threads;
    List<Stage> chain = chains.get(0).stages();
    opening = chain.get(0).size;
    states = chain.get(1).states;
    shared = chains.get(0).transcription.columns.firstSlack - states;
    branchFrom(add(Kind.ROOT, 0, tree.scenarios(), 0, -1), 0);
    points = new double[chains.size()][chain.get(1).size];
    openings = chains.stream().map(own -> own.newModel(0)).toArray(StageModel[]::new);
  }

  /** Adds the branches below the stage that decides an interval's inputs, and all below those. */
  private void branchFrom(int decision, int interval) {
    TreeNode above = nodes.get(decision);
    int count = tree.sharing(interval + 1);
    for (int first = above.first; first < above.first + above.count; first += count) {
      int parent = interval == 0 ? add(Kind.OPENING, first, count, 0, decision) : decision;
      parent = add(Kind.BRANCH, first, count, interval + 1, parent);
      if (interval + 1 < tree.depth()) {
        branchFrom(add(Kind.DECISION, first, count, interval + 2, parent), interval + 1);
      } else {
        for (int place = interval + 2; place < chains.get(first).stages().size(); place++) {
          parent = add(Kind.OWN, first, 1, place, parent);
        }
      }
    }
  }

  private int add(Kind kind, int first, int count, int place, int parent) {
    double weight =
        IntStream.range(first, first + count)
            .mapToDouble(s -> Math.max(LEAST_WEIGHT, tree.weight(s)))
            .sum();
    nodes.add(new TreeNode(kind, first, count, place, weight));
    List<Stage> chain = chains.get(first).stages();
    Stage given = chain.get(place);
    Stage stage =
        switch (kind) {
          case ROOT -> new Stage(0, opening + shared, 0);
          case OPENING -> new Stage(opening + shared, 0, 0);
          case DECISION -> new Stage(states, shared, 0);
          case BRANCH -> new Stage(states + shared, given.inputs - shared, given.rows);
          case OWN -> new Stage(states, given.inputs, given.rows);
        };
    stage.parent = parent;
    System.arraycopy(given.quantity, 0, stage.quantity, 0, Math.min(given.size, stage.size));
    if (kind == Kind.BRANCH || kind == Kind.OWN) {
      System.arraycopy(given.linear, 0, stage.linear, 0, given.size);
      System.arraycopy(given.slack, 0, stage.slack, 0, given.size);
      System.arraycopy(given.rowQuantity, 0, stage.rowQuantity, 0, given.rows);
      System.arraycopy(given.tail, 0, stage.tail, 0, given.rows);
      stage.hasLinearCost = given.hasLinearCost;
      stage.hasTips = given.hasTips;
    } else {
      Arrays.fill(stage.linear, kind == Kind.OPENING ? opening : 0, stage.size, true);
    }
    if (place == 0) {
      System.arraycopy(chain.get(1).quantity, states, stage.quantity, opening, shared);
    }
    stages.add(stage);
    return stages.size() - 1;
  }

  /** Takes the bounds and the prices that the chains have now. */
  void refresh() {
    for (int k = 0; k < stages.size(); k++) {
      TreeNode node = nodes.get(k);
      Stage stage = stages.get(k);
      List<Stage> chain = chains.get(node.first).stages();
      Stage given = chain.get(node.place);
      copyBounds(given, 0, stage, 0, Math.min(given.bounds(), stage.bounds()), node.weight);
      if (node.place == 0) {
        copyBounds(chain.get(1), states, stage, opening, shared, node.weight);
      }
      if (node.kind == Kind.OPENING) {
        leaveToParent(stage, 0, stage.size);
      } else if (node.kind == Kind.BRANCH) {
        leaveToParent(stage, node.place == 1 ? states : 0, stage.states);
        for (int j = states; j < stage.states; j++) {
          stage.linear[j] = stage.lower[j] == stage.upper[j];
        }
      }
    }
  }

  private static void copyBounds(
      Stage from, int start, Stage to, int at, int count, double weight) {
    for (int i = 0; i < count; i++) {
      to.bound(at + i, from.lower[start + i], from.upper[start + i]);
      to.price[at + i] = weight * from.price[start + i];
      to.squarePrice[at + i] = weight * from.squarePrice[start + i];
      to.tolerance[at + i] = from.tolerance[start + i];
    }
  }

  /** A bound that costs nothing holds nothing, but still keeps difference quotients within it. */
  private static void leaveToParent(Stage stage, int from, int to) {
    Arrays.fill(stage.price, from, to, 0);
  }

  @Override
  public List<Stage> stages() {
    return stages;
  }

  @Override
  public void evaluate(int stage, double[] z, int mode, Order order, StageModel model) {
    TreeNode node = nodes.get(stage);
    if (node.kind == Kind.ROOT || node.kind == Kind.DECISION) {
      handOn(z, 0, model, 0);
      model.mode = mode;
    } else if (node.kind == Kind.OPENING) {
      open(node, z, order, model);
    } else {
      chains.get(node.first).evaluate(node.place, withinBounds(node, z), mode, order, model);
      weigh(node.weight, order, model);
    }
  }

  @Override
  public void evaluateRoughly(
      int stage, double[] z, int mode, double[] multipliers, StageModel model) {
    TreeNode node = nodes.get(stage);
    if (node.kind == Kind.BRANCH || node.kind == Kind.OWN) {
      chains
          .get(node.first)
          .evaluateRoughly(node.place, withinBounds(node, z), mode, multipliers, model);
      weigh(node.weight, Order.SLOPES, model);
    } else {
      evaluate(stage, z, mode, Order.SLOPES, model);
    }
  }

  /** Makes the variables from one on the next states from another on. */
  private static void handOn(double[] z, int from, StageModel model, int to) {
    for (int j = from, i = to; j < z.length; j++, i++) {
      model.next[i] = z[j];
      model.nextJacobian[i * z.length + j] = 1;
    }
  }

  private void open(TreeNode node, double[] z, Order order, StageModel model) {
    ShootingProgram chain = chains.get(node.first);
    StageModel own = openings[node.first];
    double[] decided = Arrays.copyOf(z, opening);
    chain.stages().get(0).clipInputs(decided);
    chain.evaluate(0, decided, 0, order, own);
    for (int i = 0; i < states; i++) {
      model.next[i] = own.next[i];
      System.arraycopy(own.nextJacobian, i * opening, model.nextJacobian, i * z.length, opening);
    }
    handOn(z, opening, model, states);
    model.mode = own.mode;
  }

  /** An input that has travelled as a state can miss its bound, or its whole value, by rounding. */
  private double[] withinBounds(TreeNode node, double[] z) {
    if (node.kind == Kind.OWN) {
      return z;
    }
    double[] point = points[node.first];
    System.arraycopy(z, 0, point, 0, z.length);
    chains.get(node.first).stages().get(node.place).clipInputs(point);
    return point;
  }

  private static void weigh(double weight, Order order, StageModel model) {
    model.cost *= weight;
    for (int j = 0; j < model.gradient.length && order != Order.VALUES; j++) {
      model.gradient[j] *= weight;
    }
    for (int j = 0; j < model.hessian.length && order == Order.CURVATURE; j++) {
      model.hessian[j] *= weight;
    }
  }

  @Override
  public boolean offersRoughSlopes() {
    return chains.get(0).offersRoughSlopes();
  }

  @Override
  public boolean offersCurvature() {
    return chains.get(0).offersCurvature();
  }

  @Override
  public double precision() {
    return chains.get(0).precision();
  }

  @Override
  public int threads() {
    return threads;
  }
}
