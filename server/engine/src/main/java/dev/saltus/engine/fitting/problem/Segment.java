package dev.saltus.engine.fitting.problem;

import dev.saltus.engine.model.Plant;
import java.util.ArrayList;
import java.util.List;

/**
 * A stretch of an experiment that is simulated in one piece, with its rows up to {@code endRow}.
 */
public record Segment(
    double start, double end, int firstRow, int endRow, boolean isFirst, boolean isLast) {
  /** Cuts an experiment into at most so many segments, of about as many rows each. */
  public static List<Segment> cut(Experiment experiment, int count) {
    double[] times = experiment.times();
    double finish = times[times.length - 1];
    List<Segment> segments = new ArrayList<>();
    double start = experiment.plant().startTime();
    int firstRow = 0;
    for (int k = 1; k < count; k++) {
      int row = (int) ((long) k * times.length / count);
      double node = nodeAt(experiment.plant(), times[row]);
      if (node > start && node < nodeAt(experiment.plant(), finish)) {
        while (row > firstRow && nodeAt(experiment.plant(), times[row - 1]) >= node) {
          row--;
        }
        row = experiment.beforeStep().nextClearBit(row);
        segments.add(new Segment(start, node, firstRow, row, segments.isEmpty(), false));
        start = node;
        firstRow = row;
      }
    }
    segments.add(new Segment(start, finish, firstRow, times.length, segments.isEmpty(), true));
    return segments;
  }

  /** In discrete time a segment starts at an update. */
  private static double nodeAt(Plant plant, double time) {
    if (!plant.isDiscrete()) {
      return time;
    }
    double updates =
        Math.floor((time - plant.startTime()) / plant.samplePeriod() + SegmentSimulator.ON_UPDATE);
    return plant.startTime() + updates * plant.samplePeriod();
  }
}
