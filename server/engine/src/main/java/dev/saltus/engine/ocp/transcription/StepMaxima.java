package dev.saltus.engine.ocp.transcription;

import java.util.function.DoubleUnaryOperator;

/** Finds local maxima inside one step: samples bracket them, and Newton's method finishes. */
final class StepMaxima {
  static final int LEAST_SEGMENTS = 4;

  /** The share of a step by which its first and last samples lie inside it, to tell the slope. */
  private static final double EDGE = 1e-4;

  private static final int MOST_NEWTON_STEPS = 10;

  private final double[] times = new double[LEAST_SEGMENTS + 3];
  private final double[] samples = new double[times.length];
  private double value;

  /** The time of one of a step's {@code segments + 3} samples. */
  static double sampleTime(double start, double end, int sample, int segments) {
    double share =
        sample == 1
            ? EDGE
            : sample == segments + 1 ? 1 - EDGE : Math.max(0, sample - 1.0) / segments;
    return sample == segments + 2 ? end : start + share * (end - start);
  }

  /** The value of the last maximum, or minus infinity if there was none. */
  double value() {
    return value;
  }

  /** The time of a function's greatest local maximum inside a step. */
  double greatest(double start, double end, DoubleUnaryOperator function) {
    for (int s = 0; s < times.length; s++) {
      times[s] = sampleTime(start, end, s, LEAST_SEGMENTS);
      samples[s] = function.applyAsDouble(times[s]);
    }
    int best = 0;
    for (int s = 1; s + 1 < times.length; s++) {
      boolean isPeak = samples[s] > samples[s - 1] && samples[s] >= samples[s + 1];
      best = isPeak && (best == 0 || samples[s] > samples[best]) ? s : best;
    }
    value = Double.NEGATIVE_INFINITY;
    return best == 0 ? Double.NaN : climb(function, times, best, samples[best], end - start);
  }

  /** From a sample above both its neighbours, with slopes by central differences. */
  double climb(
      DoubleUnaryOperator function, double[] sampleTimes, int sample, double sampled, double span) {
    double shift = EDGE * span;
    double low = sampleTimes[sample - 1];
    double high = sampleTimes[sample + 1];
    double at = sampleTimes[sample];
    value = sampled;
    for (int step = 0; step < MOST_NEWTON_STEPS; step++) {
      double reach =
          Math.min(shift, Math.min(at - sampleTimes[sample - 1], sampleTimes[sample + 1] - at));
      double before = function.applyAsDouble(at - reach);
      double after = function.applyAsDouble(at + reach);
      low = after > before ? at : low;
      high = after > before ? high : at;
      double bend = before - 2 * value + after;
      double next = bend < 0 ? at - reach * (after - before) / (2 * bend) : Double.NaN;
      next = next >= low && next <= high ? next : (low + high) / 2;
      boolean settled = Math.abs(next - at) <= shift / 10;
      at = next;
      value = function.applyAsDouble(at);
      if (settled) {
        break;
      }
    }
    at = value >= sampled ? at : sampleTimes[sample];
    value = Math.max(value, sampled);
    return at;
  }
}
