package dev.saltus.engine.hybrid.field;

import dev.saltus.engine.dae.BoundFunction;
import dev.saltus.engine.dae.Evaluation;
import dev.saltus.engine.dae.EvaluationPoint;
import dev.saltus.engine.linalg.LuFactorization;
import dev.saltus.engine.model.HybridSystem;
import dev.saltus.engine.sensitivity.Saltation;
import dev.saltus.engine.sensitivity.Tangents;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;

/**
 * Filippov's motion along the surfaces that both sides push toward: the mix of the branches that
 * keeps each distance constant.
 *
 * <p>With every member on its lower side the rates are f, and moving member a to its upper side
 * adds d(a). The mix is f + sum of weight(a) d(a). On several surfaces that is the only solution if
 * the changes add up, which {@link #isAdditive} checks.
 *
 * <p>Where the rates are continuous but pull with an infinite slope, as sign(d) sqrt(|d|) does, the
 * branches are taken a small offset away from the surface, on either side.
 */
public final class FilippovSliding {
  private static final int NONE = -1;

  /** The step of the one finite difference here, as a share of the fastest state's time scale. */
  private static final double DIFFERENCE_STEP = 1e-5;

  private final SlidingSurfaces slides;
  private final EvaluationPoint point;
  private final SwitchingSurfaces surfaces;
  private final BoundFunction laws;
  private final ErrorScale scale;
  private final HybridSystem system;
  private final int width;
  private final boolean[] kept;
  private final double[] home;
  private final double[] homeSides;
  private final IdentityHashMap<BoundFunction, Mix> mixes = new IdentityHashMap<>();
  private Workspace work;
  private int count;

  /** A function's mix, and what each member's upper side adds to it. */
  private static final class Mix {
    final Evaluation mixed;
    final double[] changes;

    Mix(int rows, int width, int members) {
      mixed = Evaluation.dense(rows, width);
      changes = new double[rows * members];
    }
  }

  /** What is kept for each member. */
  private static final class Workspace {
    final double[] weights;
    final double[] weightSlopes;
    final double[] gradients;
    final double[] normals;
    final double[] distances;
    final double[] moves;
    final double[] row;
    final LuFactorization balance;
    final LuFactorization overlap;

    Workspace(int members, int width) {
      weights = new double[members];
      weightSlopes = new double[members * width];
      gradients = new double[members * width];
      normals = new double[members * width];
      distances = new double[members];
      moves = new double[members];
      row = new double[width];
      balance = new LuFactorization(members);
      overlap = new LuFactorization(members);
    }
  }

  FilippovSliding(
      HybridSystem system,
      EvaluationPoint point,
      SwitchingSurfaces surfaces,
      BoundFunction laws,
      ErrorScale scale,
      SlidingSurfaces slides) {
    this.system = system;
    this.slides = slides;
    this.point = point;
    this.surfaces = surfaces;
    this.laws = laws;
    this.scale = scale;
    this.width = point.width;
    this.kept = new boolean[surfaces.count];
    this.home = new double[1 + point.states];
    this.homeSides = surfaces.newSides();
    this.work = new Workspace(0, width);
  }

  /** The share of a member's upper side in the last mix. It leaves where that passes 0 or 1. */
  public double weight(int index) {
    return work.weights[index];
  }

  /** Writes the slopes of a surface's weight in the last mix that had a Jacobian. */
  public void weightSlopes(int surface, double[] into, int offset) {
    System.arraycopy(work.weightSlopes, slides.indexOf(surface) * width, into, offset, width);
  }

  /** A time over which to difference along some rates, from the point. */
  public double differenceStep(double[] rates) {
    double fastest = 1;
    for (int i = 0; i < point.states; i++) {
      double size = Math.max(scale.size(i), Math.abs(point.coordinate(1 + i)));
      fastest = Math.max(fastest, Math.abs(rates[i]) / size);
    }
    double time = point.time();
    return Math.max((time + DIFFERENCE_STEP / fastest) - time, Math.ulp(time));
  }

  private void makeRoom() {
    if (count > work.weights.length) {
      system
          .limits()
          .checkDoubles(
              "sliding",
              2.0
                  * (laws.equations.size() + system.outputs().size() + 3.0 * count)
                  * (width + count));
      work = new Workspace(count, width);
      mixes.clear();
    }
  }

  /** The function's mix at the point. Its values are NaN where there is none. */
  public Evaluation evaluate(BoundFunction function, boolean withJacobian) {
    count = slides.count();
    makeRoom();
    point.save(home);
    surfaces.saveSides(homeSides);
    Mix motion = mixOf(laws);
    measure();
    sampleCorners(laws, motion);
    solveWeights(motion);
    blend(motion);
    if (withJacobian) {
      blendJacobians(laws, motion);
      differentiateWeights(motion);
    }
    Mix mix = mixOf(function);
    if (!function.equals(laws)) {
      sampleCorners(function, mix);
      blend(mix);
      if (withJacobian) {
        blendJacobians(function, mix);
      }
    }
    if (withJacobian) {
      addWeightSlopes(mix);
    }
    return mix.mixed;
  }

