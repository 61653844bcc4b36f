package dev.saltus.engine.pwa.approximation;

import dev.saltus.engine.linalg.Dense;
import dev.saltus.engine.linearization.OpenPlant;
import dev.saltus.engine.linearization.ReferenceRun;
import dev.saltus.engine.pwa.Polyhedron;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/**
 * Chooses where a cell is linearised: at its middle, or where a run passes through it. With many
 * axes a run meets only a corner of each cell, so the second needs far fewer cells.
 */
final class LinearizationPoints {
  static final LinearizationPoints MIDDLES = new LinearizationPoints(List.of());

  private static final int SAMPLES = 500;

  /**
   * The share of a cell's width that a point keeps from its faces, where slopes may be infinite.
   */
  private static final double INSET = 0.02;

  private final List<double[]> samples;

  private LinearizationPoints(List<double[]> samples) {
    this.samples = samples;
  }

  static LinearizationPoints along(ReferenceRun reference, OpenPlant open, List<Axis> axes) {
    double[] frame = open.plant.frame();
    List<double[]> samples = new ArrayList<>();
    for (int sample : ReferenceRun.spread(reference.series.times().length, SAMPLES)) {
      reference.load(reference.run, sample, frame);
      samples.add(axes.stream().mapToDouble(axis -> frame[open.slots[axis.coordinate]]).toArray());
    }
    return new LinearizationPoints(samples);
  }

  /** A point strictly inside a cell, or a part of one. */
  double[] in(Polyhedron cell, List<Axis> axes) {
    double[] point = samples.isEmpty() ? null : nearRun(cell);
    if (point != null && isInside(cell, point)) {
      return point;
    }
    double[] middle = new double[axes.size()];
    Arrays.setAll(middle, a -> axes.get(a).middle(cell.min[a], cell.max[a]));
    if (!cell.oblique.isEmpty()) {
      cell.center(middle);
    }
    return middle;
  }

  /** The mean of the samples within, or else the place nearest to any sample. */
  private double[] nearRun(Polyhedron cell) {
    List<double[]> within =
        samples.stream()
            .filter(sample -> gap(cell, sample) == 0 && isInside(cell, sample))
            .toList();
    List<double[]> chosen =
        within.isEmpty()
            ? List.of(
                Collections.min(samples, Comparator.comparingDouble(sample -> gap(cell, sample))))
            : within;
    double[] point = new double[cell.min.length];
    chosen.forEach(sample -> Dense.addScaled(1.0 / chosen.size(), sample, 0, point, point.length));
    for (int a = 0; a < point.length; a++) {
      double inset = INSET * (cell.max[a] - cell.min[a]);
      point[a] = Math.max(cell.min[a] + inset, Math.min(cell.max[a] - inset, point[a]));
    }
    return point;
  }

  private static boolean isInside(Polyhedron cell, double[] point) {
    return cell.oblique.stream()
        .allMatch(face -> face.excess(point) < -1e-9 * Math.abs(face.limit) - 1e-12);
  }

  /** How far a point is from a box, in the box's widths. */
  private static double gap(Polyhedron cell, double[] point) {
    double sum = 0;
    for (int a = 0; a < point.length; a++) {
      sum +=
          Math.max(0, Math.max(cell.min[a] - point[a], point[a] - cell.max[a]))
              / (cell.max[a] - cell.min[a]);
    }
    return sum;
  }
}
