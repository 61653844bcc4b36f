package dev.saltus.engine.observer;

import dev.saltus.engine.history.Past;
import dev.saltus.engine.hybrid.Flow;
import dev.saltus.engine.hybrid.FlowListener;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.run.Budget;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The two functions that every estimator needs: from one reading to the next, and from a state to
 * its measurements. Jacobians are by rows. It is a workspace for one thread.
 */
final class ProcessModel {
  final NoisyPlant model;
  private final Flow flow;
  private final int states;
  private final int[] parameterSlots;

  ProcessModel(NoisyPlant model, Budget budget) {
    this.model = model;
    flow = Flow.of(model.system, model.integrator, model.size);
    flow.setBudget(budget);
    states = model.plant.stateCount();
    parameterSlots =
        model.parameters.stream()
            .mapToInt(name -> Objects.requireNonNull(model.plant.parameterSlots().get(name)))
            .toArray();
  }

  /** The parameters as the observer gives them. */
  double[] usualParameters() {
    double[] frame = model.plant.frame();
    return Arrays.stream(parameterSlots).mapToDouble(slot -> frame[slot]).toArray();
  }

  /** The belief before any reading. */
  Gaussian initial() {
    double[] frame = model.plant.frame();
    double[] mean = new double[model.size];
    for (int i = states; i < mean.length; i++) {
      mean[i] = frame[model.unknownSlots.get(i - states)];
    }
    setParameters(usualParameters(), mean);
    flow.differentiate(false);
    flow.start();
    for (int i = 0; i < states; i++) {
      mean[i] = flow.value(i);
    }
    return new Gaussian(model.projected(mean), new double[mean.length][mean.length])
        .widenedBy(model.initialDeviations);
  }

  /** Follows the plant between two readings, and gives the mode that it is then in. */
  int advance(
      FilteredReading from,
      FilteredReading to,
      double[] z,
      int mode,
      double[] next,
      double @Nullable [] jacobian) {
    // A step of an input can fire an event, so the flow starts under the values before it.
    load(from, to.parameters, z, mode, jacobian != null);
    setInputs(to.inputs);
    if (to.time > from.time) {
      flow.advance(to.time, FlowListener.NONE);
    }
    for (int i = 0; i < model.size; i++) {
      next[i] = i < states ? flow.value(i) : z[i];
      for (int j = 0; jacobian != null && j < model.size; j++) {
        jacobian[i * model.size + j] = i < states ? flow.tangent(i, j) : i == j ? 1 : 0;
      }
    }
    return to.modeAfter(flow.mode());
  }

  /** Says what the delayed quantities have been, and for how much longer to keep that. */
  void recall(Map<String, Past> past, double longer) {
    flow.recall(past, longer);
  }

  /** The past of the delayed quantities up to a reading, as the estimate before it predicts. */
  Map<String, Past> pastAt(FilteredReading from, FilteredReading to) {
    advance(from, to, from.state, from.mode, new double[model.size], null);
    return flow.past();
  }

  /** What each sensor would read. Only those that gave a value have to be defined. */
  void measure(
      FilteredReading at, double[] z, int mode, double[] values, double @Nullable [] jacobian) {
    load(at, at.parameters, z, mode, jacobian != null);
    if (jacobian == null) {
      flow.outputs(values);
    } else {
      flow.outputs(values, jacobian);
    }
    for (int s = 0; s < values.length; s++) {
      if (!Double.isNaN(at.measured[s]) && !Double.isFinite(values[s])) {
        throw flow.whyNotFinite(s);
      }
    }
  }

  /** The algebraic variables that go with a reading's estimate. */
  double[] algebraics(FilteredReading at) {
    double[] values = new double[model.plant.algebraicCount()];
    if (values.length > 0) {
      load(at, at.parameters, at.state, at.mode, false);
      Arrays.setAll(values, i -> flow.get(Plant.FIRST_STATE_SLOT + states + i));
    }
    return values;
  }

  /** Says where the search for the algebraic variables starts. */
  void guessAlgebraics(double[] values) {
    for (int i = 0; i < values.length; i++) {
      flow.set(Plant.FIRST_STATE_SLOT + states + i, values[i]);
    }
  }

  private void load(FilteredReading at, double[] parameters, double[] z, int mode, boolean sloped) {
    flow.differentiate(sloped);
    setParameters(parameters, z);
    setInputs(at.inputs);
    flow.resume(at.time, z, 0, mode);
    for (int i = 0; i < model.size && sloped; i++) {
      if (i < states) {
        flow.seedState(i, i, 1);
      } else {
        flow.seed(model.unknownSlots.get(i - states), i, 1);
      }
    }
  }

  private void setParameters(double[] parameters, double[] z) {
    for (int i = 0; i < parameters.length; i++) {
      flow.set(parameterSlots[i], parameters[i]);
    }
    for (int i = states; i < model.size; i++) {
      flow.set(model.unknownSlots.get(i - states), z[i]);
    }
  }

  private void setInputs(double[] values) {
    for (int i = 0; i < values.length; i++) {
      flow.set(model.inputs.get(i).valueSlot(), values[i]);
    }
  }
}
