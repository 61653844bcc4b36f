package dev.saltus.engine.ocp.transcription;

import dev.saltus.engine.hybrid.Flow;
import dev.saltus.engine.hybrid.FlowListener;
import dev.saltus.engine.model.HybridSystem;
import java.util.Arrays;

/**
 * Finds the greatest value that each of some outputs takes while a flow advances: at an end, on
 * either side of an event, or inside a step, where samples bracket it and Newton's method finishes.
 * The slope of a greatest value is that of the output at its place (Danskin's theorem).
 */
public final class Peaks implements FlowListener {
  private static final int MOST_SEGMENTS = 256;

  /** By watched output: its greatest value, when, the next output's value then, and its slopes. */
  public final double[] values;

  public final double[] times;
  public final double[] companions;
  final double[] tangents;

  private final Flow flow;
  private final int[] watched;
  private final int directions;
  private final int states;
  private final int width;
  private final double[] outputs;
  private final double[] outputTangents;
  private final double[] sampleTimes = new double[MOST_SEGMENTS + 3];
  private final double[] samples;
  private final StepMaxima maxima = new StepMaxima();
  private final double[] eventShift;
  private final double[] rates;
  private double[] partials = {};
  private boolean differentiating;
  private double spacing;
  private double eventTime;

  public Peaks(HybridSystem system, Flow flow, int[] watched, int directions) {
    this.flow = flow;
    this.watched = watched;
    this.directions = directions;
    states = system.plant().stateCount();
    width = 1 + states + system.varying().size();
    values = new double[watched.length];
    times = new double[watched.length];
    companions = new double[watched.length];
    tangents = new double[watched.length * directions];
    outputs = new double[system.outputs().size() + 1];
    outputTangents = new double[outputs.length * directions];
    samples = new double[watched.length * sampleTimes.length];
    eventShift = new double[directions];
    rates = new double[system.laws().size()];
  }

  /**
   * Starts afresh, between advances.
   *
   * @param longestGap the longest time between two samples
   */
  public void begin(boolean withTangents, double longestGap) {
    differentiating = withTangents;
    spacing = longestGap;
    eventTime = Double.NaN;
    Arrays.fill(values, Double.NEGATIVE_INFINITY);
    end();
  }

  /** Takes in the present instant, whose tangents include its own motion. */
  public void end() {
    read(differentiating);
    for (int w = 0; w < watched.length; w++) {
      double value = outputs[watched[w]];
      if (value >= values[w] || (times[w] == flow.time() && !differs(value, values[w]))) {
        keep(w, flow.time());
      }
    }
  }

  @Override
  public void arrived() {
    eventTime = flow.time();
    for (int j = 0; j < directions && differentiating; j++) {
      eventShift[j] = flow.timeTangent(j);
    }
    end();
  }

  /** Only a jump can make a new peak here. */
  @Override
  public void settled() {
    read(false);
    for (int w = 0; w < watched.length; w++) {
      if (outputs[watched[w]] > values[w] && differs(outputs[watched[w]], values[w])) {
        read(differentiating);
        keep(w, flow.time());
        if (differentiating && eventTime == flow.time()) {
          followEvent(w);
        }
      }
    }
  }

  /** After an event the tangents are at a fixed time, but the peak moves with the event. */
  private void followEvent(int w) {
    if (partials.length == 0) {
      partials = new double[outputs.length * width];
    }
    flow.outputPartials(outputs, partials);
    flow.laws(rates);
    double rate = partials[watched[w] * width];
    for (int i = 0; i < states; i++) {
      rate += partials[watched[w] * width + 1 + i] * rates[i];
    }
    for (int j = 0; j < directions; j++) {
      tangents[w * directions + j] += rate * (eventShift[j] - flow.timeTangent(j));
    }
  }

  @Override
  public void stepped(double start, double end) {
    double span = end - start;
    int segments =
        (int)
            Math.max(StepMaxima.LEAST_SEGMENTS, Math.min(MOST_SEGMENTS, Math.ceil(span / spacing)));
    int last = segments + 2;
    for (int s = 0; s <= last; s++) {
      sampleTimes[s] = StepMaxima.sampleTime(start, end, s, segments);
      flow.peekValues(sampleTimes[s]);
      read(false);
      for (int w = 0; w < watched.length; w++) {
        samples[w * sampleTimes.length + s] = outputs[watched[w]];
      }
    }
    boolean endRead = false;
    for (int w = 0; w < watched.length; w++) {
      if (samples[w * sampleTimes.length + last] > values[w]) {
        endRead = endRead || readAt(end);
        keep(w, end);
      }
    }
    for (int w = 0; w < watched.length; w++) {
      for (int s = 1, at = w * sampleTimes.length + 1; s < last; s++, at++) {
        if (samples[at] > samples[at - 1] && samples[at] >= samples[at + 1]) {
          climb(w, s, samples[at], span);
        }
      }
    }
  }

  private void climb(int w, int sample, double sampled, double span) {
    double at = maxima.climb(time -> valueAt(w, time), sampleTimes, sample, sampled, span);
    if (maxima.value() > values[w]) {
      readAt(at);
      keep(w, at);
    }
  }

  private double valueAt(int w, double time) {
    flow.peekValues(time);
    read(false);
    return outputs[watched[w]];
  }

  private boolean readAt(double time) {
    flow.peek(time);
    read(differentiating);
    return true;
  }

  private void read(boolean withTangents) {
    if (!(withTangents ? flow.outputs(outputs, outputTangents) : flow.outputs(outputs))) {
      for (int output : watched) {
        flow.requireFinite(outputs, output);
      }
    }
  }

  private void keep(int w, double time) {
    values[w] = outputs[watched[w]];
    companions[w] = outputs[watched[w] + 1];
    times[w] = time;
    if (differentiating) {
      System.arraycopy(
          outputTangents, watched[w] * directions, tangents, w * directions, directions);
    }
  }

  private static boolean differs(double a, double b) {
    return Math.abs(a - b) > 1e-9 * (Math.abs(a) + Math.abs(b)) + 1e-13;
  }
}
