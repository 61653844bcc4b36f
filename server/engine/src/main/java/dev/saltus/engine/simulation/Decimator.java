package dev.saltus.engine.simulation;

import java.util.ArrayList;
import java.util.List;

/** Keeps a bounded, even selection of a stream of points, with its ends and its corners. */
final class Decimator {
  private static final class Kept {
    final double[] point;
    boolean corner;

    Kept(double[] point) {
      this.point = point;
    }
  }

  private final int capacity;
  private final double[] latest;
  private List<Kept> kept = new ArrayList<>();
  private boolean latestKept = true;
  private boolean keepsCorners = true;
  private long stride = 1;
  private long seen;

  Decimator(int capacity, int width) {
    this.capacity = capacity;
    this.latest = new double[width];
  }

  void add(double[] point) {
    System.arraycopy(point, 0, latest, 0, latest.length);
    latestKept = false;
    if (seen++ % stride == 0) {
      keepLatest();
    }
  }

  /** Says that the path bends or jumps at the latest point. */
  void markCorner() {
    if (keepsCorners && seen > 0) {
      keepLatest();
      kept.get(kept.size() - 1).corner = true;
    }
  }

  private void keepLatest() {
    if (!latestKept) {
      if (kept.size() == capacity) {
        halve();
      }
      kept.add(new Kept(latest.clone()));
      latestKept = true;
    }
  }

  private void halve() {
    keepsCorners &= kept.stream().filter(entry -> entry.corner).count() < capacity / 2 - 1;
    List<Kept> fewer = new ArrayList<>();
    int plain = 0;
    for (Kept entry : kept) {
      if ((entry.corner && keepsCorners) || plain++ % 2 == 0) {
        fewer.add(entry);
      }
    }
    kept = fewer;
    stride *= 2;
  }

  List<double[]> points() {
    if (!latestKept && kept.size() == capacity) {
      kept.remove(capacity - 1);
    }
    keepLatest();
    return kept.stream().map(entry -> entry.point).toList();
  }
}
