package dev.saltus.engine.integration;

import dev.saltus.engine.model.HybridSystem;
import dev.saltus.engine.model.Plant;
import org.jspecify.annotations.Nullable;

/** Where functions are evaluated: a frame, whose algebraic variables follow the rest. */
final class Point {
  final double[] frame;
  final int states;

  /** The columns of a Jacobian here: the time, the states, the varying slots. */
  final int width;

  final @Nullable Algebraics algebraics;

  /** Whether functions take their regularised forms, since some root has a width. */
  boolean regularized;

  Point(HybridSystem system) {
    this.frame = system.frame();
    this.states = system.plant().stateCount();
    this.width = 1 + states + system.varying().size();
    this.algebraics = system.plant().algebraicCount() == 0 ? null : new Algebraics(system, this);
  }

  double time() {
    return frame[Plant.TIME_SLOT];
  }

  /** The time for column 0, and the states after it. */
  double coordinate(int column) {
    return frame[slotOf(column)];
  }

  void setCoordinate(int column, double value) {
    set(slotOf(column), value);
  }

  void moveTo(double time, double[] state) {
    System.arraycopy(state, 0, frame, Plant.FIRST_STATE_SLOT, states);
    set(Plant.TIME_SLOT, time);
  }

  void set(int slot, double value) {
    frame[slot] = value;
    if (algebraics != null) {
      algebraics.invalidate();
    }
  }

  /** Copies the time and the states out, for {@link #restore}. */
  void save(double[] coordinates) {
    coordinates[0] = time();
    System.arraycopy(frame, Plant.FIRST_STATE_SLOT, coordinates, 1, states);
  }

  void restore(double[] coordinates) {
    System.arraycopy(coordinates, 1, frame, Plant.FIRST_STATE_SLOT, states);
    set(Plant.TIME_SLOT, coordinates[0]);
  }

  /** Solves for the algebraic variables if need be, and says whether they are consistent. */
  boolean isConsistent() {
    return algebraics == null || algebraics.solve();
  }

  void requireConsistent() {
    if (algebraics != null && !algebraics.solve()) {
      throw algebraics.failure();
    }
  }

  private static int slotOf(int column) {
    return column == 0 ? Plant.TIME_SLOT : Plant.FIRST_STATE_SLOT + column - 1;
  }
}
