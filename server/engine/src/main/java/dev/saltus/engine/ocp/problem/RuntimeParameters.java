package dev.saltus.engine.ocp.problem;

import dev.saltus.engine.expression.Node;
import dev.saltus.engine.history.Past;
import dev.saltus.engine.hybrid.Flow;
import dev.saltus.engine.hybrid.FlowListener;
import dev.saltus.engine.model.Channel;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.model.Signal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * All that can change between two solves of a problem without recompiling. It starts as the task
 * gave it. A solve or a replay reads it when it begins, so it belongs to one thread.
 */
public final class RuntimeParameters {
  public double startTime;
  public int initialMode;

  /** Null for the plant's own, which can depend on unknowns. */
  public double @Nullable [] initialState;

  public final double[][] lower;
  public final double[][] upper;

  /** By control; NaN where there is none. */
  public final double[] previous;

  /** For exact delays: what the delayed quantities have been, by name. */
  public Map<String, Past> past;

  /**
   * By constraint that has to hold: the cost of each unit by which it may be broken after all. It
   * is infinite unless a solve found no way to hold them all. Copies share the array.
   */
  public double[] prices;

  private final ControlProblem problem;
  private final double[] frame;
  private final BitSet changed = new BitSet();
  private final Map<Channel, Signal.Samples> signals = new LinkedHashMap<>();

  private final List<Schedule> schedules = new ArrayList<>();

  /** A parameter that changes at the first nodes, and then keeps its last value. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Schedule(int slot, double[] byInterval) {}

  public RuntimeParameters(ControlProblem problem) {
    this.problem = problem;
    Plant plant = problem.plant();
    startTime = plant.startTime();
    initialMode = plant.initialMode();
    past = plant.scenario().past();
    frame = problem.frame();
    prices = new double[problem.constraints.size()];
    Arrays.fill(prices, Double.POSITIVE_INFINITY);
    int count = problem.controls().size();
    lower = new double[count][];
    upper = new double[count][];
    previous = new double[count];
    for (int i = 0; i < count; i++) {
      Control control = problem.controls().get(i);
      lower[i] = new double[problem.grid().intervals() + (control.isLinear() ? 1 : 0)];
      upper[i] = new double[lower[i].length];
      Arrays.setAll(lower[i], control::min);
      Arrays.setAll(upper[i], control::max);
      previous[i] = control.previous.orElse(Double.NaN);
    }
  }

  public RuntimeParameters copy() {
    RuntimeParameters copy = new RuntimeParameters(problem);
    copy.copyFrom(this);
    return copy;
  }

  /** Takes all that has been set in another of the same problem. */
  public void copyFrom(RuntimeParameters other) {
    startTime = other.startTime;
    initialMode = other.initialMode;
    past = other.past;
    prices = other.prices;
    initialState = other.initialState == null ? null : other.initialState.clone();
    other.changed.stream().forEach(slot -> set(slot, other.frame[slot]));
    signals.putAll(other.signals);
    schedules.clear();
    schedules.addAll(other.schedules);
    for (int i = 0; i < lower.length; i++) {
      System.arraycopy(other.lower[i], 0, lower[i], 0, lower[i].length);
      System.arraycopy(other.upper[i], 0, upper[i], 0, upper[i].length);
      previous[i] = other.previous[i];
    }
  }

  public double startTime() {
    return startTime;
  }

  public void startAt(double time, double[] states, int mode) {
    startTime = time;
    initialMode = mode;
    initialState = states.clone();
  }

  /** Sets a parameter, a constant, or a signal that is a plain number. */
  public void set(int slot, double value) {
    frame[slot] = value;
    changed.set(slot);
  }

  /** Gives a parameter a value for each of the first intervals. It keeps the last. */
  void schedule(int slot, double[] byInterval) {
    set(slot, byInterval[0]);
    if (byInterval.length > 1) {
      schedules.add(new Schedule(slot, byInterval));
    }
  }

  /** Gives a flow the values that scheduled parameters have on an interval. */
  public void applySchedules(Flow flow, int interval) {
    for (int i = 0; i < schedules.size(); i++) {
      Schedule own = schedules.get(i);
      flow.set(own.slot, own.byInterval[Math.min(interval, own.byInterval.length - 1)]);
    }
  }

