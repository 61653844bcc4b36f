package dev.saltus.engine.observer;

import java.util.Map;

/**
 * What the sensors said at one instant, not yet checked.
 *
 * @param inputs as they were held since the reading before
 * @param mode empty where it is not known
 */
public record Reading(
    double time,
    Map<String, Double> measurements,
    Map<String, Double> inputs,
    Map<String, Double> parameters,
    String mode) {}