  private Mix mixOf(BoundFunction function) {
    Mix mix = mixes.get(function);
    if (mix == null) {
      mix = new Mix(function.equations.size(), width, work.weights.length);
      mixes.put(function, mix);
    }
    return mix;
  }

  private void measure() {
    Evaluation geometry = surfaces.distances.evaluate(true);
    for (int a = 0; a < count; a++) {
      work.distances[a] = geometry.data[slides.member(a)];
      geometry.copyRow(slides.member(a), work.gradients, a * width);
      surfaces.normal(geometry, slides.member(a), work.normals, a * width);
    }
    for (int a = 0; a < count; a++) {
      for (int b = 0; b < count; b++) {
        work.overlap.matrix[a * count + b] = along(a, work.normals, b * width + 1, 1);
      }
    }
    work.overlap.factor(count);
  }

  /** A member's gradient by the states, times a vector with a stride. */
  private double along(int member, double[] vector, int offset, int stride) {
    double sum = 0;
    for (int i = 0; i < point.states; i++) {
      sum += work.gradients[member * width + 1 + i] * vector[offset + i * stride];
    }
    return sum;
  }

  /** Evaluates with up to two members on their upper sides and the others on their lower. */
  private Evaluation corner(
      BoundFunction function, int upper, int alsoUpper, boolean withJacobian) {
    Arrays.fill(kept, true);
    boolean hasDependents = false;
    for (int a = 0; a < count; a++) {
      int k = slides.member(a);
      double side = a == upper || a == alsoUpper ? 1 : -1;
      slides.setSide(k, side);
      List<Integer> dependents = surfaces.specs.get(k).dependents();
      for (int d = 0; d < dependents.size() && side > 0; d++) {
        kept[dependents.get(d)] = slides.includes(dependents.get(d));
        hasDependents = true;
      }
    }
    if (slides.hasFollowers()) {
      for (int k = 0; k < kept.length; k++) {
        kept[k] &= !slides.follows(k);
      }
      hasDependents = true;
    }
    if (hasDependents) {
      stepAside(true);
      point.isConsistent();
      surfaces.followSigns(kept);
      point.restore(home);
    }
    stepAside(false);
    for (int k = 0; k < kept.length; k++) {
      kept[k] = slides.includes(k);
    }
    Evaluation result = surfaces.evaluate(function, withJacobian, kept);
    point.restore(home);
    surfaces.restoreSides(homeSides);
    return result;
  }

  /** Moves the point to each member's side: by its offset, or far enough to see its followers. */
  private void stepAside(boolean forFollowers) {
    boolean moves = false;
    for (int a = 0; a < count; a++) {
      int k = slides.member(a);
      double offset = Math.max(slides.offset(k), forFollowers ? slides.followerDistance(k) : 0);
      work.moves[a] = offset > 0 ? Math.signum(surfaces.side(k)) * offset - work.distances[a] : 0;
      moves |= offset > 0;
    }
    if (!moves) {
      return;
    }
    work.overlap.solve(work.moves, 0, 1);
    for (int c = 1; c <= point.states; c++) {
      double move = 0;
      for (int a = 0; a < count; a++) {
        move += work.moves[a] * work.normals[a * width + c];
      }
      point.setCoordinate(c, home[c] + move);
    }
  }

  private void sampleCorners(BoundFunction function, Mix mix) {
    int rows = mix.mixed.rows;
    System.arraycopy(corner(function, NONE, NONE, false).data, 0, mix.mixed.data, 0, rows);
    for (int a = 0; a < count; a++) {
      double[] upper = corner(function, a, NONE, false).data;
      for (int i = 0; i < rows; i++) {
        mix.changes[a * rows + i] = upper[i] - mix.mixed.data[i];
      }
    }
  }

  private void solveWeights(Mix motion) {
    for (int b = 0; b < count; b++) {
      work.weights[b] = -work.gradients[b * width] - along(b, motion.mixed.data, 0, 1);
      for (int a = 0; a < count; a++) {
        work.balance.matrix[b * count + a] = along(b, motion.changes, a * motion.mixed.rows, 1);
      }
    }
    if (work.balance.factor(count)) {
      work.balance.solve(work.weights, 0, 1);
    } else {
      Arrays.fill(work.weights, Double.NaN);
    }
  }

  private void blend(Mix mix) {
    int rows = mix.mixed.rows;
    for (int i = 0; i < rows; i++) {
      double sum = mix.mixed.data[i];
      double size = Math.abs(sum);
      for (int a = 0; a < count; a++) {
        double term = work.weights[a] * mix.changes[a * rows + i];
        sum += term;
        size += Math.abs(term);
      }
      mix.mixed.data[i] = withoutResidue(sum, size);
    }
  }

