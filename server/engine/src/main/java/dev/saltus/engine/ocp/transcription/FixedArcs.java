package dev.saltus.engine.ocp.transcription;

import dev.saltus.engine.hybrid.Flow;
import dev.saltus.engine.hybrid.Indicator;
import dev.saltus.engine.ocp.sequence.Arc;
import dev.saltus.engine.ocp.sequence.ArcCondition;
import dev.saltus.engine.ocp.sequence.ArcSequence;
import dev.saltus.engine.staged.Stage;
import java.util.List;

/**
 * A sequence of arcs that is fixed, with their lengths free. The program is smooth, and its rows
 * keep it where the model itself would follow that sequence.
 *
 * <p>Each arc but the last of an interval has a variable: its share of what is left of the
 * interval. So plain bounds keep every length positive.
 */
public final class FixedArcs implements Junctions {
  public final ArcSequence sequence;
  final Transcription transcription;
  private final List<List<ArcCondition>> conditions;

  /** The rows of one indicator share a scale. */
  private final List<Indicator> indicators;

  /** The transcription needs a column for each junction of any interval. */
  public FixedArcs(Transcription transcription, ArcSequence sequence) {
    this.transcription = transcription;
    this.sequence = sequence;
    conditions = sequence.intervals().stream().map(transcription.arcConditions()::of).toList();
    indicators =
        conditions.stream().flatMap(List::stream).map(ArcCondition::indicator).distinct().toList();
  }

  /** Those of a stage, in the order of its last rows. */
  public List<ArcCondition> conditions(int stage) {
    return isInterval(stage) ? conditions.get(stage - 1) : List.of();
  }

  /** The number of a stage's shares, which stand from {@link Columns#firstShare} on. */
  public int shares(int stage) {
    return isInterval(stage) ? Math.max(0, sequence.intervals().get(stage - 1).size() - 1) : 0;
  }

  private boolean isInterval(int stage) {
    return stage >= 1 && stage <= conditions.size();
  }

  @Override
  public int rows(int stage) {
    return conditions(stage).size();
  }

  @Override
  public void bound(int stage, Stage bounds) {
    Columns columns = transcription.columns;
    for (int j = columns.firstShare; j < columns.firstSlack && isInterval(stage); j++) {
      bounds.bound(j, 0, j - columns.firstShare < shares(stage) ? 1 : 0);
    }
    int row = bounds.rows - rows(stage);
    for (ArcCondition condition : conditions(stage)) {

      bounds.bound(bounds.size + row, condition.lower(), condition.upper());
      bounds.rowQuantity[row++] =
          transcription.system.outputs().size() + indicators.indexOf(condition.indicator());
    }
  }

  @Override
  public void guess(int stage, double[] z) {
    for (int a = 0; a < shares(stage); a++) {
      Arc.Junction end = sequence.intervals().get(stage - 1).get(a).end();
      z[transcription.columns.firstShare + a] = end == null ? 0 : end.share();
    }
  }

  @Override
  public Pass passOn(Flow flow, IntervalStart start) {
    return new ArcPass(this, flow, start);
  }
}
