package dev.saltus.engine.ocp.transcription;

import dev.saltus.engine.hybrid.Flow;
import dev.saltus.engine.hybrid.FlowListener;
import dev.saltus.engine.hybrid.IndicatorReader;
import dev.saltus.engine.ocp.sequence.Arc;
import dev.saltus.engine.ocp.sequence.ArcCondition;
import dev.saltus.engine.ocp.sequence.ArcCondition.Place;
import dev.saltus.engine.staged.StageModel;
import dev.saltus.engine.staged.StagedProgram.Order;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Crosses an interval along {@link FixedArcs}, and fills the rows of their conditions. */
final class ArcPass implements Junctions.Pass {
  private final FixedArcs program;
  private final Flow flow;
  private final IntervalStart start;
  private final IndicatorReader reader;
  private final StepMaxima maxima = new StepMaxima();
  private final int size;

  /** How the end of the present arc moves. */
  private final double[] endSeeds;

  private List<Arc> arcs = List.of();
  private List<ArcCondition> conditions = List.of();
  private @Nullable StageModel model;
  private double[] z = {};
  private boolean sloped;
  private boolean looksInside;
  private int arc;
  private double arcEnd;
  private double intervalEnd;

  ArcPass(FixedArcs program, Flow flow, IntervalStart start) {
    this.program = program;
    this.flow = flow;
    this.start = start;
    reader = new IndicatorReader(flow);
    size = program.transcription.columns.size;
    endSeeds = new double[size];
  }

  @Override
  public void begin(int interval, double[] z, Order order, boolean looksInside, StageModel model) {
    this.z = z;
    this.model = model;
    this.looksInside = looksInside;
    sloped = order != Order.VALUES;
    arcs = program.sequence.intervals().get(interval);
    conditions = program.conditions(interval + 1);
    for (int c = 0; c < conditions.size(); c++) {
      ArcCondition condition = conditions.get(c);
      if (condition.place() == Place.INSIDE) {
        // Until an extremum is found, the row stays well within its bound.
        model.rows[row(c)] = isBelow(condition) ? condition.upper() - 1 : condition.lower() + 1;
        Arrays.fill(model.rowJacobian, row(c) * size, (row(c) + (sloped ? 1 : 0)) * size, 0);
      }
    }
    arcEnd = start.time;
    intervalEnd = start.end(interval);
    System.arraycopy(start.timeSeeds, 0, endSeeds, 0, size);
    arc = 0;
    if (!arcs.isEmpty()) {
      arcs.get(0).regime().imposeOn(flow);
      enter();
    }
  }

  private void enter() {
    arcs.get(arc).events().forEach(flow::fire);
    arcs.get(arc).regime().imposeOn(flow);
    store(Place.START);
    if (arc + 1 < arcs.size()) {
      int column = program.transcription.columns.firstShare + arc;
      double left = intervalEnd - arcEnd;
      for (int j = 0; j < size; j++) {
        endSeeds[j] += z[column] * (start.timeSeeds[j] + start.lengthSeeds[j] - endSeeds[j]);
      }
      endSeeds[column] += left;
      arcEnd = Math.min(intervalEnd, arcEnd + z[column] * left);
    }
  }

  @Override
  public void advance(double end, double[] seeds, FlowListener listener) {
    while (arc + 1 < arcs.size() && arcEnd <= end) {
      flow.advance(arcEnd, endSeeds, listener);
      store(Place.END);
      listener.arrived();
      arc++;
      enter();
    }
    flow.advance(end, seeds, listener);
  }

  @Override
  public void stepped(double from, double to) {
    for (int c = 0; c < conditions.size() && looksInside; c++) {
      ArcCondition condition = conditions.get(c);
      if (condition.arc() == arc && condition.place() == Place.INSIDE) {
        double sign = isBelow(condition) ? 1 : -1;
        double at =
            maxima.greatest(
                from,
                to,
                time -> {
                  flow.peekValues(time);
                  return sign * reader.value(condition.indicator());
                });
        if (maxima.value() > sign * model().rows[row(c)]) {
          flow.peek(at);
          store(c);
        }
      }
    }
  }

  @Override
  public void end() {
    store(Place.END);
  }

  private void store(Place place) {
    for (int c = 0; c < conditions.size(); c++) {
      if (conditions.get(c).arc() == arc && conditions.get(c).place() == place) {
        store(c);
      }
    }
  }

  private void store(int c) {
    model().rows[row(c)] = reader.value(conditions.get(c).indicator());
    if (sloped) {
      reader.tangents(conditions.get(c).indicator(), model().rowJacobian, row(c) * size);
    }
  }

  private static boolean isBelow(ArcCondition condition) {
    return Double.isFinite(condition.upper());
  }

  private int row(int condition) {
    return model().rows.length - conditions.size() + condition;
  }

  private StageModel model() {
    return Objects.requireNonNull(model);
  }
}
