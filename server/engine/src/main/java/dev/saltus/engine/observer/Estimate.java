package dev.saltus.engine.observer;

import dev.saltus.engine.run.Termination;
import java.util.List;
import java.util.Map;

/**
 * What an estimator believes at the time of its last reading.
 *
 * @param variables the states and the algebraic variables
 * @param covariance of the states and then the unknowns
 * @param innovations each over its expected standard deviation
 * @param coldStart why the memory that came with the readings was not used, or nothing
 */
@SuppressWarnings("ArrayRecordComponent") // Made once, and only handed on.
public record Estimate(
    Termination termination,
    List<String> warnings,
    double time,
    Map<String, Double> variables,
    String mode,
    Map<String, Double> unknowns,
    Map<String, Double> deviations,
    double[][] covariance,
    Map<String, Double> innovations,
    List<String> missing,
    List<String> outliers,
    byte[] memory,
    String coldStart) {}
