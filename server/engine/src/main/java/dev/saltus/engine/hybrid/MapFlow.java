package dev.saltus.engine.hybrid;

import dev.saltus.engine.dae.Evaluation;
import dev.saltus.engine.hybrid.field.Collocation;
import dev.saltus.engine.model.HybridSystem;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.ode.DenseOutput;
import dev.saltus.engine.ode.IntegratorSpec;
import org.jspecify.annotations.Nullable;

/**
 * A flow of fixed steps: the classical Runge-Kutta map, collocation, or a model in discrete time.
 * Switches are live, events are looked at between steps, and the tangents are the map's exact
 * derivatives.
 */
final class MapFlow extends Flow {
  private static final double[] NODES = {0, 0.5, 0.5, 1};

  /** A span this close to a whole number of sample periods is one. */
  private static final double WHOLE = 1e-6;

  private final Plant plant;
  private final double[] before;
  private final double[] stage;

  /** Each stage's rates times the step, with their tangents. */
  private final double[][] increments;

  private final double[] startSeeds;
  private final double[] stepSeeds;
  private final DenseOutput polynomial;
  private final @Nullable Collocation collocation;

  /** The steps that the present run has taken before this one. */
  private long stepsTaken;

  private boolean stepMoves;
  private double stepStart;
  private double stepSize;

  MapFlow(HybridSystem system, IntegratorSpec spec, int directions) {
    super(system, spec, directions);
    this.plant = system.plant();
    this.before = new double[state.length];
    this.stage = new double[state.length];
    this.increments = new double[4][state.length];
    this.startSeeds = new double[directions];
    this.stepSeeds = new double[directions];
    this.polynomial = new DenseOutput(state.length);
    boolean collocates = spec.method() == IntegratorSpec.Method.COLLOCATION && !plant.isDiscrete();
    this.collocation =
        collocates ? new Collocation(field, new CollocationPoints(), state.length) : null;
  }

  private final class CollocationPoints implements Collocation.Points {
    @Override
    public void moveTo(int index, double[] values) {
      double at = stepStart + Collocation.POINTS.get(index) * stepSize;
      if (index == 0) {
        schedule.loadFrom(at);
      } else if (stepSize > 0) {
        schedule.loadUpTo(at);
      }
      point.moveTo(at, values);
    }

    @Override
    public Evaluation increment(int index, double[] values, double[] into) {
      return MapFlow.this.increment(values, stepsTaken + Collocation.POINTS.get(index), into);
    }
  }

  @Override
  void restart(boolean resumed) {
    automaton.restart();
  }

  @Override
  void run(double end, double @Nullable [] endSeeds, FlowListener listener) {
    double[] seeds = recording != null ? recording.beginMap() : endSeeds;
    double start = time;
    long count =
        plant.isDiscrete() ? (long) ((end - start) / plant.samplePeriod() + WHOLE) : spec.steps();
    stepSize = plant.isDiscrete() ? plant.samplePeriod() : (end - start) / count;
    double last =
        Math.abs(start + count * stepSize - end) <= WHOLE * stepSize
            ? end
            : start + count * stepSize;
    stepMoves = false;
    for (int j = 0; j < tangents.directions; j++) {
      startSeeds[j] = tangents.time[j];
      stepSeeds[j] =
          plant.isDiscrete() ? 0 : ((seeds == null ? 0 : seeds[j]) - startSeeds[j]) / count;
      stepMoves |= stepSeeds[j] != 0;
    }
    schedule.loadFrom(time);
    settle(listener);
    for (long step = 0; step < count && automaton.stop == null; step++) {
      countStep();
      stepStart = time;
      System.arraycopy(state, 0, before, 0, tangents.size());
      if (plant.isDiscrete()) {
        update();
      } else if (collocation != null) {
        stepsTaken = step;
        collocation.step(stepStart, stepSize, before, state);
      } else {
        rungeKutta(step);
      }
      time = step + 1 == count ? last : start + (step + 1) * stepSize;
      returnToPresent();
      if (plant.isDiscrete()) {
        automaton.checkTypes();
      }
      listener.stepped(stepStart, time);
      returnToPresent();
      if (step + 1 < count) {
        schedule.loadFrom(time);
      }
      settle(listener);
    }
    if (recording != null) {
      recording.endMap();
    }
  }

