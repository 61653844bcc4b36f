package dev.saltus.engine.dae;

import dev.saltus.engine.model.HybridSystem;
import dev.saltus.engine.model.Plant;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/** Where functions are evaluated: a frame, whose algebraic variables follow the rest. */
public final class EvaluationPoint {
  public final double[] frame;
  public final int states;

  /** The columns of a Jacobian here: the time, the states, the varying slots. */
  public final int width;

  public final @Nullable AlgebraicSolver algebraics;

  /** Whether functions take their regularised forms, since some root has a width. */
  public boolean regularized;

  /** Hears of each new time, so that slots which depend on it can follow. */
  public @Nullable DoubleConsumer onMove;

  public EvaluationPoint(HybridSystem system) {
    this.frame = system.frame();
    this.states = system.plant().stateCount();
    this.width = 1 + states + system.varying().size();
    this.algebraics =
        system.plant().algebraicCount() == 0 ? null : new AlgebraicSolver(system, this);
  }

  public double time() {
    return frame[Plant.TIME_SLOT];
  }

  /** The time for column 0, and the states after it. */
  public double coordinate(int column) {
    return frame[slotOf(column)];
  }

  public void setCoordinate(int column, double value) {
    set(slotOf(column), value);
  }

  public void moveTo(double time, double[] state) {
    System.arraycopy(state, 0, frame, Plant.FIRST_STATE_SLOT, states);
    set(Plant.TIME_SLOT, time);
    if (onMove != null) {
      onMove.accept(time);
    }
  }

  public void set(int slot, double value) {
    frame[slot] = value;
    if (algebraics != null) {
      algebraics.invalidate();
    }
  }

  /** Copies the time and the states out, for {@link #restore}. */
  public void save(double[] coordinates) {
    coordinates[0] = time();
    System.arraycopy(frame, Plant.FIRST_STATE_SLOT, coordinates, 1, states);
  }

  public void restore(double[] coordinates) {
    System.arraycopy(coordinates, 1, frame, Plant.FIRST_STATE_SLOT, states);
    set(Plant.TIME_SLOT, coordinates[0]);
  }

  /** Solves for the algebraic variables if need be, and says whether they are consistent. */
  public boolean isConsistent() {
    return algebraics == null || algebraics.solve();
  }

  public void requireConsistent() {
    if (algebraics != null && !algebraics.solve()) {
      throw algebraics.failure();
    }
  }

  private static int slotOf(int column) {
    return column == 0 ? Plant.TIME_SLOT : Plant.FIRST_STATE_SLOT + column - 1;
  }
}
