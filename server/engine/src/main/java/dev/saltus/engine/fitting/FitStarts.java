package dev.saltus.engine.fitting;

import dev.saltus.engine.fitting.problem.Unknowns;
import dev.saltus.engine.starts.StartRange;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * Starting points: the guess, and then a seeded sequence that spreads evenly however soon it is cut
 * off (Roberts' additive recurrence).
 */
final class FitStarts {
  private static final long SEED = 1;

  /**
   * Without two bounds, starts lie within this factor of the guess, or its square if logarithmic.
   */
  private static final double REACH = 10;

  private static final int DECADES = 6;
  private static final int PROBED_STARTS = 16;

  private final Unknowns unknowns;
  private final double[] offsets;
  private final double[] strides;

  FitStarts(Unknowns unknowns) {
    this.unknowns = unknowns;
    int count = unknowns.count();
    double root = 2;
    for (int i = 0; i < 40; i++) {
      root = Math.pow(1 + root, 1.0 / (count + 1));
    }
    double ratio = root;
    offsets = new Random(SEED).doubles(count).toArray();
    strides = new double[count];
    Arrays.setAll(strides, j -> Math.pow(ratio, -(j + 1.0)));
  }

  double[] point(int number) {
    double[] point = unknowns.guess();
    for (int j = 0; j < point.length && number > 0; j++) {
      Unknowns.Value unknown = unknowns.values.get(j);
      point[j] = unknown.clamp(place(unknown, (offsets[j] + number * strides[j]) % 1));
    }
    return point;
  }

  /**
   * Places to look at where the guess leads nowhere: it scaled by powers of ten, and some starts.
   */
  List<double[]> probes() {
    List<double[]> probes = new ArrayList<>();
    for (int power = -DECADES; power <= DECADES / 2; power++) {
      double factor = Math.pow(10, power);
      if (power != 0) {
        probes.add(
            unknowns.values.stream()
                .mapToDouble(unknown -> unknown.clamp(unknown.guess() * factor))
                .toArray());
      }
    }
    IntStream.rangeClosed(1, PROBED_STARTS).mapToObj(this::point).forEach(probes::add);
    return probes;
  }

  private static double place(Unknowns.Value unknown, double share) {
    StartRange range = new StartRange(unknown.min(), unknown.max());
    if (unknown.logarithmic()) {
      boolean bounded = unknown.min() > 1 / Unknowns.LARGEST && unknown.max() < Unknowns.LARGEST;
      return bounded ? range.logUniform(share) : unknown.guess() * Math.pow(REACH, 4 * share - 2);
    }
    if (range.hasBothBounds()) {
      return range.spread(share);
    }
    double factor = Math.pow(REACH, 2 * share - 1);
    if (range.hasOneBound()) {
      double distance = Math.abs(unknown.guess() - range.bound());
      return range.inside(factor * (distance > 0 ? distance : unknown.size(unknown.guess())));
    }
    return unknown.guess() != 0 ? unknown.guess() * factor : (2 * share - 1) * REACH;
  }
}
