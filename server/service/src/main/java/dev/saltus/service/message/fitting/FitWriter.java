package dev.saltus.service.message.fitting;

import dev.saltus.engine.fitting.FitResult;
import dev.saltus.engine.fitting.problem.Experiment;
import dev.saltus.engine.fitting.problem.FitSpec;
import dev.saltus.engine.fitting.problem.FittedTrajectory;
import dev.saltus.engine.fitting.problem.SeriesFit;
import dev.saltus.engine.fitting.statistics.Statistics;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.language.Names;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.model.Signal;
import dev.saltus.service.message.ResultWriter;
import dev.saltus.v1.Estimate;
import dev.saltus.v1.Estimation;
import dev.saltus.v1.EstimationReport;
import dev.saltus.v1.Fit;
import dev.saltus.v1.FittedSeries;
import dev.saltus.v1.Model;
import dev.saltus.v1.Result;
import dev.saltus.v1.Signal.Interpolation;
import dev.saltus.v1.State;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Writes the result of a fit. */
public final class FitWriter {
  private FitWriter() {}

  /** Adds all but the termination and the time taken. */
  public static Result.Builder write(Result.Builder result, FitSpec spec, FitResult fit) {
    if (Double.isFinite(fit.objective())) {
      result.setObjective(fit.objective());
    }
    for (Statistics.Estimate estimate : fit.statistics().estimates()) {
      result.putParameters(estimate.name(), estimate.value());
      if (Double.isFinite(estimate.standardError())) {
        result.putStandardErrors(estimate.name(), estimate.standardError());
      }
    }
    for (int e = 0; e < spec.experiments().size(); e++) {
      Experiment experiment = spec.experiments().get(e);
      result.addFits(
          fit(experiment, fit.comparisons().get(e))
              .putAllInputs(inputs(experiment, spec.maxPoints())));
    }
    if (fit.history() != null) {
      addHistory(result, spec.experiments().get(0).plant(), fit.history());
    }
    return result.setEstimation(report(spec, fit)).addAllWarnings(fit.warnings());
  }

  /** The model as it was fitted: the task's values and the shared unknowns replace its own. */
  public static Model fittedModel(
      Model model, ModelSpec flat, Estimation task, Map<String, Double> found) {
    Map<String, Double> values = new HashMap<>(task.getResumeFrom().getStatesMap());
    List<String> parameters = flat.parameterNames();
    values.putAll(Names.spread(task.getInitialStateMap(), flat.stateNames()));
    values.putAll(Names.spread(task.getParametersMap(), parameters));
    values.putAll(found);
    Model.Builder fitted = model.toBuilder();
    for (State.Builder state : fitted.getStatesBuilderList()) {
      Double initial =
          model.containsInitialState(state.getName()) ? null : values.remove(state.getName());
      if (initial != null) {
        state.setInitial(initial.toString());
      }
    }
    Set<String> states = Set.copyOf(flat.stateNames());
    Set<String> numbers = Set.copyOf(parameters);
    values.forEach(
        (name, value) -> {
          if (states.contains(name)) {
            fitted.putInitialState(name, value);
          } else if (numbers.contains(name)) {
            fitted.putParameters(name, value);
          }
        });
    return fitted.build();
  }

  private static Fit.Builder fit(Experiment experiment, List<SeriesFit> comparisons) {
    Fit.Builder fit =
        Fit.newBuilder().setName(experiment.name()).setValidation(experiment.validation());
    for (SeriesFit comparison : comparisons) {
      fit.putRmse(comparison.name(), comparison.rmse());
      FittedSeries.Builder series =
          fit.addSeriesBuilder()
              .setName(comparison.name())
              .setUnit(comparison.unit())
              .setCount(comparison.count())
              .setAutocorrelation(comparison.autocorrelation())
              .addAllTimes(comparison.times())
              .addAllMeasured(comparison.measured())
              .addAllFitted(comparison.fitted());
      for (int i = 0; i < series.getTimesCount(); i++) {
        series.addResiduals(series.getMeasured(i) - series.getFitted(i));
      }
    }
    return fit;
  }

