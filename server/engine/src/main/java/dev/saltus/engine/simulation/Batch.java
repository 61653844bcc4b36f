package dev.saltus.engine.simulation;

import dev.saltus.engine.hybrid.Occurrence;
import java.util.List;

/**
 * Consecutive points of a running simulation.
 *
 * @param tangents for each of the plant's outputs in turn, its derivative by each target
 */
public record Batch(Series points, List<double[]> tangents, List<Occurrence> events) {}
