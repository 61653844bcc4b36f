package dev.saltus.engine.ocp.sequence;

import dev.saltus.engine.model.Event;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Grid;
import dev.saltus.engine.ocp.sequence.EventSchedule.Firing;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A grid on which each event of a schedule has a node, and takes that node along. The nodes between
 * two events stretch with the <i>span</i> between them, a share of the whole. A grid whose lengths
 * are all free needs no spans.
 */
public final class WarpedGrid {
  public static final int NONE = -1;

  private final List<Firing> firings;

  /** Each node's own share of the whole. */
  private final double[] straight;

  /** The first node, those of the events, and the last. */
  private final int[] corners;

  private final boolean hasSpans;

  /**
   * Gives each event a node near its time.
   *
   * @param schedule with fewer events than the grid has intervals
   * @param nodes the times of a plan
   */
  public WarpedGrid(ControlProblem problem, EventSchedule schedule, double[] nodes) {
    firings = schedule.firings();
    int last = nodes.length - 1;
    straight =
        IntStream.rangeClosed(0, last)
            .mapToDouble(k -> nodes[last] > 0 ? nodes[k] / nodes[last] : (double) k / last)
            .toArray();
    hasSpans = !firings.isEmpty() && problem.grid().kind() != Grid.Kind.FREE_LENGTHS;
    corners = new int[firings.size() + 2];
    corners[firings.size() + 1] = last;
    for (int i = 1; i <= firings.size(); i++) {
      Firing firing = firings.get(i - 1);
      boolean stops = problem.plant().events().get(firing.event()).effect() == Event.Effect.STOP;
      int latest = last - 1 - (firings.size() - i);
      corners[i] =
          stops ? last : Math.min(latest, Math.max(corners[i - 1] + 1, nearest(firing.position())));
    }
  }

  private int nearest(double position) {
    int node = 0;
    while (node + 1 < straight.length && position > (straight[node] + straight[node + 1]) / 2) {
      node++;
    }
    return node;
  }

  public int spans() {
    return hasSpans ? firings.size() + 1 : 0;
  }

  /** A span where no node has moved. */
  public double straightSpan(int span) {
    return straight[corners[span + 1]] - straight[corners[span]];
  }

  /** A span as the schedule has it. */
  public double firstSpan(int span) {
    double end = span == firings.size() ? 1 : firings.get(span).position();
    return end - (span == 0 ? 0 : firings.get(span - 1).position());
  }

  public double[] firstSpans() {
    return IntStream.range(0, spans()).mapToDouble(this::firstSpan).toArray();
  }

  public int spanOf(int interval) {
    int span = 0;
    while (corners[span + 1] <= interval) {
      span++;
    }
    return span;
  }

  /** The event that fires on arrival at a node, or {@link #NONE}. */
  public int eventAt(int node) {
    int place = Arrays.binarySearch(corners, 1, corners.length - 1, node);
    return place < 0 ? NONE : firings.get(place - 1).event();
  }

  /**
   * A node's share of the whole.
   *
   * @param slopes takes its slope by each span, at the same offset
   */
  public double position(int node, double[] spans, int offset, double[] slopes) {
    double sum = 0;
    for (int span = 0; span < spans(); span++) {
      double passed = straight[node] - straight[corners[span]];
      slopes[offset + span] = passed <= 0 ? 0 : Math.min(1, passed / straightSpan(span));
      sum += slopes[offset + span] * Math.max(0, spans[offset + span]);
    }
    return sum;
  }

  /** Where some spans put a plan's nodes. */
  public double[] warp(double[] nodes, double[] spans) {
    double[] unused = new double[spans.length];
    return IntStream.range(0, nodes.length)
        .mapToDouble(
            k -> hasSpans ? nodes[nodes.length - 1] * position(k, spans, 0, unused) : nodes[k])
        .toArray();
  }

  /** The events at the times that some nodes give them. */
  public EventSchedule schedule(double[] warped, double whole) {
    return new EventSchedule(
        IntStream.range(0, firings.size())
            .mapToObj(
                i ->
                    new Firing(
                        firings.get(i).event(), whole > 0 ? warped[corners[i + 1]] / whole : 0))
            .toList());
  }

  public boolean hasNodesOf(WarpedGrid other) {
    return Arrays.equals(corners, other.corners);
  }
}
