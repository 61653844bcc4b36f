package dev.saltus.sdk;

import java.util.List;

/** Something that happens at an instant: a change of mode, a reset, or the end of the run. */
public final class Event {
  private final dev.saltus.v1.Event message;

  private Event(dev.saltus.v1.Event.Builder message) {
    this.message = message.build();
  }

  /** An event that fires as a condition turns true. */
  public static Event when(String condition) {
    return new Event(dev.saltus.v1.Event.newBuilder().setWhen(condition));
  }

  /** An event that fires at some times, which are numbers or expressions of parameters. */
  public static Event at(String... times) {
    return new Event(dev.saltus.v1.Event.newBuilder().addAllAt(List.of(times)));
  }

  /**
   * An event that fires at the multiples of a period, or once a period from some first times on.
   */
  public static Event every(String period, String... firstTimes) {
    return new Event(at(firstTimes).message.toBuilder().setEvery(period));
  }

  /** Lets an event with times fire only if a condition holds then. */
  public Event onlyIf(String condition) {
    return new Event(message.toBuilder().setWhen(condition));
  }

  /** Names it in results. */
  public Event named(String name) {
    return new Event(message.toBuilder().setName(name));
  }

  /** Lets it fire only in this mode. */
  public Event from(String mode) {
    return new Event(message.toBuilder().setFrom(mode));
  }

  /** Makes it change the mode. */
  public Event to(String mode) {
    return new Event(message.toBuilder().setTo(mode));
  }

  /** Gives a state a new value, as an expression of the values just before. */
  public Event reset(String state, String expression) {
    return new Event(message.toBuilder().putReset(state, expression));
  }

  /** Makes it end the run. */
  public Event stop() {
    return new Event(message.toBuilder().setStop(true));
  }

  /** Makes it one event for each member of ranges such as {@code i in 1..n}. */
  public Event each(String ranges) {
    return new Event(message.toBuilder().setEach(ranges));
  }

  /** Says what it is, for people. */
  public Event description(String text) {
    return new Event(message.toBuilder().setDescription(text));
  }

  dev.saltus.v1.Event toProto() {
    return message;
  }
}
