package dev.saltus.sdk;

import dev.saltus.v1.Epoch;
import dev.saltus.v1.Occurrence;
import dev.saltus.v1.Snapshot;
import dev.saltus.v1.Termination;
import dev.saltus.v1.Trace;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;

/**
 * The outcome of a task. Ask {@link #isUsable} first: a run that ended badly still holds its best
 * point. Asking for something that is not there throws {@link NoSuchElementException}, with the
 * names that are.
 */
public class Result {
  private final dev.saltus.v1.Result message;

  Result(dev.saltus.v1.Result message) {
    this.message = message;
  }

  /** Wraps a message. */
  public static Result fromProto(dev.saltus.v1.Result message) {
    return new Result(message);
  }

  /** Whether this is an answer that can be used. */
  public final boolean isUsable() {
    return termination().getUsable();
  }

  /**
   * Passes only if this is an answer that can be used.
   *
   * @throws UnusableResultException with the reason, if not
   */
  public final void requireUsable() {
    if (!isUsable()) {
      throw new UnusableResultException(toString());
    }
  }

  /** Why the work ended. */
  public final Termination termination() {
    return message.getTermination();
  }

  /** What to know before trusting the numbers, one sentence each. */
  public final List<String> warnings() {
    return message.getWarningsList();
  }

  /** The time spent in the engine. */
  public final double seconds() {
    return message.getSeconds();
  }

  /** What an optimisation or a fit tried, and where its time went. Empty for other tasks. */
  public final Trace trace() {
    return message.getTrace();
  }

  /** The objective of an optimisation, a fit or a closed loop. */
  public final double objective() {
    require(message.hasObjective(), "objective");
    return message.getObjective();
  }

  /** The states and definitions over time, thinned where the run is long. */
  public final Trajectory trajectory() {
    return Trajectory.fromProto(message.getTrajectory());
  }

  /** The decided inputs: N + 1 times, and N values each. */
  public final Trajectory controls() {
    return Trajectory.fromProto(message.getControls());
  }

  /** The values found for the unknowns. */
  public final Map<String, Double> parameters() {
    return message.getParametersMap();
  }

  /** The value found for one unknown. */
  public final double parameter(String name) {
    return Names.find(parameters(), name, "unknown");
  }

  /** The switches and events, in order. */
  public final List<Occurrence> events() {
    return message.getEventsList();
  }

  /** The sequence of modes, if the model has modes. */
  public final List<Epoch> epochs() {
    return message.getEpochsList();
  }

  /** Where the run ended. Any task can {@linkplain ScenarioTask#resumeFrom resume from} it. */
  public final Snapshot finalState() {
    require(message.hasFinalState(), "final state");
    return message.getFinalState();
  }

  /** The whole result as a message. */
  public final dev.saltus.v1.Result toProto() {
    return message;
  }

  /** The whole result, as {@code saltus run --json} prints it. */
  public final String toJson() {
    return Json.of(message);
  }

  final void require(boolean present, String what) {
    if (!present) {
      throw new NoSuchElementException("The result has no " + what + ". " + this);
    }
  }

  @Override
  public final String toString() {
    String reason = termination().getReason().name().replace("REASON_", "");
    return reason + ": " + termination().getDetail();
  }
}
