package dev.saltus.engine.ocp.discrete;

import dev.saltus.engine.nlp.Sqp;
import dev.saltus.engine.ocp.discrete.problem.DiscreteRules;
import dev.saltus.engine.ocp.discrete.problem.Domains;
import dev.saltus.engine.ocp.discrete.problem.RuleChecker;
import dev.saltus.engine.ocp.transcription.Shooting;
import dev.saltus.engine.staged.Stage;
import dev.saltus.engine.staged.StageModel;
import dev.saltus.engine.staged.StagedProgram;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Outer convexification: a program in which each interval is a weighted mean of what it would be at
 * each combination of values of some discrete inputs. The model is only ever evaluated at values
 * that the inputs can take, so they may enter it in any way.
 *
 * <p>A stage's variables are those of the plain program and then a weight for each open combination
 * but the first, which takes what the others leave.
 */
final class OuterConvexification implements StagedProgram {
  /** Each combination costs an evaluation. */
  static final int MOST_COMBINATIONS = 64;

  /** The discrete inputs that are mixed. */
  final BitSet inputs;

  private final DiscreteRules rules;
  private final RuleChecker ruleChecker;
  private final StagedProgram plain;
  private final int[] members;
  private final int[] columns;
  private final int size;
  private final int weights;

  /** Each gives a value's place for every discrete input, of which only the mixed ones count. */
  private final List<int[]> combinations = new ArrayList<>();

  /** By interval, the combinations that are open. */
  private final int[][] open;

  private final List<Stage> stages = new ArrayList<>();
  private final StageModel[] parts;
  private final double[] point;
  private final double[] baseNext;
  private final double[] baseRows;
  private final double[] plainMultipliers;
  private double baseCost;

  OuterConvexification(
      DiscreteRules rules, RuleChecker ruleChecker, Shooting shooting, BitSet inputs) {
    this.rules = rules;
    this.ruleChecker = ruleChecker;
    this.inputs = inputs;
    plain = shooting.program();
    members = inputs.stream().toArray();
    columns = inputs.stream().map(i -> shooting.column(rules.inputs.get(i).index)).toArray();
    combine(new int[rules.inputs.size()], 0);
    weights = combinations.size() - 1;
    open = new int[rules.intervals()][0];
    List<Stage> given = plain.stages();
    size = given.get(1).size;
    int rows = given.stream().mapToInt(stage -> stage.rows).max().orElse(0);
    rules.limits.checkDoubles(
        "the relaxation", given.size() * Sqp.doublesPerStage(size + weights, rows + 1));
    for (int k = 0; k < given.size(); k++) {
      stages.add(isInterval(k) ? widened(given.get(k)) : given.get(k));
    }
    point = new double[size];
    baseNext = new double[given.get(1).states];
    baseRows = new double[rows];
    plainMultipliers = new double[size + rows];
    parts = given.stream().map(s -> new StageModel(s, baseNext.length)).toArray(StageModel[]::new);
  }

  /** As many of the wanted inputs as can be mixed together. */
  static BitSet affordable(DiscreteRules rules, BitSet wanted) {
    BitSet chosen = new BitSet();
    long count = 1;
    for (int i = wanted.nextSetBit(0); i >= 0; i = wanted.nextSetBit(i + 1)) {
      int values = rules.inputs.get(i).values.length;
      if (values > 1 && count * values <= MOST_COMBINATIONS) {
        count *= values;
        chosen.set(i);
      }
    }
    return chosen;
  }

  private void combine(int[] values, int member) {
    if (member == members.length) {
      combinations.add(values.clone());
      return;
    }
    for (int v = 0; v < rules.inputs.get(members[member]).values.length; v++) {
      values[members[member]] = v;
      combine(values, member + 1);
    }
  }

  private boolean isInterval(int stage) {
    return stage > 0 && stage <= open.length;
  }

