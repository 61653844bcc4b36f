package dev.saltus.engine.history;

import dev.saltus.engine.history.Past.Arc;
import dev.saltus.engine.run.Limits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The recent values of one quantity and of its tangents, as quartic pieces, and the place at which
 * they are being read. A piece at whose start the quantity jumps or bends is a break. Reading never
 * passes a break by itself: it extends the piece before, so that a step can end just there.
 */
public final class DelayLine {
  /** The shares of a piece at which it is sampled: Chebyshev's points. */
  public static final List<Double> NODES =
      List.of(0.0, (1 - Math.sqrt(0.5)) / 2, 0.5, (1 + Math.sqrt(0.5)) / 2, 1.0);

  private static final int TERMS = 5;
  private static final int NO_BREAK = -1;

  /** A quartic is handed on as this many cubics, which then err far less than it does. */
  private static final int ARCS_IN_A_PIECE = 4;

  // A piece holds these three, the tangents of its start, then the terms of the value and of each
  // tangent.
  private static final int START = 0;
  private static final int LENGTH = 1;
  private static final int ORDER = 2;
  private static final int SHIFT = 3;

  private final int directions;
  private final int stride;
  private final Limits limits;
  private final String account;
  private double[] pieces;
  private int count;

  /**
   * The piece that was read last, and the two breaks around it; the second may be {@link #count}.
   */
  private int cursor;

  private int lastBreak;
  private int nextBreak;

  /** The name tells its memory from that of other lines. */
  public DelayLine(String name, int directions, Limits limits) {
    this.directions = directions;
    this.stride = SHIFT + directions + TERMS * (1 + directions);
    this.limits = limits;
    this.account = "the past of " + name;
    this.pieces = new double[4 * stride];
  }

  /** Starts again from a past, whose tangents are zero, to be read from its beginning. */
  public void load(Past past) {
    count = 0;
    cursor = 0;
    lastBreak = 0;
    nextBreak = 0;
    Arc before = null;
    for (Arc arc : past.arcs()) {
      int at = append(arc.start(), before != null && before.joins(arc) ? NO_BREAK : 0);
      pieces[at + LENGTH] = arc.end() - arc.start();
      for (int power = 0; power < 4; power++) {
        pieces[terms(at, 0) + power] = arc.coefficient(power);
      }
      before = arc;
    }
    findNextBreak();
  }

  /** Starts again from a value and its tangents, which have held for ever. */
  public void loadConstant(double time, double[] sample) {
    count = 0;
    cursor = 0;
    lastBreak = 0;
    nextBreak = 0;
    setConstant(append(time, 0), sample);
    findNextBreak();
  }

  /**
   * Notes a break, after which the quantity stays as it is until more is recorded.
   *
   * @param order how many times it has been passed on, each of which makes it smoother
   * @param shift the tangents of its time
   * @param sample the value and its tangents
   */
  public void addBreak(double time, int order, double[] shift, double[] sample) {
    int at = append(time, order);
    System.arraycopy(shift, 0, pieces, at + SHIFT, directions);
    setConstant(at, sample);
  }

  private void setConstant(int at, double[] sample) {
    for (int entry = 0; entry <= directions; entry++) {
      pieces[terms(at, entry)] = sample[entry];
    }
  }

  /** Whether the last piece is a break at a time, with nothing recorded after it. */
  public boolean endsWithBreakAt(double time) {
    int at = (count - 1) * stride;
    return count > 1 && pieces[at + START] == time && pieces[at + LENGTH] == 0;
  }

  /** Adds the quartics through samples at the {@link #NODES} of a span. */
  public void record(double start, double end, double[][] samples) {
    int at = endsWithBreakAt(start) ? (count - 1) * stride : append(start, NO_BREAK);
    pieces[at + LENGTH] = end - start;
    for (int entry = 0; entry <= directions; entry++) {
      interpolate(samples, entry, pieces, terms(at, entry));
    }
  }

  /** Newton's divided differences, multiplied out into powers. */
  public static void interpolate(double[][] samples, int entry, double[] into, int offset) {
    for (int i = 0; i < TERMS; i++) {
      into[offset + i] = samples[i][entry];
    }
    for (int level = 1; level < TERMS; level++) {
      for (int i = TERMS - 1; i >= level; i--) {
        into[offset + i] =
            (into[offset + i] - into[offset + i - 1]) / (NODES.get(i) - NODES.get(i - level));
      }
    }
    for (int node = TERMS - 2; node >= 0; node--) {
      for (int i = node; i < TERMS - 1; i++) {
        into[offset + i] -= NODES.get(node) * into[offset + i + 1];
      }
    }
  }

