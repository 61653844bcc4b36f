package dev.saltus.engine.model;

import dev.saltus.engine.expression.Node;
import dev.saltus.engine.run.Words;
import org.jspecify.annotations.Nullable;

/**
 * One quantity that a model reads as it was a fixed time ago. A {@code delay} of an expression is
 * taken apart into delays of its inputs, and of the parts that read states.
 *
 * @param name what its past is called: the name of an input, a state or a definition, or else text
 * @param time an expression of parameters
 * @param length that time, with the parameters as they are given
 * @param channel the input or signal that it is; null for an expression of states
 */
public record Delay(String name, Node source, Node time, double length, @Nullable Channel channel) {
  /** How it is written. */
  public String describe() {
    return "delay(" + name + ", " + Words.number(length) + ")";
  }

  /**
   * A delay that the integrator serves from its record of the run, through slots.
   *
   * @param slot holds the value; where it moves, the next two hold its slope and the time it is of
   * @param moves whether it can change between two events
   */
  public record Tap(Delay delay, int slot, boolean moves) {}
}
