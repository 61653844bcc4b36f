package dev.saltus.engine.model;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What stands for a plant's delays, for a task that cannot keep a record of the run. */
public interface DelayForm {
  /** Each delay is what it delays, as it is at rest. */
  DelayForm AT_REST = (delay, parts) -> delay.source();

  /** The delayed quantity. */
  Node realize(Delay delay, Parts parts);

  /** What a form can add to a plant. */
  interface Parts {
    Graph graph();

    /** One of the model's states, whose law and initial value the form then gives. */
    Node state(String name);

    /** Gives a state its derivative, or in discrete time its next value. */
    void setLaw(Node state, Node law);

    /** Gives a state its initial value, as an expression of parameters. */
    void setInitial(Node state, Node value);

    /** An expression at the start, in terms of parameters, given the value of each channel. */
    Node atStart(Node expression, Function<Channel, Node> channels);

    Channel addSignal(String name, Signal.Samples samples);

    Node newSlot(String label, double value);

    /** Adds an {@link Event} that results do not list. */
    void addEvent(Node condition, @Nullable Node clock, Map<Node, Node> resets);
  }
}