  /** The first row is the sum of the weights. */
  private Stage widened(Stage given) {
    Stage stage = new Stage(given.states, given.inputs + weights, given.rows + 1);
    System.arraycopy(given.quantity, 0, stage.quantity, 0, size);
    Arrays.fill(stage.quantity, size, stage.size, size);
    System.arraycopy(given.linear, 0, stage.linear, 0, size);
    System.arraycopy(given.slack, 0, stage.slack, 0, size);
    System.arraycopy(given.tail, 0, stage.tail, 1, given.rows);
    Arrays.setAll(stage.rowQuantity, r -> r == 0 ? 0 : given.rowQuantity[r - 1] + 1);
    return stage;
  }

  /**
   * Takes the plain program's present bounds, and opens the combinations within some domains.
   *
   * @return whether each interval has one
   */
  boolean restrict(Domains domains) {
    int[] lawful =
        IntStream.range(0, combinations.size())
            .filter(c -> ruleChecker.allowsTogether(combinations.get(c), inputs))
            .toArray();
    for (int k = 0; k < open.length; k++) {
      int interval = k;
      open[k] = Arrays.stream(lawful).filter(c -> fits(c, interval, domains)).toArray();
      if (open[k].length == 0) {
        return false;
      }
      bound(stages.get(k + 1), plain.stages().get(k + 1), open[k].length - 1);
    }
    return true;
  }

  private boolean fits(int combination, int interval, Domains domains) {
    return Arrays.stream(members)
        .allMatch(i -> domains.holds(rules.cell(interval, i), combinations.get(combination)[i]));
  }

  private void bound(Stage stage, Stage given, int freeWeights) {
    for (int i = 0; i < given.bounds(); i++) {
      int own = i < size ? i : i + weights + 1;
      stage.bound(own, given.lower[i], given.upper[i]);
      stage.price[own] = given.price[i];
      stage.squarePrice[own] = given.squarePrice[i];
    }
    for (int column : columns) {
      stage.bound(column, 0, 0);
    }
    for (int w = 0; w < weights; w++) {
      stage.bound(size + w, 0, w < freeWeights ? 1 : 0);
    }
    stage.upper[stage.size] = freeWeights > 1 ? 1 : Double.POSITIVE_INFINITY;
  }

  /** Sets an interval's weights from the share of each value of each cell. */
  void weigh(int interval, RelaxedWeights relaxedWeights, double[] z) {
    Arrays.fill(z, size, z.length, 0);
    double total = 0;
    for (int place = 0; place < open[interval].length; place++) {
      double weight = 1;
      for (int i : members) {
        weight *=
            relaxedWeights.of(rules.cell(interval, i), combinations.get(open[interval][place])[i]);
      }
      total += weight;
      if (place > 0) {
        z[size + place - 1] = weight;
      }
    }
    for (int w = 0; w + 1 < open[interval].length; w++) {
      z[size + w] = total > 1e-9 ? z[size + w] / total : 1.0 / open[interval].length;
    }
  }

  /** The share of each value of a mixed input on an interval. */
  double[] relaxedWeights(int interval, int input, double[] z) {
    double[] relaxedWeights = new double[rules.inputs.get(input).values.length];
    for (int place = 0; place < open[interval].length; place++) {
      relaxedWeights[combinations.get(open[interval][place])[input]] +=
          Math.max(0, weight(place, z));
    }
    return relaxedWeights;
  }

  private double weight(int place, double[] z) {
    if (place > 0) {
      return z[size + place - 1];
    }
    double rest = 1;
    for (int w = size; w < z.length; w++) {
      rest -= z[w];
    }
    return rest;
  }

  @Override
  public List<Stage> stages() {
    return stages;
  }

  @Override
  public boolean offersCurvature() {
    return plain.offersCurvature();
  }

  @Override
  public double precision() {
    return plain.precision();
  }

  @Override
  public boolean offersRoughSlopes() {
    return plain.offersRoughSlopes();
  }

  @Override
  public void evaluate(int stage, double[] z, int mode, Order order, StageModel model) {
    if (isInterval(stage)) {
      mix(stage, z, mode, order, null, model);
    } else {
      plain.evaluate(stage, z, mode, order, model);
    }
  }

