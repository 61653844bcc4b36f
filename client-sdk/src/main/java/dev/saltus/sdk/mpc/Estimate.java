package dev.saltus.sdk.mpc;

import dev.saltus.v1.ObserveResponse;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** What an {@link Estimator} believes. Ask {@link #isUsable} first. */
public final class Estimate {
  private final ObserveResponse message;

  Estimate(ObserveResponse message) {
    this.message = message;
  }

  /** Whether the reading was taken in. If not, the values are those of an earlier estimate. */
  public boolean isUsable() {
    return message.getTermination().getUsable();
  }

  /** Why the estimate cannot be used, if it cannot. */
  public Optional<String> failure() {
    return isUsable() ? Optional.empty() : Optional.of(message.getTermination().getDetail());
  }

  /** What to know before trusting the numbers, one sentence each. */
  public List<String> warnings() {
    return Stream.concat(Stream.of(message.getColdStart()), message.getWarningsList().stream())
        .filter(sentence -> !sentence.isEmpty())
        .toList();
  }

  /** The value of {@code t} at which it holds. */
  public double time() {
    return message.getEstimate().getTime();
  }

  /** A state, an algebraic variable or an unknown. */
  public double value(String name) {
    return Loops.find(values(), name, "state or unknown");
  }

  /** The standard deviation of a state or an unknown. */
  public double standardDeviation(String name) {
    return Loops.find(message.getStandardDeviationsMap(), name, "state or unknown");
  }

  /** The sensors that gave no value. */
  public List<String> missing() {
    return message.getMissingList();
  }

  /** The sensors whose value was left out as an outlier. */
  public List<String> outliers() {
    return message.getOutliersList();
  }

  /**
   * The time, the state, the mode and the unknowns, for a controller on the same model.
   *
   * @throws IllegalStateException if the estimate cannot be used: see {@link Controller#miss}
   */
  public Sample toSample() {
    if (!isUsable()) {
      throw new IllegalStateException("The estimate cannot be used. " + failure().orElseThrow());
    }
    return Sample.at(time())
        .state(message.getEstimate().getStatesMap())
        .mode(message.getEstimate().getMode())
        .set(message.getParametersMap());
  }

  /** The whole answer as a message, with the covariance and the innovations. */
  public ObserveResponse toProto() {
    return message;
  }

  private Map<String, Double> values() {
    Map<String, Double> values = new HashMap<>(message.getEstimate().getStatesMap());
    values.putAll(message.getParametersMap());
    return values;
  }

  @Override
  public String toString() {
    return "t = "
        + time()
        + ": "
        + new TreeMap<>(values())
        + failure().map(why -> " " + why).orElse("");
  }
}
