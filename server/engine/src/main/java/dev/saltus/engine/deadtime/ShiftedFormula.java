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
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * A formula of time, taken at an earlier time. It is exact.
 *
 * @param start the task's, before which the formula has its first value
 * @param past what it has been before that instead, if the task says
 */
record ShiftedFormula(double start, double length, @Nullable Past past) implements Memory {
  @Override
  public int size() {
    return 0;
  }

  @Override
  public Node build(
      Delay delay, List<Node> states, IntFunction<Channel> signals, DelayForm.Parts parts) {
    Graph graph = parts.graph();
    Node now = graph.variable(Plant.TIME_SLOT);
    Node then = graph.subtract(now, delay.time());
    Node first = graph.constant(start);
    Node earlier =
        graph
            .substitute(List.of(delay.source()), Map.of(now, graph.apply(Op.MAX, then, first)))
            .get(0);
    return past == null
        ? earlier
        : graph.select(graph.apply(Op.AT_LEAST, then, first), earlier, signals.apply(0).node());
  }

  @Override
  public List<Signal.Samples> signals(double time, Past known) {
    return past == null
        ? List.of()
        : List.of(Signal.Samples.delayed(past.between(start - length, start), length, true));
  }
}
