package dev.saltus.engine.piecewise;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import dev.saltus.engine.language.TableSpec.Extrapolation;
import dev.saltus.engine.language.TableSpec.Interpolation;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * The breakpoints of a table along one variable, and the formulas that interpolate between them.
 * All that depends on the cell is looked up by the variable's rank among the breakpoints, so the
 * size of a formula does not depend on their number.
 */
public final class TableAxis {
  /**
   * Where a value lies.
   *
   * @param cell the first of the two breakpoints around it
   * @param share how far it is from that one to the next
   * @param beyond how far it is outside the table, where a cubic goes on along its last slope
   */
  public record Position(Node cell, Node share, Node beyond) {}

  private final Graph graph;
  private final boolean extendsCubic;
  private final double[] searched;

  // By rank, from 0 below the first breakpoint to their number above the last.
  private final double[] cells;
  private final double[] origins;
  private final double[] shareAtOrigin;
  private final double[] shareRates;
  private final double[] outside;

  // By cell.
  private final double[] widths;
  private final double[] inverseWidths;

  // By breakpoint: the two cells whose secants give its slope, and the weight of the first.
  private final double[] nearCells;
  private final double[] farCells;
  private final double[] weights;
  private final double[] ends;

  public TableAxis(
      Graph graph, double[] points, Interpolation interpolation, Extrapolation beyond) {
    int count = points.length;
    int last = count - 1;
    boolean stepped = interpolation == Interpolation.STEP;
    boolean extendsLine = beyond == Extrapolation.LINEAR && interpolation == Interpolation.LINEAR;
    this.graph = graph;
    this.extendsCubic = beyond == Extrapolation.LINEAR && interpolation == Interpolation.CUBIC;
    searched = points.clone();
    // The last breakpoint keeps the last cell's slope, or it would pass for an optimum.
    searched[last] = stepped ? points[last] : Math.nextUp(points[last]);
    widths = table(last, c -> points[c + 1] - points[c]);
    inverseWidths = table(last, c -> 1 / widths[c]);
    cells = table(count + 1, rank -> Math.max(0, Math.min(rank - 1, stepped ? last : last - 1)));
    origins = table(count + 1, rank -> points[Math.max(0, rank - 1)]);
    shareAtOrigin = table(count + 1, rank -> rank == count ? 1 : 0);
    outside = table(count + 1, rank -> rank == 0 || rank == count ? 1 : 0);
    shareRates =
        table(
            count + 1,
            rank ->
                !stepped && (outside[rank] == 0 || extendsLine)
                    ? inverseWidths[(int) cells[rank]]
                    : 0);
    ends = table(count, k -> k == 0 || k == last ? 1 : 0);
    nearCells = table(count, k -> Math.max(0, k - 1));
    farCells =
        table(count, k -> k == 0 ? Math.min(1, last - 1) : k == last ? Math.max(0, k - 2) : k);
    weights = table(count, this::weightAt);
  }

  private static double[] table(int size, IntToDoubleFunction entry) {
    return IntStream.range(0, size).mapToDouble(entry).toArray();
  }

  private double weightAt(int breakpoint) {
    double near = widths[(int) nearCells[breakpoint]];
    double far = widths[(int) farCells[breakpoint]];
    return ends[breakpoint] == 1 ? near / (near + far) : (near + 2 * far) / (3 * (near + far));
  }

  public Position locate(Node value) {
    Node rank = graph.rank(searched, value);
    Node offset = graph.subtract(value, graph.lookup(origins, rank));
    return new Position(
        graph.lookup(cells, rank),
        graph.add(
            graph.lookup(shareAtOrigin, rank),
            graph.multiply(offset, graph.lookup(shareRates, rank))),
        extendsCubic ? graph.multiply(offset, graph.lookup(outside, rank)) : graph.constant(0));
  }

  /** The straight line through the values at a position's two breakpoints. */
  public Node linear(Position at, UnaryOperator<Node> valueAt) {
    return between(valueAt.apply(at.cell), valueAt.apply(next(at.cell)), at.share);
  }

  /** Hermite's cubic through the values and slopes at a position's two breakpoints. */
  public Node cubic(Position at, UnaryOperator<Node> valueAt, UnaryOperator<Node> slopeAt) {
    Node first = valueAt.apply(at.cell);
    Node second = valueAt.apply(next(at.cell));
    Node firstSlope = slopeAt.apply(at.cell);
    Node secondSlope = slopeAt.apply(next(at.cell));
    Node rise = graph.subtract(second, first);
    Node width = graph.lookup(widths, at.cell);
    Node bulge =
        between(
            graph.subtract(graph.multiply(width, firstSlope), rise),
            graph.subtract(rise, graph.multiply(width, secondSlope)),
            at.share);
    Node bump = graph.multiply(at.share, graph.subtract(graph.constant(1), at.share));
    return graph.add(
        graph.add(between(first, second, at.share), graph.multiply(bump, bulge)),
        graph.multiply(at.beyond, between(firstSlope, secondSlope, at.share)));
  }

  /**
   * The slope at a breakpoint that keeps the cubic monotone: a harmonic mean of the secants beside
   * it, and at an end a limited one-sided difference (Fritsch and Butland, 1984).
   */
  public Node monotoneSlope(Node breakpoint, UnaryOperator<Node> valueAt) {
    Node near = secant(graph.lookup(nearCells, breakpoint), valueAt);
    Node far = secant(graph.lookup(farCells, breakpoint), valueAt);
    Node weight = graph.lookup(weights, breakpoint);
    Node zero = graph.constant(0);
    Node mean = graph.divide(graph.multiply(near, far), between(near, far, weight));
    Node inner = graph.select(haveOneSign(near, far), mean, zero);
    Node oneSided = graph.add(near, graph.multiply(weight, graph.subtract(near, far)));
    Node steepest = graph.multiply(3, near);
    Node limited =
        graph.select(haveOneSign(graph.subtract(oneSided, steepest), near), steepest, oneSided);
    Node outer = graph.select(haveOneSign(oneSided, near), limited, zero);
    return graph.select(graph.lookup(ends, breakpoint), outer, inner);
  }

  private Node secant(Node cell, UnaryOperator<Node> valueAt) {
    Node rise = graph.subtract(valueAt.apply(next(cell)), valueAt.apply(cell));
    return graph.multiply(rise, graph.lookup(inverseWidths, cell));
  }

  private Node haveOneSign(Node a, Node b) {
    return graph.apply(Op.POSITIVE, graph.multiply(a, b));
  }

  private Node between(Node from, Node to, Node share) {
    return graph.add(from, graph.multiply(share, graph.subtract(to, from)));
  }

  private Node next(Node index) {
    return graph.add(index, graph.constant(1));
  }
}
