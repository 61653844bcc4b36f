package dev.saltus.engine.fitting.problem;

import dev.saltus.engine.fitting.problem.FitSpec.Unknown;
import dev.saltus.engine.run.InvalidProblemException;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * All the values to be found, in the task's order: one for each shared unknown, and one a fitted
 * experiment for each other. An experiment sees its own part of them, the shared ones first.
 */
public final class Unknowns {
  /** Bounds a logarithmic value and its reciprocal, whose squares must not overflow. */
  public static final double LARGEST = 1e100;

  /**
   * One value to be found. A step is always given as the change that it makes to first order. On a
   * logarithmic scale it is then taken along an exponential.
   */
  public record Value(String name, double min, double max, double guess, boolean logarithmic) {
    public double clamp(double value) {
      return Math.max(min, Math.min(max, value));
    }

    /** A step all the way to a bound ends exactly on it. */
    public double move(double value, double change) {
      if (change <= changeTo(min, value)) {
        return min;
      } else if (change >= changeTo(max, value)) {
        return max;
      }
      return clamp(logarithmic ? value * Math.exp(change / value) : value + change);
    }

    /** The step that ends at a target. */
    public double changeTo(double target, double value) {
      return logarithmic ? value * Math.log(target / value) : target - value;
    }

    public boolean isFixed() {
      return min == max;
    }

    /** Its order of magnitude, where it has this value. */
    public double size(double value) {
      if (logarithmic) {
        return value;
      }
      double size = Math.max(Math.abs(value), Math.abs(guess));
      return guess != 0
          ? size
          : Math.max(size, max - min < Double.POSITIVE_INFINITY ? max - min : 1);
    }
  }

  public final List<Value> values = new ArrayList<>();

  /** How many an experiment sees. */
  public final int seen;

  /** By fitted experiment and place in its part. */
  private final int[][] indices;

  Unknowns(List<Unknown> unknowns, List<CompiledExperiment> fitted) {
    List<Unknown> ordered = sharedFirst(unknowns);
    seen = unknowns.size();
    indices = new int[fitted.size()][seen];
    for (Unknown unknown : unknowns) {
      int place = ordered.indexOf(unknown);
      if (!unknown.perExperiment()) {
        CompiledExperiment first =
            fitted.stream().filter(compiled -> compiled.sets(place)).findFirst().orElseThrow();
        add(unknown, unknown.name(), first.guess(place));
      }
      for (int e = 0; e < fitted.size(); e++) {
        CompiledExperiment compiled = fitted.get(e);
        if (unknown.perExperiment()) {
          add(
              unknown,
              unknown.name() + "[" + compiled.experiment.name() + "]",
              compiled.guess(place));
        }
        indices[e][place] = values.size() - 1;
      }
    }
  }

  static List<Unknown> sharedFirst(List<Unknown> unknowns) {
    return unknowns.stream().sorted(Comparator.comparing(Unknown::perExperiment)).toList();
  }

  private void add(Unknown unknown, String name, double guess) {
    double min = unknown.min();
    double max = unknown.max();
    if (unknown.logarithmic()) {
      if (!(guess > 0 || min > 0)) {
        throw new InvalidProblemException(
            "estimate.unknowns",
            name
                + " is logarithmic, so it needs a positive guess or min, but its guess is "
                + Words.number(guess));
      }
      min = Math.max(min, 1 / LARGEST);
      max = Math.max(min, Math.min(max, LARGEST));
    }
    values.add(
        new Value(name, min, max, Math.max(min, Math.min(max, guess)), unknown.logarithmic()));
  }

  public int count() {
    return values.size();
  }

  public int index(int experiment, int place) {
    return indices[experiment][place];
  }

  public double[] guess() {
    return values.stream().mapToDouble(Value::guess).toArray();
  }

  /** What an experiment sees of all the values. */
  public double[] part(int experiment, double[] all) {
    return Arrays.stream(indices[experiment]).mapToDouble(i -> all[i]).toArray();
  }

  public Map<String, Double> byName(double[] all) {
    Map<String, Double> named = new LinkedHashMap<>();
    values.forEach(value -> named.put(value.name(), all[named.size()]));
    return named;
  }

  public double[] sizes(double[] all) {
    return IntStream.range(0, count()).mapToDouble(i -> values.get(i).size(all[i])).toArray();
  }
}
