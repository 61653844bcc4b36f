package dev.saltus.engine.fitting.problem;

import dev.saltus.engine.hybrid.Occurrence;
import java.util.List;

/**
 * The model's outputs at an experiment's rows, thinned.
 *
 * @param values for each of the plant's outputs
 * @param mode at the end
 */
public record FittedTrajectory(
    List<Double> times, List<List<Double>> values, List<Occurrence> events, int mode) {}
