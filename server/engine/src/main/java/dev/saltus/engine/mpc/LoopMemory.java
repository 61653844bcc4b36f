package dev.saltus.engine.mpc;

import dev.saltus.engine.history.Past;
import dev.saltus.engine.loop.PastFormat;
import dev.saltus.engine.loop.WarmStartFormat;
import dev.saltus.engine.loop.WarmStartFormat.Unusable;
import dev.saltus.engine.model.Delay;
import dev.saltus.engine.ocp.problem.Control;
import dev.saltus.engine.ocp.problem.ControlProblem;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/**
 * What a loop remembers of its plant from one sample to the next: where the decided inputs stand,
 * since when, and what the delayed quantities have been. It still holds where a plan does not.
 */
final class LoopMemory {
  /** The time of the sample that left it. */
  final double time;

  private final ControlProblem problem;

  /** By control, before that sample's answer: its value, and when it took it. NaN if not known. */
  private final double[] values;

  private final double[] since;

  /** By control: what that answer said to apply, or NaN. */
  private final double[] applied;

  private final double appliedAt;
  private final Map<String, Past> past;

  private LoopMemory(
      ControlProblem problem,
      double time,
      double[] values,
      double[] since,
      double[] applied,
      double appliedAt,
      Map<String, Past> past) {
    this.problem = problem;
    this.time = time;
    this.values = values;
    this.since = since;
    this.applied = applied;
    this.appliedAt = appliedAt;
    this.past = past;
  }

  /**
   * What an answer leaves.
   *
   * @param time of the sample, which under a latency is before that of the conditions
   * @param heldFor by control, at the time of the conditions
   */
  static LoopMemory after(
      ControlProblem problem,
      double time,
      SampleConditions conditions,
      ToDoubleFunction<String> heldFor,
      Map<String, Double> inputs) {
    double start = conditions.runtime.startTime();
    List<Control> controls = problem.controls();
    return new LoopMemory(
        problem,
        time,
        conditions.runtime.previous.clone(),
        controls.stream()
            .mapToDouble(control -> start - heldFor.applyAsDouble(control.name()))
            .toArray(),
        controls.stream()
            .mapToDouble(control -> inputs.getOrDefault(control.name(), Double.NaN))
            .toArray(),
        start,
        conditions.past);
  }

  /** A sample with what it does not say itself. One at the same time again replaces the last. */
  Sample complete(Sample sample) {
    if (!(sample.time() >= time)) {
      return sample;
    }
    Map<String, Double> previous = new HashMap<>(sample.previous());
    Map<String, Double> heldFor = new HashMap<>(sample.heldFor());
    for (int i = 0; i < values.length; i++) {
      Control control = problem.controls().get(i);
      boolean moved = sample.time() > time && !Double.isNaN(applied[i]) && applied[i] != values[i];
      double value = moved ? applied[i] : values[i];
      if (Double.isNaN(value)) {
        continue;
      }
      double stands = previous.computeIfAbsent(control.name(), name -> value);
      double from = stands != value ? sample.time() : moved ? appliedAt : since[i];
      if (!control.values().isEmpty()) {
        heldFor.putIfAbsent(
            control.name(),
            Double.isNaN(from) ? Double.POSITIVE_INFINITY : Math.max(0, sample.time() - from));
      }
    }
    return sample.withHistory(previous, heldFor, sample.past().isEmpty() ? past : sample.past());
  }

  /** It tells apart only what the memory is about, so that a new model or horizon keeps it. */
  static int fingerprint(ControlProblem problem) {
    return List.of(problem.controls().stream().map(Control::name).toList(), delayed(problem))
        .hashCode();
  }

  private static List<String> delayed(ControlProblem problem) {
    return problem.plant().delays().stream().map(Delay::name).distinct().toList();
  }

  void write(WarmStartFormat.Writer out) {
    out.add(time, appliedAt);
    for (int i = 0; i < values.length; i++) {
      out.addOptional(values[i]).addOptional(since[i]).addOptional(applied[i]);
    }
    PastFormat.write(out, delayed(problem), past);
  }

  static LoopMemory read(WarmStartFormat.Reader in, ControlProblem problem) throws Unusable {
    double time = in.number();
    double appliedAt = in.number();
    double[][] columns = new double[3][problem.controls().size()];
    for (int i = 0; i < problem.controls().size(); i++) {
      for (double[] column : columns) {
        column[i] = in.optional();
      }
    }
    return new LoopMemory(
        problem,
        time,
        columns[0],
        columns[1],
        columns[2],
        appliedAt,
        PastFormat.read(in, delayed(problem)));
  }
}