  private void blendJacobians(BoundFunction function, Mix mix) {
    int rows = mix.mixed.rows;
    Arrays.fill(mix.mixed.data, rows, mix.mixed.data.length, 0);
    double rest = 1;
    for (int a = count - 1; a >= NONE; a--) {
      double weight = a == NONE ? rest : work.weights[a];
      rest -= weight;
      Evaluation branch = corner(function, a, NONE, true);
      for (int i = 0; i < rows; i++) {
        branch.addRow(i, weight, mix.mixed.data, rows + i * width);
      }
    }
  }

  /** Differentiates the balance. A surface's curvature shows as its gradient's rate of change. */
  private void differentiateWeights(Mix motion) {
    double[] data = motion.mixed.data;
    for (int b = 0; b < count; b++) {
      for (int c = 0; c < width; c++) {
        work.weightSlopes[b * width + c] = -along(b, data, motion.mixed.rows + c, width);
      }
    }
    double step = differenceStep(data);
    for (int sign = -1; sign <= 1; sign += 2) {
      for (int c = 0; c <= point.states; c++) {
        point.setCoordinate(c, home[c] + sign * step * (c == 0 ? 1 : data[c - 1]));
      }
      Evaluation geometry = surfaces.distances.evaluate(true);
      for (int b = 0; b < count; b++) {
        // Taking the gradient's change from its value at home keeps a flat surface exact.
        geometry.copyRow(slides.member(b), work.row, 0);
        for (int c = 0; c < width; c++) {
          work.weightSlopes[b * width + c] -=
              sign * (work.row[c] - work.gradients[b * width + c]) / (2 * step);
        }
      }
    }
    point.restore(home);
    work.balance.solve(work.weightSlopes, 0, width);
  }

  private void addWeightSlopes(Mix mix) {
    int rows = mix.mixed.rows;
    for (int i = 0; i < rows; i++) {
      for (int c = 0; c < width; c++) {
        double sum = mix.mixed.data[rows + i * width + c];
        double size = Math.abs(sum);
        for (int a = 0; a < count; a++) {
          double term = mix.changes[a * rows + i] * work.weightSlopes[a * width + c];
          sum += term;
          size += Math.abs(term);
        }
        mix.mixed.data[rows + i * width + c] = withoutResidue(sum, size);
      }
    }
  }

  /** Zero where terms of some size cancel but for rounding, so that what sticks does not creep. */
  private static double withoutResidue(double sum, double size) {
    return Math.abs(sum) < 4 * Math.ulp(1.0) * size ? 0 : sum;
  }

  /** Whether each member changes the states' rates alike on both sides of each other member. */
  public boolean isAdditive() {
    int rows = evaluate(laws, false).rows;
    double[] changes = mixOf(laws).changes;
    double[] lower = Arrays.copyOf(corner(laws, NONE, NONE, false).data, rows);
    for (int a = 0; a < count; a++) {
      for (int b = 0; b < a; b++) {
        double[] both = corner(laws, a, b, false).data;
        for (int i = 0; i < rows; i++) {
          double first = changes[a * rows + i];
          double second = changes[b * rows + i];
          double allowed = 1e-5 * (Math.abs(first) + Math.abs(second)) + 1e-7 * Math.abs(lower[i]);
          if (!(Math.abs(both[i] - lower[i] - first - second) <= allowed)) {
            return false;
          }
        }
      }
    }
    return true;
  }

  /**
   * Removes from the derivatives what leaves the surfaces: both sides undo such a change at once.
   */
  public void project(double[] state, Tangents tangents) {
    int rows = evaluate(laws, false).rows;
    Evaluation geometry = surfaces.distances.evaluate(true);
    int directions = tangents.directions;
    double[] excess = new double[count * directions];
    for (int a = 0; a < count; a++) {
      tangents.pushRow(geometry, slides.member(a), state, false, excess, a * directions);
    }
    work.balance.solve(excess, 0, directions);
    double[] changes = mixOf(laws).changes;
    for (int a = 0; a < count; a++) {
      for (int i = 0; i < rows; i++) {
        for (int j = 0; j < directions; j++) {
          state[tangents.index(i, j)] -= changes[a * rows + i] * excess[a * directions + j];
        }
      }
    }
  }

  /** Makes the tangents follow the instant at which a member's weight has its present value. */
  public void meetExit(int k, double[] state, Tangents tangents) {
    double[] rates = evaluate(laws, true).data;
    Evaluation weight = Evaluation.dense(1, width);
    weightSlopes(k, weight.data, 1);
    double velocity = surfaces.velocity(weight, 0, rates);
    if (velocity != 0) {
      Saltation.meet(tangents, state, weight, 0, rates, velocity);
    }
  }
}
