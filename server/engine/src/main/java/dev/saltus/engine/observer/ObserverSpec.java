package dev.saltus.engine.observer;

import dev.saltus.engine.ocp.problem.ControlSpec.Unknown;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalInt;

/** A state estimator as the user wrote it, not yet checked. Noises are standard deviations. */
public record ObserverSpec(
    Method method,
    Map<String, Double> measurementNoise,
    Map<String, Double> processNoise,
    Map<String, Double> initialUncertainty,
    List<Unknown> unknowns,
    OptionalInt window,
    OptionalDouble outlierThreshold,
    OptionalInt maxOutliers) {

  /** A method of estimation. */
  public enum Method {
    EXTENDED,
    UNSCENTED,
    MOVING_HORIZON
  }
}
