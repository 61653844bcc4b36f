package dev.saltus.engine.ocp.transcription;

import dev.saltus.engine.hybrid.Flow;
import dev.saltus.engine.hybrid.FlowListener;
import dev.saltus.engine.staged.Stage;
import dev.saltus.engine.staged.StageModel;
import dev.saltus.engine.staged.StagedProgram.Order;

/**
 * Who decides when the equations change: the model, where it locates its switches and events, or
 * the optimiser, with variables and rows for their times.
 */
public interface Junctions {
  /** Leaves every junction to the model. */
  Junctions LOCATED = (flow, start) -> flow::advance;

  /** Crosses intervals on one flow. */
  interface Pass {
    /** Advances as {@link Flow#advance} does, through the junctions on the way. */
    void advance(double end, double[] seeds, FlowListener listener);

    /**
     * Opens an interval whose start has been loaded.
     *
     * @param looksInside false where rows inside arcs are not needed
     */
    default void begin(
        int interval, double[] z, Order order, boolean looksInside, StageModel model) {}

    /** See {@link FlowListener#stepped}. */
    default void stepped(double from, double to) {}

    /** Closes the interval. */
    default void end() {}
  }

  Pass passOn(Flow flow, IntervalStart start);

  /** An array that begins with the plant's states at the start of an interval. */
  default double[] states(int interval, double[] z) {
    return z;
  }

  /** The rows that it adds to a stage, after all the others. */
  default int rows(int stage) {
    return 0;
  }

  /** Sets the bounds of its variables and rows in a stage. */
  default void bound(int stage, Stage bounds) {}

  /** Writes the first guess of its variables in a stage. */
  default void guess(int stage, double[] z) {}

  /** On a warped grid: a node's share of the whole, with its slopes by a stage's variables. */
  default double position(int node, double[] z, double[] slopes) {
    throw new UnsupportedOperationException("the grid is not warped");
  }

  /** Fills its rows of the opening stage. */
  default void open(double[] z, StageModel model) {}
}
