package dev.saltus.engine.hybrid;

import dev.saltus.engine.dae.Evaluation;
import dev.saltus.engine.hybrid.field.SlidingSurfaces;
import dev.saltus.engine.hybrid.field.VectorField;
import dev.saltus.engine.model.HybridSystem;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.ode.StepSizeControl;
import dev.saltus.engine.sensitivity.Adjoint;
import dev.saltus.engine.sensitivity.ArcEquations;
import dev.saltus.engine.sensitivity.Tangents;
import dev.saltus.engine.sensitivity.Tape;
import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A flow that writes a {@link Tape}, so that an {@link Adjoint} can go back over it. The linear map
 * of an instant is found by letting the forward rules act on unit vectors, so events have one
 * implementation for both directions.
 */
public final class Recording {
  private final Flow flow;
  private final Tape tape;
  private final Tangents tangents;
  private final double[] endSeeds;

  /** Where the adjoint evaluates the equations, so that it leaves the flow where it stands. */
  private final VectorField replayed;

  private boolean hasTables;

  public Recording(HybridSystem system, IntegratorSpec spec) {
    int states = system.plant().stateCount();
    this.flow = Flow.of(system, spec, Tape.FIRST_STATE + states + system.varying().size());
    this.tape = new Tape(states, system.limits());
    this.tangents = flow.tangents;
    this.endSeeds = new double[tangents.directions];
    this.replayed = new VectorField(system, spec, 0);
    endSeeds[Tape.END] = 1;
    flow.recording = this;
    flow.field.isRecorded = true;
    flow.differentiate(false);
    for (int v = 0; v < system.varying().size(); v++) {
      tangents.seed(v, Tape.FIRST_STATE + states + v, 1);
    }
  }

  /** The flow to run. Set its slots, start it and advance it; leave its seeds alone. */
  public Flow flow() {
    return flow;
  }

  /** An adjoint for this and for every later run of the flow. */
  public Adjoint adjoint() {
    return new Adjoint(tape, new ReplayedEquations(), replayed.system, flow.spec);
  }

  /** Forgets the run, before another. */
  public void clear() {
    tape.clear();
    hasTables = false;
  }

  void beginJump() {
    tangents.active = true;
    Arrays.fill(flow.state, tangents.core, flow.state.length, 0);
    for (int i = 0; i < flow.point.states; i++) {
      flow.seedState(i, Tape.FIRST_STATE + i, 1);
    }
    Arrays.fill(tangents.time, 0);
    tangents.time[Tape.START] = tape.opensAdvance() ? 1 : 0;
  }

  void endJump() {
    double[] matrix =
        Arrays.copyOfRange(flow.state, tangents.core, flow.state.length + tangents.directions);
    System.arraycopy(
        tangents.time, 0, matrix, matrix.length - tangents.directions, tangents.directions);
    tape.addJump(matrix);
    tangents.active = false;
  }

  /** Starts to record a whole advance of a map as one jump, and gives the seeds of its end. */
  double[] beginMap() {
    beginJump();
    return endSeeds;
  }

  void endMap() {
    endJump();
    endAdvance(null);
  }

  void beginArc() {
    VectorField field = flow.field;
    field.layers.takeUpperSides();
    // The tables do not change in a run, and would be most of each arc's memory.
    double[] whole = field.point.frame;
    int firstTable = field.system.plant().firstTableSlot();
    int endTable = field.system.plant().endTableSlot();
    double[] head = Arrays.copyOf(whole, firstTable);
    double[] tail = Arrays.copyOfRange(whole, endTable, whole.length);
    if (!hasTables) {
      System.arraycopy(whole, firstTable, replayed.point.frame, firstTable, endTable - firstTable);
      hasTables = true;
    }
    field.layers.returnToSurfaces();
    boolean regularized = field.point.regularized;
    Consumer<SlidingSurfaces> slides =
        field.slides.count() == 0 ? SlidingSurfaces::clear : field.slides.snapshot();
    tape.beginArc(
        () -> {
          System.arraycopy(head, 0, replayed.point.frame, 0, head.length);
          System.arraycopy(tail, 0, replayed.point.frame, endTable, tail.length);
          replayed.point.regularized = regularized;
          replayed.scale.copyFrom(field.scale);
          slides.accept(replayed.slides);
        },
        head.length + tail.length);
  }

  void addStep(StepSizeControl stepControl, double cut) {
    tape.addStep(stepControl, cut);
  }

  void endAdvance(double @Nullable [] endRates) {
    tape.endAdvance(endRates == null ? null : Arrays.copyOf(endRates, tangents.core));
  }

  private final class ReplayedEquations implements ArcEquations {
    @Override
    public Evaluation linearize(double time, double[] states) {
      replayed.point.moveTo(time, states);
      return replayed.evaluate(replayed.laws, true);
    }

    @Override
    public boolean isRegularized() {
      return replayed.point.regularized;
    }

    @Override
    public double sizeOf(int row) {
      return replayed.scale.size(row);
    }

    @Override
    public double slotValue(int slot) {
      return replayed.point.frame[slot];
    }

    @Override
    public void checkpoint() {
      flow.checkpoint();
    }

    @Override
    public void countStep() {
      flow.countStep();
    }
  }
}
