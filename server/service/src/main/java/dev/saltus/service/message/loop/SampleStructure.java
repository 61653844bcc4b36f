package dev.saltus.service.message.loop;

import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.language.Names;
import dev.saltus.engine.model.Channel;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.run.Fault;
import dev.saltus.engine.run.InvalidProblemException;
import dev.saltus.v1.Bounds;
import dev.saltus.v1.OptimalControl;
import dev.saltus.v1.Sample;
import dev.saltus.v1.Signal;
import dev.saltus.v1.Signal.Interpolation;
import dev.saltus.v1.State;
import dev.saltus.v1.StepRequest;

/**
 * The part of a sample that a prepared problem has no slot for: another horizon, a signal of
 * another form, or a bound on a side that had none. It makes a problem that has, with stand-ins for
 * the numbers, so that all samples of one structure share it.
 */
public final class SampleStructure {
  private static final double FAR = 1e300;

  private final Sample.Builder shape = Sample.newBuilder();
  private final ControlProblem problem;

  public SampleStructure(Sample sample, StepRequest source, ControlProblem problem) {
    this.problem = problem;
    if (source.getControl().getLinearizeAtCount() > 0) {
      // The affine model has the parameters' values built in, so it is taken again.
      sample.getParametersMap().entrySet().stream()
          .filter(
              entry ->
                  problem.plant().parameterSlots().containsKey(entry.getKey())
                      && !source.getControl().containsConstants(entry.getKey()))
          .forEach(entry -> shape.putParameters(entry.getKey(), entry.getValue()));
    }
    if (problem.finiteDelays().isPresent()) {
      sample.getParametersMap().forEach(this::noteDelay);
    }
    if (sample.hasGrid()) {
      shape.setGrid(sample.getGrid());
    }
    if (sample.getSignalsCount() > 0) {
      problem.plant().channels().stream()
          .filter(channel -> !channel.isFree() && sample.containsSignals(channel.name()))
          .forEach(channel -> noteSignal(channel, sample.getSignalsOrThrow(channel.name())));
    }
    if (sample.getBoundsCount() > 0) {
      problem.plant().model().states().stream()
          .filter(state -> sample.containsBounds(state.name()))
          .forEach(state -> noteBounds(state, sample.getBoundsOrThrow(state.name())));
    }
  }

  /** The time of a delay decides how many states stand for it. */
  private void noteDelay(String name, double value) {
    Integer slot = problem.plant().parameterSlots().get(name);
    if (slot != null && problem.finiteDelays().orElseThrow().isShapedBy(slot)) {
      shape.putParameters(name, value);
    }
  }

  private void noteSignal(Channel channel, Signal given) {
    boolean linear = given.getInterpolation() == Interpolation.INTERPOLATION_LINEAR;
    if (SampleReader.isFormula(given)) {
      shape.putSignals(channel.name(), given);
    } else if (channel.valueSlot() < 0 || (linear && !channel.isRamp())) {
      Signal.Builder standIn =
          Signal.newBuilder().addTimes(problem.plant().startTime()).addValues(0);
      if (linear) {
        standIn.setInterpolation(Interpolation.INTERPOLATION_LINEAR);
      }
      shape.putSignals(channel.name(), standIn.build());
    }
  }

  private void noteBounds(ModelSpec.State state, Bounds given) {
    Bounds.Builder added = Bounds.newBuilder();
    if (given.hasMin() && !Double.isFinite(state.min())) {
      added.setMin(-FAR);
    }
    if (given.hasMax() && !Double.isFinite(state.max())) {
      added.setMax(FAR);
    }
    if (added.hasMin() || added.hasMax()) {
      shape.putBounds(state.name(), added.build());
    }
  }

  /** Whether the problem can take the sample as it is. */
  public boolean isUsual() {
    return shape.build().getSerializedSize() == 0;
  }

  public Sample toProto() {
    return shape.build();
  }

  /** The problem in this structure. */
  public StepRequest apply(StepRequest source) {
    StepRequest.Builder shaped = source.toBuilder();
    OptimalControl.Builder task =
        shaped.getControlBuilder().putAllParameters(shape.getParametersMap());
    if (shape.hasGrid()) {
      task.setGrid(shape.getGrid());
    }
    shape
        .getSignalsMap()
        .forEach(
            (name, signal) -> {
              if (task.containsInputs(name) || task.containsInputs(Names.family(name))) {
                task.putInputs(name, signal);
              } else {
                task.putSignals(name, signal);
              }
            });
    for (State.Builder state : shaped.getModelBuilder().getStatesBuilderList()) {
      Bounds added = shape.getBoundsOrDefault(state.getName(), Bounds.getDefaultInstance());
      if (added.hasMin()) {
        state.setMin(added.getMin());
      }
      if (added.hasMax()) {
        state.setMax(added.getMax());
      }
    }
    return shaped.build();
  }

  /** The faults of a shaped problem, under the fields of the sample that brought them. */
  public static InvalidProblemException attributeToSample(InvalidProblemException invalid) {
    return new InvalidProblemException(
        invalid.faults().stream()
            .map(
                fault ->
                    new Fault(
                        fault
                            .field()
                            .replaceFirst("^control\\.(signals|inputs)\\.", "sample.signals.")
                            .replaceFirst("^control\\.(grid|parameters)", "sample.$1"),
                        fault.description()))
            .toList());
  }
}