  @Override
  public void evaluateRoughly(
      int stage, double[] z, int mode, double[] multipliers, StageModel model) {
    if (isInterval(stage)) {
      System.arraycopy(multipliers, 0, plainMultipliers, 0, size);
      System.arraycopy(
          multipliers, size + weights + 1, plainMultipliers, size, parts[stage].rows.length);
      mix(stage, z, mode, Order.SLOPES, plainMultipliers, model);
    } else {
      plain.evaluateRoughly(stage, z, mode, multipliers, model);
    }
  }

  /** With multipliers, it mixes rough evaluations. */
  private void mix(
      int stage,
      double[] z,
      int mode,
      Order order,
      double @Nullable [] multipliers,
      StageModel model) {
    clear(model, order);
    System.arraycopy(z, 0, point, 0, size);
    StageModel part = parts[stage];
    double heaviest = Double.NEGATIVE_INFINITY;
    for (int place = 0; place < open[stage - 1].length; place++) {
      double weight = weight(place, z);
      if (weight == 0 && order == Order.VALUES) {
        continue;
      }
      for (int m = 0; m < members.length; m++) {
        int value = combinations.get(open[stage - 1][place])[members[m]];
        point[columns[m]] = rules.inputs.get(members[m]).values[value];
      }
      Order needed = weight == 0 ? Order.VALUES : order;
      if (multipliers == null) {
        plain.evaluate(stage, point, mode, needed, part);
      } else {
        plain.evaluateRoughly(stage, point, mode, multipliers, part);
      }
      add(weight, part, needed, model);
      if (order != Order.VALUES) {
        noteSlopeOfWeight(place, part, model);
      }
      if (weight > heaviest) {
        heaviest = weight;
        model.mode = part.mode;
      }
    }
    model.rows[0] = 1 - weight(0, z);
  }

  private static void clear(StageModel model, Order order) {
    model.cost = 0;
    Arrays.fill(model.next, 0);
    Arrays.fill(model.rows, 0);
    if (order != Order.VALUES) {
      Arrays.fill(model.gradient, 0);
      Arrays.fill(model.nextJacobian, 0);
      Arrays.fill(model.rowJacobian, 0);
    }
    if (order == Order.CURVATURE) {
      Arrays.fill(model.hessian, 0);
    }
  }

  private void add(double weight, StageModel part, Order order, StageModel model) {
    model.cost += weight * part.cost;
    for (int i = 0; i < part.next.length; i++) {
      model.next[i] += weight * part.next[i];
    }
    for (int r = 0; r < part.rows.length; r++) {
      model.rows[r + 1] += weight * part.rows[r];
    }
    if (order != Order.VALUES) {
      addRows(weight, part.gradient, model.gradient, 0);
      addRows(weight, part.nextJacobian, model.nextJacobian, 0);
      addRows(weight, part.rowJacobian, model.rowJacobian, 1);
    }
    if (order == Order.CURVATURE) {
      addRows(weight, part.hessian, model.hessian, 0);
    }
  }

  /** The mixed inputs' own columns are left at zero: they are placeholders here. */
  private void addRows(double weight, double[] narrow, double[] wide, int firstRow) {
    for (int row = 0; row * size < narrow.length; row++) {
      int start = (firstRow + row) * (size + weights);
      for (int j = 0; j < size; j++) {
        wide[start + j] += weight * narrow[row * size + j];
      }
      for (int column : columns) {
        wide[start + column] = 0;
      }
    }
  }

  /** A weight's slope is the difference between its combination and the first. */
  private void noteSlopeOfWeight(int place, StageModel part, StageModel model) {
    if (place == 0) {
      baseCost = part.cost;
      System.arraycopy(part.next, 0, baseNext, 0, baseNext.length);
      System.arraycopy(part.rows, 0, baseRows, 0, part.rows.length);
      return;
    }
    int column = size + place - 1;
    int width = size + weights;
    model.gradient[column] = part.cost - baseCost;
    for (int i = 0; i < baseNext.length; i++) {
      model.nextJacobian[i * width + column] = part.next[i] - baseNext[i];
    }
    model.rowJacobian[column] = 1;
    for (int r = 0; r < part.rows.length; r++) {
      model.rowJacobian[(r + 1) * width + column] = part.rows[r] - baseRows[r];
    }
  }
}
