package dev.saltus.engine.ocp.transcription;

import dev.saltus.engine.hybrid.Flow;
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
  private final Integrated kink;
  private final Flow flow;
  private final int firstFlowRow;
  private final int firstSlackColumn;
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
    firstSlackColumn = transcription.columns.firstSlack + kink.firstSlack();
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
    for (Entry entry : entries) {
      if (isOwn(entry, segment)) {
        add(entry.row().integral() - kink.first() + entry.part(), entry.position(), model, sloped);
      }
    }
    segment++;
  }

  /**
   * For second derivatives. Where a piece binds, the whole kink only repeats it, but its slope can
   * jump right beside the point. So it takes the slope of that piece.
   */
  void followBindingPieces(Entry[] entries, double[] multipliers, StageModel model) {
    for (int own = 0; own < kink.segments(); own++) {
      int piece = Columns.NONE;
      boolean onZero = multipliers[firstSlackColumn + own] != 0;
      for (Entry entry : entries) {
        int at = entry.position();
        if (!isOwn(entry, own) || entry.row().tailLength() > 0) {
          continue;
        }
        if (entry.row().integral() != kink.whole()) {
          piece = multipliers[size + at] != 0 ? at : piece;
        } else if (piece != Columns.NONE) {
          System.arraycopy(model.rowJacobian, piece * size, model.rowJacobian, at * size, size);
        } else if (onZero) {
          Arrays.fill(model.rowJacobian, at * size, (at + 1) * size, 0);
        }
      }
    }
  }

  private boolean isOwn(Entry entry, int ofSegment) {
    return entry.row().site() == Site.SEGMENT
        && entry.row().slack() == kink.firstSlack() + ofSegment;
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
