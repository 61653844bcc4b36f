package dev.saltus.engine.hybrid;

import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.hybrid.field.VectorField;
import dev.saltus.engine.linalg.SparseMatrix;
import dev.saltus.engine.model.HybridSystem;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.ode.Ode;
import dev.saltus.engine.ode.StepSizeControl;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination.Reason;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Lets a plant run with its clock stopped at the start, until it rests. Unlike a search for a root,
 * this finds only a stable rest, and keeps what the plant conserves. No event fires meanwhile.
 */
public final class Settling {
  /** Each look at the state comes after this many times as long as the last. */
  private static final double LONGER = 4;

  private static final int MOST_LOOKS = 24;
  private static final int MOST_STEPS = 100_000;

  /** It rests once nothing has moved between two looks by more than so many tolerances. */
  private static final double STILL = 100;

  private final Plant plant;
  private final Flow flow;
  private final VectorField field;
  private final StepSizeControl stepControl;
  private final double firstLook;
  private final double[] state;
  private final double[] before;
  private final double[] weights;
  private int steps;

  /** The state that moved most between the last two looks. */
  private int restless;

  /** Lowers a plant without delays, with the slots that derivatives are taken by. */
  public static HybridSystem compile(
      Plant plant, List<Integer> varying, IntegratorSpec spec, FunctionCompiler compiler) {
    HybridSystem.Additions additions = new HybridSystem.Additions(List.of(), List.of(), varying);
    return new HybridSystem(plant, additions, /* located= */ false, spec.steepness(), compiler);
  }

  /** A motion that does not show within a span, such as that of an experiment, counts as none. */
  public Settling(HybridSystem system, IntegratorSpec given, int directions, double span) {
    IntegratorSpec spec =
        given.withMethod(IntegratorSpec.Method.AUTOMATIC).withMaxStep(Double.POSITIVE_INFINITY);
    plant = system.plant();
    flow = new MapFlow(system, spec, directions);
    field = flow.field;
    state = flow.state;
    before = new double[state.length];
    weights = new double[state.length];
    stepControl =
        new StepSizeControl(new Timeless(), state, spec, system.limits(), flow::checkpoint);
    firstLook = plant.isDiscrete() ? 60 : span > 0 ? span : 1;
  }

  public void setBudget(Budget budget) {
    flow.setBudget(budget);
  }

  /** Sets a varying slot, and makes it a direction of the derivatives. */
  public void vary(int slot, double value, int direction) {
    flow.set(slot, value);
    flow.seed(slot, direction, 1);
  }

  /**
   * Replaces some states by those that they settle to, and likewise their derivatives, by rows.
   *
   * @throws NumericalFailure if the plant does not come to rest
   */
  public void settle(double[] states, double @Nullable [] tangents) {
    if (states.length == 0) {
      return;
    }
    flow.differentiate(tangents != null);
    flow.start(plant.startTime(), states, 0, plant.initialMode());
    if (tangents != null) {
      System.arraycopy(tangents, 0, state, states.length, tangents.length);
    }
    field.scale.noteDirections(state);
    runToRest();
    System.arraycopy(state, 0, states, 0, states.length);
    if (tangents != null) {
      System.arraycopy(state, states.length, tangents, 0, tangents.length);
    }
  }

  private void runToRest() {
    steps = 0;
    stepControl.reset();
    stepControl.restart(0);
    for (int look = 0; look < MOST_LOOKS && steps < MOST_STEPS; look++) {
      System.arraycopy(state, 0, before, 0, field.size());
      advance(firstLook * Math.pow(LONGER, look));
      if (isStill() && steps < MOST_STEPS && (!plant.isDiscrete() || staysAnUpdate())) {
        return;
      }
    }
    throw noRest(restless);
  }

  /** Between two looks, a map may have gone round a cycle. */
  private boolean staysAnUpdate() {
    System.arraycopy(state, 0, before, 0, field.size());
    update();
    return isStill();
  }

  private boolean isStill() {
    field.weigh(before, state, weights);
    double most = 0;
    for (int i = 0; i < field.size(); i++) {
      double moved = Math.abs(state[i] - before[i]) * weights[i];
      restless = moved > most && i < field.core() ? i : restless;
      most = Math.max(most, moved);
    }
    return most <= STILL;
  }

  /** In discrete time the end is a count of updates. */
  private void advance(double end) {
    while (steps < MOST_STEPS && (plant.isDiscrete() ? steps < end : stepControl.time() < end)) {
      steps++;
      flow.countStep();
      if (plant.isDiscrete()) {
        update();
      } else {
        stepControl.step(end, Double.POSITIVE_INFINITY);
      }
      field.scale.note(state);
    }
  }

  private void update() {
    if (!field.rates(plant.startTime(), state, weights)) {
      throw field.whyNotFinite();
    }
    System.arraycopy(weights, 0, state, 0, field.size());
  }

  private NumericalFailure noRest(int row) {
    return new NumericalFailure(
        Reason.STALLED,
        "There is no steady start: under its first inputs the model does not come to rest, since "
            + plant.stateNames().get(row)
            + " keeps moving.");
  }

  /** The plant's equations, always at the start. */
  private final class Timeless implements Ode {
    @Override
    public int core() {
      return field.core();
    }

    @Override
    public int size() {
      return field.size();
    }

    @Override
    public int algebraics() {
      return field.algebraics();
    }

    @Override
    public boolean rates(double time, double[] at, double[] rates) {
      return field.rates(plant.startTime(), at, rates);
    }

    @Override
    public double jacobian(double time, double[] at, SparseMatrix matrix) {
      return field.jacobian(plant.startTime(), at, matrix);
    }

    @Override
    public void weigh(double[] from, double[] to, double[] into) {
      field.weigh(from, to, into);
    }

    @Override
    public boolean restOnEdge(double time, double[] at, double[] rates) {
      return field.restOnEdge(plant.startTime(), at, rates);
    }

    @Override
    public void allowForNoise(double time, double[] at, double stepSize) {
      field.allowForNoise(plant.startTime(), at, stepSize);
    }

    @Override
    public NumericalFailure whyNotFinite() {
      return field.whyNotFinite();
    }

    @Override
    public NumericalFailure stalled(double time, double[] at, int entry) {
      return noRest(entry);
    }
  }
}
