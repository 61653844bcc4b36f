package dev.saltus.drills;

import java.util.Locale;

/** What a server keeps after a full collection. */
record Footprint(double heapMegabytes, double metaspaceMegabytes, long classes) {
  private static final double MEGABYTE = 1 << 20;

  static Footprint of(ServerProcess server) {
    server.collectGarbage();
    // The old generation alone: calls in progress have already begun to fill the young one again.
    return new Footprint(
        server.metric("jvm_memory_used_bytes", "id=\"G1 Old Gen\"") / MEGABYTE,
        server.metric("jvm_memory_used_bytes", "id=\"Metaspace\"") / MEGABYTE,
        (long) server.metric("jvm_classes_loaded_classes"));
  }

  /** Whether nothing has grown by more than a tenth, with some slack for the calls in progress. */
  boolean isFlatSince(Footprint earlier, double slackMegabytes) {
    return heapMegabytes > 0
        && heapMegabytes <= 1.1 * earlier.heapMegabytes + slackMegabytes
        && metaspaceMegabytes <= 1.1 * earlier.metaspaceMegabytes
        && classes <= 1.1 * earlier.classes;
  }

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "%.1f MB of heap, %d classes in %.1f MB",
        heapMegabytes,
        classes,
        metaspaceMegabytes);
  }
}
