package dev.saltus.engine.deadtime;

import dev.saltus.engine.expression.Node;
import dev.saltus.engine.history.Past;
import dev.saltus.engine.model.Channel;
import dev.saltus.engine.model.Delay;
import dev.saltus.engine.model.DelayForm;
import dev.saltus.engine.model.Signal;
import java.util.List;
import java.util.function.IntFunction;

/** What stands for one delay: some states and signals, and the way to set those from a past. */
interface Memory {
  /** How many states it needs. */
  int size();

  /**
   * Adds its parts to a plant, and gives the delayed quantity.
   *
   * @param signals adds its signal of a number
   */
  Node build(Delay delay, List<Node> states, IntFunction<Channel> signals, DelayForm.Parts parts);

  /** Its states where a plan begins, given the past up to then. */
  default double[] states(double time, Past past) {
    return new double[0];
  }

  /** Its states for a quantity that has always been 1. */
  default double[] restingStates() {
    return states(0, Past.constant(0, 1));
  }

  /** Its signals over a plan, given all that is known of the quantity. */
  default List<Signal.Samples> signals(double time, Past known) {
    return List.of();
  }
}
