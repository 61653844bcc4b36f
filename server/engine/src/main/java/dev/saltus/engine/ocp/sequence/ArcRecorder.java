package dev.saltus.engine.ocp.sequence;

import dev.saltus.engine.hybrid.Flow;
import dev.saltus.engine.hybrid.FlowListener;
import dev.saltus.engine.hybrid.Indicator;
import dev.saltus.engine.hybrid.Regime;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Notes the arcs that a flow follows across one interval. */
final class ArcRecorder implements FlowListener {
  private final Flow flow;
  private final double intervalEnd;
  private final List<Arc> arcs = new ArrayList<>();
  private final List<Integer> fired = new ArrayList<>();

  /** The present arc. */
  private List<Integer> opening = List.of();

  private @Nullable Regime regime;
  private double arcStart;

  /** What the integrator has just run into. */
  private @Nullable Indicator cause;

  private double level;
  private int events;

  ArcRecorder(Flow flow, double intervalEnd) {
    this.flow = flow;
    this.intervalEnd = intervalEnd;
  }

  int events() {
    return events;
  }

  List<Arc> arcs() {
    return regime == null
        ? List.of()
        : Stream.concat(arcs.stream(), Stream.of(new Arc(opening, regime, null))).toList();
  }

  @Override
  public void reached(int surface, int exit) {
    cause = new Indicator(exit == 0 ? Indicator.Kind.DISTANCE : Indicator.Kind.WEIGHT, surface);
    level = exit > 0 ? 1 : 0;
  }

  @Override
  public void fired(int event) {
    fired.add(event);
    events++;
  }

  @Override
  public void settled() {
    Regime now = Regime.of(flow);

    if (regime == null || !fired.isEmpty() || !now.equations().equals(regime.equations())) {
      if (regime != null) {
        arcs.add(new Arc(opening, regime, junction()));
      }
      opening = List.copyOf(fired);
      regime = now;
      arcStart = flow.time();
    }
    fired.clear();
    cause = null;
  }

  /** Without a cause of the state's own, a signal has stepped. */
  private Arc.Junction junction() {
    double left = intervalEnd - arcStart;
    double share = left > 0 ? Math.min(1, (flow.time() - arcStart) / left) : 0;
    return cause == null
        ? new Arc.Junction(Indicator.TIME, flow.time(), share)
        : new Arc.Junction(cause, level, share);
  }
}
