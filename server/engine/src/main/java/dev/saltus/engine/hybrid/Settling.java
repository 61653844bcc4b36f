package dev.saltus.engine.hybrid;

import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.model.HybridSystem;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination.Reason;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Runs a {@link Plant#beforeStart} until it rests. Unlike a search for a root, this finds only a
 * stable rest, keeps what the plant conserves, and passes through its switches and modes.
 */
public final class Settling implements FlowListener {
  /** Each look at the state comes after this many times as long as the last. */
  private static final double LONGER = 4;

  private static final int MOST_LOOKS = 20;
  private static final int MOST_STEPS = 100_000;

  /** It rests once nothing has moved between two looks by more than so many tolerances. */
  private static final double STILL = 100;

  private final Plant plant;
  private final Flow flow;
  private final double firstLook;
  private final double[] before;
  private final double[] weights;
  private int steps;

  /** The state that moved most between the last two looks. */
  private int restless;

  /** Lowers a plant, with the slots that derivatives are taken by. */
  public static HybridSystem compile(
      Plant plant, List<Integer> varying, IntegratorSpec spec, FunctionCompiler compiler) {
    return adaptive(spec)
        .compile(plant, new HybridSystem.Additions(List.of(), List.of(), varying), compiler);
  }

  /** Steps must be free to grow as the motion dies away. */
  private static IntegratorSpec adaptive(IntegratorSpec spec) {
    return spec.withMethod(IntegratorSpec.Method.AUTOMATIC).withMaxStep(Double.POSITIVE_INFINITY);
  }

  /** A motion that does not show within a span, such as that of an experiment, counts as none. */
  public Settling(HybridSystem system, IntegratorSpec spec, int directions, double span) {
    plant = system.plant();
    flow = Flow.of(system, adaptive(spec), directions);
    before = new double[flow.state.length];
    weights = new double[before.length];
    double period = plant.samplePeriod();
    firstLook = plant.isDiscrete() ? period * Math.ceil(1 + span / period) : span > 0 ? span : 1;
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
   * @return the mode at rest
   * @throws NumericalFailure if the plant does not come to rest
   */
  public int settle(double[] states, double @Nullable [] tangents) {
    flow.differentiate(tangents != null);
    flow.start(plant.startTime(), states, 0, plant.initialMode());
    if (tangents != null) {
      System.arraycopy(tangents, 0, flow.state, states.length, tangents.length);
    }
    runToRest();
    System.arraycopy(flow.state, 0, states, 0, states.length);
    if (tangents != null) {
      System.arraycopy(flow.state, states.length, tangents, 0, tangents.length);
    }
    return flow.mode();
  }

  private void runToRest() {
    steps = 0;
    for (int look = 0; look < MOST_LOOKS; look++) {
      // Between two looks, a map may have gone round a cycle.
      if (staysFor(firstLook * Math.pow(LONGER, look))
          && (!plant.isDiscrete() || staysFor(plant.samplePeriod()))) {
        return;
      }
    }
    throw noRest();
  }

  private boolean staysFor(double time) {
    int size = flow.tangents.size();
    System.arraycopy(flow.state, 0, before, 0, size);
    flow.advance(flow.time() + time, this);
    flow.field.weigh(before, flow.state, weights);
    double most = 0;
    for (int i = 0; i < size; i++) {
      double moved = Math.abs(flow.state[i] - before[i]) * weights[i];
      restless = moved > most && i < plant.stateCount() ? i : restless;
      most = Math.max(most, moved);
    }
    return most <= STILL;
  }

  @Override
  public void stepped(double start, double end) {
    if (++steps > MOST_STEPS) {
      throw noRest();
    }
  }

  private NumericalFailure noRest() {
    return new NumericalFailure(
        Reason.STALLED,
        "There is no steady start: under its first inputs the model does not come to rest, since "
            + plant.stateNames().get(restless)
            + " keeps moving.");
  }
}
