package dev.saltus.drills;

/** An exercise that starts its own servers, ends by itself, and stops them. */
interface Drill {
  /**
   * How to run a drill.
   *
   * @param brief for CI, where a shared machine makes times meaningless
   */
  record Plan(boolean brief, long seed, String only) {
    int size(int full, int reduced) {
      return brief ? reduced : full;
    }

    String warmUp() {
      return "--warm-up-time=" + size(30, 2) + "s";
    }
  }

  void run(Plan plan, Report report) throws InterruptedException;
}
