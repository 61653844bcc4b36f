package dev.saltus.engine.simulation;

import dev.saltus.engine.hybrid.Occurrence;
import dev.saltus.engine.model.Plant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/** Gathers a run's points into batches of a bounded size and age. */
final class Batcher implements Recorder.Tap {
  private static final int NUMBERS_IN_BATCH = 16_384;
  private static final int EVENTS_IN_BATCH = 1024;
  private static final long OLDEST_NANOS = 200_000_000;
  private static final int POINTS_BETWEEN_CLOCK_READINGS = 32;

  private final Plant plant;
  private final Consumer<double[]> readTangents;
  private final Consumer<Batch> sink;
  private final double[] tangents;
  private final double[][] columns;
  private final int width;
  private List<Occurrence> events = new ArrayList<>();
  private int size;
  private long since = System.nanoTime();

  Batcher(Plant plant, int targets, Consumer<double[]> readTangents, Consumer<Batch> sink) {
    this.plant = plant;
    this.readTangents = readTangents;
    this.sink = sink;
    this.width = 1 + plant.outputs().size();
    this.tangents = new double[plant.outputs().size() * targets];
    this.columns =
        new double[width + tangents.length][1 + NUMBERS_IN_BATCH / (width + tangents.length)];
  }

  @Override
  public void point(double[] point) {
    if (tangents.length > 0) {
      readTangents.accept(tangents);
    }
    for (int i = 0; i < columns.length; i++) {
      columns[i][size] = i < width ? point[i] : tangents[i - width];
    }
    size++;
    if (size == columns[0].length
        || (size % POINTS_BETWEEN_CLOCK_READINGS == 0
            && System.nanoTime() - since > OLDEST_NANOS)) {
      flush();
    }
  }

  @Override
  public void occurred(Occurrence occurrence) {
    events.add(occurrence);
    if (events.size() == EVENTS_IN_BATCH) {
      flush();
    }
  }

  void flush() {
    if (size > 0 || !events.isEmpty()) {
      double[][] filled =
          Arrays.stream(columns)
              .map(column -> Arrays.copyOf(column, size))
              .toArray(double[][]::new);
      sink.accept(
          new Batch(
              Recorder.seriesOf(plant, Arrays.copyOf(filled, width)),
              Arrays.asList(filled).subList(width, filled.length),
              events));
      events = new ArrayList<>();
      size = 0;
      since = System.nanoTime();
    }
  }
}
