package dev.saltus.engine.hybrid;

/** Hears how a flow goes. It may read the flow, and must not change it. */
public interface FlowListener {
  FlowListener NONE = new FlowListener() {};

  /** A step was taken. The flow stands at its end, and {@link Flow#peek} works inside it. */
  default void stepped(double start, double end) {}

  /**
   * The integrator has run into a surface, or into the end of a slide on it.
   *
   * @param exit the side to which the slide ends, or 0 for the surface itself
   */
  default void reached(int surface, int exit) {}

  /** One of the plant's events has fired, by its index. */
  default void fired(int event) {}

  /** Something is about to change at this instant; {@link Flow#timeTangent} says how it moves. */
  default void arrived() {}

  /** An event is about to fire whose condition holds only past this instant, as t > 2 does. */
  default void passing() {}

  /** The flow stands just after the start, an event or a step of an input. */
  default void settled() {}

  default void occurred(Occurrence occurrence) {}

  /** Something makes the numbers less trustworthy. Calls with one topic are about one thing. */
  default void warned(String topic, String sentence) {}
}
