package dev.saltus.engine.ocp.problem;

import dev.saltus.engine.expression.Node;
import org.jspecify.annotations.Nullable;

/**
 * One relation with its names resolved: {@code lesser <= greater}, or their equality.
 *
 * @param index the state of a {@link Place#BOUND}, or the interval of a point
 * @param time of a {@link Place#INSIDE}, counted from the start
 * @param price the cost of each unit by which it is broken; infinite where it has to hold
 * @param squarePrice the cost of the square of that amount
 * @param phase the one to which a path constraint is confined, if any
 * @param priority where not all can hold, the lower give way first
 */
public record Constraint(
    String name,
    Place place,
    Node lesser,
    Node greater,
    boolean isEquality,
    int index,
    double time,
    double price,
    double squarePrice,
    @Nullable Phase phase,
    long priority) {

  /**
   * The priority of a constraint on the inputs alone, such as a shared supply, unless it has one.
   */
  static final long OF_INPUTS = Long.MAX_VALUE;

  /** Where a constraint holds. */
  public enum Place {
    PATH,
    /** A path constraint between a state and a slot. */
    BOUND,
    /** A path constraint that says only whether the plant is in a mode to stay out of. */
    MODE,
    /** A path constraint that keeps an event from firing. */
    GUARD,
    /** At the start of every interval. */
    MOVE,
    /** At the start of one interval. */
    NODE,
    INSIDE,
    /** At the end of one interval, before the next one's inputs apply. */
    END,
    TERMINAL,
    /** Between the integral of one side and the other. */
    INTEGRAL
  }

  static Constraint hard(String name, Place place, Node lesser, Node greater, int index) {
    return new Constraint(
        name, place, lesser, greater, false, index, 0, Double.POSITIVE_INFINITY, 0, null, 0);
  }

  public boolean isSoft() {
    return price != Double.POSITIVE_INFINITY;
  }

  /**
   * Whether it has to hold, but may be broken where no plan holds all. A limit of moves may not.
   */
  public boolean mayGiveWay() {
    return !isSoft() && place != Place.MOVE && place != Place.MODE && place != Place.GUARD;
  }

  /** Whether a path constraint holds on an interval. */
  public boolean covers(int interval) {
    return phase == null || (interval >= phase.first() && interval < phase.end());
  }

  public boolean isOnPath() {
    return place == Place.PATH
        || place == Place.BOUND
        || place == Place.MODE
        || place == Place.GUARD;
  }

  /** Whether a {@link Place#BOUND} is its state's greatest value. */
  public boolean isUpper() {
    return lesser.slot() < greater.slot();
  }

  /** The slot that a {@link Place#BOUND} compares its state with. */
  public Node limit() {
    return isUpper() ? greater : lesser;
  }

  /** What breaking it by an amount costs, if it is soft. */
  public double cost(double amount) {
    return isSoft() && amount > 0 ? amount * (price + squarePrice * amount) : 0;
  }
}
