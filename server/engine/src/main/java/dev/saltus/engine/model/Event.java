package dev.saltus.engine.model;

import dev.saltus.engine.expression.Node;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An event with its names resolved.
 *
 * @param name empty for one that results do not list
 * @param condition false outside the mode that it starts from
 * @param reset each state's new value, or nothing if no state changes
 * @param clock of a timed event, a count that rises each time it is due. It then fires if its
 *     condition holds, and never because that turns true
 */
public record Event(
    String name,
    Node condition,
    Transition transition,
    List<Node> reset,
    Effect effect,
    @Nullable Node clock) {
  public static final int ANY_MODE = -1;

  /** What becomes of the run. */
  public enum Effect {
    CONTINUE,
    STOP,
    /** The model does not hold here; the event's name says why. */
    FAIL
  }

  /**
   * An event's place in the automaton of the model, or in that of its component.
   *
   * @param slot holds the number of that automaton's mode: {@link Plant#MODE_SLOT}, or a state's
   * @param from the mode in which it can fire, or {@link #ANY_MODE}
   * @param to the mode that follows, or {@link #ANY_MODE} for the same
   * @param modes what results call each mode
   */
  public record Transition(int slot, int from, int to, List<String> modes) {
    static final Transition NONE = new Transition(Plant.MODE_SLOT, ANY_MODE, ANY_MODE, List.of());

    public boolean isOfComponent() {
      return slot != Plant.MODE_SLOT;
    }

    public int modeIn(double[] frame) {
      return (int) frame[slot];
    }

    public boolean leaves(double[] frame) {
      return to != ANY_MODE && to != modeIn(frame);
    }

    public String nameOf(int mode) {
      return mode >= 0 && mode < modes.size() ? modes.get(mode) : "";
    }
  }

  /** The model's own mode in which it can fire, or {@link #ANY_MODE}. */
  public int from() {
    return transition.isOfComponent() ? ANY_MODE : transition.from;
  }

  /** The model's own mode that follows, or {@link #ANY_MODE} for the same. */
  public int to() {
    return transition.isOfComponent() ? ANY_MODE : transition.to;
  }

  /** All the expressions that decide when it fires. */
  public List<Node> triggers() {
    return clock == null ? List.of(condition) : List.of(condition, clock);
  }

  /** Whether it fires at this frame where its condition holds, and not only as that turns true. */
  public boolean firesWhileTrue(double[] frame) {
    return effect == Effect.FAIL || (clock == null && transition.leaves(frame));
  }
}
