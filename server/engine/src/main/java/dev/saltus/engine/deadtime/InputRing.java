package dev.saltus.engine.deadtime;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import dev.saltus.engine.history.Past;
import dev.saltus.engine.model.Channel;
import dev.saltus.engine.model.Delay;
import dev.saltus.engine.model.DelayForm;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.model.Signal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * A decided input on a fixed grid. It is exact for any ratio of the delay to the intervals. An
 * event in each interval stores its input in a ring of states, and a signal says which of those is
 * due. Nothing is stored where it is still read, so the two need not happen at one instant.
 */
final class InputRing implements Memory {
  // The signals.
  private static final int BEFORE_START = 0;
  private static final int READ = 1;
  private static final int WRITE = 2;
  private static final int WRITE_TIME = 3;
  private static final int ANCHOR = 4;

  // What is read in place of the ring.
  private static final int PRESENT = -1;
  private static final int PAST = -2;

  /** Two times this share of the horizon apart are one. */
  private static final double SAME = 1e-10;

  /** From a time on, and within one interval, the input of another is due; or the past, for -1. */
  private record Stretch(double start, int interval, int due) {}

  private final double[] nodes;
  private final double length;
  private final boolean linear;
  private final double firstStart;
  private final List<Stretch> stretches = new ArrayList<>();
  private final int places;

  /**
   * Lays out the ring.
   *
   * @param nodes counted from the start
   * @param firstStart the task's own start
   */
  InputRing(double[] nodes, double length, boolean linear, double firstStart) {
    this.nodes = nodes;
    this.length = length;
    this.linear = linear;
    this.firstStart = firstStart;
    int last = nodes.length - 1;
    double slack = SAME * nodes[last];
    int due = -1;
    int oldest = 0;
    for (int k = 0; k <= last; k++) {
      while (due < Math.min(k, last - 1) && nodes[due + 1] + length <= nodes[k] + slack) {
        due++;
      }
      stretches.add(new Stretch(nodes[k], k, due));
      oldest = due < 0 ? oldest : Math.max(oldest, Math.min(k, last - 1) - due);
      while (k < last && due < k && nodes[due + 1] + length < nodes[k + 1] - slack) {
        stretches.add(new Stretch(nodes[++due] + length, k, due));
        oldest = Math.max(oldest, k - due);
      }
    }
    places = oldest == 0 ? 0 : oldest + 1;
  }

  @Override
  public int size() {
    return linear ? 2 * places : places;
  }

  @Override
  public Node build(
      Delay delay, List<Node> states, IntFunction<Channel> signals, DelayForm.Parts parts) {
    Graph graph = parts.graph();
    Channel input = Objects.requireNonNull(delay.channel());
    Node now = graph.variable(Plant.TIME_SLOT);
    Node read = signals.apply(READ).node();
    Map<Node, Node> stores = new HashMap<>();
    Node value =
        store(graph, graph.variable(input.valueSlot()), states.subList(0, places), signals, stores);
    if (linear) {
      Node slope =
          store(
              graph,
              graph.variable(input.slopeSlot()),
              states.subList(places, 2 * places),
              signals,
              stores);
      value =
          graph.add(
              value, graph.multiply(slope, graph.subtract(now, signals.apply(ANCHOR).node())));
    }
    if (places > 0) {
      parts.addEvent(graph.apply(Op.AT_LEAST, now, signals.apply(WRITE_TIME).node()), null, stores);
    }
    return graph.select(is(graph, read, PAST), signals.apply(BEFORE_START).node(), value);
  }

  /** Has the event store a quantity in a ring, and gives its value that is due. */
  private static Node store(
      Graph graph,
      Node present,
      List<Node> ring,
      IntFunction<Channel> signals,
      Map<Node, Node> stores) {
    Node due = present;
    for (int place = 0; place < ring.size(); place++) {
      Node state = ring.get(place);
      stores.put(
          state, graph.select(is(graph, signals.apply(WRITE).node(), place), present, state));
      due = graph.select(is(graph, signals.apply(READ).node(), place), state, due);
    }
    return due;
  }

  private static Node is(Graph graph, Node signal, int value) {
    return graph.apply(Op.EQUAL, signal, graph.constant(value));
  }

  /** A later sample's plan turns the ring, so that the last plan's states still fit it. */
  private int placeOf(int interval, double time) {
    return Math.floorMod(
        interval + Math.round((time - firstStart) / nodes[1]), Math.max(1, places));
  }

  /** None of these is read, but they are what the last sample's plan expects. */
  @Override
  public double[] states(double time, Past past) {
    double[] states = new double[size()];
    for (int age = 1; age <= places; age++) {
      double first = past.valueAt(time - (age - 1e-9) * nodes[1]);
      states[placeOf(-age, time)] = first;
      if (linear) {
        states[places + placeOf(-age, time)] =
            (past.valueAt(time - (age - 1 + 1e-9) * nodes[1]) - first) / nodes[1];
      }
    }
    return states;
  }

  @Override
  public List<Signal.Samples> signals(double time, Past known) {
    int last = nodes.length - 1;
    double[] starts = stretches.stream().mapToDouble(stretch -> time + stretch.start).toArray();
    double[] atNodes = Arrays.stream(nodes).map(node -> time + node).toArray();
    return List.of(
        Signal.Samples.delayed(known, length, linear),
        held(starts, i -> readOn(stretches.get(i), time)),
        held(atNodes, k -> placeOf(k, time)),
        held(atNodes, k -> k < last ? (atNodes[k] + atNodes[k + 1]) / 2 : time + 2 * nodes[last]),
        held(starts, i -> atNodes[Math.max(0, stretches.get(i).due)] + length));
  }

  private int readOn(Stretch stretch, double time) {
    boolean present = stretch.due == Math.min(stretch.interval, nodes.length - 2);
    return stretch.due < 0 ? PAST : present ? PRESENT : placeOf(stretch.due, time);
  }

  private static Signal.Samples held(double[] times, IntToDoubleFunction value) {
    return new Signal.Samples(
        times, IntStream.range(0, times.length).mapToDouble(value).toArray(), false);
  }
}
