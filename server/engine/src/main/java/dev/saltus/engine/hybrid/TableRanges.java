package dev.saltus.engine.hybrid;

import dev.saltus.engine.dae.BoundFunction;
import dev.saltus.engine.dae.EvaluationPoint;
import dev.saltus.engine.hybrid.field.VectorField;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.piecewise.TableRead;
import dev.saltus.engine.run.Words;
import java.util.Arrays;
import java.util.List;

/** Warns, once in a run, of each table that is read outside its breakpoints. */
final class TableRanges {
  /** A plan that rides on a table's edge passes it by this share, within its own tolerance. */
  private static final double ALLOWANCE = 1e-6;

  private final Plant plant;
  private final List<TableRead> reads;
  private final BoundFunction arguments;
  private final EvaluationPoint point;
  private final boolean[] warned;

  TableRanges(VectorField field) {
    this.plant = field.system.plant();
    this.reads = field.system.tableReads();
    this.point = field.point;
    this.arguments = new BoundFunction(field.system.tableArguments(), point);
    this.warned = new boolean[reads.size()];
  }

  void restart() {
    Arrays.fill(warned, false);
  }

  /** Looks at the present point. */
  void review(FlowListener listener) {
    if (reads.isEmpty() || listener == FlowListener.NONE) {
      return;
    }
    double[] values = arguments.evaluate(false).data;
    for (int r = 0; r < warned.length; r++) {
      TableRead read = reads.get(r);
      double span = Double.isFinite(read.max()) ? read.max() - read.min() : Math.abs(read.min());
      double excess = Math.max(read.min() - values[r], values[r] - read.max());
      if (!warned[r] && excess > ALLOWANCE * span) {
        warned[r] = true;
        listener.warned(read.table() + read.min() + " " + read.max(), describe(read, values[r]));
      }
    }
  }

  private String describe(TableRead read, double value) {
    boolean below = value < read.min();
    return "By t = "
        + Words.number(point.time())
        + ", "
        + plant.print(read.argument())
        + " is outside the range of "
        + read.table()
        + (below ? ", which begins at " : ", which ends at ")
        + Words.number(below ? read.min() : read.max())
        + ". The table holds its edge value there.";
  }
}
