package dev.saltus.internal;

import dev.saltus.v1.Approximation;
import dev.saltus.v1.Estimation;
import dev.saltus.v1.Gradient;
import dev.saltus.v1.Integrator;
import dev.saltus.v1.Linearization;
import dev.saltus.v1.Observer;
import dev.saltus.v1.OptimalControl;
import dev.saltus.v1.Problem;
import dev.saltus.v1.Signal;
import dev.saltus.v1.Simulation;
import dev.saltus.v1.Snapshot;
import dev.saltus.v1.SteadyState;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/**
 * The nine fields in which every task says how its model is run. The schema repeats them in each
 * task's message, and the generated classes share no interface, so only this class copies them:
 * {@code of} takes them out of a task, and {@code mergeInto} puts those that are set into one.
 */
public final class Scenario {
  public final Map<String, Double> parameters = new LinkedHashMap<>();
  public final Map<String, Double> initialState = new LinkedHashMap<>();
  public final Map<String, Signal> inputs = new LinkedHashMap<>();
  public final Map<String, Double> constants = new LinkedHashMap<>();
  public final Map<String, Signal> signals = new LinkedHashMap<>();
  public Optional<String> initialMode = Optional.empty();
  public Optional<Integrator> integrator = Optional.empty();
  public Optional<Double> startTime = Optional.empty();
  public Optional<Snapshot> resumeFrom = Optional.empty();

  /** One that sets nothing. */
  public Scenario() {}

  private Scenario(
      Map<String, Double> parameters,
      Map<String, Double> initialState,
      String initialMode,
      Map<String, Signal> inputs,
      Map<String, Double> constants,
      Map<String, Signal> signals,
      Optional<Integrator> integrator,
      Optional<Double> startTime,
      Optional<Snapshot> resumeFrom) {
    this.parameters.putAll(parameters);
    this.initialState.putAll(initialState);
    this.initialMode = when(!initialMode.isEmpty(), initialMode);
    this.inputs.putAll(inputs);
    this.constants.putAll(constants);
    this.signals.putAll(signals);
    this.integrator = integrator;
    this.startTime = startTime;
    this.resumeFrom = resumeFrom;
  }

  /** That of whichever task a problem has. */
  public static Scenario of(Problem problem) {
    return switch (problem.getTaskCase()) {
      case SIMULATE -> of(problem.getSimulate());
      case OPTIMIZE -> of(problem.getOptimize());
      case CONTROL -> of(problem.getControl());
      case ESTIMATE -> of(problem.getEstimate());
      case GRADIENT -> of(problem.getGradient());
      case STEADY_STATE -> of(problem.getSteadyState());
      case LINEARIZE -> of(problem.getLinearize());
      case APPROXIMATE -> of(problem.getApproximate());
      case TASK_NOT_SET -> new Scenario();
    };
  }

  public static Scenario of(Simulation task) {
    return new Scenario(
        task.getParametersMap(),
        task.getInitialStateMap(),
        task.getInitialMode(),
        task.getInputsMap(),
        task.getConstantsMap(),
        task.getSignalsMap(),
        when(task.hasIntegrator(), task.getIntegrator()),
        when(task.hasStartTime(), task.getStartTime()),
        when(task.hasResumeFrom(), task.getResumeFrom()));
  }

  public static Scenario of(OptimalControl task) {
    return new Scenario(
        task.getParametersMap(),
        task.getInitialStateMap(),
        task.getInitialMode(),
        task.getInputsMap(),
        task.getConstantsMap(),
        task.getSignalsMap(),
        when(task.hasIntegrator(), task.getIntegrator()),
        when(task.hasStartTime(), task.getStartTime()),
        when(task.hasResumeFrom(), task.getResumeFrom()));
  }

  public static Scenario of(Estimation task) {
    return new Scenario(
        task.getParametersMap(),
        task.getInitialStateMap(),
        task.getInitialMode(),
        task.getInputsMap(),
        task.getConstantsMap(),
        task.getSignalsMap(),
        when(task.hasIntegrator(), task.getIntegrator()),
        when(task.hasStartTime(), task.getStartTime()),
        when(task.hasResumeFrom(), task.getResumeFrom()));
  }

  public static Scenario of(Gradient task) {
    return new Scenario(
        task.getParametersMap(),
        task.getInitialStateMap(),
        task.getInitialMode(),
        task.getInputsMap(),
        task.getConstantsMap(),
        task.getSignalsMap(),
        when(task.hasIntegrator(), task.getIntegrator()),
        when(task.hasStartTime(), task.getStartTime()),
        when(task.hasResumeFrom(), task.getResumeFrom()));
  }

  public static Scenario of(SteadyState task) {
    return new Scenario(
        task.getParametersMap(),
        task.getInitialStateMap(),
        task.getInitialMode(),
        task.getInputsMap(),
        task.getConstantsMap(),
        task.getSignalsMap(),
        when(task.hasIntegrator(), task.getIntegrator()),
        when(task.hasStartTime(), task.getStartTime()),
        when(task.hasResumeFrom(), task.getResumeFrom()));
  }

  public static Scenario of(Linearization task) {
    return new Scenario(
        task.getParametersMap(),
        task.getInitialStateMap(),
        task.getInitialMode(),
        task.getInputsMap(),
        task.getConstantsMap(),
        task.getSignalsMap(),
        when(task.hasIntegrator(), task.getIntegrator()),
        when(task.hasStartTime(), task.getStartTime()),
        when(task.hasResumeFrom(), task.getResumeFrom()));
  }

