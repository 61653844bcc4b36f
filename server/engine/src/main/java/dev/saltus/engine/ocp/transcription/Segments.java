package dev.saltus.engine.ocp.transcription;

import dev.saltus.engine.hybrid.Flow;
import dev.saltus.engine.linalg.Dense;
import dev.saltus.engine.ocp.transcription.CostKinks.Integrated;
import dev.saltus.engine.ocp.transcription.Row.Site;
import dev.saltus.engine.ocp.transcription.Transcription.Entry;
import dev.saltus.engine.staged.StageModel;
import java.util.Arrays;

/**
 * Adds the integrals of one kink over each segment of an interval to its rows. See {@link
 * CostKinks}.
 */
final class Segments {
  /** The pieces cross where the kink's integral exceeds each of theirs by this share. */
  private static final double CROSSING = 1e-10;

  /** The value of a row that is left out: it holds, and has no slope. */
  static final double LEFT_OUT = -1;

  private final Integrated kink;
  private final Flow flow;
  private final int firstFlowRow;
  private final int size;

  /** At the start of the present segment: the signals, the integrals and their tangents. */
  private final double[] signals;

  private final double[] integrals;
  private final double[] tangents;
  private int segment;

  Segments(Integrated kink, Transcription transcription, Flow flow) {
    this.kink = kink;
    this.flow = flow;
    firstFlowRow = transcription.firstKinkRow + kink.first();
    size = transcription.columns.size;
    signals = new double[kink.steppingSlots().size()];
    integrals = new double[kink.whole() + 1 - kink.first()];
    tangents = new double[integrals.length * size];
  }

  void begin() {
    segment = 0;
    Arrays.fill(integrals, 0);
    Arrays.fill(tangents, 0);
    readSignals();
  }

  /** Ends a segment if a signal has stepped. */
  void settled(Entry[] entries, StageModel model, boolean sloped) {
    if (segment + 1 < kink.segments() && readSignals()) {
      close(entries, model, sloped);
    }
  }

  void end(Entry[] entries, StageModel model, boolean sloped) {
    while (segment < kink.segments()) {
      close(entries, model, sloped);
    }
  }

  private boolean readSignals() {
    boolean stepped = false;
    for (int i = 0; i < signals.length; i++) {
      double value = flow.get(kink.steppingSlots().get(i));
      stepped |= value != signals[i];
      signals[i] = value;
    }
    return stepped;
  }

  private void close(Entry[] entries, StageModel model, boolean sloped) {
    double greatestPiece = Double.NEGATIVE_INFINITY;
    for (Entry entry : entries) {
      Row row = entry.row();
      if (row.site() != Site.SEGMENT || row.slack() != kink.firstSlack() + segment) {
        continue;
      }
      int at = entry.position();
      double withoutIntegral = model.rows[at];
      add(row.integral() - kink.first() + entry.part(), at, model, sloped);
      if (row.integral() == kink.whole()) {
        greatestPiece = Math.max(greatestPiece, kink.aboveZero() ? withoutIntegral : greatestPiece);
        double noise = CROSSING * Math.abs(integrals[integrals.length - 1]);
        if (model.rows[at] <= greatestPiece + noise) {
          // It repeats a piece, but has no slope where the optimum is. So it is left out.
          model.rows[at] = LEFT_OUT;
          Arrays.fill(model.rowJacobian, at * size, sloped ? (at + 1) * size : at * size, 0);
        }
      } else if (entry.part() == row.tailLength()) {
        int head = at - row.tailLength();
        double value = model.rows[head] + Dense.norm(model.rows, head + 1, row.tailLength());
        greatestPiece = Math.max(greatestPiece, value);
      }
    }
    segment++;
  }

  private void add(int integrand, int position, StageModel model, boolean sloped) {
    double value = flow.value(firstFlowRow + integrand);
    model.rows[position] += value - integrals[integrand];
    integrals[integrand] = value;
    for (int j = 0; j < size && sloped; j++) {
      double tangent = flow.tangent(firstFlowRow + integrand, j);
      model.rowJacobian[position * size + j] += tangent - tangents[integrand * size + j];
      tangents[integrand * size + j] = tangent;
    }
  }
}