  private static Map<String, dev.saltus.v1.Signal> inputs(Experiment experiment, int maxPoints) {
    Map<String, dev.saltus.v1.Signal> inputs = new HashMap<>();
    double end = experiment.times()[experiment.rows() - 1];
    experiment
        .plant()
        .scenario()
        .inputs()
        .forEach(
            (name, signal) -> {
              if (signal instanceof Signal.Samples samples) {
                inputs.put(name, thinned(samples, experiment.plant().startTime(), end, maxPoints));
              }
            });
    return inputs;
  }

  private static dev.saltus.v1.Signal thinned(
      Signal.Samples samples, double start, double end, int maxPoints) {
    int first = samples.indexAt(start);
    long gaps = Math.min(samples.indexAt(end) + 1L, samples.size() - 1) - first;
    long kept = Math.min(gaps, maxPoints - 1);
    var signal = dev.saltus.v1.Signal.newBuilder();
    for (long k = 0; k <= kept; k++) {
      int index = first + (int) (k * gaps / Math.max(1, kept));
      signal.addTimes(samples.time(index)).addValues(samples.value(index));
    }
    return signal
        .setInterpolation(
            samples.isLinear()
                ? Interpolation.INTERPOLATION_LINEAR
                : Interpolation.INTERPOLATION_HOLD)
        .build();
  }

  private static void addHistory(Result.Builder result, Plant plant, FittedTrajectory history) {
    int last = history.times().size() - 1;
    result.getTrajectoryBuilder().addAllTimes(history.times());
    result
        .getFinalStateBuilder()
        .setTime(history.times().get(last))
        .setMode(plant.modeName(history.mode()));
    for (int i = 0; i < plant.outputs().size(); i++) {
      Plant.Output output = plant.outputs().get(i);
      List<Double> values = history.values().get(i);
      result
          .getTrajectoryBuilder()
          .addSeriesBuilder()
          .setName(output.name())
          .setUnit(output.unit())
          .addAllValues(values);
      if (i < plant.stateCount() + plant.algebraicCount()) {
        result.getFinalStateBuilder().putStates(output.name(), values.get(last));
      }
    }
    history.events().forEach(event -> result.addEvents(ResultWriter.occurrence(event, List.of())));
  }

  private static EstimationReport.Builder report(FitSpec spec, FitResult fit) {
    Statistics statistics = fit.statistics();
    EstimationReport.Builder report =
        EstimationReport.newBuilder()
            .setIterations(fit.iterations())
            .setMeasurements(statistics.measurements())
            .setDegreesOfFreedom(statistics.degreesOfFreedom())
            .setConfidence(spec.confidence())
            .setSegments(fit.segments())
            .addAllStartObjectives(spec.starts() > 1 ? fit.startObjectives() : List.of());
    if (Double.isFinite(statistics.residualDeviation())) {
      report.setResidualDeviation(statistics.residualDeviation());
    }
    if (Double.isFinite(fit.negativeLogLikelihood())) {
      report.putAllNoise(fit.noise()).setNegativeLogLikelihood(fit.negativeLogLikelihood());
    }
    statistics.estimates().forEach(estimate -> report.addEstimates(estimate(estimate)));
    for (Statistics.Ambiguity ambiguity : statistics.ambiguities()) {
      report
          .addAmbiguitiesBuilder()
          .setDescription(ambiguity.description())
          .putAllDirection(ambiguity.direction());
    }
    return report;
  }

  private static Estimate.Builder estimate(Statistics.Estimate estimate) {
    Estimate.Builder message =
        Estimate.newBuilder().setName(estimate.name()).setValue(estimate.value());
    if (estimate.onBound() != 0) {
      message.setOnBound(
          estimate.onBound() < 0 ? Estimate.Bound.BOUND_MIN : Estimate.Bound.BOUND_MAX);
    }
    if (Double.isFinite(estimate.standardError())) {
      message
          .setStandardError(estimate.standardError())
          .setLower(estimate.lower())
          .setUpper(estimate.upper())
          .putAllCorrelations(estimate.correlations());
    }
    return message;
  }
}
