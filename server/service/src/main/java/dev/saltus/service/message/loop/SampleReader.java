package dev.saltus.service.message.loop;

import static dev.saltus.service.message.Fields.optional;

import com.google.common.primitives.Doubles;
import dev.saltus.engine.model.Signal;
import dev.saltus.engine.mpc.Sample;
import dev.saltus.engine.ocp.problem.Control;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Limits;
import dev.saltus.engine.run.Words;
import dev.saltus.service.message.Pasts;
import dev.saltus.service.message.SignalReader;
import dev.saltus.v1.Series;
import dev.saltus.v1.Trajectory;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads what a step says beside its problem, which must have the sample's {@link SampleStructure}.
 */
public final class SampleReader {
  private static final Pattern NUMBER = Pattern.compile("-?\\d++(\\.\\d++)?([eE][-+]?\\d++)?");

  private final ControlProblem problem;
  private final Limits limits;
  private final Faults faults;

  public SampleReader(ControlProblem problem, Limits limits, Faults faults) {
    this.problem = problem;
    this.limits = limits;
    this.faults = faults;
  }

  /** Whether a signal is an expression that is more than a plain number. */
  static boolean isFormula(dev.saltus.v1.Signal signal) {
    return !signal.getValue().isEmpty() && !NUMBER.matcher(signal.getValue()).matches();
  }

  public Sample sample(dev.saltus.v1.Sample given) {
    Map<String, Signal.Samples> signals = new HashMap<>();
    given
        .getSignalsMap()
        .forEach((name, signal) -> addSignal(name, signal, given.getTime(), signals));
    Map<String, Sample.Bounds> bounds = new HashMap<>();
    given
        .getBoundsMap()
        .forEach(
            (name, range) ->
                bounds.put(
                    name,
                    new Sample.Bounds(
                        optional(range.hasMin(), range.getMin()),
                        optional(range.hasMax(), range.getMax()))));
    return new Sample(
        given.getTime(),
        given.getStateMap(),
        given.getMode(),
        given.getParametersMap(),
        signals,
        bounds,
        given.getPreviousMap(),
        given.getHeldForMap(),
        Pasts.read(given.getPastMap(), Sample.PATH + ".past", limits, faults));
  }

  /** A formula is part of the problem by now, unless its name is wrong, which the engine says. */
  private void addSignal(
      String name, dev.saltus.v1.Signal given, double time, Map<String, Signal.Samples> signals) {
    Signal signal =
        SignalReader.read(given, name, Sample.PATH + ".signals." + name, limits, faults);
    if (signal instanceof Signal.Samples samples) {
      signals.put(name, samples);
    } else if (!isFormula(given)) {
      signals.put(name, constant(time, Double.parseDouble(((Signal.Formula) signal).text())));
    } else if (problem.plant().channels().stream()
        .noneMatch(c -> !c.isFree() && c.name().equals(name))) {
      signals.put(name, constant(time, 0));
    }
  }

  private static Signal.Samples constant(double time, double value) {
    return new Signal.Samples(new double[] {time}, new double[] {value}, false);
  }

  /** The inputs to follow. Unknowns keep the values that the task gives them. */
  public Plan plan(Trajectory given, @Nullable Sample sample) {
    limits.checkIntervals(given.getTimesCount() - 1L);
    double start = sample == null ? problem.plant().startTime() : sample.time();
    double[] times = Doubles.toArray(given.getTimesList());
    if (times.length < 2 || times[0] != start) {
      faults.add(
          "follow.times", "needs at least two, and the first is the start, " + Words.number(start));
    }
    faults.requireRising("follow.times", times, true);
    if (!problem.unknowns().isEmpty()) {
      faults.add("follow", "gives only inputs, but the task has 'unknowns'");
    }
    List<Control> controls = problem.controls();
    double[][] inputs = new double[controls.size()][];
    for (int s = 0; s < given.getSeriesCount(); s++) {
      Series series = given.getSeries(s);
      String field = "follow.series[" + s + "]";
      int control = problem.control(series.getName(), field + ".name", faults);
      if (control >= 0) {
        int count = times.length - (controls.get(control).isLinear() ? 0 : 1);
        inputs[control] = values(series, count, field + ".values");
      }
    }
    for (int i = 0; i < inputs.length; i++) {
      if (inputs[i] == null) {
        faults.add("follow.series", "has no values for " + Words.quote(controls.get(i).name()));
      }
    }
    return new Plan(
        Arrays.stream(times).map(time -> time - start).toArray(), inputs, new double[0], null);
  }

  private double[] values(Series series, int count, String field) {
    double[] values = Doubles.toArray(series.getValuesList());
    if (values.length != count) {
      faults.add(field, "there are " + values.length + " values, and the times need " + count);
    }
    Arrays.stream(values)
        .filter(value -> !Double.isFinite(value))
        .findFirst()
        .ifPresent(value -> faults.requireFinite(field, value));
    return values;
  }
}
