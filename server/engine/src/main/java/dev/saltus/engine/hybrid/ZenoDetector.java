package dev.saltus.engine.hybrid;

import java.util.Arrays;

/**
 * Notices that the meetings with one surface accumulate. It lets them go on for as long as they can
 * be told apart, since a model may have its own rule for ending them.
 */
final class ZenoDetector {
  /**
   * Shares of the time for which gaps have been shrinking: that is suspect, and that is certain.
   */
  private static final double SUSPECT = 1e-3;

  private static final double CERTAIN = 1e-9;
  private static final int IN_A_ROW = 5;
  private static final int TINY_GAPS_IN_A_ROW = 10_000;

  private static final class History {
    double last;
    double level;
    double lastGap;
    double gapBeforeLast;
    double longestGap;
    double shrinkingSince;
    int shrinking;
    int tiny;
    int unresolved;

    /** While there is a suspicion: a gap above this clears it. Else zero. */
    double suspectGap;
  }

  private final History[] histories;
  private double start;

  ZenoDetector(int margins) {
    histories = new History[margins];
  }

  void restart(double time) {
    start = time;
    Arrays.fill(histories, null);
  }

  /** Forgets a surface's meetings if it has moved: a table's breakpoints may crowd together. */
  void noteLevel(int margin, double level) {
    History known = histories[margin];
    if (known == null || known.level != level) {
      histories[margin] = new History();
      histories[margin].last = known == null ? start : known.last;
      histories[margin].level = level;
    }
  }

  /**
   * Notes a meeting. Gives the time at which meetings accumulate, or NaN if they do not.
   *
   * @param resolution the shortest gap in which the state can get measurably far from the surface
   */
  double note(int margin, double time, double end, double resolution) {
    if (histories[margin] == null) {
      histories[margin] = new History();
      histories[margin].last = start;
    }
    History h = histories[margin];
    double gap = time - h.last;
    // A surface may be crossed there and back in each cycle, so compare every second gap.
    double ratio = gap / h.gapBeforeLast;
    double left = ratio < 1 ? (gap + h.lastGap) * ratio / (1 - ratio) : 0;
    h.shrinking = ratio < 1 ? h.shrinking + 1 : 0;
    h.shrinkingSince = ratio < 1 ? h.shrinkingSince : h.last - h.lastGap;
    h.longestGap = Math.max(h.longestGap, gap);
    h.gapBeforeLast = h.lastGap;
    h.lastGap = gap;
    h.last = time;

    double span = time - Math.max(start, h.shrinkingSince);
    if (h.shrinking >= 2 && Math.max(left, gap) < SUSPECT * span) {
      h.suspectGap = Math.max(h.suspectGap, SUSPECT * span);
    } else if (gap > h.suspectGap) {
      h.suspectGap = 0;
    }
    h.unresolved = h.suspectGap > 0 && gap < resolution ? h.unresolved + 1 : 0;
    boolean isTiny =
        gap < 1e-12 * (end - start)
            || (gap < 1e-7 * (time - start) && (h.suspectGap > 0 || gap < 1e-6 * h.longestGap));
    h.tiny = isTiny ? h.tiny + 1 : 0;

    if (h.shrinking >= IN_A_ROW && left < CERTAIN * span) {
      return time + left;
    }
    return h.unresolved >= IN_A_ROW || h.tiny >= TINY_GAPS_IN_A_ROW ? time : Double.NaN;
  }
}
