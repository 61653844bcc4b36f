package dev.saltus.engine.ocp.condensing;

import dev.saltus.engine.hybrid.Flow;
import dev.saltus.engine.hybrid.FlowListener;
import dev.saltus.engine.ocp.transcription.IntervalStart;
import dev.saltus.engine.ocp.transcription.Junctions;
import dev.saltus.engine.staged.StageModel;
import dev.saltus.engine.staged.StagedProgram.Order;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Starts each interval where the one before it ended, and makes its first variables the coordinates
 * along some directions of the plant's states. It leaves the junctions to the model.
 */
final class StateBasis implements Junctions {
  /**
   * Those of the next interval that is evaluated with slopes. Its other coordinates move nothing.
   */
  List<double[]> directions = List.of();

  /** The states by node, which all bases of one program share. */
  private final double[][] nodes;

  private final int coordinates;
  private @Nullable Flow flow;

  StateBasis(double[][] nodes, int coordinates) {
    this.nodes = nodes;
    this.coordinates = coordinates;
  }

  /** It stands at the end of the stage that was evaluated last. */
  Flow flow() {
    return Objects.requireNonNull(flow);
  }

  @Override
  public double[] states(int interval, double[] z) {
    return nodes[interval];
  }

  @Override
  public void open(double[] z, StageModel model) {
    keep(0);
  }

  private void keep(int node) {
    for (int i = 0; i < nodes[node].length; i++) {
      nodes[node][i] = flow().value(i);
    }
  }

  @Override
  public Pass passOn(Flow own, IntervalStart start) {
    flow = own;
    return new Pass() {
      private int interval;

      @Override
      public void begin(
          int number, double[] z, Order order, boolean looksInside, StageModel model) {
        interval = number;
        for (int j = 0; j < coordinates && order != Order.VALUES; j++) {
          for (int i = 0; i < nodes[0].length; i++) {
            own.seedState(i, j, j < directions.size() ? directions.get(j)[i] : 0);
          }
        }
      }

      @Override
      public void advance(double end, double[] seeds, FlowListener listener) {
        own.advance(end, seeds, listener);
      }

      @Override
      public void end() {
        keep(interval + 1);
      }
    };
  }
}
