package dev.saltus.engine.model;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.language.Origin;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;

/** Turns the {@code at} and {@code every} of events into counts that rise when they are due. */
final class Clocks {
  private final Symbols symbols;
  private final Graph graph;
  private final BitSet parameters;
  private final Faults faults;
  private final List<String> warnings;

  Clocks(Symbols symbols, BitSet parameters, Faults faults, List<String> warnings) {
    this.symbols = symbols;
    this.graph = symbols.graph;
    this.parameters = parameters;
    this.faults = faults;
    this.warnings = warnings;
  }

  Node of(ModelSpec.Event event) {
    List<Node> times = new ArrayList<>();
    for (String text : event.timing().at()) {
      times.add(fixed(text, event.origin(), "at[" + times.size() + "]"));
    }
    double start = symbols.slotValue(Plant.TIME_SLOT);
    if (times.stream().anyMatch(time -> symbols.valueOf(time) == start)) {
      warnings.add(
          "The event "
              + Words.quote(event.label())
              + " is due at the very start, where it does not fire: give its effect as the initial state.");
    }
    return event.timing().every().isEmpty() ? once(times) : repeating(event, times);
  }

  private Node once(List<Node> times) {
    Node now = graph.variable(Plant.TIME_SLOT);
    if (times.stream().allMatch(Node::isConstant) && Set.copyOf(times).size() > 1) {
      return graph.rank(times.stream().mapToDouble(Node::value).sorted().distinct().toArray(), now);
    }
    return sum(times, time -> graph.apply(Op.AT_LEAST, now, time));
  }

  private Node repeating(ModelSpec.Event event, List<Node> firstTimes) {
    Node now = graph.variable(Plant.TIME_SLOT);
    Node period = fixed(event.timing().every(), event.origin(), "every");
    if (!Symbols.isStandIn(period)) {
      faults.requirePositive(event.origin().field("every"), symbols.valueOf(period));
    }
    UnaryOperator<Node> periodsSince =
        first -> graph.apply(Op.FLOOR, graph.divide(graph.subtract(now, first), period));
    return firstTimes.isEmpty()
        ? periodsSince.apply(graph.constant(0))
        : sum(
            firstTimes,
            first -> graph.apply(Op.MAX, periodsSince.apply(first), graph.constant(-1)));
  }

  private Node sum(List<Node> times, UnaryOperator<Node> count) {
    return times.stream().map(count).reduce(graph.constant(0), graph::add);
  }

  private Node fixed(String text, Origin origin, String field) {
    Node node = symbols.parse(text, origin, field);
    BitSet others = node.slots();
    others.andNot(parameters);
    if (!others.isEmpty()) {
      faults.add(
          origin.field(field), "can use parameters only; a condition on states goes in 'when'");
      return symbols.standIn();
    }
    return Symbols.isStandIn(node)
            || faults.requireFinite(origin.field(field), symbols.valueOf(node))
        ? node
        : symbols.standIn();
  }
}
