package dev.saltus.engine.sensitivity;

import dev.saltus.engine.dae.Evaluation;
import java.util.Arrays;

/**
 * How tangents jump at an instant whose time depends on the directions. They do so in two halves.
 * On meeting the instant they gain {@code rates * shift}, where the shift is how its time moves.
 * They then follow that moving instant through any resets. On leaving it they lose the new rates
 * times the same shift. A node of a free grid is such a moving instant too.
 */
public final class Saltation {
  private Saltation() {}

  /**
   * Makes a state's tangents follow the instant at which a function passes zero.
   *
   * @param velocity of that function under the rates
   */
  public static void meet(
      Tangents tangents,
      double[] state,
      Evaluation function,
      int row,
      double[] rates,
      double velocity) {
    if (tangents.active) {
      leave(tangents, state, rates);
      tangents.pushRow(function, row, state, false, tangents.time, 0);
      for (int j = 0; j < tangents.directions; j++) {
        tangents.time[j] = -tangents.time[j] / velocity + 0.0;
      }
      tangents.shift(state, 1, rates, tangents.time);
    }
  }

  /** Makes a state's tangents those at a fixed time again. */
  public static void leave(Tangents tangents, double[] state, double[] rates) {
    tangents.shift(state, -1, rates, tangents.time);
    Arrays.fill(tangents.time, 0);
  }
}
