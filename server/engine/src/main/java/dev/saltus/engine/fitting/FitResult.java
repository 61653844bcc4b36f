package dev.saltus.engine.fitting;

import dev.saltus.engine.fitting.problem.FittedTrajectory;
import dev.saltus.engine.fitting.problem.SeriesFit;
import dev.saltus.engine.fitting.statistics.Statistics;
import dev.saltus.engine.run.Termination;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a fit found. A number that is not known is NaN.
 *
 * @param comparisons for each experiment; empty for one that could not be run
 * @param history of the first experiment
 * @param noise the levels that were found, by name
 * @param segments of multiple shooting, or 0
 * @param startObjectives of the starts that converged, the least first
 */
public record FitResult(
    Termination termination,
    double objective,
    int iterations,
    int segments,
    List<Double> startObjectives,
    Statistics statistics,
    List<List<SeriesFit>> comparisons,
    @Nullable FittedTrajectory history,
    Map<String, Double> noise,
    double negativeLogLikelihood,
    List<String> warnings) {}
