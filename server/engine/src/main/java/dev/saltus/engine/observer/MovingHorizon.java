package dev.saltus.engine.observer;

import dev.saltus.engine.linalg.Dense;
import dev.saltus.engine.nlp.Sqp;
import dev.saltus.engine.nlp.SqpOptions;
import dev.saltus.engine.nlp.SqpStatus;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.staged.Stage;
import dev.saltus.engine.staged.StageModel;
import dev.saltus.engine.staged.StagedProgram;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The most probable states over a window of readings, within their bounds. Its decisions are noises
 * of unit variance: the first stage's is the error of the prior at the first reading, and each
 * later one's is the drift until the next. The cost is the sum of their squares, and of those of
 * the measurements' errors over their standard deviations.
 */
final class MovingHorizon implements StagedProgram {
  private static final SqpOptions OPTIONS = SqpOptions.DEFAULTS.withMaxIterations(50);

  private final ProcessModel process;
  private final NoisyPlant plant;
  private final List<FilteredReading> window;
  private final int size;
  private final List<Stage> stages = new ArrayList<>();
  private final double[][] priorRoot;
  private final double[][] drifts;
  private final double[] expected;
  private final double[] sensitivity;
  private final double[] transition;
  private final double[] row;

  MovingHorizon(ProcessModel process, List<FilteredReading> window) {
    this.process = process;
    this.window = window;
    plant = process.model;
    size = plant.size;
    priorRoot = window.get(0).prior.root();
    drifts = new double[window.size() - 1][];
    Arrays.setAll(drifts, k -> plant.driftsOver(window.get(k + 1).time - window.get(k).time));
    expected = new double[plant.sensors.size()];
    sensitivity = new double[expected.length * size];
    transition = new double[size * size];
    row = new double[2 * size];
    stages.add(stage(0, size));
    for (int k = 0; k < window.size(); k++) {
      stages.add(stage(size, k < drifts.length ? size : 0));
    }
  }

  private Stage stage(int states, int noises) {
    Stage stage = new Stage(states, noises, 0);
    for (int j = 0; j < stage.size; j++) {
      stage.quantity[j] = j < states ? j : size;
      stage.linear[j] = j >= states;
      if (j < states) {
        stage.bound(j, plant.lower[j], plant.upper[j]);
      }
    }
    return stage;
  }

  /** Refines each reading's state and mode, and says whether it converged; if not, none changes. */
  boolean solve(Budget budget) {
    Sqp sqp = new Sqp(this);
    double[][] z = sqp.variables();
    for (int k = 0; k < window.size(); k++) {
      System.arraycopy(window.get(k).state, 0, z[k + 1], 0, size);
    }
    if (sqp.solve(OPTIONS, budget, iteration -> {}) != SqpStatus.CONVERGED) {
      return false;
    }
    double[] next = new double[size];
    for (int k = 0; k < window.size(); k++) {
      FilteredReading filtered = window.get(k);
      filtered.state = plant.projected(z[k + 1]);
      if (k > 0 && !plant.plant.modes().isEmpty()) {
        FilteredReading before = window.get(k - 1);
        filtered.mode = process.advance(before, filtered, z[k], before.mode, next, null);
      }
    }
    return true;
  }

  @Override
  public List<Stage> stages() {
    return stages;
  }

  @Override
  public boolean offersCurvature() {
    return true;
  }

  @Override
  public double precision() {
    return plant.integrator.locates(plant.plant) ? plant.integrator.relativeTolerance() : 1e-15;
  }

  @Override
  public void evaluate(int stage, double[] z, int mode, Order order, StageModel model) {
    boolean sloped = order != Order.VALUES;
    model.cost = 0;
    if (sloped) {
      Arrays.fill(model.gradient, 0);
    }
    if (order == Order.CURVATURE) {
      Arrays.fill(model.hessian, 0);
    }
    for (int j = stages.get(stage).states; j < z.length; j++) {
      Arrays.fill(row, 0);
      row[j] = 1;
      addSquare(z[j], order, model);
    }
    if (stage == 0) {
      open(z, model);
    } else {
      addMisfit(window.get(stage - 1), z, mode, order, model);
      if (stage < window.size()) {
        advance(stage - 1, z, mode, sloped, model);
      }
    }
    if (order == Order.CURVATURE) {
      Dense.mirrorLower(model.hessian, z.length);
    }
  }

  private void open(double[] noise, StageModel model) {
    for (int i = 0; i < size; i++) {
      model.next[i] = window.get(0).prior.mean[i] + Dense.dot(priorRoot[i], 0, noise, size);
      System.arraycopy(priorRoot[i], 0, model.nextJacobian, i * size, size);
    }
    model.mode = window.get(0).mode;
  }

  private void addMisfit(
      FilteredReading filtered, double[] z, int mode, Order order, StageModel model) {
    process.measure(filtered, z, mode, expected, order == Order.VALUES ? null : sensitivity);
    Arrays.fill(row, 0);
    for (int s = 0; s < expected.length; s++) {
      if (!Double.isNaN(filtered.measured[s])) {
        double deviation = plant.sensorDeviations[s];
        for (int j = 0; j < size; j++) {
          row[j] = sensitivity[s * size + j] / deviation;
        }
        addSquare((expected[s] - filtered.measured[s]) / deviation, order, model);
      }
    }
  }

  /** Adds the square of a residual whose gradient is in {@link #row}. */
  private void addSquare(double residual, Order order, StageModel model) {
    model.cost += residual * residual;
    if (order != Order.VALUES) {
      Dense.addScaled(2 * residual, row, 0, model.gradient, model.gradient.length);
    }
    if (order == Order.CURVATURE) {
      Dense.addOuterProduct(2, row, 0, model.hessian, model.gradient.length);
    }
  }

  private void advance(int k, double[] z, int mode, boolean sloped, StageModel model) {
    model.mode =
        process.advance(
            window.get(k), window.get(k + 1), z, mode, model.next, sloped ? transition : null);
    for (int i = 0; i < size; i++) {
      model.next[i] += drifts[k][i] * z[size + i];
      if (sloped) {
        System.arraycopy(transition, i * size, model.nextJacobian, i * z.length, size);
        model.nextJacobian[i * z.length + size + i] = drifts[k][i];
      }
    }
  }
}
