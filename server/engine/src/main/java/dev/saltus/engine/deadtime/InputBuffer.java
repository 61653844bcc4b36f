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
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;

/**
 * A held, decided input on equal intervals whose length is decided too. It is exact. A timed event
 * in the middle of each interval stores its input, and the time says which of those is due.
 *
 * @param size the number of intervals
 * @param interval gives the slot of the intervals' length
 */
record InputBuffer(int size, double start, double length, Function<DelayForm.Parts, Node> interval)
    implements Memory {
  @Override
  public Node build(
      Delay delay, List<Node> states, IntFunction<Channel> signals, DelayForm.Parts parts) {
    Graph graph = parts.graph();
    // A run that an event has ended has intervals of no length.
    Node period = graph.apply(Op.MAX, interval.apply(parts), graph.constant(1e-9 * length));
    Node elapsed = graph.subtract(graph.variable(Plant.TIME_SLOT), graph.constant(start));
    Node stored =
        graph.apply(Op.FLOOR, graph.add(graph.divide(elapsed, period), graph.constant(0.5)));
    Node due = graph.apply(Op.FLOOR, graph.divide(graph.subtract(elapsed, delay.time()), period));
    Map<Node, Node> stores = new HashMap<>();
    Node value = signals.apply(0).node();
    for (int k = 0; k < size; k++) {
      Node state = states.get(k);
      Node isNew = graph.apply(Op.EQUAL, stored, graph.constant(k + 1));
      stores.put(state, graph.select(isNew, delay.source(), state));
      value = graph.select(graph.apply(Op.EQUAL, due, graph.constant(k)), state, value);
    }
    parts.addEvent(graph.constant(1), stored, stores);
    return graph.select(graph.apply(Op.AT_LEAST, due, stored), delay.source(), value);
  }

  @Override
  public double[] states(double time, Past past) {
    return DoubleStream.generate(past::lastValue).limit(size).toArray();
  }

  @Override
  public List<Signal.Samples> signals(double time, Past known) {
    return List.of(Signal.Samples.delayed(known, length, false));
  }
}