  public static Scenario of(Approximation task) {
    return new Scenario(
        task.getParametersMap(),
        task.getInitialStateMap(),
        task.getInitialMode(),
        task.getInputsMap(),
        task.getConstantsMap(),
        task.getSignalsMap(),
        when(task.hasIntegrator(), task.getIntegrator()),
        when(task.hasStartTime(), task.getStartTime()),
        when(task.hasResumeFrom(), task.getResumeFrom()));
  }

  public static Scenario of(Observer task) {
    return new Scenario(
        task.getParametersMap(),
        task.getInitialStateMap(),
        task.getInitialMode(),
        task.getInputsMap(),
        task.getConstantsMap(),
        Map.of(),
        when(task.hasIntegrator(), task.getIntegrator()),
        when(task.hasStartTime(), task.getStartTime()),
        when(task.hasResumeFrom(), task.getResumeFrom()));
  }

  /** Changes whichever task a problem has. */
  public Problem.Builder mergeInto(Problem.Builder problem) {
    return switch (problem.getTaskCase()) {
      case SIMULATE -> problem.setSimulate(mergeInto(problem.getSimulate().toBuilder()));
      case OPTIMIZE -> problem.setOptimize(mergeInto(problem.getOptimize().toBuilder()));
      case CONTROL -> problem.setControl(mergeInto(problem.getControl().toBuilder()));
      case ESTIMATE -> problem.setEstimate(mergeInto(problem.getEstimate().toBuilder()));
      case GRADIENT -> problem.setGradient(mergeInto(problem.getGradient().toBuilder()));
      case STEADY_STATE -> problem.setSteadyState(mergeInto(problem.getSteadyState().toBuilder()));
      case LINEARIZE -> problem.setLinearize(mergeInto(problem.getLinearize().toBuilder()));
      case APPROXIMATE -> problem.setApproximate(mergeInto(problem.getApproximate().toBuilder()));
      case TASK_NOT_SET -> problem;
    };
  }

  public Simulation.Builder mergeInto(Simulation.Builder task) {
    initialMode.ifPresent(task::setInitialMode);
    integrator.ifPresent(task::setIntegrator);
    startTime.ifPresent(task::setStartTime);
    resumeFrom.ifPresent(task::setResumeFrom);
    return task.putAllParameters(parameters)
        .putAllInitialState(initialState)
        .putAllInputs(inputs)
        .putAllConstants(constants)
        .putAllSignals(signals);
  }

  public OptimalControl.Builder mergeInto(OptimalControl.Builder task) {
    initialMode.ifPresent(task::setInitialMode);
    integrator.ifPresent(task::setIntegrator);
    startTime.ifPresent(task::setStartTime);
    resumeFrom.ifPresent(task::setResumeFrom);
    return task.putAllParameters(parameters)
        .putAllInitialState(initialState)
        .putAllInputs(inputs)
        .putAllConstants(constants)
        .putAllSignals(signals);
  }

  public Estimation.Builder mergeInto(Estimation.Builder task) {
    initialMode.ifPresent(task::setInitialMode);
    integrator.ifPresent(task::setIntegrator);
    startTime.ifPresent(task::setStartTime);
    resumeFrom.ifPresent(task::setResumeFrom);
    return task.putAllParameters(parameters)
        .putAllInitialState(initialState)
        .putAllInputs(inputs)
        .putAllConstants(constants)
        .putAllSignals(signals);
  }

  public Gradient.Builder mergeInto(Gradient.Builder task) {
    initialMode.ifPresent(task::setInitialMode);
    integrator.ifPresent(task::setIntegrator);
    startTime.ifPresent(task::setStartTime);
    resumeFrom.ifPresent(task::setResumeFrom);
    return task.putAllParameters(parameters)
        .putAllInitialState(initialState)
        .putAllInputs(inputs)
        .putAllConstants(constants)
        .putAllSignals(signals);
  }

  public SteadyState.Builder mergeInto(SteadyState.Builder task) {
    initialMode.ifPresent(task::setInitialMode);
    integrator.ifPresent(task::setIntegrator);
    startTime.ifPresent(task::setStartTime);
    resumeFrom.ifPresent(task::setResumeFrom);
    return task.putAllParameters(parameters)
        .putAllInitialState(initialState)
        .putAllInputs(inputs)
        .putAllConstants(constants)
        .putAllSignals(signals);
  }

  public Linearization.Builder mergeInto(Linearization.Builder task) {
    initialMode.ifPresent(task::setInitialMode);
    integrator.ifPresent(task::setIntegrator);
    startTime.ifPresent(task::setStartTime);
    resumeFrom.ifPresent(task::setResumeFrom);
    return task.putAllParameters(parameters)
        .putAllInitialState(initialState)
        .putAllInputs(inputs)
        .putAllConstants(constants)
        .putAllSignals(signals);
  }

  public Approximation.Builder mergeInto(Approximation.Builder task) {
    initialMode.ifPresent(task::setInitialMode);
    integrator.ifPresent(task::setIntegrator);
    startTime.ifPresent(task::setStartTime);
    resumeFrom.ifPresent(task::setResumeFrom);
    return task.putAllParameters(parameters)
        .putAllInitialState(initialState)
        .putAllInputs(inputs)
        .putAllConstants(constants)
        .putAllSignals(signals);
  }

  /** The state that the run resumes from; an empty one if it starts afresh. */
  public Snapshot resumed() {
    return resumeFrom.orElse(Snapshot.getDefaultInstance());
  }

  /** The time at the start, which a resumed run takes over unless it is given. */
  public double firstTime() {
    return startTime.orElse(resumed().getTime());
  }

  /** The mode at the start, likewise; empty for the model's first. */
  public String firstMode() {
    return initialMode.orElse(resumed().getMode());
  }

  private static <T> Optional<T> when(boolean present, T value) {
    return present ? Optional.of(value) : Optional.empty();
  }
}