  private void settle(FlowListener listener) {
    delays.passDue();
    automaton.beginInstant();
    while (automaton.stop == null && automaton.fire(true, false, listener)) {
      checkpoint();
    }
    delays.noteInstant(0, stepSeeds);
    tableRanges.review(listener);
    listener.settled();
    returnToPresent();
  }

  /** In discrete time an integral adds its integrand times the sample period. */
  private void update() {
    Evaluation laws = field.require(tangents.active);
    System.arraycopy(laws.data, 0, stage, 0, laws.rows);
    if (tangents.active) {
      tangents.push(laws, before, true, stage, laws.rows);
    }
    for (int row = 0; row < laws.rows; row++) {
      boolean integral = row >= point.states;
      state[row] = integral ? before[row] + stepSize * stage[row] : stage[row];
      for (int j = 0, at = tangents.index(row, 0);
          j < tangents.directions && tangents.active;
          j++, at++) {
        state[at] = integral ? before[at] + stepSize * stage[at] : stage[at];
      }
    }
  }

  private void rungeKutta(long step) {
    int size = tangents.size();
    for (int s = 0; s < 4; s++) {
      double node = NODES[s];
      double[] from = s == 0 ? before : stage;
      if (s > 0) {
        double[] last = increments[s - 1];
        for (int i = 0; i < size; i++) {
          stage[i] = before[i] + node * last[i];
        }
      }
      if (s == 1) {
        schedule.loadFrom(stepStart + node * stepSize);
      } else if (s == 3 && stepSize > 0) {
        schedule.loadUpTo(stepStart + stepSize);
      }
      point.moveTo(stepStart + node * stepSize, from);
      increment(from, step + node, increments[s]);
    }
    double[] k1 = increments[0];
    double[] k2 = increments[1];
    double[] k3 = increments[2];
    double[] k4 = increments[3];
    for (int i = 0; i < size; i++) {
      state[i] = before[i] + (k1[i] + 2 * (k2[i] + k3[i]) + k4[i]) / 6;
    }
  }

  private Evaluation increment(double[] from, double stepsIn, double[] into) {
    Evaluation laws = field.require(tangents.active);
    System.arraycopy(laws.data, 0, into, 0, laws.rows);
    if (tangents.active) {
      for (int j = 0; j < tangents.directions; j++) {
        tangents.time[j] = startSeeds[j] + stepsIn * stepSeeds[j];
      }
      tangents.push(laws, from, true, into, laws.rows);
    }
    double h = stepSize;
    for (int i = 0, size = tangents.size(); i < size; i++) {
      into[i] *= h;
    }
    if (tangents.active && stepMoves) {
      tangents.shift(into, 1, laws.data, stepSeeds);
    }
    return laws;
  }

  /** The method's own polynomial; in discrete time the state is held. */
  @Override
  void interpolate(double at, double[] into, int count) {
    if (at >= time || plant.isDiscrete()) {
      System.arraycopy(at >= time - WHOLE * stepSize ? state : before, 0, into, 0, count);
      return;
    }
    if (collocation != null) {
      collocation.fit(before, polynomial, count);
    }
    for (int i = 0; i < count && collocation == null; i++) {
      double first = increments[0][i];
      double middle = increments[1][i] + increments[2][i];
      double last = increments[3][i];
      polynomial.set(
          i,
          before[i],
          first,
          middle - 1.5 * first - 0.5 * last,
          2 * (first - middle + last) / 3,
          0);
    }
    DenseOutput.evaluate(polynomial.coefficients, 0, (at - stepStart) / stepSize, into, count);
  }
}
