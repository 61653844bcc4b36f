package dev.saltus.engine.model;

import java.util.List;

/**
 * Where equations switch: {@code left == right}. Its side is the sign of {@code left - right}.
 *
 * @param slot where the frame holds the side
 * @param dependsOnState whether the state can move it, so that it can be slid along
 * @param nested whether its own position depends on the side of another
 * @param hasEquality whether some switch on it is an {@code ==} or a {@code !=}
 * @param seamOf the call whose pieces it joins smoothly, if it does nothing else; or empty
 * @param oscillates whether it holds a periodic function, which can be far faster than the states
 * @param firstEvent the first event that it can fire, or the number of events if there is none
 * @param dependents the surfaces whose own position depends on this one's side, directly or not
 */
public record Surface(
    String left,
    String right,
    int slot,
    boolean dependsOnState,
    boolean nested,
    boolean hasEquality,
    String seamOf,
    boolean oscillates,
    int firstEvent,
    List<Integer> dependents) {
  /**
   * On a surface with an equality, a side times this is that side's part in a sliding mix: the
   * equality then holds, and the other switches take the side.
   */
  public static final double WHILE_ON_IT = 2;

  public boolean isSeam() {
    return !seamOf.isEmpty();
  }

  /** The relation that holds on a side. */
  public String describe(double side) {
    return describe(side, right);
  }

  /** The same, against something else. */
  public String describe(double side, String other) {
    return left + (side > 0 ? " > " : side < 0 ? " < " : " == ") + other;
  }
}