  public static double polynomial(double[] terms, int at, double s) {
    return terms[at]
        + s * (terms[at + 1] + s * (terms[at + 2] + s * (terms[at + 3] + s * terms[at + 4])));
  }

  private int append(double start, int order) {
    if ((count + 1L) * stride > pieces.length) {
      limits.checkDoubles(account, 3.0 * pieces.length);
      pieces = Arrays.copyOf(pieces, 2 * pieces.length);
    }
    int at = count * stride;
    Arrays.fill(pieces, at, at + stride, 0);
    pieces[at + START] = start;
    pieces[at + ORDER] = order;
    nextBreak += nextBreak == count && order == NO_BREAK ? 1 : 0;
    count++;
    return at;
  }

  /** Frees the pieces that end before a time, once they are half of all. */
  public void forgetBefore(double time) {
    int half = count / 2;
    if (half > 8 && half < cursor && pieces[half * stride + START] < time) {
      System.arraycopy(pieces, half * stride, pieces, 0, (count - half) * stride);
      count -= half;
      cursor -= half;
      nextBreak -= half;
      lastBreak = Math.max(0, lastBreak - half);
    }
  }

  /** When the next break happened; infinite if there is none. */
  public double nextBreakTime() {
    return nextBreak < count ? pieces[nextBreak * stride + START] : Double.POSITIVE_INFINITY;
  }

  public int nextBreakOrder() {
    return (int) pieces[nextBreak * stride + ORDER];
  }

  public double nextBreakShift(int direction) {
    return pieces[nextBreak * stride + SHIFT + direction];
  }

  public void passBreak() {
    lastBreak = nextBreak;
    cursor = nextBreak;
    findNextBreak();
  }

  private void findNextBreak() {
    nextBreak = lastBreak + 1;
    while (nextBreak < count && pieces[nextBreak * stride + ORDER] == NO_BREAK) {
      nextBreak++;
    }
  }

  /** Makes {@link #value} and {@link #slope} read the piece that holds a time. */
  public void seek(double time) {
    while (cursor + 1 < nextBreak && pieces[(cursor + 1) * stride + START] <= time) {
      cursor++;
    }
    while (cursor > lastBreak && pieces[cursor * stride + START] > time) {
      cursor--;
    }
  }

  /** The value for entry 0, and after it the tangents. */
  public double value(double time, int entry) {
    return valueOf(cursor * stride, time, entry);
  }

  public double slope(double time) {
    return slopeOf(cursor * stride, time);
  }

  /** As {@link #value}, on the latest piece. */
  public double latest(double time, int entry) {
    return valueOf((count - 1) * stride, time, entry);
  }

  private double valueOf(int at, double time, int entry) {
    return polynomial(pieces, terms(at, entry), share(at, time));
  }

  private double slopeOf(int at, double time) {
    int c = terms(at, 0);
    double s = share(at, time);
    double rise =
        pieces[c + 1] + s * (2 * pieces[c + 2] + s * (3 * pieces[c + 3] + s * 4 * pieces[c + 4]));
    return pieces[at + LENGTH] == 0 ? 0 : rise / pieces[at + LENGTH];
  }

  private double share(int at, double time) {
    return pieces[at + LENGTH] == 0 ? 0 : (time - pieces[at + START]) / pieces[at + LENGTH];
  }

  private int terms(int at, int entry) {
    return at + SHIFT + directions + TERMS * entry;
  }

  /** All that it holds, up to a time. */
  public Past upTo(double time) {
    List<Arc> arcs = new ArrayList<>();
    for (int p = 0; p < count; p++) {
      int at = p * stride;
      double start = pieces[at + START];
      double end = p + 1 < count ? pieces[at + stride + START] : Math.max(start, time);
      int parts = pieces[terms(at, 0) + 4] == 0 || end == start ? 1 : ARCS_IN_A_PIECE;
      for (int part = 0; part < parts; part++) {
        double from = start + (end - start) * part / parts;
        double to = part + 1 == parts ? end : start + (end - start) * (part + 1) / parts;
        // Where nothing breaks, an arc takes over the last one's end, so that the two join.
        Arc before =
            arcs.isEmpty() || (part == 0 && pieces[at + ORDER] != NO_BREAK)
                ? null
                : arcs.get(arcs.size() - 1);
        arcs.add(
            new Arc(
                from,
                to,
                before == null ? valueOf(at, from, 0) : before.last(),
                valueOf(at, to, 0),
                before == null ? slopeOf(at, from) : before.lastSlope(),
                slopeOf(at, to)));
      }
    }
    return new Past(arcs);
  }
}