  public double get(int slot) {
    return frame[slot];
  }

  /** Replaces the samples of an input or a signal. See {@link Flow#drive}. */
  public void drive(Channel channel, Signal.Samples samples) {
    signals.put(channel, samples);
  }

  /** What drives an input or a signal that has slots and is not decided. */
  public Signal.Samples samplesOf(Channel channel) {
    Signal given = signals.containsKey(channel) ? signals.get(channel) : channel.signal();
    return given instanceof Signal.Samples samples
        ? samples
        : new Signal.Samples(new double[] {0}, new double[] {frame[channel.valueSlot()]}, false);
  }

  /** A copy of the frame, with all that has been set. */
  public double[] frame() {
    return frame.clone();
  }

  /** The value of a control just before the start, or NaN for none. */
  public void setPrevious(int control, double value) {
    previous[control] = value;
  }

  public double previous(int control) {
    return previous[control];
  }

  public void setInputBounds(int control, double min, double max) {
    Arrays.fill(lower[control], min);
    Arrays.fill(upper[control], max);
  }

  /** Bounds one value of a control. Equal bounds fix it. */
  public void setInputBounds(int control, int interval, double min, double max) {
    lower[control][interval] = min;
    upper[control][interval] = max;
  }

  public double lowerBound(int control, int interval) {
    return lower[control][interval];
  }

  public double upperBound(int control, int interval) {
    return upper[control][interval];
  }

  /** Moves a finite bound that the model gives a state, and says whether there is one. */
  public boolean setStateBound(int state, boolean isUpper, double limit) {
    for (Constraint bound : problem.constraints) {
      if (bound.place() == Constraint.Place.BOUND
          && bound.index() == state
          && bound.isUpper() == isUpper) {
        set(bound.limit().slot(), limit);
        return true;
      }
    }
    return false;
  }

  public void set(Node variable, double value) {
    set(variable.slot(), value);
  }

  public void applyTo(Flow flow) {
    for (int slot = changed.nextSetBit(0); slot >= 0; slot = changed.nextSetBit(slot + 1)) {
      flow.set(slot, frame[slot]);
    }
    signals.forEach(flow::drive);
    flow.recall(past, 0);
  }

  /** Starts a flow whose unknowns are set, at the initial state. */
  public void start(Flow flow) {
    applySchedules(flow, 0);
    if (initialState == null) {
      flow.start();
    } else {
      flow.start(startTime, initialState, 0, initialMode);
    }
  }

  /** Starts a flow for a plan, under the inputs as they were before the start. */
  public void start(Flow flow, Plan plan) {
    applyTo(flow);
    for (int i = 0; i < plan.unknowns.length; i++) {
      flow.set(problem.unknownSlot(i), plan.unknowns[i]);
    }
    applyInputs(flow, plan, 0, true);
    start(flow);
  }

  /** Follows a whole plan, with no regard to its states. */
  public void simulate(Flow flow, Plan plan, FlowListener listener) {
    start(flow, plan);
    for (int k = 0; k + 1 < plan.nodes.length; k++) {
      applyInputs(flow, plan, k);
      flow.advance(startTime + plan.nodes[k + 1], listener);
    }
  }

  /** Gives a flow the inputs of one of a plan's intervals. */
  public void applyInputs(Flow flow, Plan plan, int interval) {
    applyInputs(flow, plan, interval, false);
  }

  private void applyInputs(Flow flow, Plan plan, int interval, boolean asBefore) {
    double start = startTime + plan.nodes[interval];
    double length = plan.nodes[interval + 1] - plan.nodes[interval];
    flow.set(problem.length.slot(), length);
    applySchedules(flow, interval);
    for (int i = 0; i < previous.length; i++) {
      Control control = problem.controls().get(i);
      double[] values = plan.inputs[i];
      if (control.isLinear()) {
        control.apply(flow, values[interval], values[interval + 1], start, length);
      } else {
        double first = Double.isNaN(previous[i]) ? values[0] : previous[i];
        double from = interval == 0 ? first : values[interval - 1];
        control.apply(flow, from, asBefore ? from : values[interval], start, length);
      }
    }
  }
}
