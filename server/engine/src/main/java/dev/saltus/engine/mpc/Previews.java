package dev.saltus.engine.mpc;

import dev.saltus.engine.expression.Interpreter;
import dev.saltus.engine.language.Names;
import dev.saltus.engine.model.Channel;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.model.Signal;
import dev.saltus.engine.mpc.Controller.Design;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.ScenarioTree;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The signals of a loop at one sample: their values, how far they reach, and which are hidden. */
public final class Previews {
  /**
   * Ends the name of a signal that holds the expression of one without a preview. That one needs a
   * slot for the value that it holds, which an expression has not.
   */
  public static final String EXPRESSION = ".no_preview";

  private final Design design;
  private final ControlProblem problem;
  private final Map<String, Channel> given = new LinkedHashMap<>();

  Previews(Design design) {
    this.design = design;
    problem = design.problem();
    ScenarioTree tree = design.tree();
    for (Channel channel : problem.plant().channels()) {
      if (!channel.isFree()
          && !Names.isMemory(channel.name())
          && (tree == null || !tree.replaces(channel.name()))) {
        given.put(channel.name(), channel);
      }
    }
  }

  /** Each signal's value at a sample's time. */
  Map<String, Double> valuesAt(Sample sample) {
    Map<String, Double> values = new LinkedHashMap<>();
    double[] frame = given.isEmpty() ? new double[0] : frameAt(sample);
    given.forEach(
        (name, channel) -> {
          if (!name.endsWith(EXPRESSION)) {
            Channel source = given.getOrDefault(name + EXPRESSION, channel);
            values.put(
                name,
                samplesOf(source, sample.signals().get(name))
                    .map(samples -> valueAt(samples, sample.time()))
                    .orElseGet(() -> Interpreter.evaluate(source.node(), frame)));
          }
        });
    return values;
  }

  /** A sample's time can fall short of a step's by rounding. */
  private static double valueAt(Signal.Samples samples, double time) {
    return samples.valueAt(time + 32 * Math.ulp(time));
  }

  private double[] frameAt(Sample sample) {
    double[] frame = problem.frame();
    frame[Plant.TIME_SLOT] = sample.time();
    sample
        .parameters()
        .forEach(
            (name, value) -> {
              Integer slot = problem.plant().parameterSlots().get(name);
              if (slot != null) {
                frame[slot] = value;
              }
            });
    return frame;
  }

  private static Optional<Signal.Samples> samplesOf(
      Channel channel, Signal.@Nullable Samples preview) {
    return Optional.ofNullable(
        preview != null ? preview : channel.signal() instanceof Signal.Samples own ? own : null);
  }

  /** The sample with each signal that has no preview held at its present value. */
  Sample withoutForesight(Sample sample, Map<String, Double> present) {
    if (design.loop().withoutPreview().isEmpty()) {
      return sample;
    }
    Map<String, Signal.Samples> signals = new HashMap<>(sample.signals());
    for (String name : design.loop().withoutPreview()) {
      signals.put(
          name,
          new Signal.Samples(
              new double[] {sample.time()},
              new double[] {present.getOrDefault(name, Double.NaN)},
              false));
    }
    return sample.withSignals(signals);
  }

  /** A sentence for each preview that ends before a plan does. */
  List<String> warnings(Sample sample, double planStart) {
    double end = planStart + problem.grid().end();
    List<String> warnings = new ArrayList<>();
    given.forEach(
        (name, channel) ->
            samplesOf(channel, sample.signals().get(name))
                .filter(
                    samples ->
                        samples.size() > 1 && reach(samples) < end - 1e-9 * problem.grid().end())
                .ifPresent(
                    samples ->
                        warnings.add(
                            "The preview of %s has run out: its last value, from t = %s, is held to the end of the horizon."
                                .formatted(
                                    Words.quote(name),
                                    Words.number(samples.time(samples.size() - 1))))));
    return warnings;
  }

  /** A held value is meant to last as long as the one before it. */
  private static double reach(Signal.Samples samples) {
    double last = samples.time(samples.size() - 1);
    return samples.isLinear() ? last : 2 * last - samples.time(samples.size() - 2);
  }
}
